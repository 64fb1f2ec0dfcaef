"""`fewear analytic`, on the examples of its manual."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from fewear import analytic, surface, units
from fewear.cli import main

MANUAL = (Path(__file__).parents[2] / "docs" / "analytic-models.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"^fewear analytic (.+)$", MANUAL.replace("\\\n", ""), re.MULTILINE)


def call(line):
    return CliRunner().invoke(main, ["analytic", *shlex.split(line)])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("materials.toml").write_text(re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1])
    rows = (f"{depth};{400 + 300 / (1 + np.exp((depth - 60) / 9)):.3f}" for depth in range(5, 150, 10))
    Path("hardness.csv").write_text("\n".join(["Depth (µm);Hardness (HV)", *rows]).replace(".", ","), "utf-8")
    y, x = np.mgrid[:96, :96]
    heights = 1e-6 * np.sin(2 * np.pi * x / 8) * np.cos(2 * np.pi * y / 48)
    surface.write(surface.Topography(heights, (2e-6, 2e-6)), "scan.sdf")
    surface.write(surface.Topography(heights[:1], (2e-6, 2e-6)), "profile.csv")


@pytest.mark.parametrize("line", EXAMPLES)
def test_each_example_prints_text_and_json(line):
    text, data = call(line), call(f"{line} --json")
    assert (text.exit_code, data.exit_code) == (0, 0), text.output
    facts = json.loads(data.stdout, parse_constant=pytest.fail)
    assert all(name in text.stdout for name in [*facts["inputs"], *facts["results"]])


def test_every_model_is_listed_with_an_example_and_help():
    models = {name.replace("_", "-") for name in analytic.__all__} - {"texture-inputs"}
    assert models == {line.split()[0] for line in EXAMPLES}
    assert all(model in call("").stdout and "--json" in call(f"{model} --help").stdout for model in models)


def test_units_go_in_and_come_out():
    assert "0.0098504 mm³" in call("g99-pin --scar-diameter 1000um --ball-radius 0.5cm").stdout
    fit = json.loads(call("fit-hardness hardness.csv --json").stdout)["results"]
    assert (fit["bulk"], fit["depth"] * 1e6) == pytest.approx((400 * 9.80665e6, 60), rel=1e-4)


def test_texture_comes_from_a_file_unless_it_is_given():
    line = "bulaha --regime plastic --pressure 1MPa --distance 1m --hardness 200MPa --k-plastic 1 --n 5000"
    inputs = json.loads(call(f"{line} --surface scan.sdf --Sa 3um --json").stdout)["inputs"]
    assert [inputs[key] * 1e6 for key in ("Sa", "Sq", "RSm1")] == pytest.approx([3, 0.5, 16], rel=1e-4)
    assert "--RSm2: is missing, and the surface file cannot" in call(f"{line} --surface profile.csv").stderr


@pytest.mark.parametrize("text", ["MPa*m^0.5", "MPa√m", "MPa·sqrt(m)", "MPa m^(1/2)", "MN/m^1.5", "MPa·m½"])
def test_spellings_of_toughness(text):
    assert units.to_si(f"20 {text}", units.INTENSITY) == pytest.approx(20e6)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bulaka", "bulaha"),
        ("g99-pin --ball-radius 5mm", "needs --scar-diameter"),
        ("g99-pin --ball-radius 5 --scar-diameter 1mm", "--ball-radius: '5' has no unit"),
        ("reliability --failure-rate 1/h --target 2", "--target: must be above 0"),
        ("rank materials.toml --by strength_index", "materials.toml: "),
        ("rank hardness.csv", "not valid TOML"),
        ("rank absent.toml", "absent.toml"),
        ("fit-hardness materials.toml", "no column"),
    ],
)
def test_bad_input_is_named(line, message):
    result = call(line)
    assert result.exit_code == 2
    assert message in result.stderr
