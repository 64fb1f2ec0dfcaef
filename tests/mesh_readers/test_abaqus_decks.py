import numpy as np
import pytest
from reader_samples import ASSEMBLY, STRIP, area_vector, deck

from fewear.errors import InputError
from fewear.mesh.cells import reference
from fewear.mesh.readers.abaqus import scope


def counts(file):
    return {each.name: each.count for each in file.sets}


def test_an_instance_is_moved_and_then_turned(load):
    file = load(ASSEMBLY)
    assert (file.info()["nodes"], file.info()["measure"]) == (12, pytest.approx(4))
    solid = file.solid(1, "tip", "Root", "upper one.body")
    assert np.allclose(solid.mesh.points[solid.support], [(11, 1), (10, 1)], atol=0)
    assert np.allclose(solid.mesh.points[solid.contact_nodes], [(11, 3), (10, 3)], atol=0)
    assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, 1])
    with pytest.raises(InputError, match=r"^region: 'Body' is ambiguous.*Lower\.Body, Upper one\.Body"):
        file.solid(1, "Tip", "Root", "Body")


# Face corners as the Abaqus manual numbers them.
HEXAHEDRON, TETRA, WEDGE = "1234 5876 1562 2673 3784 4851", "123 142 243 341", "123 465 1452 2563 3641"


@pytest.mark.parametrize(
    ("kind", "name", "faces"),
    [
        ("CPS3", "triangle", "12 23 31"), ("CAX6M", "triangle6", "12 23 31"),
        ("CAX4R", "quad", "12 23 34 41"), ("CPE8RH", "quad8", "12 23 34 41"),
        ("M3D9", "quad9", "12 23 34 41"),
        ("C3D4", "tetra", TETRA), ("C3D10MH", "tetra10", TETRA), ("C3D6", "wedge", WEDGE),
        ("C3D15", "wedge15", WEDGE), ("C3D5", "pyramid", "1234 152 253 354 451"),
        ("C3D8I", "hexahedron", HEXAHEDRON), ("C3D20R", "hexahedron20", HEXAHEDRON),
        ("C3D27", "hexahedron27", HEXAHEDRON),
    ],
)  # fmt: skip
def test_face_labels_of_every_family(load, kind, name, faces):
    cell, faces = reference(name), faces.split()
    surfaces = "".join(f"*SURFACE, NAME=f{i}\n1, S{i + 1}\n" for i in range(len(faces)))
    file = load(deck(cell.nodes, {kind: [range(1, len(cell.nodes) + 1)]}, surfaces))
    assert file.info()["cells"] == {name: 1}
    for i, corners in enumerate(faces):
        solid = file.solid(1, f"f{i}", f"f{(i + 1) % len(faces)}")
        (nodes,) = next(iter(solid.contact.values()))
        assert sorted(nodes[: len(corners)] + 1) == sorted(map(int, corners))
        assert (len(nodes) > len(corners)) == (cell.order == 2)
        outward = cell.nodes[nodes].mean(axis=0) - cell.nodes.mean(axis=0)
        assert area_vector(solid.mesh.points, solid.contact) @ outward > 0


def test_free_spelling(load):
    text = STRIP.replace("2., 1.", "2.0D0, 10d-1, 0,\n** note\n").replace("1, 0., 0.", "1,,0")
    text = text.replace("*Element, type=CPE4R, ", "  *eLement ,TYPE = cpe4r,\n ").replace(
        "2, 3, 6", "2, 3,\n6"
    )
    assert load(text.replace("\n", "\r\n").encode("utf-16")).info() == load(STRIP).info()


def test_sets_of_sets_and_surfaces(load):
    more = """*Elset, elset=left\n11\n*Elset, elset="a, b"\nLEFT, 12, 11\n*Nset, nset=n, elset=left
*Nset, nset=TOP\n1\n*Surface, name=free\nleft,\n*Surface, name=points, type=NODE\nn, 1.0\n3\n"""
    assert counts(load(STRIP + more)) == {
        "Body": 2, "left": 1, "a, b": 2, "Top": 4, "n": 4, "Bottom": 2, "free": 3, "points": 5,
    }  # fmt: skip


