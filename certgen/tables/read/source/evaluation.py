"""The values of literals, names and operators."""

import re
from abc import abstractmethod
from collections.abc import Callable

from certgen.errors import GaveUpError, InputError
from certgen.tables.read.expressions import constants
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.source import scalars
from certgen.tables.read.source.datatypes import integer
from certgen.tables.read.source.library import Builtins
from certgen.tables.read.source.memory import (
    Entries,
    Scope,
    Slot,
    Value,
    contents,
    kind_of,
    last_word,
)
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.subscripts import extents
from certgen.tables.read.source.syntax.tree import FORTRAN, JULIA, MATLAB, PYTHON, C

# What NumPy raises when the shapes that a program gives it do not fit, or Python when a value has
# not the kind that an operation needs. Each means that the operation is not followed.
MISFITS = (ValueError, IndexError, KeyError, TypeError, AttributeError, ArithmeticError)
STANDARD = re.compile(
    r"((std|numpy|np|math|sympy|sp|mpmath|mp|itertools|fractions|decimal|io|copy|cupy|scipy|Base"
    r"|linalg|LinearAlgebra|numbers|method)?(\.|::))*[^.:]+|:"
)
_INTEGERS = {"real32": 4, "real64": 8, "real128": 16, "c_float": 4, "c_double": 8}
_INTEGERS |= {"c_long_double": 10}


def reason_of(error: Exception) -> str:
    is_ours = isinstance(error, InputError | GaveUpError)
    return re.sub(r"^line \d+: ", "", str(error)) if is_ours else "the operands do not fit together"


