"""Branches, loops and jumps. What may or may not happen leaves unknown all that it changes."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from certgen.errors import GaveUpError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.provenance import LineNote
from certgen.tables.read.source.calls import Calls
from certgen.tables.read.source.evaluation import reason_of
from certgen.tables.read.source.memory import (
    ANY,
    Entries,
    Procedure,
    Scope,
    Slot,
    Value,
    clock,
    kind_of,
)
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.syntax.tree import (
    FORTRAN,
    JULIA,
    MATLAB,
    NOTHING,
    C,
    walk,
)

UNDECIDED = "cannot tell whether this branch is taken"
UNCOUNTED = "cannot tell how often this loop runs"


class JumpError(Exception):
    """A return, break, continue or stop on its way; `goto` gives up the whole procedure, and
    `perhaps` tells the innermost loop that it may be left at a turn that is not known."""

    def __init__(self, kind: str, line: int, value: Value = None, tree: Node = NOTHING) -> None:
        self.kind, self.line, self.value, self.tree = kind, line, value, tree


@dataclass
class Frame:
    """A procedure that is being followed. The outermost one gives the tables."""

    procedure: Procedure | None
    is_outermost: bool = False
    loops: list[str] = field(default_factory=list)  # Each is known, unknown or switch.
    early_return: tuple[int, int] | None = None  # The length of the log then, and the line.


class ControlFlow(Calls):
    def __init__(self, language: str, characters: int) -> None:
        super().__init__(language, characters)
        self.frames = [Frame(None, is_outermost=True)]
        self.speculating = 0
        self.scopes = [self.file]  # Those in which tables are looked for.
        self.assumptions: list[LineNote] = []  # Those that hold for the whole path.
        self.collected: list[Entries] = []

    @abstractmethod
    def statement(self, tree: Node) -> Value:
        """Follow a statement, or else make unknown all that it names."""

    @abstractmethod
    def _parameter(self, parameter: Node, given: Slot | None, default: Value) -> Slot: ...

    @contextmanager
    def within(self, scope: Scope) -> Iterator[None]:
        frame = self.frames[-1]
        runs_once = frame.is_outermost and "known" not in frame.loops and not self.speculating
        if runs_once and scope not in self.scopes:
            self.scopes.append(scope)
        outer, self.scope = self.scope, scope
        try:
            yield
        finally:
            self.scope = outer

    def run_jump(self, tree: Node) -> Value:
        [result] = tree.parts
        value = self.run(result)
        is_choice = result.kind == "index" and result.parts[0].kind == "record"
        if is_choice and isinstance(value, Unknown) and self.frames[-1].is_outermost:
            value = self.run(result := result.parts[0])  # return {1: ..., 2: ...}[degree]
        raise JumpError(tree.text, tree.line, value, result)

    def stop(self) -> None:
        raise JumpError("stop", self.line)

    def run_if(self, tree: Node) -> Value:
        undecided: list[Node] = []
        last = None
        for condition, body in zip(tree.parts[::2], tree.parts[1::2], strict=True):
            self.line = condition.line or body.line or self.line
            if undecided and any(node.kind == "assign" for node in walk(condition)):
                holds = self.truth(self.perhaps(lambda: self.run(condition), UNDECIDED))  # noqa: B023
            else:
                holds = condition is NOTHING or self.truth(self.run(condition))
            if holds is None or (holds and undecided):
                chosen = self.choose(condition, body)
                if chosen:
                    return self.take(condition, body)
                if chosen is None and not holds:
                    undecided.append(body)
                holds = holds and chosen is None
            if holds:
                last = body
                break
        self.line = tree.line
        values = [self.perhaps(lambda: self.statement(arm), UNDECIDED) for arm in undecided]  # noqa: B023
        if not any(values):  # Each of them stops the program.
            return self.statement(last) if last else None
        values += [self.perhaps(lambda: self.statement(last), UNDECIDED)] if last else []
        return self.unknown(UNDECIDED, *values)

    def choose(self, condition: Node, body: Node) -> bool | None:
        """Whether this path takes a branch that the program does not decide; None for neither."""
        return None

    def take(self, condition: Node, body: Node) -> Value:
        return self.statement(body)

    def perhaps(self, action: Callable[[], Value], reason: str) -> Value:
        mark, line, jump = len(self.log), self.line, None
        self.speculating += 1
        try:
            value = action()
        except JumpError as error:
            jump, value = error, error.value
        finally:
            self.speculating -= 1
            self.line = line
        result, outcome = self.unknown(reason, value), self._outcome(mark, reason)
        self.undo(mark)
        if jump and jump.kind == "stop":
            return None
        self._write_outcome(outcome)
        frame = self.frames[-1]
        if jump and jump.kind == "return" and frame.is_outermost:
            self.assumptions.append(LineNote(jump.line, "the program is taken not to return here"))
        elif jump and jump.kind == "return":
            frame.early_return = frame.early_return or (len(self.log), jump.line)
        elif jump and (jump.kind == "goto" or frame.loops[-1:] != ["unknown"]):
            raise JumpError("goto" if jump.kind == "goto" else "perhaps", jump.line)
        return result

    def _outcome(self, mark: int, reason: str) -> dict[Slot, Unknown]:
        """For each slot that has changed, a value that stands for both the old and the new one."""
        self.spend((len(self.log) - mark) // 2)
        return {
            (changed.doubt if isinstance(changed, Entries) else changed): (
                self.unknown(reason, changed)
                if isinstance(changed, Entries)
                else self.unknown(reason, old, changed.value)
            )
            for changed, old in self.changes(mark).items()
        }

    def _write_outcome(self, outcome: dict[Slot, Unknown]) -> None:
        for slot, value in outcome.items():
            self.log.append((slot, slot.value))
            slot.value = value

    def _turn(self, body: Node, *, passes_continue: bool = False) -> bool:
        """Whether the loop goes on after this turn."""
        try:
            if self.language == JULIA:
                with self.within(Scope("block", parent=self.scope)):
                    self.statement(body)
            else:
                self.statement(body)
        except JumpError as jump:
            if jump.kind not in ("break", "continue") or (
                passes_continue and jump.kind == "continue"
            ):
                raise
            return jump.kind == "continue"
        return True

    def _loop(
        self, known: Callable[[], Value], any_turn: Callable[[], Value], *, is_switch: bool = False
    ) -> None:
        """Follow the turns. If that fails, forget all that any number of turns may change."""
        mark, loops, reason = len(self.log), self.frames[-1].loops, UNCOUNTED
        is_inner = is_switch or any("known" in frame.loops for frame in self.frames)
        reserve = 0 if is_inner else self.steps_left // 3  # For the code after the loop.
        self.steps_left -= reserve
        loops.append("switch" if is_switch else "known")
        try:
            known()
            return
        except GaveUpError as error:
            if not reserve:
                raise
            reason = reason_of(error)
        except JumpError as jump:
            if jump.kind != "perhaps" or (is_switch and "known" in loops):
                raise
        finally:
            self.steps_left += reserve
            loops.pop()
        self.undo(mark)
        loops.append("unknown")
        try:
            start, is_spreading = next(clock), True
            while is_spreading:
                mark = len(self.log)
                self.perhaps(any_turn, reason)
                is_spreading = not is_switch and any(
                    isinstance(slot, Slot)
                    and slot.born < start
                    and (not isinstance(old, Unknown) or old.is_blank)
                    for slot, old in self.changes(mark).items()
                )
        finally:
            loops.pop()

    def run_while(self, tree: Node) -> Value:
        condition, body, step = tree.parts

        def known() -> None:
            while holds := condition is NOTHING or self.truth(self.run(condition)):
                if not self._turn(body) or not self._turn(step):
                    return
            if holds is None:
                raise JumpError("perhaps", tree.line)

        self._loop(known, lambda: (self.run(condition), self._turn(body), self._turn(step)))

    def run_for(self, tree: Node) -> Value:
        target, source, body = tree.parts
        values = self.run(source)
        if self.language == MATLAB and isinstance(values, Scalar):
            values = self.entries([values], "list")
        elif self.language == MATLAB:  # The loop runs through a copy.
            values = self.stored(values, ANY)
        elif self.language == JULIA and body.kind == "emit" and kind_of(values) == "array":
            values = self.unknown("cannot follow the shape of this comprehension", values)

        def turn(slot: Slot) -> bool:
            with self.within(
                Scope("block", parent=self.scope) if self.language in (C, JULIA) else self.scope
            ):
                if target.kind == "declare":
                    self.scope.slots[target.text] = self._parameter(target, slot, None)
                else:
                    for node in walk(target) if self.language == JULIA else ():
                        self.scope.slots[node.text] = self.empty_slot(ANY)
                    self.assign(target, slot.get())
                return self._turn(body)

        def known() -> None:
            if not isinstance(values, Entries) or values.is_open or values.kind == "set":
                raise JumpError("perhaps", tree.line)
            for slot in self.iterated(values):
                if values.doubt.value:
                    raise JumpError("perhaps", tree.line)
                if not turn(slot):
                    break

        def any_turn() -> bool:
            value = Unknown(line=tree.line, reason=UNCOUNTED, reach=(values,))
            return turn(Slot(value, overlaps=(values,)))

        self._loop(known, any_turn)
        if self.language == FORTRAN:
            self.assign(target, self.unknown("cannot follow the counter after its loop"))

    def run_collect(self, tree: Node) -> Value:
        self.collected.append(Entries([], "list", self.first))
        scope = Scope("block", parent=self.scope)
        if self.language == FORTRAN:  # The counter belongs to the constructor.
            scope.slots[tree.parts[0].parts[0].text] = self.empty_slot(ANY)
        outer, self.scope = self.scope, scope
        try:
            self.run(tree.parts[0])
        finally:
            self.scope, found = outer, self.collected.pop()
        return found.doubt.value or self.attempt(
            lambda: self.sequence(found.values, tree.text), found
        )

    def run_emit(self, tree: Node) -> Value:
        self.extend(self.collected[-1], [self.run(tree.parts[0])])
