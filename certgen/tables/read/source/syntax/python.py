"""Python, from the tree that `ast` gives. Nothing is compiled or run."""

import ast
import re
import textwrap
import warnings
from collections.abc import Sequence

from certgen.errors import GaveUpError, InputError
from certgen.tables.read.expressions.grammar import Node
from certgen.tables.read.source.syntax.tree import (
    NOTHING,
    call,
    function,
    make,
    name,
    type_named,
    unfollowed_type,
)

_SIGNS = {"Add": "+", "Sub": "-", "Mult": "*", "Div": "/", "Pow": "^", "FloorDiv": "floor"}
_SIGNS |= {"Mod": "mod", "USub": "-", "UAdd": "+", "Not": "!", "And": "&&", "Or": "||"}
_SIGNS |= {"Eq": "==", "NotEq": "!=", "Lt": "<", "LtE": "<=", "Gt": ">", "GtE": ">="}
_JUMPS = {ast.Break: "break", ast.Continue: "continue", ast.Raise: "stop"}
_FORMULAS = ("Add", "Mul", "Pow", "Float", "RootOf", "CRootOf", "ComplexRootOf")
_IMPORTS = (ast.Import, ast.ImportFrom)
# These evaluate their parts and change nothing.
_PURE = (ast.JoinedStr, ast.FormattedValue, ast.Compare, ast.Assert, ast.Set, ast.Dict, ast.Pass)
_OLD_PRINT = re.compile(r"(?m)^([ \t]*print) +(?![ (=>])([^#\n]*[^#\n\\,(%]),?$")


def parse_python(text: str) -> Node:
    text, signs = textwrap.dedent(text), _SIGNS
    try:
        with warnings.catch_warnings(action="ignore"):
            try:
                module = ast.parse(text)
            except SyntaxError:
                module = ast.parse(text := _OLD_PRINT.sub(r"\1(\2)", text))
                if not re.search(r"from __future__ import[^#\n]*division", text):
                    signs = _SIGNS | {"Div": "Python 2's /"}
    except (SyntaxError, ValueError) as error:
        kind = GaveUpError if "too many" in str(error) else InputError
        line, why = getattr(error, "lineno", 1), getattr(error, "msg", error)
        raise kind(f"line {line}: this is not valid Python: {why}") from error
    except MemoryError as error:
        raise GaveUpError("the file is nested too deeply to be a table") from error
    return _Translator(text, signs).block(module.body, 1)


