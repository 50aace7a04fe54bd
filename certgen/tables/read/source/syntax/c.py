"""C and C++."""

import re
from collections.abc import Iterator
from itertools import groupby

from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.expressions.tokens import NotUnderstoodError, Token
from certgen.tables.read.source.syntax.c_expressions import TYPE_WORDS, CExpressions
from certgen.tables.read.source.syntax.parsing import ASSIGNMENT, opaque, scan, token_pattern
from certgen.tables.read.source.syntax.preprocessor import Preprocessor
from certgen.tables.read.source.syntax.tree import (
    NOTHING,
    any_of,
    call,
    function,
    make,
    name,
    type_named,
    unfollowed_type,
    walk,
    whole,
)

_STRING = r"""R"(?P<mark>\w{0,16})\([\s\S]*?(?:\)(?P=mark)"|\Z)|"(?:[^"\\\n]|\\.)*+"?"""
_CHARACTER = r"(?<![0-9])'(?:[^'\\\n]|\\.){1,8}'"
_COMMENT_OR_STRING = re.compile(rf"{_STRING}|{_CHARACTER}|//.*|/\*[\s\S]*?(?:\*/|\Z)")
# These attributes change no value. A statement with another one is not followed.
_ATTRIBUTE = (
    r"_*(?:aligned|packed|(?:un)?used|section|visibility|deprecated|(?:always_|no)inline|flatten|hot"
    r"|cold|const|pure|nonnull|noreturn|nothrow|format|warn_unused_result|fallthrough|target)_*"
    r"\s*(?:\([^()]*\))?"
)
TOKENS = token_pattern(
    skipped=rf"\n|__attribute__\s*\(\((?:{_ATTRIBUTE}|[\s,])*+\)\)|\[\[\w+\]\]|alignas\(\w+\)",
    string=f"{_STRING}|{_CHARACTER}",
    number=r"\.?[0-9](?:[eEpP][-+]|[\w.]|'(?=\w))*",
    word=r"[^\W\d]\w*",
    sign=r"->|<<|\+\+|--|##",
)
_ANONYMOUS = "an anonymous struct or union"
_SPLICE = "\0"  # Stands for a line end that a backslash or a comment has removed.


def parse_c(text: str, preprocessor: Preprocessor) -> Node:
    lines, number = [], 1
    # A backslash joins lines before anything else is looked at, even in a comment.
    text = re.sub(r"\\[ \t]*\n", _SPLICE, text.replace(_SPLICE, " "))
    text = re.sub(rf"(?<=[\w./*]){_SPLICE}+([\w.]+|[/*])", _spliced_word, text)
    for line in _COMMENT_OR_STRING.sub(_blanked, text).split("\n"):
        lines.append((number, line.replace(_SPLICE, "\n")))
        number += 1 + line.count(_SPLICE)
    tokens: list[Token] = []
    waiting: list[Token] = []  # A macro's arguments may go on in the next line.
    depth = braces = 0
    for number, line in preprocessor.active(lines):
        if line == "#include":  # Within a block, it may do anything.
            line = "eval();" if braces > 0 else ""
        found = scan(line, TOKENS, number)
        waiting += found
        depth += sum((token.text == "(") - (token.text == ")") for token in found)
        braces += sum((token.text == "{") - (token.text == "}") for token in found)
        if depth <= 0:
            tokens += preprocessor.expanded(waiting)
            waiting, depth = [], 0
    return _CParser(tokens + waiting).block("")


def _spliced_word(match: re.Match[str]) -> str:
    return match[1] + _SPLICE * match[0].count(_SPLICE)


def _blanked(match: re.Match[str]) -> str:
    ends = _SPLICE * (match[0].count("\n") + match[0].count(_SPLICE))
    return (" " if match[0][0] == "/" else '""' if ends else match[0]) + ends


