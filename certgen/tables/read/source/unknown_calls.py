"""Calls that are not followed, and what each of them makes unknown."""

import re
from abc import abstractmethod
from dataclasses import dataclass

from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.provenance import LineNote
from certgen.tables.read.source.assignment import Assignments
from certgen.tables.read.source.memory import Procedure, Slot, Value, kind_of, last_word, path_of
from certgen.tables.read.source.scalars import Scalar, Unknown
from certgen.tables.read.source.syntax.tree import FORTRAN, MATLAB, PYTHON, C, names_in

# These only read their arguments. Their results are unknown.
READING = re.compile(
    r"(matplotlib|plt|pylab|logging|warnings|numpy\.testing|math|Plots)\..*"
    r"|(numpy|np|scipy)\.(linalg\.)?(solve|inv|det|cross|outer|inner|einsum|where|meshgrid|savetxt)"
    r"|((std|numpy|np|method)(\.|::))?(f?print(f|ln)?|puts|(static_)?assert\w*|repr|str|string|free"
    r"|isinstance|type(of)?|min(val|imum)?|max(val|imum)?|mean|all|any|f?sum|prod|dot(_product)?"
    r"|matmul|norm2?|hypot|floor|ceil|round|is(close|approx|nan|finite|empty)|allclose|linspace"
    r"|factorial|t?gamma|setflags|reserve|empty|rows|cols|accumulate|inner_product|strcmp|items"
    r"|keys|values|present|allocated|sizeof|size|len|display)|map|method\.(join|format)"
)
# Those of them that are called for an effect which is harmless.
_REPORTING = re.compile(
    r"print|puts|assert|free|setflags|reserve|savetxt|display|plt|pylab|lotlib|Plots|logging|warn"
)
# A function from another file with such a name is assumed to change nothing.
_OUTPUT = re.compile(r"(?i)(print|(tri)?plot|show|disp|dump|draw|write|scatter|debug|info)\w*")
_SETTING_PRECISION = ("getcontext", "localcontext", "workdps", "workprec", "setprecision")


@dataclass
class Call:
    name: str  # With its module, or with `method.` in front.
    trees: list[Node]
    slots: list[Slot]  # A method's object comes first.
    named: dict[str, Slot]
    parent_kind: str  # Of the node that the call is part of: "block" if its result is not used.

    @property
    def values(self) -> list[Value]:
        return [slot.get() for slot in self.slots]

    @property
    def options(self) -> dict[str, Value]:
        return {key: slot.get() for key, slot in self.named.items()}

    @property
    def word(self) -> str:
        return last_word(self.name)

    @property
    def is_method(self) -> bool:
        return self.name.startswith("method.")


class UnknownCalls(Assignments):
    procedures: list[Procedure]
    assumptions: list[LineNote]
    # The first call that may reach a global array by its name.
    outside_call: LineNote | None = None

    @abstractmethod
    def follow(self, procedure: Procedure, slots: list[Slot], named: dict[str, Slot]) -> Value:
        """Follow one of the file's own procedures with these arguments."""

    def unknown_call(self, call: Call, callee: Value) -> Value:
        reason = f"cannot follow a call of {call.word[:40]!r}"
        result = self.unknown(reason, *call.values, *call.options.values())
        if call.word in _SETTING_PRECISION:
            self.knows_precision = False
        namesakes = [p for p in self.procedures if p.tree.text.split("::")[-1] == call.word]
        is_own = bool(namesakes) or isinstance(callee, Procedure)
        is_harmless = self.language == MATLAB or (not is_own and _only_reads(call))
        if not is_harmless and not is_own and _OUTPUT.fullmatch(call.word):
            is_harmless = True
            if result.parents:
                self.assumptions.append(self.note(f"{call.word!r} is taken to change nothing"))
        if is_harmless:
            for procedure in (value for value in call.values if isinstance(value, Procedure)):
                given = [Slot(result) for _ in procedure.defaults]
                self.perhaps(lambda: self.follow(procedure, given, {}), reason)  # noqa: B023
            return result
        if self.language in (C, FORTRAN) and not namesakes and not self.outside_call:
            message = "calls into other files are taken to leave the table alone"
            self.outside_call = self.note(message)
        reached = [*self._reached_by(call, callee), *namesakes, *self.exposed]
        self.lose(reason, *reached, escapes=self.language != FORTRAN)
        self.exposed = []
        if self.language == C and call.word[:1].isupper():  # Matrix(3, 2) is still to be filled.
            result.is_blank = all(isinstance(x, Scalar) and x.format.integers for x in call.values)
        return result

    def _reached_by(self, call: Call, callee: Value) -> list[Value]:
        """All that a call can change through its arguments."""
        is_cpp_or_macro = self.language == C and (self.has_references or call.word.isupper())
        by_reference = self.language == FORTRAN or is_cpp_or_macro
        things = [*(call.slots if by_reference else call.values), *call.named.values(), callee]
        if self.language == FORTRAN:  # An entry stands for the rest of its array.
            entries = (t for t in call.trees if t.kind == "call" and self.is_subscripted(t))
            things += [self.place(entry.parts[0]) for entry in entries]
        if call.is_method:
            things += call.slots[:1]
        if self.language == PYTHON and isinstance(callee, Procedure):  # It may be a class method.
            things += [callee.scope] * (callee.scope.kind == "class")
        return things

    def lose(self, reason: str, *things: Value, escapes: bool = False) -> None:
        """Forget these things, and all that the procedures among them mention."""
        waiting, done, outer = self.forget(reason, *things, escapes=escapes), set(), self.scope
        while waiting:
            procedure = waiting.pop()
            if procedure not in done:
                done.add(procedure)
                self.scope = procedure.scope
                own = {parameter.text for parameter in procedure.tree.parts[0].parts}
                slots = [self.lookup(name) for name in sorted(names_in(procedure.tree) - own)]
                waiting += self.forget(reason, *(s for s in slots if s and not path_of(s.value)))
        self.scope = outer


def _only_reads(call: Call) -> bool:
    if not READING.fullmatch(call.name) or "out" in call.options:
        return False
    is_numpy = call.name.startswith(("numpy", "np"))
    further = call.values[1 if re.fullmatch("floor|ceil|isnan|isfinite", call.word) else 2 :]
    takes_many = re.search(r"where|einsum|meshgrid|savetxt|testing", call.name)
    if is_numpy and not takes_many and any(kind_of(x) == "array" for x in further):
        return False  # It takes the result.
    if call.word == "map" and any(isinstance(x, Unknown) and x.reach for x in call.values):
        return False  # A method of an array may change it.
    # If its result is not used, it is called for its effect.
    return call.parent_kind != "block" or bool(_REPORTING.search(call.name))
