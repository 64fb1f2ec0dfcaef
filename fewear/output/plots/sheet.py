"""A titled figure of equal panels."""

from textwrap import shorten
from typing import Any

from matplotlib.figure import Figure

from fewear.model.result import Result

# Names and titles are text, never formulas. A fixed title height spares a layout pass.
STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.titley": 1.0,
    "axes.titlesize": "medium",
    "image.interpolation_stage": "data",
}


def sheet(result: Result, rows: int, columns: int, row_height: float = 4.0) -> tuple[Figure, Any]:
    """Margins are fixed, since automatic layout draws everything twice."""
    width, height = 3.5 + 4.5 * columns, 0.6 + row_height * rows
    figure = Figure(figsize=(width, height), dpi=100)
    margins = {
        "left": 0.95 / width,
        "right": 1 - 1.6 / width,
        "bottom": 0.6 / height,
        "top": 1 - 0.8 / height,
    }
    figure.suptitle(shorten(result.title, int(10 * width)), y=1 - 0.12 / height)
    return figure, figure.subplots(
        rows, columns, squeeze=False, gridspec_kw=margins | {"wspace": 0.35, "hspace": 1.2 / row_height}
    )
