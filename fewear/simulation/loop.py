"""The wear loop."""

from dataclasses import replace
from typing import Any

import numpy as np

from fewear.arrays import Floats
from fewear.contact.interface import State
from fewear.kinematics.motions import length_of, with_length
from fewear.model.problem import Problem
from fewear.model.result import Result, Status
from fewear.postprocess.closed_forms import comparisons
from fewear.postprocess.contact_summary import contact_summary
from fewear.postprocess.recording import Record
from fewear.postprocess.validity import check_balance, check_first_contact, check_last_contact, check_laws
from fewear.preprocess.assembly import assemble, build_interface
from fewear.simulation.stepping import WORN_THROUGH, Stepper

_SNAPSHOTS = 6
_STALENESS_OF_FIELDS = 0.15


class Simulation:
    def __init__(self, problem: Problem, spread: float, planned: float) -> None:
        """The meshes suit a motion of the `planned` length, and a scar `spread` times its forecast."""
        self.problem, self._plan = problem, {"spread": spread, "planned": planned}
        assembly = assemble(replace(problem, motion=with_length(problem.motion, planned)), spread)
        self.interface = build_interface(problem, assembly)
        if planned:
            self.interface.cycle = replace(
                assembly.cycle, count=assembly.cycle.count * (length_of(problem.motion) / planned)
            )
        self.stepper, self.record = Stepper(problem, self.interface, assembly.zones.depth), Record()
        self.state: State = self.stepper.initial
        check_first_contact(problem, self.interface, self.state)
        check_laws(self.interface, self.state)
        self.record.add_row(self.interface, self.state, contact_summary(self.interface, self.state), 0.0, 0.0)
        self._snapshot()

    def saved(self) -> dict[str, Any]:
        """All that `restore` needs, but for the record's snapshots."""
        loading = self.stepper.integrator.loading
        return self._plan | {
            "sizes": self._sizes(),
            "state": self.state,
            "rows": self.record.rows,
            "loops": self.record.loops,
            "stepper": (self.stepper.next_jump, loading.level, loading.solves),
            "parts": [part.saved() for part in self.interface.parts],
            "interface": self.interface.saved(),
        }

    def _sizes(self) -> list[Floats]:
        pairs = zip(self.interface.parts, self.interface.wear_fields, strict=True)
        return [
            np.array([len(wear_field.areas), len(part.face), part.unworn.mesh.points.std()])
            for part, wear_field in pairs
        ]

    def fits(self, saved: dict[str, Any]) -> bool:
        """Another release may mesh the same case differently."""
        return bool(np.allclose(saved["sizes"], self._sizes(), rtol=1e-9, atol=0))

    def restore(self, saved: dict[str, Any]) -> None:
        """Builds the compliance for the shapes it was built for, so the run goes on as it would have."""
        self.state, self.record = saved["state"], Record.of(saved["rows"], saved["snapshots"], saved["loops"])
        loading, parts = (
            self.stepper.integrator.loading,
            list(zip(self.interface.parts, saved["parts"], strict=True)),
        )
        self.stepper.next_jump, loading.level, loading.solves = saved["stepper"]
        for part, own in parts:
            part.restore_compliance(own)
        self.interface.restore(saved["interface"], [own["shape"] for _, own in parts], self.state)

    def _snapshot(self) -> None:
        self.record.add_snapshot(self.interface, self.state, self.problem.settings.fields)

    def fraction_done(self, state: State) -> float:
        count = self.interface.cycle.count
        if state.cycles >= count or self.stepper.at_limit(state):
            return 1.0
        return max(state.cycles / count, self.stepper.limit_fraction(state))

    def _allowed_staleness(self, state: State) -> float:
        """Under a given force, an error in the compliance matters less the deeper the wear."""
        depth = max(
            wear_field.opening * wear.max()
            for wear_field, wear in zip(self.interface.wear_fields, state.wear, strict=True)
        )
        relief = 1 if self.problem.load.kind == "displacement" else max(1, depth / self.stepper.indentation)
        return 5 * self.problem.settings.tolerance * relief

    def advance(self) -> None:
        step = self.stepper.step(self.state)
        before, after = (int(self.fraction_done(state) * _SNAPSHOTS) for state in (self.state, step.state))
        allowed = self._allowed_staleness(step.state)
        if after > before and self.problem.settings.fields:
            allowed = min(allowed, _STALENESS_OF_FIELDS)
        contact = contact_summary(self.interface, step.state)  # On the faces that it was solved on.
        self.state = self.interface.follow(step.state, allowed)
        self.record.add_row(self.interface, self.state, contact, step.cycles, step.error)
        if after > before:
            self._snapshot()

    def ending(self) -> tuple[Status, str]:
        if not self.stepper.at_limit(self.state):
            return "completed", ""
        (to_limit, *fractions), where = (
            self.stepper.fractions(self.state),
            f"after {self.state.distance:.6g} m",
        )
        if to_limit >= max(fractions):
            return "limit_reached", f"the wear limit was reached {where}"
        name = self.interface.parts[fractions.index(max(fractions))].body.name
        return "worn_through", f"{name} wore through {where}: it has lost {WORN_THROUGH:.0%} of its thickness"

    def result(self, status: Status, message: str) -> Result:
        if self.interface.contacts:  # A failure may have come while they were being rebuilt.
            self.state = self.interface.carry(self.state)
            self._snapshot()
            check_laws(self.interface, self.state)
        check_last_contact(self.problem, self.record.summary(-1))
        interface, record = self.interface, self.record
        bodies = {
            part.body.name: record.body_result(interface, self.state, i)
            for i, part in enumerate(interface.parts)
        }
        for part, wear_field in zip(interface.parts, interface.wear_fields, strict=True):
            if wear_field.changes and status != "failed":
                check_balance(part.body.name, bodies[part.body.name])
        result = Result(
            title=self.problem.title,
            status=status,
            message=message,
            distance=self.state.distance,
            cycles=self.state.cycles,
            increments=len(record.rows) - 1,
            contact_solves=self.stepper.integrator.loading.solves,
            factorizations=sum(part.factorizations for part in interface.parts),
            initial=record.summary(0),
            final=record.summary(-1),
            bodies={body.name: bodies[body.name] for body in self.problem.bodies},
            history=record.history(),
            dissipated_energy=self.state.energy,
            loops=record.loops,
        )
        return replace(result, analytic=comparisons(self.problem, result))
