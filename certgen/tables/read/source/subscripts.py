"""Entries, slices and arithmetic of arrays."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certgen.errors import InputError
from certgen.tables.read.source import scalars
from certgen.tables.read.source.datatypes import Typing, integer
from certgen.tables.read.source.memory import ANY, DataType, Entries, Slot, Value, leaves
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.syntax.tree import FORTRAN, JULIA, MATLAB, PYTHON

Grid = NDArray[Any]  # Of slots.
# An integer, a list of subscripts, a slice as the program writes it, or None for a new axis.
Subscript = Any


def extents(value: Value) -> tuple[int, ...]:
    """The shape, going by the first entry on each level."""
    shape: list[int] = []
    while isinstance(value, Entries) and len(shape) < 32:
        shape.append(len(value.slots))
        value = value.slots[0].get() if value.slots else None
    return tuple(shape)


def subscript_of(value: Value, has_masks: bool = False) -> Subscript:
    if isinstance(value, Entries):
        return [subscript_of(entry, has_masks) for entry in value.values]
    if has_masks and isinstance(value, Scalar) and value.format == scalars.LOGICAL:
        raise InputError("cannot follow a logical subscript")
    return value if value is None or isinstance(value, slice) else integer(value)


class Subscripting(Typing):
    def grid(self, value: Value) -> Grid:
        """The slots of a number or of a rectangular array."""
        if isinstance(value, Unknown):
            raise InputError(value.reason)
        shape, level = extents(value), [Slot(value)]
        for size in shape:
            rows = [slot.get() for slot in level]
            if not all(isinstance(row, Entries) and len(row.slots) == size for row in rows):
                raise InputError("the rows differ in length")
            self.spend(len(rows) * size // 4)
            level = [slot for row in rows for slot in row.slots]
        if not all(isinstance(slot.get(), Scalar | Unknown | str) for slot in level):
            raise InputError("the entries of an array must be numbers")
        return np.array(level, dtype=object).reshape(shape)

    def view(self, grid: Grid | Slot) -> Value:
        """An array that shares these slots."""
        if isinstance(grid, Slot) or grid.ndim == 0 or (self.language == MATLAB and grid.size == 1):
            return np.ravel(np.asarray(grid))[0].get()
        return self._nested(grid)

    def _nested(self, grid: Grid) -> Entries:
        slots = list(grid) if grid.ndim == 1 else [Slot(self._nested(row)) for row in grid]
        kind = "list" if self.language == JULIA and grid.ndim == 1 else "array"
        return Entries(slots, kind, self.first, slots[0].type if slots else ANY)

    def copy(self, grid: Grid, type: DataType | None = None) -> Value:
        """A new array. Without a type, it has the widest one among its numbers."""
        type = type or self.common_type([slot.value for slot in grid.flat])
        self.spend(grid.size)
        slots = [self.slot(slot.get(), type) for slot in grid.flat]
        return self.view(np.array(slots, dtype=object).reshape(grid.shape))

    def common_type(self, values: list[Value]) -> DataType:
        formats = [value.format for value in values if isinstance(value, Scalar)]
        format = max(formats, key=lambda format: format.rank, default=scalars.DOUBLE)
        if self.language == PYTHON and scalars.WEAK_DOUBLE in formats and format.rank < 53:
            return ANY if scalars.RATIONAL in formats else DataType(format=scalars.DOUBLE)
        if format == scalars.CONSTANT:
            format = scalars.DOUBLE
        return ANY if format == scalars.RATIONAL else DataType(format=format)

    def elementwise(self, operation: Callable[..., Scalar], *operands: Value) -> Value:
        def at(*values: Value) -> Value:
            if all(isinstance(value, Scalar) for value in values):
                return operation(*values)
            cause = [value for value in values if isinstance(value, Unknown)]
            return self.unknown("" if cause else "this is not a number", *values, shares=False)

        arrays = [operand for operand in operands if isinstance(operand, Entries)]
        if not arrays or any(isinstance(operand, Unknown) for operand in operands):
            return at(*operands)
        is_vector = self.language == JULIA and len(arrays) == 1 and arrays[0].kind == "list"
        if is_vector and len(extents(arrays[0])) > 1:
            rows = [[row if x is arrays[0] else x for x in operands] for row in arrays[0].values]
            return self.entries([self.elementwise(operation, *row) for row in rows], "list")
        grids = [self.grid(operand) for operand in operands]
        rank = max(grid.ndim for grid in grids)
        is_mixed = len({grid.shape for grid in grids if grid.ndim}) > 1
        are_plain = all(a.kind == "array" or len(extents(a)) == 1 for a in arrays)
        if is_mixed and are_plain and self.language in (JULIA, MATLAB):
            grids = [grid.reshape(grid.shape + (1,) * (rank - grid.ndim)) for grid in grids]
        elif is_mixed and self.language not in (PYTHON, MATLAB):
            raise InputError("the arrays differ in shape")
        together = np.broadcast(*grids)
        self.spend(2 * together.size)
        slots = [Slot(at(*(slot.get() for slot in each))) for each in together]
        result = self.copy(np.array(slots, dtype=object).reshape(together.shape))
        if isinstance(result, Entries) and self.language == JULIA:
            result.kind = "tuple" if all(a.kind == "tuple" for a in arrays) else result.kind
        elif isinstance(result, Entries):
            result.is_open = any(array.is_open for array in arrays)
        return result

    def select(self, holder: Slot, subscripts: list[Subscript], sizes: list[int] | None) -> Slot:
        """The entry, or a new slot with a view. For an assignment, `sizes` is the value's shape."""
        shape, lists = extents(holder.get()), sum(isinstance(s, list) for s in subscripts)
        is_matrix = len(shape) > 1 and holder.get().kind == "array"
        if self.language == MATLAB:
            subscripts = [
                list(np.ravel(s).tolist()) if isinstance(s, list) and min(np.shape(s)) < 2 else s
                for s in subscripts
            ]
        if len(subscripts) == 1 and (
            self.language == MATLAB or (self.language == JULIA and is_matrix)
        ):
            [only] = subscripts  # It counts through all columns.
            if self.language == MATLAB and only != slice(None) and min(shape or [0]) < 2:
                subscripts = [only, 1] if shape[1:] == (1,) else [1, only]
            elif isinstance(only, list) and self.language == MATLAB:
                raise InputError("cannot follow these subscripts")
            else:
                column = self.grid(holder.get()).ravel("F")
                holder = Slot(self._nested(column[:, None] if self.language == MATLAB else column))
                subscripts = [only, 1] if self.language == MATLAB else subscripts
        if self.language == MATLAB and not all(isinstance(s, int) for s in subscripts):
            subscripts = [[s] if isinstance(s, int) else s for s in subscripts]
        if self.language == PYTHON and lists and lists + len(subscripts) > 3:
            raise InputError("cannot follow these subscripts")
        return self._selected(holder, subscripts, sizes)

    def _selected(self, holder: Slot, subscripts: list[Subscript], sizes: list[int] | None) -> Slot:
        if not subscripts:
            return holder
        subscript, *rest = subscripts
        if subscript is None:
            return Slot(Entries([self._selected(holder, rest, sizes)], "array", 0))
        if holder.is_blank and sizes is not None:
            array = Entries([], "array", self.first, holder.type, is_open=self.language != MATLAB)
            if array.is_open and not holder.type.format:
                message = "an undeclared array is taken to have just the entries that are set"
                array.assumption = self.note(message)
            self.write(holder, array)
        array = holder.get()
        if not isinstance(array, Entries):
            raise InputError(array.reason if isinstance(array, Unknown) else "this is not an array")
        if array.kind in ("node", "set", "iterator") and self.language == PYTHON:
            raise InputError("cannot follow a subscript of this")
        if isinstance(subscript, int):
            entry = self.entry(array, subscript, may_grow=sizes is not None)
            return self._selected(entry, rest, sizes)
        if isinstance(subscript, slice):
            subscript = self._positions(array, subscript, sizes)
        inner = sizes and sizes[len(subscript) > 1 :]
        self.spend(len(subscript) // 4)
        slots = [self._selected(holder, [each, *rest], inner) for each in subscript]
        kind = array.kind if self.language == PYTHON else "array"
        is_vector = self.language == JULIA and all(isinstance(s, int) for s in rest)
        element = slots[0].type if slots else array.element
        return Slot(Entries(slots, "list" if is_vector else kind, self.first, element))

    def entry(self, array: Entries, subscript: int, *, may_grow: bool) -> Slot:
        position = subscript - array.first
        if self.language == PYTHON and position < 0 and not array.is_open:
            position += len(array.slots)
        if may_grow and (array.is_open or self.language == MATLAB):
            self.spend(position - len(array.slots))
            while len(array.slots) <= position:
                self.grow(array, self.empty_slot(array.element, "an entry is never set"))
        if not 0 <= position < len(array.slots):
            raise InputError("a subscript is out of range")
        return array.slots[position]

    def _positions(self, array: Entries, span: slice, sizes: list[int] | None) -> list[int]:
        length = len(array.slots)
        if span.stop is None and (array.is_open or (self.language == MATLAB and not length)):
            if sizes and span == slice(None):
                length = max(length, sizes[0])
            elif sizes is not None or span != slice(None):
                raise InputError("the size of this array is not known")
        if self.language == PYTHON:
            return list(range(max(length, span.stop or 0) if array.is_open else length)[span])
        step = span.step or 1
        first = array.first if span.start is None else span.start
        last = array.first + length - 1 if span.stop is None else span.stop
        self.spend(abs((last - first) // step) // 4)
        return list(range(first, last + (1 if step > 0 else -1), step))

    def fill(self, target: Entries, value: Value) -> None:
        """Assign to each entry of an array."""
        if target.is_open and isinstance(value, Scalar):
            if value.stored or leaves(target):
                raise InputError("the size of this array is not known")
            return
        if target.kind == "list" and (self.language == PYTHON or len(extents(target)) > 1):
            if not isinstance(value, Entries) or len(value.slots) != len(target.slots):
                raise InputError("cannot follow a change of the length of this list")
            for slot, entry in zip(target.slots, value.values, strict=True):
                self.store(slot, entry)
            return
        slots, given = self.grid(target), self.grid(value)
        if given.size == slots.size and self.language in (MATLAB, FORTRAN):
            slots, given = slots.squeeze(), given.squeeze()
        elif self.language == JULIA:
            given = given.reshape(given.shape + (1,) * (slots.ndim - given.ndim))
        values = [slot.get() for slot in np.broadcast_to(given, slots.shape).flat]
        for slot, entry in zip(slots.flat, values, strict=True):
            self.store(slot, entry)

    def iterated(self, value: Value) -> list[Slot]:
        """The slots that a loop runs through."""
        if not isinstance(value, Entries) or value.is_open:
            raise InputError(getattr(value, "reason", "cannot tell the length of this"))
        if self.language not in (JULIA, MATLAB) or value.kind != "array":
            return value.slots
        if self.language == MATLAB and len(value.slots) > 1:
            raise InputError("cannot follow a loop over columns")
        return list(self.grid(value).ravel("F"))

    def offset(self, array: Entries, count: int) -> Entries:
        """A pointer into an array."""
        if not 0 <= count <= len(array.slots) or (array.is_open and count):
            raise InputError("cannot follow this pointer")
        self.spend(len(array.slots) // 64)
        slots = array.slots[count:] if count else array.slots
        return replace(array, slots=slots, kind="pointer", whole=array)
