"""From the text of a program to its tables.

A table is followed exactly, or under stated assumptions, or it is skipped. First `syntax` parses
the program. Then one class follows it, and each of these modules adds a layer to that class:

    storage       memory, datatypes, subscripts
    libraries     scalar_functions, array_functions, library
    expressions   evaluation, places, assignment
    calls         unknown_calls, assumed_calls, calls
    statements    control_flow, machine, paths

At the end of each path, `selection` and `extraction` find the tables.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from certgen.core.numerals import TELLING_DIGITS, parse_numeral, significant_digits
from certgen.errors import CertgenError, GaveUpError, InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.named import depth
from certgen.tables.read.provenance import LineNote, Provenance, SkippedTable
from certgen.tables.read.roles import AXIS, NODES, WEIGHT, role_of
from certgen.tables.read.sheet import Sheet, expansion_hints
from certgen.tables.read.source.exported import exported_facts
from certgen.tables.read.source.extraction import Literal, ProgramTable, literals_in, tables_of
from certgen.tables.read.source.memory import Entries, Procedure, Scope, Slot, Value
from certgen.tables.read.source.paths import Explorer
from certgen.tables.read.source.scalars import Scalar, Traced, Unknown, ancestry, is_fraction
from certgen.tables.read.source.selection import relevant, storage_of, variables_of
from certgen.tables.read.source.syntax.languages import Parsed, language_of, parse
from certgen.tables.read.source.syntax.tree import NOT_FOLLOWED, walk

MAX_CHARACTERS = 16_000_000
MIN_STRAY_DECIMALS = 3  # Fewer are constants of other code, and no table.
_REAL_ABS = re.compile(r"using\s+(namespace\s+std|std::abs)\b|<(math|stdlib)\.h>")


def read_program(text: str, suffix: str) -> list[tuple[Sheet, Provenance] | SkippedTable] | None:
    """Every table of a program, in the order of the file; None if the text is no program."""
    text = re.sub(r"(?m)^```.*", "", re.sub(r"\r\n?", "\n", text))
    language = language_of(text, suffix)
    if language is None:
        return None
    if len(text) > MAX_CHARACTERS:
        raise GaveUpError(f"the program is longer than the limit of {MAX_CHARACTERS:,} characters")
    parsed = parse(text, language, suffix)
    tables = _tables(parsed, text, suffix)
    if parsed.undecided:
        tables = _with_other_conditions(tables, parsed, text, suffix)
    if not tables:
        raise InputError(f"line 1: read as {parsed.language}, the file sets no array of nodes")
    lines, hints = text.split("\n"), expansion_hints(text)
    results: list[tuple[Sheet, Provenance] | SkippedTable] = []
    for table in sorted(tables, key=lambda table: table.line):
        name = (table.name or None) if len(tables) > 1 else None
        if table.problem or not table.sheet:
            problem = table.problem or LineNote(table.line, "")
            results.append(SkippedTable(name, problem.line, problem.message))
            continue
        facts = exported_facts(lines, table.line) if "certgen" in text else None
        sheet, *others = (
            replace(
                each,
                name=name,
                stated=replace(each.stated, hints=hints),
                notes=(f"{parsed.language} source", *each.notes),
            )
            for each in (
                replace(table.sheet, stated=facts or table.sheet.stated),
                *table.sheet.alternatives,
            )
        )
        results.append(
            (replace(sheet, alternatives=tuple(others)), table.provenance(parsed.language))
        )
    return results


def _tables(parsed: Parsed, text: str, suffix: str) -> list[ProgramTable]:
    explorer = Explorer(parsed.language, len(text))
    explorer.has_references = suffix != ".c" or "<tgmath.h>" in text
    explorer.has_real_abs = suffix != ".c" and bool(_REAL_ABS.search(text))
    tables: list[ProgramTable] = []
    for _ in explorer.paths(lambda: explorer.start(parsed.tree)):
        own = _found(explorer, explorer.scopes, [])
        tables += _with_procedures(explorer, own)
    tables = _joined(_distinct(tables), parsed.language)
    tables = [t for t in tables if t.weights or not _is_counts(t.nodes)]
    if any(table.weights and table.nodes for table in tables):  # Then a bare list is no rule.
        tables = [t for t in tables if t.weights or t.nodes[5:] or depth(t.variables[0].value) > 1]
    tables += _unaccounted(parsed.tree, tables, explorer.lost_lines)
    if explorer.limit_met and all(table.problem for table in tables):
        raise explorer.limit_met
    assumptions = [*parsed.assumptions, *_implicit_calls(parsed.tree)]
    for table in tables:
        table.assumptions += assumptions
    _skip_without_their_weights(tables, explorer.lost_weights)
    # Numbers that were lost may be the weights of a table that is reported without any.
    lacks_weights = any(not table.problem and not table.weights for table in tables)
    significant = [
        table
        for table in tables
        if not table.problem or _is_significant(table) or (lacks_weights and table.weights)
    ]
    return significant or tables


def _skip_without_their_weights(tables: list[ProgramTable], lost: LineNote | None) -> None:
    """Nodes alone are read with equal weights, which is wrong if their weights were lost."""
    if any(table.weights and not table.problem for table in tables):
        return
    for table in tables:
        if table.weights and all(isinstance(x, Unknown) for x in table.nodes):
            lost = table.problem
    for table in tables:
        table.problem = table.problem or lost


def _implicit_calls(tree: Node) -> Iterator[LineNote]:
    """Name the code that runs with no call in the text, and is therefore not followed."""
    for node in walk(tree):
        if node.kind != "function":
            continue
        _, body, returns, *_ = node.parts
        statements = (part.kind for part in walk(body))
        if "~" in node.text and {"assign", "call"}.intersection(statements):
            yield LineNote(
                node.line, f"the destructor {node.text!r} is taken not to change the table"
            )
        elif returns.text == NOT_FOLLOWED and role_of(node.text).kind in (NODES, WEIGHT):
            yield LineNote(node.line, f"{node.text!r} is taken to return the array as it is stored")


def _found(explorer: Explorer, scopes: list[Scope], prefix: list[str]) -> list[ProgramTable]:
    tables = []
    common = {slot for key, slot in explorer.statics.items() if isinstance(key, tuple)}
    for scope in scopes:
        variables = variables_of(scope, explorer.spend)
        for array in (v for v in variables if v.role.kind == WEIGHT and depth(v.value)):
            for entry in array.entries:
                if isinstance(entry, Unknown) and not entry.is_blank:
                    explorer.lost_weights = LineNote(entry.line, entry.reason)
        own = relevant(variables)
        for table in tables_of(own, scope, explorer.language) if own else ():
            title = scope.name if scope.kind != "function" or not prefix else ""
            words = [*prefix, title, explorer.choices.title, table.name]
            table.name, table.assumptions = " ".join(filter(None, words)), [*explorer.assumptions]
            is_public = any(variable.is_public for variable in table.variables)
            is_common = any(variable.storage & common for variable in table.variables)
            is_global = is_common or (is_public and scope.kind in ("file", "namespace"))
            if is_global and explorer.outside_call:
                table.assumptions.append(explorer.outside_call)
            tables.append(table)
    return tables


class _Change(NamedTuple):
    """What a procedure that the program does not call would do to a slot, an array or a number."""

    procedure: Procedure
    line: int
    is_sure: bool  # It assigns to it, and does not only pass it to code that is not followed.


def _with_procedures(explorer: Explorer, own: list[ProgramTable]) -> list[ProgramTable]:
    """Adds the tables of the procedures that the program does not call, or not for every table."""
    tables, called, outer = list(own), set(explorer.followed), list(explorer.scopes)
    known = set().union(*(table.literals for table in own))
    named = {n.text for p in explorer.procedures for n in walk(p.tree.parts[1]) if n.kind == "name"}
    changes: dict[object, list[_Change]] = {}
    makers: dict[ProgramTable, Procedure] = {}
    for procedure in sorted(explorer.procedures, key=lambda p: p.tree.text in named or p in called):
        title, is_used = procedure.tree.text, procedure in explorer.followed
        seen = set().union(*(t.literals for t in tables if not t.problem or t in own))
        if title.lower() == "gen_oh" or (is_used and _decimals(procedure.tree) <= seen):
            continue
        for mark in _paths_of(explorer, procedure):
            changed = explorer.changes(mark)
            scopes = [scope for scope in outer if changed and _holds_any(scope, changed)]
            for table in _found(explorer, scopes + explorer.scopes[len(outer) :], [title]):
                if not is_used or not literals_in(ancestry(table.nodes)) <= seen:
                    tables.append(table)
                    makers[table] = procedure
            for key, change in () if is_used else _changes_by(procedure, changed, explorer):
                changes.setdefault(key, []).append(change)
    for table in tables:
        storage = set[object]().union(table.sources, *(v.storage for v in table.variables))
        for change in (change for key in storage & changes.keys() for change in changes[key]):
            if change.procedure is not makers.get(table) or known & table.literals:
                _note_change(table, change)
    # A procedure without numbers of its own only completes a table of the program, or uses it.
    for table in [t for t in tables if t in makers and not _has_own_numbers(t, known)]:
        sources = [t for t in own if not t.problem and t.literals & table.literals]
        if not table.problem and table.weights and not any(t.weights for t in sources):
            tables = [t for t in tables if t not in sources]
        elif sources and (table.problem or not any(v.is_output for v in table.variables)):
            tables.remove(table)
    return tables


def _holds_any(scope: Scope, changed: dict[Slot | Entries, Value]) -> bool:
    return any(storage_of(slot) & changed.keys() for slot in scope.slots.values())


def _changes_by(
    procedure: Procedure, changed: dict[Slot | Entries, Value], explorer: Explorer
) -> Iterator[tuple[object, _Change]]:
    for part, old in changed.items():
        value = part.value if isinstance(part, Slot) else None
        has_grown = isinstance(part, Entries) and old
        if has_grown or isinstance(old, Scalar | Entries) or isinstance(value, Unknown):
            line = getattr(value, "line", procedure.tree.line)
            yield part, _Change(procedure, line, part in explorer.assigned)
            if isinstance(old, Scalar):  # A table may be computed from it.
                yield old, _Change(procedure, line, False)


def _note_change(table: ProgramTable, change: _Change) -> None:
    title, line = change.procedure.tree.text, change.line
    if change.is_sure:
        table.problem = LineNote(line, f"cannot tell whether {title!r} is called, which changes it")
    else:
        table.assumptions.append(LineNote(line, f"{title!r} is taken not to change the table"))


def _paths_of(explorer: Explorer, procedure: Procedure) -> Iterator[int]:
    """A procedure may use half of the steps that are left, so that it does not stop the others."""
    explorer.assigned, reserve = set(), explorer.steps_left // 2
    mark, scopes = len(explorer.log), list(explorer.scopes)
    explorer.steps_left -= reserve
    try:
        yield from explorer.paths(lambda: explorer.enter_alone(procedure))
    except GaveUpError as error:
        explorer.limit_met = error
        explorer.undo(mark)
        explorer.scopes, explorer.steps_left, reserve = scopes, explorer.steps_left + reserve, 0
        explorer.lose("cannot follow a procedure past the limit on steps", procedure)
        yield mark
        explorer.undo(mark)
    explorer.steps_left += reserve


def _has_own_numbers(table: ProgramTable, known: set[Literal]) -> bool:
    return (
        sum(number.denominator > 2 for _, number in table.literals - known) > 1
        or len(table.literals - known) > 3
    )


def _is_counts(values: list[Traced]) -> bool:
    sizes = [abs(x.stored) for x in values if isinstance(x, Scalar) and x.format.integers]
    return len(sizes) == len(values) and max(sizes, default=0) > 1


def _is_significant(table: ProgramTable) -> bool:
    """Whether there is enough to it to report it as skipped."""
    fractions = {x.stored for x in table.sources if is_fraction(x)}  # type: ignore[attr-defined]
    has_nodes = any(v.role.kind in (NODES, AXIS) for v in table.variables)
    decimals = sum(number.denominator > 10**TELLING_DIGITS for _, number in table.literals)
    return not table.variables or decimals > 1 or bool(fractions and table.weights and has_nodes)


def _distinct(tables: list[ProgramTable]) -> list[ProgramTable]:
    """Several paths may lead to the same table, or to a part of it."""
    followed: dict[object, ProgramTable] = {}
    for table in tables:
        fractions = frozenset(literal for literal in table.literals if literal[1].denominator > 1)
        first = followed.setdefault(
            (table.problem or table.numbers, fractions or table.line), table
        )
        # What only one of two paths assumes does not matter to the table.
        first.assumptions = [note for note in first.assumptions if note in table.assumptions]
    tables = list(followed.values())
    wholes = [table for table in tables if table.weights and table.nodes]

    def is_part(table: ProgramTable) -> bool:
        fractions = {n for n in table.literals if n[1].denominator > 1} or table.literals
        if table.problem:
            return any(
                fractions <= t.literals
                for t in tables
                if not t.problem and t.sheet and (t.weights or not table.weights)
            )
        return not table.weights and any(table.literals <= t.literals for t in wholes)

    return [table for table in tables if not is_part(table)]


def _joined(tables: list[ProgramTable], language: str) -> list[ProgramTable]:
    """Nodes and weights may stand in two scopes that follow each other."""
    tables = sorted(tables, key=lambda table: table.line)
    for lone in [
        t for t in tables if t.weights and not t.nodes and any(map(is_fraction, t.sources))
    ]:
        index = tables.index(lone)
        near = [t for t in tables[max(index - 1, 0) : index + 2] if t.nodes and not t.weights]
        if not near:
            continue
        variables = [*near[0].variables, *lone.variables]
        for variable in lone.variables:
            variable.name = f"{near[0].variables[0].role.stem} weights"
        both = list(tables_of(variables, Scope("file"), language))
        note = LineNote(
            lone.line, f"these weights are taken to belong to the nodes of line {near[0].line}"
        )
        for table in both:
            table.name, table.assumptions = (
                near[0].name,
                [*near[0].assumptions, *lone.assumptions, note],
            )
        tables = sorted(
            [t for t in tables if t not in (lone, near[0])] + both, key=lambda t: t.line
        )
    return tables


def _decimals(tree: Node) -> set[Literal]:
    """The long decimals in a tree."""
    written = (node for node in walk(tree) if node.kind == "number" and "." in node.text)
    numbers = ((node.line, parse_numeral(node.text)) for node in written)
    return {(n, Fraction(x)) for n, x in numbers if x and significant_digits(x) > TELLING_DIGITS}


def _unaccounted(
    tree: Node, tables: list[ProgramTable], causes: dict[int, LineNote]
) -> Iterator[ProgramTable]:
    """Long decimals that went into no table may be one that was not recognised."""
    known = set().union(*(table.literals for table in tables))
    runs: list[list[int]] = [[]]
    for literal in sorted(_decimals(tree)):
        if literal in known or (runs[-1] and literal[0] > runs[-1][-1] + 20):
            runs.append([])
        runs[-1] += [] if literal in known else [literal[0]]

    for lines in runs:
        if len(lines) >= (MIN_STRAY_DECIMALS if tables else 1):
            table = ProgramTable("", [], [], [])
            table.line = lines[0]
            usual = LineNote(lines[0], "cannot follow these numbers into nodes or weights")
            table.problem = causes.get(lines[0], usual)
            yield table


def _with_other_conditions(
    tables: list[ProgramTable], parsed: Parsed, text: str, suffix: str
) -> list[ProgramTable]:
    """Reads the file again with each undecided `#if` taken the other way, and compares."""
    try:
        flipped = parse(text, parsed.language, suffix, is_flipped=True)
        others = _tables(flipped, text, suffix)
    except CertgenError:
        flipped, others = parsed, []

    def state(table: ProgramTable, source: Parsed) -> None:
        last = max((x.line for x in table.sources), default=0)
        lines = [line for line in source.undecided if line < last] or list(source.undecided)
        table.assumptions += [
            LineNote(line, f"this condition is taken to be {str(source.undecided[line]).lower()}")
            for line in lines
        ]

    same = {table.numbers for table in others if not (parsed.is_nested or flipped.is_nested)}
    known = set().union(*(table.literals for table in tables))
    names = {(v.scope.name, v.name) for table in tables for v in table.variables}
    for table in tables:
        if table.numbers not in same:
            state(table, parsed)
    for table in [t for t in others if t.literals and not t.literals & known]:
        state(table, flipped)
        if names & {(v.scope.name, v.name) for v in table.variables}:
            table.problem = LineNote(
                min(parsed.undecided), "the file does not decide this condition"
            )
        tables.append(table)
    return tables
