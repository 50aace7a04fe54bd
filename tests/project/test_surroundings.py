"""Commands in a process whose streams are closed or full, or whose address space is limited."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import certgen
from certgen.cli.surroundings import signals_as_interrupts

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and ulimit -v")
GENERATE = "generate simplex --dim 2 --degree 2"


@pytest.fixture
def shell(tmp_path):
    environment = os.environ | {"PYTHONPATH": str(Path(certgen.__file__).parents[1])}
    for name in ("CERTGEN_DEBUG", "OPENBLAS_NUM_THREADS", "PYTHONUNBUFFERED"):
        environment.pop(name, None)

    def run(line, before=":"):
        command = ["bash", "-c", f'{before}; exec "$0" -m certgen {line}', sys.executable]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)

    return run


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_message_that_cannot_be_written_changes_nothing(shell, redirection):
    done = shell(f"embedding --n 3 --p 4 {redirection}")  # The icosahedron's axes, and a message.
    assert (done.returncode, [line.count(b",") for line in done.stdout.split()]) == (0, [2] * 6)
    done = shell(f"show missing.json {redirection}")
    assert (done.returncode, done.stdout) == (2, b"")


def test_a_closed_stream_that_is_not_needed_does_no_harm(shell, tmp_path):
    assert shell(f"{GENERATE} -o rule.json <&- >&- 2>&-").returncode == 0
    assert certgen.check(tmp_path / "rule.json").nodes == 3


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{GENERATE} >&-", b"standard output: it is closed"),
        ("list >&-", b"standard output: it is closed"),
        ("show - <&-", b"it is closed"),
        ("--help >/dev/full", b"No space left"),
    ],
)
def test_a_stream_that_is_needed_is_named(shell, line, words):
    done = shell(line)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert words in done.stderr


def test_a_hangup_stays_ignored_under_nohup():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with signals_as_interrupts():
            assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGHUP, before)


@pytest.mark.parametrize("mebibytes", [80, 180, 300, 600])
def test_a_limit_on_the_address_space_gives_a_rule_or_a_reason(shell, mebibytes):
    """The limit on CPU time ends a process that spins."""
    limits = f"ulimit -v {mebibytes << 10} -t 40"
    done = shell("generate square --degree 4 --fresh", limits)
    if mebibytes < 600 and done.returncode:
        assert done.returncode == 3
        assert b"out of memory" in done.stderr
    else:
        assert certgen.check(done.stdout).status == "valid"
