"""The `load` table."""

import math
from itertools import accumulate
from typing import Any, Literal

from fewear.case.schema import Force, Length, Positive, Pressure, Reader, Table
from fewear.elasticity.material import Model
from fewear.errors import InputError
from fewear.kinematics.motions import Motion, length_key
from fewear.model.problem import Load, Stage
from fewear.spelling import suggestion

_Kind = Literal["force", "pressure", "displacement"]
_KINDS: tuple[_Kind, ...] = ("force", "pressure", "displacement")


class _Valued(Table):
    force: Force | None = None
    pressure: Pressure | None = None
    displacement: Length | None = None

    def kinds(self) -> list[_Kind]:
        return [kind for kind in _KINDS if getattr(self, kind) is not None]


class LoadTable(_Valued):
    body: str
    direction: list[float] | None = None


class StageTable(_Valued):
    distance: Length | None = None
    cycles: Positive | None = None
    revolutions: Positive | None = None


def unit_vector(key: str, given: list[float], model: Model) -> tuple[float, ...]:
    vector = given[:2] if model.dim == 2 and given[2:] == [0] else given
    if len(vector) != model.dim:
        wanted = "3 components" if model.dim == 3 else "2 components (or 3 with a zero last)"
        raise InputError(f"{key}: {model.kind} needs {wanted}, not {given}")
    if not any(vector):
        raise InputError(f"{key}: must not be zero")
    if model.axisymmetric and vector[0]:
        raise InputError(f"{key}: in an axisymmetric model it lies on the axis: [0, -1] or [0, 1]")
    scaled = [part / max(map(abs, vector)) for part in vector]
    return tuple(part / math.hypot(*scaled) for part in scaled)


def _staged(reader: Reader, data: Any, motion: Motion) -> tuple[_Kind, float, tuple[Stage, ...]] | None:
    """The kind of load, its peak and the stages."""
    span = length_key(motion)
    if span is None or not isinstance(data, list) or not data:
        raise InputError("stages: must be a list of tables, and needs a motion other than none")
    tables = [reader.table(StageTable, f"load.stages[{number}]", one) for number, one in enumerate(data, 1)]
    stages = [table for table in tables if table]
    if len(stages) < len(tables):
        return None
    kinds = stages[0].kinds()
    for number, stage in enumerate(stages, 1):
        if len(kinds) != 1 or stage.model_fields_set != {kinds[0], span}:
            raise InputError(
                f"stages[{number}]: give its {span}, and one force, pressure or displacement as in all stages"
            )
    ends = list(accumulate(getattr(stage, span) for stage in stages))
    values = [getattr(stage, kinds[0]) for stage in stages]
    if not math.isclose(ends[-1], getattr(motion, span), rel_tol=1e-6):
        raise InputError(
            f"stages: their {span} adds up to {ends[-1]:g}, but motion.{span} is {getattr(motion, span):g}"
        )
    return (
        kinds[0],
        max(values),
        tuple(Stage(end / ends[-1], value / max(values)) for end, value in zip(ends, values, strict=True)),
    )


def read_load(
    reader: Reader, data: Any, model: Model | None, names: list[str], motion: Motion | None
) -> Load | None:
    if not (table := reader.table(LoadTable, "load", data, ["stages"])):
        return None
    if names and table.body not in names:
        reader.fault("load.body", f"no body is named {table.body!r}{suggestion(table.body, names)}")
    direction = None
    if model and table.direction is not None:
        with reader.under("load"):
            direction = unit_vector("direction", table.direction, model)
    tabulated = getattr(motion, "peak_force", None)
    given = [
        *table.kinds(),
        *["stages"] * ("stages" in data),
        *["the force in motion.file"] * bool(tabulated),
    ]
    if len(given) > 1 or (motion and not given):
        reader.fault(
            "load",
            f"give exactly one of force, pressure and displacement; found {' and '.join(given) or 'none'}",
        )
    elif tabulated:
        return Load(table.body, "force", tabulated, direction)
    elif table.kinds():
        return Load(table.body, table.kinds()[0], getattr(table, given[0]), direction)
    elif motion:
        with reader.under("load"):
            if found := _staged(reader, data["stages"], motion):
                return Load(table.body, found[0], found[1], direction, found[2])
    return None
