"""The matrix of the stick-slip equations, formed in one pass."""

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.kernels import kernel


@kernel(fastmath={"contract"})
def project(blocks: Floats, places: Ints, tests: Floats, tractions: Floats, matrix: Floats) -> None:
    """Fills `matrix[i, j]` with test i of the displacement that traction j gives.

    `blocks[r, c]` is the compliance of kind r to kind c among some points, and `places` index those.
    """
    kinds, _, points, _ = blocks.shape
    tested = np.empty((kinds, points))
    for i in range(len(places)):
        tested[:] = 0
        for row in range(kinds):
            test = tests[i, row]
            if test != 0:
                for column in range(kinds):
                    target, source = tested[column], blocks[row, column, places[i]]
                    for point in range(points):
                        target[point] += test * source[point]
        for j in range(len(places)):
            total = 0.0
            for column in range(kinds):
                total += tested[column, places[j]] * tractions[j, column]
            matrix[i, j] = total
