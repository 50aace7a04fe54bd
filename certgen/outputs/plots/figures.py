"""Matplotlib figures whose bytes depend neither on the user's settings nor on the run."""

import io
from collections.abc import Callable
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Paul Tol's muted scheme, which readers with colour blindness can tell apart.
COLOURS = ("#332288", "#cc6677", "#44aa99", "#ddcc77", "#882255", "#88ccee", "#117733", "#aa4499")
INK = "#333333"
NO_DATES: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None},
}
STYLE = {
    "svg.hashsalt": "certgen",
    "pdf.fonttype": 42,
    "font.family": "serif",
    "mathtext.fontset": "dejavuserif",
}


def figure_bytes(
    draw: Callable[[Axes], None], size: tuple[float, float], ending: str, *, has_text: bool = True
) -> bytes:
    """Draw a figure of `size` inches, and return it as a png, svg or pdf file."""
    buffer = io.BytesIO()
    with matplotlib.style.context(["default", STYLE]):
        figure = Figure(size, layout="tight" if has_text else None)
        draw(figure.subplots() if has_text else figure.add_axes((0.02, 0.02, 0.96, 0.96)))
        figure.savefig(buffer, format=ending, dpi=200, metadata=NO_DATES[ending])
    return buffer.getvalue()
