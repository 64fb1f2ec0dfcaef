"""Machines and processes unlike the developers'."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from builders import BALL, RIGID_FLAT, STEEL, case
from scipy import sparse

import fewear
from fewear.elasticity import pardiso, slab_modes

KERNEL = """
from fewear.kernels import kernel

@kernel()
def twice(x):
    return 2 * x
"""


def python(code, folder, **env):
    command = [sys.executable, "-c", code]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | env, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_child_forked_after_a_rough_run_can_run_too(tmp_path):
    surface = {"generate": "self_affine", "hurst": 0.8, "Sq": "0.1 um", "size": "0.2 mm", "points": 16}
    slab = {"shape": "slab", "height": "0.1 mm", "material": STEEL, "surface": surface}
    tables = {"model": {"periodic": True}, "solver": {"refinement": 0.15}}
    script = f"""
import multiprocessing, fewear
def run():
    print(fewear.run({case("3d", slab, RIGID_FLAT, 2, **tables)!r}).final.force, flush=True)
run()
child = multiprocessing.get_context("fork").Process(target=run)
child.start()
child.join()
"""
    forces = python(script, tmp_path, OMP_NUM_THREADS="2", NUMBA_NUM_THREADS="2")
    np.testing.assert_allclose([float(force) for force in forces], [2, 2], rtol=1e-6)


def test_the_slab_is_the_same_on_any_number_of_threads(monkeypatch):
    def flexibility(threads):
        monkeypatch.setattr(slab_modes, "thread_count", lambda: threads)
        angles, cells = (np.linspace(0, 3, 4), np.linspace(0, 3, 5)), np.array([[1.0, 2.0, 3.0]])
        return slab_modes.face_flexibility(angles, (1.0, 1.0), cells, np.array([slab_modes.ZZ]))

    alone = flexibility(1)
    np.testing.assert_allclose(alone[0, 0, 0], 1 / (2 + 2 * 3))  # t / (λ + 2 μ), under an even pressure.
    for threads in 3, 8:
        np.testing.assert_array_equal(flexibility(threads), alone, strict=True)


def test_kernels_are_cached_where_that_is_possible_and_run_where_it_is_not(tmp_path):
    (tmp_path / "own.py").write_text(KERNEL)
    (tmp_path / "file").touch()  # Nothing can be made under a file, even by root.
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "file" / "x"))
    script = """
import importlib, pathlib, shutil, own
def use():
    twice = importlib.reload(own).twice
    print(twice(21), sum(twice.stats.cache_hits.values()))
use()
use()
twice = importlib.reload(own).twice
shutil.rmtree("__pycache__")
pathlib.Path("__pycache__").touch()
print(twice(21))  # The cache has failed since the import.
use()
"""
    assert python(script, tmp_path, **nowhere) == ["42", "0", "42", "1", "42", "42", "0"]


def test_only_the_shared_decorator_imports_numba():
    sources = [(path.name, path.read_text("utf-8")) for path in Path(fewear.__file__).parent.rglob("*.py")]
    users = [name for name, text in sources if "from numba" in text or "import numba" in text]
    assert users == ["kernels.py"]


@pytest.mark.skipif(pardiso.library() is None, reason="MKL has no wheels here")
@pytest.mark.parametrize("count", [0, 1, 11, 12])
def test_pardiso_keeps_any_number_of_the_unknowns(count):
    stiffness = 2.5 * np.eye(12) - np.eye(12, k=1) - np.eye(12, k=-1)
    inverse, forces = np.linalg.inv(stiffness), np.arange(1.0, 13.0)
    factor = pardiso.PardisoFactor(sparse.csr_array(np.triu(stiffness)), np.arange(count))
    compliance = np.linalg.inv(factor.schur)
    np.testing.assert_allclose(compliance, inverse[:count, :count], rtol=1e-9)
    np.testing.assert_allclose(factor.solve(forces, compliance), inverse @ forces, rtol=1e-9)


def test_the_memory_guard_needs_no_sysconf(monkeypatch):
    monkeypatch.delattr(os, "sysconf", raising=False)  # As on Windows.
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=1e5))
    with pytest.raises(fewear.InputError, match="GB of memory"):
        fewear.run(case("axisymmetric", BALL, RIGID_FLAT, 10))
