"""Rebuilding the catalogue from its recipes, and giving it better ones."""

import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from certgen.catalogue.choosing import best_rule
from certgen.catalogue.index import INDEX, Entry, answering, index_text, read_index
from certgen.catalogue.recipes import RECIPES, Listed, all_recipes, recipes_text, stored_recipes
from certgen.constructions import Request
from certgen.constructions.given import recipe_for
from certgen.errors import InputError
from certgen.files import write_text
from certgen.model.draft import Problem, default_gamma
from certgen.rule import certificate_of, load


def covered_problems() -> Iterator[Problem]:
    """Where the catalogue holds the best rule that a long search found."""
    sizes = [("simplex", d, degree) for degree in range(2, 8) for d in range(2, 31)]
    sizes += [("simplex", 1, degree) for degree in (3, 5, 7)]  # Gauss's rules have odd degrees
    sizes += [("simplex", d, 4) for d in (40, 42, 84, 100)]
    sizes += [("sphere", d, degree) for degree in (2, 3, 5, 7, 9, 11) for d in range(1, 24)]
    sizes += [("simplex", 2, degree) for degree in range(8, 21)]
    sizes += [("simplex", 3, degree) for degree in range(8, 12)]
    sizes += [("sphere", d, degree) for d in (2, 3) for degree in range(12, 20)]
    for degree, most in ((4, 19), (6, 9), (8, 5), (10, 4)):
        sizes += [("sphere", d, degree) for d in range(2, most + 1)]
    return (Problem(domain, d, degree, default_gamma(domain)) for domain, d, degree in sizes)


def rebuild(folder: Path, jobs: int | None) -> None:
    """Write every certificate and the index, and remove certificates that have no recipe."""
    with ProcessPoolExecutor(jobs) as pool:
        entries = list(pool.map(partial(_write, folder), all_recipes(folder)))
    for stray in set(folder.glob("*/*.json")) - {folder / entry.file for entry in entries}:
        stray.unlink()
    write_text(folder / INDEX, index_text(entries))


def improve(folder: Path, problems: Iterable[Problem], effort: int, jobs: int | None) -> None:
    """Search again, and keep each rule that has fewer nodes than the one in its place."""
    known = {entry.file: entry.nodes for entry in read_index(folder)}
    requests = []
    for problem in problems:
        # An even degree on the sphere gets a place only if it beats the next odd one.
        places = map(_file_for, (problem, Request(problem).problem))
        to_beat = min((known[file] for file in places if file in known), default=None)
        requests.append(Request(problem, effort=effort, to_beat=to_beat))
    with ProcessPoolExecutor(jobs) as pool:
        for listed in pool.map(_search, requests):
            if listed:
                _keep(folder, listed)


def add(folder: Path, path: Path, name: str | None) -> None:
    """Take in a certificate from `search` or `certify`, if it beats the catalogue."""
    certificate = certificate_of(load(path))
    draft, problem = certificate.draft, certificate.draft.problem
    if not (certificate.verdict.positive and certificate.verdict.inside):
        raise InputError(f"{path}: the catalogue holds positive rules with nodes inside only")
    if "construction" not in draft.metadata:
        raise InputError(f'{path}: the metadata must say the "construction"')
    rivals = answering(read_index(folder), problem)
    if rivals and rivals[0].nodes <= certificate.nodes:
        print(f"{path}: {rivals[0].file} has no more nodes", file=sys.stderr)
        return
    file = _file_for(problem)
    if name:
        file = f"published/{name}-{file.partition('/')[2]}"
    _keep(folder, Listed(file, problem, "given", recipe_for(draft)))


def _file_for(problem: Problem) -> str:
    gamma = f"-gamma{problem.gamma}".replace("/", "over")
    suffix = "" if problem.gamma == default_gamma(problem.domain) else gamma
    return f"{problem.domain}/{problem.domain}-d{problem.dim}-degree{problem.degree}{suffix}.json"


def _search(request: Request) -> Listed | None:
    built = best_rule(request)
    if built is None:
        return None
    problem, recipe = built.proposal.problem, built.proposal.recipe
    return Listed(_file_for(problem), problem, built.construction, recipe)


def _write(folder: Path, listed: Listed) -> Entry:
    certificate, path = listed.build(), folder / listed.file
    path.parent.mkdir(exist_ok=True)
    write_text(path, certificate.raw.decode())
    return Entry.of(listed.file, certificate)


def _keep(folder: Path, listed: Listed) -> None:
    entry = _write(folder, listed)
    recipes = {item.file: item for item in (*stored_recipes(folder), listed)}
    entries = {item.file: item for item in (*read_index(folder), entry)}
    write_text(folder / RECIPES, recipes_text(recipes.values()))
    write_text(folder / INDEX, index_text(entries.values()))
    print(f"{entry.file}: {entry.nodes} nodes", file=sys.stderr)
