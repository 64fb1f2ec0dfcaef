"""The ids and set names of one instance, or of the assembly."""

from dataclasses import dataclass, field

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError, log
from fewear.mesh.readers.abaqus.cards import Card, fields
from fewear.mesh.readers.numbers import Numbering, is_whole, listed, parse_numbers

MOST_ENTRIES = 200_000_000


class Budget:
    """Instances and sets of sets let a small file describe a model of any size."""

    def __init__(self) -> None:
        self.left = MOST_ENTRIES

    def spend(self, entries: int, card: Card) -> None:
        self.left -= entries
        if self.left < 0:
            raise InputError(f"{card.where}: the model passes the limit of {MOST_ENTRIES:,} stored numbers")


@dataclass
class Names:
    """Either the nodes or the elements of a scope. Positions are those in the whole file."""

    numbering: Numbering
    budget: Budget
    instances: dict[str, "Names"] = field(default_factory=dict)
    sets: dict[str, tuple[str, list[Ints]]] = field(default_factory=dict)
    """The first spelling and the members, by the name in capitals."""
    skipped: set[int] = field(default_factory=set)
    """Ids of the elements that have no shape."""

    def add(self, name: str, members: Ints) -> None:
        self.sets.setdefault(name.upper(), (name, []))[1].append(members)

    def members(self, key: str) -> Ints:
        parts = self.sets[key][1]
        parts[:] = [np.unique(np.concatenate(parts))] if len(parts) > 1 else parts
        return parts[0]

    def within(self, card: Card) -> "Names":
        name = card.options.get("INSTANCE")
        if name is not None and name.upper() not in self.instances:
            raise InputError(
                f"{card.where}: no instance {name!r}; there are {listed([*self.instances]) or 'none'}"
            )
        return self if name is None else self.instances[name.upper()]

    def read(self, card: Card) -> Ints:
        """The members that an *NSET or *ELSET lists."""
        if "GENERATE" in card.options:
            parts = [self._generated(line, card) for line in card.lines()]
            return np.unique(np.concatenate([np.empty(0, int), *parts]))
        try:
            return np.unique(
                self._numbered(parse_numbers(card.data.replace(",", " "), int, card.where), card)
            )
        except InputError:
            return self.resolve(fields(card.data), card)

    def resolve(self, words: list[str], card: Card) -> Ints:
        """The members that ids and set names stand for, each with or without `Instance.` before it."""
        ids, parts = [], []
        qualified: dict[str, list[str]] = {}
        for word in dict.fromkeys(words):
            instance, _, rest = word.upper().partition(".")
            if is_whole(word):
                ids.append(int(word))
            elif word.upper() in self.sets:
                parts.append(self.members(word.upper()))
                self.budget.spend(len(parts[-1]), card)
            elif instance in self.instances:
                qualified.setdefault(instance, []).append(rest)
            else:
                known = listed([name for name, _ in self.sets.values()]) or "none"
                raise InputError(
                    f"{card.where}: no {self.numbering.noun} set {word[:80]!r}; there are {known}"
                )
        parts += [self.instances[name].resolve(rest, card) for name, rest in qualified.items()]
        return np.unique(np.concatenate([self._numbered(np.array(ids, dtype=np.int64), card), *parts]))

    def _numbered(self, ids: Ints, card: Card) -> Ints:
        return self.numbering.members(
            ids[~np.isin(ids, [*self.skipped])] if self.skipped else ids, card.where
        )

    def _generated(self, line: str, card: Card) -> Ints:
        words = line.replace(",", " ").split()
        if len(words) not in (2, 3) or not all(map(is_whole, words)):
            raise InputError(f"{card.where}: GENERATE needs first, last and step, not {line.strip()[:80]!r}")
        first, last, step = [*map(int, words), 1][:3]
        if step < 1 or last < first:
            raise InputError(f"{card.where}: GENERATE cannot count from {first} to {last} in steps of {step}")
        found = self.numbering.between(first, last, step)
        self.budget.spend(min(len(found) * step, len(self.numbering.ids)), card)
        wanted = range(first, last + 1, step)
        if missing := len(wanted) - len(found) - sum(each in wanted for each in self.skipped):
            log.warning(f"{card.where}: {missing} undefined {self.numbering.noun}s of a range are left out")
        return found


@dataclass
class Scope:
    name: str
    """Empty for the assembly."""
    cards: list[Card]
    nodes: Names
    elements: Names

    def qualified(self, name: str) -> tuple[str, str | None]:
        """A set's full name and its alias."""
        return (f"{self.name}.{name}", name) if self.name else (name, None)
