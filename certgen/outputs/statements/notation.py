"""How mathematics is spelt in plain text, in LaTeX and in HTML."""

import html
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from certgen.outputs.statements.latex_text import latex_text


@dataclass(frozen=True)
class Notation:
    """Templates for str.format, and signs with the spaces around them."""

    escape: Callable[[str], str]
    math: str
    letter: str
    power: str
    subscript: str
    fraction: str
    stacks: bool  # whether a fraction needs no brackets
    root: str
    repeated: str
    sum_over: str
    ten_to: str
    signs: dict[str, str]

    def var(self, name: str, index: int | str | None = None) -> str:
        letter = self.signs.get(name) or self.letter.format(name)
        return letter if index is None else self.subscript.format(letter, index)

    def over(self, top: str, bottom: str, *, top_is_sum: bool = False) -> str:
        return self.fraction.format(f"({top})" if top_is_sum and not self.stacks else top, bottom)

    def signed_sum(self, terms: Iterable[tuple[str, str]]) -> str:
        """Terms with the sign "+", "-" or "+-" before each; a leading plus is left out."""
        text = ""
        for sign, term in terms:
            if text:
                text += f" {self.signs[sign]} {term}"
            else:
                text = term if sign == "+" else self.signs[sign] + term
        return text or "0"


PLAIN = Notation(
    escape=lambda text: text,
    math="{}",
    letter="{}",
    power="{}^{}",
    subscript="{}_{}",
    fraction="{}/{}",
    stacks=False,
    root="sqrt({})",
    repeated="{} [x{}]",
    sum_over="sum[{}]",
    ten_to="{}e{}",
    signs={
        **{sign: sign for sign in ("+", "-", "+-", "...", "~", "theta")},
        "=~": "~",
        **{",": ", ", "cdots": "...", "*": "*", "next": " ", "ell": "l", "prod": "prod "},
    },
)

LATEX = Notation(
    escape=latex_text,
    math="${}$",
    letter="{}",
    power="{}^{{{}}}",
    subscript="{}_{{{}}}",
    fraction=r"\frac{{{}}}{{{}}}",
    stacks=True,
    root=r"\sqrt{{{}}}",
    repeated=r"{}\,[{{\times}}{}]",
    sum_over=r"\sum_{{{}}}",
    ten_to=r"{}\cdot10^{{{}}}",
    signs={
        **{"+": "+", "-": "-", "+-": r"\pm ", "=~": r"\approx", "~": r"{\approx}\,"},
        **{",": r",\allowbreak ", "...": r"\dots", "cdots": r"\cdots", "*": "", "next": r"\,"},
        **{"theta": r"\theta", "ell": r"\ell", "prod": r"\prod "},
    },
)

HTML = Notation(
    escape=html.escape,
    math='<span class="math">{}</span>',
    letter="<i>{}</i>",
    power="{}<sup>{}</sup>",
    subscript="{}<sub>{}</sub>",
    fraction="{}/{}",
    stacks=False,
    root='&radic;<span class="radicand">{}</span>',
    repeated='{}<span class="times">&nbsp;[&times;{}]</span>',
    sum_over='<span class="sum">&sum;</span><sub>{}</sub>',
    ten_to="{}&middot;10<sup>{}</sup>",
    signs={
        **{"+": "+", "-": "&minus;", "+-": "&plusmn;", "=~": "&asymp;", "~": "&asymp;"},
        **{",": ", ", "...": "&hellip;", "cdots": "&ctdot;", "*": "", "next": "&thinsp;"},
        **{"theta": "<i>&theta;</i>", "ell": "&ell;", "prod": "&prod;"},
    },
)
