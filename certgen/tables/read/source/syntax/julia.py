"""Julia."""

import re
from typing import ClassVar

from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.expressions.tokens import CLOSING, OPENING, Token
from certgen.tables.read.source.syntax import parsing
from certgen.tables.read.source.syntax.matlab import (
    MATRIX_OPERATORS,
    NUMBER,
    SEPARATORS,
    MatrixParser,
)
from certgen.tables.read.source.syntax.parsing import (
    ASSIGNMENT,
    CHOICE,
    POWER,
    PRODUCT,
    opaque,
    scan,
    token_pattern,
)
from certgen.tables.read.source.syntax.tree import (
    NOTHING,
    call,
    function,
    make,
    name,
    type_named,
    unfollowed_type,
)

_STRING = r'"""[\s\S]*?(?:"""|\Z)|"(?:[^"\\]|\\[\s\S])*+"?'
_CHARACTER = r"(?<![\w)\]}'])'\\?.'"
_COMMENT = re.compile(rf"{_STRING}|{_CHARACTER}|#=|#.*")
_TOKENS = token_pattern(
    skipped="(?!)",
    string=rf"{_STRING}|{_CHARACTER}|(?<=[(,=])\s?:\w*[^\W\d]\w*|(?<== ):[^\W\d]\w*",
    number=NUMBER.replace("dD", ""),
    word=r"[^\W\d]\w*(?:!(?!=))?",
    sign=r"\.\.\.|\.[-+*/^]=?|\.=|=>|->|//|<:|@\.",
)
_WITHOUT_EFFECT = re.compile(r"inbounds|inline|noinline|simd|S(Vector|Matrix|Array)|time")
_TYPES = re.compile(r"(Float|U?Int)\d*|Big(Float|Int)|Rational|String|T|SA|Any")
_GIVES_TYPE = re.compile(rf"{_TYPES.pattern}|\w*type(of)?|float|real")
_PRINTING = re.compile(r"show|assert|s?printf|info|warn|debug|test")


def _without_comments(text: str) -> str:
    parts, position = [], 0
    while found := _COMMENT.search(text, position):
        end, depth = found.end(), int(found[0] == "#=")
        for mark in re.compile(r"#=|=#|\Z").finditer(text, end) if depth else ():  # These nest.
            end, depth = mark.end(), depth + (1 if mark[0] == "#=" else -1)
            if not depth:
                break
        blank = " " + "\n" * text.count("\n", found.start(), end)
        parts += [text[position : found.start()], blank if found[0][0] == "#" else found[0]]
        position = end
    return "".join([*parts, text[position:]])


def _dotted(tree: Node) -> Node:
    """What `@.` makes of an expression."""
    if tree.kind == "call" and tree.parts[0].text not in (":", "'"):
        parts = tree.parts[tree.parts[0].text == "broadcast" :]
        return call("broadcast", tree.line, *map(_dotted, parts))
    if tree.kind not in ("assign", "binary", "unary"):
        return tree
    sign = tree.text if tree.kind == "unary" or tree.text[:1] == "." else f".{tree.text}"
    return make(tree.kind, tree.line, *map(_dotted, tree.parts), text=sign)


