"""Two measured scars, and the same worn by Abaqus, as I. Llavori's LevelSetWear gives them."""

from collections.abc import Iterator

import numpy as np

from fewear import Result
from fewear.arrays import Floats
from fewear.studies.validation.row import SHAPE_PREDICTED, Measurement, Row, Verification
from fewear.studies.validation.runs import STEEL, Table, press, sliding

_ABAQUS = "By Abaqus with UMESHMOTION, as LevelSetWear reports it."
_GIVEN = "The wear coefficients were given with this test, so the scar's volume is calibrated."
_RIM = 0.01  # Of the greatest depth. The scar fades out, so its last worn node depends on the mesh.
_WIDTH = f"The FE width is taken at {_RIM:.0%} of the greatest depth."
_FRETTED = {
    -0.2: (1.00, 1.065),
    -0.1: (2.35, 2.353),
    0: (2.86, 2.726),
    0.1: (2.49, 2.354),
    0.2: (1.39, 1.066),
}
"""By the place across the scar in mm: the measured and the recorded depth in µm."""


def _archard(k: float) -> Table:
    return {"wear": {"law": "archard", "k": f"{k} 1/MPa"}}


def _profile(result: Result) -> tuple[Floats, Floats]:
    """The place across the flat body's scar, and the depth there."""
    face = result.bodies["b"].surfaces[-1]
    return face.position[:, 0], face.depth


def _width(x: Floats, depth: Floats) -> float:
    """Between the outermost places where the depth passes that of the rim."""
    over = depth - _RIM * depth.max()
    first, last = np.flatnonzero(over > 0)[[0, -1]]
    left, right = (np.interp(0, over[pair], x[pair]) for pair in ([first - 1, first], [last + 1, last]))
    return float(right - left)


def _measured(name: str, unit: str, fe: float, measured: float, recorded: float, note: str = "") -> Row:
    note = f"{_GIVEN} {note}".strip()
    return Measurement(
        name, unit, SHAPE_PREDICTED, fe=fe, measured=measured, recorded=recorded, drift=0.02, note=note
    )


def fretting_rows() -> Iterator[Row]:
    """McColl, Ding and Leen, Wear 256 (2004) 1114, Fig. 11a."""
    steel, name = {"material": {"E": "200 GPa", "nu": 0.3}}, "McColl fretting"
    result = press(
        {"shape": "cylinder", "radius": "6 mm"} | steel | _archard(1.9e-8),
        {"shape": "block", "width": "12 mm", "height": "6 mm"} | steel | _archard(2.9e-8),
        {"force": "185 N"},
        model={"kind": "plane_strain", "thickness": "10 mm"},
        contact={"friction": 0.9},
        motion={"kind": "fretting", "amplitude": "25 um", "cycles": 18000},
    )
    x, depth = _profile(result)
    deepest = result.bodies["b"].max_depth
    yield Verification(
        f"{name}, depth of the flat", "µm", fe=deepest, published=2.71e-6, within=0.02, note=_ABAQUS
    )
    yield _measured(f"{name}, scar width", "mm", _width(x, depth), 0.59e-3, 0.505e-3, _WIDTH)
    for place, (measured, recorded) in _FRETTED.items():
        simulated = float(np.interp(place * 1e-3, x, depth))
        yield _measured(f"{name}, depth at {place} mm", "µm", simulated, measured * 1e-6, recorded * 1e-6)


def block_on_ring_rows() -> Iterator[Row]:
    """Cruzado, Zabala, Urchegui and Gómez, Revista de Metalurgia 46 (2010) 106, Fig. 12."""
    name = "Cruzado block on ring"
    result = press(
        {"shape": "cylinder", "radius": "20 mm", "material": STEEL},
        {"shape": "block", "width": "16 mm", "height": "10 mm", "material": STEEL} | _archard(2e-9),
        {"force": "65 N"},
        model={"kind": "plane_strain", "thickness": "6 mm"},
        motion=sliding(3600),
    )
    deepest, mean = result.bodies["b"].max_depth, (45e-6 + 41e-6 + 47e-6) / 3
    yield Verification(f"{name}, depth", "µm", fe=deepest, published=43.7e-6, within=0.02, note=_ABAQUS)
    yield _measured(f"{name}, scar width", "mm", _width(*_profile(result)), 2.7e-3, 2.642e-3, _WIDTH)
    note = "The measured depth is the mean of three scars, about 45, 41 and 47 µm deep."
    yield _measured(f"{name}, depth at the middle", "µm", deepest, mean, 44.07e-6, note)
