"""A well-formed document read into numbers and lists of the right lengths. Nothing is proved."""

from fractions import Fraction
from typing import NamedTuple

from .designs import BlockReader, Blocks, Code, read_code
from .errors import Rejection
from .forms import Form, read_form, read_rational, shown
from .limits import Limits
from .permutations import read_generators
from .syntax import Json, integer


class Orbit(NamedTuple):
    name: str
    weight: Form
    values: list[Form]
    distinct: list[Form]  # told apart by their text: the hashes of numbers can be made to collide
    counts: list[int]  # how often each value stands in a node; empty for a balanced family
    design: Blocks | Code | None
    signs: dict[str, list[str]]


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
        self.gamma = read_rational(document["gamma"], limits)
        if self.gamma <= -1:
            raise Rejection("bad-gamma", f"gamma is {shown(self.gamma)}, but must exceed -1")
        self.nodes = int(read_rational(document["nodes"], limits))
        self.positive: bool = document["positive"]
        self.inside: bool = document["inside"]

        self._symbols = {"": 0}
        self._forms: dict[str, Form] = {}
        self.polynomial: list[Fraction] = []
        self.center: list[Fraction] = []
        if "field" in document:
            self._read_field(document["field"])
        if "box" in document:
            self._read_box(document["box"])

        self.has_group = "group" in document
        self.group = read_generators(document.get("group", []), self.n, signed=self.on_sphere)
        self._blocks = BlockReader(self.n, limits)
        self.orbits = [
            self._read_orbit(orbit, f"orbit {number}")
            for number, orbit in enumerate(document["orbits"], 1)
        ]
        self.identity = (
            self._read_identity(document["identity"]) if "identity" in document else None
        )

    def _form(self, text: str) -> Form:
        if text not in self._forms:
            self._forms[text] = read_form(text, self._symbols, self.limits)
        return self._forms[text]

    def _read_field(self, field: Json) -> None:
        degree = len(field["polynomial"]) - 1
        self.limits.require("field-degree", degree)
        self.polynomial = [read_rational(text, self.limits) for text in field["polynomial"]]
        self.interval = [read_rational(text, self.limits) for text in field["interval"]]
        if degree < 2 or self.polynomial[-1] == 0:
            raise Rejection("bad-number", "the polynomial needs degree 2 or more, and no leading 0")
        self._symbols |= {"theta" if k == 1 else f"theta^{k}": k for k in range(1, degree)}

    def _read_box(self, box: Json) -> None:
        self.digits: int = box["digits"]
        for k, text in enumerate(box["center"], 1):
            self.limits.require("digits", len(text))
            whole, places = text.split(".")
            if len(places) != self.digits:
                raise Rejection("bad-number", f"u{k} does not have {shown(self.digits)} places")
            self.center.append(Fraction(integer(whole + places), 10**self.digits))
            self._symbols[f"u{k}"] = k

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
        return Orbit(name, weight, values, distinct, counts, design, orbit.get("signs", {}))

    def _read_identity(self, identity: Json) -> Identity:
        terms = identity["terms"]
        if len(terms) != len(self.orbits):
            raise Rejection("wrong-length", "the identity must have one term for each orbit")
        return Identity(
            read_rational(identity["left"], self.limits),
            [self._form(term["coefficient"]) for term in terms],
            [read_rational(term["scale"], self.limits) for term in terms],
        )
