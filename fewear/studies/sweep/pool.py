"""Processes that solve runs.

Thread limits hold only if they are set before the libraries load, and a crash must cost one run alone.
So every run, on a Dask worker too, is solved in a child process, which is kept for the next one.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator
from concurrent.futures import as_completed
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fewear.threads import pipe_threads, thread_count

if TYPE_CHECKING:
    from fewear.studies.sweep.plan import Run

Outcome = dict[str, Any]
"""`summary`, `history` and `seconds`, or else `error`."""
Outcomes = Generator[tuple["Run", Outcome], None, None]
Process = subprocess.Popen[bytes]

_LIMITS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")
_IDLE_SECONDS = 60


def _start(threads: int) -> Process:
    limits = dict.fromkeys(
        [*(f"{name}_NUM_THREADS" for name in _LIMITS), "VECLIB_MAXIMUM_THREADS"], str(threads)
    )
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "fewear.studies.sweep.child"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | limits | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        # Ctrl-C is for the parent, which then ends its children. Windows needs the flag for that.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _end(process: Process) -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()


def _ask(process: Process, request: tuple[str, bytes]) -> Outcome:
    assert process.stdin and process.stdout
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        return pickle.load(process.stdout)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        _end(process)
    status = process.returncode
    cause = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    return {"error": f"its process {cause}; if memory ran out, use fewer workers"}


class Pool:
    """Lends a process to each thread that calls `solve`."""

    def __init__(self, threads: int) -> None:
        self._threads, self._closed = threads, False
        self._lock = threading.Lock()
        self._all: list[Process] = []
        self._idle: dict[Process, threading.Timer] = {}

    def _borrow(self) -> Process | None:
        with self._lock:
            while self._idle:
                process, timer = self._idle.popitem()
                timer.cancel()
                if process.poll() is None:
                    return process
            if self._closed:
                return None
            self._all.append(_start(self._threads))
            return self._all[-1]

    def _retire(self, process: Process) -> None:
        with self._lock:
            if self._idle.pop(process, None):
                _end(process)

    def _give_back(self, process: Process) -> None:
        """An idle process is ended after a while, since a Dask client may vanish without closing the pool."""
        with self._lock:
            if not self._closed:
                timer = self._idle[process] = threading.Timer(_IDLE_SECONDS, self._retire, [process])
                timer.daemon = True
                timer.start()

    def solve(self, case: bytes, *parcels: dict[str, bytes]) -> Outcome:
        try:
            with tempfile.TemporaryDirectory(prefix="fewear-", ignore_cleanup_errors=True) as folder:
                for name, content in (file for parcel in parcels for file in parcel.items()):
                    Path(folder, name).parent.mkdir(exist_ok=True)
                    Path(folder, name).write_bytes(content)
                if not (process := self._borrow()):
                    return {"error": "the sweep was stopped"}
                outcome = _ask(process, (folder, case))
        except OSError as error:
            return {"error": f"it could not start: {error}"}
        self._give_back(process)
        return outcome

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for timer in self._idle.values():
                timer.cancel()
            for process in self._all:
                process.kill()
            for process in self._all:
                _end(process)


def run_locally(runs: list["Run"], workers: int | None) -> Outcomes:
    """The cores are shared out among the processes."""
    count = min(workers or thread_count(), len(runs))
    pool, threads = Pool(max(1, thread_count() // count)), pipe_threads(count)
    try:
        futures = {
            threads.submit(pool.solve, run.case, *(parcel.files for parcel in run.parcels)): run
            for run in runs
        }
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()
        threads.shutdown()
