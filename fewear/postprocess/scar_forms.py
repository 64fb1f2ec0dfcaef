"""The depth of the scar that rigid bodies would wear, for a rate in proportion to the pressure."""

import math
from collections.abc import Iterator

from fewear.analytic import hertz, scars
from fewear.analytic.roots import where_reached
from fewear.kinematics import motions
from fewear.mesh import shapes
from fewear.model.problem import Body, Problem
from fewear.model.result import Result
from fewear.postprocess.contact_shape import annulus, curvature_of, line_length

Depths = Iterator[tuple[str, float]]


def hertz_contact(problem: Problem, force: float, radius: float) -> hertz.HertzContact:
    length, modulus = line_length(problem), problem.combined_modulus
    if length is None:
        return hertz.point_contact(force, radius, modulus)
    return hertz.line_contact(force / length, radius, modulus)


def is_steady(problem: Problem) -> bool:
    return isinstance(problem.motion, motions.Sliding) and not problem.stages


def _indentation(problem: Problem, result: Result, radius: float) -> float:
    """Shallower wear than this only reshapes an elastic contact."""
    return hertz_contact(problem, float(result.history["force"].max()), radius).half_width ** 2 / radius


def _flattened(problem: Problem, result: Result, radius: float, volume: float) -> Depths:
    """A ball or a roller on a flat."""
    length = line_length(problem)
    if length is None and volume < scars.cap_volume(radius, radius):
        name, depth = "rigid spherical cap", scars.cap_depth(volume, radius)
    elif length and volume / length < scars.segment_area(radius, radius):
        name, depth = "rigid circular segment", scars.segment_depth(volume / length, radius)
    else:
        return
    if is_steady(problem) or depth > _indentation(problem, result, radius):
        yield name, depth


def _groove(problem: Problem, result: Result, pin: Body, volume: float, lap: float) -> Depths:
    """The duty factor is the share of the track that lies under the pin."""
    if (radii := annulus(pin)) and not radii[0]:
        duty = math.pi * radii[1] / (2 * lap)
        yield f"flat groove, k p s × duty factor {duty:.2%}", volume / (2 * radii[1] * lap)
    elif (curvature := curvature_of(pin)) and curvature > 0 and line_length(problem) is None:
        radius = 1 / curvature
        if volume / lap < scars.segment_area(radius, radius):
            depth = scars.segment_depth(volume / lap, radius)
            if depth > _indentation(problem, result, radius):
                yield "circular groove (ASTM G99)", depth


def _crescent(problem: Problem, result: Result, bore: float, shaft: float, volume: float) -> Depths:
    """The pressure goes as cos θ out to cos θ₀ = c / (c + h), so k F s = L R [(c + h) θ₀ - c sin θ₀]."""
    clearance, length = bore - shaft, line_length(problem)
    if not length or clearance < 0:
        return

    def measure(depth: float) -> float:
        edge = math.acos(clearance / (clearance + depth)) if depth else 0.0
        return length * shaft * ((clearance + depth) * edge - clearance * math.sin(edge))

    if volume < measure(shaft):
        depth = where_reached(measure, volume, 0.0, shaft)
        if depth > result.initial.approach:
            yield "rigid crescent", depth


def rigid_depths(problem: Problem, result: Result, body: Body, other: Body, volume: float) -> Depths:
    """`volume` is k times the integral of load over slip."""
    motion, own, facing = problem.motion, curvature_of(body), curvature_of(other)
    if other.wears or own is None or facing is None or isinstance(motion, motions.Spin):
        return
    if result.loops and result.final.stick_area:
        return  # The middle has not slipped, and so still stands.
    if own > 0 and facing == 0:
        yield from _flattened(problem, result, 1 / own, volume)
    elif isinstance(motion, motions.PinOnDisc) and isinstance(body.geometry, shapes.Disc | shapes.Flat):
        lap = 2 * math.pi * motion.track_radius
        if (annulus(body) or (0, math.inf))[1] > motion.track_radius:
            yield from _groove(problem, result, other, volume, lap)
    elif own < 0 < facing and isinstance(motion, motions.Journal | motions.Sliding):
        yield from _crescent(problem, result, -1 / own, 1 / facing, volume)
