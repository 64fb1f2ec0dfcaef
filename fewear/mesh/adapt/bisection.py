"""Conforming bisection of quadratic simplices, in which an edge is known by its mid-side node.

A cell that must be cut is cut through its longest edge first, which keeps its children well shaped (Rivara).
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.mesh.adapt.simplices import QUADRATIC, Block, Simplices, edge_ends, edge_keys
from fewear.mesh.cells import reference


@cache
def _toward_corners(corners: int) -> Floats:
    """(edges, corners, nodes): the basis halfway from the middle of an edge to a corner."""
    cell = reference(QUADRATIC[corners])
    halfway = (cell.nodes[corners:, None] + cell.nodes[:corners]) / 2
    return cell.basis(halfway.reshape(-1, cell.dim))[0].reshape(-1, corners, len(cell.nodes))


def _parents(block: Block, chosen: Mask) -> Iterator[tuple[int, Ints]]:
    """For each edge of the reference cell, the rows in which it is chosen."""
    for edge, column in enumerate(chosen[block.middles].T):
        yield edge, np.flatnonzero(column)


def _halves(block: Block, chosen: Mask, known: Ints) -> Block:
    """The new nodes follow the old ones, in the order of the `known` keys of their edges."""
    count, ends = block.corners, edge_ends(block.corners)
    whole = ~chosen[block.middles].any(axis=1)
    nodes, origins = [block.nodes[whole]], [block.origins[whole]]
    for edge, rows in _parents(block, chosen):
        parents = block.nodes[rows]
        middle = parents[:, count + edge]
        new = len(chosen) + known.searchsorted(edge_keys(middle[:, None], parents[:, :count]))
        for lost in ends[:, edge]:
            child, changed = parents.copy(), np.flatnonzero((ends == lost).any(axis=0))
            child[:, lost] = middle
            child[:, count + changed] = new[:, ends.sum(axis=0)[changed] - lost]
            nodes.append(child)
            origins.append(block.origins[rows])
    return Block(np.vstack(nodes), np.concatenate(origins), count)


def _split(mesh: Simplices, chosen: Mask) -> Simplices:
    """Through edges of which no cell has two."""
    cells, keys, points, freedoms = mesh.cells, [], [], []
    for edge, rows in _parents(cells, chosen):
        parents, basis = cells.nodes[rows], _toward_corners(cells.corners)[edge]
        keys.append(edge_keys(parents[:, [cells.corners + edge]], parents[:, : cells.corners]))
        points.append(basis @ mesh.points[parents])
        freedoms.append(~mesh.held[parents] @ np.abs(basis).T)
    known, first = np.unique(np.vstack(keys), return_index=True)
    return replace(
        mesh,
        points=np.vstack([mesh.points, np.vstack(points).reshape(-1, mesh.points.shape[1])[first]]),
        held=np.append(mesh.held, np.vstack(freedoms).ravel()[first] < 1e-9),
        cells=_halves(cells, chosen, known),
        faces=tuple(_halves(face, chosen, known) for face in mesh.faces),
    )


def edges_of(mesh: Simplices) -> tuple[Ints, Floats]:
    """The mid-side nodes, and the chord of each one's edge."""
    ends = np.full((2, len(mesh.points)), -1)
    for row, side in zip(ends, edge_ends(mesh.cells.corners), strict=True):
        row[mesh.cells.middles] = mesh.cells.nodes[:, side]
    middles = np.flatnonzero(ends[0] >= 0)
    return middles, mesh.points[ends[1, middles]] - mesh.points[ends[0, middles]]


def bisected(mesh: Simplices, edges: Ints, lengths: Floats, wanted: Mask) -> Simplices:
    """Halve the `wanted` ones of all `edges`, and the longest edge of each cell that this cuts."""
    rank = np.zeros(len(mesh.points), int)
    # Rounded, so that the numbers of the nodes decide between equals on any machine.
    rank[edges[np.argsort(np.log(lengths).round(6), kind="stable")]] = 1 + np.arange(len(edges))
    marked, middles = np.zeros(len(rank), bool), mesh.cells.middles
    marked[edges[wanted]] = True
    longest = middles[np.arange(len(middles)), rank[middles].argmax(axis=1)]
    while len(more := longest[marked[middles].any(axis=1) & ~marked[longest]]):
        marked[more] = True
    rank *= marked
    while rank.any():
        middles, chosen = mesh.cells.middles, rank > 0
        chosen[middles[rank[middles] < rank[middles].max(axis=1, keepdims=True)]] = False
        mesh = _split(mesh, chosen)
        rank = np.pad(rank * ~chosen, (0, len(mesh.points) - len(rank)))
    return mesh
