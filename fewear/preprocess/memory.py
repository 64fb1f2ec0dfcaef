"""Refusing a job that cannot fit in memory, before it starts."""

from contextlib import suppress
from pathlib import Path

import psutil

from fewear.contact.pairing.layout import Layout
from fewear.errors import InputError
from fewear.kinematics.cycle import Cycle
from fewear.kinematics.poses import first_times, poses_at
from fewear.mesh.solid import Solid
from fewear.model.problem import Problem

# Fitted to measured peaks.
_BYTES_PER_GRID_POINT, _BYTES_PER_POSE_POINT = 200, 70
_BYTES_PER_UNKNOWN = {2: 3000, 3: 4500}
_FACTOR_ENTRIES = 14.0  # Times the unknowns to the power 4/3, in 3D.


def installed_bytes() -> float:
    """Of the machine, or of the container if that is less."""
    limits = [psutil.virtual_memory().total]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(ValueError, OSError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(limits)


def mesh_bytes(nodes: int, dim: int) -> float:
    unknowns = float(nodes) * dim
    return _BYTES_PER_UNKNOWN[dim] * unknowns + (8 * _FACTOR_ENTRIES * unknowns ** (4 / 3) if dim == 3 else 0)


def grid_bytes(points: int, poses: int) -> float:
    return float(points) * (_BYTES_PER_GRID_POINT + _BYTES_PER_POSE_POINT * (poses - 1))


def check_memory(needs: dict[str, float]) -> None:
    """`needs` holds bytes, each under a text that starts with the case key and says what to change."""
    total, installed = sum(needs.values()), installed_bytes()
    if total > installed:
        raise InputError(
            f"{max(needs, key=needs.__getitem__)}: the run would need about {total / 1e9:,.1f} GB of memory, "
            f"and there are {installed / 1e9:.1f} GB"
        )


def check_size(problem: Problem, nodes: list[int], layout: Layout | None, cycle: Cycle) -> None:
    needs = {}
    for body, count in zip(problem.ordered, nodes, strict=True):
        remedy = (
            f"bodies.{body.name}.mesh: coarsen it away from the contact"
            if isinstance(body.geometry, Solid)
            else "solver.refinement: lower it"
        )
        needs[f"{remedy}, since {body.name} has {count:,} nodes"] = (
            mesh_bytes(count, problem.model.dim) if body.material else 0.0
        )
        if body.surface and layout:
            points = max(grid.size for grid in layout.cells)
            runs = any(
                one.surface and track for one, track in zip(problem.ordered, cycle.tracks, strict=True)
            )
            poses = 12 if runs else len(poses_at(cycle, first_times(cycle), bool(problem.friction)))
            key = f"bodies.{body.name}.surface: crop or resample it, since the contact has {points:,} points"
            needs[key] = grid_bytes(points, poses)
    check_memory(needs)
