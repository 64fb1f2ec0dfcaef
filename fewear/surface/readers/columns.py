"""Which columns of a table are positions, and which is the height."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, log
from fewear.surface.readers.grids import from_cloud, from_profile, mean_step, unevenness
from fewear.surface.readers.header import Column
from fewear.surface.readers.stored import Channel, OptionError, Stored, choose

_COUNTER = re.compile(
    r"(?i)(?:(?:sample|point|data|scan|frame|trigger|reading|row|line|column|col|pixel)s?[ _-]?)?"
    r"(?:index|idx|counter|count|cnt|number|num|no\.?|nr\.?|id)?|[ijn]|pt|seq(?:uence)?|номер|точка"
)
_CLOCK = re.compile(r"(?i)(?:elapsed )?(?:t|time(?: ?stamp)?|zeit|время)(?:[ _,/]+(?:[mμu]?s|sec))?")
_HEIGHT = re.compile(r"(?i)(?:z|h|height|altitude|elevation|höhe|hauteur|высота)(?![^\W\d_])")
_ROW = re.compile(r"(?i)row|line")
_COORDINATE = re.compile(r"(?i)[xy](?![a-z])")


def is_monotonic(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(values[0] != values[-1] and ((steps >= 0).all() or (steps <= 0).all()))


def is_axis(edge: Floats, beside: Floats) -> bool:
    """Whether the edge of a matrix holds positions. That of a tilted plane is as even as the next line."""
    if len(edge) < 3 or not np.isfinite(edge).all() or not np.diff(edge).all() or unevenness(edge) > 0.4:
        return False
    return not np.allclose(np.diff(beside), mean_step(edge), rtol=0.5, atol=0)


def _repeats(values: Floats) -> bool:
    sample = values[:200_000]
    return 2 * len(np.unique(sample)) <= len(sample)


def has_positions(numbers: Floats) -> bool:
    """Whether a narrow table without headings starts with coordinates."""
    if numbers.shape[1] <= 3:
        return True
    if len(numbers) <= 2 * numbers.shape[1]:
        return False
    cloud = _repeats(numbers[:, 0]) and _repeats(numbers[:, 1])
    return cloud or is_axis(numbers[:, 0], numbers[:, 1])


def _is_straight(x: Floats, y: Floats) -> bool:
    """Whether the points lie on one line, to within their own spacing."""
    share = (x - x[0]) / (x[-1] - x[0])
    return is_monotonic(y) and np.abs(y - y[0] - share * (y[-1] - y[0])).max() <= abs(mean_step(y))


def _counts(values: Floats) -> bool:
    return bool(values[0] % 1 == 0 and (np.diff(values) == 1).all())


def _counters(numbers: Floats, heads: list[Column], free: list[int]) -> list[int]:
    """The columns that count samples, rows or seconds: by their names, or the first by its steps of one."""
    found = [
        at
        for at in free
        if not heads[at].unit
        and (
            _CLOCK.fullmatch(name := heads[at].name)
            or (_COUNTER.fullmatch(name) and not (numbers[:, at] % 1).any())
        )
    ]
    others = [numbers[:, at] for at in free[1:] if at not in found]
    if (
        0 in found
        or len(others) < 2
        or heads[0].unit
        or _COORDINATE.match(heads[0].name)
        or not _counts(numbers[:, 0])
    ):
        return found
    if (heads[0].name == "column 1" and (len(others) > 2 or is_monotonic(others[0]))) or any(
        is_axis(one, beside) for one, beside in permutations(others, 2)
    ):
        log.warning("the first column rises in steps of 1, so it is taken for a counter, and not for x")
        return [0, *found]
    return found


def names_columns(heads: list[Column]) -> bool:
    """Whether these head positions and heights, and not the columns of a matrix."""
    return any(head.unit or head.name.lower() in ("x", "z", "height", "altitude") for head in heads)


def _is_position(values: Floats) -> bool:
    """Whether the values run one way, or sweep a range again and again in even steps."""
    steps = np.abs(np.diff(values[:200_000]))
    if not np.isfinite(steps).all() or not steps.any():
        return False
    usual = np.median(steps[steps > 0])
    return is_monotonic(values) or bool(np.mean(np.abs(steps - usual) < 0.1 * usual) > 0.7)


def _coordinates(numbers: Floats, heads: list[Column], free: list[int]) -> list[int]:
    """The columns of position, x first. There are none if only the heights can be told."""
    named = {heads[at].name[0].lower(): at for at in reversed(free) if _COORDINATE.match(heads[at].name)}
    rest = [at for at in free if not _HEIGHT.match(heads[at].name)]
    has_z = len(rest) < len(free)
    if has_z and "x" not in named and not any(_is_position(numbers[:, at]) for at in rest):
        pair = rest[:2]  # Scattered points, if anything marks both as positions.
        return (
            pair
            if pair == free[:2] or all(heads[at].unit or _repeats(numbers[:, at]) for at in pair)
            else rest[:1]
        )
    if not has_z and len(free) == 1:
        return []
    if not has_z and "x" not in named and not _is_position(first := numbers[:, free[0]]):
        later = [numbers[:, at] for at in free[1:] if len(free) == 2 or not _counts(numbers[:, at])]
        if (
            any(is_axis(one, first) for one in later)
            and np.ptp(first) != 0
            and not is_monotonic(np.nan_to_num(first))
        ):
            rest, has_z = free[1:], True  # The heights stand before their positions.
    x = named.get("x", next((at for at in rest if has_z and _is_position(numbers[:, at])), rest[0]))
    rest.remove(x)
    if len(rest) < (1 if has_z else 2):
        return [x]
    y = named.get("y", rest[0])
    if is_monotonic(numbers[:, x]) and not _repeats(numbers[:, x]):
        on_line = not np.ptp(numbers[:, y]) or _is_straight(numbers[:, x], numbers[:, y])
        if not (on_line or (has_z and "y" in named)):
            return [x]
    return [x, y]


def _counted(numbers: Floats, heads: list[Column], counters: list[int], heights: Floats) -> Stored:
    """Counters give the order of the points, but not the distance between them."""
    repeating = [at for at in counters if _repeats(numbers[:, at]) and np.ptp(numbers[:, at])]
    repeating.sort(key=lambda at: bool(_ROW.match(heads[at].name)))
    if len(repeating) > 1:
        stored = from_cloud(numbers[:, repeating[0]], numbers[:, repeating[-1]], heights)
    elif (
        repeating and is_monotonic(rows := numbers[:, repeating[0]]) and _ROW.match(heads[repeating[0]].name)
    ):
        _, first, row = np.unique(rows, return_index=True, return_inverse=True)
        stored = from_cloud(np.arange(len(rows), dtype=float) - first[row], rows, heights)
    else:
        stored = from_profile(numbers[:, max(counters, key=lambda at: np.ptp(numbers[:, at]))], heights)
    return replace(stored, steps=None, positions=None, counter=heads[counters[0]].name)


def _placed(positions: list[Floats], heights: Floats, heads: list[Column]) -> Stored:
    x, y = positions[0], positions[-1]
    if len(positions) == 1:
        return from_profile(x, heights, any_order=heads[0].name.lower() in ("x", "r"))
    if is_monotonic(x) and _is_straight(x, y) and heads[0].unit == heads[1].unit:
        return from_profile(np.hypot(x - x[0], y - y[0]), heights)
    return from_cloud(x, y, heights)


def from_columns(numbers: Floats, heads: list[Column], channel: Channel) -> Stored:
    flags = [at for at, head in enumerate(heads) if head.name.lower() == "valid" and len(heads) > 2][:1]
    free = [at for at in range(len(heads)) if at not in flags]
    counters = _counters(numbers, heads, free)
    if not (free := [at for at in free if at not in counters]):
        raise InputError("has no column of heights: each is a counter or a clock")
    places = _coordinates(numbers, heads, free)
    if counters and not any(heads[at].unit or _is_position(numbers[:, at]) for at in places[:1]):
        places = places if len(places) > 1 else []
    if not places and not counters:
        places = free[:1]
    values = [at for at in free if at not in places]
    names = tuple(heads[at].name for at in values)
    default = next((number for number, name in enumerate(names) if _HEIGHT.match(name)), 0)
    z = values[choose(channel, names, default)]
    if heads[z].other_unit and channel is not None:
        raise OptionError("channel", f"its column {heads[z].name} is not a length")
    for flag in flags:
        numbers[numbers[:, flag] == 0, z] = np.nan
    if places:
        stored = _placed([numbers[:, at] for at in places], numbers[:, z], [heads[at] for at in places])
        if stored.format == "profile" and not np.ptp(numbers[:, places[0]]):
            places.pop(0)
        places = places[: 1 if stored.format == "profile" else 2]
        stored.lateral_units = heads[places[0]].unit, heads[places[-1]].unit
        stored.notes.append(f"positions from {' and '.join(heads[at].name for at in places)}")
    else:
        stored = _counted(numbers, heads, counters, numbers[:, z])
    stored.notes += [f"{heads[at].name} is a counter or a clock, not a position" for at in counters]
    stored = replace(stored, height_unit=heads[z].unit, own="wear_depth" in names)
    return replace(stored, channel=heads[z].name, channels=names)
