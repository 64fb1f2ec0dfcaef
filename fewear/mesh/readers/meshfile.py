"""The contents of a mesh file, and the bodies that can be cut from it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.errors import InputError, log, naming
from fewear.mesh.boundary import all_faces, boundary_faces
from fewear.mesh.mesh import Cells, Mesh
from fewear.mesh.readers.checks import Inspector, pieces, shared_faces, touching, unsigned_measure
from fewear.mesh.readers.deck import DeckData
from fewear.mesh.readers.elements import Elements
from fewear.mesh.readers.faces import count, faces_among, faces_within, with_mid_side_nodes
from fewear.mesh.readers.holding import check_held
from fewear.mesh.readers.numbers import listed
from fewear.mesh.readers.sets import MeshSet, choose
from fewear.mesh.readers.ties import tied_pieces, with_tie
from fewear.mesh.solid import Solid

_PLANE = 1e-6  # Thickness over width below which points lie in a plane. Single precision must pass.


@dataclass(frozen=True, eq=False)
class MeshFile:
    path: Path
    points: Floats
    """(nodes, 3), in the file's units."""
    elements: Elements
    sets: Sequence[MeshSet]
    deck: DeckData = field(default_factory=DeckData)
    _bodies: dict[str | int | None, Ints] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if not len(self.elements.dims):
            raise InputError(f"{self.path}: holds no elements")
        foreign = [block.type for block in self.elements.blocks if block.is_foreign and len(block.ids)]
        if foreign:
            with naming(self.path):
                if not len(self.elements.solids()):
                    self.elements.refuse_foreign(np.flatnonzero(self.elements.dims == self.elements.dim))
            log.warning(
                f"{self.path}: {self.elements.foreign.sum()} elements are of types that are not supported, "
                f"and are left out: {listed(list(dict.fromkeys(foreign)))}"
            )

    def info(self) -> dict[str, Any]:
        """Counts, the area or volume in the file's units, and the sets."""
        positions = self.elements.solids()
        cells = self.elements.cells(positions)
        self._inspector(positions).check_coordinates(self.points, cells)
        return {
            "nodes": len(self.points),
            "cells": {name: len(nodes) for name, nodes in cells.items()},
            "measure": unsigned_measure(self.points, cells) if self.elements.dim else 0.0,
            "sets": [{"name": each.name, "dim": each.dim, "count": each.count} for each in self.sets],
        }

    def solid(
        self,
        scale: float,
        contact: str | int,
        support: str | int | MeshSet | None,
        region: str | int | None = None,
        symmetry: Sequence[str | int | MeshSet] = (),
        loaded: Sequence[str | int] = (),
        axisymmetric: bool = False,
    ) -> Solid:
        """One body, with `scale` metres to the file's unit. Errors start with the argument at fault.

        The sets in `symmetry` and `loaded` become its named faces.
        """
        if not 0 < scale < np.inf:
            raise InputError(f"scale: must be positive and finite, not {scale}")
        positions = self.elements_of(region)
        inspector, cells = self._inspector(positions), self.elements.cells(positions)
        used = np.flatnonzero(self._marked(cells))
        with naming("file"):
            inspector.check_coordinates(self.points, cells)
            neighbours = inspector.neighbours(cells)
            mesh = inspector.oriented(Mesh(self.points[:, self.axes(used)], cells), neighbours)
        boundary = boundary_faces(mesh)
        with naming("contact"):
            faces = self._faces(self._face_set(contact), boundary, "contact")
        held, named = np.empty(0, int), dict[str, Cells]()
        if support is not None:
            with naming("support"):
                held = self._support(self._face_set(support), mesh, boundary)
        for argument, keys in (("symmetry", symmetry), ("loaded", loaded)):
            with naming(argument):
                named |= {str(key): self._faces(self._face_set(key), boundary, argument) for key in keys}
        solid = Solid(mesh, faces, held, faces=named, symmetry=tuple(dict.fromkeys(map(str, symmetry))))
        with naming("file"):
            for where, *surfaces in self.deck.ties:
                solid = with_tie(solid, where, [(one, self._tied(where, one, boundary)) for one in surfaces])
        solid = _compact(solid.moved(mesh.points * scale), used)
        check_held(solid, tied_pieces(solid, pieces(len(positions), neighbours)), inspector, axisymmetric)
        if clamped := count(faces_within(faces, self._marked({"vertex": held}))):
            raise InputError(
                f"contact: {clamped} of the {count(faces)} faces of {contact!r} in {self.path} lie wholly in "
                f"the support {support!r}; a held face cannot deform, so choose separate sets"
            )
        return solid

    def elements_of(self, region: str | int | None) -> Ints:
        """The positions of a body's elements."""
        if self.elements.dim < 2:
            raise InputError(
                f"file: {self.path} has no area or volume elements; gmsh saves only those in physical groups"
            )
        if region not in self._bodies:
            with naming("region"):
                self._bodies[region] = self._region(region)
        return self._bodies[region]

    def joined_pieces(self) -> Ints:
        """For each of the file's cells, the number of its piece. Shared faces and ties join them."""
        cells = self.elements.cells(positions := self.elements.solids())
        piece = pieces(len(positions), shared_faces(cells)[0])
        for _, *surfaces in self.deck.ties:
            with suppress(InputError):  # A body that has the tie warns of it.
                marked = self._marked({name: self.nodes_of_set(name) for name in surfaces})
                tied = piece[touching(cells, marked)]
                piece[np.isin(piece, tied)] = tied.min(initial=len(piece))
        return piece

    def element_set(self, key: str) -> Ints:
        """The positions of the area or volume elements that a set holds, or whose nodes it holds."""
        top = self.elements.dim
        chosen = choose(self.sets, key, lambda s: 1 if s.kind == "nodes" else 2 * (top - s.dim), self.path)
        if chosen.kind != "nodes":
            return chosen.members if chosen.dim == top else np.empty(0, int)
        positions = self.elements.solids()
        outside = touching(self.elements.cells(positions), ~self._marked(self._cells(chosen)))
        return self.elements.in_cell_order(positions)[~outside]

    def nodes_of_elements(self, positions: Ints) -> Mask:
        return self._marked(self.elements.cells(positions))

    def nodes_of_set(self, key: str | int | MeshSet) -> Ints:
        return np.flatnonzero(self._marked(self._cells(self._face_set(key))))

    def reaches(self, key: str | MeshSet, marked: Mask) -> bool:
        """Whether a set has any of these nodes. One that was left out or is not supported has none."""
        with suppress(InputError):
            return bool(marked[self.nodes_of_set(key)].any())
        return False

    def _inspector(self, positions: Ints) -> Inspector:
        return Inspector(self.path, lambda i: self.elements.label(self.elements.in_cell_order(positions)[i]))

    def _marked(self, cells: Cells) -> Mask:
        marked = np.zeros(len(self.points), bool)
        for nodes in cells.values():
            marked[nodes] = True
        return marked

    def _cells(self, chosen: MeshSet) -> Cells:
        if chosen.kind == "nodes":
            return {"vertex": chosen.members}
        with naming(f"the set {chosen.name!r} in {self.path}"):
            return chosen.faces if chosen.kind == "surface" else self.elements.cells(chosen.members)

    def axes(self, used: Ints) -> list[int]:
        if self.elements.dim == 3:
            return [0, 1, 2]
        extent = np.ptp(self.points[used], axis=0)
        flat = [axis for axis in (2, 1, 0) if extent[axis] <= _PLANE * extent.max()]
        if not flat:
            raise InputError(
                f"{self.path} has only surface elements, and they do not lie in a plane of constant x, y "
                "or z; a 3D body needs volume elements (in gmsh, a physical volume)"
            )
        return [axis for axis in range(3) if axis != flat[0]]

    def _region(self, key: str | int | None) -> Ints:
        top, positions = self.elements.dim, self.elements.solids()
        if key is None:
            return self._whole(positions)
        chosen = choose(self.sets, key, lambda s: 1 if s.kind == "nodes" else 2 * (top - s.dim), self.path)
        if chosen.kind == "elements" and chosen.dim == top:
            with naming(f"the set {chosen.name!r} in {self.path}"):
                self.elements.refuse_foreign(chosen.members)
            return chosen.members
        cells, marked = self.elements.cells(positions), self._marked(self._cells(chosen))
        inside = ~touching(cells, ~marked)
        if chosen.kind != "nodes" or not inside.any():
            piece = self.joined_pieces()
            inside = np.isin(piece, piece[touching(cells, marked)])
            if not inside.any():
                raise InputError(f"the set {key!r} in {self.path} touches no {top}D element")
            log.warning(
                f"{self.path}: the region {key!r} holds no {top}D elements, "
                f"so the {inside.sum()} that are connected to it are taken"
            )
        return self._whole(np.sort(self.elements.in_cell_order(positions)[inside]))

    def _whole(self, positions: Ints) -> Ints:
        """The same positions, unless foreign elements are joined to them and would leave a hole."""
        foreign = np.flatnonzero(self.elements.foreign & (self.elements.dims == self.elements.dim))
        if len(foreign):
            marked = self._marked(self.elements.cells(positions))
            with naming(self.path):
                for block, rows, chosen in self.elements.split(foreign):
                    self.elements.refuse_foreign(chosen[marked[block.nodes[rows]].any(axis=1)])
        return positions

    def _face_set(self, key: str | int | MeshSet) -> MeshSet:
        def misfit(each: MeshSet) -> int:
            # Abaqus/CAE gives a face's name to its nodes and also to the solid elements behind it.
            if each.dim == self.elements.dim - 1:
                return 0 if each.kind == "surface" else 1
            return 2 if each.kind == "nodes" else 3 + self.elements.dim - each.dim

        return key if isinstance(key, MeshSet) else choose(self.sets, key, misfit, self.path)

    def _among(self, chosen: MeshSet, boundary: Cells) -> Cells:
        """The boundary faces that a set picks."""
        cells = self._cells(chosen)
        if chosen.dim == self.elements.dim:
            return faces_among(boundary, all_faces(cells))
        if chosen.dim == self.elements.dim - 1:
            return faces_among(boundary, cells)
        return faces_within(boundary, self._marked(cells))

    def _tied(self, where: str, name: str, boundary: Cells) -> Cells:
        try:
            return self._among(self._face_set(name), boundary)
        except InputError as error:  # The tie may be another body's.
            log.warning(f"{where}: is left out: {error}")
            return {}

    def _faces(self, chosen: MeshSet, boundary: Cells, role: str) -> Cells:
        faces, given = self._among(chosen, boundary), count(self._cells(chosen))
        # One plane of symmetry often cuts both bodies.
        if chosen.dim == self.elements.dim - 1 and 0 < count(faces) < given and role != "symmetry":
            log.warning(
                f"{self.path}: {given - count(faces)} of the {given} faces of the {role} "
                f"set {chosen.name!r} are not on the region's boundary and are left out"
            )
        if not faces:
            raise InputError(f"the set {chosen.name!r} in {self.path} holds no boundary face of the region")
        return faces

    def _support(self, chosen: MeshSet, mesh: Mesh, boundary: Cells) -> Ints:
        wanted = self._marked(self._cells(chosen))
        marked = wanted & self._marked(mesh.cells)
        if not marked.any():
            raise InputError(f"the set {chosen.name!r} in {self.path} holds no node of the region")
        if outside := np.count_nonzero(wanted & ~marked):
            log.warning(
                f"{self.path}: {outside} of the {wanted.sum()} nodes of the support set {chosen.name!r} "
                "are outside the region and are left out"
            )
        return with_mid_side_nodes(marked, mesh.cells, boundary)


def _compact(solid: Solid, used: Ints) -> Solid:
    """Without the nodes of other bodies."""

    def renumbered(cells: Cells) -> Cells:
        return {name: used.searchsorted(nodes) for name, nodes in cells.items()}

    mesh = Mesh(solid.mesh.points[used], renumbered(solid.mesh.cells))
    return replace(solid.with_faces(renumbered), mesh=mesh, support=used.searchsorted(solid.support))
