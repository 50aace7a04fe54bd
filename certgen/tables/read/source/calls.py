"""Finding what a call refers to; constructors; and the closed list of calls that change things."""

import re
from abc import abstractmethod
from dataclasses import replace

from certgen.errors import InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.source.assumed_calls import ADDS_NODE, AssumedCalls
from certgen.tables.read.source.datatypes import LOST, integer
from certgen.tables.read.source.evaluation import STANDARD
from certgen.tables.read.source.memory import (
    ANY,
    DataType,
    Entries,
    Procedure,
    Scope,
    Slot,
    Value,
    contents,
    kind_of,
    path_of,
)
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.subscripts import extents
from certgen.tables.read.source.syntax.tree import FORTRAN, JULIA, MATLAB, PYTHON, C
from certgen.tables.read.source.unknown_calls import Call

MOVED = "cannot follow a vector that is moved from"
_STOPPING = ("exit", "abort", "error", "throw", "quit", "terminate")
_RUNNING_TEXT = ("eval", "exec", "include", "globals", "locals", "vars", "evalin", "run", "load")
_HARMLESS_COMMANDS = ("clc", "close", "format", "hold", "grid", "axis", "figure", "tic", "toc")


class Calls(AssumedCalls):
    parent_kind: str  # Of the node that the current one is part of.

    @abstractmethod
    def stop(self) -> None:
        """End the program on this path."""

    def run_call(self, tree: Node) -> Value:
        if self.is_subscripted(tree):
            return self.run_index(tree)
        parent_kind, (head, *arguments) = self.parent_kind, tree.parts
        callee, title, slots = self._callee(head)
        call = Call(path_of(callee) or title, [head] * len(slots), slots, {}, parent_kind)
        for argument in arguments:
            if argument.kind == "keyword":
                key = argument.text or f"{len(call.options)} {argument.parts[1].text}"
                given, is_place = argument.parts[0], self.language == FORTRAN
                call.named[key] = self.place(given) if is_place else Slot(self.run(given))
            else:
                is_place = self.language in (C, FORTRAN) and argument.kind != "number"
                new = [self.place(argument)] if is_place else map(Slot, self.values([argument]))
                call.slots += new
                call.trees += [argument] * (len(call.slots) - len(call.trees))
        return self._dispatch(callee, call)

    def _callee(self, head: Node) -> tuple[Value, str, list[Slot]]:
        """What is called, its name, and the object if it is a method."""
        title = head.text
        if head.kind == "member":
            fills = _appends(title) or title in ("resize", "assign")
            holder = self.place(head.parts[0], [] if fills else None)
            owner = holder.get()
            has_members = isinstance(owner, Scope) or path_of(owner)
            member = self.member(holder, title, None).get() if has_members else None
            if path_of(member) or isinstance(member, Procedure) or kind_of(member) == "class":
                return member, title, [holder] * (kind_of(owner) == "record")
            return None, f"method.{title}", [holder]
        if head.kind == "name" and self.language == FORTRAN:  # Its type may be declared here.
            slots = (scope.own(title) for scope in self.scope.chain())
            values = (slot.value for slot in slots if slot and not slot.is_blank)
            return next(values, self.external(title)), title, []
        slot = self.lookup(title) if head.kind == "type" else None
        if slot and isinstance(slot.value, Procedure):
            return self.unknown("cannot follow the arguments of this template"), title, []
        return self.run(head), title, []

    def _dispatch(self, callee: Value, call: Call) -> Value:
        if call.word.lower() == "gen_oh" and (orbit := self.assumed_orbit(call)):
            return orbit
        if isinstance(callee, Procedure):
            return self._call_procedure(callee, call)
        if isinstance(callee, DataType) or kind_of(callee) == "class":
            type = callee if isinstance(callee, DataType) else DataType("record", members=callee)
            return self._construct(type, call)
        value = None
        if callee is None or path_of(callee):
            if STANDARD.fullmatch(call.name) or call.word in _STOPPING:
                value = self._command(call) or self._change(call) or self._function(call)
            value = self.assumed_value(call) if value is None else value
        return self.unknown_call(call, callee) if value is None else value

    def _call_procedure(self, callee: Procedure, call: Call) -> Value:
        fitting = [p for p in (callee, *callee.overloads) if len(p.defaults) >= len(call.slots)]
        fitting = [p for p in fitting if len(p.defaults) == len(call.slots)] or fitting
        has_object = bool(call.trees) and call.trees[0].kind == "member"
        is_cpp_method = self.language == C and has_object and callee.scope.kind == "class"
        if len(fitting) == 1 and not is_cpp_method and self._can_follow(fitting[0], call):
            return self.follow(fitting[0], call.slots, call.named)
        return self.unknown_call(call, callee)

    def _can_follow(self, procedure: Procedure, call: Call) -> bool:
        """There is no use in following a procedure that works through an unknown pointer."""
        parameters, _, returns, *_ = procedure.tree.parts
        pairs = zip(parameters.parts, call.values, strict=False)
        types = (self.type_of(p.parts[0]) for p, x in pairs if isinstance(x, Unknown) and x.reach)
        is_blind = any(type.kind == "pointer" and type.format for type in types)
        result = self.type_of(returns)
        is_place = result.kind == "reference" and not (result.element and result.element.is_const)
        are_named = call.named.keys() <= {p.text for p in parameters.parts}  # Unlike **options.
        return are_named and not is_blind and not is_place and result != LOST

    def _function(self, call: Call) -> Value:
        """The value of a function that changes nothing, and None for any other call."""
        path, given = call.name, call.values
        # An unknown object's `append` or `copy` may keep or change the arrays that it is given.
        takes_array = any(kind_of(value) in ("list", "array") for value in given[1:])
        is_foreign = call.is_method and takes_array and isinstance(given[0], Unknown)
        is_statement = self.language in (C, FORTRAN) and call.parent_kind == "block"
        if is_foreign or is_statement or "out" in call.options:
            return None
        if path in ("dict", "Dict") and not given:
            return Scope("record", slots={key: self.slot(x) for key, x in call.options.items()})
        if self.language == C and call.word in ("move", "begin", "data", "end") and len(given) == 1:
            if call.word == "move":
                return self._moved(call.slots[0])
            count = len(getattr(given[0], "slots", ())) if call.word == "end" else 0
            return self.attempt(lambda: self.offset(given[0], count), *given)
        is_matrix = given and extents(given[0])[1:] and call.slots[0].type.format
        if self.language == C and call.word == "size" and is_matrix:
            return None  # One class counts its rows, and another its entries.
        if self.language == C and call.word in ("malloc", "calloc"):
            return self.empty(DataType("pointer", None, ANY))
        return self.attempt(lambda: self.library_value(path, given, call.options), *given)

    def _moved(self, slot: Slot) -> Value:
        """What `std::move` gives. A vector that it is taken from has no known entries left."""
        value = slot.get()
        if not slot.type.is_const and any(kind_of(part) == "list" for part in contents(value)):
            value = self.stored(value, ANY)
            self.forget(MOVED, slot)
            self.write(slot, self.unknown(MOVED))
        return value

    def _construct(self, type: DataType, call: Call) -> Value:
        given = call.values
        if type.members and (record := self._instance(type.members, type, call)):
            return record
        if not given:
            return self.empty(type)
        first = given[0]
        if type.kind == "list" and len(given) <= 2 and isinstance(first, Scalar):
            if given[1:] and (call.word == "valarray" or not first.format.integers):
                raise InputError("cannot follow a constructor that takes the value before the size")
            return self._filled_vector(type, integer(first), given[1:])
        is_unknown_size = len(given) == 1 and isinstance(first, Unknown) and not first.parents
        if type.kind == "list" and is_unknown_size:
            return self.empty(type._replace(kind="array"))
        if _takes_sizes(call, type):
            return self._allocated([x for x in given if path_of(x) != "undef"], type)
        if len(given) == 1 and isinstance(first, Entries) and self.language == JULIA:
            is_abstract = call.word.startswith("Abstract")  # Such a type does not copy.
            return self.stored(first, type) if is_abstract else self.copied_array(first, type)
        if len(given) == 1 and (type.format or type.kind or isinstance(first, Scalar)):
            return self.stored(first, type)
        if self.language == JULIA and call.word == "SVector":
            return self.entries(given, "list", type)
        return self.assumed_constructor(call, type) or self.unknown_call(call, None)

    def _instance(self, members: Scope, type: DataType, call: Call) -> Value:
        """An object of one of the file's classes. None if a Python class hides its members."""
        if any(re.match("__(new|.etattr|post_init)", name) for name in members.slots):
            return self.unknown_call(call, members)
        if start := members.slots.get("__init__"):
            record = Scope("record", parent=members)
            self._dispatch(start.value, replace(call, slots=[Slot(record), *call.slots]))
            return record
        if self.language == PYTHON and (not members.slots or "__base__" in members.slots):
            return None
        record = self.stored(Entries(call.slots, "tuple", self.first), type)
        for key, value in call.options.items():
            record.slots[key] = self.slot(value, record.slots[key].type)
        return record

    def _filled_vector(self, type: DataType, size: int, fill: list[Value]) -> Value:
        """C++'s vector(size, value). Without a value, its numbers are 0."""
        self.spend(size)
        element = type.element or ANY
        fill = fill or [self.count(0)] * bool(element.format)
        if not any(fill):
            return self.empty(type._replace(size=size))
        return self.entries(fill * size, "list", element)

    def _allocated(self, sizes: list[Value], element: DataType) -> Value:
        kind = "list" if self.language == JULIA and len(sizes) == 1 else "array"
        for size in reversed(sizes):
            length = integer(size) if isinstance(size, Scalar) else None
            element = DataType(kind, None, element, length)
        return self.empty(element)

    def _command(self, call: Call) -> Value:
        """Follow a call that stops the program or runs other code; None for any other call."""
        word, target = call.word, call.values[0] if call.slots else None
        may_return = word == "error" and self.language not in (JULIA, MATLAB)
        if word in _STOPPING and not call.is_method and not may_return:
            self.stop()
        if word == "command" and (target in _HARMLESS_COMMANDS or self.lookup(str(target))):
            return True
        if word == "import *" and STANDARD.fullmatch(f"{target}.x"):
            self.star_modules.append(str(target))
            for name, slot in self.scope.slots.items():
                if not path_of(slot.value) and name != "__name__":
                    self.write(slot, self.unknown("this import may define it again", slot.value))
            return True
        is_bare = self.language == MATLAB and call.parent_kind == "block" and not call.slots
        may_be_script = is_bare and word not in _HARMLESS_COMMANDS
        if may_be_script or call.name in (*_RUNNING_TEXT, "command", "import *"):
            reason = "cannot follow code that is made or loaded here"
            for scope in self.scope.chain():
                self.forget(reason, scope)
            return self.unknown(reason)
        return None

    def _change(self, call: Call) -> Value:
        """Follow a call that changes the array in its first argument; None for any other call."""
        if not call.slots or call.named:
            return None
        word, holder = call.word, call.slots[0]
        if holder.is_blank and _appends(word):
            note = self.note("this list is taken to start empty")
            self.write(holder, Entries([], "list", 0, holder.type, assumption=note))
        target, *rest = call.values
        is_empty = holder.is_blank or (isinstance(target, Entries) and not target.slots)
        if word in ("allocate", "resize") and is_empty:
            if kind_of(target) == "list":
                return self._construct_again(call)
            element = holder.type
            while word == "allocate" and element.element:
                element = element.element
            self.write(holder, self._allocated(rest, element))
            return True
        if not isinstance(target, Entries):
            return None
        if target.kind == "list" and (call.is_method or word[-1] == "!") and word != "fill!":
            return self._change_list(call, target, rest)
        if word == "<<":
            slots = self.grid(target).ravel()
            return [self.store(slot, value) for slot, value in zip(slots, rest, strict=True)]
        if word == "fill_n" and len(rest) == 2:
            target = self._first_entries(target, integer(rest[0]))
        elif word == "fill" and rest[1:] and kind_of(rest[0]) == "pointer":  # It marks the end.
            count = len(target.slots) - len(rest[0].slots)
            target = self._first_entries(target, count) if rest[0].slots else target
        elif rest[1:] or word != ("fill" if call.is_method else "fill!"):
            return None
        self.fill(target, rest[-1])
        return target

    def _change_list(self, call: Call, target: Entries, rest: list[Value]) -> Value:
        word = call.word
        if word in ("append", "push_back", "push!") or (word == "emplace_back" and len(rest) == 1):
            self.extend(target, rest)
        elif _appends(word) and target.element.kind != "list":
            self.extend(target, [self.constructed(word, rest, target.element)])
        elif word in ("extend", "append!"):
            self.extend(target, [slot.get() for slot in self.iterated(*rest)])
        elif word == "assign" and len(rest) == 2 and isinstance(rest[0], Scalar):
            self._construct_again(call)
        elif word != "clear" or target.slots:
            return None
        return target

    def _construct_again(self, call: Call) -> bool:
        """`resize` and `assign` take the arguments of the vector's constructor."""
        holder, *arguments = call.slots
        self.write(holder, self._construct(holder.type, replace(call, slots=arguments)))
        return True

    def _first_entries(self, array: Entries, count: int) -> Value:
        return self.select(Slot(array), [list(range(count))], []).value


def _appends(word: str) -> bool:
    return word in ("push_back", "emplace_back") or bool(ADDS_NODE.fullmatch(word))


def _takes_sizes(call: Call, type: DataType) -> bool:
    """Whether the call is like Matrix(3, 2), whose arguments are sizes and not entries."""
    is_array = re.search(r"(?i)matrix|vector(?!\d)|array", call.word) or "Matrix" in type.assumption
    if not is_array or call.word == "SVector":
        return False
    return all(
        x.format.integers if isinstance(x, Scalar) else not isinstance(x, Entries)
        for x in call.values
    )