class Expressions(Builtins):
    last_subscript: int | None = None  # What `end` stands for.
    star_modules: list[str]  # Those of Python's `from ... import *`.

    @abstractmethod
    def perhaps(self, action: Callable[[], Value], reason: str) -> Value:
        """Follow what may or may not happen. All that it changes becomes unknown."""

    @abstractmethod
    def place(self, tree: Node, sizes: list[int] | None = None) -> Slot:
        """The slot of an expression. For an assignment, `sizes` is the shape of the value."""

    @abstractmethod
    def address(self, tree: Node) -> Value:
        """The pointer that C's & gives."""

    def attempt(self, compute: Callable[[], Value], *operands: Value) -> Value:
        """The result of an operation that changes nothing; unknown if it cannot be followed."""
        try:
            return compute()
        except (*MISFITS, GaveUpError) as error:
            has_cause = any(isinstance(x, Unknown) and x.reason == str(error) for x in operands)
            return self.unknown("" if has_cause else reason_of(error), *operands)

    def values(self, trees: tuple[Node, ...] | list[Node]) -> list[Value]:
        values = []
        for tree in trees:
            if tree.kind == "spread":
                values += [slot.get() for slot in self.iterated(self.run(tree.parts[0]))]
            else:
                values.append(self.run(tree))
        return values

    def run_nothing(self, tree: Node) -> Value:
        return None

    def run_string(self, tree: Node) -> Value:
        return tree.text

    def run_type(self, tree: Node) -> Value:
        return self.type_of(tree)

    def run_number(self, tree: Node) -> Value:
        type = self.type_of(tree.parts[0])
        number = scalars.literal(
            constants.literal(tree.text), type.format or scalars.ASSUMED, tree.line
        )
        return scalars.derived(number, self.note(type.assumption)) if type.assumption else number

    def run_formula(self, tree: Node) -> Value:
        return self.attempt(
            lambda: scalars.literal(constants.read_number(tree.text), scalars.RATIONAL, tree.line)
        )

    def run_name(self, tree: Node) -> Value:
        is_end = tree.text == "end" and self.language in (JULIA, MATLAB)
        if is_end and self.last_subscript is not None:
            return self.count(self.last_subscript)
        slot = self.lookup(tree.text)
        if not slot:
            return self.external(".".join([*self.star_modules[-1:], tree.text]))
        value = slot.get()
        if not isinstance(value, Unknown) or value.path:
            return value
        if not slot.is_blank:
            line = value.line or self.line
            return Unknown(line=line, reason=value.reason, parents=(value,), reach=(slot,))
        may_be_type = tree.text == "dtype" or self.language == JULIA
        reason, path = f"{tree.text!r} has no known value", tree.text if may_be_type else ""
        return Unknown(line=self.line, reason=reason, reach=(slot,), path=path)

    def external(self, path: str) -> Value:
        """Something that the file does not define."""
        word = last_word(path)
        if word in ("true", "false"):
            return self.logical(word == "true")
        if word in _INTEGERS:
            return self.count(_INTEGERS[word])
        if not (constants.is_constant_name(word) and STANDARD.fullmatch(path)):
            return Unknown(line=self.line, reason=f"{path[:40]!r} has no known value", path=path)
        formats = {"sympy": scalars.RATIONAL, "mpmath": self.mpmath_format, JULIA: scalars.CONSTANT}
        formats |= dict.fromkeys((PYTHON, MATLAB), scalars.WEAK_DOUBLE)
        format = formats.get(path.partition(".")[0], formats.get(self.language, scalars.DOUBLE))
        if word[-1] in "lqv" or self.language == FORTRAN:  # As M_PIl, it may be of any length.
            format = scalars.ASSUMED
        number = scalars.literal(constants.named_constant(word), format, self.line)
        if word == path and self.language not in (JULIA, MATLAB) and not word.startswith("M_"):
            number.assumption = self.note(f"{word!r} is taken to be the usual constant")
        return number

    def run_pure(self, tree: Node) -> Value:
        return self.unknown("cannot follow this expression", *self.values(tree.parts))

    def run_assume(self, tree: Node) -> Value:
        note = self.note(tree.text)
        value = self.run(tree.parts[0])
        for array in contents(value):
            for slot in array.slots if isinstance(array, Entries) else ():
                if isinstance(slot.value, Scalar):
                    slot.value = scalars.derived(slot.value, note)
        return value

    def run_convert(self, tree: Node) -> Value:
        type, value = self.type_of(tree.parts[0]), self.run(tree.parts[1])
        is_braces = self.language == C and tree.parts[1].kind == "list"
        if is_braces and type.format and not type.kind and extents(value) == (1,):  # double{a}
            value = value.slots[0].get()
        return self.attempt(lambda: self.stored(value, type), value)

    def run_list(self, tree: Node) -> Value:
        values = self.values(tree.parts)
        return self.attempt(lambda: self.sequence(values, tree.text), *values)

    def sequence(self, values: list[Value], kind: str) -> Value:
        if kind == "flat":  # Fortran's constructors join arrays.
            if all(kind_of(value) in ("node", "record") for value in values):
                return self.entries(values)
            slots = (slot for value in values for slot in self.grid(value).ravel("F"))
            return self.entries([slot.get() for slot in slots])
        if kind == "list" and self.language == JULIA:
            return self.vector(values)
        return self.entries(values, kind)

    def run_matrix(self, tree: Node) -> Value:
        rows = [self.values(row.parts) for row in tree.parts]
        return self.attempt(lambda: self.matrix(rows), *(value for row in rows for value in row))

    def run_record(self, tree: Node) -> Value:
        record = Scope("record")
        for index, entry in enumerate(tree.parts):
            key = entry.text or key_of(self.run(entry.parts[1])) or f"key {index + 1}"
            record.slots[key] = self.slot(self.run(entry.parts[0]))
        return record

    def truth(self, value: Value) -> bool | None:
        return bool(value.stored) if isinstance(value, Scalar) else None

    def logical(self, holds: bool) -> Scalar:
        return scalars.counted(holds, self.line, scalars.LOGICAL)

    def run_unary(self, tree: Node) -> Value:
        sign, [operand] = tree.text, tree.parts
        if sign in ("*", "->"):
            return self.place(tree).get()
        if sign == "&":
            return self.address(operand)
        value = self.run(operand)
        if sign == "!" and (holds := self.truth(value)) is not None:
            return self.logical(not holds)
        if sign not in ("+", "-"):
            return self.unknown("cannot follow this operator", value, shares=False)
        if sign == "+" and self.language == JULIA:
            return value  # The same array, and no copy.
        change = (lambda x: scalars.negated(x, self.line)) if sign == "-" else (lambda x: x)
        return self.attempt(lambda: self.elementwise(change, value), value)

    def run_binary(self, tree: Node) -> Value:
        left = self.run(tree.parts[0])
        if tree.text not in ("&&", "||"):
            return self.operate(tree.text, left, self.run(tree.parts[1]))
        holds = self.truth(left)
        if holds is None:
            reason = "cannot tell whether this condition holds"
            return self.unknown(reason, left, self.perhaps(lambda: self.run(tree.parts[1]), reason))
        result = left if holds == (tree.text == "||") else self.run(tree.parts[1])
        is_logical = self.language in (C, MATLAB) and isinstance(result, Scalar)
        return self.logical(bool(result.stored)) if is_logical else result

    def operate(self, sign: str, left: Value, right: Value) -> Value:
        if sign == "<<" and isinstance(left, Entries):
            self.forget("cannot follow this operator", left)
        return self.attempt(lambda: self._operated(sign, left, right), left, right)

    def _operated(self, sign: str, left: Value, right: Value) -> Value:
        are_strings = isinstance(left, str) and isinstance(right, str)
        if are_strings and sign in ("==", "!=") and self.language in (PYTHON, JULIA):
            return self.logical((left == right) == (sign == "=="))
        may_point = any(isinstance(value, Unknown) and value.reach for value in (left, right))
        if may_point and self.language == C and sign in ("+", "-"):
            return self.unknown("", left, right)  # An unknown pointer stays within its array.
        arrays = [value for value in (left, right) if isinstance(value, Entries)]
        kinds = {array.kind for array in arrays}
        if kinds & {"pointer", "C array"} and self.language == C:
            return self.offset(left, {"+": 1, "-": -1}[sign] * integer(right))
        is_redefined = arrays and any(self.lookup(f"operator{sign}{end}") for end in ("", "="))
        are_masks = [array.element.format for array in arrays] == [scalars.LOGICAL] * 2
        if is_redefined or are_masks or (self.language == PYTHON and "node" in kinds):
            raise InputError("cannot follow what this operator does to these arrays")
        if self.language == PYTHON and kinds and "array" not in kinds:
            return self._list_operation(sign, left, right)
        if self.language not in (PYTHON, FORTRAN) and arrays:
            is_scaling = (sign == "*" and len(arrays) == 1) or (sign == "/" and arrays == [left])
            if not (is_scaling or sign in ("+", "-") or sign[0] == "."):
                raise InputError("cannot follow a product of matrices")
        if arrays and sign in scalars.COMPARISONS:
            raise InputError("cannot follow a comparison of arrays")
        return self.arithmetic(sign.lstrip("."), left, right)

    def _list_operation(self, sign: str, left: Value, right: Value) -> Entries:
        """In Python, + joins lists or tuples, and * repeats them."""
        listed, other = (left, right) if isinstance(left, Entries) else (right, left)
        if listed.kind in ("list", "tuple"):
            if sign == "+" and kind_of(other) == listed.kind:
                return self.entries(left.values + right.values, listed.kind)
            if sign == "*":
                self.spend(integer(other) * len(listed.slots))
                return self.entries(listed.values * integer(other), listed.kind)
        raise InputError(getattr(other, "reason", "cannot follow this operator"))


def key_of(value: Value) -> str:
    """The name under which a dictionary holds this key."""
    if isinstance(value, Entries) and value.kind == "tuple":
        return " ".join(map(key_of, value.values))
    if isinstance(value, str):
        return repr(value) if re.fullmatch(r"[-\d/ ]*", value) else value
    return str(value.stored) if isinstance(value, Scalar) else ""
