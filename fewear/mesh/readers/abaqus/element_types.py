"""Abaqus and CalculiX element types, and their connectivity."""

import re

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError, log
from fewear.mesh.cells import reference
from fewear.mesh.readers.abaqus.cards import Card
from fewear.mesh.readers.elements import Block, node_count
from fewear.mesh.readers.numbers import Numbering, is_whole, parse_numbers

_SOLIDS = {4: "tetra", 5: "pyramid", 6: "wedge", 8: "hexahedron", 10: "tetra10", 15: "wedge15",
           20: "hexahedron20", 27: "hexahedron27"}  # fmt: skip
_AREAS = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
# Each pattern captures the number that tells the shape.
_FAMILIES = (
    (r"(?:C3D|DC3D|DCC3D|AC3D|F3D|SC|CSS|COH3D)(\d\d?)[A-Z]*", _SOLIDS),
    (
        r"(?:CPS|CPE|CPEG|CAX|CGAX|DC2D|DCAX|AC2D|ACAX|COH2D|COHAX|M3D|R3D|SFM3D|DS|S)(\d)(?:[A-Z]+5?)?",
        _AREAS,
    ),
    (r"STRI(3|65)", {3: "triangle", 65: "triangle6"}),
    (r"(?:T[23]D|R2D|RB[23]D|RAX|DC1D)(\d)[A-Z]*", {2: "line", 3: "line3"}),
    (r"(?:B[23]|PIPE[23]|SAX|MAX|MGAX|SFMAX)(\d)[A-Z]*", {1: "line", 2: "line3", 3: "line"}),
)
# Springs, masses, fluid networks and infinite elements are no part of a body.
_SHAPELESS = re.compile(r"(MASS|ROTARYI|HEATCAP|SPRING|DASHPOT|CONN|GAP|DGAP|DCOUP|JOINT|CIN|ACIN).*|D")
_SHELLS = re.compile(r"(D?S\d|STRI|M3D[3468]).*")
# The reference cell's face for S1, S2, ...; the other families agree with it.
_FACE_ORDERS = {"hexahedron": (4, 5, 2, 1, 3, 0)}


def _written_type(card: Card) -> str:
    return "".join(card.need("TYPE").split()).upper()


def cell_type(card: Card) -> str | None:
    """The type as written if it is foreign, and None if it is no part of a body."""
    name = _written_type(card)
    for pattern, shapes in _FAMILIES:
        if (match := re.fullmatch(pattern, name)) and int(match[1]) in shapes:
            return shapes[int(match[1])]
    return None if _SHAPELESS.fullmatch(name) else name


def is_shell(card: Card) -> bool:
    return _SHELLS.fullmatch(_written_type(card)) is not None


def labelled_face(block: Block, label: str) -> tuple[str, Ints] | None:
    """The type and local nodes of a face such as S3, if the elements have it.

    A shell's edges are E1, E2, ... in Abaqus. In CalculiX S1 and S2 are its sides and S3, S4, ... its edges.
    """
    cell = reference(block.type)
    itself = block.type, np.arange(len(cell.nodes))
    if cell.dim < 3 and label in ("SPOS", "SNEG", "SP", "SN"):
        return itself
    if not re.fullmatch("[SE][1-6]", label):
        return None
    index = int(label[1]) - (3 if block.is_shell and label[0] == "S" else 1)
    if cell.dim == 1 or index < 0:  # CalculiX also numbers the sides of a beam.
        return itself
    return cell.faces[_FACE_ORDERS.get(cell.family, range(6))[index]] if index < len(cell.faces) else None


def records(card: Card) -> list[list[int]]:
    """The numbers of each element of an unknown type. A full line that ends in a comma goes on."""
    rows: list[list[int]] = []
    goes_on = False
    for line in card.lines():
        numbers = [int(word) for word in line.replace(",", " ").split() if is_whole(word)]
        if goes_on:
            rows[-1] += numbers
        elif numbers:
            rows.append(numbers)
        goes_on = len(numbers) in (8, 16) and line.rstrip().endswith(",")
    return rows


def read_foreign(card: Card, nodes: Numbering) -> tuple[Ints, Ints]:
    """Element ids, and the positions of those of their nodes that exist, repeated to one width."""
    rows = [(row[0], nodes.find(np.array(row[1:], dtype=np.int64))) for row in records(card)]
    rows = [(number, found[found >= 0]) for number, found in rows if (found >= 0).any()]
    width = max((len(found) for _, found in rows), default=1)
    table = np.array([np.resize(found, width) for _, found in rows], dtype=int).reshape(-1, width)
    return np.array([number for number, _ in rows], dtype=np.int64), table


def read_elements(card: Card, name: str) -> tuple[Ints, Ints]:
    """Element ids and node ids. A record may run over several lines, but must start on a new one."""
    text, width = " " + card.data.replace(",", " "), 1 + node_count(name)
    values = parse_numbers(text, int, card.where)
    characters = np.frombuffer(text.encode(), np.uint8)
    filled = characters > ord(" ")
    starts = np.flatnonzero(filled[1:] & ~filled[:-1]) + 1
    if len(starts) != len(values):
        raise InputError(f"{card.where}: has a stray sign among its numbers")
    lines = np.searchsorted(np.flatnonzero(characters == ord("\n")), starts)
    lengths = np.unique(np.unique(lines, return_counts=True)[1])
    if len(lengths) == 1 and lengths[0] > width and lengths[0] % width:
        log.warning(
            f"{card.where}: each line holds {lengths[0] - 1} nodes; only the first {width - 1}, "
            f"which a {card.options['TYPE']} has, are read"
        )
        values, lines = (each.reshape(-1, lengths[0])[:, :width].ravel() for each in (values, lines))
    run_on = lines[width - 1 : -1 : width] == lines[width::width]
    if len(values) % width or run_on.any():
        row = np.append(run_on, True).argmax()
        raise InputError(
            f"{card.where}: element {values[row * width]} does not have the {width - 1} nodes "
            f"of a {card.options['TYPE']}"
        )
    rows = values.reshape(-1, width)
    return rows[:, 0].copy(), rows[:, [1, 3, 2]] if name == "line3" else rows[:, 1:]
