import pytest

from certgen.cli.main import main


@pytest.fixture
def generate(capsys, tmp_path):
    """Run `certgen generate ... --method sawa-xu`: the exit code, and the file or the message."""

    def run(line, *more):
        target = tmp_path / "rule.json"
        target.unlink(missing_ok=True)
        words = ["generate", *line.split(), *map(str, more), "--method", "sawa-xu"]
        code = main([*words, "-o", str(target)])
        assert target.exists() == (code == 0)
        return code, target.read_bytes() if code == 0 else capsys.readouterr().err

    return run
