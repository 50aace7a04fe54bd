"""A well-formed document read into numbers and lists of the right lengths. Nothing is proved."""

from fractions import Fraction
from typing import NamedTuple

from .designs import BlockReader, Blocks, Code, read_code
from .errors import Rejection
from .forms import Form, read_form, read_rational, shown
from .limits import Limits
from .permutations import Vector, read_generators
from .syntax import Json, integer


class Orbit(NamedTuple):
    name: str
    weight: Form
    values: list[Form]
    distinct: list[Form]  # told apart by their text: the hashes of numbers can be made to collide
    counts: list[int]  # how often each value stands in a node; empty for a balanced family
    design: Blocks | Code | None
    signs: dict[str, list[str]]
    size: int | None  # claimed under a group of matrices


class Factor(NamedTuple):
    name: str
    gammas: list[Fraction]
    degree: int
    polynomials: list[list[int]]


class Identity(NamedTuple):
    left: Fraction
    coefficients: list[Form]
    scales: list[Fraction]


class Certificate:
    def __init__(self, document: Json, limits: Limits) -> None:
        limits.require("dim", document["dim"])
        limits.require("degree", document["degree"])
        self.limits = limits
        self.on_sphere: bool = document["domain"] == "sphere"
        self.n: int = document["dim"] + 1
        self.degree: int = document["degree"]
        self.t = self.degree // 2 if self.on_sphere else self.degree
        self._read_gamma(document["gamma"])
        self.nodes = int(read_rational(document["nodes"], limits))
        self.positive: bool = document["positive"]
        self.inside: bool = document["inside"]

        self._symbols = {"": 0}
        self._forms: dict[str, Form] = {}
        self.polynomial: list[int] = []
        self.field_degree = 1
        self.center: list[Fraction] = []
        if "field" in document:
            self._read_field(document["field"])
        if "box" in document:
            self._read_box(document["box"])

        self.has_group = "group" in document or "matrices" in document
        self.generators: list[list[int]] = document.get("group", [])
        self.group = read_generators(self.generators, self.n, signed=self.on_sphere)
        self.matrices = [
            self._read_matrix(matrix, f"matrix {number}")
            for number, matrix in enumerate(document.get("matrices", []), 1)
        ]
        self.monomials: list[Vector] = list(map(tuple, document.get("monomials", [])))
        if any(len(alpha) != self.n for alpha in self.monomials):
            raise Rejection("wrong-length", f"each monomial needs {self.n} exponents")
        self.factors = [
            self._read_factor(factor, f"factor {number}")
            for number, factor in enumerate(document.get("factors", []), 1)
        ]
        if self.factors and len(self.factors) != self.n - 1:
            message = f"there are {len(self.factors)} factors, but the dimension is {self.n - 1}"
            raise Rejection("wrong-length", message)
        self._blocks = BlockReader(self.n, limits)
        self.orbits = [
            self._read_orbit(orbit, f"orbit {number}")
            for number, orbit in enumerate(document.get("orbits", []), 1)
        ]
        self.identity = (
            self._read_identity(document["identity"]) if "identity" in document else None
        )
        self._require_gamma_kept()

    def _read_gamma(self, gamma: str | list[str]) -> None:
        self.one_gamma = isinstance(gamma, str)
        texts = [gamma] if isinstance(gamma, str) else gamma
        self.gammas = [read_rational(text, self.limits) for text in texts]
        if min(self.gammas) <= -1:
            raise Rejection("bad-gamma", f"gamma is {shown(min(self.gammas))}, but must exceed -1")
        if self.one_gamma:
            self.gammas *= self.n
        elif len(texts) != self.n:
            raise Rejection("wrong-length", f"there are {len(texts)} gammas, not {self.n}")
        elif len(set(texts)) == 1:
            raise Rejection("bad-gamma", "equal gammas are written as one, not as a list")
        self.surface = self.on_sphere and gamma == "-1/2"

    def _require_gamma_kept(self) -> None:
        """Every symmetry that a proof uses must keep the measure."""
        if self.matrices and not self.surface:
            message = "matrices are only for the sphere with its surface measure, gamma = -1/2"
            raise Rejection("gamma-not-kept", message)
        if not (self.one_gamma or self.has_group or self.factors):
            message = "full orbits and families exchange coordinates of unequal gamma"
            raise Rejection("gamma-not-kept", message)
        for number, generator in enumerate(self.generators, 1):
            if [self.gammas[abs(g) - 1] for g in generator] != self.gammas:
                message = f"generator {number} exchanges coordinates of unequal gamma"
                raise Rejection("gamma-not-kept", message)

    def has_unknown(self, forms: list[Form]) -> bool:
        return any(k >= self.field_degree for form in forms for k, _ in form)

    def _integers(self, texts: list[str]) -> list[int]:
        return [int(read_rational(text, self.limits)) for text in texts]

    def _form(self, text: str) -> Form:
        if text not in self._forms:
            self._forms[text] = read_form(text, self._symbols, self.limits)
        return self._forms[text]

    def _read_field(self, field: Json) -> None:
        self.field_degree = degree = len(field["polynomial"]) - 1
        self.limits.require("field-degree", degree)
        self.polynomial = self._integers(field["polynomial"])
        self.interval = [read_rational(text, self.limits) for text in field["interval"]]
        if degree < 2 or self.polynomial[-1] == 0:
            raise Rejection("bad-number", "the polynomial needs degree 2 or more, and no leading 0")
        self._symbols |= {"theta" if k == 1 else f"theta^{k}": k for k in range(1, degree)}

    def _read_box(self, box: Json) -> None:
        self.digits: int = box["digits"]
        thetas = list(self._symbols.items())
        self.limits.charge(len(box["center"]) * len(thetas), len(box["center"]) * len(thetas) * 150)
        for k, text in enumerate(box["center"], 1):
            self.limits.require("digits", len(text))
            whole, places = text.split(".")
            if len(places) != self.digits:
                raise Rejection("bad-number", f"u{k} does not have {shown(self.digits)} places")
            self.center.append(Fraction(integer(whole + places), 10**self.digits))
            for theta, power in thetas:
                self._symbols[f"{theta}*u{k}" if power else f"u{k}"] = k * len(thetas) + power

    def _read_matrix(self, matrix: list[list[str]], name: str) -> list[list[Form]]:
        rows = [list(map(self._form, row)) for row in matrix]
        if {len(rows), *map(len, rows)} != {self.n} or any(map(self.has_unknown, rows)):
            message = f"{name} must have {self.n} rows of {self.n} numbers without unknowns"
            raise Rejection("bad-generator", message)
        return rows

    def _read_factor(self, factor: Json, name: str) -> Factor:
        self.limits.require("degree", factor["degree"])
        gammas = [read_rational(text, self.limits) for text in factor["gamma"]]
        polynomials = list(map(self._integers, factor["polynomials"]))
        if any(len(p) < 2 or p[-1] == 0 for p in polynomials):
            message = f"each polynomial of {name} needs degree 1 or more, and no leading 0"
            raise Rejection("bad-number", message)
        return Factor(name, gammas, factor["degree"], polynomials)

    def _read_orbit(self, orbit: Json, name: str) -> Orbit:
        listed = orbit.get("values") or orbit.get("squares")
        design: Blocks | Code | None = None
        if "design" in orbit:
            texts, counts = listed, []
            if "span" in orbit["design"]:
                design = read_code(orbit["design"], self.n, name)
            else:
                design = self._blocks.read(orbit["design"], name)
        else:
            pairs = listed or [(text, 1) for text in orbit["point"]]
            texts, counts = [text for text, _ in pairs], [count for _, count in pairs]
            if sum(counts) != self.n:
                found = shown(sum(counts))
                raise Rejection("wrong-length", f"{name} has {found} coordinates, not {self.n}")
        forms = {text: self._form(text) for text in texts}
        values, distinct = [forms[text] for text in texts], list(forms.values())
        weight = self._form(orbit["weight"])
        signs, size = orbit.get("signs", {}), orbit.get("size")
        return Orbit(name, weight, values, distinct, counts, design, signs, size)

    def _read_identity(self, identity: Json) -> Identity:
        terms = identity["terms"]
        if len(terms) != len(self.orbits):
            raise Rejection("wrong-length", "the identity must have one term for each orbit")
        return Identity(
            read_rational(identity["left"], self.limits),
            [self._form(term["coefficient"]) for term in terms],
            [read_rational(term["scale"], self.limits) for term in terms],
        )
