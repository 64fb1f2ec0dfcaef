"""Results built without the solver: a paraboloid that is worn flat."""

from dataclasses import replace

import numpy as np

from fewear.mesh.cells import reference
from fewear.mesh.mesh import Mesh
from fewear.model.result import BodyResult, Comparison, ContactSummary, FieldFrame, SurfaceFrame
from fewear.output.result import Result
from fewear.surface.parameters.heights import height_parameters
from fewear.surface.topography import Topography

RADIUS, DEPTH = 5e-3, 2.5e-5
DISTANCES = np.linspace(0, 10, 8) ** 2


def line():
    return (RADIUS * np.linspace(0, 1, 300) ** 2)[:, None]


def rings(inner=0.0):
    r, angle = np.meshgrid(
        inner + (RADIUS - inner) * np.linspace(0.01, 1, 50) ** 2, np.arange(48) * np.pi / 24
    )
    return np.column_stack([(r * np.cos(angle)).ravel(), (r * np.sin(angle)).ravel()])


def grid(ny, nx):
    return np.stack(np.meshgrid(np.linspace(-1e-3, 1e-3, nx), np.linspace(-1e-3, 1e-3, ny)), axis=2).reshape(
        -1, 2
    )


def face(position, distance):
    sag, cut = (position**2).sum(axis=1) / (2 * RADIUS), DEPTH * np.sqrt(distance / 100)
    pressure = (
        (sag < cut) * 10 / (2 * np.pi * RADIUS * cut) if cut else 1e9 * np.sqrt((1 - sag / 5e-7).clip(0))
    )
    return SurfaceFrame(distance, distance, position, -np.maximum(sag, cut), (cut - sag).clip(0), pressure)


def cell_mesh(cell):
    nodes = reference(cell).nodes
    return Mesh(nodes * 1e-3, {cell: np.arange(len(nodes))[None]})


def result(position, grid_shape=None, names=("ball", "flat"), title="A ball"):
    mesh = cell_mesh("quad" if position.shape[1] == 1 else "tetra10")
    fields = {"displacement": mesh.points * 0.01, "stress": np.ones((len(mesh.points), 6))}
    frames = [FieldFrame(at, at, mesh, fields) for at in (0.0, 100.0)]
    faces = [face(position, at) for at in DISTANCES]
    bodies = BodyResult(DEPTH, 1e-11, 1e-11, mesh, faces, frames, grid_shape), BodyResult(0, 0, 0, mesh, [])
    history = {"distance": DISTANCES, f"{names[0]}.max_depth": DEPTH * np.sqrt(DISTANCES / 100)}
    history[f"{names[0]}.worn_volume"] = DISTANCES * 1e-13
    contact = ContactSummary(np.float32(10), 1e-6, 1e9, 1.5e-8, np.nan)
    analytic = [Comparison("spherical cap", f"bodies.{names[0]}.max_depth", DEPTH / 1.01, DEPTH)]
    counts = (100.0, 100.0, np.int64(7), 20, 1)
    return Result(
        title,
        "completed",
        "",
        *counts,
        contact,
        contact,
        dict(zip(names, bodies, strict=True)),
        history,
        analytic,
        axisymmetric=position.shape[1] == 1,
    )


def rough_result(ny, nx):
    """An egg-box on a dome, whose crests are cut off. One corner is off the face."""
    position = grid(ny, nx) if ny > 1 else np.linspace(-1e-3, 1e-3, nx)[:, None]
    waves, form = 1e-6 * np.cos(position * 1e4).prod(axis=1), -(position**2).sum(axis=1)
    form[0] = np.nan
    faces = []
    for at in DISTANCES:
        depth = (waves - 1e-6 * (1 - at / 200)).clip(0)
        faces.append(SurfaceFrame(at, at, position, form + waves - depth, depth, 1e9 * (waves > 4e-7)))
    worn = Topography((waves - depth).reshape(ny, nx), (2e-3 / (nx - 1), 2e-3 / ((ny - 1) or (nx - 1))))
    smooth, texture = result(line()), height_parameters(worn)
    shape = (ny, nx) if ny > 1 else None
    ball = replace(smooth.bodies["ball"], surfaces=faces, grid_shape=shape, texture=texture, topography=worn)
    history = {f"ball.{key}": np.full(len(DISTANCES), value) for key, value in texture.items()}
    history |= smooth.history | {"contact_area": 1e-9 * DISTANCES}
    return replace(smooth, bodies=smooth.bodies | {"ball": ball}, history=history)
