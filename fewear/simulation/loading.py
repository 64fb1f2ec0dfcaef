"""Posing the contact problem under the load of the moment."""

from dataclasses import replace

import numpy as np

from fewear.arrays import Floats
from fewear.contact.contact import Contact
from fewear.contact.interface import Interface, softer
from fewear.contact.solvers.increment import Increment
from fewear.contact.solvers.normal import solve_normal
from fewear.contact.solvers.operators import Complementarity, Response, Solution, WearResponse
from fewear.contact.solvers.stick_slip import solve_stick_slip
from fewear.errors import InputError
from fewear.model.problem import Problem


class Loading:
    def __init__(self, problem: Problem, interface: Interface) -> None:
        load, yielding = problem.load, interface.parts[softer(interface)].body
        self._kind, self._cap = load.kind, yielding.hardness
        self._pressure_rtol = problem.settings.tolerance / 4  # Well below the error of a sweep that wears.
        self._peak = load.value * (interface.nominal_area if load.kind == "pressure" else 1)
        self.level = load.stages[0].level if load.stages else 1.0
        """Of the present stage, as a share of the peak."""
        self.solves = 0
        if load.kind != "displacement" and self._peak >= self._cap * interface.nominal_area:
            raise InputError(
                f"load.{load.kind}: the nominal pressure of {self._peak / interface.nominal_area / 1e6:.4g} "
                f"MPa is more than the hardness of {yielding.name} can carry, {self._cap / 1e6:.4g} MPa"
            )
        least = self._peak * min((stage.level for stage in load.stages), default=1.0)
        if load.kind != "displacement" and any(
            abs(p.pull or 0) >= problem.friction * least for p in interface.cycle.poses if p.pull
        ):
            raise InputError(
                f"motion.tangential_force: friction holds only {problem.friction * least:.4g} N, so the body "
                "would slide away; give a smaller force, or an amplitude for gross slip"
            )

    def solve(
        self,
        contact: Contact,
        gap: Floats,
        wear: list[WearResponse],
        start: Solution | None,
        previous: Solution | None,
    ) -> Solution:
        """`start` is a guess. `previous` is the solution one increment earlier, which friction remembers."""
        self.solves += 1
        pose, value = contact.pose, self._peak * self.level * contact.pose.load
        force, approach = (None, value) if self._kind == "displacement" else (value, None)
        response, pressure_rtol = Response(contact.compliance, wear), self._pressure_rtol if wear else 0.0
        normal = Complementarity(
            response, gap, contact.load_weights, force, approach, self._cap, pressure_rtol
        )
        if not pose.may_stick:
            return solve_normal(normal, start or previous)
        slopes = np.broadcast_to(contact.slopes, contact.position.shape)
        # The pose's offset is already in the gap.
        normal = replace(normal, gap=gap + slopes[:, 0] * pose.offset)
        increment = Increment(
            normal, contact.components, slopes, contact.friction, pose.shift, pose.pull, previous
        )
        return solve_stick_slip(increment, start)