def test_includes_are_spliced_and_cycles_refused(load, tmp_path):
    nodes, rest = STRIP.removeprefix("*Node\n").split("*", 1)
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/nodes.txt").write_text(nodes)
    (tmp_path / "sub/outer.inp").write_text("*INCLUDE, INPUT=nodes.txt")
    for start in ("*Node, input=sub\\nodes.txt\n*", '*Node\n*Include, input="sub/outer.inp"\n*'):
        assert load(start + rest).info() == load(STRIP).info()
    with pytest.raises(InputError, match="includes itself"):
        load("*Include, input=model.inp")


def test_a_nested_include_is_looked_for_beside_the_job_first(load, tmp_path, caplog):
    nodes, rest = STRIP.removeprefix("*Node\n").split("*", 1)
    (tmp_path / "sub").mkdir()
    (tmp_path / "nodes.txt").write_text(nodes)
    (tmp_path / "sub/nodes.txt").write_text(nodes.replace("2.,", "7.,"))
    (tmp_path / "sub/outer.inp").write_text("*Node\n*Include, input=nodes.txt")
    assert load("*Include, input=sub/outer.inp\n*" + rest).info()["measure"] == pytest.approx(2)
    assert "beside the job, is read" in caplog.text


def test_abbreviations_and_blanks_mean_the_same(load, caplog):
    text = ASSEMBLY
    for full, short in {
        "*Node": "*Nod", "*Element, type": "*Elem, ty", ", generate": ",\ngen",
        "*Surface, type=ELEMENT": "*Surf, ty=el", "*End Instance": "*End Inst", "*Instance": "*Inst",
        "instance=": "ins=", "elset=": "els=", "name=": "na=",
    }.items():  # fmt: skip
        assert full in text
        text = text.replace(full, short)
    assert load(text).info() == load(ASSEMBLY).info()
    assert not caplog.text
    spaced = (
        STRIP.replace("3, 2., 0.", "3, 2. 5, - 1.0 E-1")
        .replace("6, 2., 1.", "6, 25.-1, 1")
        .replace("12, 2,", "1 2, 2,")
    )
    file = load(spaced)
    assert file.points[[2, 5], :2].tolist() == [[2.5, -0.1], [2.5, 1]]
    assert file.elements.blocks[0].ids.tolist() == [11, 12]


def test_the_last_definition_of_a_node_counts(load, caplog):
    file = load(STRIP.replace("*Node", "*Node, nset=first") + "*Node, nset=second\n1, 0, 0\n6, 2, 2\n")
    assert (file.info()["nodes"], file.info()["measure"]) == (6, pytest.approx(2.5))
    assert (counts(file)["first"], counts(file)["second"]) == (6, 2)
    assert caplog.text.rstrip().endswith("the last definition counts: 6")


@pytest.mark.parametrize(
    ("kind", "label", "normal"),
    [("S4R", "S3", [0, -2]), ("S4R", "E1", [0, -2]), ("M3D4", "S5", [0, 2]), ("CPS4", "S3", [0, 2])],
)
def test_calculix_counts_a_shell_s_edges_from_three(load, kind, label, normal):
    text = STRIP.replace("CPE4R", kind).replace("S1", label) + "*Nset, nset=left\n1, 4"
    solid = load(text).solid(1, "Bottom", "left")
    assert area_vector(solid.mesh.points, solid.contact) == pytest.approx(normal)


