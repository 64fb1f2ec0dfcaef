"""gmsh files of versions 2 and 4.1, text or binary."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError, log
from fewear.mesh.boundary import node_set_labels
from fewear.mesh.readers.elements import Block, Elements, node_count
from fewear.mesh.readers.gmsh_sections import Sections, Stream
from fewear.mesh.readers.meshfile import MeshFile
from fewear.mesh.readers.numbers import Numbering
from fewear.mesh.readers.sets import MeshSet, grouped

_TYPES = {
    1: "line", 2: "triangle", 3: "quad", 4: "tetra", 5: "hexahedron", 6: "wedge", 7: "pyramid",
    8: "line3", 9: "triangle6", 10: "quad9", 11: "tetra10", 12: "hexahedron27", 15: "vertex",
    16: "quad8", 17: "hexahedron20", 18: "wedge15",
}  # fmt: skip
_FOREIGN = {
    13: ("wedge18 (set Mesh.SecondOrderIncomplete = 1)", 18), 14: ("pyramid14", 14), 19: ("pyramid13", 13),
}  # fmt: skip
_ENTITIES = ("point", "curve", "surface", "volume")
_HEXAHEDRON20 = [*range(9), 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]
_ORDERS = {
    "tetra10": [*range(8), 9, 8],
    "hexahedron20": _HEXAHEDRON20,
    "hexahedron27": [*_HEXAHEDRON20, 22, 23, 21, 24, 20, 25, 26],
    "wedge15": [*range(7), 9, 7, 12, 14, 13, 8, 10, 11],
}
_NAME = re.compile(r'^[ \t]*([0-3])[ \t]+(-?[0-9]{1,18})[ \t]+"?(.*)$', re.MULTILINE)

_Groups = dict[tuple[int, int], list[Ints]]
"""Element positions by dimension and tag."""


def is_gmsh(path: Path, head: bytes) -> bool:
    # Fluent's meshes have the same ending, and open with a bracket.
    return b"$MeshFormat" in head or (path.suffix.lower() == ".msh" and not head.lstrip().startswith(b"("))


def read_gmsh(path: Path) -> MeshFile:
    sections = Sections(path)
    version = "".join(sections.bodies.get("MeshFormat", b"").decode("latin-1").split()[:1])
    if not version:
        raise InputError(f"{path}: has no $MeshFormat section; it is corrupt, or not gmsh 4.1 or 2.2")
    if version not in ("2", "2.0", "2.1", "2.2", "4.1"):
        raise InputError(f"{path}: gmsh format {version[:20]!r} is not supported; save it as 4.1 or 2.2")
    if "PartitionedEntities" in sections.bodies:
        raise InputError(f"{path}: $PartitionedEntities is not supported; save the mesh unpartitioned")
    read_nodes, read_elements = (_nodes_4, _elements_4) if version == "4.1" else (_nodes_2, _elements_2)
    ids, points = read_nodes(sections.stream("Nodes"))
    blocks, groups, entities = read_elements(sections, Numbering(ids, "node", path))
    sets = _sets(groups, sections.text("PhysicalNames"))
    if sets and not groups:
        log.warning(f"{path}: its physical groups are empty, as Mesh.SaveAll leaves them in format 2.2")
    if not groups:
        sets += _entity_sets(entities, numbered=not sets)
    return MeshFile(path, points, Elements(blocks), sets)


def _sets(groups: _Groups, text: str) -> list[MeshSet]:
    names = {
        (int(dim), abs(int(tag))): name.strip().removesuffix('"') for dim, tag, name in _NAME.findall(text)
    }
    sets = []
    for dim, tag in sorted({*names, *groups}):
        members = np.unique(np.concatenate([np.empty(0, int), *groups.get((dim, tag), [])]))
        sets.append(MeshSet(names.get((dim, tag)) or str(tag), "elements", dim, members, alias=str(tag)))
    return sets


def _entity_sets(entities: _Groups, numbered: bool) -> list[MeshSet]:
    """The bare number names an entity only where it cannot be meant for a physical group."""
    sets = []
    for each in _sets(entities, ""):
        name = f"{_ENTITIES[each.dim]} {each.name}"
        sets.append(replace(each, alias=name) if numbered else replace(each, name=name, alias=None))
    return sets


def _cell_type(code: int, stream: Stream) -> tuple[str, int]:
    """The name and the number of nodes."""
    if code in _TYPES:
        return _TYPES[code], node_count(_TYPES[code])
    if code in _FOREIGN:
        return _FOREIGN[code]
    raise InputError(
        f"{stream.where}: element type {code} is not supported: it is of order above 2, or unknown"
    )


def _block(name: str, ids: Ints, rows: Ints, nodes: Numbering, stream: Stream) -> Block:
    connected = nodes.connect(rows[:, _ORDERS.get(name, slice(None))], ids, stream.where)
    return Block(name, connected, ids.copy(), foreign_dim=3)


def _nodes_2(stream: Stream) -> tuple[Ints, Floats]:
    count = stream.count_line()
    if stream.binary:
        records = stream.take(count, np.dtype([("id", "i4"), ("point", "f8", 3)]))
        ids, points = records["id"], records["point"]
    else:
        rows = stream.reals(4 * count).reshape(count, 4)
        ids, points = rows[:, 0], rows[:, 1:]
    stream.finish()
    return stream.whole(ids), points.astype(float)


def _records_2(stream: Stream, values: Ints, count: int) -> dict[tuple[int, int], list[int]]:
    """Where each element's record starts, by its type and its number of tags."""
    starts: dict[tuple[int, int], list[int]] = defaultdict(list)
    widths = {code: node_count(name) for code, name in _TYPES.items()}
    view, at, binary, end = np.ascontiguousarray(values).data, 0, stream.binary, len(values)
    while count > 0 and at + 3 <= end:
        code, run, tags = (
            (view[at], view[at + 1], view[at + 2]) if binary else (view[at + 1], 1, view[at + 2])
        )
        width = (widths.get(code) or _cell_type(code, stream)[1]) + tags + (1 if binary else 3)
        first = at + 3 * binary
        at = first + run * width
        if run < 0 or tags < 0 or at > end:
            break
        starts[code, tags].extend(range(first, at, width))
        count -= run
    if count or at != end:
        raise InputError(f"{stream.where}: does not hold the elements that its count declares")
    return starts


