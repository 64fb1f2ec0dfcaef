"""Stacking a section into layers of cells, and naming the faces of the result."""

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.mesh.boundary import boundary_faces, joined
from fewear.mesh.cells import reference
from fewear.mesh.footprints import with_midpoints
from fewear.mesh.mesh import Mesh
from fewear.mesh.solid import Solid

_STACKED = {
    "line": "quad",
    "line3": "quad9",
    "triangle": "wedge",
    "triangle6": "wedge15",
    "quad": "hexahedron",
    "quad9": "hexahedron27",
}


def element_count(wanted: float, least: int = 1) -> int:
    return max(least, round(wanted))


def closer_at_both_ends(count: int) -> Floats:
    """Element ends from −1/2 to 1/2. The outermost elements are about half as long as the middle ones."""
    even = np.linspace(-0.5, 0.5, count + 1)
    return 0.55 * even + 0.45 * np.sin(np.pi * even) / 2


def growing(count: int, ratio: float) -> Floats:
    """Element ends from 0 to 1, for a size that grows linearly to `ratio` (above 1) times its start."""
    return (np.geomspace(1, ratio, count + 1) - 1) / (ratio - 1)


def stacked(section: Mesh, levels: Floats) -> tuple[Mesh, Ints]:
    """Cells between rising levels of a new last axis, and the section's node under each of their nodes."""
    ((name, nodes),) = section.cells.items()
    cell, count = reference(_STACKED[name]), len(section.points)
    under = np.abs(cell.nodes[:, None, :-1] - reference(name).nodes).sum(axis=2).argmin(axis=1)
    level = np.rint((np.arange(len(levels) - 1)[:, None] + cell.nodes[:, -1]) * cell.order).astype(int)
    # A quadratic wedge has no nodes in the middle of its sides, so some of the grid is left out.
    used, cells = np.unique(nodes[:, under] + count * level[:, None], return_inverse=True)
    points = np.column_stack(
        [section.points[used % count], with_midpoints(levels, cell.order)[used // count]]
    )
    return Mesh(points, {cell.name: cells.reshape(-1, len(under))}), used % count


def solid_with(mesh: Mesh, touching: Mask, held: Mask) -> Solid:
    """The contact faces are those boundary faces whose nodes all touch; never the ends of wedges."""
    contact = joined(
        (name, nodes[touching[nodes].all(axis=1)])
        for name, nodes in boundary_faces(mesh).items()
        if reference(name).family != "triangle"
    )
    return Solid(mesh, contact=contact, support=np.flatnonzero(held))


def shell(face: Mesh, levels: Floats) -> Solid:
    """Layers on a face, which touch at the first level and are held at the last."""
    mesh, _ = stacked(face, levels)
    return solid_with(mesh, mesh.points[:, -1] == levels[0], mesh.points[:, -1] == levels[-1])


def prism(section: Mesh, touching: Mask, held: Mask, length: float, refinement: float) -> Solid:
    """A section of triangles, drawn out along z to either side of z = 0."""
    mesh, under = stacked(section, length * closer_at_both_ends(element_count(4 * refinement)))
    return solid_with(mesh, touching[under], held[under])
