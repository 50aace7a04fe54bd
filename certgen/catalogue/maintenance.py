"""Rebuilding the catalogue from its recipes, and adding better rules to it."""

import hashlib
import sys
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from certgen.catalogue.choosing import Built, best_rule
from certgen.catalogue.index import INDEX, Entry, answering, index_text, read_index
from certgen.catalogue.places import covered_problems, file_for, stem_for, superseding
from certgen.catalogue.recipes import (
    RECIPES,
    EntryRecipe,
    all_recipes,
    recipes_text,
    stored_recipes,
)
from certgen.catalogue.restricting import from_above
from certgen.constructions import Recipe, Request, construction
from certgen.constructions.given import recipe_for
from certgen.core.certificate import Certificate, accept
from certgen.core.files import write_text
from certgen.core.problem import Problem
from certgen.core.properties import Properties
from certgen.errors import InputError
from certgen.rule import certificate_of, load

# The strictest comes first, since its rule also answers the later requests.
PROPERTY_SETS = {
    "both": Properties(symmetric=True, interior=True),
    "symmetric": Properties(symmetric=True),
    "interior": Properties(interior=True),
    "any": Properties(),
}


def rebuild(folder: Path, jobs: int | None) -> None:
    """Write every certificate and the index, and remove certificates that have no recipe."""
    with ProcessPoolExecutor(jobs) as pool:
        entries = list(pool.map(partial(_rebuilt, folder), all_recipes(folder)))
    for stray in set(folder.glob("*/*.json")) - {folder / entry.file for entry in entries}:
        stray.unlink()
    hashes = {entry.file: entry.sha256 for entry in entries}
    _write_tables(
        folder, entries, (r._replace(sha256=hashes[r.file]) for r in stored_recipes(folder))
    )


def improve(
    folder: Path,
    problems: Iterable[Problem],
    effort: int,
    jobs: int | None,
    names: Iterable[str] = PROPERTY_SETS,
) -> None:
    """Search again, and keep each rule that is the smallest with its properties."""
    chosen = [wanted for name, wanted in PROPERTY_SETS.items() if name in names]
    with ProcessPoolExecutor(jobs) as pool:
        for found in pool.map(partial(_search, folder, effort, chosen), problems):
            for name, proposal, certificate in found:
                keep(folder, certificate, name, proposal.recipe)


def restrict(folder: Path) -> None:
    """Add the restriction of a rule of a higher dimension, wherever that has fewer nodes."""
    entries = read_index(folder)
    for problem in sorted(covered_problems(), key=lambda problem: (-problem.degree, -problem.dim)):
        for wanted in PROPERTY_SETS.values():
            held = answering(entries, problem, wanted)
            # Without an entry with these properties, `generate` searches, and finds fewer nodes.
            is_filled = any(e.problem == problem and not e.is_from_paper for e in held)
            if not is_filled and wanted != PROPERTY_SETS["any"]:
                continue
            request = Request(problem, symmetric=wanted.symmetric, interior=wanted.interior)
            to_beat = held[0].nodes if held else None
            if built := from_above(entries, replace(request, to_beat=to_beat), folder):
                keep(folder, built.certificate, built.construction, built.proposal.recipe)
                entries = read_index(folder)


def add(folder: Path, path: Path, authors: str | None) -> Entry | None:
    """Add a certificate from `search` or `certify`, if it is the smallest with its properties."""
    certificate = certificate_of(load(path))
    if not _is_wanted(read_index(folder), _candidate(certificate, str(path))):
        return None
    recipe = recipe_for(certificate.draft)
    rebuilt = construction("given").build(certificate.problem, recipe)
    return keep(folder, rebuilt, "given", recipe, authors)


