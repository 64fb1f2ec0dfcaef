"""The analytic models against published numbers and numerical integration."""

import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.special import ellipk
from scipy.stats import norm

from fewear import InputError, analytic
from fewear.analytic.hardness import Exponential, Sigmoid, Tabulated

DRILL = {"K": 1e-4, "pressure": 3e6, "bulk": 6.5e9, "depth": 60e-6, "width": 2.3e-6}
BRONZE = {"E": 115e9, "endurance_limit": 300e6, "N0": 5e6, "m": 4, "kq": 0.15, "Str": 0.05}
ROWS = [
    {"pressure": 0.58e6, "distance": 6000, "Sa": 0.79e-6, "RSm1": 12e-6, "RSm2": 61e-6},
    {"pressure": 0.87e6, "distance": 4000, "Sa": 0.83e-6, "RSm1": 17e-6, "RSm2": 65e-6},
    {"pressure": 1.45e6, "distance": 4000, "Sa": 1.8e-6, "RSm1": 49e-6, "RSm2": 120e-6},
]
THESIS = {
    "Sa": 1.7e-6,
    "Sq": 2.15e-6,
    "RSm1": 35e-6,
    "RSm2": 1.16e-3,
    "E": 115e9,
    "nu": 0.34,
    "distance": 4000,
}
THESIS |= {"hardness": 200e6, "yield_strength": 360e6, "friction": 0.18, "e0": 0.39, "k_plastic": 1.147}
ELASTIC = {"k_elastic": 0.15, "endurance_limit": 300e6, "k_stress": 3, "counter_E": 212e9, "counter_nu": 0.28}
TOOL = {"C": 1e-11, "defect_size": 2e-6, "toughness": 20e6, "spall_size": 1e-4, "friction": 0.3}
TOOL |= {
    "pressure": 4e8,
    "peak_pressure": 9e8,
    "E": 2e11,
    "nu": 0.3,
    "expansion": 1e-5,
    "temperature_range": 50,
}


def test_models_import_nothing_of_the_solver():
    code = "import sys; from fewear.analytic import *; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "fewear.analytic.bulaha_wear" in loaded
    assert not any(f"fewear.{part}" in loaded for part in ("simulation", "laws", "contact", "elasticity"))


def test_g99_recovers_the_wear_rates_of_pin_and_disc():
    test = {"force": 10, "distance": 1000, "ball_radius": 5e-3}
    pin = analytic.g99_pin(scar_diameter=analytic.pin_on_disc(k_pin=1e-14, **test).scar_diameter, **test)
    test["track_radius"] = 0.02
    width = analytic.pin_on_disc(k_disc=3e-14, **test).groove_width
    disc = analytic.g99_disc(track_width=width, **test)
    assert (pin.k, disc.k) == approx((1e-14, 3e-14))
    section = quad(
        lambda x: math.sqrt(25e-6 - x**2) - math.sqrt(25e-6 - width**2 / 4), -width / 2, width / 2
    )[0]
    assert disc.volume == approx(2 * math.pi * 0.02 * section)
    assert (pin.approximate_volume, disc.approximate_volume) == approx((pin.volume, disc.volume), 0.02)


def test_a_flat_pin_wears_at_its_nominal_pressure():
    wear = analytic.pin_on_disc(force=5, distance=100, k_pin=1e-14, pin_radius=1e-3, track_radius=0.01)
    assert (wear.pin_depth, wear.duty_factor) == approx((5e-12 / (math.pi * 1e-6), 0.1 / math.pi))


def test_the_incremental_model_equals_its_increments():
    def rate(_, depth):
        a = 1e-4
        for _ in range(60):
            total = depth[0] + 10 / (2 * 1e10 * a)
            a = math.sqrt(2 * 5e-3 * total - total**2)
        return [1e-14 * 10 / (math.pi * a**2)]

    stepped = solve_ivp(rate, (0, 5), [0], rtol=1e-9, atol=1e-16).y[0, -1]
    wear = analytic.incremental(k=1e-14, force=10, distance=5, ball_radius=5e-3, modulus=1e10)
    assert wear.depth == approx(stepped)
    assert wear.depth < 0.8 * wear.rigid_depth


