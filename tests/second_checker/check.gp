\\ The checks of spec section 6, in order, for full orbits with exact numbers.

MAX_DIM = 10^7;

reject(reason, message = "") = error([reason, message]);

require(condition, reason) = if(!condition, reject(reason));

check_scope(file) =
{
  my(objects = concat([file], mapget(file, "orbits")));
  foreach(["box", "group", "design", "signs"], key,
    if(!every(object -> !mapisdefined(object, key), objects),
      reject("limit-exceeded", Str("out of scope: ", key))));
}

\\ 6.4 and 6.5: `claim` says that no sign is negative.
check_sign_claim(signs, claim, allowed, reason) =
{
  my(negative = vecmin(signs) < 0);
  require(!negative || (!claim && allowed), reason);
  require(claim || negative, "false-claim");
}

\\ 6.8. A multiset is compared as the sorted list of its spelt quotients with their counts.
check_distinct(values, counts, norms) =
{
  my(multisets = vector(#values), quotients);
  for(i = 1, #values,
    quotients = [spell(lift(value / norms[i])) | value <- values[i]];
    require(#Set(quotients) == #quotients, "repeated-node");
    multisets[i] = Set(vector(#quotients, j, [quotients[j], counts[i][j]])));
  require(#Set(multisets) == #multisets, "repeated-node");
}

orbit_size(values, counts, on_sphere) =
{
  my(placed = 0, size = 1);
  for(j = 1, #counts,
    placed += counts[j];
    size *= binomial(placed, counts[j]);
    if(on_sphere && values[j] != 0, size <<= counts[j]));
  size;
}

read_identity(identity, field_degree) =
{
  my(terms = mapget(identity, "terms"));
  [read_number(mapget(identity, "left")),
    [read_number(mapget(term, "coefficient"), field_degree) | term <- terms],
    [read_number(mapget(term, "scale")) | term <- terms]];
}

\\ 6.10, on the weights as written. c_t is the uniform measure's moment of x_1^(2t).
check_identity(identity, weights, sizes, n, t) =
{
  my([left, coefficients, scales] = identity, moment = rising(1/2, t) / rising(n / 2, t));
  for(i = 1, #weights,
    require(coefficients[i] * scales[i]^t * sizes[i] * moment == 2 * left * weights[i],
      "identity-mismatch"));
}

has_rational_forms(squares) =
{
  my(support = [square | square <- squares, square]);
  every(square -> issquare(square / support[1]), support);
}

\\ Returns the facts of 6.11, [interior, rational], or rejects.
check_rule(file, allow_negative, allow_outside) =
{
  local(minimal = THETA, bracket);
  my(on_sphere = mapget(file, "domain") == "sphere", n = mapget(file, "dim") + 1);
  my(t = mapget(file, "degree") \ if(on_sphere, 2, 1), orbits = mapget(file, "orbits"));
  my(entries = [mapget(orbit, if(on_sphere, "squares", "values")) | orbit <- orbits]);
  my(counts = [[entry[2] | entry <- row] | row <- entries]);
  my(has_field = mapisdefined(file, "field"), has_identity = mapisdefined(file, "identity"));
  my(P = THETA, exponent, written_weights, weights, values, identity, signs, norms, sizes);

  \\ 6.2
  if(has_field,
    P = read_polynomial(mapget(mapget(file, "field"), "polynomial"));
    bracket = [read_number(end) | end <- mapget(mapget(file, "field"), "interval")]);
  exponent = read_number(mapget(file, "gamma"));
  written_weights = [read_number(mapget(orbit, "weight"), poldegree(P)) | orbit <- orbits];
  values = [[read_number(entry[1], poldegree(P)) | entry <- row] | row <- entries];
  if(has_identity, identity = read_identity(mapget(file, "identity"), poldegree(P)));
  require(exponent > -1, "bad-gamma");
  require(every(row -> vecsum(row) == n, counts), "wrong-length");
  require(!has_identity || #identity[2] == #orbits, "wrong-length");
  require(n <= MAX_DIM + 1, "limit-exceeded");

  \\ 6.3
  if(has_field, minimal = isolate_root(P, bracket));
  weights = [at_root(weight) | weight <- written_weights];
  values = [[at_root(value) | value <- row] | row <- values];

  \\ 6.4
  signs = [sign_at_root(weight) | weight <- weights];
  require(vecprod(signs), "zero-weight");
  check_sign_claim(signs, mapget(file, "positive") === 'true, allow_negative, "negative-weight");

  \\ 6.5
  signs = [sign_at_root(value) | value <- concat(values)];
  check_sign_claim(signs, mapget(file, "inside") === 'true, allow_outside && !on_sphere,
    if(on_sphere, "negative-square", "node-outside"));

  \\ 6.6 to 6.9
  norms = vector(#orbits, i, values[i] * counts[i]~);
  require(every(total -> sign_at_root(total) > 0, norms), "bad-norm");
  check_moments(weights, values, counts, n, exponent, t);
  check_distinct(values, counts, norms);
  sizes = vector(#orbits, i, orbit_size(values[i], counts[i], on_sphere));
  require(vecsum(sizes) == read_number(mapget(file, "nodes")), "node-count-mismatch");

  if(has_identity,
    require(on_sphere && exponent == -1/2, "identity-mismatch");
    check_identity(identity, written_weights, sizes, n, t));
  [on_sphere || vecmin(signs) > 0, !has_field && (!on_sphere || every(has_rational_forms, values))];
}

check_file(path, allow_negative, allow_outside) =
{
  my(file = read_json(path));
  check_structure(file);
  check_scope(file);
  check_rule(file, allow_negative, allow_outside);
}

status_of(reason) =
{
  my(malformed = ["unreadable", "not-json", "duplicate-key", "unknown-version", "bad-structure"]);
  if(one_of(malformed)(reason), "malformed",
    one_of(["limit-exceeded", "internal-error"])(reason), "undecided",
    "invalid");
}

\\ [reason, message] for any error, ours or GP's.
explain(failure) =
{
  my(name = errname(failure));
  if(name == "e_USER", component(failure, 1)[1],
    name == "e_STACK" || name == "e_MEM", ["limit-exceeded", "out of memory"],
    ["internal-error", name]);
}

\\ Prints the verdict as one line of JSON, and returns the exit code.
report(path, allow_negative = 0, allow_outside = 0) =
{
  my(facts, reason, message, status);
  iferr(facts = check_file(path, allow_negative, allow_outside), failure,
    [reason, message] = explain(failure);
    status = status_of(reason);
    printf("{\"status\": \"%s\", \"reason\": \"%s\", \"message\": \"%s\"}\n",
      status, reason, message);
    return(if(status == "invalid", 1, status == "malformed", 2, 3)));
  printf("{\"status\": \"valid\", \"reason\": null, \"interior\": %s, \"rational\": %s}\n",
    if(facts[1], "true", "false"), if(facts[2], "true", "false"));
  0;
}
