"""The `motion` table. To add a motion, write its table and list it in `MOTIONS`."""

import math
from abc import abstractmethod
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from fewear import units
from fewear.arrays import Floats
from fewear.case.drive import Column
from fewear.case.files import Files
from fewear.case.model import PLANE
from fewear.case.schema import Force, Frequency, Length, Point, Positive, Reader, Speed, Table, point_in
from fewear.elasticity.material import Kind, Model
from fewear.errors import InputError, naming
from fewear.kinematics import motions
from fewear.kinematics.motions import Motion


class MotionTable(Table):
    kinds: ClassVar[tuple[Kind, ...]] = (*PLANE, "3d")
    periodic: ClassVar[bool] = True
    speed: Speed | None = None
    frequency: Frequency | None = None

    @abstractmethod
    def build(self, files: Files) -> Motion: ...

    def rate(self, distance: float) -> float | None:
        """Cycles a second, where one cycle slides this far."""
        return self.frequency or (self.speed and self.speed / distance)


class StillTable(MotionTable):
    kinds = (*PLANE, "axisymmetric", "3d")

    def build(self, files: Files) -> Motion:
        return motions.Still()


class SlidingTable(MotionTable):
    kinds = StillTable.kinds
    distance: Length

    def build(self, files: Files) -> Motion:
        if self.frequency is not None:
            raise InputError("frequency: steady sliding does not repeat; give speed instead")
        return motions.Sliding(self.distance, self.speed)


class _Turning(MotionTable):
    periodic = False
    centre: Point | None = None

    @property
    def axis_point(self) -> tuple[float, ...] | None:
        return (*self.centre, 0.0)[:3] if self.centre else None


class SpinTable(_Turning):
    kinds = ("axisymmetric", "3d")
    revolutions: Positive

    def build(self, files: Files) -> Motion:
        return motions.Spin(self.revolutions, self.frequency, self.speed, self.axis_point)


class PinOnDiscTable(_Turning):
    kinds = ("3d",)
    track_radius: Length
    distance: Length

    def build(self, files: Files) -> Motion:
        speed = self.speed or (self.frequency and 2 * math.pi * self.track_radius * self.frequency)
        return motions.PinOnDisc(self.track_radius, self.distance, speed, self.axis_point)


class ReciprocatingTable(MotionTable):
    stroke: Length
    cycles: Positive

    def build(self, files: Files) -> Motion:
        return motions.Reciprocating(self.stroke, self.cycles, self.rate(2 * self.stroke))


class FrettingTable(MotionTable):
    amplitude: Length | None = None
    tangential_force: Force | None = None
    cycles: Positive

    def build(self, files: Files) -> Motion:
        if (self.amplitude is None) == (self.tangential_force is None):
            raise InputError("amplitude: give exactly one of amplitude and tangential_force")
        if self.speed and not self.amplitude:
            raise InputError(
                "speed: the slip under a tangential_force is not known beforehand; give frequency"
            )
        return motions.Fretting(
            self.cycles, self.amplitude, self.tangential_force, self.rate(4 * (self.amplitude or 0))
        )


class JournalTable(_Turning):
    revolutions: Positive

    def build(self, files: Files) -> Motion:
        return motions.Journal(self.revolutions, self.frequency, self.speed, self.axis_point)


class RollingTable(MotionTable):
    periodic = False
    revolutions: Positive
    slide_roll_ratio: Annotated[float, Field(gt=-2, le=2)]

    def build(self, files: Files) -> Motion:
        if not self.slide_roll_ratio:
            raise InputError("slide_roll_ratio: is 0, and pure rolling has no slip to wear by")
        return motions.Rolling(self.revolutions, self.slide_roll_ratio, self.frequency, self.speed)


def _check_times(path: object, times: Floats) -> None:
    if len(times) < 2 or np.diff(times).min() <= 0:
        raise InputError(f"file: {path}: time must rise from row to row, over at least two rows")


