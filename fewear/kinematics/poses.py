"""Dividing a cycle among its poses.

Between two poses at t₀ and t₁, the wear rate is the mean of theirs, weighted by hat functions φ of the way
travelled, and carried along the contact's path. The slip and the load are those of each moment:

    wear = Σ poses ∫ φ(t) · F(t) / F̃(t) · rate(p) · |slip velocity(t)| dt

F̃ is the load that the hats interpolate, so the integral of load over slip is exact with any poses.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fewear.arrays import Floats
from fewear.kinematics.cycle import Cycle, Pose, Stretch
from fewear.kinematics.signals import Signal

STEPS = 16
"""In an interval. Their staircase differs from a hat by 0.1% in its second moment."""
_MOST_STEPS = 32
_FIRST_INTERVALS = 8  # Fewer could miss a whole event between two poses, and agree with their halves.
_WIDEST_TURN = np.radians(20)  # Of a mesh, from one pose to the next.
_NOISE = 0.02  # Of a table's range. A smaller reversal is not given a pose.
_MOST_LOAD_RATIO = 4.0


def turning_points(values: Floats) -> list[int]:
    """Reversals, less those that are only noise."""
    noise, found, extreme, sense = _NOISE * np.ptp(values), [], 0, 0.0
    for index, value in enumerate(values.tolist()):
        change = value - values[extreme]
        if change * sense > 0:
            extreme = index
        elif abs(change) > noise:
            found += [extreme] * bool(sense)
            extreme, sense = index, np.sign(change)
    return found


def _signals(cycle: Cycle) -> list[Signal]:
    return [one.value for one in cycle.coordinates] + ([cycle.stroke] if cycle.stroke else [])


def _reversals(signal: Signal) -> list[float]:
    if signal.times is not None:
        return signal.times[turning_points(signal.at(signal.times))].tolist()
    if abs(signal.per_cycle) >= 2 * np.pi * abs(signal.amplitude):
        return []
    angle = np.arccos(-signal.per_cycle / (2 * np.pi * signal.amplitude))
    return [float((side * angle - signal.phase) / (2 * np.pi) % 1) for side in (-1, 1)]


def _distinct(times: Iterable[float]) -> Floats:
    return np.unique(np.round([0.0, 1.0, *times], 12))


def kinks(cycle: Cycle) -> Floats:
    """The ends of the cycle, and the times at which a given motion turns back."""
    moving = [one.value for one in cycle.coordinates if not one.forced] + [cycle.stroke or Signal()]
    return _distinct(time for signal in moving for time in _reversals(signal))


def is_steady(cycle: Cycle) -> bool:
    """Whether the faces, the load and the speed of the slip stay the same throughout."""
    open_track = any(track and not track.closed for track in cycle.tracks)
    for one, followed in zip(cycle.coordinates, cycle.followed, strict=True):
        if not one.value.is_constant and (followed or open_track or one.is_load):
            return False
    times = _distinct(time for signal in _signals(cycle) if signal.times is not None for time in signal.times)
    for signal in _signals(cycle):
        speeds = np.abs(np.diff(signal.at(times))) / np.diff(times)
        if signal.amplitude or np.ptp(speeds) > 1e-9 * speeds.max():
            return False
    return True


def first_times(cycle: Cycle) -> Floats:
    """The times of the first poses: at each reversal and each extreme of a load, and evenly between."""
    knots = [time for signal in _signals(cycle) for time in _reversals(signal)]
    ends = _distinct([*knots, cycle.shown or 0.0])
    turning = [
        index
        for index, one in enumerate(cycle.coordinates)
        if one.turns and cycle.followed[index] and not one.forced
    ]
    times = []
    for start, end in pairwise(ends):
        turn = np.abs(np.diff(cycle.values(np.array([start, end]))[:, turning], axis=0)).max(initial=0)
        count = np.ceil(max(_FIRST_INTERVALS * (end - start), turn / _WIDEST_TURN) - 1e-6)
        times += np.linspace(start, end, int(max(count, 1)) + 1).tolist()
    return _distinct(times)


def _way(steps: Floats, sizes: Floats) -> Floats:
    """The length of each step, with each column measured by its size."""
    return np.abs(steps) @ np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > 0)


def _load(cycle: Cycle, times: Floats) -> Floats:
    """The size of the applied forces, or if there are none, of the moments."""
    values, turns = cycle.values(times), np.array([one.turns for one in cycle.coordinates], bool)
    for chosen in (cycle.forced & ~turns & (cycle.stiffness == 0), cycle.forced & (cycle.stiffness == 0)):
        if values[:, chosen].any():
            return np.linalg.norm(values[:, chosen], axis=1)
    return np.ones(len(times))


def _interval(cycle: Cycle, start: float, end: float) -> tuple[Stretch, Floats, Floats]:
    """The steps from one time to another, the length of each, and its load over the interpolated one."""
    rows = [signal.times for signal in _signals(cycle) if signal.times is not None]
    times = np.unique(np.concatenate([np.linspace(start, end, STEPS + 1), *rows]).clip(start, end))
    places = np.column_stack([cycle.values(times) * ~cycle.forced, (cycle.stroke or Signal()).at(times)])
    steps, durations = np.diff(places, axis=0), np.diff(times)
    sizes = np.array([np.ptp(signal.samples) for signal in [*_signals(cycle), Signal()][: places.shape[1]]])
    slipped = _way(steps, sizes) if cycle.stroke is None else np.abs(steps[:, -1])
    slipped = slipped + 1e-12 * (slipped.sum() or 1) * durations
    ways = (_way(steps[:, :-1], sizes[:-1] * cycle.followed), _way(steps, sizes), durations)
    way = next(one for one in ways if one.sum() > 1e-12)
    progress = np.concatenate([[0], np.cumsum(way)]) / way.sum()
    loads, middles = _load(cycle, times), (progress[1:] + progress[:-1]) / 2
    # A long table is gathered into fewer steps, which keep its slip and its integral of load over slip.
    cuts = np.unique(np.linspace(0, len(steps), min(len(steps), _MOST_STEPS) + 1).round().astype(int))

    def total(values: Floats) -> Floats:
        return np.add.reduceat(values, cuts[:-1], axis=0)

    lengths, gathered = total(slipped), np.copysign(total(np.abs(steps)), total(steps))
    hats = total(slipped * middles) / lengths
    load = total(slipped * (loads[1:] + loads[:-1]) / 2) / lengths
    interpolated = np.interp(hats, [0, 1], loads[[0, -1]])
    ratios = np.divide(load, interpolated, out=np.ones(len(load)), where=interpolated > 0)
    stretch = Stretch(
        toward=1,
        weights=1 - hats,
        durations=total(durations),
        steps=gathered[:, :-1],
        strokes=gathered[:, -1],
        places=(places[cuts[1:], :-1] + places[cuts[:-1], :-1]) / 2,
        progress=np.column_stack([progress[cuts[:-1]], progress[cuts[1:]]]),
        length=float(way.sum()),
    )
    return stretch, lengths, np.minimum(ratios, _MOST_LOAD_RATIO)


def _pose(cycle: Cycle, time: float, sides: list[tuple[Stretch, Floats, Floats]], kink: bool) -> Pose:
    loaded = tuple(replace(one, weights=one.weights * ratios) for one, _, ratios in sides)
    plain = sum(one.weights @ lengths for one, lengths, _ in sides)
    weighted = sum(one.weights @ (lengths * ratios) for one, lengths, ratios in sides)
    return Pose(
        time, cycle.values(time), loaded, kink=kink, load_ratio=float(weighted / plain) if weighted else 1.0
    )


def _steady_poses(cycle: Cycle, directed: bool) -> tuple[Pose, ...]:
    poses = []
    for start, end in pairwise(kinks(cycle)):
        whole = _interval(cycle, start, end)[0]
        middle = cycle.values((start + end) / 2)
        stretch = Stretch(
            toward=0,
            weights=np.ones(1),
            durations=np.array([end - start]),
            steps=whole.steps.sum(axis=0, keepdims=True),
            strokes=whole.strokes.sum(keepdims=True),
            places=(middle * ~cycle.forced)[None],
            progress=np.zeros((1, 2)),
        )
        poses.append(Pose((start + end) / 2, middle, (stretch,)))
    return tuple(poses) if directed else (replace(poses[0], stretches=tuple(p.stretches[0] for p in poses)),)


def poses_at(cycle: Cycle, times: Floats, directed: bool) -> tuple[Pose, ...]:
    """With `directed`, the direction of slip matters, so a reversal has a pose on either side."""
    if cycle.increments:
        return cycle.increments
    if is_steady(cycle):
        return _steady_poses(cycle, directed)
    afters = [_interval(cycle, start, end) for start, end in pairwise(times)]
    befores = [
        (replace(one, toward=-1, weights=1 - one.weights, progress=1 - one.progress), lengths, ratios)
        for one, lengths, ratios in afters
    ]
    poses: list[Pose] = []
    for number, (time, kink) in enumerate(zip(times.tolist(), np.isin(times, kinks(cycle)), strict=True)):
        sides = [*befores[max(number - 1, 0) : number], *afters[number : number + 1]]
        groups = [[side] for side in sides] if kink and directed else [sides]
        poses += [_pose(cycle, time, group, bool(kink)) for group in groups]
    return tuple(poses)
