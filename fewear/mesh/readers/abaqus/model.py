"""Builds one mesh from the instances of a deck."""

from pathlib import Path

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import log
from fewear.mesh.cells import CELL_TYPES
from fewear.mesh.readers.abaqus.analysis import read_analysis
from fewear.mesh.readers.abaqus.cards import Card, Deck, fields
from fewear.mesh.readers.abaqus.element_types import cell_type, is_shell, read_elements, read_foreign, records
from fewear.mesh.readers.abaqus.geometry import Placement, local_system, read_nodes
from fewear.mesh.readers.abaqus.parts import Instance, instances_of
from fewear.mesh.readers.abaqus.scope import Budget, Names, Scope
from fewear.mesh.readers.abaqus.surfaces import Surfaces
from fewear.mesh.readers.elements import Block, Elements
from fewear.mesh.readers.meshfile import MeshFile
from fewear.mesh.readers.node_order import mid_nodes_in_order
from fewear.mesh.readers.numbers import Numbering, listed
from fewear.mesh.readers.sets import MeshSet, element_sets

_CARD_COST = 1000  # Even an empty card takes time, once for each instance of its part.


class _Model:
    def __init__(self, path: Path) -> None:
        self.path, self.budget = path, Budget()
        self.points: Floats = np.empty((0, 3))
        self.blocks: list[Block] = []

    def add(self, instance: Instance) -> Scope:
        where = f"{self.path}, instance {instance.name}" if instance.name else self.path
        for card in instance.cards:
            self.budget.spend(_CARD_COST, card)
        nodes = self._add_nodes(instance, where)
        return Scope(instance.name, instance.cards, nodes, self._add_elements(instance, nodes, where))

    def _names(self, numbering: Numbering, groups: list[tuple[str | None, Ints]]) -> Names:
        """Put the ids of each card in the set that it names."""
        names = Names(numbering, self.budget)
        for name, ids in groups:
            if name:
                names.add(name, np.unique(numbering.find(ids)))
        return names

    def _add_nodes(self, instance: Instance, where: object) -> Names:
        system, groups, places = Placement(), [], [np.empty((0, 3))]
        for card in instance.cards:
            if card.keyword == "SYSTEM":
                system = local_system(card)
            elif card.keyword == "NODE":
                ids, local = read_nodes(card)
                self.budget.spend(local.size, card)
                groups.append((card.options.get("NSET"), ids))
                places.append(instance.placement(system(local)))
        ids, points = _last_definitions(_all_ids(groups), np.concatenate(places), where)
        numbering = Numbering(ids, "node", where, len(self.points))
        self.points = np.concatenate([self.points, points])
        return self._names(numbering, groups)

    def _block(self, card: Card, name: str, nodes: Numbering, prefix: str) -> Block:
        if name not in CELL_TYPES:
            ids, rows = read_foreign(card, nodes)
            return Block(name, rows, ids, prefix)
        ids, rows = read_elements(card, name)
        rows = nodes.connect(rows, ids, card.where)
        if name == "hexahedron27":  # Writers disagree on the order of the face and centre nodes.
            rows = mid_nodes_in_order(name, rows, self.points)
        return Block(name, rows, ids, prefix, is_shell=is_shell(card))

    def _add_elements(self, instance: Instance, nodes: Names, where: object) -> Names:
        start, groups, skipped = sum(len(block.ids) for block in self.blocks), [], set[int]()
        for card in (card for card in instance.cards if card.keyword == "ELEMENT"):
            ids = np.empty(0, int)
            if name := cell_type(card):
                block = self._block(card, name, nodes.numbering, f"{instance.name}." if instance.name else "")
                self.budget.spend(block.nodes.size, card)
                self.blocks.append(block)
                ids = block.ids
            else:
                log.warning(
                    f"{card.where}: {card.options['TYPE']} elements are no part of a body and are left out"
                )
                skipped |= {row[0] for row in records(card)}
            groups.append((card.options.get("ELSET"), ids))
        names = self._names(Numbering(_all_ids(groups), "element", where, start), groups)
        names.skipped = skipped
        return names


def _all_ids(groups: list[tuple[str | None, Ints]]) -> Ints:
    return np.concatenate([np.empty(0, int), *(ids for _, ids in groups)])


def _last_definitions(ids: Ints, points: Floats, where: object) -> tuple[Ints, Floats]:
    """Each node once, where its last definition puts it."""
    _, from_end, inverse = np.unique(ids[::-1], return_index=True, return_inverse=True)
    last = len(ids) - 1 - from_end[inverse[::-1]]
    kept = last == np.arange(len(ids))
    if moved := np.unique(ids[~kept & (points != points[last]).any(axis=1)]).tolist():
        log.warning(
            f"{where}: nodes are defined again at another place, and the last definition counts: "
            f"{listed([*map(str, moved)], 5)}"
        )
    return ids[kept], points[kept]


def _read_sets(scope: Scope, elements: Elements) -> None:
    for card in scope.cards:
        if card.keyword == "ELSET":
            scope.elements.add(card.need("ELSET"), scope.elements.within(card).read(card))
        elif card.keyword == "NSET" and "ELSET" in card.options:
            members = scope.elements.within(card).resolve([card.need("ELSET"), *fields(card.data)], card)
            used = [block.nodes[rows].ravel() for block, rows, _ in elements.split(members)]
            scope.nodes.add(card.need("NSET"), np.unique(np.concatenate([np.empty(0, int), *used])))
        elif card.keyword == "NSET":
            scope.nodes.add(card.need("NSET"), scope.nodes.within(card).read(card))


def _exported(scope: Scope, elements: Elements) -> list[MeshSet]:
    sets = []
    for key, (spelling, _) in scope.elements.sets.items():
        name, alias = scope.qualified(spelling)
        sets += element_sets(name, scope.elements.members(key), elements, alias)
    for key, (spelling, _) in scope.nodes.sets.items():
        name, alias = scope.qualified(spelling)
        sets.append(MeshSet(name, "nodes", 0, scope.nodes.members(key), alias=alias))
    return sets


def read_abaqus(path: Path) -> MeshFile:
    model, cards = _Model(path), Deck(path).cards
    with np.errstate(all="ignore"):  # Coordinates that are not finite are refused later, by element.
        scopes = [model.add(instance) for instance in instances_of(cards)]
    *placed, assembly = scopes
    assembly.nodes.instances = {scope.name.upper(): scope.nodes for scope in placed}
    assembly.elements.instances = {scope.name.upper(): scope.elements for scope in placed}
    elements = Elements(model.blocks)
    surfaces, sets = Surfaces(elements), []
    for scope in scopes:
        _read_sets(scope, elements)
        sets += _exported(scope, elements)
        for card in scope.cards:
            if card.keyword == "SURFACE":
                surfaces.read(card, scope)
    return MeshFile(path, model.points, elements, sets + surfaces.sets, read_analysis(cards, scopes))
