"""The closed list of statements and expressions, into which every language is translated.

Expressions, with their text and their parts:

    number (digits; type)      string      name      nothing      member (name; base)
    unary, binary (sign; operands)         call (callee, arguments)      keyword (name; value)
    index (base, subscripts)   slice (first, last, step)         spread (value)
    list (list, tuple or flat; entries)    matrix (rows)         record (keywords)
    collect (list or flat; a loop whose `emit` nodes give the entries)
    assign (sign; value, targets)          convert (type, value)         type (name; arguments)
    assume (what is assumed; value)        formula (a constant as SymPy prints it)
    ellipsis (Python's ...)    pure (parts): the parts are followed, and the result is unknown

Statements:

    block ("", scope or switch; statements)    namespace (name; block)    use (name; renamings)
    declare (name; type, value)    typedef (name; type)    import (name; path)    global (names)
    if (condition, block, ...)     for (target, values, block)    while (condition, block, step)
    jump (return, break, continue, stop or goto; value)
    function (name; parameters, block, type of the result, names of the results)

Anything else is `opaque` (why; the names and numbers in it), and makes those names unknown.
"""

from collections.abc import Iterator

from certgen.tables.read.expressions.grammar import Node

C, FORTRAN, PYTHON, JULIA, MATLAB = "C", "Fortran", "Python", "Julia", "MATLAB"

NOTHING = Node("nothing", "", (), 0)
NOT_FOLLOWED = "not followed"


def make(kind: str, line: int, *parts: Node, text: str = "") -> Node:
    return Node(kind, text, parts, line)


def name(text: str, line: int) -> Node:
    return Node("name", text, (), line)


def call(function: str, line: int, *arguments: Node) -> Node:
    return make("call", line, name(function, line), *arguments)


def type_named(text: str, *arguments: Node) -> Node:
    return Node("type", text, arguments, 0)


def unfollowed_type(reason: str = "") -> Node:
    """The type of a variable whose value is always unknown, or of a function's unknown result."""
    return type_named(NOT_FOLLOWED, make("string", 0, text=reason))


def whole(value: int, line: int) -> Node:
    return make("number", line, type_named("int"), text=str(value))


def function(
    title: str, parameters: list[Node], body: Node, returns: Node = NOTHING, *results: Node
) -> Node:
    listed = make("block", body.line, *parameters)
    return make("function", body.line, listed, body, returns, *results, text=title)


def any_of(conditions: list[Node]) -> Node:
    first, *rest = conditions
    return make("binary", first.line, first, any_of(rest), text="||") if rest else first


def walk(tree: Node) -> Iterator[Node]:
    """The tree and all nodes below it, in the order of the text."""
    stack = [tree]
    while stack:
        node = stack.pop()
        yield node
        stack += reversed(node.parts)


def names_in(tree: Node) -> set[str]:
    return {node.text for node in walk(tree) if node.kind in ("name", "target")}
