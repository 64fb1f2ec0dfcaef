"""Levelling, cleaning, regridding and filters against closed forms."""

import numpy as np
import pytest
from scipy.optimize import linprog

from fewear import InputError, surface
from fewear.surface import cleaning, filters
from fewear.surface.filters import gaussian, robust_gaussian
from fewear.surface.levelling import METHODS, level
from fewear.surface.topography import Topography

STEP = (1e-6, 2e-6)
Y, X = np.mgrid[:60, :90] * np.array(STEP[::-1])[:, None, None]
NOISE = np.random.default_rng(1).normal(size=X.shape) * 1e-8
HOLES = np.where((np.random.default_rng(2).random(X.shape) < 0.1) | (X + Y < 30e-6), np.nan, 0)


def profile(z, step=1e-6):
    return Topography(np.asarray(z, float)[None], (step, step))


@pytest.mark.parametrize("degree", [1, 2, 4])
def test_polynomial_equals_a_dense_least_squares_fit(degree):
    z = 0.1 * X - 300 * X * Y + NOISE + HOLES + 0.076
    valid = ~np.isnan(z)
    terms = [(X * 1e4) ** i * (Y * 1e4) ** j for i in range(degree + 1) for j in range(degree + 1 - i)]
    design = np.column_stack([term[valid] for term in terms])
    wanted = z[valid] - design @ np.linalg.lstsq(design, z[valid])[0]
    got = level(Topography(z, STEP), "polynomial", degree).heights
    assert got[valid] == pytest.approx(wanted, abs=1e-14)
    assert np.isnan(got[~valid]).all()


def test_lines_are_levelled_one_by_one():
    z = NOISE[:, :1] * (1 + 1e9 * X**2) + HOLES
    z[7] = np.nan
    assert np.nanmax(np.abs(level(Topography(z, STEP), "rows", 2).heights)) < 1e-18
    assert np.nanmax(np.abs(level(Topography(z.T, STEP), "columns", 2).heights)) < 1e-18


def test_total_least_squares_leaves_the_smallest_singular_value():
    z = 0.5 * X - 0.3 * Y + 100 * NOISE + HOLES
    points = np.column_stack([each[~np.isnan(z)] for each in (X, Y, z)])
    least = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)[-1]
    got = level(Topography(z, STEP), "total_least_squares").heights
    assert np.sqrt(np.nansum(got**2)) == pytest.approx(least, rel=1e-9)


def test_minimum_zone_equals_the_whole_linear_programme():
    z = (NOISE + 0.01 * X)[:20, :20]
    plane = np.column_stack([np.ones(400), X[:20, :20].ravel() * 1e5, Y[:20, :20].ravel() * 1e5])
    rows = np.column_stack([np.vstack([plane, -plane]), -np.ones(800)])
    half = linprog([0, 0, 0, 1], rows, np.append(z, -z) * 1e8, bounds=(None, None)).fun
    assert np.ptp(level(Topography(z, STEP), "minimum_zone").heights) * 1e8 == pytest.approx(2 * half, 1e-5)


@pytest.mark.parametrize("sign", [1, -1])
def test_steep_round_forms_vanish(sign):
    ball = np.sqrt(110e-6**2 - (X - 40e-6) ** 2 - (Y - 65e-6) ** 2)
    across, along = 0.8 * X - 0.6 * Y, 0.6 * X + 0.8 * Y
    roller = np.sqrt(110e-6**2 - across**2) * np.hypot(1, 0.2) + 0.2 * along
    for method, z in (("sphere", ball + HOLES), ("cylinder", roller + HOLES), ("cylinder", ball[:1])):
        assert np.nanmax(np.abs(level(Topography(sign * z, STEP), method).heights)) < 1e-13


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_a_flat_surface_flat(method):
    assert np.ptp(level(Topography(np.full((8, 9), 0.1), STEP), method).heights) < 1e-15


