"""Mutation testing of checker/, on a copy and on one core. Needs mutmut 3.10 and pytest.

    python tools/mutate.py FOLDER

First mutmut changes one expression at a time. It never deletes a statement, so a second pass
deletes each rejection, and each call of a check. Every survivor must either differ from the
original in the wording of a message alone, or stand in equivalent_mutants.txt with its reason.
"""

import ast
import json
import os
import re
import resource
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from operator import eq
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TESTS = [
    f"tests/checking/test_{name}.py"
    for name in ("conformance", "arithmetic", "verdict", "limits", "expand", "command")
]
OPTIONS = ["-p", "no:cacheprovider", "--assert=plain", "-k", "not a_large_job and not a_large_twin"]
# No proof rests on the estimate, so its formulas are left to tools/measure_limits.py.
CONFIGURATION = f"""
[tool.mutmut]
source_paths = ["checker"]
do_not_mutate = ["checker/estimate.py"]
disable_mutation_types = ["string.lower", "string.upper"]
pytest_add_cli_args = {json.dumps(OPTIONS)}
pytest_add_cli_args_test_selection = {json.dumps(TESTS)}
timeout_multiplier = 4.0
"""
CHECK = re.compile(r"raise Rejection|[\w.()]*(require|prove|_malformed|_match|check_)")
# Of these calls, the arguments from this position on are wording. So are these variables.
WORDING_FROM = {"Rejection": 1, "_malformed": 0, "shown": 0, "monomial_name": 0, "sign": 1}
WORDING_KEYWORDS = {"help", "metavar", "description", "epilog"}
WORDING_VARIABLES = {"message", "hint", "name", "kind", "needed", "found", "claimed", "defaults"}


class WithoutWording(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        callee = ast.unparse(node.func).split(".")[-1]
        node.args = node.args[: WORDING_FROM.get(callee)]
        node.keywords = [each for each in node.keywords if each.arg not in WORDING_KEYWORDS]
        return self.generic_visit(node)

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        if ast.unparse(node.targets[0]) in WORDING_VARIABLES:
            return ast.Pass()
        return self.generic_visit(node)


def mutmut_pass(folder: Path) -> Iterator[tuple[str, str]]:
    """The fate of each mutant, and for a survivor what changed."""
    with (folder / "mutmut.log").open("w") as log:
        command = [sys.executable, "-m", "mutmut", "run", "--max-children", "1"]
        subprocess.run(command, cwd=folder, stdout=log, stderr=log, check=True)
    for path in sorted(folder.glob("mutants/checker/*.py.meta")):
        tree = ast.parse(path.with_suffix("").read_bytes())
        functions = {n.name: n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef)}
        for key, exit_code in json.loads(path.read_bytes())["exit_code_by_key"].items():
            if exit_code not in (0, 5, 33, None):  # passed, two ways to have no tests, not run
                yield "killed" if exit_code == 1 else "killed by a time-out or a crash", ""
                continue
            _, module, name = key.split(".")
            stem = name.rpartition("__mutmut_")[0]
            pair = [functions[f"{stem}__mutmut_orig"], functions[name]]
            texts = [ast.unparse(each).replace(each.name, "f", 1) for each in pair]
            if len({ast.dump(WithoutWording().visit(ast.parse(text))) for text in texts}) == 1:
                yield "wording only", ""
            else:
                function = re.sub("^x[_ǁ]", "", stem).replace("ǁ", ".")
                yield "survived", f"{module}.{function}: {change(*texts)}"


def change(before: str, after: str) -> str:
    """The changed part of the source, with a little on either side."""
    start = [*map(eq, before, after), False].index(False)
    end = [*map(eq, before[start:][::-1], after[start:][::-1]), False].index(False)
    old, new = (text[start : len(text) - end] for text in (before, after))
    left, right = before[:start].split("\n")[-1], before[len(before) - end :].split("\n")[0]
    return " ".join(f"{left[-30:]}[{old} => {new}]{right[:20]}".split())


def deletion_pass(folder: Path) -> Iterator[tuple[str, str]]:
    command = [sys.executable, "-m", "pytest", "-xq", *OPTIONS, *TESTS]
    subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
    for path in sorted(folder.glob("checker/*.py")):
        source = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(source)):
            if not (isinstance(node, ast.Raise | ast.Expr) and CHECK.match(ast.unparse(node))):
                continue
            lines = source.splitlines()
            lines[node.lineno - 1 : node.end_lineno] = [" " * node.col_offset + "pass"]
            path.write_text("\n".join(lines), encoding="utf-8")
            try:
                done = subprocess.run(command, cwd=folder, capture_output=True, timeout=60)
                fate = "killed" if done.returncode else "survived"
            except subprocess.TimeoutExpired:
                fate = "killed by a time-out or a crash"
            finally:
                path.write_text(source, encoding="utf-8")
            yield fate, f"{path.stem}: without {ast.unparse(node)[:70]}"


def main(folder: Path) -> int:
    for part in ("checker", "tests/checking", "tests/conformance"):
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / part, folder / part, ignore=skipped, dirs_exist_ok=True)
    (folder / "tests" / "__init__.py").touch()
    (folder / "pyproject.toml").write_text(CONFIGURATION)
    os.environ |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))  # some mutants list forever

    listed = (ROOT / "tools" / "equivalent_mutants.txt").read_text(encoding="utf-8")
    equivalent = {line.strip() for line in listed.splitlines() if line.startswith("    ")}
    unexplained = 0
    for one_pass in (mutmut_pass, deletion_pass):
        fates: Counter[str] = Counter()
        for fate, description in one_pass(folder):
            if fate == "survived" and description not in equivalent:
                print(f"    {description}", flush=True)
            fates["equivalent" if fate == "survived" and description in equivalent else fate] += 1
        print(f"{one_pass.__name__}: {fates.total()} mutants, {dict(fates)}", flush=True)
        unexplained += fates["survived"]
    return 1 if unexplained else 0


if __name__ == "__main__":
    if len(sys.argv) != 2 or Path(sys.argv[1]).resolve().is_relative_to(ROOT):
        sys.exit("usage: python tools/mutate.py FOLDER, with a scratch folder outside the checkout")
    sys.exit(main(Path(sys.argv[1])))
