"""A rig's log: many readings of one test, under a load and a speed that are measured and so waver."""

import numpy as np
from numpy.typing import NDArray

from fewear.arrays import Floats
from fewear.errors import log

_WAVER = 0.1
"""A load or a speed within this share of its median is the same setting."""
_STEADY_SHARE = 0.8
"""Of the distance. The rest may be starting and stopping."""
_LONG = 10


def stretches(distance: Floats) -> list[NDArray[np.intp]]:
    """The rows, parted wherever the distance starts again."""
    return np.split(np.arange(len(distance)), np.flatnonzero(np.diff(distance) < 0) + 1)


def steadied(values: Floats, distance: Floats, label: str) -> Floats:
    """The values of a condition, with its mean over the distance wherever it only wavers about one setting.

    Settings that someone typed differ at few rows and never return, or stand beside equal distances.
    """
    values = values.copy()
    for rows in stretches(distance):
        known, slid = values[rows], np.diff(distance[rows], prepend=distance[rows[:1]])
        if len(rows) < 4 or not np.isfinite(known).all() or np.count_nonzero(slid) < 0.6 * len(rows):
            continue
        steps, level = np.diff(known), np.median(known[slid > 0])
        near = np.abs(known - level) <= _WAVER * level
        wavers = steps.min() < 0 < steps.max() or np.ptp(known) < 0.2 * _WAVER * level
        if np.ptp(known) > 0 and (wavers or len(rows) > _LONG) and slid @ near >= _STEADY_SHARE * slid.sum():
            values[rows] = mean = slid @ known / slid.sum()
            if abs(mean - level) > 0.2 * _WAVER * level:
                log.warning("%s: is not steady, and its mean over the distance is used", label)
        elif len(rows) > _LONG and len(set(known[slid > 0])) > 1:
            log.warning(
                "%s: changes as the distance runs on, yet each value is taken as a test of a new specimen",
                label,
            )
    return values
