"""Imports follow the flow of data, and the checker stands alone."""

import ast
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMINED = (ast.Import, ast.ImportFrom, ast.ClassDef, ast.Assert)
# A part may import those before it.
FLOW = [
    "errors",
    "combinatorics",
    "core",
    "rule",
    "numerics",
    "search",
    "paper",
    "constructions",
    "catalogue",
    "generation",
    "tables",
    "testing",
    "outputs",
    "cli",
]


@cache
def modules(package):
    """Each module's name, with its statements of the types that these tests look at."""
    found = []
    for path in sorted((ROOT / package).rglob("*.py")):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        nodes = ast.walk(ast.parse(path.read_text()))
        found.append((name, [node for node in nodes if isinstance(node, EXAMINED)]))
    return found


def imports(statements, module=""):
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            # Only the checker imports relatively, so that it can be loaded under another name.
            package = module.split(".")[: -node.level] or ["checker"] if node.level else []
            source = ".".join(filter(None, [*package, node.module]))
            yield source
            yield from (f"{source}.{alias.name}" for alias in node.names)


def test_the_checker_needs_the_standard_library_alone():
    for module, statements in modules("checker"):
        assert {name.split(".")[0] for name in imports(statements)} <= {
            *sys.stdlib_module_names,
            "checker",
        }
        assert not any(isinstance(node, ast.Assert) for node in statements), module


def test_imports_follow_the_flow():
    backwards = []
    for module, statements in modules("certgen"):
        if module not in ("certgen", "certgen.__main__"):
            allowed = {*FLOW[: FLOW.index(module.split(".")[1]) + 1], "__version__"}
            parts = {
                name.split(".")[1] for name in imports(statements) if name.startswith("certgen.")
            }
            backwards += [(module, part) for part in parts - allowed]
    # This command saves what it finds, and nothing imports it.
    assert backwards == [("certgen.combinatorics.design_search", "core")]


def test_there_is_no_import_cycle():
    by_module = dict([*modules("certgen"), *modules("checker")])
    del by_module["certgen"]  # it imports nothing until a name is used
    names = set(by_module)
    graph = {name: set(imports(by_module[name], name)) & names for name in names}
    assert len(list(TopologicalSorter(graph).static_order())) == len(by_module)


def test_one_module_reaches_the_checker():
    """Any other import of it would find a user's own `checker.py`."""
    reaching = {
        module
        for module, statements in modules("certgen")
        if any(name.split(".")[0] == "checker" for name in imports(statements))
    }
    assert reaching == {"certgen.core.checking"}


def test_measuring_knows_nothing_of_reading():
    for module, statements in modules("certgen/tables/measure"):
        assert not any(name.startswith("certgen.tables.read") for name in imports(statements)), (
            module
        )


def test_no_test_module_or_conftest_is_imported():
    """Shared helpers belong in tests/support/."""
    by_module = dict(modules("tests"))
    collected = {
        name for name in by_module if name.split(".")[-1].startswith(("test_", "conftest"))
    }
    assert "tests.project.test_layers" in collected
    for module, statements in by_module.items():
        assert not collected & set(imports(statements, module)), module


def test_tools_do_not_import_tests():
    for module, statements in modules("tools"):
        assert not any(name.split(".")[0] == "tests" for name in imports(statements, module)), (
            module
        )


def test_no_two_classes_share_a_name():
    nodes = (node for _, statements in modules("certgen") for node in statements)
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
