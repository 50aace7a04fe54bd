"""The storage of a program that is followed: variables, arrays, and how they become unknown.

Every number lies in a `Slot`. Arrays that share storage share their slots, so aliases, views and
pointers need no further care. All changes are logged, so that they can be undone.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from certgen.errors import GaveUpError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.provenance import LineNote
from certgen.tables.read.source.scalars import NumberFormat, Traced, Unknown

# A Traced, a string, or one of the classes below.
Value = Any

# How many steps and entries a program may take: this many, and this many more for each character.
FREE_STEPS, STEPS_PER_CHARACTER = 40_000, 4

clock = count()


class DataType(NamedTuple):
    """`kind` is one of those of `Entries`, reference, record or lost; or "" for any value."""

    kind: str = ""
    format: NumberFormat | None = None  # Of the number, or of each number within.
    element: "DataType | None" = None
    size: int | None = None
    first: int | None = None  # The lowest subscript, if it is not the language's.
    members: "Scope | None" = None
    assumption: str = ""
    is_const: bool = False


ANY = DataType()


@dataclass(eq=False, slots=True)
class Slot:
    value: Value
    type: DataType = ANY
    overlaps: tuple[Value, ...] = ()  # Storage that a change of this slot may change too.
    has_escaped: bool = False  # Code that is not followed may have kept its address.
    born: int = field(default_factory=clock.__next__)

    def get(self) -> Value:
        value = self.value
        return value.doubt.value or value if isinstance(value, Entries) else value

    @property
    def is_blank(self) -> bool:
        return isinstance(self.value, Unknown) and self.value.is_blank


@dataclass(eq=False, slots=True)
class Entries:
    """An array, which may hold arrays.

    `kind` is array (of fixed shape), list (which may grow), tuple, node (a call with numbers),
    iterator, and in C also C array and pointer. The size of an open array is not known.
    """

    slots: list[Slot]
    kind: str
    first: int
    element: DataType = ANY
    is_open: bool = False
    assumption: LineNote | None = None
    doubt: Slot = field(default_factory=lambda: Slot(None))  # An Unknown, once the length is.
    whole: Value = None  # In C, the array or the record that it is a part of.

    def __post_init__(self) -> None:
        for slot in self.slots if self.kind == "C array" else ():
            if isinstance(slot.value, Entries) and slot.value.kind == "C array":
                slot.value.whole = self

    @property
    def values(self) -> list[Value]:
        return [slot.get() for slot in self.slots]


@dataclass(eq=False)
class Scope:
    """Named slots. `kind` is file, namespace, class, function or block; or record for an object."""

    kind: str
    name: str = ""
    parent: "Scope | None" = None
    slots: dict[str, Slot] = field(default_factory=dict)
    used: list["Scope"] = field(default_factory=list)
    shared: set[str] = field(default_factory=set)  # The static members of a class.
    assumption: LineNote | None = None

    def own(self, name: str) -> Slot | None:
        if name in self.slots or name.endswith(" "):  # Fortran's implicit types are not exported.
            return self.slots.get(name)
        spaces = [self]
        for space in spaces:
            spaces += [inner for inner in space.used if inner not in spaces]
        return _only_one(name, [space.slots.get(name) for space in spaces])

    def chain(self) -> Iterator["Scope"]:
        yield self
        yield from self.parent.chain() if self.parent else ()


@dataclass(eq=False)
class Procedure:
    tree: Node
    scope: Scope
    defaults: list[Value]
    overloads: tuple["Procedure", ...] = ()  # Earlier ones of the same name.


def _only_one(name: str, candidates: list[Slot | None]) -> Slot | None:
    """If a name may stand for several slots, its value is unknown, and a change reaches all."""
    found = tuple(dict.fromkeys(filter(None, candidates)))
    if len(found) < 2:
        return found[0] if found else None
    reason = f"cannot tell which {name!r} is meant"
    return Slot(Unknown(line=0, reason=reason), DataType("lost", assumption=reason), found)


def kind_of(value: Value) -> str:
    return value.kind if isinstance(value, Entries | Scope) else ""


def path_of(value: Value) -> str:
    """The name of something from another file, and else nothing."""
    return value.path if isinstance(value, Unknown) else ""


def last_word(path: str) -> str:
    """A name without its module or namespace."""
    return re.split(r"::|\.", path)[-1]


def contents(value: Value) -> Iterator[Value]:
    """The value and all that lies in it, each once."""
    seen, stack = set(), [value]
    while stack:
        value = stack.pop()
        if id(value) not in seen:
            seen.add(id(value))
            yield value
            if isinstance(value, Entries):
                stack += [value.doubt.value, *(slot.value for slot in reversed(value.slots))]
            elif isinstance(value, Scope) and value.kind == "record":
                stack += [slot.value for slot in value.slots.values()]
            elif isinstance(value, list | tuple):
                stack += reversed(value)


def leaves(value: Value) -> tuple[Traced, ...]:
    return tuple(part for part in contents(value) if isinstance(part, Traced))


class Memory(ABC):
    def __init__(self, language: str, characters: int) -> None:
        self.language = language
        self.first = int(language not in ("C", "Python"))
        self.line = 1
        self.log: list[tuple[Slot | Entries, Value]] = []  # With the old value, or the old length.
        self.exposed: list[Slot] = []  # Escaped slots that have been given a value again.
        self.assigned: set[object] = set()  # What statements have changed, on any path.
        self.steps_left = FREE_STEPS + STEPS_PER_CHARACTER * characters
        self.limit_met: GaveUpError | None = None
        self.lost_lines: dict[int, LineNote] = {}  # Why the numbers of a line were not followed.
        self.file = self.scope = Scope("file")

    @abstractmethod
    def run(self, tree: Node) -> Value:
        """Follow a statement or an expression, and give its value."""

    def spend(self, steps: int) -> None:
        if steps > self.steps_left:
            self.limit_met = GaveUpError(
                f"line {self.line}: the program is past the limit on steps"
            )
            raise self.limit_met
        self.steps_left -= max(steps, 0)

    def lookup(self, name: str) -> Slot | None:
        head, *path = name.split("::")
        scopes = [self.file] if not head else list(self.scope.chain())
        if head in ("", "this"):
            scopes = [scope for scope in scopes if scope.kind not in ("function", "block")]
            head, *path = path
        elif self.language == "Python":  # A method does not see the names of its class.
            scopes[1:] = [scope for scope in scopes[1:] if scope.kind != "class"]
        for scope in scopes:
            if slot := scope.slots.get(name) or scope.own(head):
                if not {name, head} & scope.slots.keys() and scope.kind != "class":
                    # What is imported may be private, and C++ does not let it hide every name.
                    slot = _only_one(head, [slot, *(outer.own(head) for outer in scope.chain())])
                for part in path if name not in scope.slots else ():
                    slot = slot.value.own(part) if slot and isinstance(slot.value, Scope) else None
                return slot
        return None

    def unknown(self, reason: str, *sources: Value, shares: bool = True) -> Unknown:
        """A value that is computed from the sources, and may share their storage."""
        is_flat = all(source is None or isinstance(source, Traced) for source in sources)
        parents = tuple(filter(None, sources)) if is_flat else leaves(sources)
        self.spend(len(parents) // 16)
        for line in {x.line for x in parents if reason and getattr(x, "literal", False)}:
            self.lost_lines.setdefault(line, LineNote(self.line, reason))
        cause = next((source for source in sources if isinstance(source, Unknown)), None)
        reach = tuple(
            s for s in sources if shares and isinstance(s, Entries | Scope | Unknown | Procedure)
        )
        if cause and not reason:
            line = self.line if cause.is_blank else cause.line or self.line
            return Unknown(line=line, reason=cause.reason, parents=parents, reach=reach)
        return Unknown(line=self.line, reason=reason, parents=parents, reach=reach)

    def blank(self, reason: str = "this is never set") -> Unknown:
        return Unknown(line=self.line, reason=reason, is_blank=True)

    def write(self, slot: Slot, value: Value) -> None:
        if slot.overlaps:
            reason = getattr(slot.value, "reason", "cannot tell whether this array is a copy")
            mark = len(self.log)
            self.forget(reason, *slot.overlaps, source=value)
            self.assigned.update(self.changes(mark))
        self.log.append((slot, slot.value))
        self.assigned.add(slot)
        slot.value = value
        if slot.has_escaped:
            self.exposed.append(slot)

    def entangled(self, copy: Value, original: Value) -> Value:
        """For a result that may be a view or a copy: a change of either makes the other unknown."""
        if isinstance(copy, Entries) and isinstance(original, Entries) and copy is not original:
            for slot, other in zip(copy.slots, original.slots, strict=False):
                slot.overlaps, other.overlaps = (*slot.overlaps, other), (*other.overlaps, slot)
                self.entangled(slot.value, other.value)
        return copy

    def grow(self, array: Entries, slot: Slot) -> None:
        self.spend(1)
        self.log.append((array, len(array.slots)))
        self.assigned.update((array, array.doubt))
        array.slots.append(slot)

    def changes(self, mark: int) -> dict[Slot | Entries, Value]:
        """What has changed since the log had this length, with its state then."""
        return dict(reversed(self.log[mark:]))

    def undo(self, mark: int) -> None:
        for changed, old in reversed(self.log[mark:]):
            if isinstance(changed, Slot):
                changed.value = old
            else:
                del changed.slots[old:]
        del self.log[mark:]

    def forget(
        self, reason: str, *things: Value, escapes: bool = False, source: Value = None
    ) -> list[Procedure]:
        """Make unknown all that can be changed through these things. Gives the procedures met."""
        seen, stack, procedures = set(), list(things), []
        cause = self.unknown(reason, source, shares=False)
        while stack:
            thing = stack.pop()
            if id(thing) in seen:
                continue
            seen.add(id(thing))
            if isinstance(thing, Slot):
                stack += [thing.value, *thing.overlaps]
                is_pointer = isinstance(thing.value, Entries) and thing.type.kind == "pointer"
                if is_pointer or isinstance(thing.value, Traced | str):
                    self._replace(thing, cause, thing.value)
            elif isinstance(thing, Unknown):
                stack += [part.value if isinstance(part, Slot) else part for part in thing.reach]
            elif isinstance(thing, Entries):
                stack += [slot.value if thing.kind == "tuple" else slot for slot in thing.slots]
                stack.append(thing.whole)
                for slot in thing.slots:
                    slot.has_escaped |= escapes
                if (thing.kind == "list" or thing.is_open) and not thing.element.is_const:
                    self._replace(thing.doubt, cause, thing)
            elif isinstance(thing, Scope):
                stack += thing.slots.values()
            elif isinstance(thing, Procedure):
                procedures += [thing, *thing.overloads]
        self.spend(len(seen) // 16)
        return procedures

    def _replace(self, slot: Slot, cause: Unknown, old: Value) -> None:
        is_lost = isinstance(slot.value, Unknown) and not slot.is_blank
        if not slot.type.is_const and not is_lost:
            self.log.append((slot, slot.value))
            slot.value = self.unknown("", cause, old)
