"""The recipes from which the catalogue's certificates are rebuilt."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from certgen.catalogue.index import problem_from
from certgen.constructions import Recipe, construction
from certgen.core.certificate import Certificate
from certgen.core.problem import Problem, gamma_text
from certgen.paper.entries import paper_recipes

RECIPES = "recipes.jsonl"


class EntryRecipe(NamedTuple):
    """The recipe for one file of the catalogue, with the construction that builds it."""

    file: str
    problem: Problem
    construction: str
    recipe: Recipe
    sha256: str = ""  # of the certificate; after a merge, it tells a stale recipe from the new

    def build(self) -> Certificate:
        """Build the certificate, which also proves it."""
        return construction(self.construction).build(self.problem, self.recipe)


def stored_recipes(folder: Path) -> list[EntryRecipe]:
    """Read the recipes in the catalogue's folder."""
    listed = []
    for line in (folder / RECIPES).read_text(encoding="utf-8").splitlines():
        row = json.loads(line)
        problem = problem_from(row)
        listed.append(
            EntryRecipe(row["file"], problem, row["construction"], row["recipe"], row["sha256"])
        )
    return listed


def recipes_text(listed: Iterable[EntryRecipe]) -> str:
    """The text of the file of recipes: one line of JSON for each, sorted by file name."""
    rows = (
        {"file": file, **vars(problem), "gamma": gamma_text(problem.gamma)}
        | {"construction": name, "sha256": sha256, "recipe": recipe}
        for file, problem, name, recipe, sha256 in sorted(listed, key=lambda item: item.file)
    )
    return "".join(json.dumps(row, separators=(",", ":")) + "\n" for row in rows)


def all_recipes(folder: Path) -> list[EntryRecipe]:
    """The stored recipes, and those for the rules of Sawa and Xu's paper."""
    listed = stored_recipes(folder)
    for recipe in map(dict, paper_recipes()):
        name, domain, dim, degree = map(recipe.pop, ("name", "domain", "dim", "degree"))
        problem = Problem(domain, dim, degree)
        listed.append(EntryRecipe(f"paper/{name}.json", problem, "sawa_xu", recipe))
    return listed
