"""The step from one worn solid to the next."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fewear.arrays import Floats
from fewear.errors import SolverError
from fewear.mesh.ale.lifting import Lifting, RestingRim
from fewear.mesh.ale.normals import AlongNormals
from fewear.mesh.ale.quality import qualities
from fewear.mesh.ale.relax import relaxed
from fewear.mesh.ale.remesh import remeshed
from fewear.mesh.ale.sides import Sides
from fewear.mesh.ale.sliding import Sliding, heights_at
from fewear.mesh.cells import reference
from fewear.mesh.planes import planes_of, within_planes
from fewear.mesh.solid import Solid

# Repair begins when a cell falls to this fraction of the worst that the mesh came with.
_TOLERATED = 0.05
# Repair aims this many times higher, so that it lasts.
_MARGIN = 5.0
# Where repair falls short, a cell is still used unless it is this many times lower.
_UNUSABLE = 100.0
_SOUND, _SLIGHT = 15.0, 0.02  # Times the floor; and of the shortest edge.
_HALVINGS = 5
_STUCK = (
    "the mesh cannot follow the wear any deeper, even after remeshing: the body is nearly worn through, "
    "or the scar has reached a shoulder, a hole or the edge of the contact face. Widen the contact face, "
    "use finer cells there, or set a wear limit"
)


def _worst(solid: Solid) -> float:
    return float(qualities(solid.mesh).min())


class MeshMotion:
    """Removes wear from a solid: up the last axis if its contact face looks down it, or `along_normals`."""

    def __init__(self, solid: Solid, along_normals: bool = False) -> None:
        self._unworn = solid
        self._sound: Solid | None = None
        self._normals = AlongNormals(solid) if along_normals else None

    @property
    def directions(self) -> Floats | None:
        return self._normals.directions if self._normals else None

    @cached_property
    def headroom(self) -> Floats:
        """For each contact node, the total recession at which the body wears through. Zero on the support."""
        return self._normals.headroom if self._normals else self._sides.headroom()

    @cached_property
    def slides(self) -> bool:
        """Whether contact nodes may move laterally, as they do once a rim on a slanted side wears."""
        return self._normals.slides if self._normals else bool(self._sides.ramps.any())

    def advance(self, solid: Solid, increment: Floats) -> Solid:
        """The solid with its contact face receded. Contact nodes and faces keep their order."""
        nodes = solid.contact_nodes
        if not np.isfinite(increment).all():
            raise SolverError("the wear depth is not finite, so the mesh cannot follow it")
        recession = np.where(np.isin(nodes, solid.support), 0.0, increment)
        surface = solid.mesh.points[nodes, -1] + recession
        if not (self._normals or self.slides):
            total = surface - self._unworn.mesh.points[self._unworn.contact_nodes, -1]
            if ((total >= self.headroom) & (self.headroom > 0)).any():
                raise SolverError("the body is worn through; shorten the run or set a wear limit")
        current, done, step = solid, 0.0, 1.0
        while done < 1 and recession.any():
            # Halving a long step is cheaper than remeshing a tangle.
            stepped = self._step(current, recession * (step / (1 - done)), untangle=step <= 0.25)
            if stepped is None:
                step /= 2
                if step < 0.5**_HALVINGS:
                    raise SolverError(_STUCK)
                continue
            current, done = stepped, done + step
            reached = current.mesh.points[current.contact_nodes]
            if self._normals:
                recession = recession * (1 - done) / (1 - done + step)
            elif done < 1:
                recession = heights_at(solid, surface, reached[:, :-1]) - reached[:, -1]
        return current

    @cached_property
    def _sides(self) -> Sides:
        return Sides(self._unworn)

    @cached_property
    def _lifting(self) -> Lifting:
        return RestingRim(self._sides)

    @cached_property
    def _floor(self) -> float:
        worst = _worst(self._unworn)
        # A mesh may come with a cell that is slightly folded at a corner.
        return _TOLERATED * worst if worst > 0 else 2 * worst

    @cached_property
    def _harmless(self) -> float:
        """A motion of the nodes that is slight beside the thinnest cell."""
        mesh = self._unworn.mesh
        sides = [
            np.diff(mesh.points[nodes[:, : reference(name).corners]], axis=1)
            for name, nodes in mesh.cells.items()
        ]
        return _SLIGHT * min(float(np.linalg.norm(one, axis=2).min()) for one in sides)

    def _is_near_sound(self, solid: Solid) -> bool:
        """Whether it has barely moved from a mesh that was well above the floor. That spares checking it."""
        sound = self._sound
        if (
            sound is None
            or sound.mesh.cells is not solid.mesh.cells
            or solid.mesh.cells is not self._unworn.mesh.cells
        ):
            return False
        return bool(np.abs(solid.mesh.points - sound.mesh.points).max() < self._harmless)

    def _step(self, solid: Solid, recession: Floats, untangle: bool) -> Solid | None:
        tried, start, planes = [], solid.mesh.points, planes_of(solid)
        for points in (self._normals.motions if self._normals else self._motions)(solid, recession):
            moved = solid.moved(start + within_planes(planes, points - start) if planes else points)
            if self._is_near_sound(moved):
                return moved
            worst = _worst(moved)
            if worst >= self._floor:
                self._sound = moved if worst >= _SOUND * self._floor > 0 else None
                return moved
            tried.append((worst, moved))
        repaired = self._repaired(max(tried, key=lambda pair: pair[0])[1], untangle)
        return repaired if _worst(repaired) >= min(self._floor, self._floor / _UNUSABLE) else None

    def _motions(self, solid: Solid, recession: Floats) -> Iterator[Floats]:
        """Ways to place the nodes, the cheapest and most faithful first."""
        points, up = solid.mesh.points, np.eye(solid.mesh.dim)[-1]
        rim = self._sides.on_ramp[self._unworn.contact_nodes]
        rim_wears = np.abs(recession[rim]).max(initial=0.0) > 1e-9 * np.abs(recession).max()
        if not rim_wears and self._only_lifted(solid):
            yield points + np.outer(self._lifting.rise(recession), up)
        sides = Sides(solid)
        if not (rim_wears and sides.ramps.any()):
            yield points + np.outer(RestingRim(sides).rise(recession), up)
        if sides.ramps.any():
            yield Sliding(Lifting(sides, sides.held | sides.creased), self._sides).points(recession)
            if (sides.creased & ~sides.held).any():  # A chamfer is wearing away.
                yield Sliding(Lifting(sides, sides.held), self._sides).points(recession)

    def _only_lifted(self, solid: Solid) -> bool:
        """Whether the solid differs from the unworn one in heights alone, so that its fibres are known."""
        mesh, unworn = solid.mesh, self._unworn.mesh
        return (
            np.array_equal(mesh.points[:, :-1], unworn.points[:, :-1])
            and mesh.cells.keys() == unworn.cells.keys()
            and all(np.array_equal(nodes, unworn.cells[name]) for name, nodes in mesh.cells.items())
        )

    def _repaired(self, solid: Solid, untangle: bool) -> Solid:
        goal = _MARGIN * abs(self._floor)
        solid = relaxed(solid, goal)
        worst = _worst(solid)
        if worst < self._floor and (untangle or worst > 0):
            solid = relaxed(remeshed(solid, goal), goal)
        return solid
