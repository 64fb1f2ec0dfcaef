"""Choosing each cycle jump, and ending exactly at a limit."""

from dataclasses import dataclass, replace

import numpy as np

from fewear.contact.interface import Interface, State
from fewear.contact.solvers.operators import NotConverged
from fewear.errors import SolverError
from fewear.model.problem import Problem
from fewear.simulation.integrator import WearIntegrator
from fewear.simulation.jump import Scales, force_of, jump

WORN_THROUGH = 0.95
"""The share of its thickness that a body may lose."""
_LEAST_STEPS = 10
_MOST_GROWTH = 4.0
_MOST_CUTS = 30
_MOST_PASSES = 200
_EARLY_WEAR = 0.05
_LEAST_JUMP = 1e-6  # Of the cycles so far. A solve that still fails will not be mended by a shorter step.
_AREA_CHANGE = 0.01  # Per step, where the rim of a face slides along a slanted side.
_LIMIT_ACCURACY = 1e-6


@dataclass(frozen=True, eq=False)
class Step:
    state: State
    cycles: float
    error: float


class Stepper:
    def __init__(self, problem: Problem, interface: Interface, expected_depth: float) -> None:
        self._problem, self._interface = problem, interface
        self.integrator = WearIntegrator(problem, interface)
        wear = tuple(np.zeros(len(wear_field.areas)) for wear_field in interface.wear_fields)
        flaking = [
            wear_field.changes and wear_field.part.body.layer_stack.thickest_flake > 0
            for wear_field in interface.wear_fields
        ]
        damage = tuple(none if flakes else None for none, flakes in zip(wear, flaking, strict=True))
        unworn = State(0.0, 0.0, wear, (0.0, 0.0), (None,) * len(interface.contacts), damage)
        self._fractions: dict[State, tuple[float, ...]] = {}
        self.initial = self.integrator.first_contact(interface.carry(unworn))
        while interface.widen(self.initial):
            self.initial = self.integrator.first_contact(interface.carry(unworn))
        self.indentation = max(
            abs(one.approach - contact.gap.min())  # Drag on a slender body can lever its support away.
            for one, contact in zip(self.initial.solutions, interface.contacts, strict=True)
            if one
        )
        self.next_jump, self._scales = self._first_jump()
        if interface.is_expensive:  # The first sliver of wear is soon worn away.
            self._scales = replace(self._scales, depth=max(self._scales.depth, _EARLY_WEAR * expected_depth))
        self._first = min(self.next_jump, interface.cycle.count)

    def _first_jump(self) -> tuple[float, Scales]:
        """Wear starts to move the pressure once it is deep against the indentation's variation."""
        interface, count, solution = self._interface, self._interface.cycle.count, self.initial.solutions[0]
        assert solution is not None
        least_force, probe, rate = 0.02 * force_of(interface, self.initial), 1e-12 * count, 0.0
        if count and solution.pressure.any():
            worn = self.integrator.euler_step(self.initial, probe)
            rate = (
                max(
                    wear_field.opening * worn.wear_and_damage(body).max()
                    for body, wear_field in enumerate(interface.wear_fields)
                )
                / probe
            )
        if not rate > 0:
            return count, Scales(self.indentation, least_force)
        relief = max(np.ptp(interface.contacts[0].gap[solution.pressure > 0]), 0.1 * self.indentation)
        # In full stick, the wear is only rounding, whose error must not set the step.
        depth = 0.5 * np.clip(rate * count, 1e-4 * relief, relief)
        return 0.1 * relief / rate, Scales(depth, least_force)

    def fractions(self, state: State) -> tuple[float, ...]:
        """Of the way to the wear limit, and then for each body to wearing through."""
        if state not in self._fractions:
            depth, through, limit = 0.0, [], self._problem.max_depth
            for body, wear_field in enumerate(self._interface.wear_fields):
                wear_and_damage = state.wear_and_damage(body)
                depth = max(depth, float(wear_field.depth(wear_and_damage).max()) / limit) if limit else 0.0
                through.append(
                    wear_field.part.share_worn(wear_field.recession(wear_and_damage)) / WORN_THROUGH
                    if wear_field.changes
                    else 0.0
                )
            self._fractions = {**dict(list(self._fractions.items())[-1:]), state: (depth, *through)}
        return self._fractions[state]

    def limit_fraction(self, state: State) -> float:
        return max(self.fractions(state))

    def at_limit(self, state: State) -> bool:
        return self.limit_fraction(state) >= 1 - 2 * _LIMIT_ACCURACY

    def _jump(self, start: State, cycles: float) -> Step:
        while True:
            state, error = jump(
                self.integrator, self._interface, self._interface.carry(start), cycles, self._scales
            )
            if not self._interface.widen(state):
                return Step(state, cycles, error)

    def _to_limit(self, start: State, step: Step) -> Step:
        """Regula falsi on the jump's length, with the Illinois rule."""
        short, long = (
            (0.0, self.limit_fraction(start) - 1),
            (step.cycles, self.limit_fraction(step.state) - 1),
        )
        last_side = 0
        for _ in range(40):
            cycles = (short[0] * long[1] - long[0] * short[1]) / (long[1] - short[1])
            step = self._jump(start, cycles)
            miss = self.limit_fraction(step.state) - 1
            if abs(miss) <= _LIMIT_ACCURACY or (miss > 0 and long[0] - short[0] < 1e-4 * cycles):
                return step
            if miss > 0:
                short, long = (short[0], short[1] / (2 if last_side > 0 else 1)), (cycles, miss)
            else:
                short, long = (cycles, miss), (long[0], long[1] / (2 if last_side < 0 else 1))
            last_side = 1 if miss > 0 else -1
        raise NotConverged("the step could not be fitted to the wear limit")

    def _outline_error(self, start: State, end: State) -> float:
        """A step keeps the faces' outlines fixed, which holds only while they change little."""
        worst = 0.0
        for part, wear_field, before, after in zip(
            self._interface.parts, self._interface.wear_fields, start.wear, end.wear, strict=True
        ):
            if part.body.wears and part.mover.slides:
                worst = max(worst, part.area_change(wear_field.recession(after - before)) / _AREA_CHANGE)
        return worst**2

    def _attempt(self, start: State, cycles: float) -> tuple[Step, float]:
        """A step, and its error as a share of what is allowed."""
        step, settings = self._jump(start, cycles), self._problem.settings
        excess = (
            0.0
            if settings.cycle_jump
            else step.error / (settings.tolerance * self._interface.tolerance_factor)
        )
        if excess <= 1 and self.limit_fraction(step.state) > 1 + _LIMIT_ACCURACY:
            step = self._to_limit(start, step)
        if excess <= 1 and not settings.cycle_jump:
            excess = max(excess, self._outline_error(start, step.state))
        return step, excess

    def _enter_stage(self, start: State) -> tuple[State, float]:
        """Applies the stage's load, and gives the cycle at which it ends."""
        count, loading = self._interface.cycle.count, self.integrator.loading
        stage = next((one for one in self._problem.load.stages if one.end * count > start.cycles), None)
        if stage is None:
            return start, count
        if stage.level != loading.level:
            loading.level, self.next_jump = stage.level, max(self._first, self.next_jump / 4)
            start = self.integrator.euler_step(start, 0)
        return start, stage.end * count

    def _shaken_down(self, state: State) -> State:
        """A track flattens again at each pass, however short the step, so a displacement's force falls."""
        yields = state.flattening is not None and self._problem.load.kind == "displacement"
        for _ in range(_MOST_PASSES if yields else 0):
            before, state = force_of(self._interface, state), self.integrator.euler_step(state, 0)
            if (
                abs(force_of(self._interface, state) - before)
                <= 0.01 * self._problem.settings.tolerance * before
            ):
                break
        return state

    def step(self, start: State) -> Step:
        self._interface.prepare(start)
        start, end = self._enter_stage(self._shaken_down(start))
        count, fixed = self._interface.cycle.count, self._problem.settings.cycle_jump
        cycles, left = fixed or min(self.next_jump, count / _LEAST_STEPS), end - start.cycles
        if left <= cycles * (1 + 1e-9 if fixed else 1.1):
            cycles = left
        elif not fixed and left < 2 * cycles:
            cycles = left / 2
        cause = "the error of the wear step stayed above the tolerance"
        for cuts in range(_MOST_CUTS):
            try:
                step, excess = self._attempt(start, cycles)
            except NotConverged as error:
                cause, cycles = str(error), cycles / 4
                if cycles < _LEAST_JUMP * max(start.cycles, self._first):
                    break
                continue
            factor = float(np.clip(0.85 / np.sqrt(max(excess, 1e-9)), 0.1, 1.5 if cuts else _MOST_GROWTH))
            if excess <= 1:
                self.next_jump = cycles * factor
                return replace(step, state=replace(step.state, cycles=end)) if step.cycles == left else step
            cycles *= factor
        raise SolverError(
            f"after {start.cycles:.6g} cycles, {cause} however short the step; try a finer mesh "
            "(solver.refinement) or a looser solver.tolerance"
        )
