"""Which columns of a table are positions, and which is the height."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import permutations

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, log
from fewear.surface.readers.grids import from_cloud, from_profile, mean_step, unevenness
from fewear.surface.readers.header import Column
from fewear.surface.readers.stored import Channel, OptionError, Stored, choose
from fewear.surface.readers.structure import (
    is_axis,
    is_monotonic,
    is_position,
    is_steady,
    is_straight,
    lattice_pairs,
    repeats,
)

_COUNTER = re.compile(
    r"(?i)(?:(?:sample|point|data|scan|frame|trigger|reading|row|line|column|col|pixel)s?[ _-]?)?"
    r"(?:index|idx|counter|count|cnt|number|num|no\.?|nr\.?|id)?|[ijn]|pt|seq(?:uence)?|номер|точка"
)
_CLOCK = re.compile(r"(?i)(?:elapsed )?(?:t|time(?: ?stamp)?|zeit|время)(?:[ _,/]+(?:[mμu]?s|sec))?")
_HEIGHT = re.compile(r"(?i)(?:z|h|height|altitude|elevation|höhe|hauteur|высота)(?![^\W\d_])")
_ROW = re.compile(r"(?i)row|line")
_COORDINATE = re.compile(r"(?i)[xy](?![a-z])")


def has_positions(numbers: Floats) -> bool:
    """Whether a narrow table without headings holds coordinates."""
    if numbers.shape[1] <= 3:
        return True
    if len(numbers) <= 2 * numbers.shape[1]:
        return False
    cloud = repeats(numbers[:, 0]) and repeats(numbers[:, 1])
    if cloud or is_axis(numbers[:, 0], numbers[:, 1]):
        return True
    width = numbers.shape[1]
    return len(numbers) > 4 * width and (
        any(is_axis(numbers[:, at], numbers[:, 0]) for at in range(1, width))
        or bool(lattice_pairs(numbers, list(range(width))))
    )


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


def _doubt(cause: str, reading: str) -> None:
    log.warning("%s, so %s; if that is wrong, head the columns x, y and z", cause, reading)


def _names(heads: list[Column], among: Iterable[int]) -> str:
    return " and ".join(heads[at].name for at in among)


def _on_lattice(numbers: Floats, heads: list[Column], among: list[int], named: dict[str, int]) -> list[int]:
    """The two columns that form a grid, wherever they stand."""
    pairs = [pair for pair in lattice_pairs(numbers, among) if set(named.values()) <= set(pair)]
    pairs = [pair for pair in pairs if all(heads[at].unit for at in pair)] or pairs
    if not pairs:
        return []
    x, y = pairs[0]
    if len(pairs) > 1:
        _doubt("several pairs of columns form a grid", f"{_names(heads, (x, y))} are taken for x and y")
    return [y, x] if y == named.get("x") or x == named.get("y") else [x, y]


def _along_line(numbers: Floats, heads: list[Column], rising: list[int]) -> list[int]:
    """Of columns that all rise steadily, the position. Only a heading tells a clock from a stage."""
    for marked in (
        [at for at in rising if _COORDINATE.match(heads[at].name)],
        [at for at in rising if heads[at].unit],
        [at for at in rising if not heads[at].other_unit],
    ):
        if len(marked) == 1:
            return marked
    x, y = rising[:2]
    steps = " and ".join(f"{abs(mean_step(numbers[:, at])):.4g}" for at in rising)
    cause = f"{_names(heads, rising)} rise steadily, in steps of {steps}, and one may be a clock"
    if y == x + 1 and heads[x].unit == heads[y].unit and is_straight(numbers[:, x], numbers[:, y]):
        _doubt(
            cause, f"the spacing is a guess: {_names(heads, (x, y))} are taken for x and y of a slanting line"
        )
        return [x, y]
    _doubt(cause, f"the spacing is a guess: {heads[x].name} is taken for x")
    return [x]


def _coordinates(numbers: Floats, heads: list[Column], free: list[int]) -> list[int]:
    """The columns of position, x first. There are none if only the heights can be told."""
    named = {heads[at].name[0].lower(): at for at in reversed(free) if _COORDINATE.match(heads[at].name)}
    rest = [at for at in free if not _HEIGHT.match(heads[at].name)]
    has_z = len(rest) < len(free)
    if len(rest) > 2 and len(named) < 2 and (pair := _on_lattice(numbers, heads, rest, named)):
        return pair
    if has_z and "x" not in named and not any(is_position(numbers[:, at]) for at in rest):
        pair = rest[:2]  # Scattered points, if anything marks both as positions.
        return (
            pair
            if pair == free[:2] or all(heads[at].unit or repeats(numbers[:, at]) for at in pair)
            else rest[:1]
        )
    if not has_z and len(free) == 1:
        return []
    if not has_z and "x" not in named and not is_position(first := numbers[:, free[0]]):
        later = [numbers[:, at] for at in free[1:] if len(free) == 2 or not _counts(numbers[:, at])]
        if (
            any(is_axis(one, first) for one in later)
            and np.ptp(first) != 0
            and not is_monotonic(np.nan_to_num(first))
        ):
            rest, has_z = free[1:], True  # The heights stand before their positions.
    x = named.get("x", next((at for at in rest if has_z and is_position(numbers[:, at])), rest[0]))
    rest.remove(x)
    if len(rest) < (1 if has_z else 2):
        return [x]
    y = named.get("y", rest[0])
    if is_monotonic(numbers[:, x]) and not repeats(numbers[:, x]):
        if "y" in named:
            on_line = not np.ptp(numbers[:, y]) or is_straight(numbers[:, x], numbers[:, y])
            return [x, y] if on_line or has_z else [x]
        rising = [at for at in rest if is_steady(numbers[:, at])]
        if not has_z and rising == rest:
            rising.pop()  # The heights of a slope.
        if rising:
            return _along_line(numbers, heads, [x, *rising])
        return [x] if np.ptp(numbers[:, y]) else [x, y]
    if not has_z and len(named) < 2 and np.ptp(numbers[:, x]) and np.ptp(numbers[:, y]):
        _doubt("no two columns form a grid", f"{_names(heads, (x, y))} are taken for x and y")
    return [x, y]


def _likely_height(numbers: Floats, heads: list[Column], values: list[int], places: list[int]) -> int:
    """Of columns whose headings name no height, the first that is neither steady nor constant."""
    lengths = [at for at in values if not heads[at].other_unit] or values
    rough = [at for at in lengths if not is_steady(numbers[:, at]) and np.ptp(numbers[:, at]) != 0]
    z = (rough or lengths)[0]
    is_plain = z == lengths[0] and z > max(places, default=-1)
    if len(numbers) > 10 and unevenness(numbers[:, z]) < 1e-3:
        _doubt(
            "no heading names the heights",
            f"they are taken from {heads[z].name}, which rises like a position",
        )
    elif len(lengths) > 1 and (not is_plain or (is_position(numbers[:, z]) and len(rough) > 1)):
        _doubt("no heading names the heights", f"they are taken from {heads[z].name}")
    return z


def _counted(numbers: Floats, heads: list[Column], counters: list[int], heights: Floats) -> Stored:
    """Counters give the order of the points, but not the distance between them."""
    repeating = [at for at in counters if repeats(numbers[:, at]) and np.ptp(numbers[:, at])]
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
    if is_monotonic(x) and is_straight(x, y) and heads[0].unit == heads[1].unit:
        return from_profile(np.hypot(x - x[0], y - y[0]), heights)
    return from_cloud(x, y, heights)


def from_columns(numbers: Floats, heads: list[Column], channel: Channel) -> Stored:
    flags = [at for at, head in enumerate(heads) if head.name.lower() == "valid" and len(heads) > 2][:1]
    free = [at for at in range(len(heads)) if at not in flags]
    counters = _counters(numbers, heads, free)
    if not (free := [at for at in free if at not in counters]):
        raise InputError("has no column of heights: each is a counter or a clock")
    places = _coordinates(numbers, heads, free)
    if counters and not any(heads[at].unit or is_position(numbers[:, at]) for at in places[:1]):
        places = places if len(places) > 1 else []
    if not places and not counters:
        places = free[:1]
    values = [at for at in free if at not in places]
    names = tuple(heads[at].name for at in values)
    default = next((number for number, name in enumerate(names) if _HEIGHT.match(name)), None)
    if default is None and channel is None and values:
        default = values.index(_likely_height(numbers, heads, values, places))
    z = values[choose(channel, names, default or 0)]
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
        stored.notes.append(f"positions from {_names(heads, places)}")
    else:
        stored = _counted(numbers, heads, counters, numbers[:, z])
    stored.notes += [f"{heads[at].name} is a counter or a clock, not a position" for at in counters]
    stored = replace(stored, height_unit=heads[z].unit, own="wear_depth" in names)
    return replace(stored, channel=heads[z].name, channels=names)
