"""Cells that repeat a corner, such as a brick collapsed to a wedge, as the cells that they are."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, permutations

import numpy as np

from fewear.arrays import Ints
from fewear.mesh.cells import CELL_TYPES, reference


def _outline(name: str, corners: Sequence[int]) -> list[tuple[int, ...]]:
    """The faces that do not vanish, each as its ring of corners from the lowest."""
    cell, rings = reference(name), []
    for face, local in cell.faces:
        ring = [corners[i] for i in local[: reference(face).corners]]
        ring = [corner for i, corner in enumerate(ring) if corner != ring[i - 1]]
        if len(set(ring)) >= cell.dim:
            start = ring.index(min(ring)) if cell.dim == 3 else 0
            rings.append(tuple(ring[start:] + ring[:start]))
    return sorted(rings)


@cache
def _reduction(name: str, pattern: tuple[int, ...]) -> tuple[str, list[int]] | None:
    """The type with the same faces, and which nodes make it. Corners equal in `pattern` are one node."""
    cell, distinct = reference(name), sorted(set(pattern))
    spans = [{pattern[corner] for corner in group} for group in cell.parents]
    for target in map(reference, CELL_TYPES):
        if (target.dim, target.order, target.corners) != (cell.dim, cell.order, len(distinct)):
            continue
        outline = _outline(name, pattern)
        for corners in permutations(distinct):
            if _outline(target.name, corners) == outline:
                edges = [{corners[i] for i in group} for group in target.parents]
                return target.name, [*corners, *(cell.corners + spans.index(edge) for edge in edges)]
    return None


def reduced(name: str, nodes: Ints) -> Iterator[tuple[str, Ints, Ints]]:
    """Each type among some cells, with their rows and nodes. What collapses to no known type stays."""
    rows = np.arange(len(nodes))
    count = reference(name).corners if name in CELL_TYPES else 0
    repeats = np.zeros(len(nodes), bool)
    for first, second in combinations(range(count), 2):
        repeats |= nodes[:, first] == nodes[:, second]
    if not repeats.any():
        yield name, rows, nodes
        return
    yield name, rows[~repeats], nodes[~repeats]
    corners = nodes[repeats, :count]
    firsts = (corners[:, :, None] == corners[:, None]).argmax(axis=2)
    patterns, kinds = np.unique(firsts, axis=0, return_inverse=True)
    for kind, pattern in enumerate(patterns.tolist()):
        alike = rows[repeats][kinds.ravel() == kind]
        target, kept = _reduction(name, tuple(pattern)) or (name, list(range(nodes.shape[1])))
        yield target, alike, nodes[alike][:, kept]


def reduced_faces(faces: Iterable[tuple[str, Ints]]) -> Iterator[tuple[str, Ints]]:
    """The faces of collapsed cells, without those that have shrunk to an edge or a point."""
    for name, nodes in faces:
        cell = reference(name)
        steps = np.count_nonzero(np.diff(np.sort(nodes[:, : cell.corners], axis=1), axis=1), axis=1)
        for target, _, kept in reduced(name, nodes[steps >= cell.dim]):
            yield target, kept
