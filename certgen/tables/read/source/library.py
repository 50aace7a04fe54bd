"""The closed list of library functions that are followed, and those of them that give sequences.

None of these functions changes its arguments.
"""

import itertools
import math
import re
from collections.abc import Callable, Container
from typing import NamedTuple

from certgen.errors import InputError
from certgen.tables.read.source.array_functions import ArrayFunctions
from certgen.tables.read.source.datatypes import integer
from certgen.tables.read.source.memory import ANY, Entries, Slot, Value
from certgen.tables.read.source.scalar_functions import ELEMENTARY, LibraryCall
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.subscripts import extents
from certgen.tables.read.source.syntax.tree import FORTRAN, JULIA, MATLAB, PYTHON, C


class Builtins(ArrayFunctions):
    def library_value(self, path: str, arguments: list[Value], options: dict[str, Value]) -> Value:
        """The value of a call that is in the closed list, and None for any other call."""
        call = LibraryCall(path, list(arguments), dict(options))
        for function in _FUNCTIONS:
            is_known = self.language in function.languages and len(arguments) in function.counts
            if is_known and re.fullmatch(function.names, call.name):
                value = function.method(self, call)
                if value is not None and call.options:
                    key = next(iter(call.options))
                    raise InputError(f"cannot follow {key!r} in a call of {call.name!r}")
                return value
        return None

    def call_range(self, call: LibraryCall) -> Value:
        name, ends = call.name, [integer(x) for x in call.arguments]
        if name == ":":  # It includes its end.
            ends[1] += -1 if ends[2:] and ends[2] < 0 else 1
        self.spend(len(range(*ends)))
        type = self.type_given(call.options.pop("dtype")) if "dtype" in call.options else ANY
        kind = "tuple" if name == "range" else "list"
        numbers = self.entries([self.count(k) for k in range(*ends)], kind, type)
        if name == "arange":
            return self.copy(self.grid(numbers))
        return self.copy(self.grid(numbers)[None]) if self.language == MATLAB else numbers

    def call_sizeof(self, call: LibraryCall) -> Value:
        [value] = call.arguments
        if getattr(value, "kind", "C array") != "C array":
            return None
        sizes = {24: 4, 32: 4, 53: 8}  # In bytes, for each number of significant bits.
        return self.count(sum(sizes[slot.get().format.bits] for slot in self.grid(value).flat))

    def call_size(self, call: LibraryCall) -> Value:
        name, (value, *axis) = call.name, call.arguments
        shape = extents(value)
        if isinstance(value, Unknown) or getattr(value, "is_open", False) or not shape:
            raise InputError("the size of this is not known")
        if self.language == JULIA and value.kind != "array":
            shape = shape[:1]
        if axis:
            return self.count(shape[integer(axis[0]) - self.first])
        if name == "shape" or (name == "size" and self.language in (JULIA, MATLAB)):
            kind = "outputs" if self.language == MATLAB else "tuple"
            return self.entries([self.count(n) for n in shape], kind)
        if name == "len" or (self.language == C and value.kind != "node"):
            return self.count(shape[0])
        is_longest_side = (name, self.language) == ("length", MATLAB)
        return self.count(max(shape) if is_longest_side else math.prod(shape))

    def call_list(self, call: LibraryCall) -> Value:
        name, [source] = call.name, call.arguments
        values = [slot.get() for slot in self.iterated(source)]
        if name == "collect" and source.kind == "array":
            return self.copy(self.grid(source))
        if name == "tolist":
            values = [
                self.library_value(name, [x], {}) if isinstance(x, Entries) else x for x in values
            ]
        if name in ("set", "sorted"):
            keyed = [(tuple(slot.value.stored for slot in self.grid(x).flat), x) for x in values]
            unique = dict(keyed).items() if name == "set" else keyed
            values = [x for _, x in sorted(unique, key=lambda pair: pair[0])]
        return self.entries(values, name if name in ("tuple", "set") else "list")

    def _ordered_lists(self, call: LibraryCall) -> list[list[Value]]:
        lists = [[slot.get() for slot in self.iterated(part)] for part in call.arguments]
        if any(part.kind == "set" for part in call.arguments):
            raise InputError("the order of a set is not known")
        return lists

    def call_eachindex(self, call: LibraryCall) -> Value:
        [values] = self._ordered_lists(call)
        return self.entries([self.count(k + 1) for k in range(len(values))], "iterator")

    def call_reversed(self, call: LibraryCall) -> Value:
        [values] = self._ordered_lists(call)
        backwards = self.entries(values[::-1], "iterator")
        _read_later(self.iterated(call.arguments[0])[::-1], backwards.slots)
        return backwards

    def call_zip(self, call: LibraryCall) -> Value:
        lists, is_counted = self._ordered_lists(call), call.name == "enumerate"
        if is_counted:
            [values] = lists
            lists = [[self.count(k + self.first) for k in range(len(values))], values]
        rows = [self.entries(list(row), "tuple") for row in zip(*lists, strict=False)]
        for position, part in enumerate(call.arguments, start=is_counted):
            _read_later(self.iterated(part), [row.slots[position] for row in rows])
        return self.entries(rows, "iterator")

    def call_itertools(self, call: LibraryCall) -> Value:
        if call.module == "numpy":
            return None
        lists = self._ordered_lists(call)
        if call.name == "product":
            lists *= min(integer(call.options.pop("repeat", self.count(1))), 99)
            self.spend(math.prod(map(len, lists)))
        else:
            self.spend(math.factorial(min(len(lists[0]), 20)))
        rows = getattr(itertools, call.name)(*lists)
        return self.entries([self.entries(list(row), "tuple") for row in rows], "iterator")


