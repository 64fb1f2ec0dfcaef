"""The ties of a deck that join the parts of one body."""

from dataclasses import replace

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError, log
from fewear.mesh.mesh import Cells, nodes_of
from fewear.mesh.readers.checks import pieces
from fewear.mesh.readers.faces import spans_a_face
from fewear.mesh.solid import Solid

_WHOLLY = 0.9  # Of a face's nodes. Curved rims that coincide miss each other here and there.


def _tied_nodes(solid: Solid, secondary: Cells, main: Cells) -> Ints:
    from fewear.mesh.bonds import bond_weights

    alone = replace(solid, support=np.empty(0, int), faces={"0": secondary, "1": main}, bonds=(("0", "1"),))
    return np.union1d(bond_weights(alone)[0], np.intersect1d(nodes_of(secondary), nodes_of(main)))


def with_tie(solid: Solid, where: str, sides: list[tuple[str, Cells]]) -> Solid:
    """`sides` holds the name of each tied surface, and its faces on this body."""
    (first, own), (second, other) = sides
    if not (own and other):
        if own or other:
            inside, outside = (first, second) if own else (second, first)
            log.warning(
                f"{where}: ties {inside!r} to {outside!r}, which is not on this body, so that part is left "
                "out and the face is free; if it belongs to the body, name a region that holds both parts"
            )
        return solid
    choices = []
    for (_, secondary), (_, main) in (sides, sides[::-1]):
        tied = _tied_nodes(solid, secondary, main)
        if len(tied) and spans_a_face(solid.mesh.points[tied]):
            clear = not np.isin(np.setdiff1d(tied, nodes_of(main)), solid.contact_nodes).any()
            choices.append(
                ((clear, len(tied) >= _WHOLLY * len(nodes_of(secondary)), len(tied)), secondary, main)
            )
    if not choices:
        raise InputError(
            f"{where}: {first!r} and {second!r} do not lie on each other, so they cannot be bonded"
        )
    # The finer face follows the coarser, but a node that touches the other body must be free to move.
    (clear, wholly, count), secondary, main = max(choices, key=lambda choice: choice[0])
    if not clear:
        raise InputError(
            f"{where}: the tie of {first!r} and {second!r} runs into the contact face on both parts, "
            "where it cannot be bonded; give them common nodes, or keep the contact set on one of them"
        )
    if not (wholly or any(choice[0][1] for choice in choices)):
        log.warning(
            f"{where}: {first!r} and {second!r} lie on each other only in part; {count} of "
            f"{len(nodes_of(secondary))} nodes are bonded, and the others are free"
        )
    names = f"tie {len(solid.bonds)}, secondary", f"tie {len(solid.bonds)}, main"
    faces = solid.faces | dict(zip(names, (secondary, main), strict=True))
    return replace(solid, faces=faces, bonds=(*solid.bonds, names))


def tied_pieces(solid: Solid, piece: Ints) -> Ints:
    """From the connected piece of each cell, with one number for the pieces that ties join."""
    if not solid.bonds:
        return piece
    from fewear.mesh.bonds import bond_weights

    of_node, start = np.zeros(len(solid.mesh.points), int), 0
    for nodes in solid.mesh.cells.values():
        of_node[nodes] = piece[start : start + len(nodes), None]
        start += len(nodes)
    links = bond_weights(replace(solid, support=np.empty(0, int)))[1].nonzero()
    return pieces(piece.max() + 1, of_node[np.array(links)])[piece]
