"""Contact at the points of a grid that is finer than either body's mesh."""

from typing import Any

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.bodies.part import Part, Shape, take_shapes
from fewear.bodies.tracks import TrackWear
from fewear.bodies.wear_fields import CellWear, FreshWear, GridWear, WearField
from fewear.contact.contact import OUT_OF_REACH, Contact, drag
from fewear.contact.interface import Outgrown, State
from fewear.contact.pairing.grid_compliance import GridCoupling
from fewear.contact.pairing.passing import grid_shares, is_sampled, placings
from fewear.contact.pairing.site import choose_primary, flatter, force_axes, pair, steep
from fewear.contact.solvers.operators import Transfer
from fewear.kinematics.cycle import Cycle, Pose
from fewear.mesh.shapes import Slab
from fewear.model.problem import Problem
from fewear.preprocess.gridding import Layout
from fewear.preprocess.zones import Form
from fewear.surface.laying import Grid, lay

# The error estimate is a root mean square over asperities, whose errors largely cancel in any result.
_LENIENCE, _SAMPLED_LENIENCE = 3.0, 10.0


def _slopes(grid: Grid, heights: Floats) -> Floats:
    """A single row of zeros if the face is level."""
    field = np.where(np.isfinite(heights), heights, np.nan)
    if np.nanmax(field) == np.nanmin(field):
        return np.zeros((1, len(grid.axes)))
    field = field.reshape(grid.shape)
    slopes = [
        np.gradient(field, axis.spacing, axis=1 - n) if axis.count > 1 else 0 * field
        for n, axis in enumerate(grid.axes)
    ]
    return np.nan_to_num(np.stack(slopes, axis=2)).reshape(grid.size, -1)


def _open_rim(window: Grid, forms: list[Form], axisymmetric: bool) -> Ints:
    """The points on the window's border past which both faces go on."""
    rows, columns = window.shape
    borders = [
        np.arange(rows) * columns + np.array([[0], [columns - 1]]),
        np.arange(columns) + np.array([[0], [window.size - columns]]),
    ]
    rim = []
    for number, axis in enumerate(window.axes):
        for points, outward in zip(borders[number], (-1.5, 1.5), strict=True):
            beyond = window.position[points]
            beyond[:, number] += outward * axis.spacing
            goes_on = np.isfinite(forms[0].height_at(beyond) + forms[1].height_at(beyond))
            rim.append(points[goes_on & ((beyond[:, 0] > 0) | (not axisymmetric))])
    return np.concatenate(rim)


def _nominal_area(parts: tuple[Part, Part], forms: list[Form]) -> float:
    """A slab's mesh may reach past its surface."""
    model = parts[0].model
    slabs = [form for part, form in zip(parts, forms, strict=True) if isinstance(part.body.geometry, Slab)]
    areas = [
        model.thickness * np.prod([np.ptp(form.extent(axis)) for axis in range(model.dim - 1)])
        for form in slabs
    ]
    return float(
        min([*areas, np.inf if model.periodic else pair(parts, choose_primary(parts)).weights.sum()])
    )


def _heights(part: Part, form: Form, grid: Grid) -> Floats:
    return np.zeros(1) if part.model.periodic else form.height_at(grid.position)


def _skin(part: Part, cycle: Cycle, body: int, form: Form, layout: Layout) -> WearField:
    if not (part.body.wears or part.body.surface or np.isfinite(part.body.hardness)):
        return FreshWear(part)
    grid, track = layout.wear_fields[body], cycle.tracks[body]
    roughness = lay(part.body.surface, layout.centres[body], grid) if part.body.surface else None
    if track and not (track.is_fresh or part.model.periodic):
        return TrackWear(part, track, grid.edges, roughness, cycle.passage(cycle.poses[0], body))
    passes = track is not None and grid.size != layout.window.size
    wear_field = GridWear(part, grid, np.zeros(1) if passes else _heights(part, form, grid), roughness)
    wear_field.opening = 0.0 if track and track.is_fresh else 1.0
    return wear_field