class JuliaParser(MatrixParser):
    openers = ("if", "for", "while", "try", "function", "begin", "let", "do", "struct", "module")
    openers += ("macro", "quote")  # type: ignore[assignment]
    operators: ClassVar = MATRIX_OPERATORS | {
        f".{s}=": (ASSIGNMENT, f".{s}") for s in ("", *"+-*/")
    }
    operators |= {".+": (parsing.SUM, ".+"), ".-": (parsing.SUM, ".-"), "?": (CHOICE, "?")}
    operators |= {"//": (parsing.RATIO, "ratio"), "÷": (PRODUCT, "div"), "%": (PRODUCT, "rem")}
    operators |= {"=>": (CHOICE, "=>"), "->": (CHOICE, "->"), "≈": (parsing.ORDER, "≈")}
    operators |= {"==": (parsing.ORDER, "=="), "!=": (parsing.ORDER, "!=")}

    def __init__(self, text: str) -> None:
        tokens: list[Token] = []
        opened: list[str] = []
        for token in scan(_without_comments(text), _TOKENS):
            if token.text in OPENING:
                opened.append(token.text)
            del opened[len(opened) - (token.text in CLOSING) :]
            last = tokens[-1].text if tokens else ""
            goes_on = (
                opened[-1:] == ["("] or last == "," or (last in self.operators and last != ":")
            )
            if token.kind != "newline" or not goes_on:
                tokens.append(token)
        super().__init__(tokens)
        self.variables = {  # T[1] is an array of type T, unless T is given another value.
            target.text
            for target, sign, value in zip(tokens, tokens[1:], tokens[2:], strict=False)
            if sign.text == "=" and not _GIVES_TYPE.fullmatch(value.text)
        }

    def keyword_statement(self) -> Node | None:
        line = self.next.line
        if self.next.kind == "string" and self.peek().text in SEPARATORS:
            return self.primary()
        if self.accept("using", "import", "export"):
            while self.next.text not in ("\n", ";", ""):
                self.take()
            return NOTHING
        if self.accept("module"):
            title = self.word()
            return make("namespace", line, self.body(), text=title)
        if self.accept("mutable") or self.next.text == "struct":
            self.expect("struct")
            title = self.word()
            self._skip_line()
            fields = [self._parameter(step) for step in self.body().parts]
            return make("namespace", line, make("block", line, *fields), NOTHING, text=title)
        if self.accept("function"):
            head = self._signature()
            return self._function(head, self.body()._replace(line=line))
        if self.accept("const"):
            return self.simple()
        if word := self.accept("global", "local"):
            tree = self.simple()
            target = tree.parts[-1] if tree.kind == "assign" else tree
            targets = target.parts if target.kind == "list" else [target]
            if word.text == "global":
                return make("block", line, make("global", line, *targets, text="global"), tree)
            return make("block", line, *map(self._parameter, targets), tree)
        return super().keyword_statement()

    def _skip_line(self) -> None:
        while self.next.text not in ("\n", ";", "=", ""):
            self.skip()

    def _signature(self) -> Node:
        head = self.postfix(self.primary())
        if self.accept("where"):
            self._skip_line()
        if (head.parts[-1] if head.kind == "convert" else head).kind != "call":
            raise self.unexpected()
        return head

    def _function(self, head: Node, body: Node) -> Node:
        returns, head = head.parts if head.kind == "convert" else (NOTHING, head)
        if any(part.kind == "spread" for part in head.parts):
            returns = unfollowed_type()
        parameters = [self._parameter(part, is_typed=False) for part in head.parts[1:]]
        returned = make("jump", body.line, body, text="return")
        return function(head.parts[0].text, parameters, returned, returns)

    def _parameter(self, tree: Node, *, is_typed: bool = True) -> Node:
        default = NOTHING
        if tree.kind in ("keyword", "assign"):
            default, tree = tree.parts[0], (tree.parts[1:] or [name(tree.text, tree.line)])[0]
        kind, tree = tree.parts if tree.kind == "convert" else (NOTHING, tree)
        if tree.kind not in ("name", "nothing", "spread"):
            raise self.unexpected()
        return make("declare", tree.line, kind if is_typed else NOTHING, default, text=tree.text)

    def loop(self, target: Node, values: Node) -> Node:
        if self.next.text == ",":  # One `break` leaves both loops.
            self.tokens[self.position] = self.next._replace(text="for")
            start, inner = self.position, self.keyword_statement() or NOTHING
            if any(token.text == "break" for token in self.tokens[start : self.position]):
                raise self.unexpected()
            return make("for", target.line, target, values, inner)
        return super().loop(target, values)

    def simple(self) -> Node:
        head = (
            self.attempt(lambda: (self._signature(), self.expect("="))[0])
            if self._is_call()
            else None
        )
        if head:
            return self._function(head, self.simple())
        left = self._tuple()
        if self.operators.get(self.next.text, (CHOICE,))[0] != ASSIGNMENT:
            return left
        sign = self.operators[self.take().text][1]
        if left.kind == "convert":  # x::Float32 = ...
            kind, left = left.parts
            return make("declare", left.line, kind, self.simple(), text=left.text)
        return make("assign", left.line, self.simple(), left, text=sign)

    def _is_call(self) -> bool:
        end = self.closing.get(self.position + 1, 0)
        return self.peek().text == "(" and self.tokens[end + 1].text in ("=", "where", "::")

    def _tuple(self) -> Node:
        entries = [self.expression()]
        while self.accept(","):
            entries.append(self.expression())
        return make("list", entries[0].line, *entries, text="tuple") if entries[1:] else entries[0]

    def infix(self, left: Node, level: int, sign: str, line: int) -> Node:
        if sign == "?":
            chosen = self.expression(parsing.SUM)
            self.expect(":")
            return make("if", line, left, chosen, NOTHING, self.expression())
        if sign == "=>":
            return make("keyword", line, self.expression(), left)
        if sign == "->":
            head = call("", line, *(left.parts if left.kind == "list" else [left]))
            return self._function(head, self.expression(ASSIGNMENT))
        tree = super().infix(left, level, sign, line)
        if level == parsing.ORDER and self.operators.get(self.next.text, (0,))[0] == level:
            raise self.unexpected()  # a < b < c
        return tree

    def primary(self) -> Node:
        token, line = self.next, self.next.line
        if token.kind == "number":
            digits = self.take().text.replace("_", "")
            kind = "float32" if "f" in digits else "double" if not digits.isdigit() else "long"
            tree = make("number", line, type_named(kind), text=digits.replace("f", "e"))
            if not self.next.spaced and (self.next.kind == "name" or self.next.text in ("(", "√")):
                return make("binary", line, tree, self.expression(POWER), text="*")
            return tree
        if token.kind == "string" and "$(" in token.text:
            is_plain = not re.search(
                r"\$\([^\"]*?(\w!?\(|[^=<>!]=[^=])", token.text.replace("sum(", "(")
            )
            return make("pure", self.take().line) if is_plain else opaque([self.take()])
        if self.accept("√"):
            is_product = self.peek().kind == "name" or self.peek().text in ("(", "√")
            if self.next.kind == "number" and is_product and not self.peek().spaced:
                raise self.unexpected()  # √2x is √2 times x.
            return call("sqrt", line, self.expression(POWER))
        if self.accept("@", "@."):
            return _dotted(self.expression(ASSIGNMENT)) if token.text == "@." else self._macro(line)
        if self.accept("return", "break", "continue"):
            has_value = token.text == "return" and self.next.text not in (*SEPARATORS, "end", ")")
            return make("jump", line, self._tuple() if has_value else NOTHING, text=token.text)
        if self.accept("begin", "let"):
            bound = (
                [] if token.text == "begin" or self.next.text in SEPARATORS else self._bindings()
            )
            return make("block", line, *bound, self.body(), text="scope" * (token.text == "let"))
        if token.text in self.openers:
            return self.keyword_statement() or name(self.expect("if").text, line)
        if self.accept("("):
            entries = self.within(self._arguments)
            if len(entries) == 1 and self.peek(-2).text != ",":
                [only] = entries
                is_set = only.kind == "keyword" and only.text
                return make("assign", line, *only.parts, name(only.text, line)) if is_set else only
            is_named = entries and all(entry.kind == "keyword" for entry in entries)
            return make("record" if is_named else "list", line, *entries, text="tuple")
        if self.next.text == "[":
            return self._array()
        return NOTHING if self.next.text == "::" else super().primary()

    def _bindings(self) -> list[Node]:
        bound = [self._parameter(self.expression(ASSIGNMENT))]
        return [*bound, *self._bindings()] if self.accept(",") else bound

    def _macro(self, line: int) -> Node:
        word = self.word()
        if _WITHOUT_EFFECT.fullmatch(word):
            return self.keyword_statement() or self.expression(ASSIGNMENT)
        if _PRINTING.fullmatch(word):
            parts = [self.expression(ASSIGNMENT)]
            while self.next.text not in (*SEPARATORS, "end", *CLOSING):
                parts.append(self.expression(ASSIGNMENT))
            return make("pure", line, *parts)
        if word == "eval":
            return make("block", line, self.expression(ASSIGNMENT), call("eval", line))
        if self.next.text != "[":
            raise self.unexpected()
        return make("assume", line, self._array(), text=f"@{word} is taken to change no number")

    def _arguments(self) -> list[Node]:
        entries: list[Node] = []
        while not self.accept(")"):
            if self.accept(",") or (
                (self.peek(-1).text == "(" or self.peek(2).text == "=") and self.accept(";")
            ):
                continue
            if entries and self.peek(-1).text not in (",", ";"):
                raise self.unexpected()
            entry = self._entry(ASSIGNMENT)
            if entry.kind == "assign" and not entry.text and entry.parts[1].kind == "name":
                entry = make("keyword", entry.line, entry.parts[0], text=entry.parts[1].text)
            entries.append(entry)
        return entries

    def _entry(self, lowest: int = CHOICE) -> Node:
        entry = self.subscript() if self.next.text == ":" else self.expression(lowest)
        if self.accept("..."):
            return make("spread", entry.line, entry)
        while self.accept("\n"):
            pass
        if self.next.text != "for":
            return entry
        loops = []
        while self.accept("for"):
            loops.append((self.unary(), self.expect("=", "in", "∈"), self.expression()))
            self.accept("\n")
        body = make("emit", entry.line, entry)
        body = make("if", entry.line, self.expression(), body) if self.accept("if") else body
        for target, sign, values in reversed(loops):
            body = make("for", sign.line, target, values, body)
        if self.next.text not in CLOSING:
            raise self.unexpected()
        return make("collect", entry.line, body, text="list")

    def _array(self) -> Node:
        """Commas make a vector. Blanks, semicolons and line ends make a matrix."""
        line = self.take().line
        start = self.position
        while self.next.text not in (",", "for", "...", "]", ""):
            self.skip()
        is_vector, self.position = self.next.text != "]", start
        if not is_vector:
            rows = self.within(lambda: self.rows("]"), is_matrix=True)
            if any(
                token.text == self.tokens[i + 1].text == ";"
                for i, token in enumerate(self.tokens[start : self.position], start)
            ):
                raise self.unexpected()
            if sum(len(row.parts) for row in rows) > 1 or self.peek(-2).text == ";":
                return make("matrix", line, *rows)
            return rows[0] if rows else make("list", line, text="list")
        while self.accept("\n"):
            pass
        entries = self.within(lambda: self.listed("]", self._entry))
        is_loop = len(entries) == 1 and entries[0].kind == "collect" and self.peek(-2).text != ","
        return entries[0] if is_loop else make("list", line, *entries, text="list")

    def postfix(self, tree: Node) -> Node:
        while not self.next.spaced and tree.kind not in ("number", "jump"):
            if self.accept("("):
                tree = make("call", tree.line, tree, *self.within(self._arguments))
            elif self.next.text == "[" and tree.kind == "name" and self._is_type(tree.text):
                tree = make(
                    "convert",
                    tree.line,
                    type_named("elements", type_named(tree.text)),
                    self._array(),
                )
            elif self.accept("["):
                inner = self.within(lambda: self.listed("]", self._entry))
                tree = make("index", tree.line, tree, *inner)
                if tree.parts[0].kind == "type" or not inner:
                    entries = make("list", tree.line, *inner, text="list")
                    tree = make(
                        "convert",
                        tree.line,
                        type_named("elements", self._type(tree.parts[0])),
                        entries,
                    )
            elif self.accept("{"):
                tree = make(
                    "type",
                    tree.line,
                    *map(self._type, self.listed("}", self._type_argument)),
                    text=tree.text,
                )
            elif self.accept("::"):
                tree = make("convert", tree.line, self._type(self.postfix(self.primary())), tree)
            elif self.accept("'"):
                tree = call("'", tree.line, tree)
            elif self.next.kind == "string" and tree.kind == "name":
                tree = make("call", tree.line, tree, self.primary())
            elif not self.accept("."):
                break
            elif self.next.text != "(":
                tree = make("member", tree.line, tree, text=self.word())
            else:
                self.take()
                tree = call("broadcast", tree.line, tree, *self.within(self._arguments))
        return tree

    def _is_type(self, word: str) -> bool:
        return bool(_TYPES.fullmatch(word)) and word not in self.variables

    def _type_argument(self) -> Node:
        self.accept("<:")
        return self.expression()

    @staticmethod
    def _type(tree: Node) -> Node:
        return type_named(tree.text) if tree.kind == "name" else tree
