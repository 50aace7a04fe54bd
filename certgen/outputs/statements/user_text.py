"""Users' text, made to stay text wherever it is written."""

import json
import unicodedata
from typing import Any

from certgen.checking import printable
from certgen.model.numbers import rational_text

_LATEX = {
    **{character: f"\\{character}" for character in "#$%&_"},
    # BibTeX counts braces even after a backslash.
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "]": "{]}",
    "@": r"{\char64}",
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{LEFT SINGLE QUOTATION MARK}": "{`}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{LEFT DOUBLE QUOTATION MARK}": "{``}",
    "\N{RIGHT DOUBLE QUOTATION MARK}": "''",
    "\N{LATIN SMALL LETTER DOTLESS I}": r"{\i}",
    **{
        letter: f"{{\\{command}}}"
        for letter, command in zip(
            "ßøØłŁæÆœŒ", ("ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE"), strict=True
        )
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)


def metadata_text(value: Any) -> str:
    """Any JSON value as one printable line."""
    return printable(value if isinstance(value, str) else _json_text(value))


def ascii_text(text: str) -> str:
    return printable(text).encode("ascii", "backslashreplace").decode()


def latex_text(text: str) -> str:
    """ASCII that needs no package. A letter that plain LaTeX lacks becomes its code point."""
    return "".join(map(_latex_character, unicodedata.normalize("NFC", printable(text))))


def _latex_character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"{{\\{_ACCENTS[marks[0]]}{{{letter}}}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _json_text(value: Any) -> str:
    """`json.dumps` refuses an integer of more than 4,300 digits."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_json_text(k)}: {_json_text(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_json_text, value)) + "]"
    return rational_text(value) if type(value) is int else json.dumps(value, ensure_ascii=False)
