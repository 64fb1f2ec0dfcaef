"""Conservative transfer between intervals and rows of cells."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints


def shares(low: Floats, high: Floats, edges: Floats) -> sparse.csr_array:
    """(intervals, cells): how each interval divides among the cells. The end cells take what lies beyond."""
    slack = 1e-6 * (high - low)
    first = (np.searchsorted(edges, low + slack, side="right") - 1).clip(0, len(edges) - 2)
    last = (np.searchsorted(edges, high - slack, side="left") - 1).clip(first, len(edges) - 2)
    pointers = np.concatenate([[0], np.cumsum(last - first + 1)])
    rows = np.repeat(np.arange(len(low)), np.diff(pointers))
    cells = first[rows] + np.arange(pointers[-1]) - pointers[rows]
    start = np.where(cells == first[rows], low[rows], edges[cells])
    end = np.where(cells == last[rows], high[rows], edges[cells + 1])
    values = np.divide(end - start, (high - low)[rows], out=np.ones(len(rows)), where=(last > first)[rows])
    return sparse.csr_array((values, cells, pointers), shape=(len(low), len(edges) - 1))


def on_both_axes(along: list[sparse.csr_array]) -> sparse.csr_array:
    """The shares of boxes among a grid's cells, from each box's shares along x and along y."""
    if len(along) == 1:
        return along[0]
    x, y = along
    counts_x, counts_y = np.diff(x.indptr), np.diff(y.indptr)
    pointers = np.concatenate([[0], np.cumsum(counts_x * counts_y)])
    rows = np.repeat(np.arange(x.shape[0]), np.diff(pointers))
    in_y, in_x = np.divmod(np.arange(pointers[-1]) - pointers[rows], counts_x[rows])
    in_x, in_y = in_x + x.indptr[rows], in_y + y.indptr[rows]
    entries = (x.data[in_x] * y.data[in_y], x.indices[in_x] + x.shape[1] * y.indices[in_y], pointers)
    return sparse.csr_array(entries, shape=(x.shape[0], x.shape[1] * y.shape[1]))


def handed_on(amounts: Floats, source: Sequence[Floats], target: Sequence[Floats]) -> Floats:
    """Amounts in the cells of one grid, shared out to those of another. Grids are edges along x and y."""
    x, *y = (shares(own[:-1], own[1:], other) for own, other in zip(source, target, strict=True))
    amounts = amounts.reshape(-1, x.shape[0])
    return ((y[0].T @ amounts if y else amounts) @ x).ravel()


def cells_beside(shape: tuple[int, int], cell: int) -> Ints:
    """Those that share an edge with one cell of a grid of rows and columns."""
    around = np.array(divmod(cell, shape[1])) + np.array([[0, 1], [0, -1], [1, 0], [-1, 0]])
    return around[((around >= 0) & (around < shape)).all(axis=1)] @ [shape[1], 1]
