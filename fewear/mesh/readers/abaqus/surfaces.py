"""*SURFACE cards."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError, log
from fewear.mesh.boundary import all_faces, boundary_faces
from fewear.mesh.mesh import Cells, Mesh
from fewear.mesh.readers.abaqus.cards import Card, fields
from fewear.mesh.readers.abaqus.element_types import labelled_face
from fewear.mesh.readers.abaqus.keywords import spelt_out
from fewear.mesh.readers.abaqus.scope import Scope
from fewear.mesh.readers.elements import Elements, dimension
from fewear.mesh.readers.faces import faces_among
from fewear.mesh.readers.sets import MeshSet, surface_sets


class Surfaces:
    def __init__(self, elements: Elements) -> None:
        self._elements = elements
        self._boundary: Cells | None = None
        self.sets: list[MeshSet] = []

    def read(self, card: Card, scope: Scope) -> None:
        name, alias = scope.qualified(card.need("NAME"))
        kind = spelt_out(card.options.get("TYPE", "ELEMENT").upper(), ("ELEMENT", "NODE"), card.where)
        rows = [row for line in card.lines() if (row := fields(line))]
        if kind not in ("ELEMENT", "NODE") or "CROP" in card.options or "COMBINE" in card.options:
            log.warning(
                f"{card.where}: {name!r} is left out: only surfaces that list faces or nodes are read"
            )
        elif kind == "NODE":
            members = scope.nodes.resolve([row[0] for row in rows], card)
            self.sets.append(MeshSet(name, "nodes", 0, members, alias=alias))
        else:
            faces = list(self._faces(rows, card, scope))
            scope.elements.budget.spend(sum(nodes.size for _, nodes in faces), card)
            self.sets += surface_sets(name, faces, self._elements, alias)

    def _faces(self, rows: list[list[str]], card: Card, scope: Scope) -> Iterator[tuple[str, Ints]]:
        by_label = defaultdict(list)
        for row in rows:
            if len(row) > 2:
                raise InputError(f"{card.where}: each line must hold an element or a set, and a face label")
            by_label["".join("".join(row[1:]).split()).upper()].append(row[0])
        for label, words in by_label.items():
            for block, picked, positions in self._elements.split(scope.elements.resolve(words, card)):
                if block.is_foreign or label in ("END1", "END2", "EDGE", "INTERIOR"):
                    log.warning(f"{card.where}: the faces {label} of {block.type} elements are left out")
                elif not label:
                    for name, nodes in self._elements.cells(positions).items():
                        yield from self._free(name, nodes).items()
                elif face := labelled_face(block, label):
                    if block.is_shell and self._elements.dim == 2 and label in ("S1", "S2"):
                        log.warning(
                            f"{card.where}: {label} is a whole side of a shell, as in CalculiX; "
                            "its edges are S3, S4, ... or E1, E2, ..."
                        )
                    yield face[0], block.nodes[picked][:, face[1]]
                else:
                    raise InputError(f"{card.where}: a {block.type} element has no face {label[:20]!r}")

    def _free(self, name: str, nodes: Ints) -> Cells:
        """The faces of these cells that no other cell of the model shares. A shell is its own face."""
        if dimension(name) < max(self._elements.dim, 2):
            return {name: nodes}
        if self._boundary is None:
            solids = self._elements.cells(self._elements.solids())
            self._boundary = boundary_faces(Mesh(np.empty((0, 3)), solids))
        return faces_among(self._boundary, all_faces({name: nodes}))
