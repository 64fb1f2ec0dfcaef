"""The size of a scar, with its edge found between the nodes.

Outside the scar the depth is given the negative value to which the slope from inside would carry it. The edge
is where that level, linear between the nodes, is zero.
"""

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.bodies.face import Face
from fewear.bodies.tracks import TrackWear
from fewear.bodies.wear_fields import CellWear, NodalWear
from fewear.contact.interface import Interface
from fewear.contact.state import State
from fewear.kinematics import rigid
from fewear.mesh.cells import reference
from fewear.mesh.mesh import area_vectors, unit
from fewear.model.result import Scar

EDGE = 0.01
"""Of the greatest depth. Shallower wear is the elastic fringe, which no instrument sees."""


def _level(points: Floats, first: Ints, second: Ints, depth: Floats) -> Floats:
    """At points of which `first` and `second` are neighbours, both ways round."""
    worn, slopes = depth > EDGE * depth.max(), np.zeros(len(depth))
    lengths = np.maximum(np.linalg.norm(points[first] - points[second], axis=1), 1e-30)
    np.maximum.at(slopes, first, np.abs(depth[second] - depth[first]) / lengths)
    rim, level = worn[first] & ~worn[second], np.where(worn, depth, -depth.max())
    np.maximum.at(level, second[rim], np.minimum(depth[first] - slopes[first] * lengths, 0)[rim])
    return level


def _tiles(face: Face) -> Ints:
    """Segments or triangles between neighbouring nodes. A cell's missing middle is taken as a corner."""
    tiles = []
    for tiling in face.tilings:
        nodes = np.abs(tiling.local[:, :, None] - reference(tiling.name).nodes).sum(axis=3).argmin(axis=2)
        tiles.append(np.take_along_axis(face.cells[tiling.name][tiling.cells], nodes, axis=1))
    return np.vstack(tiles)


def _inside_shares(levels: Floats) -> Floats:
    """Of each segment or triangle, from the level at its corners."""
    low, *middle, high = np.sort(levels, axis=1).T
    with np.errstate(all="ignore"):
        share = high / (high - low)
        if middle:
            share = np.where(
                middle[0] > 0,
                1 - low**2 / ((high - low) * (middle[0] - low)),
                share * high / (high - middle[0]),
            )
    return np.where(high <= 0, 0, np.where(low > 0, 1, share))


def _outline(places: Floats, first: Ints, second: Ints, level: Floats) -> Floats:
    """The places in the scar, and those where its edge crosses from one to the next."""
    rim = (level[first] > 0) & (level[second] <= 0)
    shares = (level[first] / np.where(rim, level[first] - level[second], 1))[rim, None]
    return np.vstack(
        [places[level > 0], places[first[rim]] + shares * (places[second[rim]] - places[first[rim]])]
    )


def _heading(interface: Interface, state: State, body: int, field: NodalWear) -> Floats:
    """The main direction of the slip in a 3D face's chart; x where it has none, as in a spin."""
    spread, face = np.zeros((2, 2)), field.part.face
    for contact, solution in zip(interface.contacts, state.solved, strict=True):
        points, forces = contact.points, contact.weights * solution.pressure
        slips = (contact.rubbing.heading[:, None] @ unit(points.basis[:, 1:]))[:, 0] * np.ones(
            (len(points), 1)
        )
        if forces.any():
            slip = rigid.turned(
                rigid.inverse(points.placements[body]) @ points.placements[points.frame], forces @ slips
            )
            near = np.argsort(
                np.linalg.norm(face.points - forces @ points.places(body, False) / forces.sum(), axis=1)
            )[:9]
            offsets, places = (one[near] - one[near].mean(axis=0) for one in (face.points, field.position))
            slip = slip[:2] if face.is_height else slip @ np.linalg.lstsq(offsets, places, rcond=0.2)[0]
            spread += np.outer(slip, slip) - 0.04 * forces.sum() ** 2 * np.diag([0, 1])
    return np.linalg.eigh(spread)[1][:, -1]


def _on_nodes(interface: Interface, state: State, body: int, field: NodalWear, depth: Floats) -> Scar:
    """A face that is a height is measured from above, as under a microscope; any other along itself."""
    face, model = field.part.face, field.part.model
    (first, second), tiles = face.neighbours.nonzero(), _tiles(face)
    level, corners = _level(face.points, first, second, depth), face.points[tiles]
    vectors = area_vectors((corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)) / (model.dim - 1)
    sizes, shares = (
        np.abs(vectors[:, -1]) if face.is_height else np.linalg.norm(vectors, axis=1),
        _inside_shares(level[tiles]),
    )
    area = float((sizes * face.true_size(corners.mean(axis=1))) @ shares)
    if model.axisymmetric:
        radii = _outline(face.points, first, second, level)[:, 0]
        return Scar(2 * float(radii.max()), 2 * float(radii.max()), area)
    if model.dim == 2:
        across = interface.cycle.stroke is None and not interface.shown(state)[0].rubbing.heading.any()
        return (
            Scar(model.thickness, area / model.thickness, area)
            if across
            else Scar(area / model.thickness, model.thickness, area)
        )
    outline, heading = _outline(field.position, first, second, level), _heading(interface, state, body, field)
    return Scar(float(np.ptp(outline @ heading)), float(np.ptp(outline @ (heading[::-1] * [-1, 1]))), area)


def _span(edges: Floats, depth: Floats) -> float:
    """Of the wear along a row of cells."""
    if len(depth) == 1:
        return float(np.ptp(edges))
    places, order = (edges[1:] + edges[:-1])[:, None] / 2, np.arange(len(depth))
    first, second = np.append(order[1:], order[:-1]), np.append(order[:-1], order[1:])
    level = _level(places, first, second, depth)
    ends = [edge for edge, end in zip(edges[[0, -1]], level[[0, -1]], strict=True) if end > 0]
    return float(np.ptp(np.append(_outline(places, first, second, level), ends)))


def _on_cells(field: CellWear, depth: Floats) -> Scar:
    model, rows = field.part.model, depth.reshape(-1, len(field.edges[0]) - 1)
    length = _span(field.edges[0], rows.max(axis=0))
    width = _span(field.edges[1], rows.max(axis=1)) if model.dim == 3 else model.thickness
    area = float(field.areas @ (depth > EDGE * depth.max()))
    if model.axisymmetric:
        length = width = 2 * float(field.edges[0][1:][depth > EDGE * depth.max()].max())
    elif isinstance(field, TrackWear) and field.track.closed:
        length = float(
            field.areas @ depth / (field.cell_sizes @ depth) * np.ptp(field.edges[0]) / model.thickness
        )
        area = length * width if field.roughness is None else area
    return Scar(length, width, area)


def scar_of(interface: Interface, state: State, body: int) -> Scar:
    field = interface.wear_fields[body]
    depth = field.depth(state.wear[body])
    if not depth.any():
        return Scar()
    if isinstance(field, CellWear):
        return _on_cells(field, depth)
    assert isinstance(field, NodalWear)
    return _on_nodes(interface, state, body, field, depth)
