"""The kernel is small, a part is loaded only for its key, and a missing part proves nothing."""

import importlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import checker
from certgen.outputs.publishing.checker_kit import PROGRAM, checker_kit
from tests.support.documents import SUITE, TWINS, WAIVERS, twin

PACKAGE = Path(checker.__file__).parent
MANUAL = (PACKAGE.parent / "docs" / "checker.md").read_text(encoding="utf-8")
SPEC = (PACKAGE.parent / "docs" / "spec.md").read_text(encoding="utf-8")
# The rows of "What a referee reads": key, sections of the spec, files, lines.
ROWS = re.findall(
    r"^\| (every file|`\w+`).*?\| ([0-9][0-9, to]*) \| (`.*`) \| ([0-9,]+) \|$", MANUAL, re.M
)
FILES = {key.strip("`"): set(re.findall(r"`([\w/]+)`", files)) for key, _, files, _ in ROWS}
KEYS = sorted(FILES.keys() - {"every file"})
ALIAS = "checker_under_another_name"


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Check with a newly imported copy. It gives the verdict and the files that were loaded."""
    shutil.copytree(PACKAGE, tmp_path / ALIAS)
    monkeypatch.syspath_prepend(tmp_path)

    def check(path):
        importlib.invalidate_caches()
        verdict = importlib.import_module(ALIAS).check(path, **WAIVERS)
        modules = [sys.modules.pop(name) for name in list(sys.modules) if name.startswith(ALIAS)]
        files = (Path(module.__file__).relative_to(tmp_path / ALIAS) for module in modules)
        return verdict, {file.with_suffix("").as_posix() for file in files}

    return check


def keys_of(name):
    text = json.dumps(twin(name))
    new_domain = re.search('"domain": "(?!simplex|sphere)', text)
    return {key for key in KEYS if f'"{key}":' in text and (key != "domain" or new_domain)}


def lines_of(files):
    return sum((PACKAGE / f"{file}.py").read_bytes().count(b"\n") for file in files)


def test_the_papers_rational_rule_loads_at_most_1400_lines(fresh):
    name = "simplex-d4-degree4-orbits-5-1-2-4-p4-vanish2.json"
    verdict, files = fresh(PACKAGE.parent / "certificates" / "paper" / name)
    assert (verdict.nodes, verdict.rational) == (20, True)
    assert lines_of(files) <= 1400


def test_the_manual_names_the_files_that_each_certificate_loads(fresh):
    for name in {frozenset(keys_of(name)): name for name in TWINS}.values():
        verdict, files = fresh(SUITE / "valid" / f"{name}.json")
        needed = {file for file in files if not re.match(r"costs/|kernel/__init__", file)}
        assert verdict, name
        assert needed == FILES["every file"].union(*map(FILES.get, keys_of(name))), name


def test_the_manual_gives_the_lines_and_the_sections_of_each_part():
    assert len(ROWS) == 12
    for key, sections, _, lines in ROWS:
        assert abs(lines_of(FILES[key.strip("`")]) - int(lines.replace(",", ""))) <= 25, key
        if key != "every file":
            (own,) = re.findall(rf"^\| \[([0-9]+)\. .* \| {key} \|", SPEC, re.M)
            assert own in sections.split(", "), key


@pytest.mark.parametrize("damage", [None, "", "raise RuntimeError", "def broken("])
@pytest.mark.parametrize("key", KEYS)
def test_a_key_whose_part_is_missing_or_broken_is_never_valid(key, damage, fresh, tmp_path):
    part = tmp_path / ALIAS / "parts" / f"{key}.py"
    part.unlink()
    if damage is not None:
        part.write_text(damage)
    name = next(name for name in TWINS if key in keys_of(name))
    verdict, _ = fresh(SUITE / "valid" / f"{name}.json")
    assert (verdict.status, verdict.reason) == ("undecided", "internal-error"), name


def test_the_kernel_needs_no_part(fresh, tmp_path):
    for part in (tmp_path / ALIAS / "parts").glob("[a-z]*.py"):
        part.unlink()
    assert fresh(SUITE / "valid" / "twenty.json")[0]


def test_the_program_proves_every_kind_on_a_bare_python(tmp_path):
    """Without the modules that a browser's Python lacks, too."""
    (tmp_path / PROGRAM).write_bytes(checker_kit()[PROGRAM])
    script = (
        "import sys; sys.path.insert(0, sys.argv[1])\n"
        "sys.modules |= dict.fromkeys(['signal', 'threading', 'resource', 'multiprocessing'])\n"
        "import checker\n"
        f"print(sum(bool(checker.check(path, **{WAIVERS})) for path in sys.argv[2:]))"
    )
    paths = [SUITE / "valid" / f"{name}.json" for name in TWINS]
    command = [sys.executable, "-I", "-S", "-c", script, tmp_path / PROGRAM, *paths]
    assert subprocess.run(command, capture_output=True, text=True).stdout == f"{len(TWINS)}\n"
