"""Checks that the parts share. Each message starts with the field's name."""

import math

from fewear.errors import InputError


def millimetres(length: float) -> str:
    return f"{length * 1e3:.5g} mm"


def degrees(angle: float) -> str:
    return f"{math.degrees(angle):.5g}°"


def require(condition: object, key: str, cause: str) -> None:
    if not condition:
        raise InputError(f"{key}: {cause}")


def require_positive(**values: float | None) -> None:
    """None stands for a default, and passes."""
    for key, value in values.items():
        require(value is None or 0 < value < math.inf, key, f"must be positive and finite, not {value}")


def require_radii(inner: float, outer: float) -> None:
    require_positive(inner_radius=inner, outer_radius=outer)
    require(outer > inner, "outer_radius", f"must exceed the inner radius of {millimetres(inner)}")


def require_mesh_settings(dim: int, refinement: float, order: int) -> None:
    require(dim in (2, 3), "dim", f"must be 2 or 3, not {dim}")
    require(order in (1, 2), "order", f"must be 1 or 2, not {order}")
    require_positive(refinement=refinement)
