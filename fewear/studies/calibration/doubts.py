"""Warnings of data that the fitted law does not describe."""

import math

import numpy as np
from scipy.special import stdtrit

from fewear.arrays import Floats
from fewear.errors import log
from fewear.studies.calibration.data import Measurements
from fewear.studies.calibration.fitting import Fit
from fewear.units import show

_LOOSE = math.log(3)
_CHANCE = 1e-3
"""Of a false alarm on normal scatter."""
_MATTERS = 0.05
"""The least change in a constant that is worth a warning."""


def _stands_out(found: Fit, along: Floats, room: Floats, trials: int) -> Floats:
    """Student's test of one more term x in the linearised fit, given x·r and |x less its fit|².

    Returns the term's coefficient, x·r / room, where it is significant, and zero elsewhere.
    """
    if (freedom := found.freedom - 1) < 1:
        return np.zeros_like(along)
    coefficient = np.where(room > 1e-9, along / np.maximum(room, 1e-9), 0)
    explained = coefficient * along
    limit = stdtrit(freedom, 1 - _CHANCE / 2 / trials) ** 2
    return coefficient * (explained * freedom > limit * (found.residuals @ found.residuals - explained))


def _stray_point(data: Measurements, found: Fit, inverse: Floats) -> None:
    leverage = np.einsum("ij,ji->i", found.jacobian, inverse)
    if data.offset:
        leverage += np.concatenate([np.full(len(one.loss), 1 / len(one.loss)) for one in data.series])
    pull = np.abs(inverse * _stands_out(found, found.residuals, 1 - leverage, len(leverage))).max(axis=0)
    if pull.max() > _MATTERS:
        label, distance = [(one.label, at) for one in data.series for at in one.distance][pull.argmax()]
        log.warning(
            "%s: the point at %s lies far from the others and moves the fit; "
            "remove it if it is a total or a mistake",
            *(label, show(distance, "m")),
        )


def _zero_error(data: Measurements, found: Fit, inverse: Floats, relative: bool) -> None:
    constant = data.loss.mean() / data.loss if relative else np.ones(len(data.loss))
    rest = constant - found.jacobian @ (shift := inverse @ constant)
    size = _stands_out(found, np.array(rest @ found.residuals), np.array(rest @ rest), 1)
    if np.abs(size * shift).max() > _MATTERS:
        log.warning(
            "the readings do not start from zero, which biases the fit; if a sensor's zero or a running-in "
            "is the cause, use --offset or --running-in"
        )


def warn_of_doubts(
    names: list[str], data: Measurements, found: Fit, residuals: list[Floats], relative: bool
) -> None:
    for at in np.flatnonzero(found.margins > _LOOSE):
        partners = [
            names[other] for other in np.flatnonzero(np.abs(found.correlation[at]) > 0.95) if other != at
        ]
        cause = f", since it trades against {' and '.join(partners)}" if partners else ""
        log.warning("the data barely fix %s%s; measure more points, or fit fewer constants", names[at], cause)
    total, loss = sum(float(part @ part) for part in residuals), data.without_offsets(data.loss)
    if total <= 1e-6 * loss @ loss:
        return
    if sum(float(part[1:] @ part[:-1]) for part in residuals) > 2 * total / math.sqrt(len(loss)):
        log.warning(
            "neighbouring residuals are alike: the law misses the curve's shape, or the errors are not "
            "independent, so the intervals are too narrow"
        )
    _stray_point(data, found, inverse := np.linalg.pinv(found.jacobian))
    if not data.offset:
        _zero_error(data, found, inverse, relative)
