from collections import Counter
from itertools import combinations
from math import comb

import pytest

from certgen.combinatorics import design_search
from certgen.combinatorics.design_library import known_designs, smallest_design
from certgen.combinatorics.kramer_mesner import KramerMesner
from certgen.combinatorics.permutations import from_images
from certgen.combinatorics.stored_designs import read_designs


def assert_balanced(design, strength):
    cover = Counter()
    for block, multiplicity in design.blocks.items():
        for subset in combinations([x for x, on in enumerate(block) if on], strength):
            cover[subset] += multiplicity
    assert len(cover) == comb(design.points, strength)
    assert len(set(cover.values())) == 1


@pytest.mark.parametrize("strength", [2, 3, 4, 5])
def test_every_known_design_is_balanced_and_gains(strength):
    assert known_designs(strength)
    for design in known_designs(strength):
        (size,) = design.sizes
        assert len(design.blocks) < comb(design.points, size)
        assert_balanced(design, strength)


@pytest.mark.parametrize(
    ("strength", "size", "points"),
    [(5, 6, 12), (4, 5, 11), (3, 4, 10), (2, 3, 9), (5, 8, 24), (4, 7, 23), (3, 6, 22), (2, 5, 21)],
)
def test_steiner_systems_and_their_complements(strength, size, points):
    for k in (size, points - size):
        design = smallest_design(points, k, strength)
        assert len(design.blocks) == comb(points, strength) // comb(size, strength)
        assert (design.points, set(design.sizes)) == (points, {k})
        assert len(design.base) == 1  # the group is carried along, and stays transitive
        assert_balanced(design, 2 if k > 8 else strength)


@pytest.mark.parametrize(
    "parameters", [(9, 4, 4), (12, 6, 6), (12, 0, 4), (12, 12, 4), (999, 9, 4)]
)
def test_no_design(parameters):
    assert smallest_design(*parameters) is None


def test_kramer_mesner_finds_the_fano_plane():
    system = KramerMesner(7, 3, 2, (from_images([1, 2, 3, 4, 5, 6, 0]),))
    *_, design = system.designs(34)
    assert len(design.blocks) == 7
    assert_balanced(design, 2)
    assert not list(system.designs(6))  # Fisher's inequality


@pytest.mark.parametrize("parameters", [(14, 7, 4), (15, 5, 4), (18, 8, 5)])
def test_a_stored_design_is_found_again(parameters):
    stored = read_designs()[parameters]
    design = design_search.find_again(parameters, stored)
    assert len(design.blocks) <= len(stored.blocks)
    assert_balanced(design, parameters[2])


def test_the_search_command_stores_what_it_finds(tmp_path, capsys):
    store = tmp_path / "designs.jsonl"
    assert design_search.main(["8", "4", "3", "--groups", "30", "--store", str(store)]) == 0
    assert capsys.readouterr().out == "3-(8,4): 14 blocks\n"  # the planes of AG(3, 2)
    assert_balanced(read_designs(store)[8, 4, 3], 3)


@pytest.mark.parametrize("words", ["8 4", "8 5 3", "60 20 4"])
def test_the_search_command_refuses_nonsense(words):
    with pytest.raises(SystemExit, match="2"):
        design_search.main(words.split())
