import numpy as np
import pytest
from reader_samples import ARCHIVE, archive, area_vector

from fewear.errors import InputError
from fewear.mesh.cells import reference

CORNERS = reference("hexahedron").nodes * [-2, -3, 1]
COMPONENTS = ARCHIVE[ARCHIVE.index("CMBLOCK") :]
NODES = "".join(f"{i:9d}{x:20.9E}{y:20.9E}{z:20.9E}\n" for i, (x, y, z) in enumerate(CORNERS, 1))
WORKBENCH = f"""/batch
/com,*********** Nodes for the whole assembly, at 5 $ each ***********
nblock,3,,8
(1i9,3e20.9e3)
{NODES}-1
et,2,185
MAT,4 $ TYPE,2
eblock,9,COMPACT,,1
(9i9)
        1{"".join(f"{i:9d}" for i in range(1, 9))}
-1
*set,cid,3
et,cid,174
eblock,10,,,1
(15i9)
{"".join(f"{i:9d}" for i in (9, 3, 3, 3, 0, 1, 2, 3, 4, 0, 0, 0, 0))}
-1
{COMPONENTS}"""
UNBLOCKED = (
    "/PREP7\nETBLOCK,1,1\n(2i9,19a9)\n        1      185        0\n       -1\n"
    + "".join(f"N,UNBL,LOC,{i},0,0,{x},{y},{z}\n" for i, (x, y, z) in enumerate(CORNERS, 1))
    + f"EN,UNBL,ATTR,8,1,1,1,1,0,1,0,0,0\nEN,UNBL,NODE,1,2,3,4,5,6,7,8\nEN,UNBL,ATTR,-1\n{COMPONENTS}"
)
TYPED = (
    "/prep7\nlength=-2\net,1,solid185\n"
    + "".join(f"n,{i},{'length' if x else ''},{y},{z} ! a corner\n" for i, (x, y, z) in enumerate(CORNERS, 1))
    + f"e,1,2,3,4,5,6,7,8\n{COMPONENTS}"
)


@pytest.mark.parametrize(
    ("text", "name"), [(ARCHIVE, "a.cdb"), (WORKBENCH, "ds.dat"), (UNBLOCKED, "a.cdb"), (TYPED, "a.inp")]
)
def test_every_layout_holds_the_same_block(load, caplog, text, name):
    solid = load(text, name).solid(1, "face", "back", "body")
    assert np.array_equal(solid.mesh.points, CORNERS)
    assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, 0, -6])
    assert solid.support.tolist() == [4, 5, 6, 7]
    assert not caplog.text


def test_types_materials_and_assemblies_are_sets(load):
    file = load(WORKBENCH + "CMGRP,Ends,FACE,BACK", "a.cdb")
    assert {each.name: each.count for each in file.sets}["Ends"] == 8
    solid = file.solid(1, "type 3", "Back", "material 4")
    assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, 0, -6])


@pytest.mark.parametrize(
    ("number", "name", "nodes"),
    [
        (186, "hexahedron20", range(1, 21)), (187, "tetra10", range(1, 11)), (285, "tetra", range(1, 5)),
        (186, "hexahedron", [*range(1, 9), *[0] * 12]), (183, "quad8", range(1, 9)),
        (183, "triangle6", range(1, 7)), (183, "triangle6", [1, 2, 3, 3, 4, 5, 3, 6]),
        (186, "tetra10", [1, 2, 3, 3, 4, 4, 4, 4, 5, 6, 3, 7, 4, 4, 4, 4, 8, 9, 10, 10]),
        (186, "wedge15", [1, 2, 3, 3, 4, 5, 6, 6, 7, 8, 3, 9, 10, 11, 6, 12, 13, 14, 15, 15]),
    ],
)  # fmt: skip
def test_shapes(load, number, name, nodes):
    places = reference(name).nodes
    file = load(archive(places, [nodes], {}, number), "a.cdb")
    assert np.array_equal(file.points[file.elements.cells(np.arange(1))[name][0], : places.shape[1]], places)


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ("ET,2,21\nTYPE,2\nE,1", "1 Ansys 21 elements"),
        ("ET,2,195\nTYPE,2\nE,1,2,3,4,5,6,7,8", "not supported, and are left out: Ansys 195"),
        ("CM,picked,NODE", "CM: is ignored"),
        ("CP,1,UX,1,2", "CP: is ignored"),
        ("CMBLOCK,X,NODE,1\n(8i10)\n        77", "undefined nodes are left out: 77"),
    ],
)
def test_nothing_is_dropped_silently(load, caplog, more, warning):
    load(ARCHIVE + more, "a.cdb")
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ARCHIVE + "NGEN,2,8,ALL", "NGEN: is not supported"),
        (ARCHIVE + "CSYS,1\nN,9,1,90", "local coordinate system"),
        (ARCHIVE.replace("ET,", "!"), "type 1, which no ET command defines"),
        (ARCHIVE.replace("(19i9)", "(19i10)"), "does not keep to the columns"),
        (ARCHIVE.replace("        7        8\n", "\n"), "too few or too many nodes"),
        (ARCHIVE.partition("       -1\n")[0], "cut short"),
        (ARCHIVE.replace("         6        -8", ""), "less than its count"),
    ],
)
def test_faults_are_named(load, text, cause):
    with pytest.raises(InputError, match=cause):
        load(text, "a.cdb")
