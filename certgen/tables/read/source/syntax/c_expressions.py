"""The expressions and types of C and C++."""

import re
from typing import ClassVar

from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.expressions.tokens import NotUnderstoodError, Token
from certgen.tables.read.source.scalars import LOOKS_REAL
from certgen.tables.read.source.syntax.parsing import (
    ASSIGNMENT,
    CHOICE,
    OPERATORS,
    PRODUCT,
    RANGE,
    SUM,
    UNARY,
    SourceParser,
)
from certgen.tables.read.source.syntax.tree import (
    NOTHING,
    call,
    make,
    name,
    type_named,
    walk,
    whole,
)

TYPE_WORDS = "unsigned signed long short int char bool float double void auto".split()  # noqa: SIM905
_QUALIFIERS = {"const": "const", "constexpr": "const", "static": "static", "volatile": "volatile"}
_QUALIFIERS["union"] = "union"
_IGNORED = re.compile(
    r"inline|register|typename|struct|class|enum|virtual|explicit|friend|extern|restrict"
    r"|__(extension|restrict|device|host|constant)_*"
)
_KEYWORDS = ("return", "new", "delete", "else", "goto", "case", "throw", "sizeof", "operator")
# These keep a reference to a number that they are given.
_SHARING = ("ref", "cref", "reference_wrapper", "tie", "forward_as_tuple", "addressof")
_NUMBER = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(f|l|q|f\d+|[ul]+|_\w+|)")
_SUFFIXES = {"": "double", "f": "float", "l": "long double", "q": "float128", "f64": "double"}
_SUFFIXES |= {"f16": "float16", "f32": "float", "f128": "float128"}


