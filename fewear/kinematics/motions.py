"""The motions that a case can ask for, in SI units."""

from dataclasses import dataclass, replace
from typing import Any

from fewear.arrays import Floats


@dataclass(frozen=True)
class Still:
    """Contact only."""


@dataclass(frozen=True)
class Sliding:
    """Steady sliding along x over a counterface that is always fresh. One cycle is one metre."""

    distance: float
    speed: float | None = None


@dataclass(frozen=True)
class Spin:
    """Turning about the load axis. One cycle is one revolution."""

    revolutions: float
    frequency: float | None = None
    speed: float | None = None
    """Sliding speed at the outer edge of the contact face, in place of `frequency`."""
    centre: tuple[float, ...] | None = None
    """A point of the axis. By default it comes from the faces."""


@dataclass(frozen=True)
class PinOnDisc:
    """The disc turns under the pin. One cycle is one revolution."""

    track_radius: float
    distance: float
    speed: float | None = None
    centre: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Reciprocating:
    """To and fro along x at a steady speed, in gross slip. One cycle is two strokes."""

    stroke: float
    cycles: float
    frequency: float | None = None


@dataclass(frozen=True)
class Fretting:
    """A harmonic displacement or force along x, of which one amplitude is given."""

    cycles: float
    amplitude: float | None = None
    tangential_force: float | None = None
    frequency: float | None = None


@dataclass(frozen=True)
class Journal:
    """A shaft turns in a fixed bushing. One cycle is one revolution."""

    revolutions: float
    frequency: float | None = None
    speed: float | None = None
    centre: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Rolling:
    """Two lying cylinders roll with slip. One cycle is one revolution of the loaded one."""

    revolutions: float
    slide_roll_ratio: float
    """The difference of the surface speeds over their mean; positive if the loaded one is faster."""
    frequency: float | None = None
    speed: float | None = None


@dataclass(frozen=True, eq=False)
class Tabulated:
    """A user's cycle, as rows in time."""

    cycles: float
    time: Floats
    displacement: Floats
    """Of the loaded body, along x."""
    load: Floats
    """As a share of the problem's load."""
    sliding: Floats | None = None
    """The slip so far, where it is not the displacement: in a cam or a gear, the faces also roll."""
    peak_force: float | None = None
    """If the table gives the force."""


@dataclass(frozen=True)
class Driven:
    """Each body follows its own drive."""

    cycles: float
    frequency: float | None = None


Motion = (
    Driven | Still | Sliding | Spin | PinOnDisc | Reciprocating | Fretting | Journal | Rolling | Tabulated
)


def length_key(motion: Motion) -> str | None:
    """The field that says how long the motion lasts."""
    return next((key for key in ("distance", "cycles", "revolutions") if hasattr(motion, key)), None)


def length_of(motion: Motion) -> float:
    return getattr(motion, length_key(motion) or "", 0.0)


def with_length(motion: Motion, length: float) -> Motion:
    changes: dict[str, Any] = {key: length} if (key := length_key(motion)) else {}
    return replace(motion, **changes)
