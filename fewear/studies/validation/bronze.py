"""Three dry tests of a flattened 102Cr6 ball on CW307G bronze, by Springis, Boiko and Linins (2023)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fewear import analytic
from fewear.studies.validation.row import (
    CALIBRATED,
    NOT_REPRODUCIBLE,
    PREDICTED,
    Measurement,
    Reproduction,
    Row,
)
from fewear.studies.validation.runs import Table, wear_pin, with_unit

BRONZE = {"E": "115 GPa", "nu": 0.34}


@dataclass(frozen=True)
class Experiment:
    pressure: float
    distance: float
    Sa: float
    RSm1: float
    RSm2: float
    papers_model: float
    measured: float


TESTS = (
    Experiment(0.58e6, 6000, 0.79e-6, 12e-6, 61e-6, 12.28e-6, 12.95e-6),
    Experiment(0.87e6, 4000, 0.83e-6, 17e-6, 65e-6, 9.25e-6, 10.78e-6),
    Experiment(1.45e6, 4000, 1.8e-6, 49e-6, 120e-6, 18.15e-6, 21.33e-6),
)
Law = Callable[[Experiment, float], tuple[float, Table]]
"""The depth in closed form and the wear table, for a factor to which the rate is proportional."""


def _archard(test: Experiment, factor: float) -> tuple[float, Table]:
    return factor * test.pressure * test.distance, {"law": "archard", "k": f"{factor} 1/Pa"}


def _springis(test: Experiment, factor: float) -> tuple[float, Table]:
    lengths = {"Sa": test.Sa, "RSm1": test.RSm1, "RSm2": test.RSm2}
    plain = {"Str": 0.05, "kq": 0.15, "m": 4, "N0": 5e6, "scale": factor}
    inputs = lengths | plain | {"E": 115e9, "endurance_limit": 300e6}
    depth = analytic.springis(pressure=test.pressure, distance=test.distance, **inputs).depth
    return depth, {"law": "springis", "endurance_limit": "300 MPa"} | with_unit("m", lengths) | plain


def _bulaha(test: Experiment, factor: float) -> tuple[float, Table]:
    lengths = {"Sa": test.Sa, "Sq": test.Sa * math.sqrt(math.pi / 2), "RSm2": test.RSm1 / 0.03}
    plain: Table = {"regime": "plastic", "k_plastic": 1.147, "n": 1 / factor}
    inputs: Table = lengths | plain | {"hardness": 200e6}
    depth = analytic.bulaha(pressure=test.pressure, distance=test.distance, **inputs).depth
    return depth, {"law": "bulaha", "hardness": "200 MPa"} | with_unit("m", lengths) | plain


LAWS: dict[str, tuple[Law, Callable[[float], str], tuple[float, ...]]] = {
    "Archard": (_archard, lambda factor: f"k = {factor * 1e9:.4g} mm³/(N·m)", (12.95, 12.95, 21.58)),
    "Springis": (_springis, lambda factor: f"scale = {factor:.4g}", (12.95, 10.54, 19.46)),
    "Bulaha": (_bulaha, lambda factor: f"n = {1 / factor:.4g}", (12.95, 9.553, 11.89)),
}
"""Each law, its fitted constant in words, and its recorded depths in µm."""
_ASSUMED = " Sq = Sa √(π/2) and RSm2 = RSm1 / 0.03 are assumed, since only test 3 has its own."


def _as_published() -> Iterator[Row]:
    fault = "With scale 1, Springis's formula gives about 13,000 times the paper's own model values."
    for number, (test, recorded) in enumerate(zip(TESTS, (0.1558, 0.1268, 0.2342), strict=True), 1):
        depth, name = _springis(test, 1.0)[0], f"Springis, scale 1, test {number}"
        yield Reproduction(
            name, "µm", NOT_REPRODUCIBLE, depth, published=test.papers_model, recorded=recorded, note=fault
        )
    scale = TESTS[0].papers_model / _springis(TESTS[0], 1.0)[0]
    note = (
        f"scale = {scale:.4g} is fitted to the paper's model value for test 1. The paper's inputs have two "
        "digits, and their rounding could explain the differences in the other tests."
    )
    for number, (test, recorded) in enumerate(zip(TESTS, (12.28e-6, 9.99e-6, 18.45e-6), strict=True), 1):
        depth, name = _springis(test, scale)[0], f"Springis, scaled to the paper, test {number}"
        status = CALIBRATED if test is TESTS[0] else NOT_REPRODUCIBLE
        yield Reproduction(
            name, "µm", status, depth, published=test.papers_model, recorded=recorded, note=note
        )


def fitted_name(law: str, number: int) -> str:
    return f"{law}, fitted on test 1, test {number}"


def _fitted(name: str) -> Iterator[Row]:
    law, constant, recorded = LAWS[name]
    factor = TESTS[0].measured / law(TESTS[0], 1.0)[0]
    note = f"{constant(factor)} is fitted to the measurement of test 1.{_ASSUMED * (law is _bulaha)}"
    for at, test in enumerate(TESTS):
        depth, wear = law(test, factor)
        simulated = wear_pin(BRONZE, wear, test.pressure, test.distance).bodies["a"].max_depth
        status = PREDICTED if at else CALIBRATED
        yield Measurement(
            fitted_name(name, at + 1),
            "µm",
            status,
            depth,
            simulated,
            measured=test.measured,
            recorded=recorded[at] * 1e-6,
            note=note,
        )


def rows() -> Iterator[Row]:
    yield from _as_published()
    for name in LAWS:
        yield from _fitted(name)
