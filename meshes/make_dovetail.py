"""Write dovetail.inp: a blade's root between two posts of its disc, on flanks at 45°. Lengths are in mm.

Run `python meshes/make_dovetail.py`.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from fewear.arrays import Floats

NECK, FLANK, POST = 5.0, 6.0, 24.0
"""The neck's half-width, the flank's height, and the half-width over both posts."""
LAND, BLEND = 2.0, 30.0
"""The height of a post's straight land, and the radius with which it falls away at either end."""
ALONG_FLANK = np.linspace(-5.5, -0.5, 21)
ACROSS = np.array([0, 0.03, 0.09, 0.2, 0.4, 0.7, 1])


def blade_side(y: Floats) -> Floats:
    return NECK - y.clip(-FLANK, 0)


def post_side(y: Floats) -> Floats:
    on_flank = y.clip(ALONG_FLANK[0], ALONG_FLANK[-1])
    beyond = np.sqrt(2) * np.maximum(np.abs(on_flank + FLANK / 2) - LAND / 2, 0)
    undercut = np.interp(y, [-7, ALONG_FLANK[0]], [2, 0])
    return NECK - on_flank + np.sqrt(2) * beyond**2 / (2 * BLEND) + undercut


def cells(heights: Floats, shares: Floats, x_at: Callable[[Floats, Floats], Floats]) -> Floats:
    """(cells, 8, 2): the nodes of quadratic quadrilaterals, anticlockwise if x grows with the share."""
    local = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]) / 2
    rows, columns = np.indices((len(heights) - 1, len(shares) - 1)).reshape(2, -1, 1)
    y = np.interp(rows + local[:, 1], np.arange(len(heights)), heights)
    share = np.interp(columns + local[:, 0], np.arange(len(shares)), shares)
    return np.stack([x_at(share, y), y], axis=2)


def cards(name: str, nodes: Floats, faces: dict[str, Callable[[Floats, Floats], Floats]]) -> Iterator[str]:
    points, numbers = np.unique(nodes.reshape(-1, 2).round(6) + 0.0, axis=0, return_inverse=True)
    numbers = numbers.reshape(-1, 8)
    yield from (f"*Part, name={name}", "*Node")
    yield from (f"{i},{x:.8g},{y:.8g}" for i, (x, y) in enumerate(points, 1))
    yield f"*Element, type=CPE8, elset={name}"
    yield from (",".join(map(str, [i, *row])) for i, row in enumerate(numbers + 1, 1))
    free = np.bincount(numbers.ravel())[numbers[:, 4:]] == 1
    for face, holds in faces.items():
        yield f"*Surface, name={face}"
        yield from (
            f"{i + 1},S{side + 1}" for i, side in np.argwhere(free & holds(*points.T)[numbers[:, 4:]])
        )
    yield "*End Part"


def deck() -> Iterator[str]:
    yield from ("*Heading", "Dovetail root and disc posts, plane strain, mm. Made by make_dovetail.py.")
    blade = cells(
        np.array([-8, -7, -FLANK, *ALONG_FLANK, 0, 1, 3, 6]),
        np.union1d(ACROSS - 1, 1 - ACROSS),
        lambda share, y: share * blade_side(y),
    )
    yield from cards(
        "blade",
        blade,
        {"blade_flanks": lambda x, y: (y > -FLANK) & (y < 0), "blade_neck": lambda x, y: np.isclose(y, 6)},
    )
    heights = np.array([-12, -9, -7, -6, *ALONG_FLANK, 0.5, 2])
    right = cells(heights, ACROSS, lambda share, y: post_side(y) + share * (POST - post_side(y)))
    left = (right * [-1, 1])[:, [1, 0, 3, 2, 4, 7, 6, 5]]
    yield from cards(
        "disc",
        np.vstack([left, right]),
        {
            "disc_flanks": lambda x, y: (y > ALONG_FLANK[0]) & (y < ALONG_FLANK[-1]) & (np.abs(x) < POST / 2),
            "disc_rim": lambda x, y: np.isclose(y, -12) | np.isclose(np.abs(x), POST),
        },
    )
    yield "*Assembly, name=rotor"
    for name in ("blade", "disc"):
        yield from (f"*Instance, name={name}, part={name}", "*End Instance")
    yield "*End Assembly"


if __name__ == "__main__":
    Path(__file__).with_name("dovetail.inp").write_text("\n".join(deck()) + "\n", newline="\n")
