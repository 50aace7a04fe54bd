"""What calls into other files are assumed to do, going by their names. The report lists each."""

import re
from dataclasses import dataclass

from certgen.tables.read.orbit_rows import LEBEDEV, label_type
from certgen.tables.read.roles import WEIGHT, role_of
from certgen.tables.read.source import scalars
from certgen.tables.read.source.assignment import label_of
from certgen.tables.read.source.datatypes import assumed_type, integer
from certgen.tables.read.source.memory import ANY, DataType, Entries, Scope, Slot, Value, leaves
from certgen.tables.read.source.scalars import Scalar, Traced, Unknown
from certgen.tables.read.source.subscripts import extents
from certgen.tables.read.source.syntax.tree import FORTRAN, JULIA, C
from certgen.tables.read.source.unknown_calls import READING, Call, UnknownCalls

_COPIES = re.compile(r"(?i)(?!(re\w+e|rotate|unique|\w+_sort)_|copy_(if|back)).*(copy|memcpy)")
_TAKE_SIZES = ("Constant", "LinSpaced", "Zero", "Ones", "Identity", "Random")  # Those of Eigen.
ADDS_NODE = re.compile(r"(?i)(add|append|insert|push)_?\w*(point|node|pt|qp)")
_ORBIT = re.compile(r"(?i)(?:^|_|(?<=[a-z])(?=S))(s_?[1-9]{1,9})$|^gen_oh$")
_CONSTRUCTS = re.compile(
    r"(?i)(?!.*(scale|map|transform|normal|adjust|convert))(make_?)?\w*"
    r"(rule|quadrature|cubature|scheme|entry|pair|tuple|tie|point|node|vec(tor)?)\d?[df]?|__init__"
)


@dataclass(eq=False, kw_only=True, slots=True)
class OrbitCall(Traced):
    """Its `parents` are the parameters and the weight."""

    domain: str
    counts: tuple[int, ...]


