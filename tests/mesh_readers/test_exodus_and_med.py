import meshio
import numpy as np
import pytest

from fewear.errors import InputError
from fewear.mesh.cells import reference
from fewear.mesh.readers import read_mesh

netCDF4 = pytest.importorskip("netCDF4")
h5py = pytest.importorskip("h5py")


def exodus(path, kind, points, sides, form="NETCDF3_64BIT_OFFSET"):
    """An empty block, a block `body` of one element, a side set for each of `sides`, and a node set 1."""
    tables = {f"coord{axis}": column for axis, column in zip("xyz", points.T, strict=False)}
    tables |= {"eb_prop1": [5, 7], "connect2": [range(1, len(points) + 1)], "elem_num_map": [40]}
    tables |= {"ss_prop1": sides, "ns_prop1": [1], "node_ns1": [1, 2]}
    tables["eb_names"] = np.array([b"", b"body"], "S33").view("S1").reshape(2, 33)
    for place, side in enumerate(sides, 1):
        tables |= {f"elem_ss{place}": [1], f"side_ss{place}": [side]}
    with netCDF4.Dataset(path, "w", format=form) as file:
        for key, values in tables.items():
            values = np.asarray(values)
            axes = [file.createDimension(f"{key}_{i}", size) for i, size in enumerate(values.shape)]
            file.createVariable(key, "i4" if values.dtype.kind == "i" else values.dtype, axes)[:] = values
        file["connect2"].elem_type = kind
    return read_mesh(path)


# Side corners as the Exodus manual numbers them.
HEX, TETRA, WEDGE = "1265 2376 3487 1584 1432 5678", "124 234 143 132", "1254 2365 1463 132 456"


@pytest.mark.parametrize(
    ("kind", "name", "space", "sides"),
    [
        ("HEX8", "hexahedron", 3, HEX), ("HEX20", "hexahedron20", 3, HEX), ("HEX27", "hexahedron27", 3, HEX),
        ("TETRA4", "tetra", 3, TETRA), ("tetra", "tetra10", 3, TETRA), ("WEDGE6", "wedge", 3, WEDGE),
        ("WEDGE15", "wedge15", 3, WEDGE), ("PYRAMID5", "pyramid", 3, "125 235 345 154 1432"),
        ("QUAD4", "quad", 2, "12 23 34 41"), ("QUAD8", "quad8", 3, "12 23 34 41"),
        ("SHELL4", "quad", 3, "1234 1234 12 23 34 41"), ("TRI3", "triangle", 3, "123 123 12 23 31"),
        ("TRI3", "triangle", 3, "12 23 31"), ("TRI6", "triangle6", 2, "12 23 31"),
    ],
)  # fmt: skip
def test_exodus_sides_of_every_family(tmp_path, kind, name, space, sides):
    cell, sides = reference(name), sides.split()
    points = np.pad(cell.nodes, [(0, 0), (0, space - cell.dim)])
    file = exodus(tmp_path / "a.exo", kind, points, range(1, len(sides) + 1))
    assert file.info()["cells"] == {name: 1}
    sets = {each.name: each for each in file.sets}
    for number, corners in enumerate(sides, 1):
        ((face, (nodes,)),) = sets[f"sideset {number}"].faces.items()
        assert sorted(nodes[: reference(face).corners] + 1) == sorted(map(int, corners))


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4"])
def test_exodus_order_names_and_numbers(tmp_path, form):
    nodes = reference("hexahedron20").nodes
    file = exodus(
        tmp_path / "a.g", "HEX20", nodes[[*range(12), 16, 17, 18, 19, 12, 13, 14, 15]], [1, 5, 6], form
    )
    for region in ("body", 7, "block 7"):
        solid = file.solid(1, 5, "sideset 6", region)
        assert np.array_equal(solid.mesh.points[solid.mesh.cells["hexahedron20"][0]], nodes)
        assert solid.mesh.points[solid.contact_nodes, 2].tolist() == [0] * 8
    with pytest.raises(InputError, match=r"no set 1 .*sideset 1, .*nodeset 1"):
        file.solid(1, 5, 1)


def med(path, turn):
    """A unit brick with groups on its cells and nodes. meshio writes the nodes in the order given."""
    mesh = meshio.Mesh(
        reference("hexahedron").nodes,
        [("hexahedron", [turn]), ("quad", [(0, 1, 2, 3)])],
        {"point_tags": np.repeat([0, 1], 4), "level": np.repeat([3, 4], 4)},
        {"cell_tags": [np.array([-1]), np.array([-2])]},
    )
    mesh.point_tags, mesh.cell_tags = {1: ["top"]}, {-1: ["body", "all"], -2: ["face", "all"]}
    meshio.write(path, mesh)


@pytest.mark.parametrize("turn", [range(8), (0, 3, 2, 1, 4, 7, 6, 5)])
def test_med_of_either_hand(tmp_path, turn):
    med(tmp_path / "a.med", turn)
    for names in [("face", "top", "body"), ("cell_tags=-2", "level=4", "all")]:
        solid = read_mesh(tmp_path / "a.med").solid(1, *names)
        assert (solid.mesh.measure(), solid.support.tolist()) == (pytest.approx(1), [4, 5, 6, 7])


def test_med_with_two_meshes_and_cells_without_a_family(tmp_path):
    med(tmp_path / "a.med", range(8))
    with h5py.File(tmp_path / "a.med", "r+") as file:
        (step,) = file["ENS_MAA/mesh"].values()
        del step["MAI/HE8/FAM"]
        for folder in ("ENS_MAA", "FAS"):
            file.copy(f"{folder}/mesh", f"{folder}/pin")
        step["NOE/COO"][:] *= 2
    file = read_mesh(tmp_path / "a.med")
    assert file.solid(1, "pin.face", "pin.top", "pin").mesh.measure() == pytest.approx(1)
    assert file.solid(1, "mesh.face", "mesh.top", "mesh").mesh.measure() == pytest.approx(8)


@pytest.mark.parametrize("name", ["a.med", "a.exo"])
def test_other_contents_are_refused(load, name):
    with pytest.raises(InputError, match="is corrupt, or no"):
        load("not a mesh\n", name)
