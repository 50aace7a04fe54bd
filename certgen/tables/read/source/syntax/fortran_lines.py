"""Fortran's two source forms, and the expressions in one statement."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import ClassVar

from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.expressions.tokens import Token
from certgen.tables.read.source.syntax import parsing
from certgen.tables.read.source.syntax.parsing import OPERATORS, SourceParser, token_pattern
from certgen.tables.read.source.syntax.tree import NOTHING, call, make, name, type_named, walk

LAST_COLUMN = 72
_STRING = r"'[^']*+'?|\"[^\"]*+\"?"
TOKENS = token_pattern(
    skipped="(?!)",
    string=_STRING,
    number=r"(?:\d+\.(?![a-z]{2,}\.)\d*|\.\d+|\d+)(?:[edqEDQ][-+]?\d+)?(?:_\w+)?",
    word=r"[A-Za-z_]\w*",
    sign=r"\.[a-z]+\.|\*\*|=>|##",
)
_TYPE_HEAD = re.compile(
    r"(real|integer|double(precision|complex)|logical|character|complex)(\*\d+)?"
)
_KEYWORD = re.compile(r"(call|data|do|goto|exit|cycle|common|dimension|read|pointer)\d*(\w*)")
_SPELLINGS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">=", "and": "&&"}
_SPELLINGS |= {"or": "||"}


@dataclass
class FortranStatement:
    """In lower case and without blanks. Its lines begin at the `offsets` of its text."""

    text: str
    label: str
    offsets: list[int]
    lines: list[int]

    @property
    def line(self) -> int:
        return self.lines[0]

    @cached_property
    def is_assignment(self) -> bool:
        return self.assigns(0)

    def assigns(self, start: int) -> bool:
        depth, outside = 0, []
        for sign in self.text[start:]:
            depth += (sign in "([") - (sign in ")]")
            outside.append(sign if depth == 0 else "")
        return bool(
            re.fullmatch(r"\w+\)*(%\w+\)*)*=(?!>)[^,]*", "".join(outside).replace("]", ")"))
        )

    def after_brackets(self, start: int) -> int:
        depths = accumulate((sign == "(") - (sign == ")") for sign in self.text[start:])
        return next((start + i + 1 for i, d in enumerate(depths) if d == 0), len(self.text))

    def tokens(
        self, start: int = 0, end: int | None = None, *, is_type: bool = False
    ) -> list[Token]:
        end = len(self.text) if end is None else end
        # A type runs into the name after it, as in `real*8d1`.
        head = _TYPE_HEAD.match(self.text, start, end) if is_type else None
        middle = head.end() if head else start
        found = [
            *TOKENS.finditer(self.text, start, middle),
            *TOKENS.finditer(self.text, middle, end),
        ]
        lines = [0, *self.lines]
        return [
            Token(m.lastgroup or "", m[0], lines[bisect_right(self.offsets, m.start())], False)
            for m in found
        ]

    def words(self) -> list[Token]:
        """Its tokens, and also each name that a keyword may have run into."""
        tokens = self.tokens(is_type=True)
        return tokens + [
            token._replace(text=part)
            for token in tokens
            if (found := _KEYWORD.fullmatch(token.text))
            for part in filter(None, found.groups())
        ]

    def parser(self, start: int, end: int | None = None) -> "FortranExpressions":
        return FortranExpressions(
            self.tokens(start, end, is_type=not self.is_assignment and not start)
        )


def is_fixed_form(text: str, suffix: str) -> bool:
    """The content decides where it can, because files are often renamed or pasted."""
    lines = [line[:LAST_COLUMN] for line in text.split("\n") if line[:1] not in "cC*!#"]
    is_free = re.compile(r"(?!     \S)[^!]*[^!\s]\s*&\s*(!.*)?$| {0,4}[a-zA-Z]")
    is_fixed = suffix in (".f", ".for", ".f77") or re.search(r"(?m)^( {6}|\t)", text)
    return (
        bool(is_fixed)
        and suffix[2:] not in ("90", "95", "03", "08")
        and not any(map(is_free.match, lines))
    )


def statements(lines: Iterable[tuple[int, str]], *, is_fixed: bool) -> Iterator[FortranStatement]:
    pieces: list[tuple[int, str]] = []
    goes_on = False
    for number, line in lines:
        if is_fixed:
            line = re.sub(r"^( {0,4}\d*)\t(?:([1-9]))?", lambda m: f"{m[1]:5}{m[2] or ' '}", line)
            goes_on = line[5:6] not in " 0" and not line[:5].strip()
            line = line[6:] if goes_on else f"{line[:5]} {line[6:]}"
        line = re.sub(
            rf"({_STRING})|!.*|\s+", lambda m: "''" + "&" * m[0].endswith("&") if m[1] else "", line
        )
        if not line:
            continue
        for index, part in enumerate(line.lower().strip("&").split(";")):
            if index or not goes_on:
                yield from _joined(pieces)
                pieces = []
            pieces.append((number, part))
        goes_on = line.endswith("&")
    yield from _joined(pieces)


def _joined(pieces: list[tuple[int, str]]) -> Iterator[FortranStatement]:
    text = "".join(part for _, part in pieces)
    if found := re.match(r"(\d*)(?:\w+:(?!:))?(?=.)", text):  # A label, and a construct's name.
        offsets = accumulate((len(part) for _, part in pieces[:-1]), initial=-found.end())
        lines = [number for number, _ in pieces]
        yield FortranStatement(text[found.end() :], found[1].lstrip("0"), list(offsets), lines)


class FortranExpressions(SourceParser):
    operators: ClassVar = {s: o for s, o in OPERATORS.items() if o[0] != parsing.ASSIGNMENT}
    operators |= {f".{word}.": OPERATORS[sign] for word, sign in _SPELLINGS.items()}
    operators |= {"**": (parsing.POWER, "^"), "/=": OPERATORS["!="]}
    prefixes: ClassVar = {"-": parsing.UNARY, "+": parsing.UNARY, ".not.": parsing.EQUALITY}

    def whole(self) -> Node:
        tree = self.expression()
        self.expect("")
        return tree

    def assignment(self) -> Node:
        target = self.unary()
        self.expect("=")
        return make("assign", target.line, self.whole(), target)

    def loop(self, body: Node) -> Node:
        if self.next.text == "" or (self.peek().text == "(" and self.accept("while")):
            return make(
                "while", body.line, self.whole() if self.next.text else NOTHING, body, NOTHING
            )
        return self._counted(body, "")

    def _counted(self, body: Node, closing: str) -> Node:
        counter = name(self.word(), self.expect("=").line)
        bounds = self.listed(closing, self.expression)
        return make("for", counter.line, counter, call(":", counter.line, *bounds), body)

    def output(self) -> Node:
        """A print or a write. Only the functions that it calls may change anything."""
        line = self.next.line
        if self.next.text == "(":
            self.skip()
        self.accept("*")
        self.accept(",")
        printed = make("pure", line, *self.listed("", self.expression))
        counters = [loop.parts[0] for loop in walk(printed) if loop.kind == "for"]
        return make("assign", line, printed, *counters)

    def allocation(self) -> Node:
        steps = []
        for array in self.arguments():
            if array.kind == "call" and all(size.kind != "slice" for size in array.parts):
                steps.append(call("allocate", array.line, *array.parts))
            elif array.text != "stat":
                raise self.unexpected()
        return make("block", self.next.line, *steps)

    def data(self) -> list[Node]:
        def value() -> Node:
            first = self.expression(parsing.UNARY) if self.next.text not in "-+" else self._signed()
            if not self.accept("*"):
                return first
            return call("repeat data", first.line, self._signed(), first)

        steps = []
        while self.next.text:
            line, targets = self.next.line, self.listed("/", self.unary)
            values = make("list", line, *self.listed("/", value), text="flat")
            steps.append(make("data", line, values, *targets))
            self.accept(",")
        return steps

    def _signed(self) -> Node:
        sign = self.accept("-", "+")
        return make("unary", sign.line, self.primary(), text=sign.text) if sign else self.primary()

    def type(self) -> Node:
        """Read from a parser that starts at the type's word."""
        word = self.take().text
        size = self.expression(parsing.UNARY) if self.accept("*") else None
        if self.next.text == "(":
            size = next(iter(self.arguments()), NOTHING)
            size = size.parts[0] if size.kind == "keyword" else size
        if word in ("type", "class") and size:
            return type_named(size.text)
        if word == "real":
            return type_named("kind", size) if size else type_named("float")
        is_short = size and size.text in ("1", "2", "int8", "int16")
        known = {"integer": "char" if is_short else "int", "doubleprecision": "double"}
        return type_named((known | {"logical": "bool"}).get(word, "volatile"))

    def attributes(self) -> dict[str, Node]:
        facts = {"type": self.type()}
        while self.accept(","):
            word = self.word()
            facts[word] = make("list", 0, *(self.arguments() if self.next.text == "(" else []))
        return facts

    def entities(self) -> Iterator[tuple[str, dict[str, Node]]]:
        while not self.accept(""):
            word, facts = self.word(), {}
            if self.next.text == "(":
                facts["dimension"] = make("list", 0, *self.arguments())
            if self.accept("*"):
                facts["volatile"] = self.primary()
            if self.accept("=", "=>"):
                facts["="] = self.expression()
            yield word, facts
            if self.next.text:
                self.expect(",")

    def arguments(self) -> list[Node]:
        def bound() -> Node:
            return NOTHING if self.next.text in (":", "::", ",", ")") else self.expression()

        def argument() -> Node:
            line = self.next.line
            if self.peek().text == "=":
                key = self.word()
                return make("keyword", self.take().line, argument(), text=key)
            ends = [NOTHING if self.accept("*") else bound()]
            while colon := self.accept(":", "::"):
                ends += [*[NOTHING] * (colon.text == "::"), bound()]
            return make("slice", line, *[*ends, NOTHING][:3]) if ends[1:] else ends[0]

        self.expect("(")
        return self.listed(")", argument)

    def ends_entry(self) -> bool:
        return self.next.text == "/" and self.peek().text == ")"

    def primary(self) -> Node:
        token = self.next
        if token.kind == "number":
            digits, _, kind = self.take().text.partition("_")
            letter = re.sub(r"[^dq]", "", digits)
            usual = {"": "float", "d": "double", "q": "float128"}[letter]
            if digits.isdigit():
                return make("number", token.line, type_named("int"), text=digits)
            given = (
                make("number", 0, type_named("int"), text=kind) if kind.isdigit() else name(kind, 0)
            )
            chosen = type_named("kind", given) if kind else type_named(usual)
            return make("number", token.line, chosen, text=digits)
        if self.accept(".true.", ".false."):
            return name(token.text.strip("."), token.line)
        if not self.accept("(", "["):
            return super().primary()
        if token.text == "[" or self.accept("/"):
            typed = self.attempt(lambda: (self.type(), self.expect("::"))[0])
            entries = self.listed("]" if token.text == "[" else "/", self.expression)
            if token.text == "(":
                self.expect(")")
            tree = make("list", token.line, *entries, text="flat")
            return make("convert", token.line, typed, tree) if typed else tree
        entries = [self.expression()]
        while self.accept(","):
            if self.peek().text == "=":  # An implied loop.
                body = make("block", token.line, *(make("emit", e.line, e) for e in entries))
                return make("collect", token.line, self._counted(body, ")"), text="flat")
            entries.append(self.expression())
        self.expect(")")
        return make("pure" if entries[1:] else "unary", token.line, *entries, text="+")

    def postfix(self, tree: Node) -> Node:
        while self.next.text in ("(", "%") and tree.kind in ("name", "call", "member"):
            if self.accept("%"):
                tree = make("member", tree.line, tree, text=self.word())
            else:
                tree = make("call", tree.line, tree, *self.arguments())
        return tree
