"""The arithmetic, elementary functions and conversions of numbers that are followed."""

import re
from dataclasses import dataclass

from certgen.errors import InputError
from certgen.tables.read.expressions import constants
from certgen.tables.read.expressions.arithmetic import FUNCTIONS
from certgen.tables.read.source import scalars
from certgen.tables.read.source.datatypes import KINDS, assumed_type, format_named, integer
from certgen.tables.read.source.memory import DataType, Entries, Value, last_word
from certgen.tables.read.source.scalars import NumberFormat, Scalar, Unknown
from certgen.tables.read.source.subscripts import Subscripting
from certgen.tables.read.source.syntax.tree import FORTRAN, JULIA, MATLAB, PYTHON, C

# With Fortran's d before the name, and C's f, l or q after it.
ELEMENTARY = rf"d?(sqrt|cbrt|pow|power|atan2|arc\w+|{'|'.join(FUNCTIONS)})([flq]?)"
_SUFFIXES = {"f": scalars.SINGLE, "l": scalars.EXTENDED, "q": scalars.QUAD}
# For each of Fortran's kinds, its digits and its largest exponent.
_KIND_LIMITS = {4: (6, 37), 8: (15, 307), 10: (18, 4931), 16: (33, 4931)}


@dataclass
class LibraryCall:
    """A call of a library function. The function removes from `options` those that it follows."""

    path: str  # Such as numpy.sqrt, or method.reshape with the object as the first argument.
    arguments: list[Value]
    options: dict[str, Value]

    @property
    def name(self) -> str:
        return last_word(self.path).lower()

    @property
    def module(self) -> str:
        return self.path.partition(".")[0]

    def integer_option(self, key: str) -> int | None:
        return integer(self.options.pop(key)) if key in self.options else None


