"""The slot that a name, an entry of an array or a member of a record stands for."""

import math

import numpy as np

from certgen.errors import GaveUpError, InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.source.datatypes import integer
from certgen.tables.read.source.evaluation import MISFITS, Expressions, key_of, reason_of
from certgen.tables.read.source.memory import (
    ANY,
    DataType,
    Entries,
    Procedure,
    Scope,
    Slot,
    Value,
    kind_of,
    path_of,
)
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.subscripts import extents, subscript_of
from certgen.tables.read.source.syntax.tree import (
    FORTRAN,
    JULIA,
    MATLAB,
    NOTHING,
    PYTHON,
    C,
    names_in,
)

# The types of the slot that stands for a part of an array, by what reading that part gives.
COPIED_PART, SHARED_PART = DataType("copied part"), DataType("shared part")


class Addressing(Expressions):
    def run_member(self, tree: Node) -> Value:
        return self.place(tree).get()

    def run_index(self, tree: Node) -> Value:
        base = tree.parts[0]
        if base.text == "r_" and path_of(self.run(base)) in ("numpy.r_", "np.r_"):
            parts = self.values(tree.parts[1:])
            grids = (np.atleast_1d(self.grid(part)) for part in parts)
            return self.attempt(lambda: self.copy(np.concatenate(list(grids))), *parts)
        slot = self.place(tree)
        value = self._copied(slot.get()) if slot.type is COPIED_PART else slot.get()
        return self.unknown("", value) if slot.is_blank else value

    def _copied(self, part: Entries) -> Value:
        if part.kind == "array":
            return self.copy(self.grid(part))
        return self.entries(part.values, part.kind, part.element)

    def address(self, tree: Node) -> Value:
        if tree.kind == "index" and len(tree.parts) == 2:
            array, count = self.values(tree.parts)
            return self.attempt(lambda: self.offset(array, integer(count)), array, count)
        if tree.kind == "member":  # &p.x is often used as an array of all the members of p.
            holder = self.place(tree.parts[0])
            slot, whole = self.member(holder, tree.text, None), holder.get()
        else:
            slot, whole = self.place(tree), None
        return Entries([slot], "pointer", 0, slot.type, whole=whole)

    def place(self, tree: Node, sizes: list[int] | None = None) -> Slot:
        is_assigned = sizes is not None
        if tree.kind == "name":
            if slot := self.lookup(tree.text):
                return slot
            return self.variable(tree.text, ANY) if is_assigned else Slot(self.run(tree))
        if tree.kind == "unary" and tree.text in ("*", "->"):
            holder = self.place(tree.parts[0], sizes)
            is_object = not isinstance(holder.get(), Entries) and tree.text == "->"
            return holder if is_object else self._entry_of(holder, [self.count(0)], sizes)
        if tree.kind == "member":
            holder = self.place(tree.parts[0], [] if is_assigned else None)
            return self.member(holder, tree.text, sizes)
        if tree.kind == "index" or (tree.kind == "call" and self.is_subscripted(tree, sizes)):
            holder = self.place(tree.parts[0], [] if is_assigned else None)
            if is_assigned and holder.type is COPIED_PART:
                raise InputError("cannot follow an assignment to a copy of a part")
            is_cell_array = self.language == MATLAB and tree.kind == "index"
            if is_assigned and is_cell_array and holder.is_blank:
                self.write(holder, Entries([], "list", 1))
            return self._entry_of(holder, self._subscripts(holder.get(), tree.parts[1:]), sizes)
        if is_assigned and tree.kind == "call":
            raise InputError("cannot follow an assignment to this")
        if self.language == C and (parts := _possible_places(tree)):
            names = (name for part in parts for name in sorted(names_in(part)))
            return Slot(self.run(tree), overlaps=tuple(map(self.lookup, names)))
        return Slot(self.run(tree))

    def is_subscripted(self, call: Node, sizes: list[int] | None = None) -> bool:
        """Whether the round brackets hold subscripts."""
        base = call.parts[0]
        while base.kind in ("member", "index", "call", "unary"):
            base = base.parts[0]
        if self.language in (PYTHON, JULIA) or base.kind != "name" or not call.parts[1:]:
            return False
        slot = self.lookup(base.text)
        is_procedure = slot and isinstance(slot.value, Procedure)
        if sizes is not None:
            return not is_procedure
        if not slot or (self.language == C and call.parts[0].kind == "member"):
            return False
        if self.language == MATLAB:
            return not is_procedure
        return kind_of(slot.value) not in ("", "class")

    def _subscripts(self, array: Value, trees: tuple[Node, ...]) -> list[Value]:
        is_known = isinstance(array, Entries) and not array.is_open
        shape, outer, values = extents(array) if is_known else (), self.last_subscript, []
        if len(trees) == 1 and kind_of(array) == "array" and self.language != PYTHON and shape:
            shape = (math.prod(shape),)  # One subscript counts through all entries.
        for axis, tree in enumerate(trees):
            self.last_subscript = shape[axis] if axis < len(shape) else None
            if tree.kind == "slice":
                ends = self.values(tree.parts)
                span = self.attempt(lambda: slice(*map(subscript_of, ends)), *ends)  # noqa: B023
                values.append(span)
            elif tree.kind == "ellipsis" and shape:  # It stands for all the other axes.
                named = sum(other is not NOTHING for other in trees) - 1
                values += [slice(None)] * (len(shape) - named)
            else:
                values.append(self.run(tree))
        self.last_subscript = outer
        return values

    def _entry_of(self, holder: Slot, subscripts: list[Value], sizes: list[int] | None) -> Slot:
        array = holder.get()
        if self.language == C and isinstance(array, Scalar):  # 1[w] is w[1].
            raise InputError("cannot follow a subscript of a number")
        key = key_of(subscripts[0]) if len(subscripts) == 1 else ""
        if key and (isinstance(array, Scope) or isinstance(subscripts[0], str)):
            return self.member(holder, key, sizes)
        try:
            return self._known_entry(holder, subscripts, sizes)
        except (*MISFITS, GaveUpError) as error:
            cause = next((x for x in (array, *subscripts) if isinstance(x, Unknown)), None)
            line = cause.line if cause and not cause.is_blank else self.line
            has_slices = any(isinstance(x, slice) for x in subscripts)
            is_number = len(extents(array)) == len(subscripts) and not has_slices
            parents = (array,) if isinstance(array, Unknown) else ()
            reach = () if is_number and self.language != PYTHON else (holder,)
            value = Unknown(line=line, reason=reason_of(error), parents=parents, reach=reach)
            return Slot(value, overlaps=(holder,))

    def _known_entry(self, holder: Slot, subscripts: list[Value], sizes: list[int] | None) -> Slot:
        if self.language == MATLAB and kind_of(holder.get()) == "list":
            return self.entry(holder.get(), integer(*subscripts), may_grow=sizes is not None)
        if self.language == PYTHON and [kind_of(x) for x in subscripts] == ["tuple"]:
            raise InputError("cannot follow a tuple of subscripts that is held in a variable")
        is_numpy = self.language == PYTHON and kind_of(holder.get()) == "array"
        has_masks = is_numpy or self.language in (JULIA, MATLAB)
        slot = self.select(holder, [subscript_of(x, has_masks) for x in subscripts], sizes)
        copying = Entries if is_numpy else Entries | slice
        if any(isinstance(x, copying) for x in subscripts):
            is_read = sizes is None and self.language == PYTHON  # As in t[[0, 1]].T.
            return Slot(self._copied(slot.value)) if is_read else Slot(slot.value, COPIED_PART)
        return Slot(slot.value, SHARED_PART) if is_numpy and kind_of(slot.value) else slot

    def member(self, holder: Slot, name: str, sizes: list[int] | None) -> Slot:
        owner = holder.get()
        if isinstance(owner, Unknown) and owner.path:
            return Slot(self.external(f"{owner.path}.{name}"))
        if holder.is_blank and sizes is not None:
            self.write(holder, owner := Scope("record"))
        if isinstance(owner, Scope):
            inherited = owner.parent if owner.kind == "record" and sizes is None else None
            if slot := owner.own(name) or (inherited and inherited.own(name)):
                return slot
            type = holder.type if holder.type.format or holder.type.assumption else ANY
            return owner.slots.setdefault(name, self.empty_slot(type))
        if isinstance(owner, Entries) and name in ("T", "shape", "size") and sizes is None:
            path = f"method.{name}"
            return Slot(self.attempt(lambda: self.library_value(path, [owner], {}), owner))
        reason = "" if isinstance(owner, Unknown) else f"cannot follow the member {name!r}"
        return Slot(self.unknown(reason, owner), overlaps=(holder,))

    def variable(self, name: str, implicit: DataType) -> Slot:
        """The slot that an assignment to this name changes."""
        if self.language in (C, FORTRAN):
            slot = self.lookup(name)
            if slot and not isinstance(slot.value, Procedure):
                return slot
            is_shared = self.language == C or "undeclared" in implicit.assumption
            scope = self.file if is_shared and not slot else self.scope
            name = name.rpartition("::")[2]
            type = implicit if self.language == FORTRAN else ANY
            return scope.slots.setdefault(name, self.empty_slot(type))
        scopes = [self.scope]
        if self.language != PYTHON:  # An inner scope shares the variables of a function around it.
            scopes += [s for s in self.scope.chain() if s.kind in ("function", "block")]
        scope = next((scope for scope in scopes if name in scope.slots), self.scope)
        return scope.slots.setdefault(name, self.empty_slot(ANY))


def _possible_places(tree: Node) -> tuple[Node, ...]:
    """The parts that may be the place of a C++ expression, such as a and b in `c ? a : b`."""
    if tree.kind == "if":
        return tree.parts[1::2]
    is_reference = tree.kind == "convert" and tree.parts[0].text == "&"
    is_target = tree.kind == "assign" and not tree.text.startswith("after")
    return tree.parts[-1:] if is_reference or is_target or tree.kind == "block" else ()
