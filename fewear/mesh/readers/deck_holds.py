"""A deck's boundary conditions on one body, as a support and planes of symmetry."""

from dataclasses import dataclass

import numpy as np

from fewear.arrays import Ints, Mask
from fewear.mesh.boundary import boundary_faces, corners_of, joined
from fewear.mesh.mesh import Mesh, nodes_of
from fewear.mesh.planes import FLAT
from fewear.mesh.readers.deck import Constraint
from fewear.mesh.readers.faces import faces_within
from fewear.mesh.readers.meshfile import MeshFile
from fewear.mesh.readers.sets import MeshSet


@dataclass(frozen=True, eq=False)
class Holds:
    support: MeshSet | None
    """The nodes that are held along every axis."""
    symmetry: list[MeshSet]
    """For each axis, the faces square to it that are held along it."""
    unused: list[str]
    moved: list[str]
    """The conditions that are used, but for the displacement that they give."""


def _names(constraints: list[Constraint], nodes: Mask, axes: set[int]) -> list[str]:
    return list(
        dict.fromkeys(one.name for one in constraints if axes & {*one.axes} and nodes[one.nodes].any())
    )


def holds_of(
    file: MeshFile,
    elements: Ints,
    *,
    contact: Ints,
    support: Ints | None,
    symmetry: Ints | None,
    axisymmetric: bool,
) -> Holds:
    """From the nodes that the case names itself; None where it names none, and so leaves that to the deck."""
    inside, points, constraints = file.nodes_of_elements(elements), file.points, file.deck.constraints
    axes, size = file.axes(np.flatnonzero(inside)), np.ptp(points[inside], axis=0).max()
    held, moved = np.zeros((2, *points.shape), bool)
    for one in constraints:
        held[one.nodes[:, None], list(one.axes)] = inside[one.nodes, None]
        moved[one.nodes[:, None], list(one.axes)] = one.moves & inside[one.nodes, None]
    given, touching, on_planes = (
        np.isin(np.arange(len(points)), () if some is None else some) for some in (support, contact, symmetry)
    )
    # A body has one frame. It stands for a moved face only if nothing else holds the body that way.
    boundary, planes = boundary_faces(Mesh(points, file.elements.cells(elements))), []
    taken = [support is not None or bool(faces_within(boundary, still)) for still in (held & ~moved).T]
    usable = held & ~(moved & taken)
    whole = usable[:, axes].all(axis=1) & (support is None)
    used = (given | on_planes)[:, None] | np.zeros_like(held)
    if axisymmetric:
        used[:, axes[0]] |= np.abs(points[:, axes[0]]) <= FLAT * size
    for axis in axes if symmetry is None else ():
        blocks = []
        for name, nodes in faces_within(boundary, usable[:, axis]).items():
            corners = corners_of(name, nodes)
            extent = np.ptp(points[corners], axis=1)
            square = extent[:, axis] <= np.minimum(FLAT * size, 0.02 * extent.max(axis=1))
            settled = np.any([some[corners].all(axis=1) for some in (whole, used[:, axis], touching)], axis=0)
            blocks.append((name, nodes[square & ~settled]))
        if faces := joined(blocks):
            used[nodes := nodes_of(faces), axis] = True
            names = _names(constraints, np.isin(np.arange(len(points)), nodes) & ~whole, {axis})
            title = f"{'xyz'[axes.index(axis)]} by {', '.join(names or ['the deck'])}"
            planes.append(MeshSet(title, "surface", len(axes) - 1, faces=faces))
    fixed = whole & ~used[:, axes].all(axis=1)
    own = [one for one in constraints if fixed[one.nodes].any()]
    title = ", ".join(dict.fromkeys(one.name for one in own if whole[one.nodes[inside[one.nodes]]].all()))
    # Where a plane ends on the support, its nodes belong to both.
    fixed |= np.isin(np.arange(len(points)), nodes_of(faces_within(boundary, whole))) & whole
    used |= fixed[:, None]
    left = held & ~used
    return Holds(
        MeshSet(title or "the deck's fixed nodes", "nodes", 0, np.flatnonzero(fixed))
        if fixed.any()
        else None,
        planes,
        list(dict.fromkeys(name for axis in axes for name in _names(constraints, left[:, axis], {axis}))),
        _names([one for one in constraints if one.moves], (moved & used)[:, axes].any(axis=1), {*axes}),
    )
