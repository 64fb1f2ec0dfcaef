"""The shapes of Ansys's element types, by their number in its library."""

from collections.abc import Iterator

import numpy as np

from fewear.arrays import Ints
from fewear.mesh.readers.elements import Block, by_order, node_count
from fewear.mesh.readers.numbers import Numbering

_BRICK, _TETRA = ("hexahedron", "hexahedron20"), ("tetra", "tetra10")
_QUAD, _TRIANGLE, _LINE = ("quad", "quad8"), ("triangle", "triangle6"), ("line", "line3")
_LIBRARY = {
    _BRICK: "5 45 46 62 64 65 69 70 90 95 96 97 122 164 185 186 190 191 215 216 225 226 231 236 239 278 279",
    _TETRA: "72 87 92 98 123 168 187 217 227 232 237 240 285 291",
    _QUAD: "13 25 41 42 43 53 55 57 63 67 75 77 78 82 83 91 93 99 121 131 132 152 154 157 162 163 170 173 "
    "174 181 182 183 212 213 222 223 230 233 238 281 292 293",
    _TRIANGLE: "2 35",
    _LINE: "1 3 4 8 10 16 23 24 44 151 153 156 169 171 172 177 180 188 189 208 209 288 289",
}
_SHAPES = {int(number): shape for shape, numbers in _LIBRARY.items() for number in numbers.split()}
_MESH200 = [_LINE] * 4 + [_TRIANGLE] * 2 + [_QUAD] * 2 + [_TETRA] * 2 + [_BRICK] * 2  # By its KEYOPT(1).
_TARGETS = (169, 170)
# Masses, springs, joints, point contacts, pretension and infinite elements are no part of a body.
_SHAPELESS = (
    7,
    9,
    11,
    12,
    14,
    21,
    27,
    37,
    39,
    40,
    47,
    52,
    71,
    110,
    111,
    175,
    178,
    179,
    184,
    201,
    214,
    250,
    257,
)


def _shape(number: int, keyopt: int, width: int) -> tuple[str, str] | None:
    shape = _MESH200[keyopt] if number == 200 and 0 <= keyopt < len(_MESH200) else _SHAPES.get(number)
    return _TRIANGLE if shape == _QUAD and width in (3, 6) else shape


def is_shapeless(number: int, width: int) -> bool:
    """A target of too few nodes is a pilot node or an analytical surface."""
    return number in _SHAPELESS or (number in _TARGETS and width < (3 if number == 170 else 2))


def blocks(
    number: int, keyopt: int, ids: Ints, rows: Ints, nodes: Numbering, where: object
) -> Iterator[Block]:
    """Elements of one type and one number of nodes. Ansys orders nodes as the reference cells do."""
    shape, written = _shape(number, keyopt, rows.shape[1]), f"Ansys {number}"
    if shape is None or rows.shape[1] < node_count(shape[0]):
        found = nodes.connect(rows, ids, where, needed=1)
        yield Block(f"{written} with {rows.shape[1]} nodes", np.where(found < 0, found[:, :1], found), ids)
        return
    linear, quadratic = shape
    # A line may end in a node that only orients it, and so may a surface-effect element.
    kept = node_count(linear if shape == _LINE or (shape == _QUAD and rows.shape[1] == 5) else quadratic)
    found = nodes.connect(rows[:, :kept], ids, where, needed=node_count(linear))
    yield from by_order(linear, quadratic, found, ids, written)
