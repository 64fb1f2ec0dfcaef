"""MKL's PARDISO, called directly because its Python wrappers do not offer the Schur complement."""

import ctypes
import os
import sys
import weakref
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.errors import SolverError

_FACTORIZE, _SOLVE, _FORWARD, _BACKWARD, _RELEASE = 12, 33, 331, 333, -1
_CAUSES = {-2: "memory ran out", -4: "a body is not held by its support, or has a degenerate element"}


def _library_paths() -> list[Path]:
    beside_python = [
        *Path(sys.prefix).glob("lib/libmkl_rt.so*"),
        *Path(sys.prefix).glob("Library/bin/mkl_rt*"),
    ]
    if beside_python:
        return beside_python
    try:
        return [Path(file.locate()) for file in metadata.files("mkl") or [] if "mkl_rt" in file.name]
    except metadata.PackageNotFoundError:
        return []


@cache
def library() -> ctypes.CDLL | None:
    # By default MKL's idle threads spin for 0.2 s, and starve the BLAS that runs next.
    os.environ.setdefault("KMP_BLOCKTIME", "1")
    for path in _library_paths():
        try:
            return ctypes.CDLL(str(path))
        except OSError:
            continue
    return None


def _call(state: list[Ints], matrix: list[Floats], phase: int, source: Floats, target: Floats) -> None:
    handle, options, marks = state
    mkl, status = library(), np.zeros(1, np.int32)
    assert mkl is not None
    one, positive_definite, step, size, silent = np.array([[1], [2], [phase], [len(marks)], [0]], np.int32)
    arguments = [handle, one, one, positive_definite, step, size, *matrix, marks, one, options, silent]
    mkl.pardiso(*(array.ctypes.data_as(ctypes.c_void_p) for array in [*arguments, source, target, status]))
    if status[0]:
        cause = _CAUSES.get(int(status[0]), f"PARDISO gave error {status[0]}")
        raise SolverError(f"the stiffness could not be factorised: {cause}")


class PardisoFactor:
    def __init__(self, upper: sparse.csr_array, kept: Ints) -> None:
        upper.sort_indices()
        self._kept = kept
        if len(kept) == upper.shape[0]:  # With nothing to eliminate, PARDISO reports that memory ran out.
            self.schur = (upper + sparse.triu(upper, 1).T).toarray()
            return
        self._matrix = [upper.data, upper.indptr.astype(np.int32), upper.indices.astype(np.int32)]
        options, marks = np.zeros(64, np.int32), np.zeros(upper.shape[0], np.int32)
        # Own options; METIS ordering; two-level factorisation; indices from zero; Schur complement.
        options[[0, 1, 23, 34, 35]] = 1, 2, 1, 1, 2 if len(kept) else 0
        marks[kept] = 1
        self._state: list[Ints] = [np.zeros(64, np.int64), options, marks]
        weakref.finalize(self, _call, self._state, self._matrix, _RELEASE, np.zeros(1), np.zeros(1))
        self.schur = np.zeros((len(kept), len(kept)))
        _call(self._state, self._matrix, _FACTORIZE, self.schur, self.schur)

    def solve(self, forces: Floats, compliance: Floats) -> Floats:
        if len(self._kept) == len(forces):
            return compliance @ forces
        reduced, displacement = np.zeros((2, len(forces)))
        if not len(self._kept):
            _call(self._state, self._matrix, _SOLVE, forces, displacement)
            return displacement
        reduced[self._kept] = forces[self._kept]
        if np.count_nonzero(forces) > np.count_nonzero(reduced):
            _call(self._state, self._matrix, _FORWARD, forces, reduced)
        reduced[self._kept] = compliance @ reduced[self._kept]
        _call(self._state, self._matrix, _BACKWARD, reduced, displacement)
        return displacement
