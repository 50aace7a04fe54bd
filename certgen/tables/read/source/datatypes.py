"""The closed list of types, and what storing a value in each of them does."""

import re
from dataclasses import replace
from functools import lru_cache

from certgen.errors import InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.provenance import LineNote
from certgen.tables.read.source import scalars
from certgen.tables.read.source.memory import (
    ANY,
    DataType,
    Entries,
    Memory,
    Procedure,
    Scope,
    Slot,
    Value,
    kind_of,
    last_word,
    leaves,
    path_of,
)
from certgen.tables.read.source.scalars import NumberFormat, Scalar, Traced, Unknown
from certgen.tables.read.source.syntax.tree import JULIA, NOT_FOLLOWED, NOTHING, PYTHON, C

MAX_DECLARED_SIZE = 20_000  # A larger array is only filled as far as the program sets it.
LOST = DataType("lost")

_FORMATS = {
    "float16|half": scalars.HALF,
    "float|float32|single|cfloat": scalars.SINGLE,
    "weak double": scalars.WEAK_DOUBLE,
    "double|float64|float_|cdouble": scalars.DOUBLE,
    "long ?double": scalars.EXTENDED,
    "float128": scalars.QUAD,
    "bigfloat": scalars.big_format(256),
    "integer|bigint": scalars.INTEGER,
    "rational|fraction|decimal": scalars.RATIONAL,
}
# The kinds of Fortran, as gfortran and most other compilers number them.
KINDS = {4: scalars.SINGLE, 8: scalars.DOUBLE, 10: scalars.EXTENDED, 16: scalars.QUAD}
_CONTAINERS = {"vector": "list", "valarray": "list", "initializer_list": "list", "array": "array"}
_EIGEN = re.compile(r"(?:Row)?(?:Matrix|Vector|Array|Vec|Point)[X\d]+([dfi])")


def integer(value: Value) -> int:
    if isinstance(value, Unknown):
        raise InputError(value.reason)
    if not isinstance(value, Scalar) or value.stored.denominator != 1 or abs(value.stored) > 1e9:
        raise InputError("a size or a subscript must be a whole number below 1e9")
    return int(value.stored)


@lru_cache(maxsize=256)
def format_named(title: str, language: str) -> NumberFormat | None:
    word = last_word(title).lstrip("_")
    if language == C and not word.islower() and not title.startswith("_"):
        return None  # Such as `Float`, which another file defines.
    word = word.lower()
    if word == "float" and language in (PYTHON, JULIA):
        return scalars.WEAK_DOUBLE if language == PYTHON else None
    if word in ("bool", "logical"):
        return scalars.LOGICAL
    if re.fullmatch(
        r"(u?int\d*|s?size|ptrdiff)(_t)?|((unsigned|signed|char|short|long|int) ?)+", word
    ):
        usual = 64 if language in (PYTHON, JULIA) or re.search("long|size|ptr", word) else 32
        short = 8 if "char" in word else 16 if "short" in word else usual
        bits = min(int(re.sub(r"\D", "", word)[:3] or short), 128) or usual
        return scalars.integer_format(
            bits, is_unsigned=word.startswith(("u", "size")) or "uns" in word
        )
    return next((f for names, f in _FORMATS.items() if re.fullmatch(names, word)), None)


