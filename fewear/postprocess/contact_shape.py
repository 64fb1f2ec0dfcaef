"""What the closed forms need to know of the faces of built-in shapes."""

import math

from fewear.mesh import shapes
from fewear.model.problem import Body, Problem


def curvature_of(body: Body) -> float | None:
    """Of a smooth built-in face at its centre."""
    if body.surface:
        return None
    match body.geometry:
        case shapes.Sphere(radius) | shapes.Cylinder(radius):
            return 1 / radius
        case shapes.Pin(tip_radius=float(radius)):
            return 1 / radius
        case shapes.Bushing(radius):
            return -1 / radius
        case shapes.Flat() | shapes.Block() | shapes.Disc() | shapes.Pin():
            return 0.0
    return None


def line_length(problem: Problem) -> float | None:
    """None for a point contact, and zero for a contact that is neither."""
    if problem.model.kind.startswith("plane"):
        return problem.model.thickness
    lying = [isinstance(body.geometry, shapes.Cylinder | shapes.Bushing) for body in problem.bodies]
    if not any(lying):
        return None
    if any(curvature_of(body) and not lies for body, lies in zip(problem.bodies, lying, strict=True)):
        return 0.0
    return min(getattr(body.geometry, "length", None) or float("inf") for body in problem.bodies)


def has_loaded_ends(problem: Problem) -> bool:
    """Whether an elastic body goes on past the ends of a line contact, so that the pressure peaks there."""
    length = line_length(problem) if problem.model.dim == 3 else None
    lengths = [getattr(body.geometry, "length", None) or math.inf for body in problem.bodies if body.material]
    return length is not None and max(lengths) > length


def annulus(body: Body) -> tuple[float, float] | None:
    """The inner and outer radius of a smooth, round, flat face."""
    match None if body.surface else body.geometry:
        case shapes.Ring(inner, outer):
            return inner, outer
        case shapes.Disc(radius) | shapes.Pin(radius, edge_radius=0.0, tip_radius=None):
            return 0.0, radius
    return None


def _half_sizes(problem: Problem, body: Body) -> tuple[float, float] | None:
    """Of the box round a smooth flat face."""
    plane = problem.model.kind.startswith("plane")
    match None if body.surface else body.geometry:
        case shapes.Flat():
            return math.inf, math.inf
        case shapes.Block(width, _, length):
            return width / 2, (0.0 if plane else (length or width) / 2)
    return (radii[1], 0.0 if plane else radii[1]) if (radii := annulus(body)) else None


def nominal_area(problem: Problem, body: Body, other: Body) -> float | None:
    """Of a smooth flat face that lies wholly on the other."""
    own, under = _half_sizes(problem, body), _half_sizes(problem, other)
    if not own or not under or isinstance(other.geometry, shapes.Ring):
        return None
    radii = annulus(body)
    reach = math.hypot(*own) if annulus(other) and not radii else own[0]
    if reach > under[0] or own[1] > under[1]:
        return None
    if problem.model.kind.startswith("plane"):
        return 2 * own[0] * problem.model.thickness
    return math.pi * (radii[1] ** 2 - radii[0] ** 2) if radii else 4 * own[0] * own[1]
