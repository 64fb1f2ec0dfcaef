"""Damaged copies of the shipped cases are read or refused with a message, and nothing else."""

import random
import re
import tomllib

import pytest

import fewear
from fewear.case.reader import read_case
from fewear.case.shipped import shipped_cases

TEXTS = {
    name: path.read_text("utf-8")
    for name, path in shipped_cases().items()
    if "meshes/" not in path.read_text("utf-8")
}
TEXTS["running-in"] = TEXTS["running-in"].replace("points = 128", "points = [128, 1]")  # Quicker to make.
GAIT = shipped_cases()["hip-implant"].with_name("gait.csv")
TEXTS["hip-implant"] = TEXTS["hip-implant"].replace(GAIT.name, GAIT.as_posix())
SCRAPS = [*"\"'[]{}=.,#\\\n\t -+0e^/*()µ°\0\ufeff\u2028", "1e999", "nan", "[[", '"""', "\\u0000", "9" * 30]
ODD = [
    0,
    -1,
    1,
    2,
    0.5,
    1e-320,
    1e308,
    10**40,
    float("nan"),
    float("inf"),
    True,
    "",
    "\0",
    "rigid",
    "a" * 5000,
]
ODD += [
    [],
    [[]],
    [0, 0, 0],
    [1e308, 1e308],
    ["1 mm"],
    {},
    {"": {}},
    [{}],
    "0 mm",
    "-1 N",
    "1 mm^9^9",
    "1 m/0",
]
SIZES = ["1e-29", "1e-12", "1e-4", "1e4", "1e12", "1e20"]


def slots(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, dict | list):
            yield from slots(item)


def damaged_text(text, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text))
        piece = rng.choice([rng.choice(SCRAPS), "", rng.choice(text.splitlines(keepends=True))])
        text = text[:at] + piece + text[at + rng.choice([0, 1, 8]) :]
    return text


def rescaled(text, rng):
    """One quantity keeps its unit, but takes an absurd size."""
    number = rng.choice(list(re.finditer(r'(?<=")[\d.e-]+(?= \S+")', text)))
    return tomllib.loads(text[: number.start()] + rng.choice(SIZES) + text[number.end() :])


def damaged_values(text, rng):
    """A value goes, turns odd, or comes from another case, under its own key or this one."""
    case = rescaled(text, rng) if rng.random() < 0.3 else tomllib.loads(text)
    holder, key = rng.choice(list(slots(case)))
    donor, other = rng.choice(list(slots(tomllib.loads(rng.choice(list(TEXTS.values()))))))
    match rng.randrange(4):
        case 0:
            del holder[key]
        case 1:
            holder[key] = rng.choice(ODD)
        case 2:
            holder[other if isinstance(holder, dict) else key] = donor[other]
        case 3:
            holder[key] = donor[other]
    return case


def accepts(read, case, label="case"):
    try:
        read(case)
    except fewear.InputError as error:
        assert str(error).startswith(f"{label}: ")
        return False
    return True


@pytest.mark.parametrize("name", TEXTS)
def test_damaged_text(name, tmp_path):
    rng, path, outcomes = random.Random(name), tmp_path / "case.toml", set()
    for _ in range(60):
        path.write_text(damaged_text(TEXTS[name], rng), "utf-8")
        outcomes.add(accepts(read_case, path, path))
    assert outcomes == {True, False}


@pytest.mark.parametrize("name", TEXTS)
def test_damaged_values(name):
    rng = random.Random(name)
    assert {accepts(read_case, damaged_values(TEXTS[name], rng)) for _ in range(60)} == {True, False}


@pytest.mark.parametrize("name", ["roller", "coated-tool", "thrust-washer", "pin-on-disc"])
def test_absurd_sizes_are_meshed_or_refused(name):
    rng, coarse = random.Random(name), {"solver": {"refinement": 0.3}}
    assert {accepts(fewear.check, rescaled(TEXTS[name], rng) | coarse) for _ in range(15)} == {True, False}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a" + ".a" * 400_000 + " = 1", "line 1: is nested"),
        ("[title" + ' . "a"' * 100_000 + "]", "line 1: is nested"),
        ("title = " + "[" * 100 + "]" * 100, "title.0.* is nested"),
        ("title = " + "[" * 100_000, "not valid TOML"),
        ("title = 0x" + "f" * 10_000, "title: has more than 100 digits"),
        ("".join(f"[bodies.b{n}]\n" for n in range(3000)), "more than 2000 keys"),
        ("#" * 1_000_001, "over 1 MB"),
    ],
    ids=["dotted", "quoted", "lists", "unclosed", "digits", "keys", "size"],
)
def test_a_case_beyond_the_limits_is_refused(text, cause, tmp_path):
    (path := tmp_path / "case.toml").write_text(text)
    with pytest.raises(fewear.InputError, match=cause):
        read_case(path)


def test_a_dict_that_holds_itself_is_refused():
    case = {}
    case["bodies"] = case
    with pytest.raises(fewear.InputError, match="is nested"):
        read_case(case)


@pytest.mark.parametrize(
    ("text", "hint"), [("```toml\n", "fences"), ("format =\xa01", "no-break"), ("\xa0format = 1", "no-break")]
)
def test_text_pasted_from_a_page_gets_a_hint(text, hint, tmp_path):
    (path := tmp_path / "case.toml").write_text(text, "utf-8")
    with pytest.raises(fewear.InputError, match=hint):
        read_case(path)