class CExpressions(SourceParser):
    operators: ClassVar = OPERATORS | {"?": (CHOICE, ""), "%": (PRODUCT, "rem")}
    operators["<<"] = (RANGE, "<<")
    prefixes: ClassVar = dict.fromkeys("-+!*&", UNARY)

    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(tokens)
        self.type_names: set[str] = set()
        # The file's own classes with a reference among their members are added to these.
        self.sharing_names = {f"std::{word}" for word in _SHARING} | {"reference_wrapper"}
        self.sharing_names |= {  # As in __attribute__((alias("w"))).
            given.text.strip('"')
            for word, given in zip(tokens, tokens[2:], strict=False)
            if given.kind == "string" and word.text.strip("_") in ("alias", "weakref", "asm")
        }

    def qualified(self) -> str:
        title = ("::" if self.accept("::") else "") + self.word()
        while self.next.text == "::" and self.peek().kind == "name":
            title += self.take().text + self.word()
        if title in self.sharing_names:
            raise NotUnderstoodError(f"cannot follow the storage that {title!r} shares")
        return title

    def template_arguments(self) -> list[Node]:
        def argument() -> Node:
            kind = self.attempt(lambda: self.pointers(self.specifiers(), ",", ">"))
            if kind and kind.text == "&":
                raise NotUnderstoodError("cannot follow a container of references")
            return kind or self.expression(SUM)

        return self.listed(">", argument) if self.accept("<") else []

    def skip_template(self) -> None:
        depth = int(bool(self.accept("<")))
        while depth and self.next.text:
            depth += (self.next.text == "<") - (self.next.text == ">")
            self.skip()

    @staticmethod
    def spelling(arguments: list[Node]) -> str:
        words = [node.text for argument in arguments for node in walk(argument)]
        return f"<{' '.join(word for word in words if word != 'int')}>" if arguments else ""

    def specifiers(self) -> Node:
        """A type without the signs that belong to the declared name."""
        words, qualifiers, kind = list[str](), set(), None
        while self.next.kind == "name" or (self.next.text == "::" and not (words or kind)):
            word = self.next.text
            if word in _QUALIFIERS:
                qualifiers.add(_QUALIFIERS[self.take().text])
            elif _IGNORED.fullmatch(word):
                self.take()
            elif word in TYPE_WORDS:  # A name before it is a macro from another file.
                words.append(self.take().text)
            elif words or kind or word in _KEYWORDS:
                break
            else:
                kind = type_named(self.qualified(), *self.template_arguments())
                while self.accept("::"):
                    kind = type_named(f"{kind.text}::{self.qualified()}", *kind.parts)
        kind = type_named(" ".join(words)) if words else kind
        if kind is None:
            raise self.unexpected()
        for word in sorted(qualifiers):
            kind = type_named(word, kind)
        return kind

    def pointers(self, kind: Node, *before: str) -> Node:
        while sign := self.accept("*", "&", "&&"):
            kind = type_named(sign.text[0], kind)
            while self.accept("const", "restrict", "__restrict", "__restrict__"):
                pass
        if before and self.next.text not in before:
            raise self.unexpected()
        return kind

    def declarator(self, base: Node) -> tuple[str, Node]:
        kind, title = self.pointers(base), ""
        inner = None
        if self.next.text == "(" and self.peek().text in ("*", "&"):  # As in (*rows)[2].
            self.take()
            inner, title = self.take().text, self.word()
            self.expect(")")
            if self.next.text not in ("(", "["):  # Then it is a call, such as scale(&area).
                raise self.unexpected()
            if self.next.text == "(":
                self.skip()
                return title, NOTHING
        elif self.next.kind == "name":
            title = self.qualified() + self.spelling(self.template_arguments())
            title += f"::{self.qualified()}" if self.accept("::") else ""
        sizes = []
        while self.accept("["):
            sizes += self.listed("]", self.expression) or [NOTHING]
        for size in reversed(sizes):
            kind = type_named("[]", kind, size)
        return title, type_named(inner, kind) if inner else kind

    def construction(self, kind: Node) -> Node:
        """The braces or the arguments after a type."""
        if self.next.text == "{":
            return make("convert", self.next.line, kind, self.primary())
        return make("call", self.expect("(").line, kind, *self.listed(")", self.expression))

    def unary(self) -> Node:
        token = self.next
        if self.accept("++", "--"):
            step, target = whole(1, token.line), self.expression(UNARY)
            return make("assign", token.line, step, target, text=token.text[0])
        if token.text == "(" and (kind := self.attempt(self._cast)):
            return make("convert", token.line, kind, self.expression(UNARY))
        if self.accept("sizeof"):
            return call("sizeof", token.line, self.expression(UNARY))
        if self.accept("delete"):
            while self.next.text == "[":
                self.skip()
            return make("pure", token.line, self.expression(UNARY))
        if self.accept("new"):
            kind = self.declarator(self.specifiers())[1]
            has_value = self.next.text in ("(", "{") and self.peek().text != ")"
            if not has_value and self.next.text == "(":
                self.skip()
            return self.construction(kind) if has_value else make("call", token.line, kind)
        return super().unary()

    def _cast(self) -> Node:
        self.take()
        title, kind = self.declarator(self.specifiers())
        self.expect(")")
        is_type = bool(kind.parts or {*kind.text.split()} & {*TYPE_WORDS, *self.type_names})
        is_type &= kind.text != "[]"
        is_operand = self.next.kind in ("name", "number") or self.next.text in ("(", "{")
        if not is_type and not is_operand and LOOKS_REAL.fullmatch(kind.text):
            is_type = self.next.text == "-" and not self.peek().spaced and len(kind.text) > 1
        if title or not (is_operand or (is_type and self.next.text in self.prefixes)):
            raise self.unexpected()
        return kind

    def primary(self) -> Node:
        token = self.next
        if token.kind == "number":
            return self._number()
        if self.accept("("):
            inner = self.listed(")", lambda: self.expression(ASSIGNMENT))
            return inner[0] if len(inner) == 1 else make("block", token.line, *inner)
        if self.accept("{"):
            positions = iter(range(len(self.tokens)))
            entries = self.listed("}", lambda: self._entry(next(positions)))
            if entries and all(entry.kind == "keyword" for entry in entries):
                return make("record", token.line, *entries)
            return make("list", token.line, *entries, text="list")
        if token.text in TYPE_WORDS:
            return self.specifiers()
        if token.kind == "string":
            while self.peek().kind == "string":
                self.take()
            return super().primary()
        tree = self.attempt(self._template) or name(self.qualified(), token.line)
        if self.next.text == "{":
            return self.construction(type_named(tree.text, *tree.parts))
        return tree

    def _number(self) -> Node:
        found = _NUMBER.fullmatch(self.next.text.lower().replace("'", ""))
        if not found or re.fullmatch(r"0\d+", found[1]):  # Hexadecimal, or octal.
            raise self.unexpected()
        digits, suffix = found.groups()
        kind = _SUFFIXES.get(suffix, suffix)
        if digits.isdigit() and suffix[:1] != "_":
            is_long = "l" in suffix or len(digits) > 9
            kind = "unsigned " * ("u" in suffix) + ("long" if is_long else "int")
        elif suffix[:1] == "_":
            kind = f"the suffix {self.next.text[-len(suffix) :]}"
        return make("number", self.take().line, type_named(kind), text=digits)

    def _entry(self, position: int) -> Node:
        if self.next.text == "[" and self.peek().text == str(position):
            self.skip()
            self.expect("=")
        if dot := self.accept("."):
            key = self.word()
            self.accept("=")
            return make("keyword", dot.line, self.expression(), text=key)
        return self.expression()

    def _template(self) -> Node:
        line, title, arguments = self.next.line, self.qualified(), self.template_arguments()
        if arguments and self.accept("::"):
            return name(f"{title}{self.spelling(arguments)}::{self.qualified()}", line)
        if title.startswith("std::numbers::"):
            return make("convert", line, *arguments[:1] or [NOTHING], name(title, line))
        if not arguments or self.next.text not in ("(", "{"):
            raise self.unexpected()
        if title == "static_cast":
            return make("convert", line, arguments[0], self.primary())
        return make("type", line, *arguments, text=title)

    def postfix(self, tree: Node) -> Node:
        while sign := self.accept("(", "[", ".", "->", "++", "--"):
            if sign.text in ("(", "["):
                inner = self.listed(")" if sign.text == "(" else "]", self.expression)
                tree = make("call" if sign.text == "(" else "index", tree.line, tree, *inner)
                if tree.parts[0].text == "assert":  # NDEBUG removes it, with its effects.
                    tree = make("if", tree.line, make("pure", tree.line), tree)
            elif sign.text in (".", "->"):
                is_this = tree.text == "this"
                base = make("unary", sign.line, tree, text="->") if sign.text == "->" else tree
                tree = make("member", sign.line, base, text=self.word())
                tree = name(f"this::{tree.text}", sign.line) if is_this else tree
            else:
                one = whole(1, sign.line)
                tree = make("assign", sign.line, one, tree, text=f"after {sign.text[0]}")
        return tree
