"""Contact at the nodes of one body's face, with the other's projected onto them."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.bodies.part import Part, Shape, take_shapes
from fewear.bodies.tracks import TrackWear, track_under_nodes
from fewear.bodies.wear_fields import FreshWear, NodalWear, WearField
from fewear.contact.contact import OUT_OF_REACH, Contact, drag
from fewear.contact.interface import State
from fewear.contact.pairing.mesh_compliance import NodalCompliance
from fewear.contact.pairing.mortar import Projection
from fewear.contact.pairing.site import Pairing, choose_primary, contact_width, force_axes, pair, steep
from fewear.contact.solvers.operators import Transfer
from fewear.kinematics.cycle import Cycle, Pose
from fewear.model.problem import Problem
from fewear.preprocess.estimate import forecast

_FEW_NODES = 400  # Up to this many, sparing nodes that cannot touch saves nothing.
_MOST_DENSE, _CORE = 5000, 3000  # Points. Beyond the first, only the second many are held as a matrix.
_SLOPE_DRIFT = 0.05
_MOST_SMEARS = 6


class NodalInterface:
    sampled = False

    def __init__(self, problem: Problem, parts: tuple[Part, Part], cycle: Cycle) -> None:
        self.parts, self.cycle, self._friction = parts, cycle, problem.friction
        self._primary = choose_primary(parts, cycle.mover if any(map(self._shift, cycle.poses)) else None)
        self._projections: dict[float, Projection] = {}
        whole = self._projection(self._shift(cycle.poses[0]))
        self.touch, self.nominal_area = float(whole.gap.min()), float(whole.weights.sum())
        position, gap = parts[self._primary].face.position[whole.nodes], whole.gap - self.touch
        levels = forecast(problem, cycle, position, gap, whole.weights)
        self._reach = 1.5 * (levels.scar + levels.approach)
        self._scar = float(np.abs(position[gap <= 1.5 * levels.scar, 0]).max())
        self.wear_fields = tuple(self._skin(body, whole.nodes) for body in range(2))
        self._compliances: dict[float, NodalCompliance] = {}
        self.contacts: list[Contact] = []
        self._nodes: Ints = np.empty(0, int)
        self._build(stale=[False, False])

    @property
    def tolerance_factor(self) -> float:
        """The estimate is that of first-order sweeps. Where they are is_expensive, less of that margin is kept."""
        return 6.0 if self._factored else 2.0 if len(self.contacts) > 2 else 1.0

    @property
    def is_expensive(self) -> bool:
        return self._factored or len(self.contacts) > 1

    @property
    def _factored(self) -> bool:
        return len(self._nodes) > _MOST_DENSE and not self.cycle.poses[0].may_stick

    def _skin(self, body: int, nodes: Ints) -> WearField:
        part, track = self.parts[body], self.cycle.tracks[body]
        if track is None:
            return NodalWear(part)
        if track.is_fresh or not part.body.wears:
            return FreshWear(part)
        return track_under_nodes(part, self.cycle, body, self.parts[self._primary].face, nodes, self._scar)

    def _shift(self, pose: Pose) -> float:
        """Of the faces' meshes. A track's mesh stays under the contact, and only its wear moves."""
        return 0.0 if self.cycle.tracks[self.cycle.mover] else float(f"{pose.offset:.12f}")

    def _projection(self, shift: float) -> Projection:
        if shift not in self._projections:
            offset = shift * np.eye(self.parts[0].model.dim - 1)[0]
            self._projections[shift] = pair(self.parts, self._primary, offset)
        return self._projections[shift]

    def _candidates(self) -> Ints:
        clearance = np.full(len(self.parts[self._primary].face), np.inf)
        for pose in self.cycle.poses:
            projection = self._projection(self._shift(pose))
            np.minimum.at(clearance, projection.nodes, projection.gap - projection.gap.min())
        covered = np.sort(clearance[np.isfinite(clearance)])
        self._reach = max(self._reach, float(covered[:_FEW_NODES][-1]))
        self._reach = np.inf if (covered <= self._reach).sum() > _MOST_DENSE else self._reach
        self._all_in = covered[-1] <= self._reach
        return np.flatnonzero(clearance <= self._reach)

    def _on_candidates(self, shift: float) -> Projection:
        return self._projection(shift).on(self._nodes, self.parts[self._primary].face.areas, OUT_OF_REACH)

    def _core(self, pairing: Pairing) -> Ints | None:
        if not self._factored:
            return None
        return np.sort(np.argsort(pairing.projection.gap, kind="stable")[:_CORE])

    def _build(self, stale: list[bool]) -> None:
        self._nodes, self._built = self._candidates(), [part.shape for part in self.parts]
        self._compliances, self.contacts = {}, []  # Lets go of the old factors.
        shifts = dict.fromkeys(map(self._shift, self.cycle.poses))
        pairings = {shift: Pairing(self.parts, self._primary, self._on_candidates(shift)) for shift in shifts}
        self._compliances = {
            shift: NodalCompliance(one, steep(one.contact_slopes()), self._core(one))
            for shift, one in pairings.items()
        }
        axes = force_axes(
            self.parts[0].model,
            self.cycle,
            self._friction,
            [one.slopes for one in self._compliances.values()],
        )
        for body, part in enumerate(self.parts):
            nodes = np.unique(np.concatenate([one.dense_nodes(body) for one in self._compliances.values()]))
            if part.materials and (stale[body] or not part.is_condensed_for(nodes, axes)):
                part.condense(nodes, axes)
        transfers = {
            (body, pose.offset, pose.travel): (pose, wear_field)
            for pose in self.cycle.poses
            for body, wear_field in enumerate(self.wear_fields)
        }
        self._exposures = {
            key: Transfer(wear_field.areas, self._spread(pose, key[0]), wear_field.opening)
            for key, (pose, wear_field) in transfers.items()
        }
        self._set_contacts()

    def _spread(self, pose: Pose, body: int) -> sparse.csr_array:
        """From the contact points to a wear_field, over the whole stretch that the pose stands for."""
        wear_field, face, shift = self.wear_fields[body], self.parts[self._primary].face, self._shift(pose)
        if isinstance(wear_field, TrackWear):
            return wear_field.shares(face, self._nodes, self.cycle.passage(pose, body), pose.travel)
        if body == self._primary or body != self.cycle.mover or not (wear_field.changes and pose.travel):
            return self._compliances[shift].pairing.smooth[body]
        count = int(np.clip(np.ceil(4 * pose.travel / self._scar), 1, _MOST_SMEARS)) | 1
        steps = pose.travel * (np.arange(count) - count // 2) / count
        first, *others = (self._on_candidates(float(f"{shift + step:.12f}")).smooth for step in steps)
        total = sum(others, first)
        return (sparse.diags_array(1 / np.maximum(total.sum(axis=1), 1e-9)) @ total).tocsr()

    def _set_contacts(self) -> None:
        position, self.contacts = self.parts[self._primary].face.position[self._nodes], []
        secants = {
            shift: np.sqrt(1 + (one.pairing.wear_slopes(self.wear_fields) ** 2).sum(axis=1))
            for shift, one in self._compliances.items()
        }
        for pose in self.cycle.poses:
            elastic, secant = self._compliances[self._shift(pose)], secants[self._shift(pose)]
            first, second = (
                self._exposures[body, pose.offset, pose.travel].opened(wear_field.opening_at(secant))
                for body, wear_field in enumerate(self.wear_fields)
            )
            projection, dragging = (
                elastic.pairing.projection,
                drag(self.parts[0].model, pose, self._friction, position),
            )
            contact = Contact(
                pose,
                position,
                projection.weights,
                projection.gap - self.touch,
                elastic.dragged(dragging),
                elastic.component,
                (first, second),
                self._friction,
                dragging,
                elastic.slopes,
                secant,
                elastic.pairing.neighbours,
            )
            self.contacts.append(contact)

    def widen(self, state: State) -> bool:
        pairs = zip(self.contacts, state.solutions, strict=True)
        closing = max(solution.approach - contact.gap.min() for contact, solution in pairs if solution)
        if closing <= self._reach or self._all_in:
            return False
        self._reach = 2 * closing
        self._build(stale=[False, False])
        return True

    def _tilted(self) -> bool:
        return any(
            np.abs(steep(one.pairing.contact_slopes()) - one.slopes).max() > _SLOPE_DRIFT
            for one in self._compliances.values()
        )

    def follow(self, state: State, allowed_staleness: float) -> State:
        assert state.solutions[0] is not None
        faces = [part.face for part in self.parts]
        for part, wear_field, wear in zip(self.parts, self.wear_fields, state.wear, strict=True):
            part.wear_to(wear_field.recession(wear))
        width = contact_width(self.contacts[0].position, state.solutions[0])
        stale = [part.is_stale(width, allowed_staleness) for part in self.parts]
        if any(part.face is not face for part, face in zip(self.parts, faces, strict=True)):
            self._projections = {}
        if any(stale) or not self._projections or self._tilted():
            self._build(stale)
        else:
            self._set_contacts()
        return self.carry(state)

    def saved(self) -> dict[str, Any]:
        return {"built": self._built, "reach": self._reach}

    def restore(self, saved: dict[str, Any], shapes: list[Shape], state: State) -> None:
        self._reach, self._projections = saved["reach"], {}
        take_shapes(self.parts, saved["built"])
        self._build(stale=[False, False])
        take_shapes(self.parts, shapes)
        self._set_contacts()

    def carry(self, state: State) -> State:
        if state.points is not None and not np.array_equal(state.points, self._nodes):
            places = np.searchsorted(state.points, self._nodes).clip(max=len(state.points) - 1)
            kept = state.points[places] == self._nodes
            state = replace(
                state, solutions=tuple(one and one.picked(places, kept) for one in state.solutions)
            )
        return replace(state, points=self._nodes)

    def prepare(self, state: State) -> None:
        pass

    def face_loads(self, state: State, body: int) -> tuple[Floats, Floats]:
        contact, solution = self.contacts[0], state.solutions[0]
        assert solution is not None
        elastic, areas = self._compliances[self._shift(contact.pose)], np.abs(self.parts[body].face.areas)
        pressure = elastic.pairing.smooth[body].T @ (contact.weights * solution.pressure) / areas
        return elastic.face_forces(body, solution.pressure, contact.shear(solution)), np.maximum(pressure, 0)
