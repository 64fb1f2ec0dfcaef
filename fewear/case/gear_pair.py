"""Whether two built-in gears mesh where they stand."""

import math

import numpy as np

from fewear.case.parts import GearTable, PartTable
from fewear.errors import InputError
from fewear.kinematics.drives import Drive
from fewear.units import show


def _start(drive: Drive | None, name: str) -> float:
    given = [one for one in (drive.coordinates if drive else ()) if one.name == name and not one.forced]
    return float(given[0].value.samples[0]) if given else 0.0


def check_gear_pair(
    parts: list[tuple[PartTable, tuple[float, ...] | None]], drives: list[Drive | None]
) -> None:
    """Its errors name a key of the second gear. Tip and root lands do not touch, so no solve would tell."""
    tables = [table for table, _ in parts if isinstance(table, GearTable)]
    if len(tables) < 2:
        return
    first, second = (table.gear() for table in tables)
    pitches = [2 * math.pi * gear.base_radius / gear.teeth for gear in (first, second)]
    if not math.isclose(*pitches, rel_tol=0.01):
        raise InputError(
            f"module: with the pressure angle it gives a base pitch of {show(pitches[1], 'm')}, and the "
            f"other gear has {show(pitches[0], 'm')}, so they cannot mesh"
        )
    if any(one.forced and one.name in ("x", "y") for drive in drives if drive for one in drive.coordinates):
        return
    start, end = (
        complex(*(position or (0, 0))[:2]) + complex(_start(drive, "x"), _start(drive, "y"))
        for (_, position), drive in zip(parts, drives, strict=True)
    )
    distance, toward = abs(end - start), float(np.angle(end - start))
    least = max(first.outer_radius + second.root_radius, first.root_radius + second.outer_radius)
    if not least <= distance < first.outer_radius + second.outer_radius:
        raise InputError(
            f"position: the gears are {show(distance, 'm')} apart, so their teeth "
            f"{'run into the roots' if distance < least else 'do not reach each other'}; their reference "
            f"circles touch at {show(first.reference_radius + second.reference_radius, 'm')}"
        )
    # In pitches from the middle of a tooth to the line of centres. In mesh, the two add up to a half.
    phase = sum(
        table.teeth * (line - table.turn - _start(drive, "rz")) / (2 * math.pi)
        for table, drive, line in zip(tables, drives, (toward, toward + math.pi), strict=True)
    )
    if abs(off := phase % 1 - 0.5) > 0.25:
        pitch = 2 * math.pi / second.teeth
        raise InputError(
            "turn: its teeth start inside those of the other gear; a turn of "
            f"{show((tables[1].turn + off * pitch) % pitch, 'rad')} puts them in the gaps"
        )
