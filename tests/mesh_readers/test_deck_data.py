"""What a case takes from a deck: half of a lined block, 4 mm each way, on a base of one row of cells."""

import math
import re

import pytest
from click.testing import CliRunner

import fewear
from fewear.cli import main

NODES = [(3 * row + x + 1, 2.0 * x, float(y)) for row, y in enumerate([0, 1, 4, -1, 0]) for x in range(3)]
CELLS = [(first, first + 1, first + 4, first + 3) for first in (1, 2, 4, 5, 10, 11)]
# In plane strain, between planes that keep the sides from spreading.
PRESSURE = 20e-6 / sum(
    height * (1 + nu) * (1 - 2 * nu) / (E * (1 - nu))
    for height, E, nu in [(1e-3, 0.5e9, 0.4), (3e-3, 210e9, 0.3), (1e-3, 210e9, 0.3)]
)
SIDES = [1, 4, 7, 10, 13, 3, 6, 9, 12, 15]


def lines(form, rows):
    return "".join(form.format(*row) + "\n" for row in rows)


def cells(form, start, end):
    return lines(form, [(number + 1, *CELLS[number]) for number in range(start, end)])


ROW = "{}, {}, {}, {}, {}"
ABAQUS = f"""*NODE
{lines("{}, {}, {}", NODES)}*ELEMENT, TYPE=CPE4, ELSET=liner
{cells(ROW, 0, 2)}*ELEMENT, TYPE=CPE4, ELSET=shell
{cells(ROW, 2, 4)}*ELEMENT, TYPE=CPE4, ELSET=base
{cells(ROW, 4, 6)}*ELSET, ELSET=pad
liner, shell
*NSET, NSET=axis
1, 4, 7, 10, 13
*NSET, NSET=side
3, 6, 9, 12, 15
*NSET, NSET=top
7, 8, 9
*NSET, NSET=bottom
10, 11, 12
*SURFACE, NAME=under
liner, S1
*SURFACE, NAME=over
base, S3
*Solid Section, elset=liner, material=PTFE
,
*Solid Section, elset=shell, material=steel
*Solid Section, elset=base, material=STEEL
*Material, name=PTFE
*Density
2.2e-9,
*Elastic
500., 0.4
*Material, name=Steel
*Elastic
210000., 0.3
*Surface Interaction, name=dry
*Surface Behavior, pressure-overclosure=HARD
*Contact Pair, interaction=dry
under, over
*Boundary
axis, XSYMM
side, 1
bottom, ENCASTRE
*Step, nlgeom=NO
*Static
*Boundary
top, 2, 2, -0.02
*Output, field
*Node Output
U
*End Step
"""
NASTRAN = f"""SPC = 5
BEGIN BULK
{lines("GRID,{},,{},{},0.", NODES)}{cells("CQUAD4,{},1,{},{},{},{}", 0, 2)}\
{cells("CQUAD4,{},2,{},{},{},{}", 2, 6)}\
PSHELL,1,11,1.
PSHELL,2,12,1.
MAT1,11,500.,,.4
MAT1,12,2.1+5,{210000 / 2.6}
MATS1,12,,PLASTIC
SPCADD,5,1,2
{lines("SPC1,1,1,{}", zip(SIDES))}SPC1,2,123456,10,THRU,12
SPC,2,7,2,-.02,8,2,-.02
SPC,2,9,2,-.02
SPC1,3,12,5
FORCE,1,8,,1.,0.,-1.,0.
SET3,1,GRID,1,2,3
SET3,2,GRID,13,14,15
SET3,3,ELEM,1,THRU,4
SET3,4,ELEM,5,6
ENDDATA
"""
COMPONENTS = lines(
    "CMBLOCK,{},2\n(8i10)\n{:10}{:10}",
    [
        ("under,NODE", 1, -3),
        ("over,NODE", 13, -15),
        ("pad,ELEM", 1, -4),
        ("base,ELEM", 5, -6),
        ("foot,NODE", 10, -12),
    ],
)
ANSYS = f"""/PREP7
/UNITS,MPA
ET,1,182
{lines("N,{},{},{}", NODES)}MAT,1
{cells("EN,{},{},{},{},{}", 0, 2)}MAT,2
{cells("EN,{},{},{},{},{}", 2, 6)}{COMPONENTS}\
MPDATA,R5.0, 1,EX  ,       1, 1, 500.0    ,
MPDATA,R5.0, 1,NUXY,       1, 1, 0.4    ,
MP,EX,2,2.1e5
TB,BISO,2
{lines("D,{},UX,0", zip(SIDES))}cmsel,s,foot
d,all,all
nsel,all
D,7,UY,-0.02,,9
F,8,FY,-1
"""


