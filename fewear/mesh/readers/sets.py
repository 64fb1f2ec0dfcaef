"""Named sets, and the choice of one by name or number."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError
from fewear.mesh.boundary import joined, node_set_labels
from fewear.mesh.mesh import Cells
from fewear.mesh.readers.collapsed import reduced_faces
from fewear.mesh.readers.elements import Elements, dimension
from fewear.mesh.readers.numbers import listed


@dataclass(frozen=True, eq=False)
class MeshSet:
    name: str
    kind: Literal["elements", "nodes", "surface"]
    dim: int
    members: Ints = field(default_factory=lambda: np.empty(0, int))
    """Sorted positions of the elements or nodes."""
    faces: Cells = field(default_factory=dict)
    """The faces of a surface."""
    alias: str | None = None
    """A group's number, or the name without its instance."""
    synonyms: tuple[str, ...] = ()
    """Further names, which are not listed."""

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return repr(self.name)

    @property
    def count(self) -> int:
        return len(self.members) + sum(len(faces) for faces in self.faces.values())


def element_sets(
    name: str, members: Ints, elements: Elements, alias: str | None = None, synonyms: tuple[str, ...] = ()
) -> list[MeshSet]:
    """One set for each dimension among the sorted members."""
    dims = elements.dims[members]
    present = np.flatnonzero(np.bincount(dims)).tolist() or [elements.dim]
    return [
        MeshSet(name, "elements", dim, members[dims == dim], alias=alias, synonyms=synonyms)
        for dim in present
    ]


def surface_sets(
    name: str,
    faces: Iterable[tuple[str, Ints]],
    elements: Elements,
    alias: str | None = None,
    synonyms: tuple[str, ...] = (),
) -> list[MeshSet]:
    """One set for each dimension among the faces, with each face once."""
    distinct = {
        face: nodes[np.sort(np.unique(node_set_labels(nodes), return_index=True)[1])]
        for face, nodes in joined(reduced_faces(faces)).items()
    }
    sets = []
    for dim in sorted({dimension(face) for face in distinct}) or [max(elements.dim - 1, 0)]:
        chosen = {face: nodes for face, nodes in distinct.items() if dimension(face) == dim}
        sets.append(MeshSet(name, "surface", dim, faces=chosen, alias=alias, synonyms=synonyms))
    return sets


def grouped(values: Ints) -> list[tuple[int, Ints]]:
    """Each distinct value, with the sorted positions at which it occurs."""
    order = np.argsort(values, kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    return list(zip(distinct.tolist(), np.split(order, starts[1:]), strict=False))


def _named(sets: Sequence[MeshSet], key: str) -> list[MeshSet]:
    for spell in (str, str.casefold):
        wanted = spell(key)
        by_name = [each for each in sets if spell(each.name) == wanted]
        by_alias = [each for each in sets if wanted in map(spell, filter(None, [each.alias, *each.synonyms]))]
        for found in (by_name, by_alias):
            if found:
                # An unnamed group is called by its number, which named groups of other dimensions share.
                numbered = [each for each in sets if key.isdigit() and each.alias == key]
                return list(dict.fromkeys(found + numbered))
    return []


def choose(
    sets: Sequence[MeshSet], key: str | int, misfit: Callable[[MeshSet], int], file: object
) -> MeshSet:
    """The set called `key`. Of several, the one with the least `misfit`."""
    found = _named(sets, str(key).strip())
    others = listed(list(dict.fromkeys(each.name for each in sets if each.count))) or "no sets"
    if not found:
        raise InputError(f"no set {key!r} in {file}; it has {others}")
    found = [each for each in found if each.count]
    if not found:
        raise InputError(f"the set {key!r} in {file} is empty; it has {others}")
    least = min(map(misfit, found))
    best = [each for each in found if misfit(each) == least]
    names = list(dict.fromkeys(each.name for each in best))
    if len(names) > 1:
        raise InputError(f"{key!r} is ambiguous in {file}; write one of {listed(names)}")
    return replace(
        best[0],
        members=np.unique(np.concatenate([each.members for each in best])),
        faces=joined(block for each in best for block in each.faces.items()),
    )
