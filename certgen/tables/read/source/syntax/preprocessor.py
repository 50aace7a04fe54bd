"""The directives of C and Fortran: conditions, and macros, which are replaced as text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from certgen.errors import GaveUpError
from certgen.tables.read.expressions.tokens import CLOSING, MAX_NESTING, OPENING, Token
from certgen.tables.read.source.syntax.parsing import scan

# How many tokens the macros may make: this many, and this many more for each character.
FREE_TOKENS, TOKENS_PER_CHARACTER = 30_000, 5

# For each directive, the condition that it makes of the rest of its line.
_CONDITIONS = {"if": "{}", "ifdef": "defined {}", "ifndef": "!defined {}", "else": "1"}
_CONDITIONS |= {f"el{word}": _CONDITIONS[word] for word in ("if", "ifdef", "ifndef")}
_DIRECTIVE = re.compile(r"\s*#\s*(\w*)\s*(.*?)\s*", re.S)
_DEFINITION = re.compile(r"(\w+)(?:\(([\w\s,]*)\))?(.*)", re.S)
_TEST = re.compile(r"(!?)(defined)?\(?(\w+)\)?(?:(==|!=|<=?|>=?)(\d{1,18})L?)?")


class _Macro(NamedTuple):
    parameters: list[str] | None
    body: list[Token]


class Preprocessor:
    """A condition that the file does not decide is taken as it is when nothing else is defined.

    With `is_flipped` it is taken the other way, to find out which tables depend on it.
    """

    def __init__(self, pattern: re.Pattern[str], characters: int, *, is_flipped: bool) -> None:
        self.pattern, self.is_flipped = pattern, is_flipped
        self.macros: dict[str, _Macro | None] = {}  # None after an #undef.
        self.undecided: dict[int, bool] = {}  # The lines of such conditions, and how each is taken.
        self.left = FREE_TOKENS + TOKENS_PER_CHARACTER * characters
        self.is_nested = False  # One lies within another, so two runs do not cover all cases.

    def active(self, lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        """The numbered lines that the compiler sees. `macros` is up to date as each is given."""
        states: list[tuple[str, bool]] = []  # Each is on, off or done; and whether undecided.
        filled = [(number, line) for number, line in lines if line.strip()]
        for (number, line), (_, after) in zip(filled, [*filled[1:], (0, "")], strict=False):
            word, rest = found.groups() if (found := _DIRECTIVE.fullmatch(line)) else (None, "")
            is_on = not states or states[-1][0] == "on"
            if word in ("if", "ifdef", "ifndef"):
                states.append(("off" if is_on else "done", bool(states) and states[-1][1]))
            if word in _CONDITIONS and states:
                state, is_open = states[-1]
                if state == "off":
                    holds = self._holds(_CONDITIONS[word].format(rest), after, number)
                    self.is_nested |= is_open and number in self.undecided
                    states[-1] = ("on" if holds else "off", is_open or number in self.undecided)
                else:
                    states[-1] = ("done", is_open)
            elif word == "endif":
                del states[-1:]
            elif is_on and word in ("define", "undef") and (found := _DEFINITION.match(rest)):
                parameters = None if found[2] is None else re.findall(r"\w+", found[2])
                macro = _Macro(parameters, scan(found[3], self.pattern, number))
                self.macros[found[1]] = macro if word == "define" else None
            elif is_on and word == "pragma" and (found := re.match(r'pop_macro\s*\("(\w+)', rest)):
                self.macros.pop(found[1], None)
            elif is_on and word == "pragma" and (found := re.match(r"weak.*=\s*(\w+)", rest)):
                yield number, f'alias("{found[1]}");'
            elif is_on and word in (None, "include"):
                yield number, "#include" if word else line

    def _holds(self, test: str, next_line: str, line: int) -> bool:
        test = re.sub(r"\s", "", test)
        is_open = False

        def term(text: str) -> bool:
            nonlocal is_open
            found = _TEST.fullmatch(text)
            if not found:
                is_open = True
                return False
            negated, asks_defined, word, sign, bound = found.groups()
            macro = self.macros.get(word)
            value = "".join(t.text for t in self.expanded(macro.body)) if macro else word
            is_guard = negated and next_line.replace("#", " ").split() == ["define", word]
            is_number = re.fullmatch(r"0|[1-9]\d{0,18}", value)
            is_open |= not (word in self.macros if asks_defined else is_number) and not is_guard
            number = int(bool(macro) if asks_defined else value if is_number else 0)
            if sign:
                left, right = int(not number) if negated else number, int(bound)
                order = "<" if left < right else ">" if left > right else "="
                return order != "=" if sign == "!=" else order in sign
            return bool(number) != bool(negated)

        is_open = test.count("(") != len(re.findall(r"\(\w+\)", test))
        terms = [list(map(term, either.split("&&"))) for either in test.split("||")]
        holds = any(map(all, terms))
        if is_open:
            holds = self.undecided[line] = holds != self.is_flipped
        return holds

    def expanded(self, tokens: list[Token], active: tuple[str, ...] = ()) -> list[Token]:
        result, position = [], 0
        while position < len(tokens):
            token = tokens[position]
            position += 1
            macro = None if token.text in active else self.macros.get(token.text)
            runs, end = list[list[Token]](), position
            if macro and macro.parameters is not None:
                runs, end = _arguments(tokens, position)
                self.left -= sum(map(len, runs))
                if end == position or len(runs) != max(1, len(macro.parameters)):
                    macro = None
            if not macro:
                result.append(token)
                continue
            if self.left < 0 or len(active) > MAX_NESTING:
                raise GaveUpError(f"line {token.line}: the macros are past the limit on their size")
            given = dict(zip(macro.parameters or [], runs, strict=False))
            body = self._substituted(macro.body, given, token.line, active)
            result += self.expanded(body, (*active, token.text))
            position = end
        return result

    def _substituted(
        self, body: list[Token], given: dict[str, list[Token]], line: int, active: tuple[str, ...]
    ) -> list[Token]:
        result: list[Token] = []
        for index, token in enumerate(body):
            part = given.get(token.text, [token._replace(line=line)])
            if token.kind == "number":
                part = [token]  # It keeps the line on which its digits stand.
            if index and body[index - 1].text == "##" and result and part:
                last = result.pop()
                part = [*scan(last.text + part[0].text, self.pattern, last.line), *part[1:]]
            elif token.text in given and "##" not in [t.text for t in body[index : index + 2]]:
                part = self.expanded(part, (*active, ""))
            self.left -= len(part) + 1
            result += part if token.text != "##" else []
        return result


def _arguments(tokens: list[Token], start: int) -> tuple[list[list[Token]], int]:
    """The runs between the commas of the brackets that open here, and where these end."""
    runs: list[list[Token]] = [[]]
    depth = 0
    for index in range(start, len(tokens)):
        text = tokens[index].text
        depth += (text in OPENING[:1]) - (text in CLOSING[:1])
        if depth <= 0:
            return runs, index + 1 if index > start else start
        if depth == 1 and text == ",":
            runs.append([])
        elif index > start:
            runs[-1].append(tokens[index])
    return runs, start
