"""Small meshes whose answers are known, and writers for them."""

import struct

import numpy as np

from fewear.mesh.cells import reference

# Two unit squares side by side.
STRIP = """*Node
1, 0., 0.
2, 1., 0.
3, 2., 0.
4, 0., 1.
5, 1., 1.
6, 2., 1.
*Element, type=CPE4R, elset=Body
11, 1, 2, 5, 4
12, 2, 3, 6, 5
*Nset, nset=Top, generate
4, 6, 1
*Surface, name=Bottom
Body, S1
"""

ASSEMBLY = f"""*Heading
** Two strips
*Part, name=P
{STRIP}*End Part
*Assembly, name=A
*Instance, name=Lower, part=P
*End Instance
*Instance, name="Upper one", part=p
10., 0., 0.
10., 1., 0., 10., 1., 1., 90.
*End Instance
*Elset, elset=_picked, internal, instance="Upper one"
12,
*Surface, type=ELEMENT, name=Tip
_picked, S2
*Nset, nset=Root
"Upper one".1, "Upper one".4
*End Assembly
"""

GMSH_NODES = {10: (0, 0, 0), 20: (2, 0, 0), 35: (2, 3, 0), 31: (0, 3, 0), 99: (9, 9, 0)}
# Dimension, entity, gmsh type, physical tags, elements.
GMSH_BLOCKS = [
    (1, 1, 1, [1], [(10, 20)]),
    (1, 2, 1, [2, 5], [(35, 31)]),
    (2, 1, 2, [1, 7], [(10, 20, 35), (10, 35, 31)]),
]
_GMSH_NAMES = '$PhysicalNames\n3\n1 1 "the plate"\n1 2 "Top"\n2 1 "the plate"\n$EndPhysicalNames\n'


def gmsh_bytes(version, order=None):
    """`order` is None for text, or the byte order of a binary file."""

    def row(codes, *values):
        return struct.pack(order + codes, *values) if order else f"{' '.join(map(str, values))}\n".encode()

    def section(name, *rows):
        return b"$%s\n%s%s$End%s\n" % (name, b"".join(rows), b"\n" if order else b"", name)

    head = section(b"MeshFormat", f"{version} {int(bool(order))} 8\n".encode(), row("i", 1) if order else b"")
    head += _GMSH_NAMES.encode()
    if version == "2.2":
        copies = [(code, tag, e, n) for _, e, code, tags, cells in GMSH_BLOCKS for n in cells for tag in tags]
        elements = [
            row("i" * (6 + len(n)), *((code, 1, 2, i) if order else (i, code, 2)), tag, e, *n)
            if order
            else row("", i, code, 2, tag, e, *n)
            for i, (code, tag, e, n) in enumerate(copies, 1)
        ]
        nodes = section(b"Nodes", b"5\n", *(row("iddd", i, *point) for i, point in GMSH_NODES.items()))
        return head + nodes + section(b"Elements", b"%d\n" % len(copies), *elements)
    entities, elements, ids = [row("4Q", 0, 2, 1, 0)], [row("4Q", 3, 4, 1, 4)], iter(range(1, 5))
    for dim, entity, code, tags, cells in GMSH_BLOCKS:
        entities.append(row(f"i6dQ{len(tags)}iQ", entity, *[0] * 6, len(tags), *tags, 0))
        elements.append(row("3iQ", dim, entity, code, len(cells)))
        elements += [row("Q" * (1 + len(cell)), next(ids), *cell) for cell in cells]
    nodes = [row("4Q", 1, 5, 10, 99), row("3iQ", 2, 1, 1, 5), row("5Q", *GMSH_NODES)]
    nodes += [row("5d", *point, 0.5, 0.5) for point in GMSH_NODES.values()]
    return (
        head + section(b"Entities", *entities) + section(b"Nodes", *nodes) + section(b"Elements", *elements)
    )


def deck(points, elements, rest=""):
    """`elements` maps a type to rows of node numbers from one."""
    lines = ["*NODE", *(",".join(map(str, [i, *point])) for i, point in enumerate(np.asarray(points), 1))]
    ids = iter(range(1, 10**6))
    for kind, rows in elements.items():
        lines.append(f"*ELEMENT, TYPE={kind}, ELSET=all")
        for row in rows:
            words = [str(each) for each in [next(ids), *row]]
            lines.append(",\n".join(",".join(words[i : i + 16]) for i in range(0, len(words), 16)))
    return "\n".join(lines) + "\n" + rest


def area_vector(points, faces):
    """The sum of outward normal times size over flat faces."""
    total = 0
    for name, nodes in faces.items():
        if name.startswith("line"):
            along = points[nodes[:, 1]] - points[nodes[:, 0]]
            total += along[:, ::-1].sum(axis=0) * [1, -1]
        else:
            ring = points[nodes[:, : 3 if name.startswith("triangle") else 4]]
            total += np.cross(ring, np.roll(ring, -1, axis=1)).sum(axis=(0, 1)) / 2
    return total


# A unit cube under a brick of height 1.5.
BULK = """SOL 101
CEND
TITLE = Two bricks, one on the other
BEGIN BULK
$ Small, large and free fields
GRID           1              0.      0.      0.
GRID    2       0       1.0000000.00E+000.00E+00
GRID,3,,1.,1.,0.
GRID,4,,0.,1.
GRID,5,,0.,0.,1.
GRID,6,,1.,0.,1.
GRID,7,,1.,1.,1.
GRID,8,,0.,1.,1.
GRID*                  9                              0.              0.*G9
*G9                25.-1
GRID,10,,1.,0.,2.5
GRID,11,,1.,1.,2.5
GRID,12,,0.,1.,2.5
CHEXA,1,1,1,2,3,4,5,6,+
+,7,8
CHEXA*                 2               2               5               6*
*                      7               8               9              10*
*                     11              12
PSOLID         1       1
SET3,1,GRID,1,THRU,4
BSURFS         2
               2       9      10      11
ENDDATA
"""


def archive(points, elements, components, number=185):
    """An Ansys archive in the layout of CDWRITE. `components` maps a name to its kind and its items."""

    def table(values, width, across):
        rows = (values[i : i + across] for i in range(0, len(values), across))
        return ["".join(f"{value:{width}d}" for value in row) for row in rows]

    lines = ["/PREP7", f"ET,        1,{number}", f"NBLOCK,6,SOLID,{len(points):10d}", "(3i9,6e21.13e3)"]
    for i, point in enumerate(points, 1):
        reals = (
            f"{value:20.13E}".replace("E+", "E+0").replace("E-", "E-0") for value in np.trim_zeros(point, "b")
        )
        lines.append(f"{i:9d}{0:9d}{0:9d}" + "".join(reals))
    lines += ["N,R5.3,LOC,       -1,", f"EBLOCK,19,SOLID,{len(elements):10d}", "(19i9)"]
    for i, nodes in enumerate(elements, 1):
        lines += table([1, 1, 1, 1, 0, 0, 0, 0, len(nodes), 0, i, *nodes], 9, 19)
    lines.append("       -1")
    for name, (kind, items) in components.items():
        lines += [f"CMBLOCK,{name:8},{kind},{len(items):8d}  ! a component", "(8i10)", *table(items, 10, 8)]
    return "\n".join([*lines, "FINISH\n"])


ARCHIVE = archive(
    reference("hexahedron").nodes * [-2, -3, 1],
    [range(1, 9)],
    {"FACE": ("NODE", [1, -4]), "Back": ("NODE", [5, 6, -8]), "BODY": ("ELEM", [1])},
)