@pytest.mark.parametrize(("direct", "tolerance"), [(10**6, 1e-9), (30, 5e-3)])
def test_filling_recovers_a_harmonic_surface(monkeypatch, direct, tolerance):
    monkeypatch.setattr(cleaning, "_SOLVED_DIRECTLY", direct)
    z = X**2 - Y**2 + X * Y
    holed = z.copy()
    holed[10:40, 20:60] = np.nan
    assert cleaning.fill_holes(Topography(holed, STEP)).heights == pytest.approx(z, abs=tolerance * np.ptp(z))


def test_only_spikes_are_outliers():
    z = 1e-7 * np.sin(X / 5e-6) + NOISE + 0.1 * Y + HOLES
    spiked = z.copy()
    spiked[30:32, 40:42] = spiked[50, 0] = 3e-5
    cleaned = cleaning.remove_outliers(Topography(spiked, STEP)).heights
    assert (np.isnan(cleaned) == (spiked != z)).all()


@pytest.mark.parametrize("ratio", [0.5, 1, 3])
def test_transmission_is_that_of_the_standards(monkeypatch, ratio):
    wave = profile(np.cos(2 * np.pi * np.arange(3000) / (100 * ratio)))
    u = np.pi * (0.7309 / ratio) ** 2
    assert gaussian(wave, 100e-6).heights[0, 1500] == pytest.approx(0.5 ** (ratio**-2), abs=1e-6)
    # The standard gives the transmission of the regression with equal weights.
    monkeypatch.setattr(filters, "_biweight", np.ones_like)
    assert robust_gaussian(wave, 100e-6).heights[0, 1500] == pytest.approx((1 + u) * np.exp(-u), rel=1e-3)


def test_areal_gaussian_halves_an_oblique_wave_at_the_cutoff():
    z = np.cos(2 * np.pi * (0.6 * X + 0.8 * Y) / 20e-6)
    got = gaussian(Topography(z, STEP), 20e-6).heights
    assert got[15:-15, 25:-25] == pytest.approx(z[15:-15, 25:-25] / 2, abs=1e-5)
    assert np.nanmax(np.abs(gaussian(Topography(3 + HOLES, STEP), 20e-6).heights - 3)) < 1e-12


def test_robust_filter_follows_form_and_ignores_a_groove():
    form = 300 * (X - Y) ** 2
    scan = Topography(form + NOISE + HOLES - 1e-6 * (np.abs(X - 50e-6) < 2e-6), STEP)
    assert np.nanmax(np.abs(robust_gaussian(scan, 60e-6).heights - form)) < 1e-8
    assert np.nanmax(np.abs(gaussian(scan, 60e-6).heights - form)) > 1e-7


def test_resampling_keeps_long_waves_and_does_not_alias_short_ones():
    fine = surface.process(Topography(np.sin(X / 9e-6 + Y / 2e-5), STEP), level="none", resample=0.5e-6)
    y, x = np.mgrid[:237, :179] * 0.5e-6
    assert fine.heights[20:-20, 20:-20] == pytest.approx(
        np.sin(x / 9e-6 + y / 2e-5)[20:-20, 20:-20], abs=1e-3
    )
    coarse = surface.process(profile(np.cos(np.arange(1000) * np.pi / 2)), level="none", resample=8e-6)
    assert np.abs(coarse.heights[0, 3:-3]).max() < 1e-3


def test_crop_keeps_both_ends():
    cut = surface.process(Topography(NOISE, STEP), level="none", crop_x=(3e-6, 9e-6), crop_y=(4e-6, 1))
    assert (cut.heights == NOISE[2:, 3:10]).all()


@pytest.mark.parametrize(
    "options",
    [
        {"level": "plain"},
        {"levle": "plane"},
        {"degree": 2},
        {"crop_x": (1, 2)},
        {"resample": 1e-12},
        {"resample": 0},
        {"l_filter": 1},
        {"s_filter": 1e-9},
        {"robust": True},
        {"outliers": -1},
        {"iso4287": True},
        {"vm_level": "120%"},
        {"confidence": 90},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        surface.measure(Topography(NOISE, STEP), **options)