def _read_later(sources: list[Slot], copies: list[Slot]) -> None:
    """An iterator reads a number only at its turn, so a change before that spoils our copy."""
    for source, copy in zip(sources, copies, strict=False):
        source.overlaps += (copy,) * isinstance(source.value, Scalar)


_ALL = (C, FORTRAN, PYTHON, JULIA, MATLAB)
_NOT_C = (FORTRAN, PYTHON, JULIA, MATLAB)
_SCRIPTS = (PYTHON, JULIA, MATLAB)
_ONE_OR_MORE = range(1, 2**62)


class _Function(NamedTuple):
    """The first entry that fits a call decides. Its method may still decline, by giving None."""

    names: str
    method: Callable[[Builtins, LibraryCall], Value]
    counts: Container[int] = (1,)  # Of the arguments. A further one may change the result.
    languages: tuple[str, ...] = _ALL


_FUNCTIONS = [
    _Function(ELEMENTARY, Builtins.call_elementary, (1, 2)),
    _Function("abs|fabs|dabs", Builtins.call_abs),
    _Function("mod|rem|div", Builtins.call_integer_division, (2,), _NOT_C),
    _Function("fraction|rational|s|integer|decimal|sym", Builtins.call_exact_number, (1, 2)),
    _Function("mpf|big|bigfloat", Builtins.call_long_float),
    _Function("parse", Builtins.call_long_float, (2,)),
    _Function("real|dble|float|dfloat|sngl", Builtins.call_real, (1, 2), (FORTRAN,)),
    _Function("kind", Builtins.call_kind),
    _Function("selected_real_kind", Builtins.call_selected_real_kind, (0, 1, 2)),
    _Function("convert", Builtins.call_convert, (2,), (JULIA,)),
    _Function(":|arange", Builtins.call_range, (1, 2, 3)),
    _Function("range", Builtins.call_range, (1, 2, 3), (PYTHON,)),
    _Function("sizeof", Builtins.call_sizeof),
    _Function("len|length|numel|size|shape", Builtins.call_size, (1, 2)),
    _Function("list|tuple|tolist|collect|set|sorted", Builtins.call_list, (1,), _NOT_C),
    _Function("eachindex", Builtins.call_eachindex, (1,), (JULIA,)),
    _Function("reversed", Builtins.call_reversed, (1,), (PYTHON,)),
    _Function("zip|enumerate", Builtins.call_zip, _ONE_OR_MORE, (PYTHON, JULIA)),
    _Function("product|permutations", Builtins.call_itertools, _ONE_OR_MORE, (PYTHON,)),
    _Function("stringio", lambda _, call: call.arguments[0]),
    _Function("loadtxt", Builtins.call_loadtxt, (1, 2), (PYTHON,)),
    _Function("svector", Builtins.call_array, _ONE_OR_MORE, (JULIA,)),
    _Function(r"(\w*dense)?matrix", Builtins.call_array, _ONE_OR_MORE, _SCRIPTS),
    _Function("(as|ascontiguous)?array|astype|(deep)?copy", Builtins.call_array, (1, 2), _SCRIPTS),
    _Function(
        "(zeros?|ones|empty|full|fill)(_like)?", Builtins.call_filled, _ONE_OR_MORE, _SCRIPTS
    ),
    _Function("eye|identity", Builtins.call_filled, (1, 2), _SCRIPTS),
    _Function("[vh]?stack|column_stack|concatenate", Builtins.call_join, (1, 2), (PYTHON,)),
    _Function("append", Builtins.call_join, (2,), (PYTHON,)),
    _Function("(v|h|vert|horz)cat", Builtins.call_join, _ONE_OR_MORE, (JULIA, MATLAB)),
    _Function("'|transpose|permutedims|t", Builtins.call_transpose, (1,), _NOT_C),
    _Function("reshape", Builtins.call_reshape, _ONE_OR_MORE, _NOT_C),
    _Function("ravel|flatten|vec", Builtins.call_reshape, (1,), _NOT_C),
    _Function("repeat|tile", Builtins.call_repeat, (2,), (PYTHON,)),
    _Function("repeat|repmat", Builtins.call_repeat, _ONE_OR_MORE, (JULIA, MATLAB)),
    _Function("spread|repeat data", Builtins.call_repeat, (1, 2, 3), (FORTRAN,)),
    _Function("roll", Builtins.call_roll, (2,), (PYTHON,)),
    _Function("sum|norm", Builtins.call_sum, (1,), _NOT_C),
    _Function(".*", Builtins.call_type, (1,), _NOT_C),
]
