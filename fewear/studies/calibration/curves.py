"""Depth and volume against distance: of rigid bodies in closed form, or by simulation."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from fewear.arrays import Floats
from fewear.errors import SolverError, log
from fewear.kinematics.motions import Sliding
from fewear.laws.law import Law, LocalContact
from fewear.mesh.outlines import Outline
from fewear.model.problem import Problem
from fewear.postprocess.rigid_scar import area_within, length_of, rigid_scar, smooth_outline

_DEPTHS = np.geomspace(1e-9, 0.9, 2500)
"""As fractions of the body's height."""
_RINGS = 24
_NO_WEAR = 1e-40


@dataclass(frozen=True, eq=False)
class Curve:
    distance: Floats
    depth: Floats
    volume: Floats

    def at(self, distance: Floats) -> tuple[Floats, Floats]:
        """Past either end it goes on in proportion, which leads a fit back from a poor start."""
        known = np.log(self.distance)
        inside = np.clip(np.log(distance), known[0], known[-1])
        logs = np.log(np.maximum([self.depth, self.volume], _NO_WEAR))
        values = PchipInterpolator(known, logs, axis=1)(inside) if len(known) > 1 else logs
        depth, volume = np.exp(values + np.log(distance) - inside)
        return depth, volume


def _curve(distance: Floats, depth: Floats, volume: Floats) -> Curve:
    onward = np.diff(distance, prepend=0) > 1e-12 * distance
    if not onward.any():
        raise SolverError("the case does not slide, so it has no wear curve")
    return Curve(distance[onward], depth[onward], volume[onward])


def simulated_curve(problem: Problem, body: str) -> Curve:
    from fewear.simulation.driver import simulate

    result = simulate(replace(problem, settings=replace(problem.settings, fields=False)))
    if result.status == "failed":
        raise SolverError(result.message)
    return _curve(*(result.history[key] for key in ("distance", f"{body}.max_depth", f"{body}.worn_volume")))


def _covers(flat: Outline, face: Outline) -> bool:
    corner = math.hypot(face.outer, (face.length or 0) / 2)
    reach = min(flat.outer, (flat.length or math.inf) / 2)
    return reach >= corner and not flat.inner and not flat.rise(np.array([corner])).any()


def closed_form_obstacle(problem: Problem, name: str) -> str | None:
    """Why the rigid closed form does not apply, if it does not."""
    body, other = sorted(problem.bodies, key=lambda one: one.name != name)
    face, counterface = smooth_outline(problem, body), smooth_outline(problem, other)
    if not isinstance(problem.motion, Sliding) or problem.load is None or body.drive or other.drive:
        return "the motion is not steady sliding"
    if problem.load.kind == "displacement" or problem.load.direction:
        return "the load is a displacement, or has its own direction"
    if problem.load.stages:
        return "the load changes in stages"
    if not face or not counterface or math.isinf(face.outer) or not _covers(counterface, face):
        return f"{name} is not a smooth built-in shape on a larger flat face"
    if other.wears or body.coatings:
        return "more than one material wears"
    if not body.wear or body.wear.flake or body.wear.needs_friction:
        return "the law sheds flakes, or needs the shear traction"
    return None


def _contact(pressure: Floats, depth: Floats, speed: float | None) -> LocalContact:
    pressure, depth = (array.ravel() for array in np.broadcast_arrays(pressure, depth))
    return LocalContact(pressure, np.zeros_like(depth), np.full_like(depth, speed or math.nan), depth)


def _slip_per_depth(
    law: Law, mean_pressure: Floats, depth: Floats, share: Floats, speed: float | None
) -> Floats:
    """All points sink alike, so a harder one carries more. For a rate ∝ pᵐ that makes a power mean."""

    def rate(pressure: Floats, at: Floats) -> Floats:
        return np.maximum(law.rate(_contact(pressure[:, None], at, speed)), _NO_WEAR).reshape(at.shape)

    slip = (law.resistance.ratio(depth.ravel()).reshape(depth.shape) if law.resistance else 1) / rate(
        mean_pressure, depth
    )
    first = depth[:, :1]
    power = np.clip(
        np.log(rate(1.01 * mean_pressure, first) / rate(mean_pressure, first)) / np.log(1.01), 0.1, 50
    )
    largest = slip.max(axis=1, keepdims=True)
    return (largest * (share * (slip / largest) ** (1 / power)).sum(axis=1, keepdims=True) ** power).ravel()


def _integral(values: Floats, depth: Floats) -> Floats:
    """From zero, by trapezia in the logarithm of the depth."""
    terms = values * depth
    return np.cumsum(np.append(terms[0] / 2, np.diff(np.log(depth)) * (terms[1:] + terms[:-1]) / 2))


def rigid_curve(problem: Problem, name: str) -> Curve:
    """s = ∫ dh / rate(F / A(h)), where A is the section of the body at the depth h."""
    body = next(one for one in problem.bodies if one.name == name)
    face, law, speed = smooth_outline(problem, body), body.wear, getattr(problem.motion, "speed", None)
    assert face and law and problem.load and isinstance(problem.motion, Sliding)
    depth, length = _DEPTHS * face.height, length_of(problem, face)
    scar = rigid_scar(face, length, depth, _RINGS)
    whole = float(area_within(face, length, np.array(face.outer)))
    pressure = problem.load.value * (whole if problem.load.kind == "pressure" else 1) / scar.area
    distance = _integral(_slip_per_depth(law, pressure, scar.depths, scar.shares, speed), depth)
    met = (distance > 1e-3 * problem.motion.distance) & (distance <= problem.motion.distance)
    for doubt in law.doubts(_contact(pressure[met], depth[met], speed)) if met.any() else ():
        log.warning("%s", doubt)
    return _curve(distance, depth, _integral(scar.area, depth))
