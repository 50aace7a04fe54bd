"""The certcheck command, in this process."""

import io
import json
import os
import shutil
import signal
import sys
import zipfile

import pytest

from certgen import __version__
from checker.cli import _check_all, files_of, main
from tests.support.documents import SUITE, twin

VALID, INVALID, MALFORMED, UNDECIDED = (
    str(SUITE / f"{name}.json")
    for name in ("valid/simpson", "edited/count-of-pairs", "edited/nan", "edited/degree-vast")
)


@pytest.fixture
def certcheck(capsys):
    def run(*arguments):
        code = main([*map(str, arguments), "--json"])
        return code, [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    return run


def test_the_exit_code_is_the_highest(certcheck):
    for files, code in [
        ([VALID], 0),
        ([INVALID, VALID], 1),
        ([VALID, MALFORMED, INVALID], 2),
        ([UNDECIDED, MALFORMED], 3),
    ]:
        found, lines = certcheck(*files)
        assert (found, [line["file"] for line in lines]) == (code, files)


def test_json_has_the_fields_of_the_interface(certcheck):
    _, (good, bad) = certcheck(VALID, INVALID)
    assert len(good.pop("sha256")) == 64 and good.pop("message").startswith("A rule with 3 ")
    assert good == {
        **{"file": VALID, "status": "valid", "reason": None, "domain": "simplex", "dim": 1},
        **{"gamma": "0", "degree": 3, "nodes": "3", "positive": True, "inside": True},
        **{"interior": False, "rational": True, "at_most": False},
    }
    assert (bad["status"], bad["reason"], bad["nodes"]) == ("invalid", "node-count-mismatch", None)


def test_text_has_the_verdict_and_then_the_message(capsys):
    assert main([VALID, INVALID]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == f"{VALID}: valid" and lines[1].startswith("  A rule with 3 ")
    assert lines[2:] == [
        "  Every weight is positive, and every node is inside.",
        f"{INVALID}: invalid (node-count-mismatch)",
        "  there are 24 nodes, but the claim is 12",
    ]


def test_a_name_cannot_steer_the_terminal_or_forge_a_line(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    assert main(["\x1b[2J\né: valid"]) == 2
    assert sys.stdout.buffer.getvalue().startswith(rb"\x1b[2J\n\xe9: valid: malformed (unreadable)")


def test_each_flag_reaches_the_checker(certcheck):
    negative, outside, vast = (
        SUITE / "valid" / f"{name}.json" for name in ("hammer-stroud", "four-outside", "factorial")
    )
    for arguments, code in [
        ([negative, "--allow-outside"], 1),
        ([negative, "--allow-negative"], 0),
        (["--allow-negative", outside], 1),
        ([VALID, "--allow-outside", outside], 0),
        ([vast], 0),
        ([vast, "--expand"], 3),
        ([VALID, "--limit", "degree=2", "--limit", "dim=5"], 3),
        ([VALID, "--limit", "degree=3"], 0),
    ]:
        assert certcheck(*arguments)[0] == code, arguments


def test_wrong_usage_exits_2(capsys):
    limits = [[VALID, "--limit", text] for text in ("time=1", "dim=-1", "dim", "dim=1=2")]
    for arguments in [[], [VALID, "--allow-neg"], *limits]:
        with pytest.raises(SystemExit, match="2"):
            main(arguments)
        error = capsys.readouterr().err
        assert "certcheck: error: " in error and ("give NAME=N" in error) == (arguments in limits)


def test_standard_input_is_read_once(certcheck, monkeypatch, tmp_path):
    (tmp_path / "-").mkdir()
    monkeypatch.chdir(tmp_path)
    raw = json.dumps(twin("simpson")).encode()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(raw)))
    _, lines = certcheck("-", INVALID, "-")
    assert [line["reason"] for line in lines] == [None, "node-count-mismatch", "not-json"]


def test_a_folder_is_checked_in_order_by_a_pool(certcheck, tmp_path):
    names = ["a.json", "b/c/d.json", "b/e.json", "f.json", "g.json"]
    (tmp_path / "b" / "c").mkdir(parents=True)
    for name in [*names, "notes.txt"]:
        shutil.copy(INVALID if name in ("b/e.json", "notes.txt") else VALID, tmp_path / name)
    code, lines = certcheck(tmp_path)
    assert [line["file"] for line in lines] == [str(tmp_path / name) for name in names]
    assert (code, [line["status"] for line in lines].index("invalid")) == (1, 2)


def test_an_empty_folder_proves_nothing(certcheck, tmp_path):
    code, lines = certcheck(VALID, tmp_path)
    assert (code, lines[1]["reason"]) == (2, "unreadable")
    assert "holds no *.json file" in lines[1]["message"]


def test_nothing_in_a_folder_is_passed_over_in_silence(certcheck, tmp_path):
    os.mkfifo(tmp_path / "a.json")
    (tmp_path / "b.json").symlink_to("nowhere")
    (tmp_path / "c").symlink_to(SUITE / "edited")
    shutil.copy(VALID, tmp_path / "d.json")
    code, lines = certcheck(tmp_path)
    assert (code, [line["reason"] for line in lines]) == (2, ["unreadable"] * 3 + [None])
    assert [line["file"] for line in lines][2] == str(tmp_path / "c")


def test_a_folder_that_cannot_be_listed_is_unreadable(certcheck, tmp_path, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied", path)

    monkeypatch.setattr(os, "scandir", refuse)
    code, (line,) = certcheck(tmp_path)
    assert code == 2 and "Permission denied" in line["message"]


def test_an_interruption_is_no_success(monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("checker.cli.check", interrupt)
    assert main([VALID]) == 130


@pytest.mark.parametrize(
    ("error", "complaint"),
    [(BrokenPipeError(), ""), (OSError("disk full"), "certcheck: disk full\n")],
)
def test_a_report_that_is_cut_short_is_no_success(error, complaint, monkeypatch, capsys):
    def fail(*_):
        raise error

    monkeypatch.setattr("checker.cli._as_text", fail)
    silenced = {}
    monkeypatch.setattr(os, "dup2", lambda new, stream: silenced.update({stream: os.fstat(new)}))
    assert (main([VALID]), capsys.readouterr().err) == (3, complaint)
    assert [os.path.samestat(silenced[stream], os.stat(os.devnull)) for stream in (1, 2)] == [1, 1]
    monkeypatch.setattr("builtins.print", lambda *_, **__: fail())
    assert main([VALID]) == 3


def test_workers_leave_ctrl_c_to_the_command():
    assert list(_check_all(signal.getsignal, [signal.SIGINT] * 4)) == [signal.SIG_IGN] * 4


def test_a_name_is_printed_as_it_is_spelt(capsys):
    assert main(["é\\.json"]) == 2
    assert capsys.readouterr().out.startswith("é\\.json: malformed")


def test_a_suffix_in_capitals_is_checked_too(tmp_path):
    (tmp_path / "good.json").write_bytes((SUITE / "valid" / "twenty.json").read_bytes())
    (tmp_path / "BAD.JSON").write_text("{}")
    assert main([str(tmp_path)]) == 2


def test_the_version_names_the_release_and_the_formats(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"certcheck {__version__}, for format versions 1, 2 and 3\n"


DEPOSIT = SUITE.parent / "compatibility" / "deposit-1.zip"


@pytest.fixture
def deposit(tmp_path):
    with zipfile.ZipFile(DEPOSIT) as archive:
        archive.extractall(tmp_path)
    return tmp_path / "deposit" / "data"


def test_in_a_deposit_the_certificates_are_checked(certcheck, deposit):
    (deposit / "certificates" / "._box.json").write_bytes(
        b"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X"
    )
    code, lines = certcheck(deposit.parent)
    names = ["box", "field", "full-orbits", "group", "sphere-identity"]
    assert code == 0
    assert [line["file"] for line in lines] == [f"{deposit}/certificates/{n}.json" for n in names]


@pytest.mark.parametrize(
    "name", ["certificates/box.json", "datacite.json", "certificate-1.schema.json", "._a.json"]
)
def test_a_damaged_certificate_is_not_skipped_under_any_name(certcheck, deposit, name):
    marks = {"schemaVersion": "", "$schema": ""}
    marked = json.dumps(marks | twin("simpson")).replace("format", "for\\u006dat")
    nameless = json.dumps(marks | twin("simpson")).replace("format", "formal")
    cut_down = marked.replace('"degree"', '"degrees"')
    for text in (
        marked,
        marked[:-1],
        nameless,
        cut_down,
        '["$schema"]',
        "{}",
        "[" * 10**5 + "]",
        "",
    ):
        (deposit / name).write_text(text)
        code, lines = certcheck(deposit)
        assert code in (2, 3)
        assert [line["file"] for line in lines if line["reason"]] == [str(deposit / name)]


def test_a_companion_that_cannot_be_opened_is_not_skipped(deposit, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr("checker.cli.open", refuse, raising=False)
    assert (str(deposit / "datacite.json"), "") in files_of(str(deposit))


def test_a_deposit_without_certificates_proves_nothing(certcheck, deposit):
    shutil.rmtree(deposit / "certificates")
    assert certcheck(deposit)[0] == 2


@pytest.mark.parametrize("flags", [[], ["--limit", "bytes=1000"]])
def test_a_zip_of_any_size_is_sent_to_the_command_that_reads_it(certcheck, flags):
    code, (line,) = certcheck(DEPOSIT, *flags)
    assert code == 2 and "certgen archive --verify" in line["message"]


@pytest.mark.parametrize(("stream", "word"), [("stdin", "input"), ("stdout", "output")])
def test_a_closed_stream_is_named(stream, word, capsys, monkeypatch):
    monkeypatch.setattr(sys, stream, None)
    assert main([VALID, "-"]) == 3
    assert capsys.readouterr().err == f"certcheck: standard {word} is closed\n"


def test_with_standard_error_closed_no_error_goes_to_standard_output(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    with pytest.raises(SystemExit, match="2"):
        main([])
    assert capsys.readouterr().out == ""
