"""Checkpoints: an interrupted run reaches the result of an undisturbed one."""

import errno
import json
import os
import subprocess
import sys
import time

import numpy as np
import pytest
import tomli_w
from builders import BALL, ELASTIC_FLAT, RIGID_FLAT, ROLLER, STEEL, WEAR, K, case, driven_case, sliding

import fewear
from fewear.analytic import scars
from fewear.case.source import open_case
from fewear.simulation import archive, checkpoint

QUICK = {"solver": {"refinement": 0.25}, "output": {"report": False}}
WAVE = {"generate": "sinusoid", "amplitude": "0.1 um", "wavelength": "0.2 mm", "points": 64}
COATING = [{"thickness": "0.2 um", "material": {"E": "450 GPa", "nu": 0.25}, "wear": WEAR}]
SLAB = {
    "shape": "slab",
    "height": "0.1 mm",
    "material": STEEL,
    "surface": WAVE,
    "wear": WEAR,
    "coating": COATING,
}
PIN = ROLLER | {"material": "rigid", "drive": {"x": {"force": "0 N"}, "y": {"force": "-500 N"}}}
BUSHING = {
    "shape": "bushing",
    "inner_radius": "5.1 mm",
    "outer_radius": "8 mm",
    "material": STEEL,
    "wear": WEAR,
}
BUSHING["drive"] = {"rz": {"angle": {"amplitude": "30 deg"}}}
FRETTING = {"kind": "fretting", "amplitude": "20 um", "cycles": 300}


def ball(distance=100, force=10):
    return case("axisymmetric", BALL | {"wear": WEAR}, RIGID_FLAT, force, sliding(distance), **QUICK)


CASES = {
    "deep": ball(1e5),
    "rough": case(
        "plane_strain",
        SLAB,
        RIGID_FLAT,
        {"pressure": "100 MPa"},
        sliding(0.5),
        model={"periodic": True},
        **QUICK,
    ),
    "fretting": case(
        "plane_strain",
        ROLLER | {"wear": WEAR},
        ELASTIC_FLAT | {"wear": WEAR},
        500,
        FRETTING,
        contact={"friction": 0.6},
        **QUICK,
    ),
    "driven": driven_case(
        "plane_strain",
        PIN,
        BUSHING,
        20_000,
        output={"report": False},
        solver={"refinement": 0.25, "tolerance": 0.02},
    ),
}


@pytest.fixture
def every_step(monkeypatch):
    monkeypatch.setattr(checkpoint.Checkpoints, "due", True)


def interrupt_at(share):
    def progress(done, _):
        if done > share:
            raise KeyboardInterrupt

    return progress


def assert_same(result, expected):
    assert result.increments == expected.increments and result.factorizations == expected.factorizations
    for key, values in expected.history.items():
        assert result.history[key] == pytest.approx(values, rel=1e-7, abs=1e-7 * np.abs(values).max()), key
    for name, body in expected.bodies.items():
        assert np.allclose(result.bodies[name].mesh.points, body.mesh.points, rtol=0, atol=1e-12)
        assert [one.cycles for one in result.bodies[name].frames] == pytest.approx(
            [one.cycles for one in body.frames]
        )


@pytest.mark.parametrize("name", CASES)
def test_a_run_resumes_after_ctrl_c(name, tmp_path, every_step):
    with pytest.raises(KeyboardInterrupt):
        fewear.run(CASES[name], tmp_path, progress=interrupt_at(0.45))
    seen = []
    resumed = fewear.run(CASES[name], tmp_path, resume=True, progress=lambda done, _: seen.append(done))
    assert seen[1] > 0.45
    assert_same(resumed, fewear.run(CASES[name]))


def test_a_killed_process_resumes(tmp_path):
    path, out = tmp_path / "case.toml", tmp_path / "out"
    path.write_text(tomli_w.dumps(open_case(ball() | {"solver": {"refinement": 0.25, "cycle_jump": 1}}).data))
    command = [sys.executable, "-m", "fewear", "run", path, "--out", out, "--resume"]
    with subprocess.Popen(command) as process:
        while process.poll() is None and not (out / "checkpoint" / "snapshot-0.npz").exists():
            time.sleep(0.01)
        process.kill()
    assert not (out / "summary.json").exists()
    subprocess.run(command, check=True, capture_output=True)
    depth = json.loads((out / "summary.json").read_text())["bodies"]["a"]["max_depth"]
    assert depth == pytest.approx(fewear.run(path).bodies["a"].max_depth, rel=1e-9)


def test_a_full_disk_leaves_the_last_checkpoint_whole(tmp_path, monkeypatch, every_step):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as disk, pytest.raises(OSError, match="No space"):
        disk.setattr("fewear.output.files.writer.write_history", full)
        fewear.run(
            ball(), tmp_path, progress=lambda done, _: done > 0.3 and disk.setattr(archive.os, "fsync", full)
        )
    assert_same(fewear.run(ball(), tmp_path, resume=True), fewear.run(ball()))


@pytest.mark.parametrize(("distance", "carried"), [(200, True), (5000, False)])
def test_a_finished_run_goes_on_to_a_longer_distance(distance, carried, tmp_path):
    first = fewear.run(ball(), tmp_path)
    longer = fewear.run(ball(distance), tmp_path, resume=True)
    assert longer.distance == pytest.approx(distance)
    assert longer.bodies["a"].max_depth == pytest.approx(scars.cap_depth(K * 10 * distance, 5e-3), rel=0.01)
    assert (
        np.array_equal(longer.history["distance"][: first.increments + 1], first.history["distance"])
        == carried
    )


def test_a_checkpoint_on_other_meshes_starts_again(tmp_path, monkeypatch, caplog):
    fewear.run(ball(1), tmp_path)
    monkeypatch.setattr("fewear.preprocess.planning._MARGIN", 1.5)
    assert_same(fewear.run(ball(1), tmp_path, resume=True), fewear.run(ball(1)))
    assert "not this release's" in caplog.text


def test_a_changed_case_or_a_damaged_checkpoint_is_refused_and_the_results_stay(tmp_path):
    fewear.run(ball(1), tmp_path)
    summary = (tmp_path / "summary.json").read_text()
    with pytest.raises(fewear.InputError, match="has changed in load"):
        fewear.run(ball(1, force=11), tmp_path, resume=True)
    with pytest.raises(fewear.InputError, match="now shorter"):
        fewear.run(ball(0.5), tmp_path, resume=True)
    state = tmp_path / "checkpoint" / "state.npz"
    archive.write_archive(archive.read_archive(state) | {"version": 99}, state)
    with pytest.raises(fewear.InputError, match="newer fewear"):
        fewear.run(ball(1), tmp_path, resume=True)
    state.write_bytes(state.read_bytes()[:2000])
    with pytest.raises(fewear.InputError, match="is damaged"):
        fewear.run(ball(1), tmp_path, resume=True)
    state.unlink()
    with pytest.raises(fewear.InputError, match="is not empty"):
        fewear.run(ball(1), tmp_path, resume=True)
    assert (tmp_path / "summary.json").read_text() == summary
