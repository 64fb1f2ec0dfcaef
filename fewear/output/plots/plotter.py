"""Pictures drawn by other processes, which load their libraries while the first one solves."""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from typing import Self

from fewear.errors import log
from fewear.output.result import Result
from fewear.output.thinning import for_plots
from fewear.threads import pipe_threads

Pictures = dict[str, bytes]
"""The contents of files, by name."""
_MODULES = {"plots": "fewear.output.plots.figures", "3D views": "fewear.output.plots.scenes"}
_SECONDS = {"plots": 300.0, "3D views": 60.0}


class Plotter:
    """Start it before solving, and draw once."""

    def __init__(self, kind: str = "plots") -> None:
        self._kind = kind

    def __enter__(self) -> Self:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, _MODULES[self._kind]],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        )
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(OSError):
            self._process.__exit__(None, None, None)

    def draw(self, result: Result) -> Pictures:
        """Raises RuntimeError with the cause, also if the process dies or hangs."""
        solid, limit = self._kind != "plots", _SECONDS[self._kind]
        bodies = {name: for_plots(body, solid) for name, body in result.bodies.items()}
        request = pickle.dumps(replace(result, bodies=bodies))
        try:
            answer, _ = self._process.communicate(request, limit)
            ended = "the drawing process ended early" + ", as it does without OpenGL" * solid
            drawn = ended if self._process.returncode else pickle.loads(answer)
        except subprocess.TimeoutExpired:
            drawn = f"it took more than {limit:g} s"
        if isinstance(drawn, str):
            raise RuntimeError(f"the {self._kind} could not be drawn: {drawn}")
        return drawn


@contextmanager
def drawing(solid: bool) -> Iterator[Callable[[Result], Callable[[], Pictures]]]:
    """Gives a call that starts to draw a result, and that returns a call which waits for the pictures.

    A failure is only a warning, so that it never costs a result.
    """
    with pipe_threads() as threads, ExitStack() as stack:
        plotters = [stack.enter_context(Plotter(kind)) for kind in _MODULES if solid or kind == "plots"]

        def start(result: Result) -> Callable[[], Pictures]:
            jobs = [threads.submit(plotter.draw, result) for plotter in plotters]

            def wait() -> Pictures:
                pictures: Pictures = {}
                for job in jobs:
                    try:
                        pictures |= job.result()
                    except RuntimeError as error:
                        log.warning("%s", error)
                return pictures

            return wait

        yield start


def _serve(name: str) -> None:
    gc.disable()  # The process is too short-lived to gain from collecting.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not reach the answer.
    drawn: Pictures | str
    try:
        module = import_module(name)
        if hasattr(module, "warm_up"):
            module.warm_up()
        drawn = module.pictures(pickle.load(sys.stdin.buffer))
    except Exception as error:
        drawn = repr(error)
    pickle.dump(drawn, pipe)
    pipe.flush()
    os._exit(0)  # Unloading the libraries would keep the run waiting.


if __name__ == "__main__":
    _serve(sys.argv[1])
