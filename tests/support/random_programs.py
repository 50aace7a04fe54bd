"""Random programs that set and print x, y and w, and what they print when they really run.

The files in `grammars/` list the choices for each `$word`, between bars; `$word+` adds choices.
`$d` is a random decimal, ¶ a line end, and the arrows begin and end Python's indentation.
"""

import math
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

from certgen.errors import CertgenError
from certgen.tables.read.provenance import SkippedTable
from certgen.tables.read.source.reading import read_program

TOOLS = {
    "c": "gcc",
    "cpp": "g++",
    "fortran": "gfortran",
    "python": sys.executable,
    "julia": "julia",
}
SUFFIXES = {"c": ".c", "cpp": ".cpp", "fortran": ".f90", "python": ".py", "julia": ".jl"}
MAX_DEPTH = 5

# What the programs call without defining it. The reader never sees this.
_OUTSIDE_C = """#include <math.h>
#include <stdio.h>
#include <string.h>
int flips; double *kept;
int coin(void) { return flips++ % 3 == 0; }
double other(double v) { return v + 1; }
void note(int k) {}
void spoil(double *p) { p[0] += 1; p[1] += 1; p[2] += 1; }
void keep(double *p) { kept = p; }
void touch(void) { kept[1] += 1; }
"""
_OUTSIDE = {
    "c": _OUTSIDE_C,
    "cpp": "#include <algorithm>\n#include <array>\n#include <cmath>\n#include <vector>\n"
    + "#include <valarray>\n"
    + _OUTSIDE_C
    + "void grab(double &v) { v += 1; }\n"
    + "void norm(double *p) { p[0] *= 2; }\nvoid big(double *p) { p[0] *= 2; }\n"
    + "void fill(double *p, int n, double v) { while (n--) p[n] = v; }\n",
    "fortran": """integer function coin(); integer :: k = 0; k = k + 1; coin = mod(k, 2); end
real(8) function other(v); real(8) v; other = v + 1; end
subroutine note(k); end
subroutine spoil(p); real(8) p(3); p = p + 1; end
subroutine norm(p); real(8) p(3); p = p * 2; end
subroutine flatten(p); real(8) p(3); p = p * 2; end
""",
    "python": """import itertools, sys, warnings
warnings.simplefilter("ignore")
sys.modules["outside"] = sys.modules[__name__]
flips, kept = itertools.count(), []
def coin(): return next(flips) % 3 == 0
def other(v): return v + 1
def spoil(p): p[0] += 1
def keep(p): kept.append(p)
def touch(): kept[-1][1] += 1
for k, text in enumerate(open("programs").read().split("\\0")):
    print("program", k)
    try: exec(text, {})
    except Exception: print("failed")
""",
    "julia": """module Outside
export coin, other, spoil
const flips = Ref(0)
coin() = (flips[] += 1) % 3 == 0
other(v) = v + 1
spoil(p) = p[1] += 1
end
Base.CoreLogging.disable_logging(Base.CoreLogging.Warn)
for (k, text) in enumerate(split(read("programs", String), "\\0"))
    println("program ", k - 1)
    try include_string(Module(), "using Main.Outside\\n" * text) catch; println("failed") end
end
""",
}
_GLOBAL_NAMES = r"\b(x|y|w|a|b|n|main|twice|cut|next|reset|scale|pair|\w+_k)\b"


def is_installed(language: str) -> bool:
    return shutil.which(TOOLS[language]) is not None


def _grammar(language: str) -> dict[str, list[str]]:
    rules: dict[str, list[str]] = {}
    for name in ("common", *["c"] * (language == "cpp"), language):
        text = (Path(__file__).with_name("grammars") / f"{name}.txt").read_text(encoding="utf-8")
        for word, adds, choices in re.findall(r"(?m)^\$(\w+)(\+?):(.*(?:\n .*)*)", text):
            listed = [choice.strip() for choice in re.split(r"(?<=\s)\|(?=\s)", choices + " ")]
            rules[word] = rules[word] + 2 * listed if adds else listed
    return rules


def programs(language: str, seed: int, count: int) -> list[str]:
    rules, chance = _grammar(language), random.Random(f"{language} {seed}")
    word = re.compile(rf"\$({'|'.join(sorted([*rules, 'd'], key=len, reverse=True))})")

    def expanded(name: str, depth: int) -> str:
        if name == "d":
            return f"0.{chance.randrange(10**11, 10**12)}"
        choice = chance.choice(rules[name][: 2 if depth > MAX_DEPTH else None])
        return word.sub(lambda found: expanded(found[1], depth + 1), choice)

    return [_indented(expanded("program", 0)) for _ in range(count)]


