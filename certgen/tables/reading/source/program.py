"""Following a program along each of its branches. What cannot be followed is refused."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from certgen import progress
from certgen.errors import InputError
from certgen.expressions.constants import at_line
from certgen.expressions.grammar import Node
from certgen.expressions.tokens import NotUnderstoodError, Syntax, Token
from certgen.tables.reading.orbit_rows import OrbitRow
from certgen.tables.reading.sheet import Sheet
from certgen.tables.reading.source.array_functions import Budget
from certgen.tables.reading.source.assignments import ASSIGNING, Assigner, tree_of
from certgen.tables.reading.source.declarations import Declarer
from certgen.tables.reading.source.harvest import Harvest
from certgen.tables.reading.source.languages import language_of
from certgen.tables.reading.source.relevance import (
    has_formula,
    holds_numbers,
    is_index,
    matters,
    names_rule,
    only_prints,
    only_selects,
)
from certgen.tables.reading.source.scope import Scope, Value, dotted, is_number
from certgen.tables.reading.source.statements import BRANCHES, Statement, split, statements
from certgen.tables.reading.source.values import Evaluator

MAX_BRANCHES = 500
MAX_CALLS_DEEP = 8
CALL_COST = 20  # In entries of an array.

_GROUPING = (
    "",
    "module",
    "program",
    "namespace",
    "struct",
    "class",
    "extern",
    "enum",
    "block",
    "begin",
    "let",
)
_SWITCHES = ("switch", "select", "match")
_UNFOLLOWED = (
    "for",
    "while",
    "do",
    "try",
    "except",
    "with",
    "finally",
    "parfor",
    "conditional",
    "macro",
    "interface",
    "typedef",
)


def parse_source(text: str, suffix: str) -> list[Sheet] | None:
    """Every rule in a program; None if the text is none."""
    text = re.sub(r"(?m)^```.*", "", text)
    syntax = language_of(text, suffix)
    if syntax is None:
        return None
    program = _Program(syntax, text)
    scopes = program.run(statements(text, syntax), Scope())
    taken = program.run_uncalled()
    for scope in scopes:
        scope.used |= taken
        program.harvest.add(scope)
    return program.harvest.sheets()


class _Program:
    def __init__(self, syntax: Syntax, text: str) -> None:
        self.syntax = syntax
        self.budget = Budget(len(text))
        self.harvest = Harvest(syntax.name, text, self.budget.printed)
        self.functions: dict[str, Callable[[list[Value]], Value]] = {}
        self.uncalled: list[tuple[str, Statement, Scope]] = []
        self.depth = 0

    def run(self, block: list[Statement], scope: Scope) -> list[Scope]:
        """The scopes at the end of each path. A branch is taken for a rule of its own."""
        branches: list[Scope] = []
        trunk: Scope | None = scope
        trunk_has_rule = False
        for statement in block:
            progress.report(f"following line {statement.line}")
            self.budget.spend(1)
            paths = [path for path in (*branches, trunk) if path and not path.has_returned]
            if statement.body is not None and statement.head in (*BRANCHES, *_SWITCHES):
                branches += self._branches(statement, scope, paths)
                trunk_has_rule = False
                continue
            for path in paths:
                before = (
                    (dict(path.lines), len(path.orbits)) if branches and path is trunk else None
                )
                try:
                    ends = self._statement(statement, path)
                except InputError:
                    if path is not trunk or len(paths) == 1:
                        raise
                    trunk = None  # It needs what a branch sets.
                    continue
                branches += [end for end in ends if end is not path]
                trunk_has_rule |= (
                    before is not None
                    and len(paths) == 1
                    and before != (path.lines, len(path.orbits))
                )
                if path is trunk and not any(end is path for end in ends):
                    trunk_has_rule = False
        return [*branches, *([trunk] if trunk and (trunk_has_rule or not branches) else [])]

    def _branches(self, statement: Statement, scope: Scope, paths: list[Scope]) -> list[Scope]:
        body = statement.body or []
        is_relevant = has_formula(statement) or any(
            matters(statement.all_tokens(), p) for p in (scope, *paths)
        )
        if not is_relevant or only_prints(body):
            return []
        condition = [token for token in statement.tokens if token.kind != "string"]
        assigned = {inner.head for inner in body}
        if (
            matters(condition, scope)
            or any(t.text in scope.values for t in condition)
            or (
                statement.head not in _SWITCHES
                and any(
                    holds_numbers(scope.values.get(name))
                    for name in assigned
                    if name in scope.lines and not is_number(scope.values.get(name))
                )
            )
        ):
            raise InputError(f"line {statement.line}: cannot follow this branch")
        if self.syntax.name == "C" and statement.head == "switch":
            for case in body[:-1]:
                if case.body and not any(t.text in ("break", "return") for t in case.all_tokens()):
                    raise InputError(f"line {case.line}: cannot follow a case that falls through")
        branch = scope.copy()
        self.budget.spend(
            1
            + sum(np.size(v) for v in branch.values.values() if isinstance(v, np.ndarray))
            // MAX_BRANCHES
        )
        branch.name = " ".join(filter(None, [scope.name, f"at line {statement.line}"]))
        if statement.head in _SWITCHES:
            branch.name = scope.name
        ends = self.run(body, branch)
        if len(ends) + len(paths) > MAX_BRANCHES:
            raise InputError(f"line {statement.line}: there are more than {MAX_BRANCHES} branches")
        return ends

    def _statement(self, statement: Statement, scope: Scope) -> list[Scope]:
        head = statement.head
        if statement.body is not None and head in _GROUPING:
            if head == "enum":
                for inner in statement.body:
                    inner.tokens.insert(0, Token("name", "int", inner.line, True))
            return self.run(statement.body, scope)
        if statement.body is not None and head not in _UNFOLLOWED:
            self._define(statement, scope)
        elif statement.body is not None or head in (
            *BRANCHES,
            *_UNFOLLOWED,
            "where",
            "forall",
            "goto",
        ):
            if not only_prints(statement.body or [statement]) and (
                matters(statement.all_tokens(), scope) or names_rule(statement)
            ):
                raise InputError(f"line {statement.line}: cannot follow this loop or branch")
        elif not only_prints([statement]) and not (
            self.syntax.name == "C" and is_index(statement, scope)
        ):
            with at_line(statement.line):
                self._simple(statement, scope)
        return [scope]

    def _simple(self, statement: Statement, scope: Scope) -> None:
        tokens = statement.tokens
        evaluator = Evaluator(self.syntax, scope, self.budget, self.functions)
        assigner = Declarer(
            self.syntax, evaluator, statement.line, partial(self.harvest.add, scope)
        )
        try:
            if statement.head == "return":
                scope.has_returned = True
                if tokens[1:]:
                    self._result(tree_of(tokens[1:], self.syntax, statement.line), assigner)
            elif not assigner.follow(tokens):
                tree = tree_of(tokens[statement.head == "call" :], self.syntax, statement.line)
                self._expression(tree, assigner)
        except NotUnderstoodError:
            if matters(tokens, scope) or (names_rule(statement) and len(split(tokens, "=")) > 1):
                raise
            left, *right = split(tokens, *ASSIGNING)
            for token in left[-1:] if right else []:
                scope.values.pop(token.text, None)

    def _expression(self, tree: Node, assigner: Assigner) -> None:
        """A statement that is a call, or the last value of a function."""
        evaluator, scope = assigner.evaluator, assigner.scope
        method = tree.parts[0] if tree.kind == "call" else tree
        if (
            method.kind == "attribute"
            and method.text in ("append", "extend", "push_back")
            and len(tree.parts) == 2
        ):
            name, entry = dotted(method.parts[0]), evaluator.value(tree.parts[1])
            entries = scope.values.get(name, [])
            if not isinstance(entries, list) or (self.depth and name not in scope.lines):
                raise InputError(f"cannot follow a change of {name[:40]!r} here")
            added = entry if method.text == "extend" and isinstance(entry, list) else [entry]
            self.budget.spend(len(added) + len(entries) // MAX_BRANCHES)
            evaluator.read.add(name)
            assigner.set(name, [*entries, *added])
        elif tree.kind != "string":
            self._result(tree, assigner)

    def _result(self, tree: Node, assigner: Assigner) -> None:
        evaluator, scope = assigner.evaluator, assigner.scope
        value = scope.returned = evaluator.value(tree)
        if self.depth:
            return
        if isinstance(value, list) and value and all(isinstance(x, OrbitRow) for x in value):
            scope.orbits += value
            scope.used |= evaluator.read
        elif (
            tree.kind in ("tuple", "list")
            and isinstance(value, list)
            and len(value) <= 4
            and not all(map(is_number, value))
            and (tree.kind == "tuple" or any(part.kind == "name" for part in tree.parts))
        ):
            labels = [
                evaluator.label(part, index) for index, part in enumerate(tree.parts, start=1)
            ]
            for index, (label, entry) in enumerate(zip(labels, value, strict=True), start=1):
                assigner.set(label if labels.count(label) == 1 else f"value {index}", entry)
            scope.used -= set(labels)
        elif not is_number(value):
            assigner.set(evaluator.label(tree, len(scope.lines) + 1), value)

    def _define(self, statement: Statement, scope: Scope) -> None:
        texts = [token.text for token in statement.tokens]
        start = (
            len(texts) - texts[::-1].index("=")
            if self.syntax.name == "MATLAB" and "=" in texts
            else 0
        )
        start = max(
            [start, *(texts.index(word) for word in ("function", "subroutine") if word in texts)]
        )
        opening = texts.index("(", start) if "(" in texts[start:] else len(texts)
        name = texts[opening - 1]
        parameters = [
            part[0].text for part in split(statement.tokens[opening + 1 : -1], ",") if part
        ]
        self.uncalled.append((name, statement, scope))
        self.functions[name] = partial(self._call, name, statement, parameters, scope)

    def _call(
        self,
        name: str,
        statement: Statement,
        parameters: list[str],
        outer: Scope,
        arguments: list[Value],
    ) -> Value:
        is_followed = self.syntax.name in ("Python", "Julia") and len(arguments) == len(parameters)
        if not is_followed or self.depth >= MAX_CALLS_DEEP:
            raise InputError(f"cannot follow this call of {name[:40]!r}")
        outer.used |= {token.text for token in statement.all_tokens()} & outer.values.keys() - {
            *parameters
        }
        self.uncalled = [entry for entry in self.uncalled if entry[0] != name]
        scope = Scope(outer.copy().values | dict(zip(parameters, arguments, strict=True)))
        self.budget.spend(CALL_COST + len(scope.values))
        self.depth += 1
        try:
            ends = self.run(statement.body or [], scope)
        finally:
            self.depth -= 1
        changes_outer = any(
            n in parameters or n in outer.values
            for end in ends
            for n in end.lines
            if not is_number(end.values.get(n))
        )
        if len(ends) != 1 or ends[0] is not scope or scope.returned is None or changes_outer:
            raise InputError(f"cannot follow this call of {name[:40]!r}")
        return scope.returned

    def run_uncalled(self) -> set[str]:
        """Take each function that nothing calls for a rule. Gives the outer names that they use."""
        taken = set()
        while self.uncalled:
            # From the last, since a function's helpers stand before it.
            name, statement, outer = self.uncalled.pop()
            if only_selects(statement.body or [], outer):
                continue
            scope = outer.copy()
            scope.name, scope.orbits = name, []
            for token in statement.tokens:
                if token.text not in scope.integers:
                    scope.values.pop(token.text, None)
            mentioned = {token.text for token in statement.all_tokens()}
            scope.lines = {
                n: line for n, line in scope.lines.items() if n in mentioned and n in scope.values
            }
            if not matters(statement.all_tokens(), scope) and not has_formula(statement):
                continue
            taken |= set(scope.lines)
            for end in self.run(statement.body or [], scope):
                self.harvest.add(end)
        return taken
