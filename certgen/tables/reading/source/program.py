"""Following a program along each of its branches. What cannot be followed is refused."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from certgen import progress
from certgen.errors import InputError
from certgen.expressions.constants import at_line
from certgen.expressions.grammar import Node
from certgen.expressions.tokens import NotUnderstoodError, Syntax, Token, split
from certgen.tables.reading.named import flat
from certgen.tables.reading.orbit_rows import OrbitRow
from certgen.tables.reading.sheet import Sheet
from certgen.tables.reading.source.array_functions import Budget
from certgen.tables.reading.source.assignments import ASSIGNING, Assigner, tree_of
from certgen.tables.reading.source.declarations import Declarer
from certgen.tables.reading.source.effects import follow_call, follow_comma_list
from certgen.tables.reading.source.harvest import Harvest
from certgen.tables.reading.source.languages import language_of
from certgen.tables.reading.source.loops import loop_head
from certgen.tables.reading.source.procedures import LOCAL_MARK, inlined, is_procedure
from certgen.tables.reading.source.relevance import (
    assigned_names,
    has_formula,
    holds_numbers,
    is_index,
    matters,
    names_rule,
    only_prints,
    only_selects,
)
from certgen.tables.reading.source.scope import Scope, Value, is_number
from certgen.tables.reading.source.statements import (
    BRANCHES,
    Statement,
    statements,
    without_increments,
)
from certgen.tables.reading.source.values import Evaluator

MAX_BRANCHES = 500
MAX_CALLS_DEEP = 8
TOKENS_AN_ENTRY = 8  # What it costs to read a statement again.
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


def _skip(statement: Statement, scope: Scope) -> None:
    """What is not followed leaves no count that it may have changed."""
    for name in assigned_names(statement) & scope.integers:
        scope.values.pop(name, None)


def _changed_in_place(outer: Scope, inner: Scope) -> list[str]:
    return [
        name
        for name, line in outer.lines.items()
        if inner.lines.get(name) == line
        and holds_numbers(old := outer.values.get(name))
        and flat(old) != flat(inner.values.get(name))
    ]


class _Program:
    def __init__(self, syntax: Syntax, text: str) -> None:
        self.syntax = syntax
        self.budget = Budget(len(text))
        self.harvest = Harvest(syntax.name, text, self.budget.printed)
        self.functions: dict[str, Callable[[list[Value]], Value]] = {}
        self.uncalled: list[tuple[str, Statement, Scope]] = []
        self.procedures: dict[str, Statement] = {}
        self.depth = self.inlining = 0

    def run(self, block: list[Statement], scope: Scope) -> list[Scope]:
        """The scopes at the end of each path. A branch is taken for a rule of its own."""
        branches: list[Scope] = []
        trunk: Scope | None = scope
        trunk_has_rule = False
        if self.syntax.name == "Fortran":  # A procedure may stand after its calls.
            block = sorted(block, key=lambda statement: statement.head != "subroutine")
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
            for path in paths:
                _skip(statement, path)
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
            if only_prints(statement.body or [statement]) or not (
                matters(statement.all_tokens(), scope) or names_rule(statement)
            ):
                _skip(statement, scope)
            elif statement.body and head in ("for", "do"):
                with at_line(statement.line):
                    self._loop(statement, scope)
            else:
                raise InputError(f"line {statement.line}: cannot follow this loop or branch")
        elif not only_prints([statement]) and not (
            self.syntax.name == "C" and is_index(statement, scope)
        ):
            with at_line(statement.line):
                if not self._procedure(statement, scope):
                    for step in without_increments(statement):
                        self._simple(step, scope)
        return [scope]

    def _straight(self, block: list[Statement], scope: Scope, what: str) -> None:
        """Run a block that must have one path."""
        self.budget.spend(sum(1 for s in block for _ in s.all_tokens()) // TOKENS_AN_ENTRY)
        ends = self.run(block, scope)
        if len(ends) != 1 or ends[0] is not scope:
            raise InputError(f"cannot follow a branch in this {what}")

    def _loop(self, statement: Statement, scope: Scope) -> None:
        target, values = loop_head(statement, self.syntax)
        body = statement.body or []
        # C tests its bound at each turn, and Python's loop sees its list change.
        changed = {name for inner in body for name in assigned_names(inner)}
        if changed & {token.text for token in statement.tokens}:
            raise InputError("cannot follow a loop that changes its own counter or bound")
        evaluator = Evaluator(self.syntax, scope, self.budget, self.functions)
        for _ in evaluator.iteration.turns(target, values):
            self._straight(body, scope, "loop")
        scope.used |= evaluator.read
        for token in statement.tokens:
            if token.text not in scope.values:
                scope.lines.pop(token.text, None)

    def _procedure(self, statement: Statement, scope: Scope) -> bool:
        """Follow a call of a procedure of the file. False if the statement is none."""
        name, *rest = statement.tokens[statement.head == "call" and len(statement.tokens) > 1 :]
        definition = self.procedures.get(name.text)
        is_call = [token.text for token in rest[:1] + rest[-1:]] == ["(", ")"]
        if not definition or not is_call or len(split(rest, *ASSIGNING)) > 1:
            return False
        arguments = split(rest[1:-1], ",") if rest[2:] else []
        body = inlined(definition, arguments, self.syntax.name, self.inlining)
        if body is None or self.inlining >= MAX_CALLS_DEEP:
            raise InputError(f"cannot follow this call of {name.text[:40]!r}")
        self.uncalled = [entry for entry in self.uncalled if entry[0] != name.text]
        self.inlining += 1
        try:
            self._straight(body, scope, "call")
        finally:
            self.inlining -= 1
        for local in [n for n in scope.values if n.endswith(LOCAL_MARK * (self.inlining + 1))]:
            scope.forget(local)
        return True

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
            elif not follow_comma_list(tokens, assigner) and not assigner.follow(tokens):
                tree = tree_of(tokens[statement.head == "call" :], self.syntax, statement.line)
                self._expression(tree, assigner)
        except NotUnderstoodError:
            if matters(tokens, scope) or (names_rule(statement) and len(split(tokens, "=")) > 1):
                raise
            left, *right = split(tokens, *ASSIGNING)
            for token in left[-1:] if right else []:
                scope.values.pop(token.text, None)
            _skip(statement, scope)

    def _expression(self, tree: Node, assigner: Assigner) -> None:
        """A statement that is a call, or the last value of a function."""
        is_effect = tree.kind == "call" and follow_call(tree, assigner, is_local=self.depth > 0)
        if not is_effect and tree.kind != "string":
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
        if name.lower() == "gen_oh":
            return  # Lebedev and Laikov's, which is known by its name.
        self.uncalled.append((name, statement, scope))
        if is_procedure(statement, self.syntax.name):
            self.procedures[name] = statement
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
                if changed := _changed_in_place(outer, end):
                    raise InputError(
                        f"line {statement.line}: cannot tell whether {name[:40]!r} is called, "
                        f"and it changes {changed[0][:40]!r}"
                    )
                self.harvest.add(end)
        return taken