@pytest.fixture
def written(tmp_path):
    def case(text=ABAQUS, ending="inp", pad=None, base=None, material=None):
        (path := tmp_path / f"deck.{ending}").write_text(text)
        mesh = {"file": path, "unit": "mm"}
        return {
            "model": {"kind": "plane_strain", "thickness": "1 mm"},
            "bodies": {
                "pad": {"mesh": mesh | {"region": "pad"} | (pad or {}), "material": material},
                "base": {"mesh": mesh | {"region": "base"} | (base or {})},
            },
            "load": {"body": "pad", "displacement": "0.02 mm"},
            "motion": {"kind": "none"},
        }

    return case


def test_a_deck_gives_its_materials_planes_support_and_pair(written):
    result = fewear.run(written(pad={"stress_unit": "MPa"}, base={"stress_unit": "N/mm^2"}))
    assert result.initial.max_pressure == pytest.approx(PRESSURE)
    assert "PTFE, E = 500 MPa, nu = 0.4" in result.inputs["bodies.pad.material of liner"]
    assert "x by *BOUNDARY on axis, *BOUNDARY on side" in result.inputs["bodies.base.mesh.symmetry"]
    assert result.inputs["bodies.base.mesh.support"].endswith("3 nodes, by *BOUNDARY on bottom")
    assert result.inputs["bodies.pad.mesh.contact"].endswith("under")
    (warning,) = [one for one in result.warnings if "first contact" not in one]
    assert "displacement that *BOUNDARY on top gives" in warning


@pytest.mark.parametrize(
    ("text", "ending", "sets", "unused"),
    [
        (NASTRAN, "bdf", ["SET3 3", "SET3 1", "SET3 4", "SET3 2"], ["MATS1", "FORCE", "taken to be in MPa"]),
        (ANSYS, "cdb", ["pad", "under", "base", "over"], ["TB,BISO", "counts: F"]),
    ],
    ids=["nastran", "ansys"],
)
def test_other_solvers_decks_do_the_same(written, text, ending, sets, unused):
    pad, base = (dict(zip(("region", "contact"), own, strict=True)) for own in (sets[:2], sets[2:]))
    result = fewear.run(written(text, ending, pad, base))
    assert result.initial.max_pressure == pytest.approx(PRESSURE)
    assert all(name in " ".join(result.warnings) for name in unused)


def test_a_tied_liner_is_found_from_its_contact_face(written):
    loose = "*NODE\n24, 0, 1\n25, 2, 1\n26, 4, 1\n*NSET, NSET=axis\n24\n*NSET, NSET=side\n26\n"
    tie = "*SURFACE, NAME=a\nliner, S3\n*SURFACE, NAME=b\nshell, S1\n*TIE, NAME=glue\na, b\n*Material"
    text = ABAQUS.replace(cells(ROW, 0, 2), "1, 1, 2, 25, 24\n2, 2, 3, 26, 25\n" + loose)
    case = written(text.replace("*Material", tie, 1), pad={"region": None, "contact": "under"})
    case["bodies"]["pad"]["regions"] = {"liner": {"wear": {"law": "archard", "k": "1e-13 1/Pa"}}}
    result = fewear.run(case | {"motion": {"kind": "sliding", "distance": "10 m"}})
    assert result.initial.max_pressure == pytest.approx(PRESSURE)
    depth = 20e-6 * (1 - math.exp(-1e-13 * 10 * PRESSURE / 20e-6))
    assert result.bodies["pad"].max_depth == pytest.approx(depth, rel=0.01)


