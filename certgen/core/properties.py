"""The properties that a request may ask of a rule."""

from typing import NamedTuple


class Properties(NamedTuple):
    """Whether a rule is fully symmetric, has only interior nodes, and has rational numbers."""

    symmetric: bool = False
    interior: bool = False
    rational: bool = False

    def has(self, wanted: "Properties") -> bool:
        return all(held or not asked for held, asked in zip(self, wanted, strict=True))

    @property
    def names(self) -> list[str]:
        return [name for name in self._fields if getattr(self, name)]
