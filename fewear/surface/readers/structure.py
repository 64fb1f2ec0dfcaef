"""How positions differ from heights, whatever their columns are called."""

from contextlib import suppress
from itertools import combinations

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.surface.readers.grids import find_lattice, grid_lines, is_rounded, mean_step, unevenness

_SAMPLE = 200_000


def is_monotonic(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(values[0] != values[-1] and ((steps >= 0).all() or (steps <= 0).all()))


def is_axis(edge: Floats, beside: Floats) -> bool:
    """Whether the edge of a matrix holds positions. That of a tilted plane is as even as the next line."""
    if len(edge) < 3 or not np.isfinite(edge).all() or not np.diff(edge).all() or unevenness(edge) > 0.4:
        return False
    return not np.allclose(np.diff(beside), mean_step(edge), rtol=0.5, atol=0)


def repeats(values: Floats) -> bool:
    sample = values[:_SAMPLE]
    return 2 * len(np.unique(sample)) <= len(sample)


def is_straight(x: Floats, y: Floats) -> bool:
    """Whether the points lie on one line, to within their own spacing."""
    share = (x - x[0]) / (x[-1] - x[0])
    return is_monotonic(y) and np.abs(y - y[0] - share * (y[-1] - y[0])).max() <= abs(mean_step(y))


def is_position(values: Floats) -> bool:
    """Whether the values run one way, or sweep a range again and again in even steps."""
    steps = np.abs(np.diff(values[:_SAMPLE]))
    if not np.isfinite(steps).all() or not steps.any():
        return False
    usual = np.median(steps[steps > 0])
    return is_monotonic(values) or bool(np.mean(np.abs(steps - usual) < 0.1 * usual) > 0.7)


def is_steady(values: Floats) -> bool:
    """Whether the values run one way in nearly even steps, as a clock or a stage does."""
    return is_monotonic(values) and (unevenness(values) < max(0.4, 0.02 * len(values)) or is_rounded(values))


def _has_lines(values: Floats) -> bool:
    if not np.isfinite(values).all():
        return False
    levels = np.unique(values)
    lines = (grid_lines(levels, jittered) for jittered in (True, False))
    return any(found and 1 < len(found[0]) <= len(values) / 2 for found in lines)


def lattice_pairs(numbers: Floats, among: list[int]) -> list[tuple[int, int]]:
    """Of the pairs of columns that give each point its own place on a grid, the fullest and evenest."""
    sample, ranks = numbers[:_SAMPLE], {}
    for a, b in combinations([at for at in among if _has_lines(sample[:, at])], 2):
        with suppress(InputError):  # Places repeat.
            if lattice := find_lattice(sample[:, a], sample[:, b]):
                axes = lattice[:2]
                is_full = 2 * len(sample) > len(axes[0]) * len(axes[1])
                if is_full or len(sample) > 1000:  # A few points fall on a sparse grid by chance.
                    ranks[a, b] = is_full, sum(len(axis) > 1 and is_steady(axis) for axis in axes)
    return [pair for pair, rank in ranks.items() if rank == max(ranks.values())]
