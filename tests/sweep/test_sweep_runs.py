import csv
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import numpy as np
import pytest
import tomli_w
from builders import RIGID_FLAT, STEEL, WEAR, K, case, sliding
from click.testing import CliRunner

import fewear
from fewear.case.source import open_case
from fewear.cli import main

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals")
ROUGH = {"generate": "self_affine", "hurst": 0.8, "Sq": "0.1 um", "size": "0.2 mm", "points": 32}
VOLUME = "bodies.a.worn_volume"


def slab(wear=WEAR, surface=ROUGH):
    body = {"shape": "slab", "height": "0.2 mm", "material": STEEL, "wear": wear, "surface": surface}
    tables = {"model": {"periodic": True}, "solver": {"refinement": 0.15, "tolerance": 0.05}}
    return open_case(case("plane_strain", body, RIGID_FLAT, 100, sliding(0.2), **tables)).data


def saved(folder, data):
    (folder / "case.toml").write_text(tomli_w.dumps(data))
    return str(folder / "case.toml")


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def test_a_grid_with_seeds_is_interrupted_and_resumed(tmp_path):
    out = tmp_path / "out"
    words = ["sweep", saved(tmp_path, slab()), "--seeds", "2", "--workers", "1", "--out", str(out)]
    words += ["--set", "load.force=50 N..200 N:2", "--set", "motion.distance=0.2 m,0.3 m"]
    # A shell starts its background jobs with SIGINT ignored, and children inherit that.
    as_in_a_terminal = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    command = [sys.executable, "-m", "fewear", *words]
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=as_in_a_terminal) as first:
        until(lambda: list(out.glob("runs/*.json")) or first.poll() is not None)
        first.send_signal(signal.SIGINT)
        errors = first.stderr.read()  # It ends only when the children, which share it, are gone too.
    assert (first.returncode, errors.strip()) == (130, b"error: interrupted")
    assert "not_run" in (out / "sweep.csv").read_text("utf-8")
    kept = {path: path.stat().st_mtime_ns for path in out.glob("runs/*.json")}

    done = CliRunner().invoke(main, words)
    assert done.exit_code == 0, done.output
    assert f"8 runs: {len(kept)} already finished, 0 failed" in done.output
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
    rows = list(csv.DictReader((out / "sweep.csv").read_text("utf-8-sig").splitlines()))
    archard = [K * float(row["load.force [N]"]) * float(row["motion.distance [m]"]) for row in rows]
    np.testing.assert_allclose([float(row[f"{VOLUME} [m^3]"]) for row in rows], archard, rtol=1e-3)
    assert len({row["bodies.a.max_depth [m]"] for row in rows[:2]}) == 2
    ranking = json.loads((out / "sweep.json").read_text())["influence"][VOLUME]["parameters"]
    assert [row["key"] for row in ranking] == ["load.force", "motion.distance"]
    assert [row["sensitivity"] for row in ranking] == pytest.approx([1, 1], abs=3e-3)
    assert {path.stem for path in out.glob("*.png")} == {"parameters", "wear", "influence"}


def test_a_killed_or_failed_run_costs_only_itself(tmp_path):
    def killed(contact):
        os.kill(os.getpid(), signal.SIGKILL)

    laws = [killed, lambda contact: 1 / 0, lambda contact: K * contact.pressure]
    custom = slab({"law": "custom"})
    facts = fewear.sweep(custom, {"bodies.a.wear.rate": laws}, out=tmp_path, workers=1)
    assert [row["status"] for row in facts["runs"]] == ["failed", "failed", "completed"]
    assert "killed by signal 9" in facts["runs"][0]["message"]
    assert "ZeroDivisionError" in facts["runs"][1]["message"]
    assert (facts["failed"], len(list(tmp_path.glob("runs/*.json")))) == (2, 1)


def test_no_thread_of_a_child_reads_standard_input():
    """On Windows that would hang the loading of NumPy and of other libraries."""

    def law(contact):
        assert os.path.samestat(os.fstat(0), os.stat(os.devnull))  # noqa: PTH116
        return K * contact.pressure

    facts = fewear.sweep(slab({"law": "custom"}), {"bodies.a.wear.rate": [law]}, workers=1)
    assert [(row["status"], row["message"]) for row in facts["runs"]] == [("completed", "")]


def test_the_status_and_the_table_say_when_every_run_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", "false")
    words = ["sweep", saved(tmp_path, slab()), "--seeds", "2", "--out", str(tmp_path / "out")]
    done = CliRunner().invoke(main, words)
    assert done.exit_code == 3
    assert "2 of 2 runs failed" in done.output
    assert (tmp_path / "out" / "sweep.csv").read_text().count("ended with status 1") == 2


def test_a_dead_child_does_not_take_along_a_parent_that_sigpipe_would_kill(tmp_path):
    script = f"""
import signal, sys, fewear
signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # As gmsh does.
sys.executable = "false"
print(fewear.run({saved(tmp_path, slab())!r}, {str(tmp_path / "out")!r}).status)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "completed\n")
    assert "could not be drawn" in done.stderr


def dask(stack, folder, *words):
    folder.mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    env = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    command = [sys.executable, "-m", "dask", *words, *local]
    process = subprocess.Popen(command, cwd=folder, env=env | {"TMPDIR": str(folder)})
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


def test_a_dask_worker_is_killed_mid_sweep(tmp_path):
    pytest.importorskip("distributed")
    profile, started, go = tmp_path / "profile.csv", tmp_path / "started", tmp_path / "go"
    heights = [f"{5 * i},{0.1 * np.cos(np.pi * i / 16):.6f}" for i in range(32)]
    profile.write_text("\n".join(["x [um],z [um]", *heights]))
    started.mkdir()

    def law(contact):
        if not (mark := started / str(os.getppid())).exists() or not go.exists():
            import numba
            from threadpoolctl import threadpool_info

            from fewear.threads import thread_count

            counts = [pool["num_threads"] for pool in threadpool_info()]
            assert {thread_count(), numba.config.NUMBA_NUM_THREADS, *counts} == {1}
            mark.touch()
        while not go.exists():
            time.sleep(0.02)
        return K * contact.pressure

    def progress(fraction, status):
        if "runs" in status:
            profile.unlink(missing_ok=True)  # From here on, the workers have only what is sent.

    data = slab({"law": "custom", "rate": law}, {"file": str(profile)})
    forces, file = np.arange(1, 7) * 20, tmp_path / "scheduler.json"
    with ThreadPoolExecutor(1) as thread, ExitStack() as stack:
        stack.callback(go.touch)
        dask(stack, tmp_path / "scheduler", "scheduler", "--port", "0", "--scheduler-file", str(file))
        until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        workers = [
            dask(stack, tmp_path / f"worker{count}", "worker", address, "--no-nanny", "--nthreads", count)
            for count in "12"
        ]
        values = {"load.force": [f"{force} N" for force in forces]}
        sweep = thread.submit(fewear.sweep, data, values, scheduler=address, progress=progress)
        until(lambda: sweep.done() or all((started / str(worker.pid)).exists() for worker in workers))
        assert not sweep.done(), sweep.result()
        workers[0].kill()
        go.touch()
        facts = sweep.result(120)
    assert facts["failed"] == 0
    np.testing.assert_allclose([row["results"][VOLUME] for row in facts["runs"]], K * forces * 0.2, rtol=1e-3)