class _Translator:
    def __init__(self, text: str, signs: dict[str, str]) -> None:
        self.lines, self.signs = text.encode(errors="replace").splitlines(), signs

    def sign(self, operator: ast.AST) -> str:
        return self.signs.get(type(operator).__name__, type(operator).__name__)

    def all(self, trees: Sequence[ast.AST | None]) -> list[Node]:
        return [self.of(tree) if tree else NOTHING for tree in trees]

    def block(self, body: Sequence[ast.AST], line: int) -> Node:
        return make("block", line, *self.all(body))

    def of(self, tree: ast.AST) -> Node:
        line = getattr(tree, "lineno", 0)
        if node := self._expression(tree, line) or self._statement(tree, line):
            return node
        if isinstance(tree, _PURE):
            parts = [part for part in ast.iter_child_nodes(tree) if isinstance(part, ast.expr)]
            return make("pure", line, *self.all(parts))
        return self._opaque(tree, line)

    def _opaque(self, tree: ast.AST, line: int) -> Node:
        parts = []
        for inner in ast.walk(tree):
            if isinstance(inner, ast.Name):
                kind = "name" if isinstance(inner.ctx, ast.Load) else "target"
                parts.append(make(kind, line, text=inner.id))
            elif isinstance(inner, ast.Constant):
                parts.append(self.of(inner))
            elif isinstance(inner, ast.Return | ast.Break | ast.Continue | ast.Yield):
                parts.append(make("jump", line, NOTHING, text="goto"))
        return make("opaque", line, *parts, text="cannot follow this statement")

    def _expression(self, tree: ast.AST, line: int) -> Node | None:
        match tree:
            case ast.Constant(value=bool() as value):
                return make("number", line, type_named("bool"), text=str(int(value)))
            case ast.Constant(value=int() as value):
                return make("number", line, type_named("integer"), text=str(value))
            case ast.Constant(value=float()):
                digits = self.lines[line - 1][tree.col_offset : tree.end_col_offset]
                spelt = digits.decode(errors="replace").replace("_", "")
                return make("number", line, type_named("weak double"), text=spelt)
            case ast.Constant(value=str() as value):
                return make("string", line, text=value)
            case ast.Constant(value=None):
                return NOTHING
            case ast.Constant(value=value):
                return make("ellipsis" if value is ... else "pure", line)
            case ast.Name(id=word):
                return name(word, line)
            case ast.Attribute(value=base, attr=word):
                return make("member", line, self.of(base), text=word)
            case ast.UnaryOp(op=sign, operand=operand):
                return make("unary", line, self.of(operand), text=self.sign(sign))
            case (
                ast.BinOp(left=left, op=sign, right=right)
                | ast.Compare(left=left, ops=[sign], comparators=[right])
                | ast.BoolOp(op=sign, values=[left, right])
            ):
                return make("binary", line, self.of(left), self.of(right), text=self.sign(sign))
            case ast.BoolOp(op=sign, values=[left, *rest]):
                others = self.of(ast.BoolOp(sign, rest, lineno=line))
                return make("binary", line, self.of(left), others, text=self.sign(sign))
            case ast.IfExp(test=test, body=chosen, orelse=other):
                return make("if", line, *self.all([test, chosen, None, other]))
            case ast.Call(func=ast.Name(id=word) | ast.Attribute(attr=word)) if word in _FORMULAS:
                spelt = re.sub(r"\b(sympy|sp)\.", "", ast.unparse(tree))
                return make("formula", line, text=spelt)
            case ast.Call(func=callee, args=given, keywords=named):
                # A generator that is handed straight to a call is used up there.
                eager = [
                    ast.ListComp(a.elt, a.generators, lineno=line)
                    if isinstance(a, ast.GeneratorExp)
                    else a
                    for a in given
                ]
                return make("call", line, *self.all([callee, *eager, *named]))
            case ast.keyword(arg=word, value=given):
                return make("keyword", line, self.of(given), text=word or "**")
            case ast.Starred(value=given):
                return make("spread", line, self.of(given))
            case ast.Subscript(value=base, slice=inner):
                subscripts = inner.elts if isinstance(inner, ast.Tuple) else [inner]
                return make("index", line, *self.all([base, *subscripts]))
            case ast.Slice(lower=first, upper=last, step=step):
                return make("slice", line, *self.all([first, last, step]))
            case ast.List(elts=entries) | ast.Tuple(elts=entries):
                return make("list", line, *self.all(entries), text=type(tree).__name__.lower())
            case ast.Dict(keys=keys, values=values) if all(keys):
                pairs = zip(self.all(keys), self.all(values), strict=True)
                return make("record", line, *(make("keyword", line, v, k) for k, v in pairs))
            case ast.ListComp(elt=entry, generators=loops):
                body = make("emit", line, self.of(entry))
                for loop in reversed(loops):
                    for test in reversed(loop.ifs):
                        body = make("if", line, self.of(test), body)
                    body = make("for", line, self.of(loop.target), self.of(loop.iter), body)
                return make("collect", line, body, text="list")
            case ast.Lambda(args=parameters, body=result):
                returned = make("jump", line, self.of(result), text="return")
                return self._function("", parameters, returned, is_plain=True)
        return None

    def _statement(self, tree: ast.AST, line: int) -> Node | None:
        match tree:
            case ast.Expr(value=value):
                return self.of(value)
            case ast.Assign(targets=targets, value=value):
                return make("assign", line, *self.all([value, *targets]))
            case ast.AnnAssign(target=target, value=ast.expr() as value):
                return make("assign", line, *self.all([value, target]))
            case ast.AnnAssign(target=ast.Name(id=word)):
                return make("declare", line, NOTHING, NOTHING, text=word)
            case ast.AugAssign(target=target, op=sign, value=value):
                return make("assign", line, *self.all([value, target]), text=self.sign(sign))
            case ast.If():
                arms: list[Node] = []
                rest: list[ast.stmt] = [tree]
                while len(rest) == 1 and isinstance(arm := rest[0], ast.If):
                    arms += [self.of(arm.test), self.block(arm.body, arm.lineno)]
                    rest = arm.orelse
                last = [NOTHING, self.block(rest, rest[0].lineno)] if rest else []
                return make("if", line, *arms, *last)
            case ast.For(target=target, iter=values, body=body, orelse=[]):
                return make("for", line, self.of(target), self.of(values), self.block(body, line))
            case ast.While(test=test, body=body, orelse=[]):
                return make("while", line, self.of(test), self.block(body, line), NOTHING)
            case ast.With(items=items, body=body):
                opened = [
                    make("assign", line, make("pure", line, self.of(item.context_expr)), *target)
                    for item in items
                    for target in [self.all([item.optional_vars] if item.optional_vars else [])]
                ]
                return make("block", line, *opened, *self.all(body))
            case ast.Try(finalbody=[_, *_]) if any(
                isinstance(part, ast.Return | ast.Break | ast.Continue) for part in ast.walk(tree)
            ):
                return None
            case ast.Try(body=body) if all(isinstance(part, _IMPORTS) for part in body) or all(
                isinstance(handler.body[0], ast.Raise) for handler in tree.handlers
            ):
                return self.block([*body, *tree.orelse, *tree.finalbody], line)
            case ast.Try(body=body, handlers=handlers):  # Any of its statements may not be reached.
                steps = [*body, *tree.orelse, *(part for h in handlers for part in h.body)]
                unsure = [make("if", line, make("pure", line), self.of(step)) for step in steps]
                return make("block", line, *unsure, *self.all(tree.finalbody))
            case ast.Return(value=result):
                return make("jump", line, *self.all([result]), text="return")
            case ast.Break() | ast.Continue() | ast.Raise():
                return make("jump", line, NOTHING, text=_JUMPS[type(tree)])
            case ast.Global(names=words) | ast.Nonlocal(names=words):
                kind = type(tree).__name__.lower()
                return make("global", line, *(name(word, line) for word in words), text=kind)
            case ast.Import(names=aliases) | ast.ImportFrom(names=aliases):
                source = f"{tree.module}." if isinstance(tree, ast.ImportFrom) else ""
                return make("block", line, *(_imported(source, alias, line) for alias in aliases))
            case ast.FunctionDef(name=word, args=parameters, body=body):
                is_plain = not tree.decorator_list
                return self._function(word, parameters, self.block(body, line), is_plain=is_plain)
            case ast.ClassDef(name=word, body=body, bases=bases):
                inherits = any(not ast.unparse(b).endswith(("object", "NamedTuple")) for b in bases)
                mark = [make("typedef", line, NOTHING, text="__base__")] * inherits
                members = make("block", line, *mark, *self.all(body))
                return make("namespace", line, members, NOTHING, text=word)
        return None

    def _function(self, title: str, given: ast.arguments, body: Node, *, is_plain: bool) -> Node:
        listed = [*given.posonlyargs, *given.args]
        defaults = [*[None] * (len(listed) - len(given.defaults)), *given.defaults]
        rest = [parameter for parameter in (given.vararg, given.kwarg) if parameter]
        parameters = [
            make("declare", body.line, NOTHING, default, text=parameter.arg)
            for parameter, default in zip(
                [*listed, *given.kwonlyargs, *rest],
                self.all([*defaults, *given.kw_defaults, *[None] * len(rest)]),
                strict=True,
            )
        ]
        returns = NOTHING if is_plain and not rest else unfollowed_type()
        return function(title, parameters, body, returns)


def _imported(source: str, alias: ast.alias, line: int) -> Node:
    if alias.name == "*":
        return call("import *", line, make("string", line, text=source[:-1]))
    path = source + (alias.name if alias.asname or source else alias.name.partition(".")[0])
    return make("import", line, name(path, line), text=alias.asname or path.rpartition(".")[2])