class CycleTable(MotionTable):
    kinds = StillTable.kinds
    file: str
    cycles: Positive

    def _columns(self, files: Files) -> dict[str, Any]:
        from fewear.io.tables import read_columns

        path, wanted = files.path(self.file), {"time": units.TIME, "displacement": units.LENGTH}
        optional = {"force": units.FORCE, "sliding": units.LENGTH}
        aliases = {"force": ["load"], "sliding": ["slip"]}
        try:
            columns = read_columns(path, wanted, optional, aliases=aliases)
        except InputError as error:
            raise InputError(f"file: {error}") from None
        _check_times(path, columns["time"])
        if "force" in columns and not (columns["force"].min() >= 0 and columns["force"].max() > 0):
            raise InputError(
                f"file: {path}: force presses the bodies together, so it cannot be negative or all zero"
            )
        if "sliding" in columns and not np.ptp(columns["sliding"]):
            raise InputError(f"file: {path}: nothing slips, since the sliding does not change")
        if not any(np.ptp(column) for name, column in columns.items() if name != "time"):
            raise InputError(f"file: {path}: nothing slips, since neither displacement nor force changes")
        return columns

    def build(self, files: Files) -> Motion:
        if self.speed:
            raise InputError("speed: the table's times set it; give frequency to play them faster or slower")
        columns = self._columns(files)
        time = columns["time"] / (np.ptp(columns["time"]) * self.frequency if self.frequency else 1)
        peak = float(columns["force"].max()) if "force" in columns else None
        load = columns["force"] / peak if peak else np.ones(len(time))
        return motions.Tabulated(
            self.cycles, time, columns["displacement"], load, columns.get("sliding"), peak
        )


class DrivenTable(MotionTable):
    kinds = StillTable.kinds
    cycles: Positive
    file: str | None = None

    def build(self, files: Files) -> Motion:
        if self.speed:
            raise InputError("speed: the drives give the way of each cycle, so give its frequency instead")
        if self.file is None:
            return motions.Driven(self.cycles, self.frequency)
        period = float(np.ptp(_column(files, self.file, "time", units.TIME)[0]))
        return motions.Driven(self.cycles, self.frequency or 1 / period)


def _column(files: Files, file: str, heading: str, dimension: units.Dimension) -> tuple[Floats, Floats]:
    """The times of a table's rows, and the values under a heading."""
    from fewear.io.tables import read_columns

    path = files.path(file)
    try:
        columns = read_columns(path, {"time": units.TIME, heading: dimension})
    except InputError as error:
        raise InputError(f"file: {error}") from None
    _check_times(path, columns["time"])
    return columns["time"], columns[heading]


def column_reader(data: Any, files: Files) -> Column:
    """For the drives, from the `motion` table."""

    def column(heading: str, dimension: units.Dimension) -> tuple[Floats, Floats]:
        if not (
            isinstance(data, dict)
            and data.get("kind") in ("driven", "cycle")
            and isinstance(data.get("file"), str)
        ):
            raise InputError('needs motion.file, with motion.kind = "driven" or "cycle"')
        with naming("motion", "."):
            times, values = _column(files, data["file"], heading, dimension)
        return (times - times[0]) / np.ptp(times), values

    return column


MOTIONS: dict[str, type[MotionTable]] = {
    "none": StillTable,
    "sliding": SlidingTable,
    "spin": SpinTable,
    "pin_on_disc": PinOnDiscTable,
    "reciprocating": ReciprocatingTable,
    "fretting": FrettingTable,
    "journal": JournalTable,
    "rolling": RollingTable,
    "cycle": CycleTable,
    "driven": DrivenTable,
}


def read_motion(reader: Reader, data: Any, model: Model | None, files: Files) -> Motion | None:
    if table := reader.variant(MOTIONS, "kind", "motion", data):
        if table.speed and table.frequency:
            reader.fault("motion.speed", "give either speed or frequency, not both")
        if model and model.kind not in table.kinds:
            reader.fault(
                "motion.kind", f"{data['kind']} needs model.kind {' or '.join(table.kinds)}, not {model.kind}"
            )
        if model and model.periodic and not table.periodic:
            reader.fault(
                "motion.kind", f"{data['kind']} does not repeat across the face, so it cannot be periodic"
            )
        with reader.under("motion"):
            if model and isinstance(table, _Turning) and table.centre:
                across = point_in("centre", table.centre, model.dim)[0]
                if model.axisymmetric and across:
                    raise InputError("centre: must lie on the axis of an axisymmetric model, at x = 0")
            return table.build(files)
    return None