def test_a_cone_loses_what_its_pressure_wears():
    cone = analytic.pronikov_cone(
        force=100,
        frequency=2,
        inner_radius=0.01,
        outer_radius=0.03,
        angle=0.5,
        k1=1e-14,
        k2=3e-14,
        limit=1e-4,
    )
    assert quad(lambda r: cone.outer_pressure * 0.03 / r * 2 * math.pi * r, 0.01, 0.03)[0] == approx(100)
    assert cone.approach_rate * math.cos(0.5) == approx(4e-14 * cone.inner_pressure * 2 * math.pi * 0.01 * 2)
    assert cone.life * cone.approach_rate == approx(1e-4)


def test_reliability():
    found = analytic.reliability(failure_rate=0.5, time=2 * math.log(2), target=0.25)
    assert (found.survival, found.failure, found.life) == approx((0.5, 0.5, 4 * math.log(2)))


@pytest.mark.parametrize(("excess", "errors"), [(2.5e9, (-0.1875, 0.125)), (6.5e9, (-0.375, 0.25))])
def test_constant_hardness_misjudges_the_drill(excess, errors):
    life = analytic.izmailov_life(limit=1e-4, excess=excess, **DRILL)
    assert (life.bulk_error, life.layer_error) == approx(errors)
    assert analytic.izmailov_wear(distance=life.distance, excess=excess, **DRILL).depth == approx(1e-4)


@pytest.mark.parametrize(
    "profile",
    [
        Exponential(5.0, -3.0, 0.2),
        Sigmoid(5.0, 3.0, 0.4, 0.1),
        Sigmoid(5.0, -3.0, 0.4, 1e-7),
        Tabulated((0.1, 0.4, 0.7), (9.0, 4.0, 6.0)),
        Tabulated((0.0, 0.4), (9.0, 4.0)),
    ],
)
@pytest.mark.parametrize("depth", [1e-13, 0.05, 0.5, 3.0])
def test_hardness_integrals(profile, depth):
    kinks = [one for one in (0.1, 0.4, 0.7) if one < depth] or None
    assert profile.integral(depth) == approx(quad(profile.at, 0, depth, points=kinks)[0])


@pytest.mark.parametrize("true", [Sigmoid(6.5e9, 2.5e9, 60e-6, 8e-6), Exponential(4e9, -1.5e9, 30e-6)])
def test_a_fit_recovers_a_noisy_profile_within_its_errors(true):
    depths = np.linspace(2e-6, 150e-6, 40)
    measured = true.at(depths) + np.random.default_rng(1).normal(0, 5e7, 40)
    fit = analytic.fit_hardness(depths, measured, profile=type(true).__name__.lower())
    for name, value in vars(true).items():
        assert abs(getattr(fit, name) - value) < 3 * getattr(fit, f"{name}_error") < 0.3 * abs(value)
    assert not fit.warnings


def test_a_fit_says_what_the_data_cannot_fix():
    assert "width" in analytic.fit_hardness(np.arange(8) * 1e-5, np.full(8, 5e9)).warnings[0]
    with pytest.raises(InputError, match="at least 5 points"):
        analytic.fit_hardness([0, 1e-5, 2e-5], [3e9, 2e9, 1e9])


def test_springis_follows_the_published_trend_but_not_its_size():
    first = analytic.springis(**ROWS[0], **BRONZE)
    assert first.depth / 12.28e-6 == approx(13000, 0.03)
    assert "13,000" in first.warnings[-1]
    others = [
        analytic.springis(scale=12.28e-6 / first.depth, running_in=1e-6, **row, **BRONZE) for row in ROWS[1:]
    ]
    assert [one.fatigue_depth for one in others] == approx([9.99e-6, 18.45e-6], 1e-3)
    assert others[0].depth == approx(others[0].fatigue_depth + 1e-6)
    assert first.elliptic_integral == approx(ellipk(1 - 0.05**2))
    assert first.layer_thickness == approx(0.79e-6 / (10 * math.sqrt(2 * math.pi) * first.gamma**2), 0.011)


