"""Measuring a generated surface returns what was asked for."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from fewear.errors import InputError
from fewear.surface.generators import generate
from fewear.surface.parameters.heights import height_parameters
from fewear.surface.parameters.spectrum import lay_direction
from fewear.surface.parameters.thesis import wear_inputs

UM = 1e-6
RANDOM = {
    "gaussian": {"RSm1": 20 * UM, "points": 128},
    "self_affine": {"hurst": 0.8, "spacing": UM, "points": 128},
    "spectrum": {"wavelengths": [4 * UM, 32 * UM], "power": [1, 100]},
    "weierstrass_mandelbrot": {"dimension": 2.3, "spacing": UM, "points": 128},
}


def near(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


def periodogram(surface):
    (ny, nx), (dx, dy) = surface.heights.shape, surface.spacing
    frequency = np.hypot(np.fft.fftfreq(nx, dx), np.fft.fftfreq(ny, dy)[:, None])
    return frequency, np.abs(np.fft.fft2(surface.heights)) ** 2


@pytest.mark.parametrize(("along", "lay"), [(20, 90), (200, 90), (600, 0), (80, 35)])
def test_gaussian_field_has_its_widths_and_lay(along, lay):
    surface = generate("gaussian", Sa=0.8 * UM, RSm1=20 * UM, RSm2=along * UM, lay=np.radians(lay))
    found = wear_inputs(surface)
    assert found["Sa"] == near(0.8 * UM, 1e-9)
    assert found["Sq"] == near(0.8 * UM * np.sqrt(np.pi / 2), 0.02)
    assert found["RSm1"] == near(20 * UM, 0.03)
    assert found["RSm2"] == near(along * UM, 0.05)
    assert along == 20 or abs(np.sin(lay_direction(surface) - np.radians(lay))) < 0.04


def test_gaussian_profile_has_its_width():
    surface = generate("gaussian", Sq=UM, RSm1=35 * UM, profile=True)
    assert surface.is_profile and surface.periodic
    assert wear_inputs(surface)["RSm1"] == near(35 * UM, 0.02)


@pytest.mark.parametrize("profile", [True, False])
def test_self_affine_spectrum_has_its_plateau_slope_and_end(profile):
    surface = generate("self_affine", Sq=UM, hurst=0.7, roll_off=64 * UM, cut_off=4 * UM, profile=profile)
    frequency, power = periodogram(surface)
    band = (frequency > 1 / (63 * UM)) & (frequency < 1 / (4.1 * UM))
    assert np.polyfit(np.log(frequency[band]), np.log(power[band]), 1)[0] == near(-3.4 + profile, 1e-6)
    assert power[(frequency > 0) & (frequency < 1 / (65 * UM))] == near(power.max(), 1e-6)
    assert power[frequency > 1 / (3.9 * UM)].max() < 1e-20 * power.max()


@pytest.mark.parametrize(
    ("profile", "band"), [(True, 2 * (1 / 4 - 1 / 40) / UM), (False, np.pi * (1 / 16 - 1 / 1600) / UM**2)]
)
def test_given_spectrum_integrates_to_sq_squared(profile, band):
    surface = generate("spectrum", wavelengths=[40 * UM, 4 * UM], power=[1e-24] * 2, profile=profile)
    assert surface.heights.var() == near(1e-24 * band, 0.03)


@pytest.mark.parametrize("dimension", [1.3, 1.6, 2.3, 2.6])
def test_weierstrass_mandelbrot_has_its_dimension_and_variance(dimension):
    count, hurst = (8192 if dimension < 2 else 512), 1 - dimension % 1
    surface = generate("weierstrass_mandelbrot", dimension=dimension, G=1e-9, points=count, spacing=UM)
    assert surface.is_profile == (dimension < 2) and not surface.periodic
    lengths = count * UM / 1.5 ** np.arange(40)
    squares = (1e-9 ** (1 - hurst) * lengths[lengths >= 4 * UM] ** hurst) ** 2
    # The structure function of independent waves, averaged over their directions.
    turns = np.cos(np.pi * np.arange(10) / 10) if dimension > 2 else np.ones(1)
    for lag in (2, 16):
        phases = 2 * np.pi * lag * UM * np.outer(1 / lengths[: len(squares)], turns)
        expected = squares @ (1 - np.cos(phases)).mean(axis=1) * (np.log(1.5) if dimension > 2 else 1)
        assert np.mean((surface.heights[:, lag:] - surface.heights[:, :-lag]) ** 2) == near(expected, 0.1)


@pytest.mark.parametrize("kind", RANDOM)
@pytest.mark.parametrize("scale", ["Sa", "Sq", "Sdq"])
def test_every_random_kind_takes_any_scale_and_moments(kind, scale):
    size = 0.1 if scale == "Sdq" else UM
    found = height_parameters(generate(kind, **RANDOM[kind], **{scale: size}, Ssk=-1, Sku=5))
    assert (found[scale], found["Ssk"], found["Sku"]) == near((size, -1, 5), 2e-3)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.floats(-3, 3), st.floats(0.3, 15))
def test_any_possible_moments_are_reached(skewness, excess):
    kurtosis = 1 + skewness**2 + excess
    values = {"hurst": 0.5, "spacing": UM, "points": 64, "Sq": UM, "Ssk": skewness, "Sku": kurtosis}
    heights = generate("self_affine", **values).heights.ravel()
    assert stats.skew(heights) == pytest.approx(skewness, abs=3e-3)
    assert stats.kurtosis(heights, fisher=False) == near(kurtosis, 2e-3)


def test_weibull_heights_keep_the_spectrum():
    surface = generate("self_affine", Sq=UM, hurst=0.8, roll_off=32 * UM, cut_off=4 * UM, weibull=1.5)
    law = stats.weibull_min(1.5)
    assert stats.kstest(surface.heights.ravel() / UM * law.std() + law.mean(), law.cdf).statistic < 0.002
    frequency, power = periodogram(surface)
    band = (frequency > 1 / (31 * UM)) & (frequency < 1 / (4.1 * UM))
    assert np.polyfit(np.log(frequency[band]), np.log(power[band]), 1)[0] == near(-3.6, 0.03)


@pytest.mark.parametrize("kind", RANDOM)
def test_the_seed_alone_decides(kind):
    first, same, other = (generate(kind, Sq=UM, **RANDOM[kind], seed=seed).heights for seed in (None, 0, 1))
    assert np.array_equal(first, same) and not np.allclose(first, other, atol=1e-3 * UM)


def test_sinusoids():
    line = generate("sinusoid", amplitude=UM, wavelength=1e-3, profile=True)
    assert line.heights.shape == (1, 1024) and line.heights[0, 512] == UM and line.periodic
    assert line.heights.std() == near(UM / np.sqrt(2), 1e-9)
    box = generate("sinusoid", amplitude=UM, wavelength=1e-3, wavelength_y=3e-3, points=(32, 16))
    assert box.heights.std() == near(UM / 2, 1e-9) and box.spacing == near((1e-3 / 32, 3e-3 / 16), 1e-9)
    assert not generate("sinusoid", amplitude=UM, wavelength=1e-3, size=2.5e-3).periodic


@pytest.mark.parametrize(
    ("kind", "values", "key"),
    [
        ("gaussian", {"Sa": UM}, "Sq"),
        ("gaussian", {"Sq": None}, "Sq"),
        ("gaussian", {"Sq": np.nan}, "Sq"),
        ("gaussian", {"RSm1": None}, "RSm1"),
        ("gaussian", {"RSm2": UM}, "RSm2"),
        ("gaussian", {"spacing": 10 * UM}, "RSm1"),
        ("gaussian", {"size": 30 * UM}, "RSm1"),
        ("gaussian", {"size": 1.0, "spacing": UM}, "size"),
        ("gaussian", {"size": 1.0, "points": None}, "points"),
        ("gaussian", {"Ssk": 2, "Sku": 4}, "Sku"),
        ("gaussian", {"Sku": 1e6}, "Sku"),
        ("gaussian", {"Sku": 4, "weibull": 2}, "weibull"),
        ("gaussian", {"hurst": 1}, "hurst"),
        ("self_affine", {"hurst": 1.2}, "hurst"),
        ("self_affine", {"spacing": None}, "size"),
        ("self_affine", {"cut_off": UM}, "cut_off"),
        ("self_affine", {"roll_off": 1.0}, "roll_off"),
        ("spectrum", {"power": [1]}, "power"),
        ("weierstrass_mandelbrot", {"dimension": 3}, "dimension"),
        ("weierstrass_mandelbrot", {"G": UM}, "G"),
    ],
)
def test_impossible_requests_are_refused_by_name(kind, values, key):
    with pytest.raises(InputError, match=f"^{key}: "):
        generate(kind, **{"Sq": UM} | RANDOM[kind] | values)
