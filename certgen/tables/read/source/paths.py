"""The paths through a program that lead to tables: its top level, procedures and branches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from certgen.errors import GaveUpError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.source.control_flow import Frame, JumpError
from certgen.tables.read.source.machine import Machine
from certgen.tables.read.source.memory import Entries, Procedure, Scope, Slot, Value, clock, leaves
from certgen.tables.read.source.scalars import Scalar, Unknown, ancestry, is_fraction
from certgen.tables.read.source.syntax.tree import names_in, walk

MAX_PATHS = 500
PASSED_OVER = "the program is taken to pass over this branch"


class _NoTableBranchError(Exception):
    """The branch sets nothing, or changes what was set before it, so it is no table of its own."""


@dataclass
class _Choices:
    plan: list[bool]  # For the first branches that are met. Later ones are taken.
    made: list[bool] = field(default_factory=list)
    by_condition: dict[object, bool] = field(default_factory=dict)
    finished: set[str] | None = None  # The names in the condition of a branch that was followed.
    title: str = ""


class Explorer(Machine):
    """Takes each branch that holds a table of its own, one at a time."""

    def __init__(self, language: str, characters: int) -> None:
        super().__init__(language, characters)
        self.choices = _Choices([])
        self.changing: set[int] = set()  # The branches that are no tables.
        self.fractions: dict[int, int] = {}

    def paths(self, action: Callable[[], Value]) -> Iterator[int]:
        """Pauses at the end of each path, and gives the length of the log at its start."""
        plan: list[bool] = []
        mark, state = len(self.log), (self.scopes[:], self.assumptions[:], self.procedures[:])
        for _ in range(MAX_PATHS):
            choices = self.choices = _Choices(plan)
            try:
                if self._ends(action):
                    yield mark
                made = choices.made
                plan = (
                    [*made[: len(made) - made[::-1].index(True) - 1], False] if True in made else []
                )
                is_done = not plan
            except _NoTableBranchError:
                is_done = False
            self.undo(mark)
            self.scopes, self.assumptions, self.procedures = state[0][:], state[1][:], state[2][:]
            if is_done:
                return
        raise GaveUpError(f"the program has more than the limit of {MAX_PATHS} branches")

    def _ends(self, action: Callable[[], Value]) -> bool:
        """False for a path on which a procedure only reports an error."""
        count, is_procedure = len(self.scopes), bool(self.log)
        try:
            action()
        except JumpError as jump:
            if jump.kind == "stop":
                return not is_procedure or self.language == "Fortran"
            if jump.kind != "return":
                self.line = jump.line
                self.forget("cannot follow this jump", *self.scopes[count * is_procedure :])
        return True

    def start(self, tree: Node) -> None:
        """Follow the top level, and then the main program."""
        self.scopes = [Scope("file")]
        self.file = self.scope = self.scopes[0]
        self.file.slots["__name__"] = Slot("__main__")
        self.statics = {}
        value, last = self.run(tree), tree.parts[-1] if tree.parts else tree
        if last.kind in ("list", "matrix", "record", "call", "binary"):  # A value that was pasted.
            self.keep_result(value, last, self.file)
        for procedure in list(self.procedures):
            is_main = procedure.tree.text == "main" and self.language in ("C", "Fortran")
            if is_main and procedure not in self.followed:
                self.enter_alone(procedure)

    def enter_alone(self, procedure: Procedure) -> None:
        self.followed.add(procedure)
        title = procedure.tree.text
        if procedure.scope.kind == "class":
            title = f"{procedure.scope.name} {title}"
        scope = Scope("function", "" if title == "main" else title, procedure.scope)
        try:
            self.enter(Frame(procedure, is_outermost=True), scope, {})
        except JumpError as jump:
            if jump.kind == "goto":
                self.line = jump.line
                self.lose("cannot follow this jump", procedure, scope)
            raise

    def fractions_in(self, tree: Node) -> int:
        """How many decimals and quotients stand in it, and in the procedures that it names."""
        if id(tree) not in self.fractions:
            self.fractions[id(tree)] = 0
            nodes = list(walk(tree))
            own = sum(
                (n.kind == "number" and not n.text.isdigit())
                or (n.kind == "binary" and n.text in ("/", "ratio") and n.parts[0].text.isdigit())
                for n in nodes
            )
            named = (self.lookup(name) for name in names_in(tree))
            called = (
                slot.value.tree for slot in named if slot and isinstance(slot.value, Procedure)
            )
            self.spend(len(nodes) // 8)
            self.fractions[id(tree)] = own + sum(map(self.fractions_in, called))
        return self.fractions[id(tree)]

    def choose(self, condition: Node, body: Node) -> bool | None:
        is_in_loop = self.speculating or any("known" in frame.loops for frame in self.frames)
        if is_in_loop or id(body) in self.changing or self.fractions_in(body) < 2:
            return None
        choices, key = self.choices, self._spelling(condition)
        if condition.kind != "nothing" and key in choices.by_condition:
            return choices.by_condition[key]
        if choices.finished is not None:  # As in a row of `if` without `else`.
            if not choices.finished & names_in(condition):
                return None
            self.assumptions.append(self.note(PASSED_OVER))
            return False
        position = len(choices.made)
        choices.made.append(choices.plan[position] if position < len(choices.plan) else True)
        choices.by_condition[key] = choices.made[-1]
        self.assumptions += [] if choices.made[-1] else [self.note(PASSED_OVER)]
        return choices.made[-1]

    def _spelling(self, condition: Node) -> object:
        values = (
            (slot := self.lookup(name)) and slot.value for name in sorted(names_in(condition))
        )
        return *((node.kind, node.text) for node in walk(condition)), *map(id, values)

    def take(self, condition: Node, body: Node) -> Value:
        self.assumptions = [note for note in self.assumptions if note.message != PASSED_OVER]
        self.assumptions.append(self.note("the program is taken to enter this branch"))
        self.choices.title = f"at line {self.line}"
        self._suppose(condition)
        self.choices.by_condition[self._spelling(condition)] = True
        mark, start = len(self.log), next(clock)
        try:
            value = self.statement(body)
            if len(self.log) == mark and not leaves(value):  # It has set nothing.
                self.changing.add(id(body))
                raise _NoTableBranchError
            return value
        finally:
            self.choices.finished = names_in(condition)
            for changed, old in self.changes(mark).items():
                is_array = isinstance(changed, Entries)
                slots = changed.slots[:old] if isinstance(changed, Entries) else [changed]
                before = leaves([slot.value for slot in slots] if is_array else old)
                if slots and slots[0].born < start and any(map(is_fraction, ancestry(before))):
                    self.changing.add(id(body))
                    raise _NoTableBranchError

    def _suppose(self, condition: Node) -> None:
        """In a branch for `n == 3`, n is 3."""
        if condition.kind == "unary" and condition.text == "+":
            self._suppose(condition.parts[0])
        for part in condition.parts[: {"||": 1, "&&": 2}.get(condition.text, 0)]:
            self._suppose(part)
        if condition.text == "==" and condition.parts[1].kind in ("number", "string", "name"):
            slot, value = self.lookup(condition.parts[0].text), self.run(condition.parts[1])
            is_name = condition.parts[0].kind == "name"
            is_constant = isinstance(value, Scalar | str)
            if slot and is_name and isinstance(slot.value, Unknown) and is_constant:
                self.store(slot, value)
