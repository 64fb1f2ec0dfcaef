"""Structured meshes of a body's outline, seen along the load."""

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Mesh

_TENSOR_CELLS = {
    1: ("line", "line3"),
    2: ("quad", "quad9"),
    3: ("hexahedron", "hexahedron27"),
}


def tensor_cell(dim: int, order: int) -> str:
    return _TENSOR_CELLS[dim][order - 1]


def with_midpoints(breaks: Floats, order: int) -> Floats:
    """The nodes of a row of elements with these ends."""
    return np.interp(np.arange(order * (len(breaks) - 1) + 1) / order, np.arange(len(breaks)), breaks)


def grid_cells(numbers: Ints, order: int) -> Ints:
    """Cut a structured array of node numbers into cells."""
    offsets = np.rint(reference(tensor_cell(numbers.ndim, order)).nodes * order).astype(int)
    windows = [
        tuple(slice(step, size - order + step, order) for step, size in zip(node, numbers.shape, strict=True))
        for node in offsets
    ]
    return np.stack([numbers[window].ravel() for window in windows], axis=1)


def rectangle(breaks: list[Floats], order: int, closed: bool = False) -> Mesh:
    """A line or a rectangle. If `closed`, the last nodes along x are the first ones."""
    axes = [with_midpoints(ends, order) for ends in breaks]
    if closed:
        axes[0] = axes[0][:-1]
    grids = np.meshgrid(*axes, indexing="ij")
    numbers = np.arange(grids[0].size).reshape(grids[0].shape)
    if closed:
        numbers = np.concatenate([numbers, numbers[:1]])
    points = np.stack([grid.ravel() for grid in grids], axis=1)
    return Mesh(points, {tensor_cell(len(axes), order): grid_cells(numbers, order)})


def directions(count: int) -> Floats:
    angles = 2 * np.pi * np.arange(count) / count - np.pi / 4
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def _ring_cells(numbers: Ints, order: int) -> Ints:
    return grid_cells(np.hstack([numbers, numbers[:, :1]]), order)


def circle(radii: Floats, sectors: int, order: int) -> Mesh:
    """An annulus, or a disc with a square core if the radii start at zero. `sectors` divides by 4.

    Each radius above zero is a ring of element edges.
    """
    name, count = tensor_cell(2, order), sectors * order
    if radii[0] > 0:
        rings = with_midpoints(radii, order)[:, None, None] * directions(count)
        numbers = np.arange(len(rings) * count).reshape(-1, count)
        return Mesh(rings.reshape(-1, 2), {name: _ring_cells(numbers, order)})
    core = rectangle([np.linspace(-0.45, 0.45, sectors // 4 + 1) * radii[1]] * 2, order)
    square = np.arange(len(core.points)).reshape(count // 4 + 1, -1)
    rim = np.concatenate([square[-1, :-1], square[:0:-1, -1], square[0, :0:-1], square[:-1, 0]])
    rings = with_midpoints(radii[1:], order)[:, None, None] * directions(count)
    if order == 2:
        rings = np.concatenate([[(core.points[rim] + rings[0]) / 2], rings])
    numbers = np.vstack([rim, square.size + np.arange(len(rings) * count).reshape(-1, count)])
    cells = np.vstack([core.cells[name], _ring_cells(numbers, order)])
    return Mesh(np.vstack([core.points, rings.reshape(-1, 2)]), {name: cells})


def sector(disc: Mesh, normals: list[Floats]) -> Mesh:
    """The part of a `circle` behind one or two lines through its centre. Its sectors divide by 8."""
    ((name, cells),), middle = disc.cells.items(), -(normals[0] + normals[-1])
    wanted = np.pi - np.arccos(np.clip(normals[0] @ normals[-1], -1, 1))
    taken, (x, y) = np.pi if wanted > 0.51 * np.pi else np.pi / 2, disc.points[cells].mean(axis=1).T
    cells = cells[(y > 0) & (np.arctan2(y, x) < taken)]
    used = np.unique(cells)
    x, y = disc.points[used].T
    angles = np.arctan2(middle[1], middle[0]) + wanted * (np.arctan2(np.abs(y), x) / taken - 0.5)
    points = np.hypot(x, y)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    return Mesh(points, {name: used.searchsorted(cells)})


def framed(radii: Floats, kept: int, rim: Floats, order: int) -> Mesh:
    """A disc whose rings past `radii[kept]` open out to a rim of nodes, which start at -45°."""
    mesh = circle(radii, len(rim) // order, order)
    shares = (with_midpoints(radii[kept:], order)[:, None, None] - radii[kept]) / (radii[-1] - radii[kept])
    rings = (1 - shares) * radii[kept] * directions(len(rim)) + shares * rim
    return mesh.moved(np.vstack([mesh.points[: -rings[..., 0].size], rings.reshape(-1, 2)]))


def rectangle_rim(half_sizes: tuple[float, float], count: int) -> Floats:
    rays = directions(count)
    return rays / np.abs(rays).max(axis=1, keepdims=True) * half_sizes
