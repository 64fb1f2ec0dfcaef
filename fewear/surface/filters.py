"""Gaussian filters of ISO 16610: linear (parts 21 and 61) and robust (parts 31 and 71)."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, SolverError, log
from fewear.surface.blocks import row_blocks
from fewear.surface.parameters.heights import mean_height
from fewear.surface.topography import Topography
from fewear.units import show

# Each constant makes its filter pass half the amplitude at the cut-off.
_LINEAR, _ROBUST = math.sqrt(math.log(2) / math.pi), 0.7309
_TUKEY = 4.4478
_NODES_PER_CUTOFF = 10
# After this many passes the scale is held and weights may only grow, since they can otherwise cycle for ever.
_FREE_PASSES = 12


def check_cutoff(topography: Topography, key: str, cutoff: float) -> None:
    step = max(topography.spacing)
    length = max(np.multiply(topography.heights.shape[::-1], topography.spacing))
    if not 2 * step <= cutoff <= length:
        span = f"two steps ({show(2 * step, 'm')}) and the scan's length ({show(length, 'm')})"
        raise InputError(f"{key}: {show(cutoff, 'm')} is not between {span}")
    if cutoff < 4.999 * step:
        log.warning("%s spans fewer than five steps, so the filter is coarsely sampled", key)


def roughness(topography: Topography, cutoff: float, robust: bool) -> Topography:
    """What an L-filter leaves: the heights less their long waves."""
    waves = (robust_gaussian if robust else gaussian)(topography, cutoff)
    return replace(waves, heights=topography.heights - waves.heights)


def gaussian(topography: Topography, cutoff: float) -> Topography:
    """The long waves. At edges and holes the weights are renormalised; missing points stay missing."""
    mean, holes = mean_height(topography.heights), np.isnan(topography.heights)
    z = np.nan_to_num(topography.heights - mean, copy=False)
    weights = (~holes).astype(float) if holes.any() else None
    for axis, step in enumerate(topography.spacing[: 1 if topography.is_profile else 2]):
        lines = z.T if axis else z
        edge = np.ones((1, lines.shape[1])) if weights is None else weights.T if axis else weights
        _smooth_lines(lines, cutoff / step, topography.periodic)
        _smooth_lines(edge, cutoff / step, topography.periodic)
        if weights is None:
            lines /= edge
    if weights is not None:
        z[holes] = np.nan
        z /= weights
    z += mean
    return replace(topography, heights=z)


def _smooth_lines(lines: Floats, cutoff: float, periodic: bool) -> None:
    from scipy import fft

    count = lines.shape[1]
    padded = count if periodic else fft.next_fast_len(count + math.ceil(1.2 * cutoff), real=True)
    passed = np.exp(-np.pi * (_LINEAR * cutoff * fft.rfftfreq(padded)) ** 2)
    for rows in row_blocks(lines.shape):
        lines[rows] = fft.irfft(fft.rfft(lines[rows], padded) * passed, padded)[:, :count]


def robust_gaussian(topography: Topography, cutoff: float) -> Topography:
    """The long waves by local second-order regression, reweighted until grooves and spikes do not pull it."""
    mean, valid = mean_height(topography.heights), ~np.isnan(topography.heights)
    z = np.nan_to_num(topography.heights - mean, copy=False)
    axes = [_Axis(n, cutoff / step) for n, step in zip(z.shape[::-1], topography.spacing, strict=True)]
    weights, limit, floor = valid.astype(float), 0.0, 1e-6 * np.abs(z).max()
    smooth = _regression(z, weights, *axes)
    for count in range(200):
        settling = count >= _FREE_PASSES
        if not settling:
            limit = max(_TUKEY * np.median(np.abs(z - smooth)[valid], overwrite_input=True), floor)
        if limit == 0:
            break
        for rows in row_blocks(z.shape):
            fresh = valid[rows] * _biweight(np.abs(z[rows] - smooth[rows]) / limit)
            weights[rows] = np.maximum(weights[rows], fresh) if settling else fresh
        change, smooth = smooth, _regression(z, weights, *axes)
        change -= smooth
        if np.abs(change, out=change).mean(where=valid) <= max(1e-3 * limit, floor):
            break
    else:
        raise SolverError("the robust filter did not converge; use the linear one, or another cut-off")
    smooth[~valid] = np.nan
    smooth += mean
    return replace(topography, heights=smooth, periodic=False)


def _biweight(residuals: Floats) -> Floats:
    """Tukey's, with a faint tail: it keeps the fit defined where all nearby points are rejected."""
    return np.maximum(1 - residuals**2, 0) ** 2 + 0.02 / np.maximum(residuals, 1)


class _Axis:
    """The mean line is smooth, so it is fitted at a few nodes per cut-off and splined between them."""

    def __init__(self, count: int, cutoff: float) -> None:
        from scipy.sparse import csr_array

        nodes = min(count, max(4, math.ceil(_NODES_PER_CUTOFF * count / cutoff) + 1))
        self.count, self.nodes = count, np.linspace(0, count - 1, nodes)
        reach = min(count, math.ceil(1.5 * cutoff))
        near = self.nodes.round().astype(int)[:, None] + np.arange(-reach, reach + 1)
        rows, slots = np.nonzero((near >= 0) & (near < count))
        columns = near[rows, slots]
        offsets = (columns - self.nodes[rows]) / (_ROBUST * min(cutoff, count))
        bell = np.exp(-np.pi * ((columns - self.nodes[rows]) / (_ROBUST * cutoff)) ** 2)
        self.degree = min(2, count - 1)
        self.moments = [
            csr_array((bell * offsets**power, (rows, columns)), shape=(nodes, count))
            for power in range(2 * self.degree + 1)
        ]

    def spread(self, values: Floats, axis: int) -> Floats:
        from scipy.interpolate import make_interp_spline

        if len(self.nodes) == self.count:
            return values
        return make_interp_spline(self.nodes, values, axis=axis)(np.arange(self.count))


def _moments(values: Floats, x: _Axis, y: _Axis, highest: int) -> dict[tuple[int, int], Any]:
    found: dict[tuple[int, int], Any] = {}
    for j, along_y in enumerate(y.moments[: highest + 1]):
        partial = np.ascontiguousarray((along_y @ values).T)
        found |= {(i, j): along_x @ partial for i, along_x in enumerate(x.moments[: highest + 1 - j])}
    return found


def _regression(z: Floats, weights: Floats, x: _Axis, y: _Axis) -> Floats:
    terms = [(i, j) for i in range(x.degree + 1) for j in range(y.degree + 1) if i + j <= 2]
    left, right = _moments(weights, x, y, 4), _moments(weights * z, x, y, 2)
    fitted = np.empty(left[0, 0].shape)
    for rows in row_blocks(fitted.shape):
        matrix = np.array([[left[i + k, j + m][rows] for k, m in terms] for i, j in terms])
        matrix = np.moveaxis(matrix, (0, 1), (-2, -1))
        matrix += (1e-12 * matrix[..., :1, :1] + 1e-100) * np.eye(len(terms))
        side = np.stack([right[term][rows] for term in terms], axis=-1)
        fitted[rows] = np.linalg.solve(matrix, side[..., None])[..., 0, 0]
    return y.spread(x.spread(fitted, 0).T, 0)
