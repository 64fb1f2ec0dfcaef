"""Warnings for runs that leave the range of the model or of the mesh."""

import numpy as np

from fewear.contact.interface import Interface, State
from fewear.errors import InputError, log
from fewear.kinematics.cycle import Cycle
from fewear.kinematics.motions import Reciprocating, Rolling
from fewear.kinematics.scene import Scene
from fewear.model.problem import Problem
from fewear.model.result import BodyResult, ContactSummary
from fewear.preprocess.estimate import combined_modulus
from fewear.simulation.wearing import Wearing

_LARGE_STRAIN = 0.1
_IMBALANCE = 0.03


def check_first_contact(problem: Problem, interface: Interface, state: State) -> None:
    contact, solution = interface.contacts[0], state.solutions[0]
    assert solution is not None
    touching = solution.pressure > 0
    if not touching.any():
        return
    spread = np.ptp(contact.position[touching], axis=0)
    is_line = (spread < 1e-3 * spread.max()).any()
    if is_line or np.count_nonzero(touching) < 4 ** (problem.model.dim - 1):
        log.warning(
            f"the first contact rests on {touching.sum()} points{' in a line' if is_line else ''}, "
            "too few to resolve its pressure; refine the mesh there if the initial pressure matters"
        )
    if solution.approach < contact.gap.min():
        log.warning(
            "contact.friction: the drag tips a slender body onto its edge and wedges it there, so a real "
            "pair would chatter; a shorter body or less friction avoids that"
        )
    mean_pressure = contact.weights @ solution.pressure / contact.weights[touching].sum()
    strain = mean_pressure / combined_modulus(problem)
    if strain > _LARGE_STRAIN:
        log.warning(f"the mean contact pressure is {strain:.0%} of the modulus, beyond linear elasticity")


def check_last_contact(problem: Problem, final: ContactSummary) -> None:
    if final.max_pressure > _LARGE_STRAIN * combined_modulus(problem):
        log.warning(
            "the final peak pressure is beyond linear elasticity; at a sharp tip, or at the centre of a "
            "spinning face, which does not slip and so does not wear, it grows without end as the "
            "mesh is refined"
        )


def check_laws(interface: Interface, state: State) -> None:
    contact, solution = interface.contacts[0], state.solutions[0]
    assert solution is not None
    loaded = np.flatnonzero(solution.pressure)
    for body, wear_field in enumerate(interface.wear_fields) if len(loaded) and interface.cycle.count else ():
        if not wear_field.part.body.wears:
            continue
        wearing = Wearing.of(interface, contact, state, body, wear_field.cosine(state.wear[body]), 0.0)
        for layer in wearing.layer_stack.layers:
            for doubt in layer.law.doubts(wearing.conditions(layer, solution, solution.pressure, loaded)):
                log.warning(f"bodies.{wear_field.part.body.name}.wear: {doubt}")


def check_setup(problem: Problem, cycle: Cycle) -> None:
    """What the laws need of the rest of the problem."""
    if (
        problem.model.axisymmetric
        and cycle.poses[0].may_stick
        and any(body.surface for body in problem.bodies)
    ):
        raise InputError("contact.friction: stick and slip on a rough surface needs a plane or 3d model")
    for body, track in zip(problem.ordered, cycle.tracks, strict=True):
        key, laws = f"bodies.{body.name}.wear", [layer.law for layer in body.layer_stack.layers]
        if not (laws and cycle.count):
            continue
        if any(law.needs_speed for law in laws) and not cycle.period:
            raise InputError(f"motion.speed: is missing, and {key} depends on it; give speed or frequency")
        if any(law.needs_friction for law in laws) and not problem.friction:
            raise InputError(f"contact.friction: is 0, so there is no shear for {key} to act on")
        if any(law.averages_roughness for law in laws) and any(one.surface for one in problem.bodies):
            log.warning(
                f"{key}: this law already averages over roughness, so a resolved surface counts it twice"
            )
        if track and track.is_fresh:
            log.warning(
                f"{key}: in sliding this counterface is always fresh, so it loses volume but no depth; "
                "reciprocating and pin_on_disc wear a track into it"
            )


def check_gross_slip(problem: Problem, scene: Scene) -> None:
    """These motions take every point to slip."""
    motion = problem.motion
    if isinstance(motion, Reciprocating) and motion.stroke < 10 * scene.give:
        log.warning("motion.stroke: is so short that the contact partly sticks; fretting resolves that")
    if isinstance(motion, Rolling):
        # Carter's creep ratio for full slip.
        saturation = problem.friction * scene.touch * sum(1 / actor.radius for actor in scene.actors)
        if abs(motion.slide_roll_ratio) < saturation:
            log.warning(
                f"motion.slide_roll_ratio: below about {saturation:.2g} part of the contact sticks, so the "
                "shear and the wear are overestimated"
            )


def check_balance(name: str, body: BodyResult) -> None:
    rounding = 1e-13 * np.ptp(body.mesh.points, axis=0).max() ** body.mesh.dim
    if abs(body.mesh_volume_lost - body.worn_volume) > _IMBALANCE * body.worn_volume + rounding:
        log.warning(
            f"the mesh of {name} lost {body.mesh_volume_lost:.3g} m³ where the wear law removed "
            f"{body.worn_volume:.3g} m³; refine it, or widen its contact set if the scar reaches the rim"
        )