class RoughInterface:
    def __init__(
        self, problem: Problem, parts: tuple[Part, Part], cycle: Cycle, forms: list[Form], layout: Layout
    ) -> None:
        window, model = layout.window, problem.model
        self.parts, self.cycle, self._window, self._forms = parts, cycle, window, forms
        self._fields, self._friction = problem.settings.fields, problem.friction
        self.nominal_area = _nominal_area(parts, forms)
        self.wear_fields = tuple(_skin(parts[body], cycle, body, forms[body], layout) for body in range(2))
        self.sampled = is_sampled(cycle, self.wear_fields)
        self.tolerance_factor = _SAMPLED_LENIENCE if self.sampled else _LENIENCE
        self._heights = [_heights(part, form, window) for part, form in zip(parts, forms, strict=True)]
        self._rim = np.empty(0, int) if model.periodic else _open_rim(window, forms, model.axisymmetric)
        self._weights = window.cell_size * parts[0].face.true_size(window.position) * np.ones(window.size)
        own = [_slopes(window, self._heights[0]), -_slopes(window, self._heights[1])]
        keeping = [
            slopes for slopes, wear_field in zip(own, self.wear_fields, strict=True) if not wear_field.changes
        ]
        secant = np.sqrt(1 + ((keeping[0] if len(keeping) == 1 else flatter(*own)) ** 2).sum(axis=1))
        self._secant = secant if secant.max() > 1 else 1.0
        for body, wear_field in enumerate(self.wear_fields):
            if secant.max() > 1 and isinstance(wear_field, GridWear):
                wear_field.slope_cosine = 1 / np.maximum(
                    self._exposure(body, 0.0, 0.0).spread(self._weights * secant), 1
                )
        self._coupling = GridCoupling(parts, window, self._weights, flatter(*own))
        self._slopes = steep(self._coupling.slopes)
        self._rebuild([body for body, part in enumerate(parts) if part.materials])
        self.touch = float(
            self._contact(*placings(cycle, self.wear_fields, window, 0)[0], touch=0.0).gap.min()
        )
        self._place(0)
        self.is_expensive = len(self.contacts) > 1

    def _rebuild(self, bodies: list[int]) -> None:
        model = self.parts[0].model
        for body in bodies:
            if self._fields or not model.periodic:
                self._coupling.condense(
                    body, force_axes(model, self.cycle, self._friction, [self._coupling.sample_slopes])
                )
            else:
                self.parts[body].mark_built()
        self._coupling.forget()
        self._built = [part.shape for part in self.parts]

    def _exposure(self, body: int, shift: float, travel: float) -> Transfer:
        wear_field, track = self.wear_fields[body], self.cycle.tracks[body]
        if not isinstance(wear_field, CellWear):
            return Transfer(
                wear_field.areas, sparse.csr_array((self._window.size, len(wear_field.areas))), 0.0
            )
        wraps = wear_field.part.model.periodic or bool(track and track.closed)
        matrix = grid_shares(wear_field, self._window, shift, travel * (body == self.cycle.mover), wraps)
        return Transfer(wear_field.areas, matrix, wear_field.opening_at(self._secant))

    def _contact(self, pose: Pose, shifts: list[float], touch: float) -> Contact:
        position, gap = self._window.position, np.full(self._window.size, -touch)
        first, second = transfers = [
            self._exposure(body, shift, pose.travel) for body, shift in enumerate(shifts)
        ]
        for body, (wear_field, transfer, shift) in enumerate(
            zip(self.wear_fields, transfers, shifts, strict=True)
        ):
            moves = shift and not (self.cycle.tracks[body] or wear_field.part.model.periodic)
            gap += (
                self._forms[body].height_at(position + shift * np.eye(position.shape[1])[0])
                if moves
                else self._heights[body]
            )
            gap -= 0.0 if wear_field.roughness is None else transfer.sample(wear_field.roughness)
        # Built now, while the parts have the shapes that the compliance stands for.
        for kinds in np.ndindex(*[position.shape[1] + 1] * 2) if pose.may_stick else ():
            self._coupling.component(*kinds)
        dragging = drag(self.parts[0].model, pose, self._friction, position)
        return Contact(
            pose,
            position,
            self._weights,
            np.minimum(gap, OUT_OF_REACH),
            self._coupling.dragged(dragging),
            self._coupling.component,
            (first, second),
            self._friction,
            dragging,
            self._slopes,
            self._secant,
        )

    def _place(self, step: int) -> None:
        self.contacts = [
            self._contact(pose, shifts, self.touch)
            for pose, shifts in placings(self.cycle, self.wear_fields, self._window, step)
        ]

    def widen(self, state: State) -> bool:
        if any(solution.pressure[self._rim].any() for solution in state.solutions if solution):
            raise Outgrown
        return False

    def follow(self, state: State, allowed_staleness: float) -> State:
        width = max(axis.end - axis.start for axis in self._window.axes)
        for part, wear_field, wear in zip(self.parts, self.wear_fields, state.wear, strict=True):
            part.wear_to(wear_field.recession(wear))
        if stale := [body for body, part in enumerate(self.parts) if part.is_stale(width, allowed_staleness)]:
            self._rebuild(stale)
            self._place(state.steps - 1)
        return state

    def saved(self) -> dict[str, Any]:
        return {"built": self._built}

    def restore(self, saved: dict[str, Any], shapes: list[Shape], state: State) -> None:
        take_shapes(self.parts, saved["built"])
        self._rebuild([])
        self._place(state.steps - 1)
        take_shapes(self.parts, shapes)

    def carry(self, state: State) -> State:
        return state

    def prepare(self, state: State) -> None:
        if self.sampled:
            self._place(state.steps)

    def face_loads(self, state: State, body: int) -> tuple[Floats, Floats]:
        solution = state.solutions[0]
        assert solution is not None
        forces = self._coupling.face_forces(body, solution.pressure, self.contacts[0].shear(solution))
        return forces, self._coupling.face_pressure(body, solution.pressure)
