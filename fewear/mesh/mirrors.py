"""The whole body for which a part between planes of symmetry stands."""

from collections.abc import Sequence

import numpy as np
import scipy  # Its `spatial` loads only when it is used.

from fewear.arrays import Floats
from fewear.mesh.boundary import joined
from fewear.mesh.mesh import Mesh, flipped
from fewear.mesh.planes import FLAT, Plane
from fewear.mesh.solid import Solid

_MOST_IMAGES = 720


def is_opposed(plane: Plane, planes: Sequence[Plane]) -> bool:
    """Whether another is parallel to it, so that they bound a slice of an endless body."""
    return any(plane.normal @ other.normal < -1 + FLAT for other in planes)


def images(planes: Sequence[Plane], inside: Floats) -> list[tuple[Floats, Floats]]:
    """The matrix and the shift of each mirror image of a part that holds this point. It is the first.

    Planes that would repeat it without end are left out.
    """
    planes = [one for one in planes if not is_opposed(one, planes)]
    found = [(np.eye(len(inside)), 0 * inside)]
    if not planes:
        return found
    normals = np.array([one.normal for one in planes])
    depths = -np.array([one.distance(inside) for one in planes])
    if np.abs(normals @ np.linalg.lstsq(normals, depths, rcond=FLAT)[0] - depths).max() > 0.01 * depths.max():
        return found  # They have no point in common.
    places = [inside]
    for matrix, shift in found:
        for plane in planes:
            mirror = np.eye(len(inside)) - 2 * np.outer(plane.normal, plane.normal)
            image = matrix @ mirror, shift + 2 * plane.offset * matrix @ plane.normal
            place = image[0] @ inside + image[1]
            if np.linalg.norm(places - place, axis=1).min() > depths.min() and len(found) < _MOST_IMAGES:
                found.append(image)
                places.append(place)
    return found


def whole_face(solid: Solid, planes: Sequence[Plane]) -> Solid:
    """The contact face alone, joined to its images in those of the planes that the solid does not cross."""
    nodes, slack = solid.contact_nodes, FLAT * np.ptp(solid.mesh.points, axis=0).max()
    planes = [one for one in planes if one.distance(solid.mesh.points).max() <= slack]
    if len(copies := images(planes, solid.mesh.points.mean(axis=0))) == 1:
        return solid
    own = {name: nodes.searchsorted(faces) for name, faces in solid.contact.items()}
    points = np.vstack([solid.mesh.points[nodes] @ matrix.T + shift for matrix, shift in copies])
    spacing = scipy.spatial.KDTree(points[: len(nodes)]).query(points[: len(nodes)], [2])[0][:, 0]
    twins = scipy.spatial.KDTree(points).query_ball_point(
        points, np.tile(np.minimum(0.3 * spacing, 2 * slack), len(copies))
    )
    used, numbers = np.unique([min(near) for near in twins], return_inverse=True)
    contact = joined(
        (name, numbers[faces + copy * len(nodes)])
        for copy, (matrix, _) in enumerate(copies)
        for name, faces in (flipped(own) if np.linalg.det(matrix) < 0 else own).items()
    )
    return Solid(Mesh(points[used], {}), contact, np.empty(0, int))