def test_the_coated_form():
    inputs = {"Sq": 1e-6, "RSm1": 5e-5, "RSm2": 2e-4, "distance": 10, **BRONZE}
    wear = analytic.springis_coated(gamma=2, **inputs)
    stress = math.pi**1.5 / (3 * math.sqrt(ellipk(1 - 0.05**2))) * 115e9 / 300e6 * 0.02
    assert wear.depth == approx(2e-6 / (6 * math.pi) * 5e4 * 120 / 5e6 * stress**4)
    assert wear.peak_density == approx(
        math.pi * 0.25 * 4e4**2 * 2 * math.exp(-2) / (2 * math.sqrt(2 * math.pi))
    )


def test_the_worked_example_of_the_thesis():
    wear = analytic.bulaha(pressure=1.45e6, t=3.66, **THESIS)
    assert (wear.regime, wear.elastic, wear.warnings) == ("plastic", None, ())
    assert (wear.criterion, wear.plastic.gamma) == approx((0.0101, 2.494), 3e-3)
    chain = analytic.bulaha(gamma=2.5, t=3.66, area=3.46e-6, **THESIS).plastic
    assert (chain.material_volume, chain.spacing, chain.bracket) == approx((1.491e-14, 0.164e-3, 10.08), 1e-3)
    assert analytic.bulaha(gamma=2.5, n=4699, **THESIS).depth == approx(22.37e-6, 1e-3)


def test_between_the_regimes_both_chains_are_reported():
    inputs = THESIS | ELASTIC | {"RSm1": 3.5e-3, "t": 2}
    wear = analytic.bulaha(pressure=1.5e5, **inputs)
    assert wear.regime == "between"
    assert "between" in wear.warnings[0]
    assert wear.rate == max(wear.elastic.rate, wear.plastic.rate)
    own, other = (1 - 0.34**2) / (math.pi * 115e9), (1 - 0.28**2) / (math.pi * 212e9)
    gamma = 0.15 * 1.7e-6 / (40 * 1.5e5 * (own + other) * 3.5e-3)
    n = (
        3 * own * 300e6 / (4 * 3 * 0.18 * math.sqrt(2 * math.pi * gamma * (4 - gamma))) * 1.16e-3 / 1.7e-6
    ) ** 2
    volume, spacing = (
        norm.pdf(gamma) - gamma * norm.sf(gamma),
        1.16e-3 * norm.sf(gamma) * math.exp(gamma**2 / 2),
    )
    assert wear.elastic.rate == approx(2.15e-6 * volume / (n * spacing))
    table = [[level, 1 / (40 * level)] for level in np.linspace(0.5, 4, 200)]
    assert analytic.bulaha(pressure=1.5e5, F1=table, **inputs).elastic.rate == approx(wear.elastic.rate, 1e-3)


@pytest.mark.parametrize("regime", ["elastic", "plastic"])
@pytest.mark.parametrize("life", [{"n": 5000}, {"t": 1}, {"t": 3.66}, {"t": 12}])
@pytest.mark.parametrize("table", [None, [[0, 0.2], [1, 0.05], [3, 1e-3]]])
def test_bulaha_rises_without_a_jump_at_any_pressure(regime, life, table):
    wear = analytic.bulaha(pressure=1e10, regime=regime, F1=table, **life, **THESIS, **ELASTIC)
    rates = getattr(wear, regime).chain.rate(np.append(0, np.geomspace(1, 1e11, 20000)))
    assert rates[0] == 0
    assert (np.diff(rates) >= -1e-12 * rates[1:]).all()
    assert (np.diff(rates) <= 0.01 * rates[1:] + 1e-5 * rates[-1]).all()
    assert any("range" in one or "outside" in one for one in wear.warnings)


