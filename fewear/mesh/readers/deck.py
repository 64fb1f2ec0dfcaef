"""What a solver's deck says besides its mesh, in the deck's own units."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError

LOADS, CONSTRAINTS, OTHERS = "loads", "constraints", "settings"


@dataclass(frozen=True, eq=False)
class Section:
    """Some elements, and their material."""

    name: str
    material: str
    elements: Ints
    elastic: tuple[float, float] | None
    """E and ν. None unless the material is isotropic and linear."""
    unused: tuple[str, ...] = ()
    """What else the material does, as the deck writes it."""
    thickness: float | None = None


@dataclass(frozen=True, eq=False)
class Constraint:
    """A displacement that is prescribed along some of the fixed axes."""

    name: str
    nodes: Ints
    axes: tuple[int, ...]
    moves: bool = False
    """Whether it is other than zero."""


@dataclass(eq=False)
class DeckData:
    sections: list[Section] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    pairs: list[tuple[str, str]] = field(default_factory=list)
    """The sets that touch each other."""
    ties: list[tuple[str, str, str]] = field(default_factory=list)
    """Where each stands in the deck, and the two surfaces that it bonds."""
    frictions: list[float] = field(default_factory=list)
    kinds: dict[str, str] = field(default_factory=dict)
    """For each kind of 2D model that its elements are for, one such type."""
    stress_unit: str | None = None
    """If the deck states it."""
    unused: dict[str, list[str]] = field(default_factory=dict)
    """What would change the answer, by what it is."""

    def leave(self, kind: str, name: str) -> None:
        if name not in self.unused.setdefault(kind, []):
            self.unused[kind].append(name)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """What cannot be read is named, and does not cost the mesh."""
        try:
            yield
        except InputError as error:
            self.leave("unreadable entries", str(error))

    def drop_turned(self, nodes: Ints, cause: str) -> None:
        """Where nodes have axes of their own, only a condition that fixes them wholly can be used."""
        fixed = np.zeros((int(nodes.max(initial=0)) + 1, 3), bool)
        for one in self.constraints:
            fixed[np.intersect1d(one.nodes, nodes)[:, None], list(one.axes)] = True
        loose = nodes[~fixed[nodes].all(axis=1)]
        for number, one in enumerate(self.constraints):
            if (dropped := np.isin(one.nodes, loose)).any():
                self.leave(CONSTRAINTS, f"{one.name}, in the axes of {cause}")
                self.constraints[number] = replace(one, nodes=one.nodes[~dropped])
