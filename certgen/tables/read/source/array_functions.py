"""The functions that make, reshape, repeat, join and sum arrays."""

import math
from functools import reduce

import numpy as np

from certgen.errors import InputError
from certgen.tables.read.source import scalars
from certgen.tables.read.source.datatypes import integer
from certgen.tables.read.source.memory import ANY, DataType, Entries, Slot, Value, kind_of, leaves
from certgen.tables.read.source.scalar_functions import LibraryCall, ScalarFunctions
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.subscripts import Grid, extents
from certgen.tables.read.source.syntax.tree import FORTRAN, JULIA, MATLAB, PYTHON


class ArrayFunctions(ScalarFunctions):
    def _shape(self, sizes: list[Value]) -> list[int]:
        """An empty list, as in MATLAB's reshape, or -1 leaves a size open."""
        lists = ([integer(slot.get()) for slot in self.grid(part).flat] for part in sizes)
        return [size for listed in lists for size in listed or [-1]]

    def _take_type(self, call: LibraryCall, position: int = 1) -> DataType | None:
        """Remove NumPy's `dtype` from the call. It is a keyword, or stands at this position."""
        given = call.options.pop("dtype", None)
        if self.language == PYTHON and call.arguments[position:]:
            given = call.arguments.pop(position)
        return self.type_given(given) if given else None

    def _rectangular(self, value: Value, action: str) -> Grid:
        """The slots of an array. In Julia, a vector of vectors is not a matrix."""
        grid = self.grid(value)
        if self.language == JULIA and value.kind != "array" and grid.ndim > 1:
            raise InputError(f"cannot follow the {action} of a vector of vectors")
        return grid

    def call_array(self, call: LibraryCall) -> Value:
        name, type, given = call.name, self._take_type(call), call.arguments
        is_one_array = len(given) == 1 and (name != "svector" or isinstance(given[0], Entries))
        value = given[0] if is_one_array else self.entries(given)
        is_shallow = name == "copy" or (name, self.language) == ("array", JULIA)
        if is_shallow and call.module not in ("numpy", "np") and value.kind == "list":
            return self.entries(value.values, "list", value.element)
        if name == "deepcopy" and value.kind != "array":
            raise InputError("cannot follow this copy")
        copy = self.copy(self.grid(value), type)
        if name.endswith("matrix") and self.language == PYTHON:
            copy.kind = "node"  # Its operators are not an array's.
        if name in ("asarray", "ascontiguousarray") and value.kind == "array":
            return self.entangled(copy, value) if type or name != "asarray" else value
        return copy

    def call_loadtxt(self, call: LibraryCall) -> Value:
        type, text = self._take_type(call), call.arguments[0]
        if not isinstance(text, str) or "\n" not in text:
            raise InputError("cannot follow the loading of another file; audit that file")
        lines = [line.partition("#")[0].strip() for line in text.split("\n")]
        delimiter, double = call.options.pop("delimiter", None), DataType(format=scalars.DOUBLE)
        rows = [[self.cast(x, double) for x in line.split(delimiter)] for line in lines if line]
        return self.copy(self.grid(self.entries([self.entries(row) for row in rows])), type)

    def call_filled(self, call: LibraryCall) -> Value:
        """An array of equal numbers, such as zeros(3), or an identity matrix."""
        name, _, like = call.name.partition("_")
        type, given = self._take_type(call, {"full": 2, "eye": 3}.get(name, 1)), call.arguments
        is_typed = self.language == JULIA and isinstance(given[0], Unknown | DataType) and given[1:]
        if is_typed and name != "fill":
            type = self.type_given(given.pop(0))
        has_value = name in ("full", "fill")
        value = given.pop(int(name == "full")) if has_value else self.count(name == "ones")
        if like or has_value:
            type = type or self.common_type(list(leaves(given[0] if like else value)))
        usual = scalars.WEAK_DOUBLE if self.language == MATLAB else scalars.DOUBLE
        type = type or DataType(format=usual)
        if not isinstance(value, Scalar):
            raise InputError("cannot follow an array that is filled with this")
        sizes = () if like else leaves(given)
        is_open = any(isinstance(size, Unknown) for size in sizes)
        if is_open and name in ("zeros", "empty") and self.language != MATLAB:
            if sizes[1:] and isinstance(sizes[-1], Scalar):
                type = DataType("array", None, type, integer(sizes[-1]))
            return self.empty(DataType("array", None, type))
        shape = list(extents(given[0])) if like else self._shape(given)
        is_identity = name in ("eye", "identity")
        if len(shape) == 1 and (is_identity or self.language == MATLAB):
            shape *= 2
        self.spend(abs(math.prod(shape)))
        if name == "empty":
            nested = reduce(lambda inner, n: DataType("array", None, inner, n), shape[::-1], type)
            return self.empty(nested)
        grid = np.full(shape, Slot(value), dtype=object)
        if is_identity:
            np.fill_diagonal(grid, Slot(self.count(1)))
        return self.copy(grid, type)

    def call_transpose(self, call: LibraryCall) -> Value:
        [array] = call.arguments
        if call.name == "t" and "." not in call.path:
            return None
        grid = self._rectangular(array, "transpose")
        if self.language == JULIA and grid.ndim == 1:
            return self.view(grid[None])
        is_copy = call.name == "permutedims" or kind_of(array) in ("list", "tuple")
        return self.copy(grid.T) if is_copy else self.view(grid.T)

    def call_reshape(self, call: LibraryCall) -> Value:
        array, *sizes = call.arguments
        grid = self._rectangular(array, "reshaping")
        order: Value = call.options.pop("order", "C" if self.language == PYTHON else "F")
        if self.language == FORTRAN and order != "F":  # It lists the axes, the fastest first.
            order = "FC"[[[1, 2], [2, 1]].index(self._shape([order]))]
        if order not in ("C", "F"):
            raise InputError("cannot follow an order that depends on the layout in memory")
        is_flat = call.name != "reshape"
        shape = [-1] if is_flat else self._shape(sizes or [call.options.pop("shape")])
        view = self.view(grid.reshape(shape, order=order))
        if self.language != PYTHON:
            return view
        copy = self.copy(self.grid(view))
        may_be_view = array.kind == "array" and call.name != "flatten"
        return self.entangled(copy, view) if may_be_view else copy

    def call_roll(self, call: LibraryCall) -> Value:
        array, shift = call.arguments
        return self.copy(np.roll(self.grid(array), integer(shift), call.integer_option("axis")))

    def call_repeat(self, call: LibraryCall) -> Value:
        array, *sizes = call.arguments
        grid = self._rectangular(array, "repetition")
        if grid.ndim and (call.name == "spread" or call.module == "itertools"):
            raise InputError("cannot follow this repetition of an array")
        if call.name == "spread":
            call.options.pop("dim", None)
            sizes = [call.options.pop("ncopies", None) or sizes[1]]
        counts = self._shape(sizes)
        if call.name == "repeat" and self.language == PYTHON:  # It repeats each entry in turn.
            self.spend(grid.size * abs(max(counts)))
            return self.copy(np.repeat(grid, counts))
        if call.name == "repmat" and len(counts) == 1:
            counts *= 2
        self.spend(grid.size * abs(math.prod(counts)))
        if self.language in (JULIA, MATLAB):
            grid = grid.reshape(grid.shape + (1,) * (len(counts) - grid.ndim))
            counts += [1] * (grid.ndim - len(counts))
        return self.copy(np.tile(grid, counts))

    def call_sum(self, call: LibraryCall) -> Value:
        """A sum or a Euclidean norm, of a vector or along one axis."""
        name, axis = call.name, call.integer_option("axis")
        grid = self._rectangular(call.arguments[0], name)
        if axis is None:
            adds_rows = self.language == PYTHON and call.module not in ("numpy", "np", "method")
            is_vector = grid.ndim == 1 if adds_rows and name == "sum" else grid.size in grid.shape
            if not is_vector and (name == "norm" or self.language != FORTRAN):
                raise InputError(f"cannot follow the {name} of a matrix")
            return self._total(name, grid.ravel()).get()
        rows = np.moveaxis(grid, axis, -1)
        listed = [self._total(name, row) for row in rows.reshape(-1, rows.shape[-1])]
        totals = np.array(listed).reshape(rows.shape[:-1])
        keeps_axis = call.integer_option("keepdims")
        return self.copy(np.expand_dims(totals, axis) if keeps_axis else totals)

    def _total(self, name: str, slots: Grid) -> Slot:
        terms = [slot.get() for slot in slots]
        if name == "norm":
            terms = [self.arithmetic("*", term, term) for term in terms]
        while len(terms) > 1:  # In halves, so that the formula stays shallow.
            pairs = zip(terms[::2], terms[1::2], strict=False)
            terms = [self.arithmetic("+", a, b) for a, b in pairs] + terms[len(terms) // 2 * 2 :]
        if name == "norm":
            return Slot(self.call_elementary(LibraryCall("sqrt", terms, {})))
        return Slot(terms[0])

    def call_join(self, call: LibraryCall) -> Value:
        name, parts = call.name, call.arguments
        if self.language != PYTHON:
            return self.matrix([parts] if name[0] == "h" else [[part] for part in parts])
        if name != "append":
            parts = [slot.get() for slot in self.iterated(*parts)]
        grids, axis = [self.grid(part) for part in parts], call.integer_option("axis")
        if name == "append":
            return self.copy(np.concatenate(grids, axis))
        options = {} if axis is None else {"axis": axis}
        return self.copy(getattr(np, name)(grids, **options))

    def matrix(self, rows: list[list[Value]]) -> Value:
        """What square brackets build in MATLAB and Julia."""
        parts = [value for row in rows for value in row]
        is_column = self.language == JULIA and all(len(row) == 1 for row in rows)
        if is_column and all(kind_of(value) != "array" for value in parts):
            if unknown := [value for value in parts if isinstance(value, Unknown)]:
                raise InputError(unknown[0].reason)
            lists = (part.values if kind_of(part) == "list" else [part] for part in parts)
            return self.vector([value for listed in lists for value in listed])
        grids = [[self.grid(value) for value in row] for row in rows]
        if any(kind_of(x) == "tuple" or (kind_of(x) != "array" and extents(x)[1:]) for x in parts):
            raise InputError("cannot follow a matrix of vectors")
        filled = [[g.reshape(-1, 1) if g.ndim < 2 else g for g in row if g.size] for row in grids]
        joined = [np.hstack(row) for row in filled if row]
        return self.copy(np.vstack(joined)) if joined else Entries([], "array", 1)

    def vector(self, values: list[Value]) -> Entries:
        """Julia gives the numbers of a vector one type."""
        are_numbers = values and all(isinstance(value, Scalar) for value in values)
        return self.entries(values, "list", self.common_type(values) if are_numbers else ANY)
