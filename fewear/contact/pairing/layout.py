"""Where the grids of a rough contact lie."""

from dataclasses import dataclass

from fewear.arrays import Floats
from fewear.surface.laying import Grid


@dataclass(frozen=True, eq=False)
class Layout:
    window: Grid
    """The points that can touch."""
    cells: tuple[Grid, ...]
    """For each body: the window, and all of its own surface."""
    centres: tuple[Floats, ...]
    """The middle of each body's surface."""