HEAT, ROOT = 1e-5 * 2e11 * 50 / 0.7, math.sqrt(math.pi)


@pytest.mark.parametrize("n", [2, 2 + 1e-12, 3.4])
@pytest.mark.parametrize(
    ("loading", "amplitude", "end"),
    [
        ("sliding_yielding", 4 * 4e8 * 0.3 / ROOT, None),
        ("rolling_yielding", 4 * 4e8 * 0.3 / ROOT, 1e-4),
        ("thermal", HEAT * ROOT, 1e-4),
        ("rolling_traction", 4.3 * 9e8 / 7.35, None),
        ("free_rolling", 9e8 / 4.62, None),
        ("pulsating", 9e8 / 6.65, None),
        ("pulsating_yielding", 0.4 * 4e8 * ROOT / 3, None),
        ("sliding_thermal", (4 * 4e8 * 0.3 / math.pi + HEAT) * ROOT, None),
        ("pulsating_thermal", (9e8 + HEAT) / 6.65, 1e30),
    ],
)
def test_crack_lives_equal_quadrature(loading, amplitude, end, n):
    n += 1 if end == 1e30 else 0
    limits = math.log(2e-6), math.log(end or (20e6 / amplitude) ** 2)
    cycles = quad(lambda x: math.exp(x) / (1e-11 * (amplitude * math.exp(x / 2) / 1e6) ** n), *limits)[0]
    assert analytic.kolotienko(loading=loading, n=n, **TOOL).cycles == approx(cycles)


def test_rankings():
    materials = {"coarse": {"defect_size": 8e-6}, "fine": {}}
    shared = TOOL | {"n": 4, "loading": "pulsating_thermal", "shear_modulus": 8e10, "defect_fraction": 0.2}
    shared |= {"bending_strength": 2e9, "sigma_M": 5e8, "burgers_vector": 2.5e-10}
    by_life = analytic.rank(materials, **shared)
    assert [(one.material, one.relative) for one in by_life] == [("fine", 1), ("coarse", approx(1 / 4))]
    best, worst = analytic.rank(materials, by="strength_index", **shared)
    assert (best.value, worst.relative) == approx((2e10 * 2e9 / (0.09 * 2e-6**1.5), 1 / 8))
    best, _ = analytic.rank(materials, by="toughness_index", **shared)
    assert best.value == approx((1000 + 55) * 20e6 / (0.09 * 2e-6**1.5))


@pytest.mark.parametrize(
    ("model", "inputs", "message"),
    [
        ("g99_pin", {"scar_diameter": 3, "ball_radius": 1}, "scar_diameter: exceeds"),
        ("g99_pin", {"scar_diameter": math.nan, "ball_radius": 1}, "scar_diameter: must be a finite"),
        ("g99_pin", {"scar_diameter": "1 mm", "ball_radius": 1}, "scar_diameter: must be a finite"),
        ("izmailov_life", DRILL | {"limit": 1e-4, "excess": -7e9}, "excess: leaves no hardness"),
        ("springis", ROWS[0] | BRONZE | {"m": 400}, "beyond floating point"),
        ("springis", ROWS[0] | BRONZE | {"Str": 2}, "Str: must be above 0"),
        ("bulaha", THESIS | {"pressure": 1e6}, "n: give either"),
        ("bulaha", THESIS | {"pressure": 1e6, "t": 2, "friction": 1}, "yield_strength: must exceed"),
        ("bulaha", THESIS | {"pressure": 1e6, "t": 2, "regime": "elastic"}, "k_elastic: is missing"),
        ("kolotienko", TOOL | {"n": 2, "loading": "pulsating_thermal"}, "n: must exceed 2"),
        ("kolotienko", TOOL | {"n": 3, "loading": "termal"}, "thermal"),
    ],
)
def test_bad_inputs_are_named(model, inputs, message):
    with pytest.raises(InputError, match=message):
        getattr(analytic, model)(**inputs)
