"""What the parsers of C, Fortran, Julia and MATLAB share: tokens, operators and giving up."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, TypeVar

from certgen.errors import GaveUpError, InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.expressions.tokens import (
    CLOSING,
    MAX_NESTING,
    OPENING,
    NotUnderstoodError,
    Token,
)
from certgen.tables.read.source.syntax.tree import NOTHING, make, name

Parsed = TypeVar("Parsed")

# How tightly the operators bind.
ASSIGNMENT, CHOICE, OR, AND, EQUALITY, ORDER, RANGE, SUM, PRODUCT, RATIO, UNARY, POWER = range(12)
# For each sign, its level and its text in the tree.
OPERATORS = {
    **{sign: (ASSIGNMENT, sign[:-1]) for sign in ("=", "+=", "-=", "*=", "/=")},
    **{sign: (ORDER, sign) for sign in ("<", "<=", ">", ">=")},
    **{sign: (EQUALITY, sign) for sign in ("==", "!=")},
    **{"||": (OR, "||"), "&&": (AND, "&&"), "+": (SUM, "+"), "-": (SUM, "-")},
    **{"*": (PRODUCT, "*"), "/": (PRODUCT, "/")},
}
_JUMPS = ("return", "break", "continue", "goto", "exit", "cycle")


def token_pattern(skipped: str, string: str, number: str, word: str, sign: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?P<skipped>[^\S\n]+|{skipped})|(?P<newline>\n)|(?P<string>{string})"
        rf"|(?P<number>{number})|(?P<name>{word})|(?P<sign>{sign}|&&|\|\||::|[-+*/=<>!]=|.)",
        re.M,
    )


def scan(text: str, pattern: re.Pattern[str], line: int = 1) -> list[Token]:
    tokens, spaced = [], True
    for match in pattern.finditer(text):
        if match.lastgroup != "skipped":
            tokens.append(Token(match.lastgroup or "", match[0], line, spaced))
        spaced = match.lastgroup in ("skipped", "newline")
        line += match[0].count("\n")
    return tokens


def opaque(tokens: Sequence[Token], why: str = "cannot follow this statement") -> Node:
    """A statement outside the closed list. A name before an = is one that it may define."""
    parts = []
    equals = next((index for index, token in enumerate(tokens) if token.text == "="), 0)
    for index, token in enumerate(tokens):
        is_set = equals - 12 < index < equals or "=" in [t.text for t in tokens[index : index + 2]]
        is_set |= tokens[0].text in ("global", "persistent", "extern")
        if token.kind == "name" and token.text in _JUMPS:
            parts.append(make("jump", token.line, NOTHING, text="goto"))
        elif token.kind == "name":
            parts.append(make("target" if is_set else "name", token.line, text=token.text))
        elif token.kind == "number" and (digits := re.match(r"\d*\.\d+", token.text)):
            parts.append(make("number", token.line, NOTHING, text=digits[0]))
        elif token.kind == "string" and "$" in token.text:
            parts += [name(word, token.line) for word in re.findall(r"\w+!?", token.text)]
    return make("opaque", tokens[0].line, *parts, text=why)


class SourceParser:
    """Precedence climbing. A language supplies its operators, `primary` and `postfix`."""

    operators: ClassVar[Mapping[str, tuple[int, str]]] = OPERATORS
    prefixes: ClassVar[Mapping[str, int]] = {"-": UNARY, "+": UNARY, "!": UNARY}

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = [*tokens, *[Token("end", "", tokens[-1].line if tokens else 1, True)] * 4]
        self.position = self.depth = 0
        self.steps_left = 1000 + 20 * len(tokens)
        self.closing: dict[int, int] = {}  # For each opening bracket, where it closes.
        opened: list[int] = []
        for index, token in enumerate(tokens):
            if token.text in OPENING:
                opened.append(index)
            elif token.text in CLOSING and opened:
                self.closing[opened.pop()] = index
            if len(opened) > MAX_NESTING:
                raise GaveUpError(f"line {token.line}: brackets are nested past {MAX_NESTING} deep")
        if opened:
            raise InputError(f"line {tokens[opened[-1]].line}: a bracket opens and never closes")

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[self.position + ahead]

    def take(self) -> Token:
        token = self.next
        self.position += token.kind != "end"
        self.steps_left -= 1
        if self.steps_left < 0:
            raise GaveUpError(f"line {token.line}: the statements are nested too deeply")
        return token

    def skip(self) -> None:
        """Pass a token, or a pair of brackets with all that is in them."""
        self.position = self.closing.get(self.position, self.position)
        self.take()

    def accept(self, *texts: str) -> Token | None:
        return self.take() if self.next.text in texts else None

    def expect(self, *texts: str) -> Token:
        if self.next.text not in texts:
            raise self.unexpected()
        return self.take()

    def word(self) -> str:
        if self.next.kind != "name":
            raise self.unexpected()
        return self.take().text

    def unexpected(self) -> NotUnderstoodError:
        what = repr(self.next.text[:40]) if self.next.text.strip() else "the end of the statement"
        return NotUnderstoodError(f"cannot follow {what} here")

    def attempt(self, parse: Callable[[], Parsed]) -> Parsed | None:
        start = self.position
        try:
            return parse()
        except NotUnderstoodError:
            self.position = start
            return None

    def listed(self, closing: str, entry: Callable[[], Node]) -> list[Node]:
        """Entries between commas, up to a sign that is taken too."""
        entries = []
        while not self.accept(closing):
            entries.append(entry())
            if self.next.text != closing:
                self.expect(",")
        return entries

    def expression(self, lowest: int = CHOICE) -> Node:
        self.depth += 1
        try:
            if self.depth > 2 * MAX_NESTING:
                raise GaveUpError(f"line {self.next.line}: the expression is nested too deeply")
            left = self.unary()
            while self.next.text in self.operators and not self.ends_entry():
                level, sign = self.operators[self.next.text]
                if level < lowest:
                    break
                left = self.infix(left, level, sign, self.take().line)
            return left
        finally:
            self.depth -= 1

    def infix(self, left: Node, level: int, sign: str, line: int) -> Node:
        if level == ASSIGNMENT:
            return make("assign", left.line, self.expression(level), left, text=sign)
        if level == CHOICE:
            chosen = self.expression()
            self.expect(":")
            return make("if", line, left, chosen, NOTHING, self.expression())
        return make("binary", line, left, self.expression(level + (level != POWER)), text=sign)

    def unary(self) -> Node:
        if self.next.text not in self.prefixes:
            return self.postfix(self.primary())
        sign = self.take()
        text = "!" if sign.text in ("~", ".not.") else sign.text
        return make("unary", sign.line, self.expression(self.prefixes[sign.text]), text=text)

    def ends_entry(self) -> bool:
        return False

    def postfix(self, tree: Node) -> Node:
        return tree

    def primary(self) -> Node:
        if self.next.kind not in ("name", "string"):
            raise self.unexpected()
        token = self.take()
        return make(token.kind, token.line, text=token.text.strip("'\""))
