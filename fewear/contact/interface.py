"""The seam between the wear loop and the discretisations of the contact."""

from dataclasses import dataclass
from typing import Any, Protocol

from fewear.arrays import Floats, Ints
from fewear.bodies.part import Part, Shape
from fewear.bodies.wear_fields import WearField
from fewear.contact.contact import Contact
from fewear.contact.solvers.operators import Solution
from fewear.kinematics.cycle import Cycle


class Outgrown(Exception):
    """The contact has reached the border of its grid, so the run must start again on a wider one."""


@dataclass(frozen=True, eq=False)
class State:
    """All that changes as the bodies wear. Pairs hold the loaded body first."""

    cycles: float
    distance: float
    wear: tuple[Floats, ...]
    """On each body's wear_field."""
    volumes: tuple[float, ...]
    solutions: tuple[Solution | None, ...]
    """For each pose."""
    damage: tuple[Floats | None, ...]
    """For a body that sheds flakes, the wear that has gathered toward the next."""
    flattening: Floats | None = None
    """Plastic, on the softer body's wear_field."""
    steps: int = 0
    energy: float = 0.0
    """Dissipated by friction."""
    points: Ints | None = None
    """What the solutions' entries stand for, if that can change."""

    def wear_and_damage(self, body: int) -> Floats:
        """Wear and damage: it grows smoothly, also where the wear comes in flakes."""
        damage = self.damage[body]
        return self.wear[body] if damage is None else self.wear[body] + damage


class Interface(Protocol):
    parts: tuple[Part, Part]
    cycle: Cycle
    contacts: list[Contact]
    touch: float
    """The travel from where the bodies were given to their first touch."""
    nominal_area: float
    sampled: bool
    """Whether the poses are a sample that changes from step to step."""

    @property
    def tolerance_factor(self) -> float:
        """Loosens the step tolerance, where the error estimate overstates the error of the results."""

    @property
    def is_expensive(self) -> bool:
        """Whether a sweep costs many ordinary solves."""

    @property
    def wear_fields(self) -> tuple[WearField, ...]: ...

    def widen(self, state: State) -> bool:
        """Add points if the contact has outgrown them. If so, the step must be taken again."""

    def follow(self, state: State, allowed_staleness: float) -> State:
        """Move the meshes to an accepted state, and rebuild what their new shape has made stale."""

    def saved(self) -> dict[str, Any]:
        """What its compliance was last built from."""

    def restore(self, saved: dict[str, Any], shapes: list[Shape], state: State) -> None:
        """Builds that compliance again, and leaves the parts in the given shapes."""

    def carry(self, state: State) -> State:
        """The state with its solutions on the present points."""

    def prepare(self, state: State) -> None:
        """Called before each step."""

    def face_loads(self, state: State, body: int) -> tuple[Floats, Floats]:
        """Force and pressure at the contact nodes of a body's mesh, in the first pose."""


def softer(interface: Interface) -> int:
    """The body that yields, if the pressure is capped. Of two alike, the one that stays in the contact."""
    return min(
        (0, 1), key=lambda body: (interface.parts[body].body.hardness, -interface.wear_fields[body].opening)
    )
