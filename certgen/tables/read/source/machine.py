"""Statements, declarations and procedures. What cannot be followed is left unknown."""

from dataclasses import replace

from certgen.core import progress
from certgen.errors import InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.source import scalars
from certgen.tables.read.source.assignment import label_of
from certgen.tables.read.source.calls import MOVED
from certgen.tables.read.source.control_flow import UNDECIDED, ControlFlow, Frame, JumpError
from certgen.tables.read.source.datatypes import LOST
from certgen.tables.read.source.evaluation import MISFITS, reason_of
from certgen.tables.read.source.memory import (
    ANY,
    DataType,
    Entries,
    Procedure,
    Scope,
    Slot,
    Value,
    kind_of,
    leaves,
    path_of,
)
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.subscripts import extents
from certgen.tables.read.source.syntax.tree import (
    FORTRAN,
    JULIA,
    NOTHING,
    PYTHON,
    C,
    names_in,
    walk,
)


class Machine(ControlFlow):
    def __init__(self, language: str, characters: int) -> None:
        super().__init__(language, characters)
        self.procedures, self.star_modules, self.parent_kind = [], [], ""
        self.kind = "block"
        self.followed: set[Procedure] = set()
        self.statics = {}

    def run(self, tree: Node) -> Value:
        self.spend(1)
        outer = self.line, self.kind
        self.line, self.parent_kind, self.kind = tree.line or self.line, self.kind, tree.kind
        try:
            return getattr(self, f"run_{tree.kind}", self.run_pure)(tree)
        finally:
            self.line, self.kind = outer

    def statement(self, tree: Node) -> Value:
        progress.report(f"following line {tree.line}")
        try:
            return self.run(tree)
        except MISFITS as error:
            return self.give_up(tree, reason_of(error))

    def run_opaque(self, tree: Node) -> Value:
        return self.give_up(tree, tree.text, for_good=True)

    def give_up(self, tree: Node, reason: str, *, for_good: bool = False) -> Unknown:
        """Make unknown every name in a statement, with all that shares its storage.

        What was not even parsed may have declared a name, or made an alias: `for_good` is for that.
        """
        outer, self.line = self.line, tree.line or self.line
        nodes = list(walk(tree))
        self.spend(len(nodes) // 4)
        set_here = {n.text for n in nodes if n.kind in ("target", "declare")}
        targets = (target for n in nodes if n.kind == "assign" for target in n.parts[1:])
        set_here |= {part.text for target in targets for part in (target, *target.parts[:1])}
        # In `x[i] = ...`, x may be an array of an outer scope, and no new local variable.
        kinds = ("name",) if self.language == PYTHON else ("name", "target")
        indexed = {n.text for n in nodes if n.kind in kinds}
        visible = [slot for name in sorted(set_here & indexed) if (slot := self.lookup(name))]
        slots = {}
        for node in (node for node in nodes if node.kind in ("name", "target", "declare")):
            slot = (
                self.variable(node.text, ANY) if node.text in set_here else self.lookup(node.text)
            )
            if slot and (node.text in set_here or not path_of(slot.value)):
                slots[node.text] = slot
        numbers = [self.attempt(lambda: self.run(n)) for n in nodes if n.kind == "number"]  # noqa: B023
        result = self.unknown(reason, *numbers, *(slot.value for slot in slots.values()))
        self.lose(reason, *slots.values(), *visible, *self.exposed, escapes=True)
        for name, slot in slots.items():
            is_lost_for_good = for_good and _is_variable(slot.value)
            if (name in set_here or is_lost_for_good) and not slot.type.is_const:
                value = self.unknown(reason, slot.value, *(numbers if name in set_here else []))
                self.write(slot, replace(value, reach=result.reach))
                slot.type = LOST._replace(assumption=reason) if for_good else slot.type
            elif is_lost_for_good and self.scope.kind == "block":  # It may hide the constant.
                self.scope.slots.setdefault(name, Slot(result, LOST))
        self.line = outer
        if any(node.kind == "jump" and node.text != "stop" for node in nodes):
            raise JumpError("goto", tree.line)
        return result

    def run_block(self, tree: Node) -> Value:
        if tree.text == "switch":
            return self._loop(
                lambda: self._turn(tree.parts[0], passes_continue=True),
                lambda: self.run(tree.parts[0]),
                is_switch=True,
            )
        if tree.text == "scope":
            with self.within(Scope("block", parent=self.scope)):
                return self.run_block(tree._replace(text=""))
        value, is_ordered = None, self.language in (PYTHON, JULIA)
        for step in sorted(tree.parts, key=lambda step: is_ordered or step.kind != "function"):
            value = self.statement(step)
        return value

    def run_namespace(self, tree: Node) -> Value:
        known = self.scope.slots.get(tree.text)
        scope = Scope("class" if tree.parts[1:] else "namespace", tree.text, self.scope)
        scope = known.value if known and kind_of(known.value) == "namespace" else scope
        self.scope.slots[tree.text] = Slot(scope)
        with self.within(scope):
            return self.run(tree.parts[0])

    def run_use(self, tree: Node) -> Value:
        space = slot.value if (slot := self.lookup(tree.text)) else None
        if isinstance(space, Scope) and not tree.parts:
            self.scope.used.append(space)
        for local in tree.parts:
            remote = local.parts[0].text
            found = space.own(remote) if isinstance(space, Scope) else None
            self.scope.slots[local.text] = found or Slot(self.external(remote))

    def run_import(self, tree: Node) -> Value:
        self.write(self.variable(tree.text, ANY), self.external(tree.parts[0].text))

    def run_typedef(self, tree: Node) -> Value:
        self.scope.slots[tree.text] = Slot(self.type_of(tree.parts[0]))

    def run_global(self, tree: Node) -> Value:
        home = next(scope for scope in self.scope.chain() if scope.kind in ("file", "namespace"))
        for name in (part.text for part in tree.parts):
            shared = (
                home.slots.setdefault(name, self.empty_slot(ANY))
                if tree.text == "global"
                else self.lookup(name)
            )
            self.scope.slots[name] = shared or self.empty_slot(ANY)

    def run_declare(self, tree: Node) -> Value:
        owner, _, last = tree.text.rpartition("::")
        if owner and (home := self.lookup(owner)) and isinstance(home.value, Scope):
            with self.within(home.value):
                return self.run_declare(tree._replace(text=last))
        if self._hides_from_earlier_procedure(tree):
            reason = f"cannot follow a {tree.text!r} that an earlier function does not see"
            self.scope.slots[tree.text] = Slot(self.unknown(reason, self.run(tree.parts[1])), LOST)
            return None
        written, initial = tree.parts
        type, words = self.type_of(written), {n.text: n for n in walk(written) if n.kind == "type"}
        old = self.scope.slots.get(tree.text)
        if self.language == FORTRAN and old and not self.frames[-1].is_outermost:
            return self._dummy(tree.text, old, type, by_value="by value" in words)
        key: object = id(tree)
        if "static" in words:
            self.scope.shared.add(tree.text)
            if (common := words["static"].parts[1:]) and common[0] is not NOTHING:
                key, layout = (common[0].text.split()[0], common[0].line), (common[0].text, type)
                if self.statics.setdefault((key, "layout"), Slot(layout)).value != layout:
                    self.forget("the layouts of this common block differ", *self.statics.values())
                    type, key = LOST, id(tree)
            slot = self.statics.get(key)
            if slot and (initial is NOTHING or not slot.is_blank):
                self.scope.slots[tree.text] = slot
                return None
        if type.kind == "reference" and initial is not NOTHING:
            self.scope.slots[tree.text] = self._referred(self.place(initial), type)
            return None
        value = self.run(initial)
        if "auto" in words and isinstance(value, Scalar) and not type.kind:
            type = type._replace(format=value.format)
        slot = self.scope.slots[tree.text] = self.statics[key] = self.empty_slot(type)
        if initial is NOTHING or getattr(value, "is_blank", False):
            return None
        is_one_for_all = isinstance(value, Scalar) and isinstance(slot.value, Entries)
        if is_one_for_all and self.language == FORTRAN:
            return self.fill(slot.value, value)
        if "static" in words:
            slot.value = self.blank()  # It is set again if this is undone.
        is_foreign = type.assumption and not type.format
        is_address = initial.kind in ("name", "call") and kind_of(value) in ("C array", "pointer")
        if is_foreign and is_address:
            raise InputError("cannot tell whether this copies the array")
        is_empty = isinstance(value, Entries) and value.is_open and not value.slots
        if type.kind == "pointer" and is_empty and initial.kind in ("call", "convert"):
            return None  # Fresh memory takes the pointer's type.
        return self.store(slot, self.attempt(lambda: self.stored(value, type), value))

    def _hides_from_earlier_procedure(self, declaration: Node) -> bool:
        """A C++ function does not see a name that its namespace declares after it."""
        name, scope = declaration.text, self.scope
        if self.language != C or scope.kind != "namespace" or name in scope.slots:
            return False
        earlier = (
            p for p in self.procedures if p.scope is scope and p.tree.line <= declaration.line
        )
        return bool(self.lookup(name)) and any(name in names_in(p.tree) for p in earlier)

    def _referred(self, slot: Slot, reference: DataType) -> Slot:
        """A reference to a value of another type refers to a converted copy."""
        format = reference.format or getattr(slot.value, "format", None)
        is_other = isinstance(slot.value, Scalar) and slot.value.format != format
        is_other &= bool(reference.element and reference.element.is_const)  # Others bind directly.
        return self.slot(slot.value, reference.element or ANY) if is_other else slot

    def _dummy(self, name: str, given: Slot, type: DataType, *, by_value: bool) -> None:
        """Fortran's dummy argument is followed only if it has the actual one's type and shape."""
        shape, value = extents(given.value), given.value
        if by_value:
            self.scope.slots[name] = self.slot(value, type)
        for size in shape:
            if not type.element or type.size not in (None, size) or type.first != value.first:
                raise JumpError("goto", self.line)
            type, value = type.element, value.slots[0].value if value.slots else self.blank()
            if not isinstance(value, Entries):
                break
        is_real = isinstance(value, Scalar) and not value.format.integers
        has_other_kind = is_real and type.format not in (value.format, scalars.ASSUMED, None)
        is_number = isinstance(value, Scalar | Unknown) and (not shape or shape[-1])
        has_fewer_axes = type.element and is_number and not given.is_blank
        if has_other_kind or has_fewer_axes:
            raise JumpError("goto", self.line)
        if given.type == ANY and not shape:
            given.type, given.value = type, self.empty(type) if given.is_blank else value

    def run_function(self, tree: Node) -> Value:
        *owner, title = tree.text.split("::")
        home = slot.value if owner and (slot := self.lookup("::".join(owner))) else None
        home = home if isinstance(home, Scope) else self.scope
        defaults = [
            self.run(p.parts[1]) if self.language == PYTHON else None for p in tree.parts[0].parts
        ]
        procedure = Procedure(tree, home, defaults)
        if title:
            slot = home.slots.setdefault(title, self.empty_slot(ANY))
            if isinstance(slot.value, Procedure) and self.language != PYTHON:
                procedure.overloads = (slot.value, *slot.value.overloads)
            self.write(slot, procedure)
            self.procedures.append(procedure)
        return procedure

    def follow(self, procedure: Procedure, slots: list[Slot], named: dict[str, Slot]) -> Value:
        if any(frame.procedure is procedure for frame in self.frames):
            reason = "cannot follow a procedure that calls itself"
            self.lose(reason, procedure, *slots, *named.values())
            return self.unknown(reason, *(slot.value for slot in slots))
        if not self.speculating:
            self.followed.add(procedure)
        scope = Scope("function", procedure.tree.text, procedure.scope)
        parameters = procedure.tree.parts[0].parts
        given = dict(zip((p.text for p in parameters), slots, strict=False))
        given |= named
        try:
            return self.enter(Frame(procedure), scope, given)
        except JumpError as jump:
            if jump.kind != "goto":
                raise
            self.line, reason = jump.line, "cannot follow this jump, or these arguments"
            # An entry that Fortran passes may stand for the rest of its array.
            callers = self.scope.chain() if self.language == FORTRAN else ()
            self.lose(reason, procedure, scope, *slots, *callers)
            return self.unknown(reason, *(slot.value for slot in slots))

    def enter(self, frame: Frame, scope: Scope, given: dict[str, Slot]) -> Value:
        """Follow the procedure of a frame. Parameters that are not given are unknown."""
        procedure = frame.procedure
        parameters, body, returns, *results = procedure.tree.parts  # type: ignore[union-attr]
        self.frames.append(frame)
        try:
            with self.within(scope):
                for parameter, default in zip(parameters.parts, procedure.defaults, strict=True):  # type: ignore[union-attr]
                    scope.slots[parameter.text] = self._parameter(
                        parameter, given.get(parameter.text), default
                    )
                value, tree = None, NOTHING
                try:
                    self.run(body)
                except JumpError as jump:
                    if jump.kind != "return":
                        raise
                    value, tree = jump.value, jump.tree
                if results:
                    values = self.values(results)
                    value = values[0] if len(values) == 1 else self.entries(values, "outputs")
                elif frame.is_outermost:
                    self.keep_result(value, tree, scope)
                type = self.type_of(returns)
                if frame.early_return:
                    mark, self.line = frame.early_return
                    self._write_outcome(self._outcome(mark, UNDECIDED))
                    return self.unknown(UNDECIDED, value, *scope.slots.values())
                is_shared = type.kind == "reference" or type == LOST or value is None
                return value if is_shared else self.stored(value, type)
        finally:
            self.frames.pop()

    def _parameter(self, parameter: Node, given: Slot | None, default: Value) -> Slot:
        type = self.type_of(parameter.parts[0])
        if given and type.kind == "reference":
            return self._referred(given, type)
        if given:
            return Slot(self.stored(given.get(), type), type)
        type = type.element or ANY if type.kind == "reference" else type
        default = self.run(parameter.parts[1]) if self.language != PYTHON else default
        frame = self.frames[-1]
        if not frame.is_outermost and parameter.parts[1] is not NOTHING:
            return Slot(self.stored(default, type), type)
        if isinstance(default, Scalar) and not default.format.integers:
            note = self.note(f"{parameter.text!r} is taken to have its default value")
            return self.slot(scalars.derived(default, note), type)
        if path_of(default):
            return Slot(default)
        is_self = parameter.text == "self" and self.scope.parent
        return Slot(Scope("record", parent=self.scope.parent)) if is_self else self.empty_slot(type)

    def keep_result(self, value: Value, tree: Node, scope: Scope) -> None:
        """What the outermost procedure returns counts as its last variables."""
        while tree.kind == "block" and tree.parts:
            tree = tree.parts[-1]
        is_lost = any(isinstance(x, Unknown) and x.parents for x in leaves(value))
        for name in () if is_lost else names_in(tree) & scope.slots.keys():
            if getattr(scope.slots[name].value, "reason", "") == MOVED:  # Into the result.
                del scope.slots[name]
        parts, values = [tree], [value]
        if isinstance(value, Entries) and self._are_several_results(tree, len(value.slots)):
            parts, values = list(tree.parts), value.values
        for position, (part, entry) in enumerate(zip(parts, values, strict=True), start=1):
            is_literal = part.kind in ("list", "record")
            label = f"value {position}" if is_literal else label_of(part, position)
            if isinstance(entry, Entries | Scope) or (isinstance(entry, Unknown) and parts[1:]):
                scope.slots[label + " " * position] = Slot(entry)

    def _are_several_results(self, tree: Node, count: int) -> bool:
        """Whether it is like Python's `return x, w`, or like C++'s `return {x, w}`."""
        if tree.kind != "list" or not count == len(tree.parts) <= 4:
            return False
        has_names = any(part.kind not in ("list", "number") for part in tree.parts)
        return tree.text == "tuple" or (has_names and self.language == C)


def _is_variable(value: Value) -> bool:
    is_definition = isinstance(value, Procedure | DataType)
    return not is_definition and kind_of(value) not in ("class", "namespace")
