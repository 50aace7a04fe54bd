import compileall
import gc
import importlib
import os
import signal
import tempfile

import pytest

# The tests already run on every core, and their matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A run in the background would hand an ignored SIGINT down to the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
if hasattr(signal, "SIGHUP"):  # and so would nohup with SIGHUP
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
# A search saves its state, which must not land in the home folder of whoever runs the tests.
STATE = tempfile.TemporaryDirectory()
os.environ["XDG_STATE_HOME"] = STATE.name


def pytest_configure(config):
    # Under PYTHONDONTWRITEBYTECODE, each process that a test starts would compile these again.
    for package in ("certgen", "checker"):
        compileall.compile_dir(config.rootpath / package, quiet=2)


def pytest_collection_finish():
    # Exact arithmetic makes many small objects, and each full collection visits every library.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def short_search(monkeypatch):
    """Gives each search a tenth of its work, for a test that does not ask for the fewest nodes."""
    limits = {
        "symmetric": "STEPS",
        "transitive": "STEPS",
        "rational": "GUIDE_STEPS",
        "subgroups": "MAX_WORK",
    }
    for name, limit in limits.items():
        module = importlib.import_module(f"certgen.constructions.{name}")
        monkeypatch.setattr(module, limit, getattr(module, limit) // 10)


@pytest.fixture
def certgen(capfd, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and gives its output and its messages."""
    from certgen.cli.main import main  # after the settings above, which NumPy reads on import

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CERTGEN_DEBUG", "1")

    def run(line, code=0):
        capfd.readouterr()
        found = main(line.split())
        captured = capfd.readouterr()
        assert found == code, captured.err
        return captured

    return run
