"""From the heights as read to the surface that is measured."""

from dataclasses import dataclass, field, replace

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.surface.cleaning import fill_holes, remove_outliers
from fewear.surface.filters import check_cutoff, gaussian, roughness
from fewear.surface.levelling import level
from fewear.surface.options import Options
from fewear.surface.regridding import evenly_spaced, resample, span
from fewear.surface.topography import Topography
from fewear.units import show

_ROUNDING = 1e-12


@dataclass
class Processed:
    topography: Topography
    positions: Floats | None = None
    """The x of an uneven profile. Its heights stay as measured until a step needs an even grid."""
    steps: list[str] = field(default_factory=list)
    wavy: Topography | None = None
    """The surface before a linear L-filter, if the Rk family is to have the robust one."""

    def did(self, step: str, topography: Topography) -> None:
        self.topography = topography
        self.steps.append(step)

    def even(self) -> Topography:
        return evenly_spaced(self.topography, self.positions)


def missing_points(topography: Topography) -> int:
    return int(np.count_nonzero(np.isnan(topography.heights)))


def process(topography: Topography, options: Options, positions: Floats | None = None) -> Processed:
    work = Processed(topography, positions)
    if options.crop_x or options.crop_y:
        _crop(work, options)
    if options.outliers is not None:
        cleaned = remove_outliers(work.topography, options.outliers)
        work.did(f"removed {missing_points(cleaned) - missing_points(work.topography)} outliers", cleaned)
    size = _largest(work.topography)
    _level(work, options)
    if options.fill:
        work.did(f"filled {missing_points(work.topography)} points", fill_holes(work.topography))
    if options.resample is not None or options.s_filter is not None or options.l_filter is not None:
        work.topography, work.positions = work.even(), None
        _filter(work, options)
    if 0 < _largest(work.topography) <= _ROUNDING * size:
        work.wavy = None
        work.did(
            "only rounding error was left", replace(work.topography, heights=work.topography.heights * 0)
        )
    return work


def _largest(topography: Topography) -> float:
    z = topography.heights
    return float(max(np.fmax.reduce(z, axis=None), -np.fmin.reduce(z, axis=None)))


def _crop(work: Processed, options: Options) -> None:
    z, (dx, dy) = work.topography.heights, work.topography.spacing
    if options.crop_y and work.topography.is_profile:
        raise InputError("crop_y: a profile has no y")
    x = dx * np.arange(z.shape[1]) if work.positions is None else work.positions
    columns = span("crop_x", x, options.crop_x)
    z = z[span("crop_y", dy * np.arange(len(z)), options.crop_y), columns]
    if work.positions is not None:
        work.positions = x[columns]
        dx = dy = float(np.diff(work.positions).mean())
    work.did(f"cropped to {z.shape[1]} × {len(z)} points", Topography(z, (dx, dy)))


def _level(work: Processed, options: Options) -> None:
    method = options.level or ("none" if options.filtered else "plane")
    degree = options.degree if options.degree is not None else 2 if method == "polynomial" else 1
    detail = f", degree {degree}" if method in ("rows", "columns", "polynomial") else ""
    work.did(f"level: {method}{detail}", level(work.topography, method, degree, positions=work.positions))


def _filter(work: Processed, options: Options) -> None:
    if options.resample is not None:
        work.did(f"resampled to {show(options.resample, 'm')}", resample(work.topography, options.resample))
    if (cutoff := options.s_filter) is not None:
        check_cutoff(work.topography, "s_filter", cutoff)
        work.did(f"Gaussian S-filter at {show(cutoff, 'm')}", gaussian(work.topography, cutoff))
    if (cutoff := options.l_filter) is not None:
        check_cutoff(work.topography, "l_filter", cutoff)
        work.wavy, robust = work.topography if options.robust is None else None, bool(options.robust)
        rough = roughness(work.topography, cutoff, robust)
        work.did(f"{'robust ' * robust}Gaussian L-filter at {show(cutoff, 'm')}", rough)
