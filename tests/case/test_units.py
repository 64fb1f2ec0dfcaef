import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fewear import InputError
from fewear import units as u

SPELLINGS = [
    (u.LENGTH, 5e-6, ["5 µm", "5 μm", "5um", "5 micron", "5 microns", "5 micrometres", ".005 mm", "5\xa0µm"]),
    (u.LENGTH, 1000.0, ["1 km", "1×10³ m", "1e3m", "1 x 10^6 mm"]),
    (u.LENGTH, 0.0254, ["1 in", "1000 mil", "1e6 µin"]),
    (u.PRESSURE, 2e8, ["200 N/mm²", "200 N/mm2", "200 N mm^-2", "0.2 GPa", "2 kbar", "200 N/mm**2"]),
    (u.PRESSURE, 6894.757293168, ["1 psi", "0.001 ksi"]),
    (u.PRESSURE, 9.80665e8, ["100 HV", "100 kgf/mm^2"]),
    (u.WEAR_RATE, 1e-14, ["1e-5 mm³/(N·m)", "1e-5 mm^3/Nm", "1e-5 mm3/N/m", "1e-5 mm³/N·m", "1e-5 mm3/N.m"]),
    (u.WEAR_RATE, 1e-14, ["1×10⁻⁵ mm³ N⁻¹ m⁻¹", "1e-8 1/MPa", "1e-14 m^2/N", "1e-8 mm^3/Nmm", "1e-8 /MPa"]),
    (u.WEAR_RATE, 1e-14, ["1e-5 mm3/N-m", "1e-5 mm^3 (N m)^-1", "1e-5 mm3/J", "1E-5 mm3 N-1 m-1"]),
    (
        u.FREQUENCY,
        5.0,
        ["5 Hz", "300 rpm", "300 rev/min", "300 1/min", "300 min^-1", f"{10 * math.pi} rad/s"],
    ),
    (u.SPEED, 0.5, ["30 m/min", "1.8 km/h", "500 mm/s"]),
    (u.ANGLE, math.pi / 6, ["30°", "30 deg", "30 degrees"]),
]


@pytest.mark.parametrize(("dimension", "si", "text"), [(d, v, t) for d, v, texts in SPELLINGS for t in texts])
def test_usual_spellings(dimension, si, text):
    assert u.to_si(text, dimension) == pytest.approx(si, rel=1e-12)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (5, '"5 mm"'),
        (True, "with its unit"),
        ("5", "no unit"),
        ("0,5 mm", '"0.5 mm"'),
        ("1,000.5 mm", '"1000.5 mm"'),
        ("5 N", "not the unit of a length"),
        ("5 Nm", "not the unit of a length"),
        ("5 MM", "did you mean 'mm'"),
        ("nan mm", "finite"),
        ("1e999 mm", "finite"),
        ("1 000 mm", "cannot read"),
        ("1/2 in", "cannot read"),
        ("10³ mm", "cannot read"),
        ("9**9**9 mm", "cannot read"),
        ("1 m**9**9**9", "cannot read"),
        ("1 (mm", "cannot read"),
        ("1 (((((km)^9)^9)^9)^9)^9", "not the unit"),
        ("1 " + "m/m*" * 99, "too long"),
    ],
)
def test_refusals_name_the_cause(value, cause):
    with pytest.raises(InputError, match=cause):
        u.to_si(value, u.LENGTH)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*"()*/^-19. ²⁻µ_", "mm", "km", "N", "**", "nan", "e", "dimensionless"])))
def test_any_unit_text_is_a_positive_size_or_an_input_error(parts):
    with suppress(InputError):
        assert 0 < u.unit_size("".join(parts)) < math.inf


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(-14, 10), st.sampled_from([u.LENGTH, u.FORCE, u.PRESSURE, u.WEAR_RATE, u.ANGLE]))
def test_what_is_shown_reads_back(power, dimension):
    shown = u.show(10**power, dimension.units[0])
    assert u.to_si(shown, dimension) == pytest.approx(10**power, rel=1e-4)


def test_the_ready_answers_are_pints():
    from fewear import units

    for si_unit, sizes in units._READY.items():
        for unit, size in sizes.items():
            assert units._derived_size(unit, units.Dimension("", (si_unit,), "")) == pytest.approx(
                size, rel=1e-14
            )
