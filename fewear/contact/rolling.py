"""Steady rolling with stick and slip (Kalker, Three-Dimensional Elastic Bodies in Rolling Contact, 1990).

Both faces run through the contact at nearly one velocity V, and the displacement u between them stands still
in it. So a point slips at the rate

    s = w + (V · ∇) u,    u = C tractions,

where w is the slip velocity of the rigid faces. The gradient is taken toward the side that the faces come
from, which makes this one increment whose previous state is its own solution, shifted upstream.
"""

from dataclasses import replace
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from fewear.arrays import Floats
from fewear.contact.contact import Contact
from fewear.contact.solvers.increment import Components, Increment
from fewear.contact.solvers.operators import Solution
from fewear.contact.solvers.stick_slip import solve_stick_slip
from fewear.elasticity.compliance import Compliance, DenseCompliance
from fewear.mesh.mesh import unit

_LEAST_ALONG = 1e-6  # Cosine with the way upstream, from which a neighbour lies on that side.
_CONVECTED: WeakKeyDictionary[Contact, tuple[Components, sparse.csr_array]] = WeakKeyDictionary()


def running_velocity(contact: Contact) -> Floats:
    """(points, dim), per cycle: at which the faces run through the contact, by the fastest given motion."""
    cycle, dim = contact.cycle, contact.model.dim
    # A turn carries its own body's face along; a slide, the face that is level.
    runs = [
        body if one.turns and cycle.tracks[body] else int(not (cycle.tracks[0] and cycle.tracks[0].is_fresh))
        for one, body in zip(cycle.coordinates, cycle.bodies, strict=True)
    ]
    velocities = contact.velocities[:, :dim] * (cycle.advances * cycle.running * np.where(runs, -1, 1))
    fastest = np.linalg.norm(velocities, axis=1).mean(axis=0).argmax()
    return velocities[:, :, fastest] * np.ones((len(contact.points), 1))


def _gradient(
    places: Floats, neighbours: sparse.csr_array, basis: Floats, velocity: Floats
) -> sparse.csr_array:
    """Takes a field on the points to its change per cycle, (V · ∇), from the neighbours upstream.

    In 3D those are the two that lie nearest to the way upstream, on either side of it. A point that has none
    is on the rim, where the faces come in with the strain that they have there.
    """
    entries: list[tuple[int, int, float]] = []
    for point, (place, tangents) in enumerate(zip(places, unit(basis[:, 1:]), strict=True)):
        others = neighbours.indices[neighbours.indptr[point] : neighbours.indptr[point + 1]]
        offsets, own = (place - places[others]) @ tangents.T, tangents @ velocity[point]
        along = unit(offsets) @ unit(own)
        if along.max(initial=0) < _LEAST_ALONG:
            continue
        chosen = [int(along.argmax())]
        if len(own) == 2 and along.max() < 1 - 1e-9:
            sides = np.sign(offsets @ (own[::-1] * [-1, 1]))
            across = np.where(sides != sides[chosen[0]], along, -1)
            chosen += [int(across.argmax())] * bool(across.max() > -0.9 * along.max())
        for other, rate in zip(others[chosen], np.linalg.lstsq(offsets[chosen].T, own)[0], strict=True):
            entries += [(point, point, rate), (point, other, -rate)]
    rows, columns, rates = np.array(entries).reshape(-1, 3).T
    return sparse.csr_array((rates, (rows.astype(int), columns.astype(int))), shape=neighbours.shape)


def _convected(contact: Contact) -> tuple[Components, sparse.csr_array]:
    """The compliances whose tangential rows give the slip while the finest cell passes, and the gradient."""
    if contact in _CONVECTED:
        return _CONVECTED[contact]
    points, count = contact.points, len(contact.points)
    assert points.neighbours is not None
    basis = points.elastic_basis * np.ones((count, 1, 1))
    gradient = _gradient(
        points.places(points.frame, False), points.neighbours, basis, running_velocity(contact)
    )
    time, entries = 1 / gradient.diagonal().max(), gradient.tocoo()
    # The basis turns from point to point, so the difference is that of vectors.
    turns = basis[entries.row] @ (basis / (basis**2).sum(axis=2, keepdims=True))[entries.col].transpose(
        0, 2, 1
    )

    @cache
    def component(row: int, column: int) -> Compliance:
        if not row:
            return points.elasticity.component(row, column)
        terms = [
            sparse.csr_array(
                (time * entries.data * turns[:, row, kind], entries.coords), shape=gradient.shape
            )
            @ points.elasticity.component(kind, column).block(np.arange(count))
            for kind in range(basis.shape[1])
        ]
        return DenseCompliance(sum(terms[1:], terms[0]))

    _CONVECTED[contact] = component, gradient
    return component, gradient


def centred_slip(contact: Contact, slip: Floats) -> Floats:
    """A point's slip is that on its way from upstream, so the points there get half of it."""
    gradient = _convected(contact)[1]
    rates, halves = gradient.diagonal(), contact.areas * slip / 2
    moved = np.divide(halves, rates, out=np.zeros(len(rates)), where=rates > 0) @ gradient
    return np.maximum(slip - moved / contact.areas, 0)


def solve_rolling(contact: Contact, increment: Increment, start: Solution | None) -> Solution:
    """The travel of a coordinate that runs is its advance in a cycle, and the slip is the pose's share."""
    (components, gradient), cycle = _convected(contact), contact.cycle
    runs, time = cycle.running, 1 / gradient.diagonal().max()
    running, times = increment.modes.copy(), np.where(runs, time, 1)
    running[:, 1:] = contact.sliding_modes * runs
    for load in np.flatnonzero(cycle.loads):  # The strain under a load on another face adds to the creep.
        running[:, 1:, load] = time * (gradient @ increment.modes[:, 1:, load])
    problem = replace(
        increment,
        components=components,
        values=np.where(runs & ~cycle.forced, time * cycle.advances, increment.values),
        previous=None,
        running=running,
    )
    if start is not None and start.slip is not None:
        start = replace(
            start, travel=start.travel * times, slip=start.slip * time / (contact.pose.share or 1)
        )
    found = solve_stick_slip(problem, start)
    assert found.slip is not None
    return replace(found, travel=found.travel / times, slip=found.slip * contact.pose.share / time)
