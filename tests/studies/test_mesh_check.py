from dataclasses import replace

import numpy as np
import pytest

from fewear.case.reader import read_case
from fewear.errors import collected_warnings
from fewear.mesh.boundary import boundary_faces
from fewear.mesh.cells import CELL_TYPES, reference
from fewear.mesh.mesh import Mesh, nodes_of
from fewear.mesh.refine import subdivided
from fewear.mesh.solid import Solid
from fewear.preprocess import memory
from fewear.simulation.driver import simulate
from fewear.simulation.mesh_check import mesh_check

STEEL = {"E": "210 GPa", "nu": 0.3}


def rows(cells):
    return sorted(tuple(sorted(row)) for nodes in cells.values() for row in nodes.tolist())


def volume(mesh):
    total = 0
    for name, nodes in mesh.cells.items():
        local, weights = reference(name).quadrature(6)
        slopes = reference(name).basis(local)[1]
        volumes = np.linalg.det(np.einsum("cni,qnj->cqij", mesh.points[nodes], slopes)) * weights
        assert (volumes.sum(axis=1) > 0).all()
        total += volumes.sum()
    return total


@pytest.mark.parametrize("name", [name for name in CELL_TYPES if reference(name).dim > 1])
@pytest.mark.parametrize("seed", range(3))
def test_subdivision_keeps_a_curved_cell_with_its_faces_and_support(name, seed):
    cell = reference(name)
    points = cell.nodes + np.random.default_rng(seed).uniform(-0.04, 0.04, cell.nodes.shape)
    mesh = Mesh(points, {name: np.arange(len(points))[None]})
    face, held = cell.faces[0]
    coarse = Solid(mesh, boundary_faces(mesh), held)
    fine = subdivided(subdivided(coarse))
    assert volume(fine.mesh) == pytest.approx(volume(mesh), rel=1e-9)
    assert rows(fine.contact) == rows(boundary_faces(fine.mesh))
    on_face = subdivided(subdivided(replace(coarse, contact={face: held[None]})))
    assert len(rows(on_face.contact)) == 4 ** (cell.dim - 1)
    assert np.array_equal(fine.support, nodes_of(on_face.contact))


def pressed(body, **tables):
    bodies = {"a": {"material": STEEL, **body}, "b": {"shape": "flat", "material": "rigid"}}
    case = {"model": {"kind": "axisymmetric"}, "bodies": bodies, "load": {"body": "a", "force": "10 N"}}
    problem = read_case(case | {"motion": {"kind": "none"}, "output": {"fields": False}} | tables).problem
    return problem, simulate(problem)


@pytest.fixture(scope="module")
def ball():
    return pressed({"shape": "sphere", "radius": "5 mm"}, solver={"refinement": 0.5})


def test_a_resolved_ball_stays_at_hertz(ball):
    changes = {one.quantity: one for one in mesh_check(*ball)}
    peak = changes["initial.max_pressure"]
    assert peak.coarse == ball[1].initial.max_pressure != peak.fine
    assert peak.fine == pytest.approx((60 * (210e9 / 0.91) ** 2 / np.pi**3 / 25e-6) ** (1 / 3), rel=0.01)
    assert peak.change == pytest.approx(peak.fine / peak.coarse - 1)


def test_a_run_that_does_not_fit_is_a_warning(ball, monkeypatch):
    monkeypatch.setattr(memory, "installed_bytes", lambda: 1.0)
    with collected_warnings() as warnings:
        assert mesh_check(*ball) == []
    assert "memory" in warnings[0]


def test_a_coarse_mesh_of_the_user_is_found_out(tmp_path):
    nodes = [f"{1 + i + 5 * j}, {i / 4}, {j or 0.002 * (i / 4) ** 2}" for j in range(2) for i in range(5)]
    cells = [f"{i}, {i}, {i + 1}, {i + 6}, {i + 5}" for i in range(1, 5)]
    sets = ["*NSET, NSET=tip", "1, 2, 3, 4, 5", "*NSET, NSET=top", "6, 7, 8, 9, 10"]
    (tmp_path / "pin.inp").write_text("\n".join(["*NODE", *nodes, "*ELEMENT, TYPE=CAX4", *cells, *sets]))
    mesh = {
        "file": str(tmp_path / "pin.inp"),
        "unit": "mm",
        "contact": "tip",
        "support": "top",
        "refine": False,
    }
    wear = {"law": "archard", "k": "1e-5 mm^3/(N*m)"}
    run = pressed({"mesh": mesh, "wear": wear}, motion={"kind": "sliding", "distance": "1 m"})
    with collected_warnings() as warnings:
        changes = {one.quantity: one for one in mesh_check(*run)}
    assert changes["bodies.a.worn_volume"].fine == pytest.approx(1e-13, rel=1e-3, abs=0)
    assert "initial.max_pressure" in warnings[-1] and "refine the mesh" in warnings[-1]