class AssumedCalls(UnknownCalls):
    def assumed_value(self, call: Call) -> Value:
        """The value of a call whose name says what it does, and None for any other call."""
        word, given = call.word, call.values
        if word == "__init__" and sum(p.tree.text == word for p in self.procedures) > 1:
            self.lose("cannot follow the constructor of the base class", self.lookup("self"))
        if len(given) == 1 and self._is_real_type(word):
            return self.cast(given[0], assumed_type(repr(word)))
        if result := self._assumed_copy(call) or self.assumed_orbit(call):
            return result
        if ADDS_NODE.fullmatch(word) and given[1:] and all(isinstance(x, Scalar) for x in given):
            return self._added_to_rule(self.constructed(word, given))
        return self.assumed_constructor(call, ANY)

    def _is_real_type(self, word: str) -> bool:
        if self.language == C:
            return self.lookup(word) is None and bool(scalars.LOOKS_REAL.fullmatch(word))
        return self.language == JULIA and word == "T"

    def _assumed_copy(self, call: Call) -> Unknown | None:
        arrays = [value for value in call.values if isinstance(value, Entries)]
        if len(arrays) == 3 and arrays[1].kind == "pointer" and not arrays[1].slots:
            del arrays[1]  # It points to the end of the first.
        if not _COPIES.match(call.word) or len(arrays) != 2:
            return None
        target, source = sorted(arrays, key=_has_numbers)
        if _has_numbers(target) or not _has_numbers(source) or _takes_part(call, source):
            return None
        note = self.note(f"{call.word!r} is taken to copy the whole array")
        for index, value in enumerate(source.values, start=target.first):
            copy = scalars.derived(value, note) if isinstance(value, Scalar) else value
            self.store(self.entry(target, index, may_grow=True), copy)
        return self.unknown(f"cannot follow the result of {call.word!r}")

    def assumed_constructor(self, call: Call, type: DataType) -> Value:
        """A node from Point(x, y), or a record from Rule(nodes, weights); otherwise None."""
        word, is_init = call.word, call.word == "__init__"
        if READING.fullmatch(call.name) or (call.is_method and not is_init):
            return None
        given = [*call.values[is_init:], *call.options.values()]
        if not call.options and _makes_node(call, given, type):
            return self.constructed(word, given, type)
        if not _CONSTRUCTS.fullmatch(word) or not any(isinstance(x, Entries) for x in given):
            return None
        labels = [label_of(tree, k) for k, tree in enumerate(call.trees[is_init:], start=1)]
        pairs = zip([*labels, *call.options], given, strict=True)
        slots = {label: Slot(x) for label, x in pairs if isinstance(x, Entries | Unknown)}
        self.assumptions.append(self.note(f"{word!r} is taken to keep its arguments as they are"))
        return Scope("record", slots=slots)

    def assumed_orbit(self, call: Call) -> Value:
        """A call such as s21(a, w), or Lebedev and Laikov's gen_oh(code, ..., a, b, v)."""
        found = _ORBIT.search(call.word)
        type = label_type(found[1]) if found and found[1] else None
        if not found or (found[1] and not type):
            return None
        keys = sorted(call.options, key=lambda key: (role_of(key).kind == WEIGHT, key))
        given = [*call.values, *(call.options[key] for key in keys)]
        numbers = [x for x in given if isinstance(x, Scalar) and not x.format.integers]
        has_lost_numbers = any(isinstance(x, Unknown) and _has_numbers(x.parents) for x in given)
        if not numbers or has_lost_numbers or (type and given[-1] is not numbers[-1]):
            return None
        if type is None:
            counts = dict(enumerate(LEBEDEV.values(), start=1))[integer(given[0])]
            parameters = [x for x in numbers[:-1] if x.stored.denominator > 1]
            type, numbers = ("sphere", counts), [*parameters[: len(counts) - 1], numbers[-1]]
        message = f"{call.word!r} is taken to add the orbit that its name or its code stands for"
        orbit = OrbitCall(
            line=self.line,
            parents=tuple(numbers),
            assumption=self.note(message),
            domain=type[0],
            counts=type[1],
        )
        if self.language in (C, FORTRAN) or call.parent_kind == "block":
            return self._added_to_rule(orbit)
        return self.entries([orbit], "list")

    def _added_to_rule(self, value: Value) -> Unknown:
        """Add a node or an orbit to the rule that the calls in this procedure build."""
        scope = next(scope for scope in self.scope.chain() if scope.kind != "block")
        slot = scope.slots.setdefault("the calls", self.empty_slot(ANY))
        if slot.is_blank:
            self.write(slot, Entries([], "list", 0))
        self.extend(slot.value, [value])
        return self.unknown("cannot follow the result of this call")


def _makes_node(call: Call, given: list[Value], type: DataType) -> bool:
    """Whether the call is like Point(x, y), or like Entry(point, weight)."""
    are_small = all(isinstance(x, Scalar | Entries) and len(extents(x)) < 2 for x in given)
    if len(given) < 2 or not are_small or call.word in _TAKE_SIZES:
        return False
    word, last = call.word, given[-1]
    is_named = bool(_CONSTRUCTS.fullmatch(word))
    if is_named and isinstance(last, Scalar) and not last.format.integers:
        return True
    is_type = is_named or (word[:1].isupper() and not word.isupper()) or type != ANY
    are_numbers = all(isinstance(x, Scalar) or x.kind == "node" for x in given)
    return are_numbers and (is_type or call.parent_kind in ("list", "emit"))


def _takes_part(call: Call, source: Entries) -> bool:
    """Whether a count, in entries or in bytes, or an end shows that only a part is copied."""
    counts = {x.stored for x in call.values if isinstance(x, Scalar)}
    lengths = (len(source.slots), sum(isinstance(x, Scalar) for x in leaves(source)))
    reached = (part for x in call.values if isinstance(x, Unknown) for part in x.reach)
    is_short = counts and not counts & {n * size for n in lengths for size in (1, 4, 8, 16)}
    return bool(is_short) or any(getattr(part, "kind", "") == "pointer" for part in reached)


def _has_numbers(value: Value) -> bool:
    return any(isinstance(x, Scalar) and x.stored for x in leaves(value))
