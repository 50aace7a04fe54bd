\\ The JSON layer (spec 3.1): from a path to a GP value.
\\ Objects become maps, lists vectors, strings strings and ints integers. Any other number becomes
\\ the real 0., since no check reads its value; true, false and null become formal variables.

\\ GP's own readers stop at a zero byte, and UTF-16 is full of them.
install("fopen", "lss", "c_fopen");
install("fgetc", "iL", "c_fgetc");
install("ferror", "iL", "c_ferror");
install("fclose", "vL", "c_fclose");

MAX_NESTING = 200;
END = -1;
[QUOTE, BACKSLASH] = Vec(Vecsmall("\"\\"));

read_bytes(path) =
{
  my(file = c_fopen(path, "rb"), bytes = List(), byte, failed);
  require(file, "unreadable");
  while((byte = c_fgetc(file)) >= 0, listput(~bytes, byte));
  failed = c_ferror(file);
  c_fclose(file);
  require(!failed, "unreadable");
  Vec(bytes);
}

is_surrogate(point) = point >= 0xD800 && point <= 0xDFFF;

\\ Text is held as UTF-16 units, so that a character and its \u escapes compare equal.
utf16_units(point) =
{
  require(point <= 0x10FFFF && !is_surrogate(point), "not-json");
  if(point < 0x10000, [point], [0xD800 + (point - 0x10000) \ 0x400, 0xDC00 + point % 0x400]);
}

decode_utf8(bytes) =
{
  my(units = List(), i = 1, extra, point);
  if(vecmax(bytes) < 0x80, return(bytes));
  while(i <= #bytes,
    point = bytes[i];
    extra = (point >= 0xC0) + (point >= 0xE0) + (point >= 0xF0);
    require(point < 0x80 || (extra && point < 0xF8 && i + extra <= #bytes), "not-json");
    if(extra, point %= 2^(6 - extra));
    for(j = i + 1, i + extra,
      require(bytes[j] \ 64 == 2, "not-json");
      point = 64 * point + bytes[j] % 64);
    require(point >= [0, 0x80, 0x800, 0x10000][extra + 1], "not-json");
    foreach(utf16_units(point), unit, listput(~units, unit));
    i += extra + 1);
  Vec(units);
}

decode_wide(bytes, width, big_endian) =
{
  my(units, order = if(big_endian, Vec, Vecrev), open_pair = 0);
  require(#bytes % width == 0, "not-json");
  units = vector(#bytes / width, i,
    fromdigits(order(bytes[width * (i - 1) + 1 .. width * i]), 256));
  if(width == 4, return(concat(apply(utf16_units, units))));
  foreach(units, unit,
    require(open_pair == (unit \ 0x400 == 0xDC00 \ 0x400), "not-json");
    open_pair = unit \ 0x400 == 0xD800 \ 0x400);
  require(!open_pair, "not-json");
  units;
}

\\ A JSON text starts with an ASCII character, so without a mark its zero bytes tell the encoding.
decode(bytes) =
{
  my(head = vector(4, i, if(i <= #bytes, bytes[i], END)), units);
  require(#bytes, "not-json");
  units = if(
    head[1..2] == [0, 0], decode_wide(bytes, 4, 1),
    head[3..4] == [0, 0], decode_wide(bytes, 4, 0),
    head[1] == 0 || head[1..2] == [0xFE, 0xFF], decode_wide(bytes, 2, 1),
    head[2] == 0 || head[1..2] == [0xFF, 0xFE], decode_wide(bytes, 2, 0),
    decode_utf8(bytes));
  if(units[1] == 0xFEFF, units[^1], units);
}

\\ The scanner reads `text` at `cursor`. Its caller binds both with local(), and ends `text` in END.

start_scanner(units) = text = concat(units, END); cursor = 1;

take(word) =
{
  my(units = Vecsmall(word));
  for(i = 1, #units, if(text[cursor + i - 1] != units[i], return(0)));
  cursor += #units;
  1;
}

take_digits() =
{
  my(start = cursor);
  while(text[cursor] >= 48 && text[cursor] <= 57, cursor++);
  vector(cursor - start, i, text[start + i - 1] - 48);
}

skip_space() = while(setsearch([9, 10, 13, 32], text[cursor]), cursor++);

take_token(word) = skip_space(); take(word);

json_number() =
{
  my(factor_sign = if(take("-"), -1, 1), whole = take_digits(), value);
  require(#whole == 1 || (#whole && whole[1]), "not-json");
  value = factor_sign * fromdigits(whole);
  if(take("."), require(#take_digits(), "not-json"); value = 0.);
  if(take("e") || take("E"),
    take("+") || take("-");
    require(#take_digits(), "not-json");
    value = 0.);
  value;
}

hex_digit() =
{
  for(i = 0, 15, if(take(strprintf("%x", i)) || take(strprintf("%X", i)), return(i)));
  reject("not-json");
}

json_escape() =
{
  my(letters = Vec("\"\\/bfnrt"), units = [34, 92, 47, 8, 12, 10, 13, 9]);
  for(i = 1, #letters, if(take(letters[i]), return(units[i])));
  require(take("u"), "not-json");
  fromdigits(vector(4, i, hex_digit()), 16);
}

\\ Units other than plain ASCII are spelt \uXXXX: one to one, and matched by no pattern of 3.2.
json_string() =
{
  my(pieces = List(), unit);
  while((unit = text[cursor]) != QUOTE,
    require(unit >= 32, "not-json");
    cursor++;
    if(unit == BACKSLASH, unit = json_escape());
    listput(~pieces,
      if(unit >= 32 && unit < 127 && unit != BACKSLASH, strchr(unit), strprintf("\\u%04x", unit))));
  cursor++;
  strjoin(Vec(pieces));
}

json_list(depth) =
{
  my(items = List());
  if(take_token("]"), return([]));
  until(!take_token(","), listput(~items, json_value(depth)));
  require(take_token("]"), "not-json");
  Vec(items);
}

json_object(depth) =
{
  my(object = Map(), key);
  if(take_token("}"), return(object));
  until(!take_token(","),
    require(take_token("\""), "not-json");
    key = json_string();
    require(take_token(":"), "not-json");
    if(mapisdefined(object, key), saw_duplicate = 1);
    mapput(~object, key, json_value(depth)));
  require(take_token("}"), "not-json");
  object;
}

json_value(depth) =
{
  require(depth <= MAX_NESTING, "limit-exceeded");
  if(take_token("\""), json_string(),
    take("["), json_list(depth + 1),
    take("{"), json_object(depth + 1),
    take("true"), 'true,
    take("false"), 'false,
    take("null"), 'null,
    json_number());
}

read_json(path) =
{
  local(text, cursor, saw_duplicate = 0);
  my(value);
  start_scanner(decode(read_bytes(path)));
  value = json_value(0);
  skip_space();
  require(text[cursor] == END, "not-json");
  require(!saw_duplicate, "duplicate-key");
  value;
}
