"""Which of the arrays at the end of a path make up tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from certgen.errors import GaveUpError
from certgen.tables.read.expressions.tokens import MAX_NESTING
from certgen.tables.read.named import depth
from certgen.tables.read.orbit_rows import label_type
from certgen.tables.read.provenance import LineNote
from certgen.tables.read.roles import AXIS, NODES, WEIGHT, role_of
from certgen.tables.read.source.assumed_calls import OrbitCall
from certgen.tables.read.source.memory import Entries, Scope, Slot, Value, contents, leaves
from certgen.tables.read.source.scalars import Scalar, Traced, Unknown, ancestry, is_fraction

_COORDINATE = re.compile(r"q?[xyz]|z?eta|ksi")
_COUNTS = re.compile(r"(?i)^n(?!ode)|count|num|size|len|sum|total")


@dataclass(eq=False)
class Variable:
    """An array as nested lists of numbers, or one unknown that stands for all of it."""

    name: str
    scope: Scope
    value: Value
    storage: set[object]
    is_output: bool  # It is returned, or points to an array of the caller.
    is_public: bool  # It is neither constant nor static.
    assumptions: list[LineNote] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.role, self.entries = role_of(self.name), leaves(self.value)
        self.is_known = not any(isinstance(entry, Unknown) for entry in self.entries)

    @cached_property
    def sources(self) -> set[Traced]:
        return ancestry(self.entries)

    @property
    def is_named(self) -> bool:
        """Whether its name says what it is. A letter such as t or v may be anything."""
        kind = self.role.kind
        return bool(_COORDINATE.match(self.role.word) if kind == AXIS else kind)

    @cached_property
    def has_fractions(self) -> bool:
        return any(map(is_fraction, self.sources))


def storage_of(slot: Slot) -> set[object]:
    """All slots and arrays whose change is a change of this variable."""
    parts: list[object] = [slot]
    for value in contents(slot.value):
        if isinstance(value, Entries):
            parts += [value, value.doubt, *value.slots]
        elif isinstance(value, Scope) and value.kind == "record":
            parts += value.slots.values()
    return set(parts)


def variables_of(scope: Scope, spend: Value) -> list[Variable]:
    found = []
    for name, slot in scope.slots.items():
        if isinstance(slot.value, Scope) and slot.value.kind != "record":
            continue
        notes = [
            x.assumption
            for x in contents(slot.value)
            if isinstance(x, Entries | Scope) and x.assumption
        ]
        storage, is_open = storage_of(slot), isinstance(slot.value, Entries) and slot.value.is_open
        is_output = (is_open and slot.type.kind == "pointer") or name.endswith(" ")
        is_public = not slot.type.is_const and not (slot.type.element or slot.type).is_const
        is_public &= name not in scope.shared or scope.kind == "namespace"
        title = name.strip() if name not in ("self", "the calls") else ""
        for label, value in _split(title, _plain(slot.get(), (), spend)):
            found.append(Variable(label, scope, value, storage, is_output, is_public, notes))
    return found


def _plain(value: Value, outer: tuple[Value, ...], spend: Value) -> Value:
    """Lists and dictionaries, without the room that an array has after its last entry."""
    spend(1)
    if len(outer) > MAX_NESTING:
        raise GaveUpError(f"the program's lists are nested more than {MAX_NESTING} deep")
    if any(value is other for other in outer):
        return None
    if isinstance(value, Scope):
        members = value.slots.items() if value.kind == "record" else ()
        return {key: _plain(slot.get(), (*outer, value), spend) for key, slot in members}
    if not isinstance(value, Entries):
        return value if isinstance(value, Traced | str) else None
    slots = list(value.slots)
    while (
        slots
        and all(getattr(x, "is_blank", False) for x in leaves(slots[-1].value))
        and not isinstance(slots[-1].value, str)
    ):
        slots.pop()
    entries = [_plain(slot.get(), (*outer, value), spend) for slot in slots]
    return (
        entries
        if entries
        else (*leaves(value), Unknown(line=0, reason="an array is empty", is_blank=True))[0]
    )


def _split(name: str, value: Value) -> Iterator[tuple[str, Value]]:
    """Records are taken apart into arrays that are named after their members."""
    if isinstance(value, list) and any(isinstance(entry, dict) for entry in value):
        keys = next(entry for entry in value if isinstance(entry, dict)).keys()
        are_alike = all(isinstance(entry, dict) and entry.keys() == keys for entry in value)
        if are_alike and all(
            depth(x) < 2 - (role_of(key).kind == WEIGHT) and not isinstance(x, dict)
            for entry in value
            for key, x in entry.items()
        ):  # A record for each node.
            value = {key: [entry[key] for entry in value] for key in keys}
            value = {
                key: column
                for key, column in value.items()
                if not all(getattr(x, "is_blank", False) for x in column)
            }
        else:
            value = {str(index): entry for index, entry in enumerate(value, start=1)}
    if isinstance(value, dict) and value and all(map(label_type, value)):
        value = [
            [key, row]
            for key, rows in value.items()
            for row in (rows if depth(rows) > 1 else [rows])
        ]
    if isinstance(value, dict):
        for key, member in value.items():
            prefix = "" if name.startswith("value ") else name
            if role_of(key).kind and role_of(prefix).kind in (NODES, WEIGHT):
                prefix = role_of(prefix).stem
            yield from _split(f"{prefix} {key}".strip(), member)
    elif orbits := _labelled_orbits(value):
        yield name, orbits
    elif (
        isinstance(value, list)
        and any(depth(entry) and not _is_node(entry) for entry in value)
        and _is_several(name, value)
    ):
        for index, entry in enumerate(value, start=1):
            if any(not getattr(x, "is_blank", False) for x in leaves(entry)):
                yield from _split(f"{name} {index}".strip(), entry)
    elif isinstance(value, list) and any(
        x is None or isinstance(x, str | dict) for x in contents(value)
    ):
        numbers = leaves(value)
        line = numbers[0].line if numbers else 0
        yield (
            name,
            Unknown(line=line, reason=f"{name[:40]!r} holds more than numbers", parents=numbers),
        )
    elif isinstance(value, list | Traced):
        yield name, value


def _is_node(entry: Value) -> bool:
    """Whether it is like ((x, y), w)."""
    return (
        depth(entry) == 2
        and (len(entry) == 1 or any(len(leaves(part)) == 1 for part in entry))
        and all(depth(p) < 2 for p in entry)
        and any(not depth(p) for p in entry)
    )


def _is_several(name: str, value: list[Value]) -> bool:
    """Whether the entries of this list are rules, or the nodes or the weights of several rules."""
    depths = sorted(map(depth, value))
    is_ragged = len({len(leaves(entry)) for entry in value}) > 1 or depths[0] == 0
    return (depths[-1] > 1 and depths != [1, 2]) or (is_ragged and role_of(name).kind == WEIGHT)


def _labelled_orbits(value: Value) -> list[OrbitCall]:
    """From a list such as [("S3", w), ("S21", w, a)], or from calls."""
    if (
        isinstance(value, list)
        and (parts := leaves(value))
        and all(isinstance(x, OrbitCall) for x in parts)
    ):
        return list(parts)  # type: ignore[arg-type]
    orbits = []
    for entry in value if isinstance(value, list) else ():
        found = label_type(entry[0]) if depth(entry) and isinstance(entry[0], str) else None
        numbers = leaves(entry)
        if not (found and numbers and all(isinstance(number, Scalar) for number in numbers)):
            return []
        orbits.append(
            OrbitCall(line=numbers[0].line, parents=numbers, domain=found[0], counts=found[1])
        )
    return orbits


def relevant(variables: list[Variable]) -> list[Variable]:
    """Those that may be part of a table. Of an array and one made from it, one is left."""
    arrays = [v for v in variables if depth(v.value) or isinstance(v.value, Unknown)]
    words = {(a.role.stem, a.role.word) for a in arrays if depth(a.value)}
    tables = {
        a.role.stem for a in arrays if a.is_named and a.role.kind != WEIGHT and depth(a.value) > 1
    }
    arrays = [  # Beside named nodes, a letter such as t is no further coordinate.
        a
        for a in arrays
        if a.role.kind != AXIS
        or a.is_named
        or not (
            {(a.role.stem, word) for word in "xy"} <= words
            or (a.role.stem in tables and depth(a.value) < 2)
        )
    ]
    owners: dict[Traced, list[Variable]] = {}
    for array in arrays:
        for entry in array.entries:
            owners.setdefault(entry, []).append(array)
    readers: dict[Variable, list[Variable]] = {array: [] for array in arrays}
    for array in arrays:
        given = {
            o: None for value in array.sources for o in owners.get(value, ()) if o is not array
        }
        for source in given:
            readers[source].append(array)
        if array.is_output and not array.role.kind and len(given) == 1:  # It stands for that array.
            array.name, array.role = source.name, source.role
    weighted = {a.role.stem for a in arrays if a.role.kind == WEIGHT and a.has_fractions}
    whole = weighted & {a.role.stem for a in arrays if a.role.kind in (NODES, AXIS)}
    dropped: set[Variable] = set()
    for array in sorted(arrays, key=lambda array: bool(array.role.kind)):
        rivals = [r for r in readers[array] if r not in dropped and _competes(r, array)]
        successors = [rival for rival in rivals if _may_replace(rival, array, whole)]
        needed = [x for x in array.entries if is_fraction(x)] or array.entries
        is_used_up = successors and all(
            any(x in successor.sources for successor in successors) for x in needed
        )
        members = [rival for rival in rivals if rival.is_named and rival.role.stem in whole]
        if array in dropped:
            continue
        if is_used_up or (
            not array.is_named and (members or (successors and depth(array.value) < 2))
        ):
            dropped.add(array)
        else:  # Parts of it, or what other code makes of it.
            dropped.update(r for r in rivals if r not in members or r.role.stem == array.role.stem)
    kept = [array for array in arrays if array not in dropped]
    used = set().union(*(array.sources for array in kept))
    has_weights = any(a.role.kind == WEIGHT and depth(a.value) for a in kept)
    single = [  # One weight for all nodes.
        v
        for v in variables
        if isinstance(v.value, Scalar) and v.role.kind == WEIGHT and not has_weights
        if v.value not in used and not _COUNTS.search(v.name) and not v.sources & owners.keys()
    ]
    return _without_unrelated(kept + single)


def _competes(new: Variable, old: Variable) -> bool:
    """Whether they cannot both be part of one table, as x and z = 1 - x - y can."""
    kinds, words = (old.role.kind, new.role.kind), {old.role.word, new.role.word}
    if None in kinds:
        return True
    if WEIGHT in kinds:
        return kinds[0] == kinds[1] or not old.is_named
    are_numbered = (old.role.stem + new.role.stem).isdigit() and old.role.stem != new.role.stem
    are_columns = kinds == (AXIS, AXIS) and len(words) + are_numbered > 1
    is_source = len(old.entries) != len(new.entries) and not old.is_named
    return not are_columns or is_source


def _may_replace(new: Variable, old: Variable, whole: set[str]) -> bool:
    if old.role.kind is None:
        return new.is_known or bool(new.role.kind) or new.name == old.name
    if new.role.kind is None:
        return new.is_output and new.is_known and depth(new.value) > 1
    if new.role.stem == old.role.stem:
        return True
    return (new.is_known or not new.role.stem) and not (old.role.stem in whole and new.role.stem)


def _without_unrelated(arrays: list[Variable]) -> list[Variable]:
    """Unknowns, and lists of integers, count only where a table lacks such an array."""

    def is_sure(array: Variable) -> bool:
        is_index = all(isinstance(x, Scalar) and x.format.integers for x in array.entries)
        if not array.is_known or (is_index and _COUNTS.search(array.name)):
            return array.has_fractions
        return (
            bool(array.role.kind)
            or array.has_fractions
            or len(arrays) == 1
            or (depth(array.value) > 1 and not named)
        )

    named = any(array.role.kind and array.is_known for array in arrays)
    sure = [array for array in arrays if is_sure(array)]
    kinds: dict[str, set[str | None]] = {}
    for array in sure:
        kinds.setdefault(array.role.stem, set()).add(
            array.role.kind if depth(array.value) < 2 or array.role.kind != AXIS else NODES
        )
        if array.role.kind == WEIGHT or isinstance(array.entries[0], OrbitCall):
            kinds.setdefault("", set()).add(WEIGHT if array.role.kind else "orbit")

    def is_lacking(array: Variable) -> bool:
        present = kinds.get(array.role.stem, set())
        is_blank = getattr(array.entries[0], "is_blank", False)
        if "orbit" in present:
            return (
                not is_blank
                and array.role.kind in (WEIGHT, NODES, AXIS)
                and array.role.word in "xyzw"
            )
        if array.role.kind == WEIGHT:
            others = set().union(*kinds.values())
            is_needed = present or (not array.role.stem and others & {NODES, AXIS})
            return (
                bool(is_needed) and WEIGHT not in present and not (is_blank and present == {None})
            )
        if array.role.kind == AXIS and AXIS in present:
            return array.is_named and not is_blank
        return array.role.kind in (NODES, AXIS) and present == {WEIGHT} and not is_blank

    certain = set(sure)
    return [a for a in arrays if a in certain or (not a.is_known and is_lacking(a))]
