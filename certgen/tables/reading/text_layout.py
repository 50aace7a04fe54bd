"""Finding the rows of numbers in a text, among comments, titles and headers."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from certgen import progress
from certgen.errors import InputError
from certgen.numerals import Numeral, parse_numeral
from certgen.tables.reading.sheet import Sheet, Stated, check_size

_COMMENT = re.compile(r"(#|%|!|//).*")
_SEPARATORS = r"\s;|&$\\()\[\]{}\"'"
_WORD = re.compile(f"[^,{_SEPARATORS}]+")
_WORD_WITH_COMMAS = re.compile(f"[^{_SEPARATORS}]+")
_COMMA_DECIMAL = re.compile(r"[-+]?\d*,\d+([edq][-+]?\d+)?", re.I)
_QUOTED_COMMA_DECIMAL = re.compile(r'"\s*([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)\s*"')
_BROKEN_NUMBER = re.compile(r"[-+]?(\d*\.\d.*|nan|inf|infinity)", re.I)
_SPREADSHEET_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|##+(?=[,;\t][-\d]))")
_COLUMN_NAME = re.compile(r"([a-z\u03b1-\u03c9]|xi|eta|zeta|lambda|theta|phi|id|index)_?\d*", re.I)
_WEIGHT_NAME = re.compile(r"(w|wt|wgt|weights?)(_?[ijk])?", re.I)


@dataclass(frozen=True)
class _Line:
    number: int
    words: list[str]
    values: list[Numeral]

    @property
    def is_numeric(self) -> bool:
        return len(self.values) == len(self.words)

    @property
    def is_integral(self) -> bool:
        return all(word.isdigit() for word in self.words)


def parse_text(text: str) -> Sheet:
    """The one table in a text."""
    lines = _split(text)
    has_labels = not any(line.is_numeric and not line.is_integral for line in lines) and (
        sum(map(_is_labelled_row, lines)) > len(lines) / 2
    )
    if has_labels:
        lines = [_without_labels(line) if _is_labelled_row(line) else line for line in lines]
    numeric = [line for line in lines if line.is_numeric]
    if not numeric:
        raise InputError("no line holds only numbers, so there is no table to read")
    width = Counter(len(line.values) for line in reversed(numeric)).most_common(1)[0][0]
    data = _without_counts(numeric, width)
    for line in lines:
        if not line.is_numeric:
            _refuse_damaged_row(line, width)
    for line in data:
        if len(line.values) != width:
            raise InputError(
                f"line {line.number} has {len(line.values)} numbers, but other rows have {width}"
            )
    sheet = Sheet(
        rows=[line.values for line in data],
        lines=[line.number for line in data],
        notes=_skipped(lines, numeric, data) + ("labels in the rows skipped",) * has_labels,
    )
    if width == 1:
        return _joined_blocks(sheet, data)
    above = [line for line in lines if line.number < data[0].number]
    if above and not has_labels:
        sheet = _with_header(sheet, above[-1])
    return _without_row_numbers(sheet)


def _split(text: str) -> list[_Line]:
    check_size(text.count("\n") // 2)
    if cell := _SPREADSHEET_ERROR.search(text):
        number = text.count("\n", 0, cell.start()) + 1
        raise InputError(f"line {number}: {cell[0]} is a spreadsheet's error, not a number")
    bare = [_COMMENT.sub("", line) for line in text.split("\n")]
    bare = [_QUOTED_COMMA_DECIMAL.sub(r" \1.\2 ", line) for line in bare]
    if _has_decimal_commas(bare):
        bare = [re.sub(r",(?=\d)", ".", line) for line in bare]
    check_size(sum(1 for line in bare for _ in _WORD.finditer(line)))
    lines = []
    for number, line in enumerate(bare, start=1):
        progress.report(f"reading line {number} of {len(bare)}")
        words = _WORD.findall(line)
        try:
            values = [value for word in words if (value := parse_numeral(word)) is not None]
        except InputError as error:
            raise InputError(f"line {number}: {error}") from error
        if words:
            lines.append(_Line(number, words, values))
    return lines


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether some row reads as 0,5;0,25 and none has commas that can only be separators."""
    found = False
    for line in lines:
        if "," not in line or re.search("[a-cf-pr-z]", line, re.I):
            continue
        words = _WORD_WITH_COMMAS.findall(line)
        if not all(_COMMA_DECIMAL.fullmatch(word) for word in words if "," in word):
            return False
        # Alone on its line, 1,0 is two integers and 0,125 is one decimal.
        found = found or len(words) > 1 or bool(re.search(r",\d\d", line))
    return found


