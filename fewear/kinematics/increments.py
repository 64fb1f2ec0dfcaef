"""The increments of a cycle in which points may stick, so that the path of the load matters."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.kinematics.cycle import Cycle, Pose, Stretch
from fewear.kinematics.poses import turning_points
from fewear.kinematics.signals import Signal

_PRESSING_STEPS = 8
_PER_HALF_LOOP = {2: 5, 3: 3}
_PER_CYCLE = {2: (12, 20), 3: (8, 12)}  # Where one value varies, and where several do.
_SAMPLES = 2000
_LEAST_LOAD = 1e-4  # Of the peak. With none at all, a body would have no place.


def gross_share(amplitude: float, give: float) -> float:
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
    on_load = cycle.forced if cycle.load is None else np.arange(len(values)) == cycle.load
    squeezed = not (on_load & (cycle.stiffness == 0) & (values != 0)).any()
    levels = (np.arange(1, _PRESSING_STEPS + 1) / _PRESSING_STEPS) ** 2
    return tuple(
        Pose(
            0.0,
            np.where(on_load, level * values, values),
            placed=0 * values,
            held_open=squeezed * (1 - level),
        )
        for level in levels
    )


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
    gross = 0.0 if coordinate.forced else gross_share(amplitude, give)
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
    return replace(
        cycle,
        increments=increments,
        lead_in=(*_pressing(cycle, rest), *rising),
        shown=0.0,
        gripped=frozenset([along] * coordinate.forced),
    )


def sample_times(cycle: Cycle) -> Floats:
    """Finely over the cycle, with every row of its tables."""
    rows = [one.value.times for one in cycle.coordinates if one.value.times is not None]
    return np.unique(np.concatenate([np.linspace(0, 1, _SAMPLES + 1), *rows]).round(12))


def mean_values(cycle: Cycle) -> Floats:
    """Midway between the extremes of each position and force."""
    values = cycle.values(sample_times(cycle))
    return (values.min(axis=0) + values.max(axis=0)) / 2


def _cuts(values: Floats, count: float) -> Ints:
    """The samples at which increments start and end: at each reversal, and evenly along the way between."""
    changes = np.abs(np.diff(values, axis=0))
    if not changes.any():
        return np.array([0, len(values) - 1])
    way = np.cumsum([0, *(changes / changes.sum(axis=0)).mean(axis=1)])
    ends = np.unique([0, *(row for column in values.T for row in turning_points(column)), len(values) - 1])
    between = [
        np.linspace(start, end, int(np.ceil(count * (end - start) - 1e-6)) + 1)[1:-1]
        for start, end in pairwise(way[ends])
    ]
    return np.unique([*ends, *np.searchsorted(way, np.concatenate(between) - 1e-9)])


def _loads(cycle: Cycle, values: Floats) -> tuple[Floats, Mask]:
    """How hard each row of values presses, and the coordinates that do."""
    turns = np.array([one.turns for one in cycle.coordinates], bool)
    if cycle.load is not None:
        return values[:, cycle.load], (np.arange(len(turns)) == cycle.load) & cycle.forced
    dead = cycle.pressed & (cycle.stiffness == 0)
    chosen = dead & ~turns if values[:, dead & ~turns].any() else dead
    return np.linalg.norm(values[:, chosen], axis=1), chosen


def stepped(cycle: Cycle, gross: float, dim: int, fineness: float) -> Cycle:
    """Any positions and forces. The first increment ends at the greatest load.

    The faces move past each other by the share `gross` of the given way. Each pose stands for half of the
    increment on either side. `fineness` multiplies the increments.
    """
    times, mean = sample_times(cycle), mean_values(cycle)
    values, given = cycle.values(times), ~cycle.forced
    varying = np.ptp(values, axis=0) > 0
    cuts = _cuts(values[:, varying], _PER_CYCLE[dim][int(varying.sum() > 1)] * max(fineness, 1))
    times, values = times[cuts], values[cuts]
    loads, pressing = _loads(cycle, values)
    peak = int(np.argmax(loads[1:]))
    values[np.ix_(loads < _LEAST_LOAD * loads.max(), pressing)] = _LEAST_LOAD * values[1 + peak, pressing]
    places = (mean + gross * (values - mean)) * given
    steps, durations, increments = np.diff(places, axis=0), np.diff(times), []
    for number, place in enumerate(places[1:]):
        sides = [number, (number + 1) % len(steps)]
        stretch = Stretch(
            toward=0,
            weights=np.ones(2),
            durations=durations[sides] / 2,
            steps=steps[sides] / 2,
            strokes=np.diff((cycle.stroke or Signal()).at(times))[sides] / 2,
            places=place + steps[sides] * [[-0.25], [0.25]],
            progress=np.zeros((2, 2)),
        )
        rewind = 0.0 if number else cycle.advances
        increments.append(Pose(times[number + 1] % 1, values[number + 1], (stretch,), place, rewind=rewind))
    rest = np.where(cycle.advances != 0, values[0], mean * (given | cycle.pressed))
    rising = (Pose(0.0, rest + share * (values[0] - rest), placed=0 * rest) for share in (0.5, 1))
    # The first increment winds back what the cycle before it has advanced, and here there was none.
    start = Pose(0.0, values[0] + cycle.advances, placed=0 * rest, rewind=-cycle.advances)
    return replace(
        cycle,
        increments=(*increments[peak:], *increments[:peak]),
        lead_in=(*_pressing(cycle, rest), *rising, start, *increments[:peak]),
        shown=None if cycle.shown is None else increments[peak].time,
        distance=None,
        shakes_down=True,
        slipping=gross,
    )


def fineness_for(tolerance: float, usual: float) -> float:
    """The error of the increments is of second order."""
    return float(np.sqrt(usual / tolerance).clip(max=4))
