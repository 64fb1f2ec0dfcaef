"""What the mesh of every part must satisfy."""

import numpy as np
from scipy.spatial import KDTree

from fewear.mesh.ale.quality import qualities
from fewear.mesh.boundary import boundary_faces
from fewear.mesh.cells import reference
from fewear.mesh.mesh import jacobians, nodes_of


def area_vectors(points, faces):
    """Places and normals times areas, at the quadrature points of faces of one type."""
    ((name, nodes),) = faces.items()
    local, weights = reference(name).quadrature(6)
    values, slopes = reference(name).basis(local)
    tangents = jacobians(points[nodes], slopes)
    dim = points.shape[1]
    normals = tangents[..., ::-1, 0] * [1, -1] if dim == 2 else np.cross(tangents[..., 0], tangents[..., 1])
    return (values @ points[nodes]).reshape(-1, dim), (normals * weights[:, None]).reshape(-1, dim)


def contact_area(solid):
    return norm(area_vectors(solid.mesh.points, solid.contact)[1]).sum()


def boundary_area(solid):
    faces = boundary_faces(solid.mesh).items()
    return sum(norm(area_vectors(solid.mesh.points, dict([block]))[1]).sum() for block in faces)


def norm(vectors):
    return np.linalg.norm(vectors, axis=-1)


def assert_sound(solid, quality):
    """No loose or doubled node, no poor cell, and contact faces that are outward boundary faces."""
    mesh = solid.mesh
    assert np.array_equal(nodes_of(mesh.cells), np.arange(len(mesh.points)))
    assert not KDTree(mesh.points).query_pairs(1e-8 * np.ptp(mesh.points))
    assert qualities(mesh).min() > quality
    assert len(solid.support) and not np.isin(solid.support, solid.contact_nodes).any()
    ((name, nodes),) = solid.contact.items()
    outward = {frozenset(face): face for face in boundary_faces(mesh)[name]}
    same = np.array([outward[frozenset(face)] for face in nodes])
    own, wanted = (
        area_vectors(mesh.points, {name: faces})[1].reshape(len(nodes), -1, mesh.dim).sum(axis=1)
        for faces in (nodes, same)
    )
    assert (norm(own - wanted) < 1e-6 * norm(wanted)).all()
