"""The depth and life of a rigid body that slides under a uniform pressure, by any law."""

from collections.abc import Iterator

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.laws.archard import Archard
from fewear.laws.law import LocalContact
from fewear.laws.layers import LayerStack
from fewear.mesh.outlines import Outline
from fewear.model.problem import Body, Problem
from fewear.model.result import Comparison, Result
from fewear.postprocess.contact_shape import curvature_of, line_length, nominal_area
from fewear.postprocess.rigid_scar import length_of, rigid_scar, smooth_outline
from fewear.postprocess.scar_forms import is_steady

_RINGS = 64


def _law_name(body: Body) -> str:
    law = body.layer_stack.layers[0].law
    if len(body.layer_stack.layers) > 1:
        return "layer by layer"
    return "Izmailov" if isinstance(law, Archard) and law.hardness else type(law).__name__


def _model_name(problem: Problem, body: Body, other: Body) -> str | None:
    if nominal_area(problem, body, other):
        return f"{_law_name(body)} at nominal pressure"
    curvature, length = curvature_of(body), line_length(problem)
    if not curvature or curvature < 0 or curvature_of(other) != 0 or length == 0:
        return None
    return f"{_law_name(body)}, rigid {'spherical cap' if length is None else 'circular segment'}"


def _curve(
    problem: Problem, layer_stack: LayerStack, face: Outline, force: float, deepest: float
) -> tuple[Floats, Floats]:
    """Distance against depth, as far as wear goes on.

    The rim of a curved scar is still in the top layer, so the resistance to wear is averaged over the scar.
    """
    deepest = min(deepest, face.height, layer_stack.layers[-1].bottom)
    depths = np.append(0, np.geomspace(1e-6 * deepest, deepest, 2000))
    middles, speed = (depths[1:] + depths[:-1]) / 2, getattr(problem.motion, "speed", None) or np.nan
    scar = rigid_scar(face, line_length(problem) or length_of(problem, face), middles, _RINGS)
    ratios, steps = scar.depths / middles[:, None], np.zeros(len(middles))
    for layer in layer_stack.layers:
        before, after = (
            np.clip(at[:, None] * ratios, layer.top, layer.bottom) for at in (depths[:-1], depths[1:])
        )
        step, _ = cut = np.nonzero(after - before)
        start, end, pressure = before[cut], after[cut], force / scar.area[step]
        contact = LocalContact(
            pressure, problem.friction * pressure, np.full(len(step), speed), (start + end) / 2 - layer.top
        )
        with np.errstate(all="ignore"):
            slips = (layer.dose_to(end) - layer.dose_to(start)) / layer.law.rate(contact)
        steps += np.bincount(step, slips * scar.shares[cut] / ratios[cut], len(steps))
    distances = np.append(0, np.cumsum(steps))
    return distances[np.isfinite(distances)], depths[np.isfinite(distances)]


def under_uniform_pressure(problem: Problem, result: Result, body: Body, other: Body) -> Iterator[Comparison]:
    worn, face = result.bodies[body.name].max_depth, smooth_outline(problem, body)
    if not is_steady(problem) or other.wears or not worn or not face or np.isinf(face.outer):
        return
    if not (name := _model_name(problem, body, other)):
        return
    first = result.initial
    peaked = first.max_pressure * first.contact_area > 1.5 * first.force
    if nominal_area(problem, body, other) and peaked and worn < abs(first.approach):
        return  # The peak at the edge has not yet worn away.
    try:
        distances, depths = _curve(problem, body.layer_stack, face, result.final.force, 20 * worn)
    except InputError:  # A user's law need not hold at the pressures of a rigid contact.
        return
    if result.distance <= distances[-1]:
        depth = float(np.interp(result.distance, distances, depths))
        yield Comparison(name, f"bodies.{body.name}.max_depth", depth, worn)
    if result.status == "limit_reached" and problem.max_depth and problem.max_depth <= depths[-1]:
        life = float(np.interp(problem.max_depth, depths, distances))
        yield Comparison(f"{name}: life", "distance", life, float(result.distance))
