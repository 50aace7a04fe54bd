"""Version-1 certificates of each kind, frozen. Never edit one: every release must read them."""

import hashlib
import json
from math import prod
from pathlib import Path

import pytest

from certgen.rule import load, save
from checker import check

HERE = Path(__file__).parent
LISTED = map(str.split, (HERE / "certificates.sha256").read_text().splitlines())
FROZEN = {name: digest for digest, name in LISTED}


def test_no_file_has_changed():
    paths = (HERE / "certificates").iterdir()
    assert {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in paths} == FROZEN


@pytest.mark.parametrize("name", FROZEN)
def test_a_frozen_certificate_is_valid_and_loads_whole(name, tmp_path):
    path = HERE / "certificates" / name
    claims = json.loads(path.read_bytes())
    assert check(path, allow_negative=True, allow_outside=True).status == "valid"

    rule = load(path)
    for claim in ("domain", "dim", "degree", "positive", "inside"):
        assert getattr(rule, claim) == claims[claim]
    assert (str(rule.gamma), rule.metadata) == (claims["gamma"], claims.get("metadata", {}))
    assert len({tuple(node) for node in rule.nodes}) == int(claims["nodes"])

    # The top moment of the first coordinate, by Dirichlet's integral.
    step = 2 if rule.domain == "sphere" else 1
    t, shape = rule.degree // step, rule.gamma + 1
    moment = prod((shape + j) / ((rule.dim + 1) * shape + j) for j in range(t))
    assert rule.weights @ rule.nodes[:, 0] ** (step * t) == pytest.approx(float(moment), rel=1e-12)

    save(rule, tmp_path / name)
    assert (tmp_path / name).read_bytes() == path.read_bytes()
