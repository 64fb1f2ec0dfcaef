"""The process that solves runs, one after another: pickles in, pickles out."""

import json
import os
import pickle
import queue
import threading
import time
from contextlib import chdir
from importlib import import_module
from typing import Any, BinaryIO

from fewear.errors import FewearError, collected_warnings


def _solve(case: bytes) -> dict[str, Any]:
    from fewear.api import run
    from fewear.output.files.summary import summary_json

    start = time.perf_counter()
    with collected_warnings():  # They are in the summary; a handler keeps them off standard error.
        result = run(pickle.loads(case))
    return {
        "summary": json.loads(summary_json(result)),
        "history": {key: values.tolist() for key, values in result.history.items()},
        "seconds": time.perf_counter() - start,
    }


def _outcome(folder: str, case: bytes) -> dict[str, Any]:
    try:
        with chdir(folder):
            return _solve(case)
    except FewearError as error:
        return {"error": str(error).removeprefix("case: ")}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


def _listen(pipe: BinaryIO, requests: queue.SimpleQueue[tuple[str, bytes]]) -> None:
    """The pipe closes when the parent dies, and then no run is worth finishing."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _take_stdin() -> BinaryIO:
    """Moves the pipe off standard input, where the null device takes its place.

    On Windows, a library that looks at standard input as it loads waits for any thread that is reading it.
    NumPy and SciPy do (numpy issue 24290), and so may whatever a run or a user's law loads later.
    """
    pipe = os.fdopen(os.dup(0), "rb")
    null = os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    return pipe


def main() -> None:
    pipe = _take_stdin()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library or a user's law prints must not reach the replies.
    import_module("scipy.linalg")  # It and NumPy, the known cases, load before any thread reads.
    requests: queue.SimpleQueue[tuple[str, bytes]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while True:
        pickle.dump(_outcome(*requests.get()), replies)
        replies.flush()


if __name__ == "__main__":
    main()