class Typing(Memory):
    def type_of(self, tree: Node) -> DataType:
        if tree.kind != "type" or tree.text in ("auto", "void", "Any"):
            return ANY
        title, parts = tree.text, tree.parts
        inner = self.type_of(parts[0]) if parts and title != "kind" else ANY
        if title in ("static", "by value") or (title == "elements" and inner.format is None):
            return inner if title != "elements" else ANY._replace(assumption=inner.assumption)
        if title == "const":
            return _constant(inner)
        if title == "union" and inner.kind == "record":
            return inner  # The file defines it, and its members are not followed.
        if title in ("volatile", "union"):
            return LOST
        if title == NOT_FOLLOWED:
            return LOST._replace(assumption=parts[0].text)
        if title in ("*", "&", "elements"):
            return DataType({"*": "pointer", "&": "reference"}.get(title, ""), inner.format, inner)
        if title in ("[]", "()"):
            first = self._size(parts[2]) if parts[2:] and parts[2] is not NOTHING else self.first
            last = self._size(parts[1]) if first is not None else None
            size = None if last is None else last - (first or 0) + self.first
            return DataType("C array" if title == "[]" else "array", None, inner, size, first)
        if title == "implicit":
            return self.implicit_type(parts[0].text) or ANY
        if title == "decltype":
            return slot.type if (slot := self.lookup(parts[0].text)) else ANY
        return self._kind(parts[0]) if title == "kind" else self._named_type(title, parts, inner)

    def implicit_type(self, name: str) -> DataType | None:
        """The type that Fortran gives to an undeclared name, by its first letter."""
        slot = self.lookup(f"{name[:1]} ")
        return slot.value if slot else None

    def _kind(self, tree: Node) -> DataType:
        number, title = self._size(tree), f"the kind {tree.text!r}"
        if number is None and re.fullmatch(r"\w*(sp|sgl|single|32|r4|c_float)", tree.text):
            assumption = f"{title} is taken to be single precision"
            return DataType(format=scalars.SINGLE, assumption=assumption)
        return DataType(format=KINDS[number]) if number in KINDS else assumed_type(title)

    def _named_type(self, title: str, arguments: tuple[Node, ...], inner: DataType) -> DataType:
        known = slot.value if (slot := self.lookup(title)) else None
        if isinstance(known, DataType):
            return known
        if isinstance(known, Scope):
            return DataType("record", members=known)
        if format := format_named(path_of(known) or title, self.language):
            return DataType(format=format)
        word = title.rpartition("::")[2]
        if self.language == C and arguments and word in _CONTAINERS:
            size = self._size(arguments[1]) if word == "array" and arguments[1:] else None
            return DataType(_CONTAINERS[word], None, inner, size)
        if found := _EIGEN.fullmatch(word):
            word = {"d": "double", "f": "float", "i": "int"}[found[1]]
            return DataType(format=format_named(word, self.language))
        if arguments or re.search(r"Matrix|Vector|Array", word):  # Of numbers of some type.
            given = (self.type_of(a) for a in arguments)
            numbers = next((t for t in given if t.format or t.element), None)
            if numbers and word.endswith(("Matrix", "Vector", "Array")):  # Unlike an ArrayView.
                return numbers
            return assumed_type(repr(title))._replace(format=numbers and numbers.format)
        is_real = bool(scalars.LOOKS_REAL.fullmatch(title)) or title.startswith("the suffix")
        type = assumed_type(title if " " in title else repr(title))
        return type if is_real else type._replace(format=None)

    def _size(self, tree: Node) -> int | None:
        value = self.run(tree._replace(kind="name") if tree.kind == "type" else tree)
        return integer(value) if isinstance(value, Scalar) else None

    def slot(self, value: Value, type: DataType = ANY) -> Slot:
        """A new entry of an array."""
        value = self.stored(value, type)
        return Slot(scalars.derived(value) if isinstance(value, Scalar | Unknown) else value, type)

    def entries(self, values: list[Value], kind: str = "array", element: DataType = ANY) -> Entries:
        self.spend(len(values))
        return Entries([self.slot(value, element) for value in values], kind, self.first, element)

    def empty(self, type: DataType, reason: str = "this is never set") -> Value:
        """What a variable of this type holds before anything is stored in it."""
        if type.kind == "lost":
            return self.stored(None, type)
        if type.members and type.kind == "record":
            members = {name: self.empty_slot(slot.type) for name, slot in _fields(type.members)}
            return Scope("record", parent=type.members, slots=members)
        if not type.element or not type.kind or type.kind == "reference":
            return self.blank(reason)
        is_open = type.kind != "list" and not 0 <= (type.size or -1) <= MAX_DECLARED_SIZE
        size = 0 if is_open else type.size or 0
        self.spend(size // 4)
        slots = [self.empty_slot(type.element, reason) for _ in range(size)]
        first = self.first if type.first is None else type.first
        return Entries(slots, type.kind, first, type.element, is_open)

    def empty_slot(self, type: DataType, reason: str = "this is never set") -> Slot:
        return Slot(self.empty(type, reason), type)

    def store(self, slot: Slot, value: Value) -> Value:
        value = self.stored(value, slot.type)
        self.write(slot, scalars.derived(value) if isinstance(value, Scalar | Unknown) else value)
        if isinstance(value, Scalar):
            slot.value.line = self.line
        return slot.value

    def stored(self, value: Value, type: DataType) -> Value:
        """What a variable of this type holds once the value is assigned to it."""
        if type.kind == "lost":
            reason = type.assumption or "cannot follow this type"
            if kind_of(value) in ("pointer", "C array"):
                self.forget(reason, value)
            return self.unknown(reason, value)
        is_number = type.format and not type.kind
        if isinstance(value, Unknown):
            return self.unknown("", value, shares=False) if is_number else value
        if isinstance(value, Scalar):
            return self._stored_number(value, type)
        if kind_of(value) in ("", "class", "namespace"):
            return value
        if self._is_shared(value, type):
            if value.kind == "iterator":
                return Unknown(line=self.line, reason="cannot follow an iterator", reach=(value,))
            return value
        if isinstance(value, Scope) and is_number and not type.assumption:
            return self.unknown("cannot follow the conversion of an object to a number", value)
        if isinstance(value, Scope) or type.kind == "record":
            return self._record(value, type)
        may_point = not type.kind and type.format in (None, scalars.ASSUMED)  # As a template's T.
        if type.kind == "pointer" or (value.kind in ("pointer", "C array") and may_point):
            if len({type.format, value.element.format} - {None, scalars.ASSUMED}) > 1:
                self.forget("cannot follow a pointer of another type", value)
                return self.unknown("cannot follow a pointer of another type", value)
            return replace(value, kind="pointer", whole=value)
        copy = self.copied_array(value, type)
        if self.language == C and not type.kind:
            self._link_possible_view(copy, value, type)
        return copy

    def _link_possible_view(self, copy: Entries, value: Entries, type: DataType) -> None:
        """In C++ only the standard containers are known to copy. A span, for one, does not."""
        if value.kind == "list" and value.element == ANY:  # Braces, as in span{pointer, size}.
            pointers = tuple(x for x in value.values if kind_of(x) == "pointer")
            for slot in copy.slots if type.assumption else ():
                slot.overlaps += pointers
            return
        is_foreign = type.assumption not in ("", value.element.assumption) and value.kind != "node"
        is_view = any(slot.overlaps for slot in value.slots)
        if is_foreign or is_view or value.kind in ("pointer", "C array"):
            self.entangled(copy, value)

    def _stored_number(self, number: Scalar, type: DataType) -> Value:
        if type.kind:
            return self.unknown("a number stands where an array should", number)
        if type.format and (type.format != scalars.ASSUMED or number.format.integers):
            number = scalars.converted(number, type.format, self.line)
        return scalars.derived(number, self.note(type.assumption)) if type.assumption else number

    def _is_shared(self, value: Entries | Scope, type: DataType) -> bool:
        """Python and Julia copy an array only to convert its numbers."""
        if type == ANY:
            return self.language in (PYTHON, JULIA)
        if self.language != JULIA or isinstance(value, Scope) or type.kind or type.element:
            return False
        return all(getattr(x, "format", None) == type.format for x in leaves(value))

    def note(self, assumption: str) -> LineNote:
        return LineNote(self.line, assumption)

    def copied_array(self, value: Entries, type: DataType) -> Entries:
        """A new array of this type, or of this type of entry, with the entries of the value."""
        element = type.element or type
        if not (type.kind or type.format or type.assumption) and value.element != ANY:
            element = value.element._replace(is_const=type.is_const)
        slots, is_braces = value.slots, self.language == C and value.kind == "list"
        if is_braces and type.kind in ("array", "list") and len(slots) == 1:
            [only] = value.values  # std::array takes two pairs of braces.
            holds_numbers = element.format and not element.kind
            if isinstance(only, Entries) and (holds_numbers or (type.size or 1) > 1):
                return self.copied_array(only, type)
        is_flat = slots and all(isinstance(x, Scalar) for x in value.values)
        if is_braces and is_flat and element.kind:  # The inner braces are left out.
            step = len(leaves(self.empty(element))) or len(slots)
            rows = (slots[start : start + step] for start in range(0, len(slots), step))
            slots = [Slot(Entries(row, "list", 0)) for row in rows]
        self.spend(len(slots) // 2)
        copies = [self._copied_slot(slot, element) for slot in slots]
        size = len(slots) if type.size is None or type.size > MAX_DECLARED_SIZE else type.size
        if size != len(slots):
            reason = f"the array has {size} entries, but {len(slots)} numbers are listed"
            if size < len(slots) or not is_braces:
                raise InputError(reason)
            is_zero = not any(getattr(x, "stored", True) for x in leaves(value))
            copies += [self._padding(element, reason, is_zero) for _ in range(size - len(slots))]
        first = value.first if not type.kind else self.first if type.first is None else type.first
        kind = type.kind or value.kind
        return Entries(copies, kind, first, element, value.is_open, value.assumption)

    def _copied_slot(self, source: Slot, type: DataType) -> Slot:
        return Slot(source.value, type) if source.is_blank else self.slot(source.get(), type)

    def _padding(self, element: DataType, reason: str, is_meant: bool) -> Slot:
        """C fills a short list up with zeros. Unless all is zero, a table has lost a number."""
        if element.kind:
            return self.empty_slot(element, reason)
        zero = scalars.counted(0, self.line)
        zero.fault = "" if is_meant else reason
        return self.slot(zero, element)

    def _record(self, value: Entries | Scope, type: DataType) -> Value:
        members = type.members
        has_constructor = members and members.name in members.slots
        if isinstance(value, Scope):
            if type.kind == "pointer" or has_constructor:
                return value
            record = self.empty(type) if members else Scope("record", parent=value.parent)
            given = value.slots
        elif members and has_constructor:
            return self.constructed(members.name, value.values, type)
        else:
            record = self.empty(type)
            if len(value.slots) > len(record.slots):
                raise InputError("there are more values than members")
            given = dict(zip(record.slots, value.slots, strict=False))
        for name, source in given.items():
            record.slots[name] = self._copied_slot(source, record.slots.get(name, source).type)
        record.assumption = value.assumption
        return record

    def constructed(self, title: str, arguments: list[Value], type: DataType = ANY) -> Entries:
        """By convention, a constructor that is not followed keeps its arguments as they are."""
        types = [slot.type for _, slot in _fields(type.members)] if type.members else [type]
        formats = {each.format for each in types}
        real = min((f for f in formats if f and not f.integers), key=lambda f: f.rank, default=None)
        if formats and all(f and f.integers for f in formats):
            raise InputError(f"{title!r} holds integers")
        note = self.note(f"{title!r} is taken to keep its arguments as they are")
        kept = [scalars.derived(x, note) if isinstance(x, Scalar) else x for x in arguments]
        kept = [x for x in kept if isinstance(x, Traced | Entries | Scope)]
        node = self.entries(kept, "node", DataType(format=real))
        node.assumption = note
        if any(each.kind == "pointer" for each in types):  # It may keep the address of an array.
            for value, argument in zip(node.values, kept, strict=True):
                self.entangled(value, argument)
        return node


def _fields(members: Scope) -> list[tuple[str, Slot]]:
    kinds = Procedure | DataType
    return [
        (name, slot)
        for name, slot in members.slots.items()
        if not isinstance(slot.value, kinds)
        and kind_of(slot.value) != "class"
        and name not in members.shared
    ]


def _constant(type: DataType) -> DataType:
    if type.kind == "pointer":
        return type
    return type._replace(is_const=True, element=type.element and _constant(type.element))


def assumed_type(title: str) -> DataType:
    """A type of number that another file defines."""
    assumption = f"{title} is taken to keep every digit of a number"
    return DataType(format=scalars.ASSUMED, assumption=assumption)
