"""A user's own `checker.py` and ours live side by side."""

import subprocess
import sys

import pytest

import certgen
import checker

SCRIPT = """
import pickle
{imports}
rule = certgen.generate("simplex", 2, 5)
assert certgen.check(rule).nodes == 7
assert pickle.loads(pickle.dumps(rule)).node_count == 7
import checker
print(checker.OWNER)
"""


@pytest.mark.parametrize("imports", ["import checker, certgen", "import certgen"])
def test_both_import(tmp_path, imports):
    (tmp_path / "checker.py").write_text("OWNER = 'the user'\n")
    (tmp_path / "script.py").write_text(SCRIPT.format(imports=imports))
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("the user\n", "")


def test_without_a_clash_there_is_one_checker():
    assert certgen.check is checker.check
    assert certgen.Verdict is checker.Verdict