class _CParser(CExpressions):
    in_function = False

    def block(self, closing: str = "}", scope: str = "") -> Node:
        line, statements = self.next.line, []
        while not self.accept(closing, ""):
            statements.append(self.statement())
        return make("block", line, *statements, text=scope)

    def statement(self) -> Node:
        start = self.position
        try:
            return self._statement()
        except NotUnderstoodError as error:
            self.position = start
            while self.next.text not in (";", "}", ""):
                is_block = self.next.text == "{"
                self.skip()
                if is_block and self.next.kind == "name" and self.next.text != "else":
                    break
            if self.next.text == ";" or self.position == start:
                self.take()
            return opaque(self.tokens[start : self.position], str(error))

    def _statement(self) -> Node:
        token = self.next
        if self.accept(";"):
            return NOTHING
        if self.accept("{"):
            return self.block(scope="scope")
        if token.text in ("if", "for", "while", "do", "switch"):
            return make("block", token.line, self._control(self.take()), text="scope")
        if self.accept("return", "break", "continue", "goto", "throw"):
            value = NOTHING if self.next.text == ";" else self.expression()
            self.expect(";")
            return make("jump", token.line, value, text=token.text.replace("throw", "stop"))
        if token.kind == "name" and self.peek().text == ":":  # A label, or `public:`.
            self.position += 2
            return NOTHING
        if self.accept("template"):
            self.skip_template()
            return self._statement()
        if self.accept("namespace"):
            title = "" if self.next.text == "{" else self.qualified()
            self.expect("{")
            body = self.block()
            for part in reversed(title.split("::") if title else []):
                body = make("namespace", token.line, body, text=part)
            return body
        if token.text == "extern" and self.peek().kind == "string":
            self.position += 2
            return self.block() if self.accept("{") else self._statement()
        if self.accept("using"):
            return self._using(token.line)
        return self.attempt(self._function) or self._simple(";")

    def _using(self, line: int) -> Node:
        is_namespace, title = self.accept("namespace"), self.qualified()
        if self.accept("="):
            self.type_names.add(title)
            tree = make("typedef", line, self.declarator(self.specifiers())[1], text=title)
        elif is_namespace:
            tree = make("use", line, text=title)
        else:
            space, _, last = title.rpartition("::")
            tree = make("use", line, make("keyword", line, name(last, line), text=last), text=space)
        self.expect(";")
        return tree

    def _body(self) -> Node:
        """A block, so that a call which is all of it counts as made for its effect."""
        line, tree = self.next.line, self.statement()
        return make("block", line, tree) if tree.kind == "call" else tree

    def _control(self, head: Token) -> Node:
        if head.text == "do":
            body = self._body()
            self.expect("while")
            goes_on = make("if", head.line, self.expression(), NOTHING, NOTHING, _BREAK)
            self.expect(";")
            return make("while", head.line, NOTHING, body, goes_on)
        self.accept("constexpr")
        self.expect("(")
        if head.text == "for":
            return self._for(head.line)
        condition = self._simple(")")
        if head.text == "switch":
            return self._switch(condition)
        if head.text == "while":
            return make("while", head.line, condition, self._body(), NOTHING)
        arms = [condition, self._body()]
        while self.accept("else"):
            if self.next.text != "if" or self.peek().text != "(":
                return make("if", head.line, *arms, NOTHING, self._body())
            self.position += 2
            arms += [self._simple(")"), self._body()]
        return make("if", head.line, *arms)

    def _for(self, line: int) -> Node:
        if target := self.attempt(lambda: self._declaration(":")):
            return make("for", line, target.parts[-1], self._simple(")"), self._body())
        first, condition, step = self._simple(";"), self._simple(";"), self._simple(")")
        return make("block", line, first, make("while", line, condition, self._body(), step))

    def _switch(self, subject: Node) -> Node:
        self.expect("{")
        entries = []  # Labels, as conditions, and statements.
        while not self.accept("}", ""):
            if label := self.accept("case", "default"):
                value = self.expression() if label.text == "case" else None
                self.expect(":")
                test = make("binary", label.line, subject, value, text="==") if value else NOTHING
                entries.append((True, test))
            else:
                entries.append((False, self.statement()))
        runs = [[tree for _, tree in run] for _, run in groupby(entries, lambda entry: entry[0])]
        if not entries or not entries[0][0] or any(n.kind == "assign" for n in walk(subject)):
            raise self.unexpected()
        arms, after = list[tuple[Node, Node]](), NOTHING
        for labels, body in reversed(list(zip(runs[::2], [*runs[1::2], []], strict=False))):
            after = make("block", labels[0].line, *body, *([] if _jumps(body) else [after]))
            arms.insert(0, (NOTHING if NOTHING in labels else any_of(labels), after))
        arms.sort(key=lambda arm: arm[0] is NOTHING)
        choice = make("if", subject.line, *(part for arm in arms for part in arm))
        return make("block", subject.line, choice, text="switch")

    def _simple(self, closing: str) -> Node:
        """A declaration, or expressions between commas."""
        if declaration := self.attempt(lambda: self._declaration(closing)):
            return declaration
        line = self.next.line
        first, *rest = self.listed(closing, lambda: self.expression(ASSIGNMENT)) or [NOTHING]
        if rest and (first.kind, first.text) == ("binary", "<<"):  # Eigen fills a matrix so.
            return call("<<", line, *first.parts, *rest)
        return make("block", line, first, *rest) if rest else first

    def _declaration(self, closing: str) -> Node:
        line, is_typedef, is_extern = self.next.line, self.accept("typedef"), self.accept("extern")
        trees: list[Node] = []
        base = self.attempt(lambda: self._class(trees)) or self.specifiers()
        while not (trees and self.accept(closing)):
            title, kind = self.declarator(base)
            if not title:
                raise self.unexpected()
            if is_typedef:
                self.type_names.add(title)
                trees.append(make("typedef", line, kind, text=title))
            elif self._is_prototype() or (is_extern and self.next.text != "="):
                while self.next.text not in (closing, ",", ""):
                    self.skip()
                is_local = is_extern and self.in_function
                trees.append(
                    make("global", line, name(title, line), text="global") if is_local else NOTHING
                )
            else:
                value = self.expression() if self.accept("=") else NOTHING
                if value is NOTHING and self.next.text in ("{", "("):
                    value = self.construction(kind)
                trees.append(make("declare", line, kind, value, text=title))
            if self.next.text != closing:
                self.expect(",")
        return make("block", line, *trees)

    def _is_prototype(self) -> bool:
        if self.next.text != "(":
            return False
        start = self.position
        self.take()
        is_typed = self.next.text in (")", "const", *TYPE_WORDS) and self.peek().text != "("
        declared = self.attempt(self._parameter)
        self.position = start
        # In a function, `Point p(a * b)` is the likelier.
        return is_typed or bool(declared and declared.text and not self.in_function)

    def _class(self, trees: list[Node]) -> Node:
        """The type that is defined here. The definition is added to `trees`."""
        qualifiers = []
        while qualifier := self.accept("static", "const", "constexpr"):
            qualifiers.append(qualifier.text.removesuffix("expr"))
        head = self.expect("struct", "class", "union", "enum")
        is_scoped = self.accept("class", "struct")
        is_anonymous = self.next.text in "{:"
        title = f"the type of line {head.line}" if is_anonymous else self.qualified()
        title += self.spelling(self.template_arguments())
        bases = []
        if self.accept(":"):
            while self.next.text not in ("{", ";", ""):
                bases += [make("use", head.line, text=self.next.text)] * (self.next.kind == "name")
                self.skip()
        self.expect("{")
        kind = type_named("int" if head.text == "enum" else title)
        if head.text == "enum":
            value = whole(0, head.line)
            for entry in self.listed("}", lambda: self.expression(ASSIGNMENT)):
                value, label = entry.parts if entry.kind == "assign" else (value, entry)
                label = label._replace(text=f"{title}::{label.text}") if is_scoped else label
                constant = type_named("const", kind)
                trees.append(make("declare", entry.line, constant, value, text=label.text))
                value = make("binary", entry.line, label, whole(1, entry.line), text="+")
        else:
            body = self.block()
            members = list(_members(body))
            if any(member.kind == "declare" and member.parts[0].text == "&" for member in members):
                self.sharing_names.add(title)
            # An anonymous member is mostly a union too, and shifts the values in braces.
            if head.text == "union" or any(member.text == _ANONYMOUS for member in members):
                body = _with_shared_storage(body)
            if is_anonymous and self.next.text == ";":  # Its members belong to the scope around it.
                trees.append(body._replace(text=_ANONYMOUS))
            else:
                body = make("block", head.line, *bases, body)
                trees.append(make("namespace", head.line, body, NOTHING, text=title))
        for word in qualifiers:
            kind = type_named(word, kind)
        return kind

    def _parameter(self) -> Node:
        line = self.next.line
        title, kind = self.declarator(self.specifiers())
        if (kind.kind, kind.text) == ("type", "[]"):
            kind = type_named("*", kind.parts[0])
        default = self.expression() if self.accept("=") else NOTHING
        if self.next.text not in (",", ")"):
            raise self.unexpected()
        return make("declare", line, kind, default, text=title)

    def _function(self) -> Node:
        start = self.position
        returns = self.attempt(lambda: self.pointers(self.specifiers())) or NOTHING
        self.position = start
        while self.next.text not in ("(", "=", ";", "{", "}", ""):
            self.accept("operator")  # Its sign may be a pair of brackets.
            self.skip()
        title = re.sub(r"<.*>", "", "".join(self._words(start)).split(" ")[-1].lstrip("*&"))
        end = self.closing.get(self.position, 0)
        self.expect("(")
        parameters = self.attempt(lambda: self.listed(")", self._parameter))
        if parameters is None:
            parameters, returns = [], unfollowed_type()
        self.position = end + 1
        while self.next.kind == "name" or self.next.text in ("->", "::", "<", ">", "*", "&"):
            if self.take().text == "->" and returns.text == "auto":
                returns = self.attempt(lambda: self.pointers(self.specifiers())) or returns
        members = self.listed("{", self._initialiser) if self.expect("{", ":").text == ":" else []
        if self.in_function:
            raise self.unexpected()
        self.in_function = True
        body = make("block", self.tokens[start].line, *members, self.block())
        self.in_function = False
        return function(title, [p for p in parameters if p.parts[0].text != "void"], body, returns)

    def _words(self, start: int) -> list[str]:
        """The tokens since `start`, with a blank where a type ends and a name begins."""
        tokens = self.tokens[start : self.position]
        return [
            " " * (token.kind == "name" and last.text not in ("::", "<", ",", "~")) + token.text
            for last, token in zip([self.next, *tokens], tokens, strict=False)
        ]

    def _initialiser(self) -> Node:
        member = name(self.qualified(), self.next.line)
        self.template_arguments()
        kind = make("type", member.line, member, text="decltype")
        return make("assign", member.line, self.construction(kind), member)


_BREAK = make("jump", 0, NOTHING, text="break")


def _members(body: Node) -> Iterator[Node]:
    """The statements of a class, without those inside its functions and inner classes."""
    for statement in body.parts:
        yield statement
        yield from _members(statement) if statement.kind == "block" else ()


def _with_shared_storage(tree: Node) -> Node:
    """The members of a union keep their names and shapes, but their values are unknown."""
    if tree.kind == "block":
        return tree._replace(parts=tuple(map(_with_shared_storage, tree.parts)))
    if tree.kind == "declare" or (tree.kind, tree.text) == ("type", "[]"):
        return tree._replace(parts=(_with_shared_storage(tree.parts[0]), *tree.parts[1:]))
    return unfollowed_type("cannot follow the members of a union") if tree.kind == "type" else tree


def _jumps(body: list[Node] | tuple[Node, ...]) -> bool:
    """Whether these statements end in a jump, so that they do not fall through."""
    last = next((tree for tree in reversed(body) if tree is not NOTHING), NOTHING)
    return last.kind == "jump" or (last.kind == "block" and _jumps(last.parts))