def test_a_part_in_an_assembly_keeps_its_sections(written):
    mesh, mark, rest = ABAQUS.partition("*Material")
    assembly = "*End Part\n*Assembly\n*Instance, name=P-1, part=P\n*End Instance\n*End Assembly\n"
    text = f"*Part, name=P\n{mesh}{assembly}{mark}{rest}".replace("axis, XSYMM", "P-1.axis, XSYMM")
    assert fewear.run(written(text)).initial.max_pressure == pytest.approx(PRESSURE)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("", "", "taken to be in MPa, as is usual with its unit of length: E = 500 MPa for PTFE"),
        ("500., 0.4", "500., 0.4\n*Plastic\n10., 0.", r"PTFE in .* has \*PLASTIC"),
        ("500., 0.4", "500., 0.4, 20.\n300., 0.4, 80.", "at other temperatures"),
        ("name=dry", "name=dry\n*Friction\n0.15,", "contact.friction: .* 0.15"),
        ("*Static", "*Static\n*Dsload\nover, P, 5.", r"loads are not used.*\*DSLOAD on over"),
        ("*Static", "*Static\n*Contact Interference", r"\*CONTACT INTERFERENCE"),
        ("nlgeom=NO", "nlgeom", "NLGEOM"),
        ("*Step", "*Equation\n2\n1, 1, 1., 2, 1, -1.\n*Step", r"\*EQUATION: is ignored"),
        ("side, 1", "side, 1\n5, 2", r"\*BOUNDARY on single nodes .* is not used"),
        (
            "*Step",
            "*Transform, nset=side\n1., 1., 0., -1., 1., 0.\n*Step",
            r"side, in the axes of \*TRANSFORM",
        ),
        ("side, 1", "side, 1\n*Boundary\nsied, 2", "no node set 'sied'"),
        ("CPE4", "CPS4", "model.kind: is plane_strain, but the CPS4"),
        ("PTFE\n,", "PTFE\n25.,", "makes liner 25 mm thick"),
    ],
)
def test_what_would_change_the_answer_is_named(written, old, new, named):
    assert re.search(named, "\n".join(fewear.check(written(ABAQUS.replace(old, new)))["warnings"]))


def test_one_material_for_several_is_not_silent(written):
    found = fewear.check(written(material={"E": "210 GPa", "nu": 0.3}))
    assert any("replaces all" in one and "PTFE in liner" in one for one in found["warnings"])


@pytest.mark.parametrize(
    ("old", "new", "pad", "message"),
    [
        ("210000.", "2.1e11", {}, "mesh.stress_unit: is missing"),
        ("", "", {"unit": "cm"}, "mesh.stress_unit: is missing"),
        ("*Elastic\n500., 0.4", "*Hyperelastic, neo hooke\n1., 0.", {}, r"PTFE .* has \*HYPERELASTIC"),
        ("*Solid Section, elset=shell, material=steel", "", {}, "2 elements .* are in no section"),
        ("", "", {"region": None}, "name one body as the region"),
        ("", "", {"symmetry": []}, "support: is missing"),
    ],
)
def test_what_cannot_be_taken_is_refused(written, old, new, pad, message):
    text = ABAQUS.replace(old, new).replace("top, 2, 2", "8, 2, 2" if "symmetry" in pad else "top, 2, 2")
    with pytest.raises(fewear.InputError, match=message):
        fewear.check(written(text, pad=pad))


def test_init_writes_a_case_that_runs_once_its_gaps_are_filled(tmp_path):
    (deck := tmp_path / "deck.inp").write_text(ABAQUS)
    case, runner = tmp_path / "new" / "case.toml", CliRunner()
    assert runner.invoke(main, ["init", "--from", str(deck), str(case)]).exit_code == 0
    assert (
        "bodies.pad.mesh.unit: is still to be filled in" in runner.invoke(main, ["check", str(case)]).output
    )
    values = {"unit": "mm", "stress_unit": "MPa", "k": "1e-14 1/Pa", "thickness": "1 mm"}
    values |= {"force": "40 N", "distance": "1 m"}
    case.write_text(re.sub(r'(\w+) = "FILL IN"', lambda m: f'{m[1]} = "{values[m[1]]}"', case.read_text()))
    checked = runner.invoke(main, ["check", str(case)])
    assert checked.exit_code == 0
    assert "note: bodies.pad.material of liner: from the deck: PTFE" in checked.output
    assert fewear.run(case).initial.approach == pytest.approx(20e-6 * 10e6 / PRESSURE)
    assert "already exists" in runner.invoke(main, ["init", "--from", str(deck), str(case)]).output
