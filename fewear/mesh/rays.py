"""Where straight segments pass through faces, which may be curved."""

from dataclasses import dataclass

import numpy as np
import scipy  # Its `spatial` loads only when it is used.

from fewear.arrays import Floats, Ints
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Cells, adjugates, area_vectors, determinants, unit

_NEWTON_STEPS = 6
_EDGE = 1e-6  # Faces overlap by this share of their size, so that no segment slips between two.


@dataclass(frozen=True, eq=False)
class Hits:
    """In the order of the segments, and along each."""

    segment: Ints
    face: Ints
    share: Floats
    """Of the segment, from its start."""
    normal: Floats


class Targets:
    """Faces in a tree of boxes."""

    def __init__(self, points: Floats, faces: Cells) -> None:
        self._blocks = [(name, points[nodes]) for name, nodes in faces.items()]
        low, high = (np.vstack([end(own, axis=1) for _, own in self._blocks]) for end in (np.min, np.max))
        curved = any(reference(name).order > 1 for name in faces)
        margin = (0.1 if curved else _EDGE) * (high - low) + _EDGE * (high - low).max(axis=1, keepdims=True)
        self.centres, self.radii = (low + high) / 2, np.linalg.norm(high - low, axis=1) / 2
        self.tree = scipy.spatial.KDTree(self.centres, leafsize=2)
        self._levels = [((low - margin)[self.tree.indices], (high + margin)[self.tree.indices])]
        while len((level := self._levels[0])[0]) > 1:
            pairs = np.arange(0, len(level[0]), 2)
            self._levels.insert(
                0, (np.minimum.reduceat(level[0], pairs), np.maximum.reduceat(level[1], pairs))
            )

    def _candidates(self, starts: Floats, spans: Floats) -> tuple[Ints, Ints]:
        """Pairs of a segment and a face whose box it meets."""
        segment, box = np.arange(len(starts)), np.zeros(len(starts), int)
        inverse = 1 / np.where(np.abs(spans) > 1e-200, spans, 1e-200)
        for depth, (low, high) in enumerate(self._levels):
            if depth:
                segment, box = np.repeat(segment, 2), (2 * box[:, None] + [0, 1]).ravel()
                segment, box = segment[box < len(low)], box[box < len(low)]
            one, other = ((side[box] - starts[segment]) * inverse[segment] for side in (low, high))
            met = np.minimum(one, other).max(axis=1).clip(0) <= np.maximum(one, other).min(axis=1).clip(max=1)
            segment, box = segment[met], box[met]
        return segment, self.tree.indices[box]

    def hits(self, starts: Floats, spans: Floats) -> Hits:
        """Solves x(ξ) = start + share · span on each face. One that lies along a segment is not hit."""
        segments, faces = self._candidates(starts, spans)
        found, first = [], 0
        for name, coordinates in self._blocks:
            cell, own = reference(name), (faces >= first) & (faces < first + len(coordinates))
            segment, face = segments[own], faces[own]
            offsets, span = coordinates[face - first] - starts[segment, None], spans[segment]
            local = np.tile(cell.nodes.mean(axis=0), (len(face), 1))
            for _ in range(1 if name in ("line", "triangle") else _NEWTON_STEPS):
                values, slopes = cell.basis(local)
                tangents = offsets.transpose(0, 2, 1) @ slopes
                matrix = np.concatenate([tangents, -span[..., None]], axis=2)
                determinant = determinants(matrix)
                across = np.abs(determinant) > 1e-7 * np.linalg.norm(matrix, axis=1).prod(axis=1)
                step = -np.einsum("qij,qn,qnj->qi", adjugates(matrix), values, offsets, optimize=True)
                step /= np.where(across, determinant, np.inf)[:, None]
                local = (local + step[:, :-1]).clip(-0.5, 1.5)
            share, far = step[:, -1], local.sum(axis=1) if cell.family == "triangle" else local.max(axis=1)
            hit = across & (local.min(axis=1) >= -_EDGE) & (far <= 1 + _EDGE) & (share >= 0) & (share <= 1)
            if name not in ("line", "triangle"):
                hit &= np.abs(step[:, :-1]).max(axis=1) < 1e-4
            found.append((segment[hit], face[hit], share[hit], unit(area_vectors(tangents[hit]))))
            first += len(coordinates)
        segment, face, share, normal = map(np.concatenate, zip(*found, strict=True))
        order = np.lexsort((share, segment))
        return Hits(segment[order], face[order], share[order], normal[order])
