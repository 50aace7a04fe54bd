"""Start the second checker. All reading and checking is done in GP."""

import json
import subprocess
from pathlib import Path

SOURCES = ["json.gp", "structure.gp", "numbers.gp", "moments.gp", "check.gp"]
GP = ["gp", "--quiet", "--fast", "-D", "parisizemax=1G", "-D", "debugmem=0", "-D", "nbthreads=1"]


def gp_call(path, flags):
    # Sent as byte values, so that no file name is read as GP code.
    name = f"strchr({list(bytes(Path(path).absolute()))})"
    return f"report({name}, {int('--allow-negative' in flags)}, {int('--allow-outside' in flags)});"


def second_verdicts(jobs):
    """One verdict for each (path, flags), from a single gp process."""
    done = subprocess.run(
        [*GP, *SOURCES],
        input="".join(gp_call(path, flags) + "\n" for path, flags in jobs),
        cwd=Path(__file__).parent,
        capture_output=True,
        text=True,
        timeout=600,
    )
    lines = done.stdout.splitlines()
    if done.returncode or done.stderr or len(lines) != len(jobs):
        raise RuntimeError(f"gp gave {len(lines)} verdicts for {len(jobs)} files:\n{done.stderr}")
    return [json.loads(line) for line in lines]
