"""Where a built-in shape meets a user's face that looks down the last axis."""

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.symmetry import EXACT, corner_nodes, size_of, turning_centre
from fewear.preprocess.forms import MeshedForm

_LEVEL = 1e-5  # Slope.


def _middle(position: Floats) -> Floats:
    return (position.min(axis=0) + position.max(axis=0)) / 2


def lowest_point(face: Face) -> Floats:
    """The middle of its lowest nodes."""
    return _middle(face.position[face.height <= face.height.min() + 1e-6 * size_of(face.position)])


def is_symmetric(face: Face, centre: Floats) -> bool:
    """Whether half a turn about this lateral position leaves it nearly as it was."""
    nodes, size = corner_nodes(face), size_of(face.position)
    nodes = nodes[:: 1 + len(nodes) // 400]
    # Drawn in a little, since a curved rim is not meshed alike on both sides.
    offsets, form = 0.97 * (face.position[nodes] - centre), MeshedForm(face)
    own, opposite = form.height_at(centre + offsets), form.height_at(centre - offsets)
    both = np.isfinite(own) & np.isfinite(opposite)
    if not both.any() or np.mean(np.isfinite(own) != np.isfinite(opposite)) > 0.1:
        return False
    return bool(np.abs(own[both] - opposite[both]).max() <= 0.02 * np.ptp(face.height) + EXACT * size)


def _summit(face: Face) -> Floats | None:
    """Where a smooth face is level, if that is at one place or along one line.

    A quadric is fitted to the nodes around it, which is exact for a sphere or a cylinder.
    """
    slopes = np.linalg.norm(face.normals[:, :-1], axis=1)
    seed, axes, corners = int(slopes.argmin()), face.position.shape[1], corner_nodes(face)
    offsets = face.points[corners] - face.points[seed]
    distances = np.linalg.norm(offsets, axis=1)
    for count in (5, 9) if axes == 1 else (16, 60, 400):
        near = np.argsort(distances)[:count]
        scale = distances[near].max()
        lateral, height = offsets[near, :-1] / scale, offsets[near, -1] / scale
        rows, columns = np.triu_indices(axes)
        terms = np.column_stack([np.ones(len(near)), lateral, lateral[:, rows] * lateral[:, columns]])
        if len(near) > terms.shape[1] + 1 and np.linalg.matrix_rank(terms, tol=1e-3) == terms.shape[1]:
            break
    fit = np.linalg.lstsq(np.column_stack([terms, height**2]), height, rcond=1e-9)[0]
    if np.abs(np.column_stack([terms, height**2]) @ fit - height).max() > 0.02 * np.ptp(height):
        return None
    bends = np.zeros((axes, axes))
    bends[rows, columns] = fit[1 + axes : -1]
    inverse = np.linalg.pinv(bends + bends.T, rcond=1e-3)
    step = -inverse @ fit[1 : 1 + axes]
    along_ridge = np.eye(axes) - inverse @ (bends + bends.T)
    summit = face.position[seed] + scale * step
    # Any other level place makes it a matter of choice.
    apart = np.linalg.norm((face.position - summit) @ (np.eye(axes) - along_ridge), axis=1)
    others = (slopes < 0.2 * np.abs(np.linalg.eigvalsh(bends + bends.T)).max() * face.spacing / scale) & (
        apart > 2 * scale
    )
    if np.linalg.norm(step) > 1 or (axes == 1 and others.any()):
        return None
    return summit + along_ridge @ (_middle(face.position) - summit)


def meeting_place(face: Face) -> tuple[Floats, str | None]:
    """A lateral position, and what in the geometry gives it. With None, nothing does, and it is a guess."""
    if face.model.axisymmetric:
        return np.zeros(1), "the axis"
    level, middle = np.linalg.norm(face.normals[:, :-1], axis=1) < _LEVEL, _middle(face.position)
    if level.all():
        return middle, "the middle" if is_symmetric(face, middle) else None
    if face.model.dim == 3 and (centre := turning_centre(face, np.eye(3)[2])) is not None:
        return centre[:2], "the axis"
    slack, plane = EXACT * size_of(face.position), face.points[level]
    if (
        len(plane)
        and np.ptp(plane[:, -1]) <= slack
        and np.linalg.matrix_rank(plane - plane[0], tol=slack) == len(middle)
    ):
        return _middle(plane[:, :-1]), "the middle of the plane part"
    if (summit := _summit(face)) is not None:
        return summit, "the point that looks along the load"
    return (middle, "the middle") if is_symmetric(face, middle) else (lowest_point(face), None)