class ScalarFunctions(Subscripting):
    mpmath_format = scalars.big_format(53)
    knows_precision = True
    has_references = True  # False in a file that is known to be C, and not C++.
    has_real_abs = False  # Whether a bare `abs` is that of C++ for floating types.

    def count(self, value: int) -> Scalar:
        """A size or a subscript, in the type that the language gives it."""
        formats = {MATLAB: scalars.WEAK_DOUBLE, PYTHON: scalars.INTEGER}
        format = formats.get(self.language, scalars.integer_format(64))
        return scalars.counted(value, self.line, format)

    @property
    def _usual_real(self) -> NumberFormat:
        return scalars.WEAK_DOUBLE if self.language == PYTHON else scalars.DOUBLE

    def arithmetic(self, sign: str, left: Value, right: Value) -> Value:
        def operation(a: Scalar, b: Scalar) -> Scalar:
            is_quotient = sign == "/" or (sign == "^" and b.stored < 0)
            are_integers = a.format.integers and b.format.integers
            if sign == "Python 2's /":
                return scalars.combined("floor" if are_integers else "/", a, b, self.line)
            if is_quotient and are_integers and self.language not in (C, FORTRAN):
                a = scalars.converted(a, self._usual_real, self.line)
            if sign == "ratio":
                a = scalars.converted(a, scalars.RATIONAL, self.line)
            return scalars.combined(sign.replace("ratio", "/"), a, b, self.line)

        return self.elementwise(operation, left, right)

    def cast(self, value: Value, type: DataType) -> Value:
        """A number, a string of digits or an array of them, converted to this type."""
        if isinstance(value, str):
            format = type.format or scalars.RATIONAL
            return scalars.literal(constants.literal(value), format, self.line)
        if not isinstance(value, Entries):
            return self.stored(value, type)
        if any(isinstance(x, str) for x in value.values):
            return self.entries([self.cast(x, type) for x in value.values], value.kind)
        return self.copied_array(value, type)

    def type_given(self, value: Value) -> DataType:
        """The type that an argument such as `dtype` names."""
        if isinstance(value, DataType):
            return value
        title = value if isinstance(value, str) else getattr(value, "path", "")
        format = format_named(title, self.language)
        if format or title == "object":
            return DataType(format=scalars.DOUBLE if format == scalars.WEAK_DOUBLE else format)
        if isinstance(value, str) or not (scalars.LOOKS_REAL.fullmatch(title) or title == "dtype"):
            raise InputError("cannot follow this type")
        return assumed_type(repr(title))

    def call_elementary(self, call: LibraryCall) -> Value:
        name, suffix = re.findall(ELEMENTARY + "$", call.name)[0]
        count = 2 if name in ("pow", "power", "atan2", "arctan2") else 1
        if self.language == PYTHON and len(call.arguments) != count:
            return None  # NumPy writes into a further argument.
        of_module = {"math": scalars.WEAK_DOUBLE, "mpmath": self.mpmath_format}.get(call.module)
        fixed = _SUFFIXES.get(suffix, of_module)

        def value(*numbers: Scalar) -> Scalar:
            format = fixed or self._result_format(call, numbers)
            return scalars.function_value(name, list(numbers), format, self.line)

        return self.elementwise(value, *call.arguments)

    def _result_format(self, call: LibraryCall, numbers: tuple[Scalar, ...]) -> NumberFormat:
        """The type in which an elementary function of these numbers is computed."""
        widest = max((number.format for number in numbers), key=lambda format: format.rank)
        is_bare = call.path == call.name
        if widest.rank >= scalars.WEAK_DOUBLE.rank:
            # C++ has a function for each type. C has one for doubles.
            is_overloaded = self.has_references and widest != scalars.WEAK_DOUBLE
            return widest if self.language != C or not is_bare or is_overloaded else scalars.DOUBLE
        if call.module in ("numpy", "np") and widest.integers and widest.bits <= 16:
            raise InputError("cannot follow the short float that NumPy makes of a short integer")
        is_symbolic = is_bare and widest == scalars.RATIONAL and self.language == PYTHON
        return scalars.RATIONAL if call.module == "sympy" or is_symbolic else self._usual_real

    def call_abs(self, call: LibraryCall) -> Value:
        [value] = call.arguments
        if self.language == C:
            is_integer = bool(value.format.integers)
            if call.path == "abs" and not is_integer and not self.has_real_abs:
                raise InputError("the abs of C cuts its argument to an integer")
            if call.name == "fabs" and is_integer:
                value = self.cast(value, DataType(format=scalars.DOUBLE))
        return self.elementwise(
            lambda x: scalars.negated(x, self.line) if x.stored < 0 else x, value
        )

    def call_integer_division(self, call: LibraryCall) -> Value:
        sign = "rem" if (call.name, self.language) == ("mod", FORTRAN) else call.name
        return self.arithmetic(sign, *call.arguments)

    def call_exact_number(self, call: LibraryCall) -> Value:
        if call.name == "s" and call.module != "sympy":
            return None
        if call.name == "decimal":
            self._require_known_precision()
        whole = DataType(format=scalars.INTEGER)
        given = [self.cast(x, whole) if call.name == "integer" else x for x in call.arguments]
        exact = [self.cast(x, DataType(format=scalars.RATIONAL)) for x in given]
        return exact[0] if len(exact) == 1 else self.arithmetic("/", *exact)

    def call_long_float(self, call: LibraryCall) -> Value:
        self._require_known_precision()
        value = call.arguments[-1]
        format: NumberFormat | None
        if call.name == "parse":
            format = self.type_given(call.arguments[0]).format
        elif call.name == "mpf":
            format = self.mpmath_format
        elif call.name == "big" and isinstance(value, Scalar) and value.format.rank <= 1:
            format = scalars.INTEGER if value.format.integers else scalars.RATIONAL
        else:
            format = scalars.big_format(min(call.integer_option("precision") or 256, 4000))
        return self.cast(value, DataType(format=format))

    def _require_known_precision(self) -> None:
        if not self.knows_precision:
            raise InputError("cannot follow a change of the working precision")

    def call_real(self, call: LibraryCall) -> Value:
        value, *kinds = call.arguments
        usual = self.count(8 if call.name[0] == "d" else 4)
        kind = call.options.pop("kind", kinds[0] if kinds else usual)
        if isinstance(kind, Unknown):
            return self.cast(value, assumed_type("this kind"))
        return self.cast(value, DataType(format=KINDS[integer(kind)]))

    def call_kind(self, call: LibraryCall) -> Value:
        kinds = {format: kind for kind, format in KINDS.items()}
        return self.count(kinds[call.arguments[0].format])

    def call_selected_real_kind(self, call: LibraryCall) -> Value:
        given = dict(zip("pr", call.arguments, strict=False))
        given |= {key: call.options.pop(key) for key in "pr" if key in call.options}
        digits, exponent = (integer(given[key]) if key in given else 0 for key in "pr")
        fitting = [k for k, (p, r) in _KIND_LIMITS.items() if digits <= p and exponent <= r]
        return self.count(fitting[0])

    def call_convert(self, call: LibraryCall) -> Value:
        type, value = call.arguments
        return self.stored(value, self.type_given(type))

    def call_type(self, call: LibraryCall) -> Value:
        """A conversion by the name of a type, such as float(x)."""
        format, [value] = format_named(call.path, self.language), call.arguments
        # MATLAB's integers round, and keep their type in a product.
        if format is None or (format.integers and self.language not in (PYTHON, JULIA)):
            return None
        result = self.cast(value, DataType(format=format))
        # NumPy returns the array itself if it has this type.
        return self.entangled(result, value) if self.language == PYTHON else result
