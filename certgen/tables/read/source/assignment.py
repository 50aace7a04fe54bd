"""Assignments, and Fortran's DATA statements."""

from certgen.errors import InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.provenance import LineNote
from certgen.tables.read.roles import WEIGHT, role_of
from certgen.tables.read.source import scalars
from certgen.tables.read.source.datatypes import integer
from certgen.tables.read.source.memory import ANY, Entries, Scope, Slot, Value, kind_of
from certgen.tables.read.source.places import COPIED_PART, SHARED_PART, Addressing
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.subscripts import extents
from certgen.tables.read.source.syntax.tree import FORTRAN, JULIA, MATLAB, PYTHON, C, walk

BITS_PER_DIGIT = 3.3219281


class Assignments(Addressing):
    statics: dict[object, Slot]  # What outlives a call.
    lost_weights: LineNote | None = None  # Where weights went into storage that is not followed.

    def run_assign(self, tree: Node) -> Value:
        source, *targets = tree.parts
        if tree.text not in ("", "."):
            return self._update(tree.text, source, *targets)
        value = self.run(source)
        stored = [self.assign(target, value, in_place=tree.text == ".") for target in targets]
        return stored[0] if self.language == C else value

    def _update(self, operator: str, source: Node, target: Node) -> Value:
        """Follow `target += source` and the like. C's `target++` gives the old value."""
        sign = operator.removeprefix("after ")
        slot = self.place(target, [] if target.kind != "name" or self.language == C else None)
        old, change = slot.get(), self.run(source)
        is_array = isinstance(old, Entries) and old.kind not in ("tuple", "pointer")
        if self.language == PYTHON and is_array and old.kind == "list" and sign == "+":
            if slot.type is COPIED_PART or kind_of(change) == "array":  # NumPy would add.
                raise InputError("cannot follow this addition to a list")
            self.extend(old, [entry.get() for entry in self.iterated(change)])
        elif is_array and (self.language in (PYTHON, C) or sign[0] == "."):
            self.fill(old, self.operate(sign, old, change))
        else:
            if isinstance(old, Unknown) and (self.language == PYTHON or sign[0] == "."):
                self.forget("cannot follow a change of this array", old)
            value = self.operate(sign, old, change)
            if target.kind == "name":
                self.assign(target, value)
                return old if sign != operator else self.run(target)
            if isinstance(old, Entries) and self.language in (JULIA, MATLAB):
                self.assign(target, value)
            else:
                self.store(slot, value)
        return old if sign != operator else slot.get()

    def extend(self, array: Entries, values: list[Value]) -> None:
        for value in values:
            self.grow(array, self.slot(value, array.element))

    def assign(self, target: Node, value: Value, *, in_place: bool = False) -> Value:
        if kind_of(value) == "outputs" and target.text != "outputs":
            value = value.values[0]
        if target.kind == "list":
            return self._unpack(target, value)
        if self.language == MATLAB and target.kind == "call" and extents(value) == (0,):
            raise InputError("cannot follow the deletion of entries")
        if target.kind == "member" and target.text in ("dps", "prec") and self.language == PYTHON:
            self._set_mpmath_precision(target, value)
        slot = self._target_slot(target, value, in_place=in_place)
        old = slot.value
        is_allocatable = self.language == FORTRAN and slot.type.element and slot.type.size is None
        is_resized = is_allocatable and isinstance(value, Entries)
        is_part = slot.type in (COPIED_PART, SHARED_PART)
        sets_entries = in_place or is_part or self.language == FORTRAN
        if sets_entries and isinstance(old, Entries) and not is_resized:
            if isinstance(value, Unknown):
                self.line = value.line
                self.forget(value.reason, old, source=value)
            else:
                self.fill(old, value)
            return old
        if in_place:
            raise InputError(old.reason if isinstance(old, Unknown) else "this is not an array")
        if is_resized and value.first != 1:
            raise InputError("cannot follow the bounds that this array takes")
        stored = self.store(slot, value)
        is_owner = self.language == C and slot.type.kind != "pointer" and kind_of(old) != "pointer"
        if is_owner and isinstance(old, Entries | Scope) and old is not stored:
            self.forget("cannot follow a pointer into an array that is assigned as a whole", old)
        return stored

    def _target_slot(self, target: Node, value: Value, *, in_place: bool) -> Slot:
        if target.kind == "name" and not in_place:
            implicit = self.implicit_type(target.text) if isinstance(value, Scalar) else None
            return self.variable(target.text, implicit or ANY)
        if target.kind not in ("name", "index", "member", "call", "unary"):
            raise InputError("cannot follow an assignment to this")
        slot = self.place(target, [size for size in extents(value) if size > 1])
        is_lost = slot.overlaps and isinstance(slot.value, Unknown)
        if is_lost and role_of(label_of(target, 1)).kind == WEIGHT:
            self.lost_weights = self.note("cannot follow the storage that these weights go into")
        return slot

    def _unpack(self, targets: Node, value: Value) -> list[Value]:
        if isinstance(value, Unknown):
            return [self.assign(part, scalars.derived(value)) for part in targets.parts]
        entries = [slot.get() for slot in self.iterated(value)]
        pairs = zip(targets.parts, entries, strict=self.language == PYTHON)
        return [self.assign(*pair) for pair in pairs]

    def _set_mpmath_precision(self, target: Node, value: Value) -> None:
        if (owner := self.lookup(target.parts[0].text)) and isinstance(owner.value, Scope):
            return  # It is one of the program's own objects.
        size = min(integer(value), 1000)
        # With `getcontext().prec` it is the precision of the module decimal.
        self.knows_precision &= target.parts[0].kind != "call"
        bits = round((size + 1) * BITS_PER_DIGIT) if target.text == "dps" else size
        self.mpmath_format = scalars.big_format(bits)

    def run_data(self, tree: Node) -> Value:
        """Fortran's DATA statement."""
        is_done = self.statics.setdefault(id(tree), Slot(False))
        if is_done.value:
            return None
        self.write(is_done, True)
        values, slots = self.run(tree.parts[0]), []
        for target in tree.parts[1:]:
            slots += self._data_slots(target)
        if len(slots) == 1 and tree.parts[1].kind == "name" and extents(values) > (1,):
            return self.write(slots[0], values)  # Its declaration is in another file.
        if isinstance(values, Unknown) or len(slots) != len(values.slots):
            listed = len(values.slots) if isinstance(values, Entries) else 0
            raise InputError(f"the array has {len(slots)} entries, but {listed} numbers are listed")
        return [self.store(*pair) for pair in zip(slots, values.values, strict=True)]

    def _data_slots(self, target: Node) -> list[Slot]:
        if target.kind == "collect":
            counter, steps, body = target.parts[0].parts
            slots = []
            for step in list(self.iterated(self.run(steps))):
                self.assign(counter, step.get())
                slots += [s for entry in body.parts for s in self._data_slots(entry.parts[0])]
            return slots
        implicit = self.implicit_type(target.text)
        slot = self.variable(target.text, implicit) if implicit else self.place(target, [])
        return list(self.grid(slot.value).ravel("F")) if isinstance(slot.value, Entries) else [slot]


def label_of(tree: Node, position: int) -> str:
    """A name for an array without one: the first word in its formula that tells its role."""
    words = [node.text for node in walk(tree) if node.kind in ("name", "member")]
    words.sort(key=lambda word: word in ("r", "s", "t", "u", "v"))
    plain = tree.text if tree.kind == "name" else f"value {position}"
    return next((word for word in words if role_of(word).kind), plain)
