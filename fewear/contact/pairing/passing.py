"""Where each body's grid lies under the contact window, as the surfaces move past each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from fewear.arrays import Floats
from fewear.bodies.cells import shares
from fewear.bodies.wear_fields import CellWear, WearField
from fewear.kinematics.cycle import Cycle, Pose
from fewear.surface.laying import Grid

_PLACES = {1: 32, 2: 12}  # By the number of lateral axes.
_GOLDEN = (np.sqrt(5) - 1) / 2


def _running(cycle: Cycle, wear_fields: Sequence[WearField]) -> dict[int, Floats]:
    """The rough bodies that run past the contact without end, each with its edges along x."""
    return {
        body: wear_field.edges[0]
        for body, (track, wear_field) in enumerate(zip(cycle.tracks, wear_fields, strict=True))
        if track
        and track.closed
        and isinstance(wear_field, CellWear)
        and wear_field.roughness is not None
        and not wear_field.part.model.axisymmetric
    }


def is_sampled(cycle: Cycle, wear_fields: Sequence[WearField]) -> bool:
    """Whether the poses meet only a sample of the asperities, which must change from step to step."""
    strokes = wear_fields[cycle.mover].roughness is not None and any(pose.travel for pose in cycle.poses)
    return strokes or bool(_running(cycle, wear_fields))


def placings(
    cycle: Cycle, wear_fields: Sequence[WearField], window: Grid, step: int
) -> list[tuple[Pose, list[float]]]:
    """Poses, each with how far either body's wear_field has run past the window.

    The places are spread evenly over one repeat of the surface, or over each pose's travel. They shift from
    step to step by the golden ratio, so that over a run all places are met equally.
    """
    running, found = _running(cycle, wear_fields), []
    count = min(_PLACES[len(window.axes)], *(len(edges) - 1 for edges in running.values())) if running else 1
    for pose in cycle.poses:
        if wear_fields[cycle.mover].roughness is not None:
            pose = replace(
                pose, offset=pose.offset + pose.travel * ((0.5 + step * _GOLDEN) % 1 - 0.5), travel=0.0
            )
        for place in range(count):
            shifts = [cycle.passage(pose, body) for body in range(2)]
            for order, (body, edges) in enumerate(running.items()):
                fraction = (place * (1 + 4 * order) + (step * _GOLDEN ** (1 + order)) % 1) / count
                shifts[body] = fraction * np.ptp(edges)
            found.append((replace(pose, slip=pose.slip / count, share=pose.share / count), shifts))
    return found


def grid_shares(
    wear_field: CellWear, window: Grid, shift: float, travel: float, wraps: bool
) -> sparse.csr_array | None:
    """From the window's points to the wear_field's cells; None if they are the same."""
    along = []
    for number, (edges, axis) in enumerate(zip(wear_field.edges, window.axes, strict=True)):
        # Whole cells keep the asperities sharp.
        moved = axis.spacing * round(shift / axis.spacing) if wear_field.roughness is not None else shift
        centres, half = (
            axis.centres + (0 if number else moved),
            np.hypot(axis.spacing, 0 if number else travel) / 2,
        )
        along.append(
            _wrapped_shares(centres, half, edges)
            if wraps and not number
            else shares(centres - half, centres + half, edges)
        )
    if all(one.shape[0] == one.shape[1] == one.nnz and one.diagonal().all() for one in along):
        return None
    return along[0] if len(along) == 1 else sparse.kron(along[1], along[0], format="csr")


def _wrapped_shares(centres: Floats, half: float, edges: Floats) -> sparse.csr_array:
    period, count = np.ptp(edges), len(edges) - 1
    centres, half = edges[0] + (centres - edges[0]) % period, min(half, period)
    thrice = np.concatenate([edges[:-1] - period, edges[:-1], edges + period])
    return (
        shares(centres - half, centres + half, thrice) @ sparse.vstack([sparse.eye_array(count)] * 3)
    ).tocsr()
