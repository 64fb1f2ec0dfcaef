"""The headline numbers of the contact in one state."""

import numpy as np

from fewear.arrays import Floats
from fewear.contact.contact import Contact
from fewear.contact.interface import Interface
from fewear.contact.solvers.operators import Solution
from fewear.contact.state import State
from fewear.model.result import ContactSummary, FrictionLoop
from fewear.postprocess.area import touching_shares


def _stick_area(contact: Contact, solution: Solution, areas: Floats) -> float:
    """The shear left before slip falls to zero at the stick zone's edge as the pressure does at its own."""
    if solution.slip is None:
        return 0.0
    spare = np.where(solution.slip == 0, (contact.friction - solution.shear_ratio) * solution.pressure, 0)
    return float(
        np.minimum(
            areas, contact.weights * contact.secant * touching_shares(spare, contact.points.neighbours)
        ).sum()
    )


def touching_areas(contact: Contact, solution: Solution) -> Floats:
    return contact.weights * contact.secant * touching_shares(solution.pressure, contact.points.neighbours)


def _friction_force(contact: Contact, solution: Solution) -> float:
    """Along x where points may stick; otherwise along the slip."""
    if solution.shear is None:
        return contact.friction and contact.friction * contact.normal_force(solution)
    return 0.0 if contact.model.axisymmetric else float(-contact.weights @ solution.shear[:, 0])


def contact_summary(interface: Interface, state: State) -> ContactSummary:
    (contact, solution), load = interface.shown(state), interface.cycle.load
    areas = touching_areas(contact, solution)
    return ContactSummary(
        force=contact.normal_force(solution) if load is None else float(contact.carried(solution)[load]),
        approach=contact.overlap(solution)
        if load is None
        else float(solution.travel[load] - interface.touch),
        max_pressure=float(solution.pressure.max()),
        contact_area=float(areas.sum()),
        stick_area=_stick_area(contact, solution, areas),
        friction_force=_friction_force(contact, solution),
        max_shear=float(np.max(solution.pressure * contact.shear_ratio(solution)))
        if contact.friction
        else 0.0,
    )


def friction_loop(interface: Interface, state: State) -> FrictionLoop:
    pairs, passage = list(zip(interface.contacts, state.solved, strict=True)), interface.cycle.passage
    assert passage is not None
    points = np.array(
        [(one.travel @ np.abs(passage), _friction_force(contact, one)) for contact, one in (*pairs, pairs[0])]
    )
    return FrictionLoop(state.cycles, *points.T)
