"""A measured surface in metres, with an account of how it was read."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.surface.readers.grids import interpolated, is_rounded
from fewear.surface.readers.stored import OptionError, Stored, check_size, warn
from fewear.surface.topography import Topography
from fewear.units import show

_NO_DATA = 1e30  # Instruments mark a missing point with the largest number of their type.
_PIXELS = (1e-13, 0.05)
_RELIEFS = (1e-14, 1.0)


@dataclass(frozen=True, eq=False)
class Scan:
    topography: Topography
    format: str
    channel: str
    channels: tuple[str, ...]
    notes: list[str]
    """What was read and what was assumed, a line each."""
    positions: Floats | None = None
    """The stored x, in metres, of a profile whose spacing is slightly uneven."""

    def even(self) -> Topography:
        """The heights at evenly spaced points."""
        if self.positions is None or is_rounded(self.positions):
            return self.topography
        return replace(self.topography, heights=interpolated(self.topography.heights, self.positions))


def _unit(option: str, given: float | None, in_file: float | None, notes: list[str]) -> float:
    if not (unit := given or in_file):
        raise OptionError(option, f'does not state its {option.replace("_", " ")}; give one such as "um"')
    if given and in_file and not math.isclose(given, in_file):
        warn(notes, f"{option} is {show(given, 'm')}, which overrides the file's {show(in_file, 'm')}")
    elif (note := f"{option.replace('_', ' ')} {show(unit, 'm')}, {_source(given)}") not in notes:
        notes.append(note)
    return unit


def _source(given: object) -> str:
    return "as given" if given else "from the file"


def _pixel(spacing: tuple[float, float], is_profile: bool) -> str:
    return " × ".join(show(step, "m") for step in spacing[: 1 if is_profile else 2])


def _lateral(
    stored: Stored, unit: float | None, spacing: tuple[float, float] | None
) -> tuple[tuple[float, float], Floats | None]:
    if spacing:
        stored.notes.append(f"spacing as given{', in place of that in the file' if stored.steps else ''}")
        return spacing, None
    if stored.steps is None or not all(0 < step < math.inf for step in stored.steps):
        cause = "does not state the distance between points"
        if stored.counter:
            cause += f", since its column {stored.counter!r} is a counter or a clock"
        raise OptionError("spacing", f'{cause}; give one such as "1 um"')
    units = {known: _unit("lateral_unit", unit, known, stored.notes) for known in {*stored.lateral_units}}
    x, y = (units[known] for known in stored.lateral_units)
    positions = None if stored.positions is None else stored.positions * x
    return (float(stored.steps[0] * x), float(stored.steps[1] * y)), positions


def _check_scale(surface: Topography, stored: Stored, lateral_given: bool, height_given: bool) -> None:
    """A scale that no instrument has is refused if it is the file's, and queried if it is the user's."""
    sample = surface.heights.ravel()[:: surface.heights.size // 100_000 | 1]
    sample = sample[np.isfinite(sample)]
    relief = float(np.ptp(np.percentile(sample, [1, 99]))) if sample.size else 0.0
    width = max(np.multiply(surface.spacing, surface.heights.shape[::-1]))
    if not all(_PIXELS[0] < step < _PIXELS[1] for step in surface.spacing):
        option, given = "lateral_unit", lateral_given
        cause = f"a spacing of {_pixel(surface.spacing, surface.is_profile)} is implausible"
    elif relief and not _RELIEFS[0] < relief < min(_RELIEFS[1], 1000 * width):
        option, given = "height_unit", height_given
        cause = f"heights that span {show(relief, 'm')} over a width of {show(width, 'm')} are implausible"
    else:
        if relief > 2 * width:
            warn(stored.notes, f"the heights span {relief / width:.3g} times the width; check the units")
        return
    if not given:
        raise OptionError(option, f"{cause}; give the true unit")
    warn(stored.notes, f"{cause}; check {option}")


def _heights(stored: Stored, unit: float | None) -> Floats:
    check_size(stored.heights.size)
    heights = np.require(stored.heights, np.float64, ["C", "W", "E"])
    heights[(heights > _NO_DATA) | (heights < -_NO_DATA)] = np.nan
    if np.count_nonzero(~np.isnan(heights)) < 3:
        raise InputError("fewer than three points have a height")
    heights *= _unit("height_unit", unit, stored.height_unit, stored.notes)
    return heights


def in_metres(
    stored: Stored, lateral_unit: float | None, height_unit: float | None, spacing: tuple[float, float] | None
) -> Scan:
    steps, positions = _lateral(stored, lateral_unit, spacing)
    heights = _heights(stored, height_unit)
    if heights.shape[1] == 1:
        heights, steps = heights.reshape(1, -1), steps[::-1]
    ny, nx = heights.shape
    surface = Topography(heights, (steps[0], steps[0]) if ny == 1 else steps, stored.periodic)
    if not stored.own:
        _check_scale(surface, stored, bool(lateral_unit or spacing), bool(height_unit))
    size = f"a profile of {nx}" if ny == 1 else f"{nx} × {ny}"
    missing = np.count_nonzero(np.isnan(heights))
    notes = [f"{stored.format}: {size} points, {_pixel(steps, ny == 1)} apart, {missing} missing"]
    if len(stored.channels) > 1:
        notes.append(f"channel {stored.channel}, of: {', '.join(stored.channels)}")
    return Scan(surface, stored.format, stored.channel, stored.channels, notes + stored.notes, positions)
