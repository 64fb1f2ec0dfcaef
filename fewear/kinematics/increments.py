"""The increments of a cycle in which points may stick, so that the path of the load matters."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from fewear.arrays import Floats
from fewear.kinematics.cycle import Cycle, Pose, Stretch
from fewear.kinematics.poses import turning_points

_PRESSING_STEPS = 8
_PER_HALF_LOOP = {2: 5, 3: 3}
_PER_TABLE = {2: 20, 3: 12}


def _gross_share(amplitude: float, give: float) -> float:
    """The share of a displacement by which the faces really move past each other."""
    return 1 - give / amplitude if amplitude > 2 * give else 0.0


def _increment(cycle: Cycle, time: float, share: float, slip: float, start: Floats, end: Floats) -> Pose:
    """It ends at `time`. The faces are taken to move past each other from `start` to `end`."""
    middle = (start + end) / 2
    stretch = Stretch(
        toward=0,
        weights=np.ones(1),
        durations=np.array([share]),
        steps=(end - start)[None],
        strokes=np.array([slip]),
        places=middle[None],
        progress=np.zeros((1, 2)),
    )
    return Pose(time % 1, cycle.values(time % 1), (stretch,), placed=middle)


def _pressing(cycle: Cycle, values: Floats) -> tuple[Pose, ...]:
    """Up to the load in `values`. The contact widens as a root of the load, so the first steps are small."""
    on_load = np.arange(len(values)) == cycle.load
    levels = (np.arange(1, _PRESSING_STEPS + 1) / _PRESSING_STEPS) ** 2
    return tuple(Pose(0.0, np.where(on_load, level * values, values), placed=0 * values) for level in levels)


def pressed(cycle: Cycle) -> Cycle:
    """A still load."""
    *lead_in, last = _pressing(cycle, cycle.values(0.0))
    return replace(cycle, increments=(last,), lead_in=tuple(lead_in), shown=None)


def fretted(cycle: Cycle, along: int, give: float, dim: int, fineness: float) -> Cycle:
    """The coordinate `along` goes as a cosine, and the first increment ends at its forward peak.

    `give` is the elastic displacement at which gross slip sets in. `fineness` multiplies the increments.
    """
    coordinate, unit = cycle.coordinates[along], np.eye(len(cycle.coordinates))[along]
    amplitude = coordinate.value.amplitude
    gross = 0.0 if coordinate.forced else _gross_share(amplitude, give)
    steps = round((_PER_HALF_LOOP[dim] - (0 if gross else 1)) * max(fineness, 1))
    guess = 0.2 * give if coordinate.forced else (gross or 0.2) * amplitude
    phases = np.cos(np.pi * np.arange(-1, 2 * steps) / steps)
    increments = tuple(
        _increment(
            cycle,
            number / (2 * steps),
            0.5 / steps,
            guess * (end - start),
            gross * amplitude * start * unit,
            gross * amplitude * end * unit,
        )
        for number, (start, end) in enumerate(pairwise(phases))
    )
    rest = cycle.values(0.0) * (1 - unit)
    # The mean of a load on another face is there before the touch, and its swing starts with the stroke.
    rest[cycle.loads] = [one.value.mean for one in cycle.coordinates if one.is_load]
    swing = (cycle.values(-0.5 / steps) - rest) * (unit + cycle.loads)
    rising = (Pose(0.0, rest + share * swing, placed=0 * unit) for share in (0.5, 1))
    return replace(cycle, increments=increments, lead_in=(*_pressing(cycle, rest), *rising), shown=0.0)


def stepped(cycle: Cycle, along: int, give: float, dim: int, fineness: float) -> Cycle:
    """A table of the coordinate `along` and of the load. The first increment ends at the greatest load."""
    signal, unit = cycle.coordinates[along].value, np.eye(len(cycle.coordinates))[along]
    assert signal.times is not None
    rows = np.arange(len(signal.times))
    fine = np.linspace(0, rows[-1], rows[-1] * int(np.ceil(2000 / rows[-1])) + 1)
    times = np.interp(fine, rows, signal.times)
    values = cycle.values(times)
    place, load = values[:, along], values[:, cycle.load]
    changes = [np.abs(np.diff(column)) for column in (place, place, load)]
    way = np.cumsum([0, *np.sum([change / (change.sum() or 1) for change in changes], axis=0)])
    count = round(_PER_TABLE[dim] * max(fineness, 1))
    cuts = np.searchsorted(way, np.linspace(0, way[-1], count + 1)[1:-1])
    cuts = np.unique([0, *cuts, *turning_points(place), *turning_points(load), len(fine) - 1])
    gross = _gross_share(np.ptp(place) / 2, give)
    increments = [
        replace(
            _increment(
                cycle,
                times[end],
                times[end] - times[start],
                float(np.copysign(changes[0][start:end].sum(), place[end] - place[start])),
                gross * place[start] * unit,
                gross * place[end] * unit,
            ),
            values=values[end],
        )
        for start, end in pairwise(cuts)
    ]
    peak = int(np.argmax(load[cuts[1:]]))
    return replace(
        cycle,
        increments=(*increments[peak:], *increments[:peak]),
        lead_in=(*_pressing(cycle, values[0]), *increments[:peak]),
        shown=increments[peak].time,
        distance=None,
    )