def test_a_foreign_element_is_refused_only_where_it_is_used(load):
    more = "*Node\n7, 3, 0\n8, 3, 1\n9, 4, 0\n*Element, type=U7, elset=user\n13, {}, 7, 8\n"
    more += "*Elset, elset=all\nBody, user"
    assert load(STRIP + more.format(9)).solid(1, "Bottom", "Top").mesh.measure() == pytest.approx(2)
    joined = load(STRIP + more.format(3))
    assert joined.solid(1, "Bottom", "Top", "Body").mesh.measure() == pytest.approx(2)
    for names in [("Bottom", "Top"), ("Bottom", "Top", "all"), ("Bottom", "user", "Body")]:
        with pytest.raises(InputError, match=r"model\.inp: element 13 is of the type U7"):
            joined.solid(1, *names)


def test_local_and_cylindrical_systems(load):
    more = "*System\n1,1,0, 1,2,0\n*Node\n7, 2, 0\n*System\n*Node, system=C\n8, 2, 90, 5\n"
    assert np.allclose(load(STRIP + more).points[6:], [(1, 3, 0), (0, 2, 5)], atol=1e-12)


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ("*Nset, nset=x, generate\n1, 999999999999999", "999999999999993 undefined nodes"),
        ("*Elset, elset=x\n11, 13", "undefined elements are left out: 13"),
        ("*Element, type=MASS\n1, 1", "MASS elements"),
        ("*Surface, name=x, type=SEGMENTS\nSTART, 0, 0", "'x' is left out"),
        ("*Element, type=CINPE4\n1, 3, 6, 1, 4", "CINPE4 elements"),
        ("*Element, type=U1\n1, 3, 6", "not supported, and are left out: U1"),
        ("*Element, type=CPE3\n1, 1, 2, 4, 5", "only the first 3"),
        ("*Nset, nset=x, genrate\n1, 6", "option GENRATE is not understood"),
        ("*Elemnt, type=CPE3\n1, 1, 2, 4", "did you mean *ELEMENT?"),
        ("*Nset, nset=x\n1, 2 3", "'2 3' is 23"),
        ("*Node\n7", "node 7 has no coordinates"),
        ("*Equation\n2\n1, 1, 1., 2, 1, -1.", "*EQUATION: is ignored"),
    ],
)
def test_nothing_is_dropped_silently(load, caplog, more, warning):
    load(STRIP + more)
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("*Ngen\n1, 3", r"line 15, \*NGEN: is not supported"),
        ("*Nset nset=x\n1", "a comma must part"),
        ("*Nset, nset=x, in\n1", "IN is ambiguous"),
        ("*El, type=CPE3\n1, 1, 2, 4", "EL is ambiguous"),
        ("*Node\n7, 0.5 1.5", "'0.51.5' is not a number"),
        ("*Element, type=CPE3\n1, 1, 2\n2, 1, 2, 4, 5", "element 1 does not have the 3 nodes"),
        ("*Element, type=CPE3\n1, 1, 2, 77", "element 1 uses node 77"),
        ("*Element, type=CPE3\n11, 1, 2, 4", "element 11 is defined twice"),
        ("*Elset, elset=x\nnope", "no element set 'nope'; there are Body"),
        ("*Surface, name=x\n11, S5", "no face 'S5'"),
        ("*Nset, nset=x, generate\n1, 5, 0", "steps of 0"),
        ("*Instance, name=x, part=y", "no part 'y'"),
        ("*Include, input=absent.inp", "absent.inp: no such file"),
    ],
)
def test_faults_are_named(load, more, cause):
    with pytest.raises(InputError, match=cause):
        load(STRIP + more)


def test_a_deck_cannot_grow_without_limit(load, monkeypatch):
    monkeypatch.setattr(scope, "MOST_ENTRIES", 50_000)
    many = deck(np.zeros((5000, 2)), {"T2D2": [(1, 2)]}, "*Nset, nset=n, generate\n1, 5000\n")
    assert counts(load(many))["n"] == 5000
    with pytest.raises(InputError, match="limit of 50,000"):
        load(many + "*Nset, nset=x\nn\n" * 10)