def _indented(text: str) -> str:
    lines, level = [], 0
    for line in text.split("¶"):
        level += line.count("→")
        lines.append("    " * level + re.sub("[→←]", "", line))
        level -= line.count("←")
    return "\n".join(lines) + "\n"


def _as_one_file(language: str, texts: list[str]) -> str:
    """Each program becomes a procedure with names of its own, and one main program calls them."""
    numbers = range(len(texts))
    if language == "fortran":
        units = [
            text.replace("constants_k", f"constants_{k}")
            .replace("program main", f"subroutine main{k}")
            .replace("end program", "end subroutine")
            for k, text in enumerate(texts)
        ]
        calls = "".join(f"print '(a)', 'program {k}'\ncall main{k}\n" for k in numbers)
        return "".join(units) + calls + "end\n"
    units = [
        f"namespace p{k} {{\n{text}}}\nint main_{k}() {{ return p{k}::main(); }}\n"
        if language == "cpp"
        else re.sub(rf"(?<!\\){_GLOBAL_NAMES}", rf"\g<1>_{k}", text)
        for k, text in enumerate(texts)
    ]
    calls = "".join(f'puts("program {k}"); main_{k}();\n' for k in numbers)
    return "".join(units) + f"int main(void) {{\n{calls}}}\n"


def real_numbers(language: str, texts: list[str], folder: Path) -> list[list[float]]:
    """For each program x, y and w of each node in turn; nothing if it fails or overflows."""

    def run(*command: str) -> str:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(done.stderr[:3000])
        return done.stdout

    source = folder / f"all{SUFFIXES[language]}"
    if language in ("python", "julia"):
        (folder / "programs").write_text("\0".join(texts), encoding="utf-8")
        source.write_text(_OUTSIDE[language])
        flags = ["--compile=min", "-O0", "--startup-file=no"] if language == "julia" else []
        output = run(TOOLS[language], *flags, source.name)
    else:
        source.write_text(_OUTSIDE[language] + _as_one_file(language, texts))
        flags = {"fortran": ["-ffree-line-length-none"], "cpp": ["-Wno-narrowing"]}.get(
            language, []
        )
        run(TOOLS[language], "-O0", "-w", *flags, source.name, "-o", "all", "-lm")
        output = run(str(folder / "all"))
    printed = [part.split()[1:] for part in output.split("program")[1:]]
    numbers = [[] if "failed" in words else list(map(float, words)) for words in printed]
    return [row if all(map(math.isfinite, row)) else [] for row in numbers]


def outcome(language: str, text: str, real: list[float]) -> str:
    """One of exact, assumed, other branch, skipped and misread."""
    try:
        found = read_program(text, SUFFIXES[language]) or []
    except CertgenError:
        return "skipped"
    result = "skipped"
    for sheet, provenance in (entry for entry in found if not isinstance(entry, SkippedTable)):
        if sheet.stray:  # Another array, which counts only if it proves to be a rule.
            continue
        weights = sheet.weights or []
        read = [float(x) for row, w in zip(sheet.rows, weights, strict=False) for x in (*row, w)]
        # A table in single precision is given by the shortest decimals of its numbers.
        tolerance = 2e-7 if provenance.precision else 1e-12
        if len(read) != len(real) or not all(
            math.isclose(a, b, rel_tol=tolerance, abs_tol=1e-12)
            for a, b in zip(read, real, strict=True)
        ):
            # Each side of an undecided branch is reported as such, and the program takes one.
            if not any("this branch" in note.message for note in provenance.assumptions):
                return "misread"
            result = "other branch" if result == "skipped" else result
            continue
        result = "assumed" if provenance.assumptions else "exact"
    return result


def compare(language: str, seed: int, count: int, folder: Path) -> tuple[Counter[str], list[str]]:
    """How often each outcome occurs among the programs that run, and those that are misread."""
    texts = programs(language, seed, count)
    pairs = zip(texts, real_numbers(language, texts, folder), strict=True)
    outcomes = [(outcome(language, text, real), text) for text, real in pairs if real]
    return Counter(word for word, _ in outcomes), [t for word, t in outcomes if word == "misread"]
