"""Refusing a job that cannot fit in memory, before it starts."""

from contextlib import suppress
from pathlib import Path

import psutil

from fewear.errors import InputError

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
