"""Fortran. Blanks mean nothing in its fixed form, so keywords are found in text without them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from string import ascii_lowercase

from certgen.errors import GaveUpError, InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.expressions.tokens import MAX_NESTING
from certgen.tables.read.source.syntax.fortran_lines import FortranStatement
from certgen.tables.read.source.syntax.parsing import opaque
from certgen.tables.read.source.syntax.tree import (
    NOTHING,
    any_of,
    call,
    function,
    make,
    name,
    names_in,
    type_named,
    unfollowed_type,
    walk,
)

_TYPE = (
    r"real|integer|doubleprecision|logical|character|complex|doublecomplex|type(?=\()|class(?=\()"
)
_PROCEDURE = (
    r"(?:pure|elemental|recursive|impure)*+(?:subroutine|program|(?P<type>(?:real|integer|logical"
    r"|doubleprecision|complex|character)(?:\*\d+|\([^()]*\))?)?(?:pure|elemental)*function)(?=\w)"
)
_UNIT_END = r"end(?:(?:subroutine|function|program|module|blockdata)\w*)?$"
_IGNORED = r"continue$|contains$|public|private|protected|external|intrinsic|format\(|import|intent"
_IGNORED += r"|optional|deallocate\(|close\(|flush\("
# Constructs that are not followed, each with its end.
_OPAQUE_BLOCKS = {"associate": r"associate\(", "select": r"select(?:type|rank)\("}
_OPAQUE_BLOCKS |= {word: rf"{word}\([^=]*\)$|{word}\(.*:[^=]*\)$" for word in ("where", "forall")}


@dataclass
class _Unit:
    """The specifications of a program unit, which may be spread over several statements."""

    implicit: dict[str, Node]
    # For each name, in the order in which they were completed: line, type, sizes, value, flags.
    names: dict[str, dict[str, Node]] = field(default_factory=dict)
    first: list[Node] = field(default_factory=list)
    data: list[Node] = field(default_factory=list)

    def specify(self, word: str, line: int, **facts: Node) -> None:
        self.names[word] = self.names.pop(word, {}) | facts | {"name": name(word, line)}

    def declarations(self, *, has_pointers: bool) -> Iterator[Node]:
        yield from self.first
        yield from (make("typedef", 0, kind, text=f"{c} ") for c, kind in self.implicit.items())
        for word, facts in self.names.items():
            kind = facts.get("type") or type_named("implicit", name(word, 0))
            if "parameter" in facts:
                kind = type_named("const", kind)
            if {"pointer", "equivalence"} & facts.keys() or (has_pointers and "target" in facts):
                kind = unfollowed_type("cannot follow storage that other names may share")
            elif "volatile" in facts:
                kind = unfollowed_type()
            for size in reversed(facts.get("dimension", NOTHING).parts):
                first, last = size.parts[:2] if size.kind == "slice" else (NOTHING, size)
                kind = type_named("()", kind, last, first)
            if "value" in facts:
                kind = type_named("by value", kind)
            elif {"save", "common", "="} & facts.keys() or "" in self.names:
                kind = type_named("static", kind, facts.get("common", NOTHING))
            yield make("declare", facts["name"].line, kind, facts.get("=", NOTHING), text=word)
        yield from self.data


class FortranParser:
    def __init__(self, statements: list[FortranStatement]) -> None:
        self.statements, self.position, self.depth = statements, 0, 0
        self.closed_label = ""  # The label of the statement that was parsed last.
        self.unit = _Unit({})
        texts = [statement.text for statement in statements]
        self.modules = {text[6:] for text in texts if text.startswith("module")}
        self.has_pointers = any(re.search(r"(^|,)pointer", text) for text in texts)
        self.is_whole = any(re.match(_UNIT_END, text) for text in texts)

    def file(self) -> Node:
        units = []
        while self.position < len(self.statements):
            head = self.statements[self.position]
            if head.is_assignment or not re.match(rf"{_PROCEDURE}|module|blockdata", head.text):
                units.append(function("main", [], self._body(head.line, is_inner=False)))
            else:
                units.append(self._unit(is_inner=False))
        return make("block", 1, *units)

    def _unit(self, *, is_inner: bool) -> Node:
        head = self.statements[self.position]
        self.position += 1
        if found := re.match(r"module|blockdata", head.text):
            body = self._body(head.line, is_inner=False)
            return make("namespace", head.line, body, text=head.text[found.end() :] or "data")
        found = re.match(rf"{_PROCEDURE}(\w+)(?:\(([^()]*)\))?(?:.*result\((\w+)\))?", head.text)
        if not found:
            return opaque(head.words())
        prefix, title, listed, result = found.groups()
        results = [name(result or title, head.line)] * ("function" in head.text[: found.start(2)])
        kind = head.parser(found.start(1), found.end(1)).type() if prefix else None
        body = self._body(head.line, is_inner=is_inner, typed={result or title: kind})
        parameters = [
            make("declare", head.line, type_named("&", NOTHING), NOTHING, text=word)
            for word in re.findall(r"\w+", listed or "")
        ]
        title = "main" if head.text.startswith("program") else title
        return function(title, parameters, body, NOTHING, *results)

    def _body(
        self, line: int, *, is_inner: bool, typed: dict[str, Node | None] | None = None
    ) -> Node:
        real = type_named("float" if self.is_whole else "an undeclared type")
        usual = {c: type_named("int") if "i" <= c <= "n" else real for c in ascii_lowercase}
        outer, self.unit = self.unit, _Unit({} if is_inner else usual)
        for word, kind in (typed or {}).items():
            if kind:
                self.unit.specify(word, line, type=kind)
        steps = self._block(rf"{_UNIT_END}|contains$|endblock")
        inner = []
        if self._take(r"contains$"):
            while self.position < len(self.statements) and not self._is_next(_UNIT_END):
                inner.append(self._unit(is_inner=True))
        self._take(r"end")
        unit, self.unit = self.unit, outer
        declarations = unit.declarations(has_pointers=self.has_pointers)
        return make("block", line, *declarations, *inner, steps)

    def _is_next(self, pattern: str) -> bool:
        head = self.statements[self.position : self.position + 1]
        return bool(head and not head[0].is_assignment and re.match(pattern, head[0].text))

    def _take(self, pattern: str) -> FortranStatement | None:
        if not self._is_next(pattern):
            return None
        self.position += 1
        return self.statements[self.position - 1]

    def _block(self, ends: str, label: str = "") -> Node:
        """The statements up to one that matches `ends`, or through the one with this label."""
        steps, line = [], self.statements[self.position - 1].line
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise GaveUpError(f"line {line}: blocks are nested more than {MAX_NESTING} deep")
        while self.position < len(self.statements) and not self._is_next(f"{ends}|{_UNIT_END}"):
            start, head = self.position, self.statements[self.position]
            self.position += 1
            self.closed_label = head.label
            try:
                steps.append(self._statement(head, 0))
            except InputError as error:
                tokens = [t for s in self.statements[start : self.position] for t in s.words()]
                steps.append(opaque(tokens, str(error).removeprefix(f"line {head.line}: ")))
                if re.match(rf"{_TYPE}|implicit|dimension|common|equivalence", head.text):
                    self.unit.data.append(steps.pop())
            if label and label == self.closed_label:
                break
        self.depth -= 1
        return make("block", line, *steps)

    def _statement(self, head: FortranStatement, start: int) -> Node:
        text, line = head.text[start:], head.line

        def after(pattern: str) -> int:
            found = re.match(pattern, text)
            return start + found.end() if found else 0

        if head.assigns(start):
            if re.search(r"\bloc\(", text):
                raise InputError("cannot follow the address that this takes")
            return head.parser(start).assignment()
        if at := after(r"if(?=\()"):
            return self._if(head, at)
        if found := re.match(r"do(?!ubleprecision|ublecomplex)(\d*),?", text):
            body = self._block(r"enddo", found[1].lstrip("0"))
            if not found[1] or found[1].lstrip("0") != self.closed_label:
                self._take(r"enddo")
            return head.parser(start + found.end()).loop(body)
        if at := after(r"selectcase"):
            return self._select(head, at)
        if at := after(r"call"):
            tree = head.parser(at).whole()
            return make("block", line, tree if tree.kind == "call" else make("call", line, tree))
        if found := re.match(r"(return|exit|cycle)$|(error)?stop|goto", text):
            jump = {"exit": "break", "cycle": "continue", "errorstop": "stop"}.get(found[0])
            return make("jump", line, NOTHING, text=jump or found[0])
        if after(r"(exit|cycle|return|entry)\w"):
            return make("jump", line, NOTHING, text="goto")
        if at := after(r"print|write(?=\()"):
            return head.parser(at).output()
        if at := after(r"allocate(?=\()"):
            return head.parser(at).allocation()
        if after(r"block$"):
            return make("block", line, self._body(line, is_inner=True), text="scope")
        if after(_IGNORED):
            return NOTHING
        for word, pattern in _OPAQUE_BLOCKS.items():
            if after(pattern) and not re.search(r"\)\w[^=]*=", text):
                self._block(f"end{word}")
                self._take(f"end{word}")
                raise InputError(f"cannot follow this {word} construct")
        return self._specification(head)

    def _if(self, head: FortranStatement, at: int) -> Node:
        end = head.after_brackets(at)
        if head.text[end:] != "then":
            if head.text[end : end + 1].isdigit():
                return make("jump", head.line, NOTHING, text="goto")
            return make("if", head.line, head.parser(at, end).whole(), self._statement(head, end))
        heads, bodies = [head], [self._block(r"else(?!where)|endif")]
        while arm := self._take(r"else"):
            heads.append(arm)
            bodies.append(self._block(r"else(?!where)|endif"))
        self._take(r"endif")
        arms = []
        for arm, body in zip(heads, bodies, strict=True):
            at = arm.text.find("(")
            test = arm.parser(at, arm.after_brackets(at)).whole() if at > 0 else NOTHING
            arms += [test, body]
        return make("if", head.line, *arms)

    def _select(self, head: FortranStatement, at: int) -> Node:
        cases = []
        while case := self._take(r"case"):
            cases.append((case, self._block(r"case|endselect")))
        self._take(r"endselect")
        subject, arms = head.parser(at).whole(), []
        for case, body in sorted(cases, key=lambda pair: pair[0].text.startswith("casedefault")):
            labels = case.parser(4).arguments() if case.text[4:5] == "(" else []
            arms += [any_of([_matches(subject, x) for x in labels]) if labels else NOTHING, body]
        return make("if", head.line, *arms)

    def _specification(self, head: FortranStatement) -> Node:
        text, line, unit = head.text, head.line, self.unit
        if found := re.match(r"(abstract)?interface(\w*)", text):
            while self.position < len(self.statements) and not self._take(r"endinterface"):
                self.position += 1
            # A generic name may stand for several procedures.
            if found[2] not in ("", "operator", "assignment"):
                unit.specify(found[2], line, volatile=NOTHING)
        elif found := re.fullmatch(r"type(?!\()(?:.*::)?(\w+)", text):
            self.unit = _Unit({})
            self._block(r"endtype")
            self._take(r"endtype")
            fields = make("block", line, *self.unit.declarations(has_pointers=False))
            self.unit = unit
            unit.first.append(make("namespace", line, fields, NOTHING, text=found[1]))
        elif found := re.fullmatch(r"use(?:.*::)?(\w+)(,only:)?(.*)|include.*", text):
            renamed = [
                make("keyword", line, name(remote or local, line), text=local)
                for local, remote in re.findall(r"(\w+)(?:=>(\w+))?", found[3] or "")
            ]
            unit.first += [make("use", line, *renamed, text=found[1] or "")]
            unit.first += [make("use", line, text=found[1])] * bool(renamed and not found[2])
            if found[1] not in self.modules and not found[2]:  # It may declare any name.
                other = type_named("a type from another file")
                unit.implicit = {
                    c: other if k.text == "float" else k for c, k in unit.implicit.items()
                }
            return NOTHING if found[1] else call("eval", line)
        elif text.startswith("implicitnone"):
            unit.implicit = dict.fromkeys(ascii_lowercase, type_named("an undeclared type"))
        elif text.startswith("implicit"):
            for found in re.finditer(
                r"(?:^implicit|,)(\w+[^,]*?)\(((?:\w(?:-\w)?,?)+)\)(?=,|$)", text
            ):
                for span in found[2].split(","):
                    kind = head.parser(found.start(1), found.end(1)).type()
                    unit.implicit |= {c: kind for c in ascii_lowercase if span[0] <= c <= span[-1]}
        elif text.startswith("data"):
            steps = head.parser(4).data()
            unit.data += steps
            for word in sorted(
                {w for step in steps for target in step.parts[1:] for w in names_in(target)}
            ):
                if word in unit.names or any(
                    t.text == word for step in steps for t in step.parts[1:]
                ):
                    unit.names.setdefault(word, {"name": name(word, line)})["save"] = NOTHING
        elif text.startswith("equivalence"):
            for node in walk(opaque(head.tokens()[1:])):
                if node.kind == "name":
                    unit.specify(node.text, line, equivalence=node)
        elif text == "save":
            unit.specify("", line)
        else:
            self._entities(head)
        return NOTHING

    def _entities(self, head: FortranStatement) -> None:
        """A statement that gives names a type or an attribute."""
        found = re.match(
            rf"(?={_TYPE})|dimension|parameter|save|volatile|allocatable|target|value", head.text
        )
        common = re.match(r"common(/\w*/)?(?=[^/]*$)", head.text)
        if not (start := found or common):
            raise InputError("cannot follow this statement")
        is_bracketed = start[0] == "parameter"
        parser = head.parser(start.end() + is_bracketed, len(head.text) - is_bracketed)
        facts = {start[0]: NOTHING} if start[0] else parser.attributes()
        parser.accept("::")
        for index, (word, own) in enumerate(parser.entities()):
            if common:  # Units share its storage by position.
                facts = {"common": make("string", index, text=f"{common[1]} {head.text}")}
            self.unit.specify(word, head.line, **(facts | own))


def _matches(subject: Node, label: Node) -> Node:
    if label.kind != "slice":
        return make("binary", label.line, subject, label, text="==")
    bounds = zip(label.parts, (">=", "<="), strict=False)
    tests = [make("binary", label.line, subject, b, text=s) for b, s in bounds if b is not NOTHING]
    return make("binary", label.line, tests[0], tests[-1], text="&&") if tests else NOTHING
