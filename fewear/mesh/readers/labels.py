"""Sets from arrays of whole numbers on the nodes or the elements."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from fewear.arrays import Floats
from fewear.errors import log
from fewear.mesh.readers.elements import Elements
from fewear.mesh.readers.sets import MeshSet, element_sets, grouped

_MOST_VALUES = 256


def array_sets(
    on_elements: Mapping[str, Floats],
    on_nodes: Mapping[str, Floats],
    elements: Elements,
    nodes: int,
    path: Path,
) -> Iterator[MeshSet]:
    for key, values in on_elements.items():
        for each in _labelled(key, np.ravel(values), len(elements.dims), path):
            yield from element_sets(each.name, each.members, elements, each.alias)
    for key, values in on_nodes.items():
        yield from _labelled(key, np.ravel(values), nodes, path)


def _labelled(key: str, values: Floats, size: int, path: Path) -> list[MeshSet]:
    """A set for each value of an array of whole numbers. Other arrays are fields, not labels."""
    if len(values) != size or values.dtype.kind not in "biuf":
        return []
    if values.dtype.kind == "f" and not ((np.abs(values) < 2**53) & (values == np.rint(values))).all():
        return []
    if len(np.unique(values)) > _MOST_VALUES:
        log.warning(f"{path}: the array {key!r} has more than {_MOST_VALUES} values, so it gives no sets")
        return []
    groups = dict(grouped(values.astype(np.int64)))
    # gmsh's entity numbers would make every physical number ambiguous.
    numbered = key != "gmsh:geometrical"
    sets = [
        MeshSet(f"{key}={value}", "nodes", 0, members, alias=str(value) if numbered else None)
        for value, members in groups.items()
    ]
    if set(groups) in ({0, 1}, {1}):
        sets.append(replace(sets[-1], name=key, alias=None))
    return sets
