"""The manual is true: its examples run, its links resolve, and its reference is current."""

import doctest
import importlib
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import jsonschema
import pytest
import yaml

import certgen
from tools import reference

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SOURCES = [path for name in ("certgen", "checker") for path in sorted((ROOT / name).rglob("*.py"))]
PUBLIC = reference.public_objects()
# The programs of this Python come first, so that an example runs the certgen under test.
ENVIRONMENT = os.environ | {
    "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
    "PYTHONPATH": str(ROOT),
}


def name(path):
    return path.relative_to(ROOT).as_posix()


def examples(page, languages=("sh", "python")):
    return [block for block in BLOCK.findall(page.read_text("utf-8")) if block[0] in languages]


def prose(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def run(command, folder):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name)
def test_examples_run(page, tmp_path):
    """One Python runs a page's blocks in order, in an empty folder, so they build on each other."""
    script = ["import subprocess as _shell"]
    for language, code in examples(page):
        shell = f"_shell.run(['bash', '-eo', 'pipefail', '-c', {code!r}], check=True)"
        script.append(code if language == "python" else shell)
    run([sys.executable, "-c", "\n".join(script)], tmp_path)


@pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")
def test_the_c_example_integrates_x_y_over_the_unit_triangle(tmp_path):
    page = ROOT / "docs" / "guides" / "use-a-rule.md"
    (_, export), (_, program) = examples(page, ("sh", "c"))[:2]
    (tmp_path / "main.c").write_text(program)
    printed = run(["bash", "-ec", f"{export}gcc -Wall -Werror main.c -o main; ./main"], tmp_path)
    assert float(printed) == pytest.approx(1 / 24, abs=1e-15)


@pytest.mark.parametrize("path", [p for p in SOURCES if ">>> " in p.read_text("utf-8")], ids=name)
def test_docstring_examples(path):
    module = importlib.import_module(name(path).removesuffix(".py").replace("/", "."))
    failed, attempted = doctest.testmod(module)
    assert attempted > failed == 0


@cache
def anchors(page):
    """The anchors that GitHub makes from a page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
        yield (page.parent / file).resolve() if file else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    broken = [
        (target, anchor)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_links_to_every_page():
    assert set(PAGES[1:]) - {target for target, _ in links(PAGES[0])} == set()


def test_the_node_counts_in_the_readme_are_those_of_the_catalogue():
    rows = re.findall(r"^\| (\w+), degree (\d+) \| ([\d,]+) \|", prose(PAGES[0]), re.MULTILINE)
    assert rows
    for place, degree, nodes in rows:
        letter, dim = place[0], unicodedata.normalize("NFKC", place[1:])  # T¹² has the dim "12"
        named = {"T": "simplex", "S": "sphere"}
        domain = (named[letter], int(dim)) if dim.isdecimal() else (place.lower(),)
        assert f"{certgen.generate(*domain, degree=int(degree)).node_count:,}" == nodes, place


def test_pages_that_the_code_names_exist():
    named = {
        page for p in SOURCES for page in re.findall(r"docs/[\w/-]+\.md", p.read_text("utf-8"))
    }
    assert named and [page for page in named if not (ROOT / page).exists()] == []


def test_the_reference_is_current():
    for path, text in reference.pages().items():
        assert path.read_text("utf-8") == text, "run: python -m tools.reference"


def test_every_argument_has_help():
    parsers = reference.parsers().items()
    assert [(command, a.dest) for command, p in parsers for a in p._actions if not a.help] == []


@pytest.mark.parametrize("title", PUBLIC)
def test_public_docstrings_are_complete(title):
    item = PUBLIC[title]
    sections = reference.sections(item)
    assert sections[""]
    if inspect.isfunction(item) or inspect.isclass(item):
        assert ">>> " in sections["Examples"]
    if inspect.isfunction(item):
        signature = inspect.signature(item)
        heads = [head for head, _ in reference.entries(sections.get("Parameters", ""))]
        documented = {name for head in heads for name in head.partition(" : ")[0].split(", ")}
        assert documented == signature.parameters.keys() - {"self"}
        assert ("Returns" in sections) == (signature.return_annotation not in (None, "None"))
        assert "Raises" in sections


def test_the_citation_file_describes_this_release():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert (citation["title"], citation["license"]) == (project["name"], project["license"])
    assert citation["version"] == project["version"] == certgen.__version__


def test_the_citation_file_follows_its_schema():
    if (package := find_spec("cffconvert")) is None:
        pytest.skip("cffconvert, which holds the schema of CFF, is not installed")
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
    schema = Path(package.origin).with_name("schemas") / citation["cff-version"] / "schema.json"
    jsonschema.validate(citation, json.loads(schema.read_bytes()))
