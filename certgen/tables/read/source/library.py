"""The closed list of library functions that are followed, and those of them that give sequences.

None of these functions changes its arguments.
"""

import itertools
import math
import re
from collections.abc import Callable, Container
from typing import NamedTuple

from certgen.errors import InputError
from certgen.tables.read.source import scalars
from certgen.tables.read.source.array_functions import ArrayFunctions
from certgen.tables.read.source.datatypes import integer
from certgen.tables.read.source.memory import ANY, Entries, Slot, Value, kind_of, path_of
from certgen.tables.read.source.scalar_functions import ELEMENTARY, LibraryCall
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.subscripts import extents
from certgen.tables.read.source.syntax.tree import JULIA, MATLAB, PYTHON, C

_SIZE_T = scalars.integer_format(64, is_unsigned=True)


class Builtins(ArrayFunctions):
    def library_value(self, path: str, arguments: list[Value], options: dict[str, Value]) -> Value:
        """The value of a call that is in the closed list, and None for any other call."""
        is_dotted = path == "broadcast" and bool(path_of(arguments[0]))  # Julia's f.(x).
        if is_dotted:
            path, *arguments = [arguments[0].path, *arguments[1:]]
        fitting = (f for f in _FUNCTIONS if f.fits(self.language, path, len(arguments)))
        if _NAMESAKES.fullmatch(path) or not (function := next(fitting, None)):
            return None
        arrays = [value for value in arguments if isinstance(value, Entries)]
        if arrays and is_dotted and not function.is_elementwise:
            return self._broadcast(path, arguments, options)
        is_of_matrix = function.method is Builtins.call_elementary and self.language == JULIA
        if arrays and is_of_matrix and not is_dotted:
            raise InputError("cannot follow a function of a matrix")
        call = LibraryCall(path, list(arguments), dict(options))
        value = function.method(self, call)
        if value is not None and call.options:
            key = next(iter(call.options))
            raise InputError(f"cannot follow {key!r} in a call of {call.name!r}")
        keeps_class = self.language == PYTHON and function.method is not Builtins.call_array
        if keeps_class and kind_of(value) == "array" and any(a.kind == "node" for a in arrays):
            value.kind = "node"  # What is made of a matrix is again one.
        return value

    def _broadcast(self, path: str, arguments: list[Value], options: dict[str, Value]) -> Value:
        """A call for each entry of the vectors among the arguments."""
        if {kind_of(value) for value in arguments} - {"", "list"}:
            raise InputError("cannot follow this broadcast")
        [count] = {len(value.slots) for value in arguments if kind_of(value)}
        rows = ([x.slots[k].get() if kind_of(x) else x for x in arguments] for k in range(count))
        values = [self.library_value(path, row, options) for row in rows]
        return None if None in values else self.vector(values)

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
        if getattr(value, "kind", "") not in ("", "C array"):
            return None
        sizes = {24: 4, 32: 4, 53: 8}  # In bytes, for each number of significant bits.
        parts = [slot.get() for slot in self.grid(value).flat] if kind_of(value) else [value]
        return scalars.counted(sum(sizes[x.format.bits] for x in parts), self.line, _SIZE_T)

    def call_size(self, call: LibraryCall) -> Value:
        name, (value, *axis) = call.name, call.arguments
        shape = extents(value)
        if isinstance(value, Unknown) or getattr(value, "is_open", False) or not shape:
            raise InputError("the size of this is not known")
        if self.language == JULIA and value.kind != "array":
            shape = shape[:1]
        if value.kind == "node" and shape[1:] and name != "shape":
            raise InputError("cannot tell how this class counts its entries")
        if self.language == C:
            return scalars.counted(shape[0], self.line, _SIZE_T)
        if axis:
            return self.count(shape[integer(axis[0]) - self.first])
        if name == "size" and self.language == MATLAB:
            rows, columns = shape  # With more axes, the last result would be a product.
            return self.matrix([[self.count(rows), self.count(columns)]])
        if name == "shape" or (name == "size" and self.language == JULIA):
            return self.entries([self.count(n) for n in shape], "tuple")
        if name == "len":
            return self.count(shape[0])
        is_longest_side = (name, self.language) == ("length", MATLAB)
        return self.count(max(shape) if is_longest_side else math.prod(shape))

    def call_list(self, call: LibraryCall) -> Value:
        name, [source] = call.name, call.arguments
        values = [slot.get() for slot in self.iterated(source)]
        if source.kind == "set" and name != "sorted" and not all(map(kind_of, values)):
            raise InputError("the order of a set is not known")  # That of nodes does not matter.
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


class _Function(NamedTuple):
    """A function with its names in each language in which it has this meaning.

    The first entry that fits a call decides. Its method may still decline, by giving None.
    """

    method: Callable[[Builtins, LibraryCall], Value]
    counts: Container[int] = (1,)  # Of the arguments. A further one may change the result.
    everywhere: str = ""
    c: str = ""
    fortran: str = ""
    python: str = ""
    julia: str = ""
    matlab: str = ""
    is_elementwise: bool = False

    def fits(self, language: str, path: str, count: int) -> bool:
        names = filter(None, (self.everywhere, getattr(self, language.lower())))
        return count in self.counts and any(re.fullmatch(f"(.+[.:])?({n})", path) for n in names)


