"""Proving the catalogue again: all of it, or the changed entries and a sample of the others."""

import random
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from certgen.catalogue.index import INDEX, Entry, index_text, read_index
from certgen.catalogue.recipes import EntryRecipe, all_recipes
from certgen.core.certificate import accept
from certgen.errors import CertgenError, NoRuleError


def verify(folder: Path, jobs: int | None, since: str | None = None, seconds: float = 0) -> str:
    """Rebuild every certificate, which proves it, and compare it with its file and its row.

    With `since`, a commit, prove the entries that have changed since then, and rebuild others
    for about `seconds`. That sample is seeded by the current commit, so in time every entry is
    rebuilt. Returns a sentence that sums up the work, or raises NoRuleError with every fault.
    """
    entries = read_index(folder)
    recipes = {listed.file: listed for listed in all_recipes(folder)}
    files = sorted(path.relative_to(folder).as_posix() for path in folder.glob("*/*.json"))
    if not files == sorted(recipes) == sorted(entry.file for entry in entries):
        raise NoRuleError("the files, the recipes and the index list different rules; try `tidy`")

    chosen = entries if since is None else changed_entries(folder, since)
    with ProcessPoolExecutor(jobs) as pool:
        builders = [None if since else recipes[entry.file] for entry in chosen]
        faults = list(pool.map(partial(fault_of, folder), chosen, builders))
    for entry in _sample(folder, entries, seconds if since else 0):
        faults.append(fault_of(folder, entry, recipes[entry.file]))
    if any(faults):
        raise NoRuleError("\n".join(filter(None, faults)))
    if since is None:
        return f"all {len(entries)} entries are proved, and rebuilt byte for byte"
    rebuilt = len(faults) - len(chosen)
    return f"of {len(entries)} entries, {len(chosen)} changed and are proved; {rebuilt} are rebuilt"


def fault_of(folder: Path, entry: Entry, listed: EntryRecipe | None) -> str | None:
    """Say what is wrong with an entry, if anything. Without a recipe, only prove its file."""
    raw = (folder / entry.file).read_bytes()
    try:
        certificate = listed.build() if listed else accept(raw, "the file")
    except CertgenError as error:
        return f"{entry.file}: {error}"
    if certificate.raw != raw:
        return f"{entry.file}: its recipe gives other bytes"
    if not certificate.is_positive_and_inside:
        return f"{entry.file}: a weight is negative or a node outside"
    if Entry.of(entry.file, certificate) != entry:
        return f"{entry.file}: its row in the index says something else"
    return None


def changed_entries(folder: Path, commit: str) -> list[Entry]:
    """The entries whose row or file has changed since a commit; all, if git does not know it."""
    rows = set(_git(folder, "show", f"{commit}:./{INDEX}").splitlines())
    files = _git(folder, "diff", "--name-only", "--relative", commit, "--", ".").splitlines()
    return [
        entry
        for entry in read_index(folder)
        if entry.file in files or index_text([entry]).splitlines()[1] not in rows
    ]


def _sample(folder: Path, entries: list[Entry], seconds: float) -> Iterator[Entry]:
    """Entries in a random order, until this much CPU time has passed."""
    end = time.process_time() + seconds
    for entry in random.Random(_git(folder, "rev-parse", "HEAD")).sample(entries, len(entries)):
        if time.process_time() >= end:
            return
        yield entry


def _git(folder: Path, command: str, *words: str) -> str:
    """The output of a git command. It is empty if git fails or is not installed."""
    try:
        done = subprocess.run(["git", command, *words], cwd=folder, capture_output=True, text=True)
    except FileNotFoundError:
        return ""
    return "" if done.returncode else done.stdout
