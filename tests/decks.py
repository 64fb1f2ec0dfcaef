"""Boxes, written as decks with a node set on each side."""

import numpy as np
from builders import box_mesh

SIDES = {2: ("left", "right", "bottom", "top"), 3: ("left", "right", "front", "back", "bottom", "top")}
_TYPES = {
    "triangle6": "CPE6",
    "quad": "CPE4",
    "quad8": "CPE8",
    "tetra10": "C3D10",
    "hexahedron": "C3D8",
    "hexahedron20": "C3D20",
}


def box_cards(name, counts, place, prefix="", first=1):
    """`place` maps the unit box to millimetres. Its elements are the set `prefix` + `all`."""
    mesh = box_mesh(name, counts)
    lines = ["*NODE"]
    lines += [", ".join(map(repr, [first + n, *x])) for n, x in enumerate(place(mesh.points.copy()).tolist())]
    lines += [f"*ELEMENT, TYPE={_TYPES[name]}, ELSET={prefix}all"]
    lines += [", ".join(map(str, [first + n, *nodes])) for n, nodes in enumerate(first + mesh.cells[name])]
    for number, side in enumerate(SIDES[mesh.dim]):
        nodes = np.flatnonzero(np.abs(mesh.points[:, number // 2] - number % 2) < 1e-9)
        lines += [f"*NSET, NSET={prefix}{side}", *map(str, first + nodes)]
    return "\n".join(lines) + "\n"


def box_deck(folder, name, counts, place, **keys):
    """The `mesh` table of a new file. Unless the keys say otherwise, it touches with its bottom."""
    path = folder / f"box-{len(list(folder.iterdir()))}.inp"
    path.write_text(box_cards(name, counts, place))
    table = {"file": str(path), "unit": "mm", "contact": "bottom", "support": "top"} | keys
    return {key: value for key, value in table.items() if value is not None}
