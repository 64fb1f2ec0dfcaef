"""Local remeshing: the cells around a poor one are replaced by a fan from a single apex.

The cavity is the ring of cells around a corner, an edge or a face, and the apex is one of its
corners or a new node. This one operation covers flips, collapses and splits. A fan has the same
boundary as its cavity, so the mesh stays conforming whenever all the new cells are valid.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from fewear.arrays import Floats
from fewear.mesh.ale.quality import qualities, shape_quality
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Mesh, nodes_of
from fewear.mesh.solid import Solid

_Cell = tuple[str, tuple[int, ...]]
_CONES = {
    "line": "triangle",
    "line3": "triangle6",
    "triangle": "tetra",
    "triangle6": "tetra10",
    "quad": "pyramid",
}
_SWEEPS = 4
_NEW = -1
# Bounds the work on a mesh that is beyond repair.
_PATIENCE = 40


def _corners(cell: _Cell) -> tuple[int, ...]:
    return cell[1][: reference(cell[0]).corners]


def _base(face: _Cell) -> tuple[int, ...]:
    """The corners of an outward face, as the first corners of a cell behind it."""
    corners = _corners(face)
    return corners if len(corners) == 2 else corners[::-1]


def _edges(cell: _Cell) -> dict[frozenset[int], int]:
    """The mid-side nodes by the ends of their edges."""
    groups = reference(cell[0]).parents
    ends = (frozenset(cell[1][corner] for corner in group) for group in groups)
    return dict(zip(ends, cell[1][len(_corners(cell)) :], strict=True))


class _Editor:
    def __init__(self, solid: Solid) -> None:
        mesh = solid.mesh
        self.points = list(mesh.points)
        self.kept = set(solid.support.tolist())
        listed = [(name, tuple(nodes)) for name, block in mesh.cells.items() for nodes in block.tolist()]
        self.quality: dict[_Cell, float] = {}
        self.around: dict[int, set[_Cell]] = defaultdict(set)
        for cell, quality in zip(listed, qualities(mesh).tolist(), strict=True):
            self._add(cell, quality)

    def _add(self, cell: _Cell, quality: float) -> None:
        self.quality[cell] = quality
        for corner in _corners(cell):
            self.around[corner].add(cell)

    def improve(self, cell: _Cell) -> bool:
        """Refill the first cavity around the cell that gains by it."""
        for cavity in self._cavities(cell):
            shell = self._shell(cavity)
            inside = {node for _, nodes in cavity for node in nodes} - {
                n for _, nodes in shell for n in nodes
            }
            if inside & self.kept or any(name not in _CONES for name, _ in shell):
                continue
            worst = min(self.quality[old] for old in cavity)
            fan, fresh, quality = self._best_fan(shell)
            if quality.min() > max(1.05 * worst, 0):
                for old in cavity:
                    del self.quality[old]
                    for corner in _corners(old):
                        self.around[corner].discard(old)
                self.points += fresh
                for new, value in zip(fan, quality.tolist(), strict=True):
                    self._add(new, value)
                return True
        return False

    def _cavities(self, cell: _Cell) -> Iterator[list[_Cell]]:
        corners, seen = _corners(cell), []
        groups = (
            group for count in range(len(self.points[0]), 0, -1) for group in combinations(corners, count)
        )
        rings = [set.intersection(*(self.around[corner] for corner in group)) for group in groups]
        for ring in [*rings, set.union(*rings)]:
            if len(ring) > 1 and ring not in seen:
                seen.append(ring)
                yield sorted(ring)

    @staticmethod
    def _shell(cavity: list[_Cell]) -> list[_Cell]:
        faces: dict[frozenset[int], _Cell] = {}
        for name, nodes in cavity:
            for kind, places in reference(name).faces:
                face = (kind, tuple(nodes[place] for place in places))
                if faces.pop(frozenset(face[1]), None) is None:
                    faces[frozenset(face[1])] = face
        return list(faces.values())

    def _best_fan(self, shell: list[_Cell]) -> tuple[list[_Cell], list[Floats], Floats]:
        corners = sorted({corner for face in shell for corner in _corners(face)})
        # A fan from a corner of a quadrilateral face would cut that face in two.
        barred = {corner for face in shell if face[0] == "quad" for corner in face[1]}
        middles = {ends: node for face in shell for ends, node in _edges(face).items()}
        centre = np.mean([self.points[corner] for corner in corners], axis=0)
        apexes = [*(corner for corner in corners if corner not in barred), _NEW]
        places = np.array([centre if apex == _NEW else self.points[apex] for apex in apexes])
        return self._fan(
            shell, apexes[self._straight_qualities(shell, apexes, places).argmax()], centre, middles
        )

    def _straight_qualities(self, shell: list[_Cell], apexes: list[int], places: Floats) -> Floats:
        """The worst cell in the fan from each apex, if all edges were straight."""
        worst = np.full(len(apexes), np.inf)
        for kind in {name for name, _ in shell}:
            cone = reference(reference(_CONES[kind]).family)
            bases = np.array([_base(face) for face in shell if face[0] == kind])
            cells = np.empty((len(apexes), len(bases), cone.corners, cone.dim))
            cells[:, :, :-1] = [[self.points[corner] for corner in base] for base in bases]
            cells[:, :, -1] = places[:, None]
            quality = shape_quality(cone.name, cells.reshape(-1, *cells.shape[2:])).reshape(len(apexes), -1)
            quality[(bases == np.array(apexes)[:, None, None]).any(axis=2)] = np.inf
            worst = np.minimum(worst, quality.min(axis=1))
        return worst

    def _fan(
        self, shell: list[_Cell], apex: int, centre: Floats, middles: dict[frozenset[int], int]
    ) -> tuple[list[_Cell], list[Floats], Floats]:
        """The cells, the nodes that they add and their qualities."""
        first, middles = len(self.points), dict(middles)
        fresh, apex = ([centre], first) if apex == _NEW else ([], apex)

        def point(node: int) -> Floats:
            return self.points[node] if node < first else fresh[node - first]

        fan = []
        for face in (face for face in shell if apex not in face[1]):
            cone, nodes = reference(_CONES[face[0]]), [*_base(face), apex]
            for ends in (frozenset(nodes[corner] for corner in group) for group in cone.parents):
                if ends not in middles:
                    middles[ends] = first + len(fresh)
                    fresh.append(np.mean([point(end) for end in ends], axis=0))
                nodes.append(middles[ends])
            fan.append((cone.name, tuple(nodes)))
        fan.sort()
        # A node of the shell that the fan leaves out would be lost, or left hanging.
        if not {n for _, nodes in shell for n in nodes} <= {n for _, nodes in fan for n in nodes}:
            return fan, fresh, np.array([-np.inf])
        quality = [
            shape_quality(kind, np.array([[point(n) for n in nodes] for name, nodes in fan if name == kind]))
            for kind in sorted({name for name, _ in fan})
        ]
        return fan, fresh, np.concatenate(quality)


def remeshed(solid: Solid, goal: float) -> Solid:
    """Replace cells poorer than the goal. Boundary faces stay, and nodes keep their order."""
    editor = _Editor(solid)
    for _ in range(_SWEEPS):
        gains = failures = 0
        for _, cell in sorted((quality, cell) for cell, quality in editor.quality.items() if quality < goal):
            if cell in editor.quality and failures < _PATIENCE:
                improved = editor.improve(cell)
                gains, failures = gains + improved, failures + (not improved)
        if not gains:
            break
    blocks = defaultdict(list)
    for name, nodes in editor.quality:
        blocks[name].append(nodes)
    cells = {name: np.array(block) for name, block in blocks.items()}
    used = nodes_of(cells)
    mesh = Mesh(
        np.array(editor.points)[used], {name: used.searchsorted(block) for name, block in cells.items()}
    )
    solid = solid.with_faces(lambda faces: {name: used.searchsorted(block) for name, block in faces.items()})
    # Regions stay where the unworn mesh has them, whatever the cells are now.
    return replace(solid, mesh=mesh, support=used.searchsorted(solid.support), layers=None)
