"""Sorts the cards of a deck into its instances and its assembly."""

from dataclasses import dataclass, field

from fewear.errors import InputError, log
from fewear.mesh.readers.abaqus.cards import Card
from fewear.mesh.readers.abaqus.geometry import Placement, instance_placement
from fewear.mesh.readers.abaqus.keywords import CONSTRAINTS, ENDS, READ, REFUSED
from fewear.mesh.readers.numbers import listed

_MOST_INSTANCES = 1000


@dataclass
class Instance:
    name: str
    cards: list[Card] = field(default_factory=list)
    placement: Placement = field(default_factory=Placement)


def _register(among: dict[str, Instance], new: Instance, card: Card) -> Instance:
    if new.name.upper() in among:
        raise InputError(f"{card.where}: {new.name!r} is defined twice")
    if len(among) == _MOST_INSTANCES:
        raise InputError(f"{card.where}: there are more than the limit of {_MOST_INSTANCES}")
    among[new.name.upper()] = new
    return new


def _screen(card: Card, warned: set[str]) -> None:
    if card.keyword in REFUSED:
        raise InputError(f"{card.where}: is not supported; write out the nodes and elements that it makes")
    if card.keyword in CONSTRAINTS and card.keyword not in warned:
        warned.add(card.keyword)
        log.warning(f"{card.where}: is ignored, though it may change the answer")


def instances_of(cards: list[Card]) -> list[Instance]:
    """The placed instances, then the assembly as one without a name."""
    parts: dict[str, Instance] = {}
    instances: dict[str, Instance] = {}
    placed, warned = set(), set[str]()
    current = assembly = Instance("")
    for card in cards:
        _screen(card, warned)
        if card.keyword in (*READ, "INSTANCE"):
            card.close_numbers()
        if card.keyword in READ:
            current.cards.append(card)
        elif card.keyword == "PART":
            current = _register(parts, Instance(card.need("NAME")), card)
        elif card.keyword == "INSTANCE":
            part = card.need("PART").upper()
            if part not in parts:
                known = listed([each.name for each in parts.values()]) or "none"
                raise InputError(f"{card.where}: no part {card.options['PART']!r}; there are {known}")
            placed.add(part)
            instance = Instance(card.need("NAME"), [*parts[part].cards], instance_placement(card))
            current = _register(instances, instance, card)
        elif card.keyword in ENDS:
            current = assembly
    if instances and (unplaced := [part.name for key, part in parts.items() if key not in placed]):
        log.warning(f"{cards[0].where}: parts without an instance are left out: {listed(unplaced)}")
    return [*(instances or parts).values(), assembly]
