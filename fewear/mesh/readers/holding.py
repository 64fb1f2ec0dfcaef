"""Whether a body's support and its planes of symmetry hold every piece of it."""

from dataclasses import replace

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError, naming
from fewear.mesh.mesh import nodes_of, subset
from fewear.mesh.planes import check_planes, loose_motion, planes_of
from fewear.mesh.readers.checks import Inspector, touching
from fewear.mesh.readers.faces import count, faces_among, spans_a_face
from fewear.mesh.readers.sets import grouped
from fewear.mesh.solid import Solid


def _check_supported(solid: Solid, piece: Ints, inspector: Inspector) -> None:
    mesh, marked = solid.mesh, np.isin(np.arange(len(solid.mesh.points)), solid.support)
    owners = np.repeat(piece, np.concatenate([np.full(len(n), n.shape[1]) for n in mesh.cells.values()]))
    nodes = np.concatenate([nodes.ravel() for nodes in mesh.cells.values()])
    owners, nodes = owners[marked[nodes]], nodes[marked[nodes]]
    firm = [spans_a_face(mesh.points[nodes[rows]]) for _, rows in grouped(owners)]
    with naming("support"):
        inspector.refuse(
            ~np.array(firm)[piece], "is in a piece that can turn about its support; hold a whole face"
        )


def _check_symmetry(solid: Solid, piece: Ints, inspector: Inspector, axisymmetric: bool) -> None:
    with naming("symmetry"), naming(inspector.file):
        check_planes(solid)
        for name in solid.symmetry:
            if shared := count(faces_among(solid.contact, solid.faces[name])):
                raise InputError(f"{shared} faces of {name!r} are also contact faces; choose separate sets")
    planes = planes_of(solid)
    for number in np.unique(piece):
        nodes = nodes_of(subset(solid.mesh.cells, piece == number))
        held, *on_planes = (
            np.flatnonzero(np.isin(nodes, some)) for some in (solid.support, *(one.nodes for one in planes))
        )
        own = [replace(plane, nodes=some) for plane, some in zip(planes, on_planes, strict=True)]
        if motion := loose_motion(solid.mesh.points[nodes], held, own, axisymmetric):
            holders = "it and the planes" if len(solid.support) else "is not given, and the planes"
            what = "a piece of the body" if piece.any() else "the body"
            raise InputError(
                f"support: {holders} of symmetry leave {what} in {inspector.file} free to {motion}; hold a "
                "whole face, or add a plane to `symmetry`"
            )


def check_held(solid: Solid, piece: Ints, inspector: Inspector, axisymmetric: bool) -> None:
    """`piece` numbers the connected piece of each cell. Errors start with the argument at fault."""
    marked = np.zeros(len(solid.mesh.points), bool)
    marked[np.concatenate([solid.support, *(nodes_of(solid.faces[name]) for name in solid.symmetry)])] = True
    with naming("region"):
        inspector.refuse(
            ~np.isin(piece, piece[touching(solid.mesh.cells, marked)]),
            "is in a piece that is not connected to the support; "
            "name one body as the region, or merge coincident nodes",
        )
    if solid.symmetry:
        _check_symmetry(solid, piece, inspector, axisymmetric)
    else:
        _check_supported(solid, piece, inspector)