def _elements_2(sections: Sections, nodes: Numbering) -> tuple[list[Block], _Groups, _Groups]:
    stream = sections.stream("Elements", int)
    count, values, head = stream.count_line(), stream.rest(), 1 if stream.binary else 3
    tables: dict[str, list[Ints]] = defaultdict(list)
    for (code, tags), places in _records_2(stream, values, count).items():
        (name, width), starts = _cell_type(code, stream), np.array(places, dtype=int)
        rows = values[starts[:, None] + head + tags + np.arange(width)]
        owners = [values[starts + head + i] if tags > i else 0 * starts for i in range(2)]
        tables[name].append(np.column_stack([values[starts], *owners, rows]))
    blocks: list[Block] = []
    groups: _Groups = defaultdict(list)
    entities: _Groups = defaultdict(list)
    start = 0
    for name, parts in tables.items():
        table = np.concatenate(parts)
        block = _block(name, table[:, 0], table[:, 3:], nodes, stream)
        # Version 2 writes an element once for each group that it is in.
        labels = node_set_labels(block.nodes)
        first = np.unique(labels, return_index=True)[1]
        kept = np.sort(first)
        positions = start + np.searchsorted(kept, first)[labels]
        for owner, column in ((groups, 1), (entities, 2)):
            for tag, rows in grouped(np.abs(table[:, column])):
                if tag:
                    owner[block.dim or 0, tag].append(positions[rows])
        blocks.append(replace(block, nodes=block.nodes[kept], ids=block.ids[kept]))
        start += len(kept)
    return blocks, groups, entities


def _nodes_4(stream: Stream) -> tuple[Ints, Floats]:
    ids, points = [np.empty(0, int)], [np.empty((0, 3))]
    for _ in range(stream.sizes(4)[0]):
        (dim, _, parametric), count = stream.ints(3).tolist(), stream.size()
        width = 3 + (min(max(dim, 0), 3) if parametric else 0)
        ids.append(stream.sizes(count))
        points.append(stream.reals(count * width).reshape(count, width)[:, :3])
    stream.finish()
    return np.concatenate(ids), np.concatenate(points).astype(float)


def _entities_4(sections: Sections) -> dict[tuple[int, int], list[int]]:
    """The physical tags of each entity."""
    if "Entities" not in sections.bodies:
        return {}
    stream, tags = sections.stream("Entities"), {}
    for dim, count in enumerate(stream.sizes(4).tolist()):
        for _ in range(count):
            entity = int(stream.ints(1)[0])
            stream.reals(6 if dim else 3)
            tags[dim, entity] = np.unique(np.abs(stream.ints(stream.size()))).tolist()
            if dim:
                stream.ints(stream.size())
    stream.finish()
    return tags


def _elements_4(sections: Sections, nodes: Numbering) -> tuple[list[Block], _Groups, _Groups]:
    stream, tags = sections.stream("Elements", int), _entities_4(sections)
    blocks = []
    groups: _Groups = defaultdict(list)
    entities: _Groups = defaultdict(list)
    start = 0
    for _ in range(stream.sizes(4)[0]):
        (dim, entity, code), count = stream.ints(3).tolist(), stream.size()
        name, width = _cell_type(code, stream)
        rows = stream.sizes(count * (1 + width)).reshape(count, 1 + width)
        blocks.append(block := _block(name, rows[:, 0], rows[:, 1:], nodes, stream))
        positions = np.arange(start, start + count)
        entities[block.dim or 0, entity].append(positions)
        for tag in tags.get((dim, entity), []):
            groups[block.dim or 0, tag].append(positions)
        start += count
    stream.finish()
    return blocks, groups, entities
