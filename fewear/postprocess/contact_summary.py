"""The headline numbers of the contact in one state."""

import numpy as np

from fewear.arrays import Floats
from fewear.contact.contact import Contact
from fewear.contact.interface import Interface, State
from fewear.contact.solvers.operators import Solution
from fewear.model.result import ContactSummary, FrictionLoop
from fewear.postprocess.area import touching_shares


def _stick_area(contact: Contact, solution: Solution, areas: Floats) -> float:
    """The shear left before slip falls to zero at the stick zone's edge as the pressure does at its own."""
    if solution.slip is None:
        return 0.0
    spare = np.where(solution.slip == 0, (contact.friction - solution.shear_ratio) * solution.pressure, 0)
    return float(
        np.minimum(areas, contact.weights * contact.secant * touching_shares(spare, contact.neighbours)).sum()
    )


def contact_summary(interface: Interface, state: State) -> ContactSummary:
    contact, solution = interface.contacts[0], state.solutions[0]
    assert solution is not None
    areas = contact.weights * contact.secant * touching_shares(solution.pressure, contact.neighbours)
    return ContactSummary(
        force=contact.force(solution),
        approach=solution.approach,
        max_pressure=float(solution.pressure.max()),
        contact_area=float(areas.sum()),
        stick_area=_stick_area(contact, solution, areas),
        friction_force=0.0
        if solution.shear is not None and interface.parts[0].model.axisymmetric
        else contact.friction_force(solution),
        max_shear=float(np.max(solution.pressure * contact.shear_ratio(solution))),
    )


def friction_loop(interface: Interface, state: State) -> FrictionLoop:
    pairs = [(contact, one) for contact, one in zip(interface.contacts, state.solutions, strict=True) if one]
    points = np.array([(one.shift, contact.friction_force(one)) for contact, one in (*pairs, pairs[0])])
    return FrictionLoop(state.cycles, *points.T)
