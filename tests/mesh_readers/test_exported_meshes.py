"""Each documented format, as gmsh or VTK writes it, through a whole case."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
import pyvista
from meshio._vtk_common import meshio_to_vtk_type
from reader_samples import archive

import fewear
from fewear.mesh.readers import read_mesh

NAMES, NUMBERS = ("face", "back"), (11, 12)
CELLS = ["tetra-1", "tetra-2", "hexahedron-1", "hexahedron-2", "hexahedron-2-complete", "wedge-1", "wedge-2"]
FROM_GMSH = {
    **{f"{cell}.med": NAMES for cell in CELLS},
    **{f"{cell}.bdf": NUMBERS for cell in [*CELLS, "hexahedron-2-free", "tetra-2-large"]},
    "wedge-2.msh": NAMES,
    "hexahedron-2.inp": NAMES,
    "wedge-1.vtk": NUMBERS,
    "tetra-1.mesh": NUMBERS,
    "hexahedron-1.su2": (1, 2),
}


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    for package in ("gmsh", "h5py", "netCDF4"):
        if not find_spec(package):
            pytest.skip(f"{package} is absent")
    folder = tmp_path_factory.mktemp("exports")
    names = [*FROM_GMSH, *(f"{cell}.msh" for cell in CELLS)]
    script = Path(__file__).with_name("gmsh_exports.py")
    subprocess.run([sys.executable, script, *names], cwd=folder, check=True, capture_output=True)
    return folder


def check_wear(path, contact, support):
    """The pressure is even, so the depth is k p s = 1e-14 m²/N × 60 N / 6 mm² × 100 m."""
    block = {
        "mesh": {"file": str(path), "unit": "mm", "contact": contact, "support": support},
        "material": {"E": "210 GPa", "nu": 0},
        "wear": {"law": "archard", "k": "1e-5 mm^3/(N*m)"},
    }
    case = {
        "model": {"kind": "3d"},
        "bodies": {"block": block, "flat": {"shape": "flat", "material": "rigid"}},
        "load": {"body": "block", "force": "60 N"},
        "motion": {"kind": "sliding", "distance": "100 m"},
    }
    assert fewear.mesh_info(path)["measure"] == pytest.approx(6)
    assert fewear.run(case).bodies["block"].max_depth == pytest.approx(1e-5, rel=0.01)


@pytest.mark.parametrize("name", FROM_GMSH)
def test_written_by_gmsh(exports, name):
    check_wear(exports / name, *FROM_GMSH[name])


def as_grid(path):
    file = read_mesh(path)
    ((name, nodes),) = file.elements.cells(file.elements.solids()).items()
    grid = pyvista.UnstructuredGrid({meshio_to_vtk_type[name]: nodes}, file.points)
    grid.point_data["face"], grid.point_data["back"] = (
        np.isclose(file.points[:, 2], z, atol=1e-9) * 1.0 for z in (0, 1)
    )
    return grid


@pytest.mark.parametrize(
    "name",
    [
        "wedge-1.vtu",
        "tetra-2.vtk",
        "hexahedron-1.xmf",
        *(f"{cell}.exo" for cell in CELLS if "complete" not in cell),
    ],
)
def test_written_by_vtk(exports, tmp_path, name):
    grid, path = as_grid((exports / name).with_suffix(".msh")), tmp_path / name
    if path.suffix in (".vtu", ".vtk"):
        grid.save(path)
    else:
        module, kind = (
            ("vtkIOExodus", "vtkExodusIIWriter") if path.suffix == ".exo" else ("vtkIOXdmf2", "vtkXdmfWriter")
        )
        writer = getattr(pytest.importorskip(f"vtkmodules.{module}"), kind)()
        writer.SetFileName(str(path))
        writer.SetInputData(grid)
        writer.Write()
        del writer
    check_wear(path, *NAMES)


def test_an_ansys_archive_of_collapsed_bricks(exports, tmp_path):
    grid = as_grid(exports / "wedge-1.msh")
    bricks = grid.cell_connectivity.reshape(-1, 6)[:, [0, 1, 2, 2, 3, 4, 5, 5]] + 1
    components = {name: ("NODE", np.flatnonzero(grid[name]) + 1) for name in NAMES}
    (tmp_path / "a.cdb").write_text(archive(np.array(grid.points), bricks, components))
    check_wear(tmp_path / "a.cdb", *NAMES)
