"""A row of the table: whether it agrees with its reference, and what would make it a regression."""

from dataclasses import dataclass
from typing import Any, ClassVar

PREDICTED, SHAPE_PREDICTED, CALIBRATED = "predicted", "shape predicted", "calibrated"
NOT_REPRODUCIBLE, KNOWN_MISS, SELF_CHECK = "not reproducible as published", "known miss", "self-check"
AGREES, DISAGREES, NOT_COUNTED = "agrees", "disagrees", "not counted"
UNITS = {"": 1.0, "%": 0.01, "nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "m": 1.0, "mm³": 1e-9}
UNITS |= {"kPa": 1e3, "MPa": 1e6}
_QUADRATURE = 1e-6
_VALUES = ("closed_form", "fe", "quadrature", "half_space", "measured", "recorded")


@dataclass(frozen=True)
class Row:
    """Values are in SI units, and are shown in `unit`, a key of `UNITS`."""

    group: ClassVar[str]
    title: ClassVar[str]

    name: str
    unit: str = ""
    status: str = PREDICTED
    closed_form: float | None = None
    fe: float | None = None
    quadrature: float | None = None
    half_space: float | None = None
    published: float | tuple[float, float] | None = None
    measured: float | None = None
    within: float = 0.01
    """How near a published or measured value counts as agreement."""
    fe_within: float = 0.01
    """How near the closed form or the half-space solution the FE result must stay."""
    recorded: float | None = None
    """What the documentation states: the closed form, or the FE result if there is none."""
    drift: float = 2e-3
    """How near its recorded value that must stay."""
    note: str = ""

    @property
    def result(self) -> float | None:
        """What is judged: the FE result wherever there is one."""
        return self.closed_form if self.fe is None else self.fe

    def _nearest_published(self, value: float | None) -> float | None:
        if isinstance(self.published, tuple):
            return None if value is None else min(max(value, self.published[0]), self.published[1])
        return self.published

    def _reference(self) -> tuple[float | None, float]:
        """The most outside value that the row has, and how near it counts as agreement."""
        if self.published is not None:
            both = self.fe is not None and self.closed_form is not None
            return self._nearest_published(self.result), max(self.within, self.fe_within * both)
        if self.measured is not None:
            return self.measured, self.within
        if self.fe is None:
            return self.quadrature, _QUADRATURE
        return self.closed_form if self.half_space is None else self.half_space, self.fe_within

    def _judgement(self) -> dict[str, Any]:
        """Agreement with a value that the result was fitted to, or derived from, is not counted."""
        reference, tolerance = self._reference()
        deviation = _deviation(self.result, reference)
        if deviation is None or not abs(deviation) <= tolerance:
            verdict = DISAGREES
        else:
            verdict = NOT_COUNTED if self.status in (CALIBRATED, SELF_CHECK) else AGREES
        return {"reference": reference, "deviation": deviation, "tolerance": tolerance, "verdict": verdict}

    def checks(self) -> list[dict[str, Any]]:
        """A measurement, or a published value that is known to differ, is never a pass mark."""
        exact = self.closed_form
        stated = self.fe if exact is None else exact
        pairs: dict[str, tuple[float | None, float | None, float]] = {
            "FE against the closed form": (self.fe, exact, self.fe_within),
            "FE against the half-space solution": (self.fe, self.half_space, self.fe_within),
            "the closed form against quadrature": (exact, self.quadrature, _QUADRATURE),
            "the result against its recorded value": (stated, self.recorded, self.drift),
        }
        if self.published is not None and self.status not in (NOT_REPRODUCIBLE, KNOWN_MISS):
            pairs["the result against the published value"] = (self.result, *self._reference())
            if self.fe is not None:
                published = self._nearest_published(exact)
                pairs["the closed form against the published value"] = (exact, published, self.within)
        return [
            {"check": name, "deviation": off, "tolerance": tolerance, "passed": abs(off) <= tolerance}
            for name, (value, reference, tolerance) in pairs.items()
            if (off := _deviation(value, reference)) is not None
        ]

    def facts(self) -> dict[str, Any]:
        """A row that checks nothing does not pass."""
        checks = self.checks()
        return {
            "name": self.name,
            "group": self.group,
            "status": self.status,
            **{key: getattr(self, key) for key in _VALUES},
            "published": list(self.published) if isinstance(self.published, tuple) else self.published,
            "note": self.note,
            "display_unit": self.unit,
            "error": _deviation(self.result, self.measured),
            **self._judgement(),
            "checks": checks,
            "passed": bool(checks) and all(check["passed"] for check in checks),
        }


def _deviation(value: float | None, reference: float | None) -> float | None:
    return None if value is None or reference is None else float(value / reference - 1)


class Verification(Row):
    """An FE result against a closed form or another solver."""

    group, title = "verification", "Solver verification"


class Reproduction(Row):
    """A published formula against the numbers that its authors print."""

    group, title = "reproduction", "Reproduction of published formulas"


@dataclass(frozen=True)
class Measurement(Row):
    """A result against an experiment."""

    group, title = "measurement", "Comparison with measurement"

    within: float = 0.1
    """The three scars of one block-on-ring test already lie up to 8% from their mean."""


GROUPS = (Verification, Reproduction, Measurement)
