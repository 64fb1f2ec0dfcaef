"""The sets and contact surfaces of a Nastran deck."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError, log
from fewear.mesh.cells import reference
from fewear.mesh.readers.elements import Elements
from fewear.mesh.readers.nastran.entries import Entry
from fewear.mesh.readers.numbers import Numbering, is_whole
from fewear.mesh.readers.sets import MeshSet, element_sets, surface_sets

SET_ENTRIES = ("SET", "SET1", "SET3", "BSURF", "BSURFS")
_CASE_SET = re.compile(r"^[ \t]*SET[ \t]*(\d+)[ \t]*=((?:.*,\s*\n)*.*)", re.MULTILINE)
_KINDS = {"GRID": ("node",), "ELEM": ("element",)}


def case_sets(case_control: str, path: Path) -> Iterator[Entry]:
    """Each `SET 1 = ...`, as an entry that does not say what it lists."""
    for number, members in _CASE_SET.findall(case_control):
        yield Entry("SET", [number, *members.replace(",", " ").split()], path)


def listed_ids(words: list[str], among: Numbering) -> tuple[Ints, Ints] | None:
    """The ids that stand alone and the positions that ranges cover. A range may have gaps."""
    singles, ranges, at = [], [np.empty(0, int)], 0
    while at < len(words):
        span = 1 if words[at + 1 : at + 2] != ["THRU"] else 5 if words[at + 3 : at + 4] == ["BY"] else 3
        numbers = words[at : at + span : 2]
        if at + span > len(words) or not all(map(is_whole, numbers)):
            return None
        if span == 1:
            singles.append(int(numbers[0]))
        else:
            first, last, step = [*map(int, numbers), 1][:3]
            ranges.append(among.between(min(first, last), max(first, last), abs(step) or 1))
        at += span
    return np.array(singles, dtype=np.int64), np.concatenate(ranges)


@dataclass(frozen=True)
class Sets:
    elements: Elements
    numberings: dict[str, Numbering]
    """Of the nodes and of the elements, by their noun."""

    def read(self, entry: Entry) -> list[MeshSet]:
        name = f"{entry.name} {entry.word(0)}"
        if entry.name == "BSURFS":
            return surface_sets(name, self._faces(entry), self.elements)
        words = [word for word in entry.fields[1:] if word]
        kinds = ("element",) if entry.name == "BSURF" else ("node", "element")
        if words and words[0] in _KINDS:
            kinds, words = _KINDS[words[0]], words[2:] if words[1:2] == ["LIST"] else words[1:]
        found = {}
        for kind in kinds:
            among = self.numberings[kind]
            listed = listed_ids(words, among)
            # Where the entry does not say what it lists, a kind must have all of its ids.
            if listed and (len(kinds) == 1 or (among.find(listed[0]) >= 0).all()):
                found[kind] = np.union1d(among.members(listed[0], entry), listed[1])
        found = {kind: members for kind, members in found.items() if len(members)}
        if not found:
            log.warning(f"{entry}: is left out: it is no plain list of the mesh's nodes or elements")
        sets = []
        for kind, members in found.items():
            full = f"{name} {kind}s"
            title, synonyms = (full, ()) if len(found) > 1 else (name, (full,))
            if kind == "node":
                sets.append(MeshSet(title, "nodes", 0, members, synonyms=synonyms))
            else:
                sets += element_sets(title, members, self.elements, synonyms=synonyms)
        return sets

    def _faces(self, entry: Entry) -> Iterator[tuple[str, Ints]]:
        """BSURFS gives each face as an element and three of its corners."""
        rows = np.array(entry.integers(4, 4 * ((len(entry.fields) - 1) // 4)), dtype=np.int64).reshape(-1, 4)
        rows = rows[rows[:, 0] != 0]
        owners = self.numberings["element"].find(rows[:, 0])
        corners = self.numberings["node"].find(rows[:, 1:])
        if (owners < 0).any():
            raise InputError(f"{entry}: element {rows[owners.argmin(), 0]} is not defined")
        order = np.argsort(owners)
        owners, corners, numbers = owners[order], corners[order], rows[order, 0]
        for block, picked, positions in self.elements.split(owners):
            if block.is_foreign or block.dim != 3:
                log.warning(f"{entry}: the faces of {block.type} elements are left out")
                continue
            span = np.searchsorted(owners, positions[0]) + np.arange(len(picked))
            matched = np.zeros(len(picked), bool)
            for face, local in reference(block.type).faces:
                nodes = block.nodes[picked][:, local]
                holds = (nodes[:, None] == corners[span, :, None]).any(axis=2).all(axis=1)
                matched |= holds
                yield face, nodes[holds]
            if not matched.all():
                raise InputError(
                    f"{entry}: element {numbers[span][matched.argmin()]} has no face with those nodes"
                )
