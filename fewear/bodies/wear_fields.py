"""Where a body keeps its wear: on its own nodes, or on a grid of cells."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.bodies.cells import handed_on
from fewear.bodies.part import Part
from fewear.bodies.sampling import sampling
from fewear.mesh.mesh import Mesh
from fewear.surface.laying import Grid
from fewear.surface.topography import Topography


class WearField(ABC):
    """Wear is a value at each point, such that `areas @ wear` is its volume."""

    grid_shape: tuple[int, int] | None = None
    roughness: Floats | None = None
    opening: float = 1.0
    """The gap that a unit of wear opens."""

    def __init__(self, part: Part) -> None:
        self.part = part

    @property
    @abstractmethod
    def areas(self) -> Floats: ...

    @property
    @abstractmethod
    def position(self) -> Floats: ...

    @abstractmethod
    def recession(self, wear: Floats) -> Floats:
        """At the contact nodes of the body's mesh."""

    @abstractmethod
    def cosine(self, wear: Floats) -> Floats | float:
        """Turns wear into depth along the normal."""

    @abstractmethod
    def height(self, loss: Floats) -> Floats:
        """The unloaded face, positive out of the material."""

    @property
    def changes(self) -> bool:
        return self.part.body.wears and self.opening > 0

    def opening_at(self, secant: Floats | float) -> Floats | float:
        """The same along the load, where the face slopes."""
        return self.opening

    def shown(self, field: Floats) -> Floats:
        """At the points of `position`."""
        return field

    def depth(self, wear: Floats) -> Floats:
        return wear * self.cosine(wear)

    def topography(self, loss: Floats) -> Topography | None:
        """The roughness that is left, if the body was given one."""
        return None

    def meshes(self, wear: Floats) -> tuple[Mesh, Mesh]:
        """Unworn and worn, in the body's frame."""
        return self.part.unworn.mesh, self.part.solid.mesh


class NodalWear(WearField):
    """On the body's own contact nodes, as coefficients of the recession."""

    @property
    def areas(self) -> Floats:
        return np.abs(self.part.face.areas)

    @property
    def position(self) -> Floats:
        return self.part.face.position

    def recession(self, wear: Floats) -> Floats:
        return self.part.face.to_nodal @ wear

    def cosine(self, wear: Floats) -> Floats:
        return 1 / np.sqrt(1 + (self.part.face.slopes(self.recession(wear)) ** 2).sum(axis=1))

    def depth(self, wear: Floats) -> Floats:
        return self.recession(wear) * self.cosine(wear) if wear.any() else wear

    def height(self, loss: Floats) -> Floats:
        height = self.part.face.height
        return height.min() - height - self.recession(loss)


class FreshWear(NodalWear):
    """Of a counterface whose points never come back: it loses volume, but no depth anywhere."""

    opening = 0.0

    def recession(self, wear: Floats) -> Floats:
        return np.zeros(len(wear))

    def cosine(self, wear: Floats) -> Floats:
        return np.zeros(len(wear))


def sample_grid(grid: Grid) -> Grid:
    """Fine enough for any mesh under the grid, and cheap to work on."""
    most = 50_000 if len(grid.axes) == 1 else 112
    return Grid(
        tuple(axis.divided(most // 2 if axis.count == 1 else min(axis.count, most)) for axis in grid.axes)
    )


class CellWear(WearField):
    """On rows and columns of cells, with x running fastest."""

    def __init__(self, part: Part, edges: list[Floats], roughness: Floats | None) -> None:
        super().__init__(part)
        self.edges, self.roughness = edges, roughness
        self.form: Floats | float = 0.0
        """NaN off the face."""
        self.slope_cosine: Floats | float = 1.0
        if (
            len(edges) == 2
            and len(edges[0]) > 2
            and np.ptp(np.diff(edges[1])) < 1e-6 * np.diff(edges[1]).max()
        ):
            self.grid_shape = len(edges[1]) - 1, len(edges[0]) - 1

    @cached_property
    def centres(self) -> Floats:
        return np.stack(
            [grid.ravel() for grid in np.meshgrid(*((e[1:] + e[:-1]) / 2 for e in self.edges))], axis=1
        )

    @property
    def cell_sizes(self) -> Floats:
        return np.outer(
            np.diff(self.edges[1]) if len(self.edges) == 2 else 1.0, np.diff(self.edges[0])
        ).ravel()

    def cosine(self, wear: Floats) -> Floats | float:
        return self.opening * self.slope_cosine

    def height(self, loss: Floats) -> Floats:
        unworn = (0.0 if self.roughness is None else self.roughness) - self.form
        return unworn - np.nanmax(unworn) - self.opening * loss

    def topography(self, loss: Floats) -> Topography | None:
        if self.roughness is None:
            return None
        heights = self.roughness - (loss if self.opening else 0.0)
        heights[np.isnan(self.form) | np.zeros(len(heights), bool)] = np.nan
        heights = heights.reshape(-1, len(self.edges[0]) - 1)
        spacing = (float(np.diff(self.edges[axis]).mean()) for axis in (0, -1))
        return Topography(heights, (next(spacing), next(spacing)), self.part.model.periodic)


class GridWear(CellWear):
    """On a grid finer than the body's mesh, as the recession of each cell. The mesh follows its local mean."""

    def __init__(self, part: Part, grid: Grid, form: Floats, roughness: Floats | None) -> None:
        super().__init__(part, grid.edges, roughness)
        self.grid = grid
        if form.max() != form.min():
            self.form = np.where(np.isfinite(form), form, np.nan)

    @cached_property
    def areas(self) -> Floats:
        size = (
            self.part.face.true_size(self.grid.position)
            if self.part.model.axisymmetric
            else self.part.model.thickness
        )
        return self.grid.cell_size * size * np.ones(self.grid.size)

    @property
    def position(self) -> Floats:
        return self.grid.position

    @cached_property
    def _to_mesh(self) -> tuple[Grid, Ints, sparse.csr_array]:
        """Cells hand their volume to samples, those off the face to the nearest on it, and these to nodes."""
        samples = sample_grid(self.grid)
        matrix = sampling(self.part.face, samples.position)
        off_face, owner = np.diff(matrix.indptr).reshape(samples.shape) == 0, np.arange(samples.size)
        if off_face.any():
            from scipy import ndimage

            nearest = ndimage.distance_transform_edt(off_face, return_distances=False, return_indices=True)
            owner = np.ravel_multi_index(tuple(nearest), samples.shape).ravel()
        return samples, owner, matrix.T.tocsr()

    def to_nodes(self, field: Floats) -> Floats:
        """With the same integral."""
        samples, owner, matrix = self._to_mesh
        volumes = handed_on(self.areas * field, self.grid.edges, samples.edges)
        totals = matrix @ np.bincount(owner, volumes, matrix.shape[1])
        return self.part.face.to_nodal @ (totals / self.part.face.areas)

    def recession(self, wear: Floats) -> Floats:
        return self.to_nodes(wear) if self.opening and wear.any() else np.zeros(len(self.part.face))
