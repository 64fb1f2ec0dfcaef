import meshio
import numpy as np
import pytest
import pyvista
from reader_samples import area_vector

from fewear.errors import InputError
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Mesh
from fewear.mesh.readers import others, read_mesh
from fewear.output.datasets import solid_dataset
from fewear.output.files.paraview import write_vtu


@pytest.mark.parametrize("name", ["cube.vtu", "cube.vtk"])
def test_whole_number_arrays_are_sets(tmp_path, name):
    points = reference("hexahedron").nodes
    cells = [("hexahedron", [range(8)]), ("quad", [(0, 1, 2, 3)])]
    data = {"held": points[:, 2].astype(int), "heat": np.linspace(0, 1, 8)}
    meshio.write(tmp_path / name, meshio.Mesh(points, cells, data, {"part": [[4], [9]]}))
    file = read_mesh(tmp_path / name)
    assert [each.name for each in file.sets] == ["part=4", "part=9", "held=0", "held=1", "held"]
    solid = file.solid(1, 9, "held", "part=4")
    assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, 0, -1])
    assert solid.support.tolist() == [4, 5, 6, 7]


@pytest.mark.parametrize(("name", "code"), [("wedge", 13), ("wedge15", 26)])
@pytest.mark.parametrize("mirror", [1, -1])
def test_wedges_of_either_convention(tmp_path, name, code, mirror):
    points = reference(name).nodes * [mirror, 1, 1]
    grid = pyvista.UnstructuredGrid([len(points), *range(len(points))], [code], points)
    grid.point_data["level"] = (2 * points[:, 2]).astype(int)
    grid.save(tmp_path / "wedge.vtu")
    assert read_mesh(tmp_path / "wedge.vtu").solid(1, 0, 2).mesh.measure() == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("name", "cause"), [("a.vtu", "corrupt"), ("a.msh", "corrupt"), ("a.doc", "unknown")]
)
def test_meshio_neither_prints_nor_exits(load, capfd, name, cause):
    with pytest.raises(InputError, match=cause):
        load("not a mesh\n", name)
    assert capfd.readouterr() == ("", "")


def test_a_reader_that_never_returns_is_stopped(load, monkeypatch):
    monkeypatch.setattr(others, "_SECONDS", 1.0)
    with pytest.raises(InputError, match="did not end"):
        load("OFF\n", "endless.off")


def test_every_piece_of_a_vtu_file_is_read(load, tmp_path):
    mesh = meshio.Mesh(reference("tetra").nodes, [("tetra", [range(4)])], cell_data={"part": [[3]]})
    meshio.write(tmp_path / "one.vtu", mesh, binary=False)
    text = (tmp_path / "one.vtu").read_text()
    piece = text[text.index("<Piece") : text.index("</UnstructuredGrid>")]
    file = load(text.replace(piece, piece * 2), "two.vtu")
    assert [block.nodes.tolist() for block in file.elements.blocks] == [[[0, 1, 2, 3]], [[4, 5, 6, 7]]]
    assert file.info()["sets"] == [{"name": "part=3", "dim": 3, "count": 2}]


def test_binary_vtk_without_a_final_newline(load, tmp_path):
    mesh = meshio.Mesh(reference("tetra").nodes, [("tetra", [range(4)])], cell_data={"part": [[3]]})
    meshio.write(tmp_path / "a.vtk", mesh)
    file = load((tmp_path / "a.vtk").read_bytes().removesuffix(b"\n"), "b.vtk")
    assert file.info()["measure"] == pytest.approx(1 / 6)


def test_voxels_are_hexahedra(tmp_path):
    grid = pyvista.ImageData(dimensions=(3, 2, 2), spacing=(1, 2, 3)).cast_to_unstructured_grid()
    grid.point_data["level"] = grid.points[:, 2].astype(int)
    grid.save(tmp_path / "a.vtu")
    assert read_mesh(tmp_path / "a.vtu").solid(1, 0, 3).mesh.measure() == pytest.approx(12)


@pytest.mark.parametrize(
    ("code", "count", "cause"),
    [(27, 13, "type pyramid13"), (15, 10, "penta_prism|type 15"), (41, 8, "type 41")],
)
def test_cells_that_cannot_be_used_leave_no_hole(tmp_path, code, count, cause):
    points = reference("hexahedron20").nodes
    grid = pyvista.UnstructuredGrid([8, *range(8), count, *range(count)], [12, code], points)
    grid.point_data["level"] = (2 * points[:, 2]).astype(int)
    grid.save(tmp_path / "a.vtu")
    with pytest.raises(InputError, match=cause):
        read_mesh(tmp_path / "a.vtu").solid(1, 0, 2)


@pytest.mark.parametrize("name", ["wedge", "wedge15"])
def test_the_wedges_that_we_write_have_a_positive_volume(tmp_path, name):
    nodes = reference(name).nodes
    write_vtu(Mesh(nodes, {name: np.arange(len(nodes))[None]}), {}, tmp_path / "a.vtu")
    grid = pyvista.read(tmp_path / "a.vtu")
    assert grid.cell_connectivity.tolist() == list(range(len(nodes)))
    if pyvista.vtk_version_info >= (9, 7):
        assert grid.compute_cell_sizes()["Volume"] == pytest.approx([0.5])
    shown = solid_dataset(Mesh(nodes, {name: np.arange(len(nodes))[None]}), {})
    assert shown.compute_cell_sizes()["Volume"] == pytest.approx([0.5])
