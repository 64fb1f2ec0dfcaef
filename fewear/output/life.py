"""How far a run has gone: in sliding distance, or in cycles where slip differs over the face."""

from dataclasses import dataclass

from fewear.arrays import Floats
from fewear.model.result import SurfaceFrame
from fewear.output.result import Result
from fewear.units import display_unit, show


@dataclass(frozen=True, eq=False)
class LifeAxis:
    """The axis along which a history is drawn."""

    label: str
    size: float
    """Of the unit drawn."""
    values: Floats
    """For each row of the history, in SI units."""

    @property
    def drawn(self) -> Floats:
        return self.values / self.size


def life_axis(result: Result) -> LifeAxis:
    if not result.driven:
        unit, size = display_unit(result.distance, "m")
        return LifeAxis(f"distance [{unit}]", size, result.history["distance"])
    word, size = next(
        (word, size)
        for word, size, least in (("millions of ", 1e6, 1e6), ("thousands of ", 1e3, 1e4), ("", 1.0, 0))
        if result.cycles >= least
    )
    return LifeAxis(f"{word}cycles", size, result.history["cycles"])


def show_cycles(cycles: float) -> str:
    return f"{cycles:,.0f} cycles" if cycles >= 100 else f"{cycles:.3g} cycle{'s' * (cycles != 1)}"


def age(result: Result, face: SurfaceFrame) -> str:
    """In cycles also where the face can stick, since the distance slipped then says little."""
    if not face.cycles:
        return "unworn"
    if result.driven or face.slip is not None:
        return show_cycles(face.cycles)
    return show(float(f"{face.distance:.3g}"), "m")


def when(result: Result, face: SurfaceFrame) -> str:
    return f"after {age(result, face)}" if face.cycles else "unworn"
