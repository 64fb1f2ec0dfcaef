"""The edge of a round contact is a ring of nodes on both bodies, however coarse their meshes are."""

import numpy as np
import pytest

from fewear.mesh import shapes
from fewear.mesh.builtin import Plan, mesh_shape
from fewear.mesh.grading import POLAR, Grading
from fewear.mesh.outlines import outline

EDGE = 1e-3


@pytest.mark.parametrize("refinement", [0.05, 0.1, 0.2, 0.3, 0.5, 1])
@pytest.mark.parametrize("off_centre", [0, 15e-3])
def test_a_disc_keeps_the_edge_of_the_pin(refinement, off_centre):
    grading = Grading((0, EDGE), (0, EDGE), (EDGE,), POLAR.refined(refinement), radial=True)
    plan = Plan((grading,), (), dim=3, order=2, off_centre=off_centre)
    disc = shapes.Disc(radius=20e-3, height=5e-3)
    footprint = mesh_shape(disc, outline(disc, False, (0, 0)), plan).footprint
    corners = footprint.points[np.unique(footprint.cells["quad9"][:, :4])]
    assert np.count_nonzero(np.abs(np.linalg.norm(corners, axis=1) / EDGE - 1) < 1e-9) == plan.sectors
