import numpy as np
import pytest
from reader_samples import BULK, area_vector

from fewear.errors import InputError


def counts(file):
    return {each.name: each.count for each in file.sets}


def with_entries(more):
    return BULK.replace("ENDDATA", more + "\nENDDATA")


def test_small_large_and_free_fields_mix(load, caplog):
    file = load(BULK, "a.bdf")
    assert file.info()["cells"] == {"hexahedron": 2}
    assert counts(file) == {"property 1": 1, "property 2": 1, "SET3 1": 4, "BSURFS 2": 1}
    solid = file.solid(1, "BSURFS 2", "SET3 1")
    assert solid.mesh.measure() == pytest.approx(2.5)
    assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, 0, 1])
    assert solid.mesh.points[solid.support, 2].tolist() == [0] * 4
    assert not caplog.text


@pytest.mark.parametrize("region", [1, "property 1", "nastran:ref=1"])
def test_a_property_is_a_region(load, region):
    solid = load(with_entries("SET3,5,GRID,5,THRU,8"), "a.bdf").solid(1, "SET3 5", "SET3 1", region)
    assert solid.mesh.measure() == pytest.approx(1)


@pytest.mark.parametrize("name", ["a.nas", "a.dat", "A.BDF"])
def test_a_mesh_alone_and_its_includes(load, tmp_path, name):
    grids, rest = BULK.partition("BEGIN BULK\n")[2].split("CHEXA", 1)
    (tmp_path / "Sub").mkdir()
    (tmp_path / "Sub/Rest.inc").write_text("CHEXA" + rest.removesuffix("ENDDATA\n"))
    (tmp_path / "Outer.inc").write_text("include 'Sub\\\n   Rest.inc' $ over two lines\n")
    assert load(grids.lower() + "INCLUDE Outer.inc\n", name).info() == load(BULK, "b.bdf").info()


@pytest.mark.parametrize(
    ("entries", "place"),
    [
        ("CORD2R,7,,1.,2.,3.,2.,2.,3.\n,1.,3.,3.\nGRID,99,7,1.,2.,3.", (4, 3, 5)),
        ("CORD2C,7,,0.,0.,1.,0.,0.,2.,+A\n+A,1.,0.,1.\nGRID,99,7,2.,90.,3.", (0, 2, 4)),
        ("CORD2S,7,,0.,0.,0.,0.,0.,1.\n,1.\nGRID,99,7,2.,30.,90.", (0, 1, 3**0.5)),
        ("GRID,99,8,1.,2.,3.\nCORD2R,8,7,5.,90.,0.,5.,90.,1.\n,6.,90.\nCORD2C,7,,,,,,,1.\n,1.", (-2, 6, 3)),
        ("CORD1R,6,1,5,2,7,2,6,3\nGRID,99,7,1.,2.,3.", (-1, 1, 3)),
        ("CORD2R,7,,0.,0.,9.,0.,0.,10.\n,1.,0.,9.\nGRDSET,,7\nGRID,99,,1.,2.,3.", (1, 2, 12)),
        ("CORD2R,7,,0.,0.,9.,0.,0.,10.\n,1.,0.,9.\nGRDSET,,7\nGRID,99,0,1.,2.,3.", (1, 2, 3)),
        ("GRID\t99\t\t1.5-3\t-2.+1\t.3D1", (1.5e-3, -20, 3)),
        ("GRID*,99,,1.,2.\n*,3.", (1, 2, 3)),
        ("GRID,99,,+1,+2,+3", (1, 2, 3)),
    ],
)
def test_where_a_grid_point_lies(load, entries, place):
    assert np.allclose(load(with_entries(entries), "a.bdf").points[-1], place, atol=1e-12)


def test_a_solid_may_be_of_either_hand(load, caplog):
    file = load(BULK.replace("1,2,3,4,5,6,+\n+,7,8", "5,6,7,8,1,2,+\n+,3,4"), "a.bdf")
    assert file.solid(1, "BSURFS 2", "SET3 1").mesh.measure() == pytest.approx(2.5)
    assert "left-handed" in caplog.text


def test_a_set_that_may_be_of_either_kind_must_be_named_in_full(load):
    text = with_entries("SET1,5,1,2\nSET1,6,9,10,11,12").replace("CEND", "CEND\nSET 7 = 5,\n  6 THRU 8")
    found = counts(load(text, "a.bdf"))
    assert found.items() >= {"SET1 5 nodes": 2, "SET1 5 elements": 2, "SET1 6": 4, "SET 7": 4}.items()
    assert "SET1 5" not in found


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (with_entries("RBE2,9,1,123,2\nCONM2,8,1"), "1 RBE2, 1 CONM2"),
        (with_entries("CTETRA,9,1,1,2,4,5,3"), "CTETRA with only some of its mid-side nodes"),
        (with_entries("SET3,9,GRID,1,77"), "undefined nodes are left out: 77"),
        (with_entries("SET3,9,PROP,1"), "SET3 9: is left out"),
        (BULK + "GRID,77,,1.", "after the first ENDDATA"),
        (BULK.removesuffix("ENDDATA\n"), "cut short"),
    ],
)
def test_nothing_is_dropped_silently(load, caplog, text, warning):
    load(text, "a.bdf")
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("GRID,99,4,1.,2.,3.", "system 4 is used, but is not defined"),
        ("GRID,99,4\nCORD2R,4,4,,,,,,1.\n,1.", "CORD2R 4: is defined in terms of itself"),
        ("GRID,99,4\nCORD2R,4,,,,,,,1.", "lie on a line"),
        ("GRID,1,,9.", "GRID 1: is defined twice"),
        ("GRID 99 0 1. 2. 3.", "8 or 16 wide"),
        ("GRID    99      0       1. 2. 3.", "not a number"),
        ("GRID    99      0       1.23456789      2.", "1.23456789 is wider than a field of 8"),
        ("CTETRA,9,1,1,2,4,77", "element 9 uses node 77"),
        ("CTETRA,2,1,1,2,4,5", "element 2 is defined twice"),
        ("=,*1,=,*1.", "replicate"),
        ("INCLUDE 'absent.bdf'", "absent.bdf: no such file"),
        ("BEGIN SUPER=1", "not supported"),
    ],
)
def test_faults_are_named(load, more, cause):
    with pytest.raises(InputError, match=cause):
        load(with_entries(more), "a.bdf")