def _is_labelled_row(line: _Line) -> bool:
    decimals = [word for word in line.words if _BROKEN_NUMBER.fullmatch(word)]
    return len(line.values) > 1 and bool(decimals) and None not in map(parse_numeral, decimals)


def _without_labels(line: _Line) -> _Line:
    return replace(line, words=[word for word in line.words if parse_numeral(word) is not None])


def _without_counts(numeric: list[_Line], width: int) -> list[_Line]:
    """Drop leading lines of integers that give sizes or number the columns."""
    start = 0
    while start < len(numeric) - 1 and numeric[start].is_integral:
        integers = [int(value) for value in numeric[start].values]
        remaining = len(numeric) - start - 1
        if width == 1:
            is_count = integers[0] > 2 and remaining % integers[0] == 0
        else:
            is_count = remaining > 2 and remaining in integers
        numbers_columns = width > 2 and integers == list(range(width))
        if len(integers) == width and not is_count and not numbers_columns:
            break
        start += 1
    return numeric[start:]


def _refuse_damaged_row(line: _Line, width: int) -> None:
    """A row with a slip in it must not pass for a title."""
    others = [word for word in line.words if parse_numeral(word) is None]
    decimals = [word for word in line.words if _BROKEN_NUMBER.fullmatch(word)]
    all_like_numbers = all(word in decimals for word in others) and len(line.words) <= width + 1
    has_most_numbers = len(line.values) >= max(2, width - 1)
    fills_a_row = len(line.words) == width and len(others) == 1 and width > 1
    if (
        all_like_numbers
        or (has_most_numbers and decimals)
        or (fills_a_row and (decimals or width > 2))
    ):
        raise InputError(
            f"line {line.number}: {others[0][:40]!r} is not a number; "
            "correct it, or start the line with # if it is no row of the table"
        )


def _skipped(lines: list[_Line], numeric: list[_Line], data: list[_Line]) -> tuple[str, ...]:
    """Notes on the lines left out, other than the text above the table."""
    first = data[0].number
    counts = [line.number for line in numeric if line.number < first]
    text = [line.number for line in lines if line.number > first and not line.is_numeric]
    notes = [f"line {number} taken as a header" for number in counts[:3]]
    if text:
        more = f" and {len(text) - 1} more" if len(text) > 1 else ""
        notes.append(f"text on line {text[0]}{more} skipped")
    return tuple(notes)


def _joined_blocks(sheet: Sheet, data: list[_Line]) -> Sheet:
    """With one number a line, evenly spaced gaps mark the rows."""
    blocks = [[data[0]]]
    for line in data[1:]:
        if line.number > blocks[-1][-1].number + 1:
            blocks.append([])
        blocks[-1].append(line)
    if len(blocks) == 1 or len({len(block) for block in blocks}) > 1:
        return sheet
    return replace(
        sheet,
        rows=[[line.values[0] for line in block] for block in blocks],
        lines=[block[0].number for block in blocks],
    )


def _with_header(sheet: Sheet, header: _Line) -> Sheet:
    names = header.words
    # A title such as "Weights and nodes" names no columns.
    if not all(_COLUMN_NAME.fullmatch(name) or _WEIGHT_NAME.fullmatch(name) for name in names):
        return sheet
    if len(names) > sheet.width:
        raise InputError(
            f"line {header.number} names {len(names)} columns, but the rows have {sheet.width}"
        )
    if len(names) < sheet.width:
        return sheet
    if sum(name.lower().startswith(("lambda", "λ")) for name in names) > 1:
        sheet = replace(sheet, stated=Stated(domain="simplex", element="barycentric"))
    columns = [index for index, name in enumerate(names) if _WEIGHT_NAME.fullmatch(name)]
    # Beside x, y and z, a bare w may be a fourth coordinate.
    if len(columns) != 1 or sorted(name.lower() for name in names) == list("wxyz"):
        return sheet
    column = columns[0]
    return replace(
        sheet,
        rows=[row[:column] + row[column + 1 :] for row in sheet.rows],
        weights=[row[column] for row in sheet.rows],
        notes=(*sheet.notes, f"weights in column {column + 1}, as the header says"),
    )


def _without_row_numbers(sheet: Sheet) -> Sheet:
    first = [row[0] for row in sheet.rows]
    counts_up = any(first == list(range(start, start + len(first))) for start in (0, 1))
    if len(first) < 3 or sheet.width < 2 or not counts_up:
        return sheet
    return replace(
        sheet,
        rows=[row[1:] for row in sheet.rows],
        notes=(*sheet.notes, "column 1 numbers the rows"),
    )
