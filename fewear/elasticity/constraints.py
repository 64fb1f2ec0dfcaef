"""The displacements that a body's support, planes of symmetry and ties allow.

    u = T v,    K → Tᵀ K T,    f → Tᵀ f

`v` has a place for each unknown of `u`, and is zero wherever it is not free. At a node on a slanted plane it
is in that plane's axes. A tied node has no free unknown, and its row of T follows the other face.
"""

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints, Mask
from fewear.elasticity.material import Model
from fewear.mesh.planes import planes_of, sliding_axes
from fewear.mesh.solid import Solid


def _at_nodes(nodes: Ints, blocks: Floats, count: int) -> sparse.csr_array:
    """These blocks on the diagonal, and the identity at the other nodes."""
    dim = blocks.shape[1]
    every = np.tile(np.eye(dim), (count, 1, 1))
    every[nodes] = blocks
    return sparse.bsr_array((every, np.arange(count), np.arange(count + 1))).tocsr()


def constraints_of(solid: Solid, model: Model) -> tuple[Mask, sparse.csr_array | None]:
    """Which of `v` are free, and T; None where that is the identity."""
    points, count = solid.mesh.points, len(solid.mesh.points)
    free, mixing = np.ones(points.shape, bool), None
    if solid.bonds:
        from fewear.mesh.bonds import bond_weights

        tied, weights = bond_weights(solid)
        free[tied], mixing = False, sparse.kron(weights, sparse.eye_array(model.dim), format="csr")
    if planes := planes_of(solid):
        nodes, axes, sliding = sliding_axes(planes)
        free[nodes] &= sliding > 0
        if mixing is not None:  # A tied node keeps to its planes too.
            within = _at_nodes(nodes, axes * sliding[:, None] @ axes.swapaxes(1, 2), count)
            mixing = within @ mixing @ _at_nodes(nodes, axes, count)
        elif (axes != np.eye(model.dim)).any():
            mixing = _at_nodes(nodes, axes, count)
    free[solid.support] = False
    if solid.ties is not None:
        free[solid.ties != np.arange(count)] = False
    if model.axisymmetric:
        free[points[:, 0] < 1e-9 * points[:, 0].max(), 0] = False
    if mixing is not None:
        mixing.eliminate_zeros()
    return free.ravel(), mixing
