from dataclasses import replace

import numpy as np
import pytest
from ale_bodies import with_ears

from fewear.elasticity.material import Material, Model
from fewear.kinematics.motions import Sliding
from fewear.laws.damage import Damage, StressLife
from fewear.mesh.shapes import Flat
from fewear.model.problem import Body, Load, Problem, Settings
from fewear.simulation.loop import Simulation


def test_damage_is_neither_lost_nor_gained_when_the_mesh_is_rebuilt():
    solid = with_ears("triangle")
    solid = replace(solid.moved(1e-3 * solid.mesh.points), refine=False)
    # With m = 1 the mean rate is k p, so flakes and damage together must come to k F s.
    flake, k, force, distance = 1e-5, 1e-14, 100.0, 2000.0
    law = Damage(StressLife(N0=1e6, strength=1e7, m=1), flake, cycle_length=1e-4)
    bodies = Body("a", solid, Material(210e9, 0.3), law), Body("b", Flat(), None, None)
    model, load = Model("plane_strain", 0.01), Load("a", "force", force, None)
    problem = Problem(model, bodies, load, Sliding(distance), settings=Settings(tolerance=0.02, fields=False))
    simulation = Simulation(problem, 1.0, distance)
    while simulation.fraction_done(simulation.state) < 1:
        simulation.advance()
    state, wear_field = simulation.state, simulation.interface.wear_fields[0]
    assert not np.array_equal(wear_field.part.solid.mesh.cells["triangle"], solid.mesh.cells["triangle"])
    assert wear_field.areas @ state.damage[0] > 0.01 * k * force * distance
    assert wear_field.areas @ state.wear_and_damage(0) == pytest.approx(k * force * distance, rel=0.003)