def keep(
    folder: Path, certificate: Certificate, name: str, recipe: Recipe, authors: str | None = None
) -> Entry | None:
    """Add a certificate with its recipe, if it is the smallest with its properties.

    `construction(name).build` must have made it from `recipe`; nothing is proved again. Rules for
    the same problem and by the same `authors` are removed if it supersedes them. Returns the new
    entry, or None if the catalogue did not need it.
    """
    entries, problem = read_index(folder), certificate.problem
    stem = stem_for(problem, authors)
    new = _candidate(certificate, stem)
    if not _is_wanted(entries, new):
        return None
    placed = [e for e in entries if e.problem == problem and e.file.startswith(stem)]
    staying = [e for e in placed if e.nodes < new.nodes or not new.properties.has(e.properties)]
    contents = {entry: (folder / entry.file).read_bytes() for entry in staying}
    contents[new] = certificate.raw
    named = {
        entry: entry._replace(file=file_for(stem, entry, rank == 0))
        for rank, entry in enumerate(answering(contents, problem))
    }
    for entry, renamed in named.items():
        (folder / renamed.file).parent.mkdir(exist_ok=True)
        write_text(folder / renamed.file, contents[entry].decode())
    for file in {entry.file for entry in placed} - {entry.file for entry in named.values()}:
        (folder / file).unlink(missing_ok=True)

    stored = [*stored_recipes(folder), EntryRecipe(stem, problem, name, recipe, new.sha256)]
    files = {(entry.file, entry.sha256): renamed.file for entry, renamed in named.items()}
    recipes = [r._replace(file=files.get((r.file, r.sha256), r.file)) for r in stored]
    _write_tables(folder, [*(e for e in entries if e not in placed), *named.values()], recipes)
    print(f"{named[new].file}: {new.nodes} nodes", file=sys.stderr)
    return named[new]


def tidy(folder: Path) -> None:
    """Leave one row and one recipe for each file. Only a file with a new hash is proved."""
    known = {(entry.file, entry.sha256): entry for entry in read_index(folder)}
    recipes, entries = stored_recipes(folder), []
    buildable = {(listed.file, listed.sha256) for listed in recipes}
    for path in sorted(folder.glob("*/*.json")):
        file, raw = path.relative_to(folder).as_posix(), path.read_bytes()
        key = file, hashlib.sha256(raw).hexdigest()
        if key not in buildable and not file.startswith("paper/"):
            raise InputError(f"no recipe builds {file}; `add` it or remove it")
        entries.append(known.get(key) or _candidate(accept(raw, file), file))
    _write_tables(folder, entries, recipes)


def prune(folder: Path) -> None:
    """Remove the rules that other entries supersede."""
    tidy(folder)
    entries = read_index(folder)
    # Of two equal rules, ours goes and the one that credits its authors stays.
    for entry in sorted(entries, key=lambda entry: (-entry.nodes, not entry.is_our_own)):
        others = [other for other in entries if other is not entry]
        if not _is_wanted(others, entry):
            entries = others
            (folder / entry.file).unlink()
    _write_tables(folder, entries, stored_recipes(folder))


def _candidate(certificate: Certificate, name: str) -> Entry:
    """The row for a certificate. Raises InputError if the catalogue cannot hold such a rule."""
    if not certificate.is_positive_and_inside:
        raise InputError(f"{name}: the catalogue holds positive rules with nodes inside only")
    if not certificate.has_orbits:
        raise InputError(
            f"{name}: the catalogue holds rules of orbits only, not products or derived rules"
        )
    if "construction" not in certificate.metadata:
        raise InputError(f'{name}: the metadata must say the "construction"')
    return Entry.of(name, certificate)


def _is_wanted(entries: list[Entry], entry: Entry) -> bool:
    if rival := superseding(entry, entries):
        print(f"{entry.file}: {rival.file} has no more nodes", file=sys.stderr)
    return rival is None


def _search(folder: Path, effort: int, chosen: list[Properties], problem: Problem) -> list[Built]:
    # An even degree on the sphere gets an entry only if it beats the next odd one.
    degrees = (problem, Request(problem).problem)
    entries = [e for e in read_index(folder) if e.problem in degrees and not e.is_from_paper]
    asked = (
        Request(problem, effort=effort, symmetric=k.symmetric, interior=k.interior) for k in chosen
    )
    found = []
    for wanted, request in {request.wanted: request for request in asked}.items():
        to_beat = min((entry.nodes for entry in answering(entries, problem, wanted)), default=None)
        if built := best_rule(replace(request, to_beat=to_beat)):
            found.append(built)
            entries.append(Entry.of("", built.certificate))
    return found


def _rebuilt(folder: Path, listed: EntryRecipe) -> Entry:
    certificate, path = listed.build(), folder / listed.file
    entry = _candidate(certificate, listed.file)
    path.parent.mkdir(exist_ok=True)
    write_text(path, certificate.raw.decode())
    return entry


def _write_tables(folder: Path, entries: list[Entry], recipes: Iterable[EntryRecipe]) -> None:
    """Write the index, and the recipes that build its entries."""
    held = {(entry.file, entry.sha256) for entry in entries}
    current = {listed.file: listed for listed in recipes if (listed.file, listed.sha256) in held}
    write_text(folder / RECIPES, recipes_text(current.values()))
    write_text(folder / INDEX, index_text(set(entries)))
