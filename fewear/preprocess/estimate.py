"""Rough forecasts of how far the contact and the scar will reach, to size the meshes before solving."""

from dataclasses import dataclass

import numpy as np

from fewear.arrays import Floats
from fewear.kinematics.cycle import Cycle
from fewear.laws.law import LocalContact
from fewear.model.problem import Problem


@dataclass(frozen=True)
class Levels:
    """The points whose unloaded gap is under a level are in contact."""

    touch: float
    scar: float
    approach: float
    """Elastic part only."""


def combined_modulus(problem: Problem) -> float:
    """Of the softest layer of each body."""
    materials = [min(body.materials, key=lambda one: one.E) for body in problem.bodies if body.materials]
    return 1 / sum(1 / material.contact_modulus(problem.model.kind) for material in materials)


def _elastic_forces(problem: Problem, position: Floats, levels: Floats, areas: Floats) -> Floats:
    """The force at which contact reaches each level. Exact for Hertz contacts."""
    if problem.model.kind.startswith("plane"):
        length = np.full(len(levels), problem.model.thickness)
    elif position.shape[1] == 1:  # Radii.
        length = 0.85 * np.maximum(2 * np.maximum.accumulate(position[:, 0]), np.sqrt(areas))
    else:
        extents = np.maximum.accumulate(position) - np.minimum.accumulate(position)
        length = 0.85 * np.maximum(extents.max(axis=1), np.sqrt(areas))
    return np.pi / 2 * combined_modulus(problem) * length * levels


def _wear_level(
    problem: Problem, cycle: Cycle, position: Floats, levels: Floats, areas: Floats, force: float
) -> float:
    """Integrates the wear of rigid bodies under a uniform pressure."""
    slip = sum(
        np.maximum.accumulate(np.broadcast_to(pose.load * pose.slip_at(position), levels.shape))
        for pose in cycle.poses
    )
    pressure = force / areas
    speed = np.ones(len(levels)) * slip / (cycle.period or np.nan)
    contact = LocalContact(pressure, problem.friction * pressure, speed, levels)
    rates = np.zeros(len(levels))
    width = 2 * np.maximum.accumulate(np.abs(position[:, 0])) * (1 if problem.model.dim == 2 else np.pi / 4)
    for body, track in zip(problem.ordered, cycle.tracks, strict=True):
        if body.wears and not (track and track.is_fresh):
            # The fastest layer so far, so that the scar is not underestimated.
            layers = [
                layer.law.rate(contact)
                / layer.resistance(np.maximum(levels, layer.top))
                * (levels >= layer.top)
                for layer in body.layer_stack.layers
            ]
            rates += np.max(layers, axis=0) * slip * (width / (width + track.length) if track else 1)
    if not rates.any() or not cycle.count:
        return 0.0
    rates = np.maximum(rates, 1e-12 * rates.max())
    cycles = np.cumsum(np.diff(levels, prepend=0) / rates)
    return float(np.interp(cycle.count, cycles, levels) + max(0, cycle.count - cycles[-1]) * rates[-1])


def forecast(problem: Problem, cycle: Cycle, position: Floats, gap: Floats, weights: Floats) -> Levels:
    """From samples of the unloaded gap, whose least is zero, and their areas."""
    order = np.argsort(gap, kind="stable")
    position, levels, areas = position[order], gap[order], np.cumsum(weights[order])
    forces, load = _elastic_forces(problem, position, levels, areas), problem.load
    # The bulk of a body in line contact takes up most of the approach.
    ratio = 10 if problem.model.kind.startswith("plane") else 2
    if load.kind == "displacement":
        touch = load.value / ratio
        force = max(float(np.interp(touch, levels, forces)), 1e-30)
        worn = min(load.value, _wear_level(problem, cycle, position, levels, areas, force) or load.value)
        worn = load.value if cycle.count and worn > 0.01 * touch else worn * bool(cycle.count)
    else:
        force = load.value * (areas[-1] if load.kind == "pressure" else 1)
        per_level = _elastic_forces(problem, position, np.ones(len(levels)), areas)
        touch = float(np.maximum(levels, force / per_level).min())
        yielded = force / min(body.hardness for body in problem.bodies)
        touch = max(touch, float(np.interp(1.3 * yielded, areas, levels))) if yielded else touch
        areas = np.maximum(areas, areas[np.searchsorted(levels, touch, side="right") - 1])
        worn = _wear_level(problem, cycle, position, levels, areas, force)
    if problem.max_depth:
        worn = min(worn, problem.max_depth * sum(body.wears for body in problem.bodies))
    return Levels(touch, touch + worn + min(touch, worn), ratio * touch)
