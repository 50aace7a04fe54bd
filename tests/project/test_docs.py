"""The `sh` and `python` blocks of each page run, in order, in one empty folder."""

import doctest
import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import certgen
from certgen.cli.main import COMMANDS, main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SOURCES = [path for name in ("certgen", "checker") for path in sorted((ROOT / name).rglob("*.py"))]


def name(path):
    return path.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=name)
def test_examples_run(page, tmp_path):
    (tmp_path / "certificates").symlink_to(ROOT / "certificates")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    # One Python runs the whole page, so that its examples can build on each other.
    script = ["import subprocess as _shell"]
    for language, code in BLOCK.findall(page.read_text()):
        shell = f"_shell.run(['bash', '-ec', {code!r}], check=True)"
        script.append(code if language == "python" else shell)
    done = subprocess.run(
        [sys.executable, "-c", "\n".join(script)],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-3000:]


@pytest.mark.parametrize("path", [p for p in SOURCES if ">>> " in p.read_text()], ids=name)
def test_docstring_examples(path):
    module = importlib.import_module(name(path).removesuffix(".py").replace("/", "."))
    failed, attempted = doctest.testmod(module)
    assert attempted > failed == 0


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_manual(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(r"^  (--[a-z-]+)", capsys.readouterr().out, re.MULTILINE))
    manual = "".join(page.read_text() for page in PAGES)
    assert f"certgen {command}" in (ROOT / "docs" / "commands.md").read_text()
    assert [flag for flag in flags if flag not in manual] == []


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "api.md").read_text()
    assert [name for name in certgen.__all__ if f"`{name}" not in page] == []
    assert all(callable(getattr(certgen, name)) for name in certgen.__all__)
