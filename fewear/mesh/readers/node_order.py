"""The order of a cell's nodes, where the programs that write a format disagree on it."""

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.mesh.cells import reference
from fewear.mesh.mesh import determinants, jacobians

_SAMPLE = 200


def mid_nodes_in_order(name: str, nodes: Ints, points: Floats) -> Ints:
    """Cells that list their corners first and the rest in some one order, put in the reference order.

    Of all orders it takes the one with the least Σ |x − mean of the corners that x belongs between|² / h²
    over a sample of cells of size h. A curved edge moves its node, but hardly changes which sum is least.
    """
    if name == "vertex" or len(reference(name).parents) < 2 or not len(nodes):
        return nodes
    from scipy.optimize import linear_sum_assignment

    cell = reference(name)
    with np.errstate(all="ignore"):  # Coordinates that are not finite are refused later, by element.
        places = points[nodes[:: 1 + len(nodes) // _SAMPLE]]
        places = places - places[:, :1]
        places /= np.abs(places).max(axis=(1, 2), keepdims=True)
        expected = np.stack([places[:, group].mean(axis=1) for group in cell.parents], axis=1)
        misfit = np.nansum((expected[:, :, None] - places[:, None, cell.corners :]) ** 2, axis=(0, 3))
    rows, columns = linear_sum_assignment(misfit)
    if 2 * misfit[rows, columns].sum() >= misfit.trace():  # Too slight a gain to overrule the file.
        return nodes
    return nodes[:, [*range(cell.corners), *(cell.corners + columns)]]


def left_handed(name: str, nodes: Ints, points: Floats) -> Mask:
    """Which cells are solids with a negative Jacobian at their centre."""
    if name == "vertex" or reference(name).dim < 3:
        return np.zeros(len(nodes), bool)
    linear = reference(reference(name).family)
    slopes = linear.basis(linear.nodes.mean(axis=0, keepdims=True))[1]
    with np.errstate(all="ignore"):
        return determinants(jacobians(points[nodes[:, : linear.corners]], slopes))[:, 0] < 0


def right_handed(name: str, nodes: Ints, points: Floats) -> Ints:
    """The cells turned inside out if most are left-handed. One that differs from the rest stays a fault."""
    turned = left_handed(name, nodes, points)
    return nodes[:, reference(name).flip] if 2 * turned.sum() > len(turned) else nodes
