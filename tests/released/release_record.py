"""Store what the fewear on the path offers and writes: python release_record.py NAME.zip"""

import hashlib
import inspect
import json
import shutil
import sys
import tempfile
from contextlib import chdir, suppress
from pathlib import Path
from unittest.mock import patch

import click
import numpy as np
from release_cases import FILES, FINGERPRINTED, RUNS, SWEPT

import fewear
from fewear import analytic, surface
from fewear.case.reader import read_case
from fewear.cli import main
from fewear.simulation.checkpoint import Checkpoints, fingerprint


def calls():
    """The parameters of each public function, with their kinds."""
    found = {}
    for module in fewear, surface, analytic:
        for name in module.__all__:
            found[f"{module.__name__}.{name}"] = getattr(module, name)
    found |= {f"Result.{name}": getattr(fewear.Result, name) for name in ("plot", "to_pyvista", "animate")}
    return {
        name: [f"{one.name} {one.kind.name}" for one in inspect.signature(thing).parameters.values()]
        if inspect.isfunction(thing)
        else []
        for name, thing in found.items()
    }


def commands(command=main, path="fewear"):
    """The flags of each command."""
    options = [one for one in command.params if isinstance(one, click.Option)]
    found = {path: [flag for one in options for flag in (*one.opts, *one.secondary_opts)]}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def digest(array):
    return f"{array.shape} {hashlib.sha256(np.ascontiguousarray(array, float)).hexdigest()[:12]}"


def contents(value):
    """All that a user can reach from a result, with a digest for each array."""
    if isinstance(value, np.ndarray):
        return digest(value)
    if isinstance(value, list | tuple):
        return [contents(item) for item in value]
    if isinstance(value, dict) or hasattr(value, "__dict__"):
        return {key: contents(item) for key, item in getattr(value, "__dict__", value).items()}
    return value


def _interrupt(done, _):
    if done > 0.4:
        raise KeyboardInterrupt


def _record():
    for name, text in FILES.items():
        Path(name).write_text(text, newline="\n")
    for name, case in RUNS.items():
        fewear.run(case, name)
        if name != "block":
            shutil.rmtree(f"{name}/checkpoint")
    with patch.object(Checkpoints, "due", True), suppress(KeyboardInterrupt):
        fewear.run(RUNS["roller"], "interrupted", progress=_interrupt)
    fewear.sweep(RUNS["block"], SWEPT, out="sweep", workers=1)
    for picture in Path("sweep").glob("*.png"):
        picture.unlink()
    facts = {
        "offered": calls() | commands(),
        "fingerprints": {name: fingerprint(read_case(case).problem) for name, case in FINGERPRINTED.items()},
        "contents": {name: contents(fewear.load(name)) for name in RUNS},
    }
    Path("facts.json").write_text(json.dumps(facts))


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve().with_suffix("")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        _record()
        shutil.make_archive(str(target), "zip", folder)
