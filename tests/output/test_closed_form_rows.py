import pytest
from builders import BALL, ELASTIC_FLAT, RIGID_FLAT, ROLLER, STEEL, WEAR, K, run, sliding

COARSE = {"refinement": 0.4}


def rows(result):
    return {row.model: row for row in result.analytic}


def test_stages_integrate_the_load_over_the_slip():
    load = {"stages": [{"force": "5 N", "distance": "30 m"}, {"force": "20 N", "distance": "10 m"}]}
    found = rows(run("axisymmetric", BALL | {"wear": WEAR}, RIGID_FLAT, load, sliding(40), solver=COARSE))
    assert set(found) == {"Hertz", "Archard, V = k F s", "rigid spherical cap"}
    assert found["Archard, V = k F s"].value == pytest.approx(K * 350, rel=1e-9)
    assert abs(found["Archard, V = k F s"].deviation) < 0.005


def test_a_tabulated_force_wears_by_the_energy_law_and_too_little_for_a_segment(tmp_path):
    (path := tmp_path / "cycle.csv").write_text(
        "time [s],displacement [mm],force [N]\n0,0,100\n1,2,500\n2,0,100\n"
    )
    roller = ROLLER | {"wear": {"law": "energy", "alpha": "2e-5 mm^3/J"}}
    motion = {"kind": "cycle", "file": str(path), "cycles": 1}
    found = rows(
        run("plane_strain", roller, RIGID_FLAT, {}, motion, contact={"friction": 0.5}, solver=COARSE)
    )
    assert set(found) == {"Hertz", "energy, V = α μ F s"}
    assert found["energy, V = α μ F s"].value == pytest.approx(K * 300 * 4e-3, rel=1e-9)
    assert abs(found["energy, V = α μ F s"].deviation) < 0.01


def test_a_bushing_wears_to_the_rigid_crescent():
    bushing = {"shape": "bushing", "inner_radius": "5.02 mm", "outer_radius": "7 mm", "material": STEEL}
    motion = {"kind": "journal", "revolutions": 3e4}
    result = run(
        "plane_strain", ROLLER | {"material": "rigid"}, bushing | {"wear": WEAR}, 200, motion, solver=COARSE
    )
    assert abs(rows(result)["rigid crescent"].deviation) < 0.02


@pytest.mark.parametrize(("flat", "like"), [(ELASTIC_FLAT, True), (RIGID_FLAT, False)])
def test_mindlin_is_for_like_materials_only(flat, like):
    motion = {"kind": "fretting", "tangential_force": "150 N", "cycles": 1}
    found = rows(run("plane_strain", ROLLER, flat, 500, motion, contact={"friction": 0.6}, solver=COARSE))
    assert ("Cattaneo-Mindlin" in found) == like
    assert all(abs(row.deviation) < 0.1 for row in found.values())
