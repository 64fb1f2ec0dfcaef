"""Points with their own coordinates, put on a regular grid."""

import numpy as np
from numpy.typing import NDArray

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.surface.readers.stored import Stored, check_size, warn

_MOST_SCATTERED = 1_000_000
_WIDEST_GAP = 4  # In mean steps. Beyond it, the points no longer sample the profile fairly.


def mean_step(x: Floats) -> float:
    return float(x[-1] - x[0]) / (len(x) - 1)


def unevenness(x: Floats) -> float:
    """The furthest that a point lies from its place on an even axis, in steps."""
    step = abs(mean_step(x))
    return float(np.abs(x - np.linspace(x[0], x[-1], len(x))).max()) / step if step > 0 else np.inf


def is_rounded(x: Floats) -> bool:
    """Whether these are even positions printed with too few digits: steps of two sizes, well mixed."""
    steps = np.diff(x)
    digit = np.ptp(steps)
    two_sizes = np.minimum(steps - steps.min(), steps.max() - steps).max() <= 1e-3 * digit
    return bool(two_sizes and unevenness(x) * mean_step(x) <= 1.01 * digit)


def interpolated(heights: Floats, x: Floats, count: int | None = None) -> Floats:
    """Each row at even positions. A point next to a missing one is missing."""
    even = np.linspace(x[0], x[-1], count or len(x))
    return np.array([np.interp(even, x, row) for row in heights])


def _even_rows(heights: Floats, x: Floats, name: str, notes: list[str]) -> tuple[Floats, float]:
    """The rows on an even, rising axis, and its step."""
    if x[0] > x[-1]:
        x, heights = x[::-1], heights[:, ::-1]
    steps = np.diff(x)
    if not (steps > 0).all():
        raise InputError(f"the {name} positions must all rise or all fall")
    usual = np.quantile(steps, 0.5, method="lower")
    strides = np.rint(steps / usual)
    if (
        np.mean(strides == 1) > 0.6
        and strides.min() == 1 < strides.max() <= 10 * len(x)
        and np.abs(steps / usual - strides).max() < 0.1
        and not (is_rounded(x) and np.count_nonzero(strides > 1) > 2)
    ):
        index = np.r_[0, np.cumsum(strides)].astype(int)
        check_size((index[-1] + 1) * len(heights))
        spread = np.full((len(heights), index[-1] + 1), np.nan)
        spread[:, index] = heights
        notes.append(f"{spread.shape[1] - len(x)} absent {name} positions count as missing")
        return spread, float(x[-1] - x[0]) / index[-1]
    if unevenness(x) < 0.1 or (is_rounded(x) and len(x) > 8):
        return heights, mean_step(x)
    count = round(np.clip((x[-1] - x[0]) / usual + 1, len(x), 4 * len(x)))
    check_size(count * len(heights))
    warn(notes, f"the {len(x)} {name} positions are uneven; heights are interpolated to {count} even ones")
    return interpolated(heights, x, count), float(x[-1] - x[0]) / (count - 1)


def from_axes(heights: Floats, x: Floats, y: Floats) -> Stored:
    notes: list[str] = []
    heights, dx = _even_rows(heights, x, "x", notes)
    across, dy = _even_rows(heights.T, y, "y", notes)
    return Stored("matrix", across.T, (dx, dy), notes=notes)


def _check_positions(*coordinates: Floats) -> None:
    for values in coordinates:
        if not (known := np.isfinite(values)).all():
            raise InputError(f"point {known.argmin() + 1} has no position")


def from_profile(x: Floats, heights: Floats, any_order: bool = False) -> Stored:
    _check_positions(x)
    if len(x) < 3:
        raise InputError("fewer than three points have a height")
    if x[0] > x[-1]:
        x, heights = x[::-1], heights[::-1]
    if (np.diff(x) < 0).any() and (any_order or unevenness(np.sort(x)) < 0.1):
        order = np.argsort(x)
        x, heights = x[order], heights[order]
        if not np.diff(x).all():
            raise InputError("positions repeat out of order, so it holds more than one profile")
    steps, step = np.diff(x), mean_step(x)
    if steps.min() < 0 or step == 0:
        raise InputError("the positions in the first column must all rise or all fall")
    stored = Stored("profile", heights[None], (step, step))
    if steps.max() > _WIDEST_GAP * step and not is_rounded(x):
        x, first = np.unique(x, return_index=True)
        stored.heights, step = _even_rows(heights[None, first], x, "x", stored.notes)
        stored.steps = (step, step)
    elif (off := unevenness(x)) > 1e-3:
        stored.positions = x.copy()
        stored.notes.append(f"positions are up to {off:.2g} steps from even; the spacing is their mean")
    return stored


def grid_lines(levels: Floats, jittered: bool) -> tuple[Floats, Floats] | None:
    """The grid lines that sorted, distinct coordinates lie on, and the lowest coordinate on each."""
    if not jittered or len(levels) < 2:
        return levels, levels
    gaps = np.diff(levels)
    first = np.r_[0, np.flatnonzero(gaps > gaps.max() / 5) + 1]
    low, high = levels[first], levels[np.r_[first[1:], len(levels)] - 1]
    return ((low + high) / 2, low) if (high - low).max() < gaps.max() else None


def find_lattice(x: Floats, y: Floats) -> tuple[Floats, Floats, NDArray[np.intp]] | None:
    """The lines of the grid that the points lie on, if any, and each point's flat index in it."""
    levels = np.unique(x), np.unique(y)
    for jittered in (True, False):
        along, across = (grid_lines(values, jittered) for values in levels)
        if along is None or across is None or (cells := len(along[0]) * len(across[0])) > 20 * len(x):
            continue
        check_size(cells)
        index = np.searchsorted(across[1][1:], y, "right")
        index *= len(along[0])
        index += np.searchsorted(along[1][1:], x, "right")
        taken = np.zeros(cells, bool)
        taken[index] = True
        if np.count_nonzero(taken) == len(x):
            return along[0], across[0], index
        if not jittered:
            raise InputError(f"{len(x) - np.count_nonzero(taken)} points repeat the x and y of another")
    return None


def _scattered(x: Floats, y: Floats, heights: Floats) -> Stored:
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import QhullError

    if len(x) > _MOST_SCATTERED:
        raise InputError(f"its points are not on a grid; at most {_MOST_SCATTERED} such are interpolated")
    width, length = np.ptp(x), np.ptp(y)
    step = np.sqrt(width * length / len(x))
    nx, ny = (int(np.clip(np.rint(side / step), 2, len(x))) for side in (width, length))
    try:
        surface = LinearNDInterpolator(np.c_[x - x.min(), y - y.min()] / step, heights)
    except QhullError:
        raise InputError("its points lie neither on a grid nor over an area") from None
    grid = surface(*np.meshgrid(np.linspace(0, width / step, nx), np.linspace(0, length / step, ny)))
    stored = Stored("x-y-z points", grid, (width / (nx - 1), length / (ny - 1)))
    warn(stored.notes, f"the {len(x)} points are not on a grid; heights are interpolated to {nx} × {ny}")
    return stored


def from_cloud(x: Floats, y: Floats, heights: Floats) -> Stored:
    _check_positions(x, y)
    if not np.ptp(x) or not np.ptp(y):
        return from_profile(x if np.ptp(x) else y, heights)
    if not (lattice := find_lattice(x, y)):
        return _scattered(x, y, heights)
    along, across, index = lattice
    grid = np.full((len(across), len(along)), np.nan)
    grid.ravel()[index] = heights
    stored = from_axes(grid, along, across)
    stored.format = "x-y-z points"
    return stored
