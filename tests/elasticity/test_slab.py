import numpy as np
import pytest
from scipy import sparse

from fewear.elasticity.assembly import upper_stiffness
from fewear.elasticity.material import Material, Model
from fewear.elasticity.slab import SPREAD, Convolution, depth_cells, slab_symbol
from fewear.mesh.columns import Columns
from fewear.mesh.footprints import rectangle

STACK = [(1.3, Material(9.0, 0.2)), (6.0, Material(2.0, 0.45))]


def assembled_face_flexibility(kind, counts, spacing):
    """(nodes, axis, nodes, axis) of the periodic mesh, with x running fastest."""
    model = Model(kind)
    footprint = rectangle(
        [step * np.arange(count + 1) for count, step in zip(counts, spacing, strict=False)], 1
    )
    ends = np.cumsum([0, *depth_cells(STACK, kind, min(spacing[: len(counts)]))[:, 0]])
    coating, substrate = ends[ends < 1.3 + 1e-9], ends[ends > 1.3 - 1e-9]
    face = np.column_stack([footprint.points, np.zeros(len(footprint.points))])
    levels = [coating / 1.3, (substrate - 1.3) / 6]
    solid = Columns(
        footprint,
        face,
        face + 7.3 * np.eye(model.dim)[-1],
        levels,
        np.full((1, len(face)), 1.3),
        periodic=True,
    ).solid
    upper = upper_stiffness(solid, model, [material for _, material in STACK])
    nodes = np.setdiff1d(solid.ties, solid.support)
    free = (model.dim * nodes[:, None] + np.arange(model.dim)).ravel()
    inverse = np.linalg.inv((upper + sparse.triu(upper, 1).T)[free][:, free].toarray())
    on_face = np.arange(np.prod(counts)).reshape(counts).T.ravel()
    return inverse.reshape(len(nodes), model.dim, len(nodes), model.dim)[on_face][:, :, on_face]


def spreading(counts):
    rows = [
        (1 - 2 * SPREAD) * np.eye(n) + SPREAD * (np.roll(np.eye(n), 1, 0) + np.roll(np.eye(n), -1, 0))
        for n in counts
    ]
    return rows[0] if len(rows) == 1 else np.kron(rows[1], rows[0])


@pytest.mark.parametrize(
    ("kind", "counts"), [("plane_strain", (16,)), ("plane_stress", (9,)), ("3d", (6, 5))]
)
def test_the_fft_slab_equals_the_assembled_slab(kind, counts):
    spacing, shape = (0.7, 1.1), (*counts, 1)[1::-1]
    flexibility = assembled_face_flexibility(kind, counts, spacing)[:, -1, :, -1]
    expected = spreading(counts) @ flexibility @ spreading(counts) * np.prod(spacing[: len(counts)])
    convolution = Convolution(slab_symbol(STACK, kind, shape, spacing), shape, shape)
    points, pressure = np.arange(len(expected)), np.random.default_rng(0).random(len(expected))
    assert np.allclose(convolution.block(points), expected, rtol=1e-10, atol=0)
    assert np.allclose(convolution.diagonal(points), expected.diagonal(), rtol=1e-10, atol=0)
    assert np.allclose(convolution.among(points)(pressure), expected @ pressure, rtol=1e-5, atol=0)


@pytest.mark.parametrize("nu", [0.0, 0.3, 0.499])
def test_waves_down_to_four_points_are_as_soft_as_on_a_half_space(nu):
    symbol = slab_symbol([(2000.0, Material(1.0, nu))], "3d", (256, 256), (1.0, 1.0))[0, 1:65]
    ratio = symbol * (2 * np.pi * np.arange(1, 65) / 256) / (2 * (1 - nu**2))
    assert ratio[:8] == pytest.approx(1, abs=0.005)
    assert ratio == pytest.approx(1, abs=0.07 if nu else 0.11)