# In these modules, a name in the list below has another meaning.
_NAMESAKES = re.compile(
    r"(sympy|sp|mpmath|mp)\.(zeros|ones|eye|flatten|reshape|arange)|(numpy|np)\.product"
)
_MANY = range(1, 2**62)
_FUNCTIONS = [
    _Function(Builtins.call_elementary, (1, 2), f"(?i:{ELEMENTARY})", is_elementwise=True),
    _Function(Builtins.call_abs, (1,), "(?i:[fd]?abs)", is_elementwise=True),
    _Function(Builtins.call_integer_division, (2,), fortran="mod", python="mod", matlab="mod|rem"),
    _Function(Builtins.call_integer_division, (2,), julia="mod|rem|div", is_elementwise=True),
    _Function(Builtins.call_exact_number, (1, 2), "Fraction|Rational", python="S|Decimal"),
    _Function(Builtins.call_exact_number, python="Integer|sym", matlab="sym"),
    _Function(Builtins.call_long_float, python="mpf", julia="big|BigFloat", is_elementwise=True),
    _Function(Builtins.call_long_float, (2,), julia="parse"),
    _Function(Builtins.call_real, (1, 2), fortran="real|dble|float|dfloat|sngl"),
    _Function(Builtins.call_kind, fortran="kind"),
    _Function(Builtins.call_selected_real_kind, (0, 1, 2), fortran="selected_real_kind"),
    _Function(Builtins.call_convert, (2,), julia="convert"),
    _Function(Builtins.call_range, (1, 2, 3), ":", python="a?range"),
    _Function(Builtins.call_sizeof, c="sizeof"),
    _Function(Builtins.call_size, c="size", python="len|shape", julia="length"),
    _Function(Builtins.call_size, fortran="shape", matlab="length|numel"),
    _Function(Builtins.call_size, (1, 2), python="size", julia="size"),
    _Function(Builtins.call_size, (1, 2), fortran="size", matlab="size"),
    _Function(Builtins.call_list, python="list|tuple|tolist|set|sorted", julia="collect|Tuple|Set"),
    _Function(Builtins.call_eachindex, julia="eachindex"),
    _Function(Builtins.call_reversed, python="reversed"),
    _Function(Builtins.call_zip, _MANY, python="zip|enumerate", julia="zip|enumerate"),
    _Function(Builtins.call_itertools, _MANY, python="product|permutations"),
    _Function(lambda _, call: call.arguments[0], python="StringIO"),
    _Function(Builtins.call_loadtxt, (1, 2), python="loadtxt"),
    _Function(Builtins.call_array, _MANY, julia="SVector"),
    _Function(Builtins.call_array, python=r"(\w*Dense)?Matrix", julia="Matrix|Array"),
    _Function(Builtins.call_array, python="(deep)?copy", julia="(deep)?copy"),
    _Function(Builtins.call_array, (1, 2), python="(as|ascontiguous)?array|astype|matrix"),
    _Function(Builtins.call_filled, _MANY, python="(zeros|ones|empty|full)(_like)?|fill"),
    _Function(Builtins.call_filled, _MANY, julia="zeros|ones|fill", matlab="zeros|ones"),
    _Function(Builtins.call_filled, (1, 2), python="eye|identity", matlab="eye"),
    _Function(Builtins.call_join, python="[vh]?stack|column_stack|concatenate"),
    _Function(Builtins.call_join, (2,), python="append"),
    _Function(Builtins.call_join, _MANY, julia="[vh]cat", matlab="vertcat|horzcat"),
    _Function(Builtins.call_transpose, python="T|transpose", julia="'|transpose|permutedims"),
    _Function(Builtins.call_transpose, fortran="transpose", matlab="'|transpose"),
    _Function(Builtins.call_reshape, _MANY, python="reshape", julia="reshape", matlab="reshape"),
    _Function(Builtins.call_reshape, (1, 2), fortran="reshape"),
    _Function(Builtins.call_reshape, python="ravel|flatten", julia="vec"),
    _Function(Builtins.call_repeat, (2,), python="repeat|tile"),
    _Function(Builtins.call_repeat, _MANY, julia="repeat|repmat", matlab="repmat"),
    _Function(Builtins.call_repeat, (1, 2, 3), fortran="spread|repeat data"),
    _Function(Builtins.call_roll, (2,), python="roll"),
    _Function(Builtins.call_sum, fortran="sum", python="sum|norm"),
    _Function(Builtins.call_sum, julia="sum|norm", matlab="sum|norm"),
    _Function(Builtins.call_type, python=".*", julia=".*", matlab=".*", is_elementwise=True),
]
