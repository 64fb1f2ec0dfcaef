"""Least squares, with the uncertainty of the result and the constants that the data cannot fix."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import least_squares
from scipy.special import stdtrit

from fewear.arrays import Floats
from fewear.errors import FewearError, InputError, SolverError

Function = Callable[[Floats], Floats]
_MOST_EVALUATIONS = 150


@dataclass(frozen=True)
class Precision:
    """How smooth a model is in its constants."""

    step: float
    """Of a difference quotient."""
    noise: float
    """The least relative effect that can be told from none."""


SMOOTH, SIMULATED = Precision(1e-4, 1e-6), Precision(2e-2, 1e-3)


@dataclass(frozen=True, eq=False)
class Fit:
    steps: Floats
    margins: Floats
    """Half the width of each confidence interval."""
    correlation: Floats
    deviation: float
    """Of one measurement."""
    residuals: Floats
    """(points,), as they were minimised."""
    jacobian: Floats
    """(points, constants), of the residuals by the steps."""
    freedom: int


def _tolerant(function: Function, start: Floats) -> Function:
    """Remembers its values. Where a law refuses a trial or a run fails, NaN makes the search step back."""
    first = function(start)

    @cache
    def at(steps: tuple[float, ...]) -> Floats:
        try:
            return first if steps == tuple(start) else function(np.array(steps))
        except FewearError:
            return np.full_like(first, np.nan)

    return lambda steps: at(tuple(steps))


def _jacobian(function: Function, steps: Floats, size: float, central: bool) -> Floats:
    columns = []
    for nudge in size * np.eye(len(steps)):
        slopes = [(function(steps + nudge) - function(steps)) / size]
        if central or not np.isfinite(slopes[0]).all():
            slopes.append((function(steps) - function(steps - nudge)) / size)
        if not (slopes := [slope for slope in slopes if np.isfinite(slope).all()]):
            raise SolverError("the model fails beside the present constants; fit fewer, or start nearer")
        columns.append(np.mean(slopes, axis=0))
    return np.column_stack(columns)


def _minimise(
    residuals: Function, start: Floats, precision: Precision, tolerance: float
) -> tuple[Floats, bool]:
    """From ones, since the library sizes its first step and its last by the starting point."""
    found = least_squares(
        lambda change: residuals(start + (change - 1)),
        np.ones_like(start),
        lambda change: _jacobian(residuals, start + (change - 1), precision.step, central=False),
        ftol=tolerance,
        xtol=tolerance,
        gtol=1e-12,
        max_nfev=_MOST_EVALUATIONS,
    )
    return start + (found.x - 1), bool(found.success)


def _check_determined(jacobian: Floats, names: list[str], noise: float) -> None:
    lengths = np.linalg.norm(jacobian, axis=0)
    if idle := [name for name, length in zip(names, lengths, strict=True) if length < noise]:
        raise InputError(
            f"fit: the data cannot fix {' or '.join(idle)}, on which the wear over these distances does not "
            "depend; fit without, start from other values, or measure further"
        )
    _, strengths, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
    weak = np.abs(directions[strengths < noise]).max(axis=0, initial=0)
    if tied := [name for name, part in zip(names, weak, strict=True) if part > 0.05]:
        raise InputError(
            f"fit: the data cannot separate {' and '.join(tied)}: a change in one is undone by the rest. "
            "Fit fewer of them, or add tests at another load or speed if the law tells them apart there"
        )


def fit_curve(
    model: Function,
    measured: Floats,
    start: Floats,
    names: list[str],
    precision: Precision,
    relative: bool,
    confidence: float,
    offsets: int = 0,
) -> Fit:
    """Minimise Σ (model − measured)², or with `relative` Σ ln²(model / measured).

    A test's best offset is the mean of its residuals. So with `offsets`, their number, both the model and the
    measurements come less their means over each test, and the search is over the constants alone.
    """
    freedom = len(measured) - len(names) - offsets
    if freedom < 1:
        unknowns = names + [f"{offsets} offsets" if offsets > 1 else "the offset"] * bool(offsets)
        raise InputError(
            f"fit: too little data: {' and '.join(unknowns)} and the scatter need at least "
            f"{len(names) + offsets + 1} points after the start, and there are {len(measured)}"
        )
    model, worn, scale = _tolerant(model, start), measured > 0, float(np.sqrt(np.mean(measured**2)))
    if relative and not worn.all():
        raise InputError("relative: needs every measured loss to be positive")

    def ratios(steps: Floats) -> Floats:
        if offsets:
            return np.log(np.sqrt(np.mean(model(steps) ** 2, keepdims=True)) / scale + 1e-300)
        return np.log(model(steps)[worn] / measured[worn])

    def differences(steps: Floats) -> Floats:
        return (model(steps) - measured) / scale

    # Ratios lead in from a start that is wrong by orders of magnitude, where differences are flat.
    if abs(np.median(ratios(start))) > 0.5:
        start, _ = _minimise(ratios, start, precision, 1e-2)
    residuals = ratios if relative else differences
    steps, converged = _minimise(residuals, start, precision, precision.noise / 10)
    jacobian = _jacobian(residuals, steps, precision.step, central=True)
    _check_determined(jacobian / np.sqrt(len(measured)), names, precision.noise)
    if not converged:
        raise SolverError(f"the fit of {' and '.join(names)} did not converge; fit fewer, or start nearer")
    inverse = np.linalg.pinv(jacobian)
    covariance = inverse @ inverse.T
    spread, deviation = np.sqrt(np.diag(covariance)), float(np.linalg.norm(residuals(steps)) / freedom**0.5)
    margins = stdtrit(freedom, (1 + confidence) / 2) * deviation * spread
    return Fit(
        steps=steps,
        margins=margins,
        correlation=covariance / np.outer(spread, spread),
        deviation=deviation * (1 if relative else scale),
        residuals=residuals(steps),
        jacobian=jacobian,
        freedom=freedom,
    )
