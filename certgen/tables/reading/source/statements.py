"""A program's tokens as statements, nested as its functions, branches and loops are."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from certgen.errors import InputError
from certgen.expressions.tokens import CLOSING, MAX_NESTING, OPENING, Syntax, Token, tokenize

BRANCHES = ("if", "elif", "elseif", "else", "case", "otherwise", "default")
_OPENERS = {
    "Fortran": (
        "do",
        "select",
        "module",
        "program",
        "subroutine",
        "function",
        "block",
        "interface",
    ),
    "MATLAB": ("if", "for", "while", "switch", "function", "try", "parfor"),
    "Julia": ("if", "for", "while", "function", "try", "module", "let", "begin", "struct", "macro"),
}
_C_BLOCKS = ("namespace", "struct", "class", "enum", "extern", "else", "do", "try", "typedef")


@dataclass
class Statement:
    tokens: list[Token]
    line: int
    body: list["Statement"] | None = None

    @property
    def head(self) -> str:
        return self.tokens[0].text if self.tokens else ""

    def all_tokens(self) -> Iterator[Token]:
        yield from self.tokens
        for statement in self.body or []:
            yield from statement.all_tokens()


@dataclass
class _Nest:
    """The blocks that are open."""

    stack: list[list[Statement]] = field(default_factory=lambda: [[]])

    def add(self, tokens: list[Token]) -> None:
        if tokens:
            self.stack[-1].append(Statement(tokens, tokens[0].line))

    def open(self, tokens: list[Token], line: int) -> None:
        if len(self.stack) > MAX_NESTING:
            raise InputError(f"line {line}: blocks are nested more than {MAX_NESTING} deep")
        body: list[Statement] = []
        self.stack[-1].append(Statement(tokens, tokens[0].line if tokens else line, body))
        self.stack.append(body)

    def close(self) -> None:
        if len(self.stack) > 1:
            self.stack.pop()

    def is_in(self, *heads: str) -> bool:
        return len(self.stack) > 1 and self.stack[-2][-1].head in heads


def statements(text: str, syntax: Syntax) -> list[Statement]:
    nest = _Nest()
    if syntax.name == "C":
        _by_braces(_without_templates(tokenize(_preprocessed(text), syntax)), nest)
    elif syntax.name == "Python":
        tokens = _without_aliases(tokenize(text, syntax), text)
        _by_indentation(_logical_lines(tokens, syntax), text.split("\n"), nest)
    else:
        tokens = tokenize(text.lower() if syntax.name == "Fortran" else text, syntax)
        _by_keywords(_logical_lines(tokens, syntax), syntax, nest)
    return nest.stack[0]


def split(tokens: Sequence[Token], *signs: str) -> list[list[Token]]:
    """The runs between these signs, where they stand outside all brackets."""
    runs: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text in OPENING) - (token.text in CLOSING)
        if depth == 0 and token.text in signs:
            runs.append([])
        else:
            runs[-1].append(token)
    return runs


def _logical_lines(tokens: list[Token], syntax: Syntax) -> Iterator[list[Token]]:
    line: list[Token] = []
    brackets: list[Token] = []
    for token in tokens:
        if token.text in OPENING:
            brackets.append(token)
        elif token.text in CLOSING and brackets:
            brackets.pop()
        if token.kind == "end" and brackets:
            raise InputError(f"line {brackets[0].line}: a bracket opens and never closes")
        if brackets and token.kind == "newline":
            if syntax.has_matrices and brackets[-1].text == "[":
                line.append(token)
        elif brackets or (token.kind not in ("newline", "end") and token.text != ";"):
            line.append(token)
        elif line and not (
            syntax.name == "Julia"
            and token.kind == "newline"
            and line[-1].text in ("=", "+", "-", "*", "/", ",", ".*", "./")
        ):
            yield line
            line = []


def _without_aliases(tokens: list[Token], text: str) -> list[Token]:
    """After `import Fraction as F`, an F is a Fraction."""
    imports = " ".join(re.findall(r"(?m)^(?:from|import) .*", text))
    names = {alias: name for name, alias in re.findall(r"\b(\w+) as (\w+)", imports)}
    return [
        t._replace(text=names[t.text]) if t.kind == "name" and t.text in names else t
        for t in tokens
    ]


def _by_indentation(lines: Iterator[list[Token]], text: list[str], nest: _Nest) -> None:
    indents: list[int] = []
    for tokens in lines:
        source = text[tokens[0].line - 1].expandtabs()
        indent = len(source) - len(source.lstrip())
        while indents and indent <= indents[-1]:
            indents.pop()
            nest.close()
        head, *rest = split(tokens, ":")
        if (
            rest
            and head
            and head[0].text
            in (
                *BRANCHES,
                "match",
                "def",
                "class",
                "for",
                "while",
                "try",
                "except",
                "with",
                "finally",
            )
        ):
            nest.open(head, head[0].line)
            indents.append(indent)
            tokens = tokens[len(head) + 1 :]
        nest.add(tokens)


def _by_keywords(lines: Iterator[list[Token]], syntax: Syntax, nest: _Nest) -> None:
    is_fortran = syntax.name == "Fortran"
    for tokens in lines:
        if is_fortran and len(tokens) > 1 and tokens[0].kind == "number":
            tokens = tokens[1:]  # A label.
        head, texts = tokens[0].text, [token.text for token in tokens[:8]]
        if re.fullmatch(r"end(if|do|select|switch|for|while|function|module|subroutine)?", head):
            if nest.is_in("case", "otherwise"):
                nest.close()
            nest.close()
        elif head in ("else", "elseif", "case", "otherwise"):
            if nest.is_in(*(("if", "else", "elseif") if head.startswith("else") else ("case",))):
                nest.close()
            nest.open(tokens, tokens[0].line)
        elif head == "module" and "procedure" in texts:
            nest.add(tokens)
        elif head in _OPENERS[syntax.name] or (
            is_fortran
            and (tokens[-1].text == "then" or "function" in texts or "subroutine" in texts)
        ):
            nest.open(tokens, tokens[0].line)
        else:
            nest.add(tokens)


def _by_braces(tokens: list[Token], nest: _Nest) -> None:
    current: list[Token] = []
    depth, has_equals = 0, False
    for token in tokens:
        if token.kind == "newline" or token.text == "template":
            continue
        head = current[0].text if current else ""
        if depth and token.kind == "end":
            raise InputError(f"line {current[0].line}: a bracket opens and never closes")
        if (
            depth == 0
            and token.text == "{"
            and not has_equals
            and head != "return"
            and (not current or head in _C_BLOCKS or current[-1].text in (")", "const", "noexcept"))
        ):
            nest.open(current, token.line)
        elif depth == 0 and token.text == ":" and head in ("case", "default", "public", "private"):
            if head in BRANCHES:
                if nest.is_in("case", "default"):
                    nest.close()
                nest.open(current, token.line)
        elif depth == 0 and (token.text in (";", "}") or token.kind == "end"):
            nest.add(current)
            if token.text == "}":
                if nest.is_in("case", "default"):
                    nest.close()
                nest.close()
        else:
            depth += (token.text in OPENING) - (token.text in CLOSING and depth > 0)
            has_equals |= depth == 0 and token.text == "="
            current.append(token)
            continue
        current, has_equals = [], False


def _preprocessed(text: str) -> str:
    """A #define of a number becomes an assignment, and an #if a branch that is never followed."""
    lines: list[str] = []
    conditions: list[bool] = []
    is_continued = False
    for line in text.split("\n"):
        directive = re.match(r"\s*#\s*(\w*)\s*(.*)", line)
        if is_continued:
            is_continued = line.endswith("\\")
            line = line.removesuffix("\\") + ";" * (not is_continued)
        elif directive:
            word, rest = directive.groups()
            line = ""
            if (
                macro := re.match(r"(\w+)\s+(?=\S)(?!//|/\*)(.*?)\s*(//.*)?$", rest)
                if word == "define"
                else None
            ):
                is_continued = macro[2].endswith("\\")
                line = f"auto {macro[1]} = " + (macro[2][:-1] if is_continued else f"{macro[2]};")
            elif word in ("if", "ifdef", "ifndef"):
                conditions.append(word != "ifndef")
                line = ";conditional() {" * conditions[-1]
            elif word in ("else", "elif") and conditions:
                line = "}" * conditions[-1] + ";conditional() {"
                conditions[-1] = True
            elif word == "endif" and conditions:
                line = "}" * conditions.pop()
        elif (
            conditions
            and conditions[-1]
            and re.fullmatch(r'\s*(extern "C"\s*\{|\}\s*(/[/*].*)?)\s*', line)
            and "conditional" in lines[-1]
        ):
            line = ""
        lines.append(line)
    return "\n".join(lines)


def _without_templates(tokens: list[Token]) -> list[Token]:
    """Without the arguments of templates, which choose types only."""
    kept: list[Token] = []
    opened: list[int] = []
    for token in tokens:
        if token.text == "<" and kept and kept[-1].kind == "name":
            opened.append(len(kept))
        elif token.text == ">" and opened:
            del kept[opened.pop() :]
            continue
        elif not (token.kind == "name" or token.text.isdigit() or token.text in (",", "::", "*")):
            opened.clear()
        kept.append(token)
    return kept
