"""result.npz: the whole result, versioned and without pickle."""

import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from fewear.errors import InputError
from fewear.model.result import BodyResult, FieldFrame, SurfaceFrame
from fewear.output.files.differences import pack, unpack
from fewear.output.result import Result
from fewear.simulation.archive import read_archive, read_heading, write_archive
from fewear.simulation.stored_names import from_stored, to_stored

FILE = "result.npz"
_FORMAT, _VERSION = "fewear-result", 2
Plain = dict[str, Any]
"""A record's fields by their stored names. Every name in quotes below is a stored one."""


def _plain_faces(body: BodyResult) -> list[Plain]:
    """The first face of a grid has its two axes in place of its points."""
    faces = pack([to_stored(face) for face in body.surfaces])
    if faces and body.grid_shape and body.surfaces[0].position.shape[1] == 2:
        points = body.surfaces[0].position.reshape(*body.grid_shape, 2)
        x, y = points[0, :, 0], points[:, 0, 1]
        if (points[..., 0] == x).all() and (points[..., 1] == y[:, None]).all():
            del faces[0]["position"]
            faces[0]["axes"] = {"x": x, "y": y}
    return faces


def _faces(plain: list[Plain]) -> list[SurfaceFrame]:
    if plain and (axes := plain[0].pop("axes", None)):
        plain[0]["position"] = np.stack(np.meshgrid(axes["x"], axes["y"], copy=False), axis=2).reshape(-1, 2)
    return [from_stored("SurfaceFrame", face) for face in unpack(plain)]


def _plain_body(body: BodyResult) -> Plain:
    return to_stored(body) | {
        "mesh": to_stored(body.mesh),
        "surfaces": _plain_faces(body),
        "frames": pack([to_stored(frame) | {"mesh": to_stored(frame.mesh)} for frame in body.frames]),
        "topography": body.topography and to_stored(body.topography),
    }


def _field_frame(plain: Plain) -> FieldFrame:
    return from_stored("FieldFrame", plain | {"mesh": from_stored("Mesh", plain["mesh"])})


def _body(plain: Plain) -> BodyResult:
    plain["mesh"], plain["surfaces"] = from_stored("Mesh", plain["mesh"]), _faces(plain["surfaces"])
    plain["frames"] = [_field_frame(frame) for frame in unpack(plain["frames"])]
    plain["topography"] = plain["topography"] and from_stored("Topography", plain["topography"])
    return from_stored("BodyResult", plain)


def write_result(result: Result, path: Path) -> None:
    plain = to_stored(result) | {
        "initial": to_stored(result.initial),
        "final": to_stored(result.final),
        "bodies": {name: _plain_body(body) for name, body in result.bodies.items()},
        "analytic": [to_stored(row) for row in result.analytic],
        "loops": [to_stored(loop) for loop in result.loops],
    }
    whole = path.with_suffix(".npz")  # An archive is drafted as .part, which `path` may end in.
    write_archive({"format": _FORMAT, "version": _VERSION, "result": plain}, whole)
    whole.replace(path)


def _result(plain: Plain) -> Result:
    plain |= {key: from_stored("ContactSummary", plain[key]) for key in ("initial", "final")}
    plain["bodies"] = {name: _body(body) for name, body in plain["bodies"].items()}
    plain["analytic"] = [from_stored("Comparison", row) for row in plain["analytic"]]
    plain["loops"] = [from_stored("FrictionLoop", loop) for loop in plain["loops"]]
    return from_stored("Result", plain)


def read_result(folder: Path) -> Result:
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder; give the results folder of a run")
    if not (path := folder / FILE).exists():
        hint = "finish its run with --resume" if (folder / "checkpoint").exists() else "is it a run's folder?"
        raise InputError(f"{folder}: has no {FILE}; {hint}")
    try:
        saved = read_heading(path, ("format", "version"))
        if saved["format"] == _FORMAT and saved["version"] <= _VERSION:
            return _result(read_archive(path)["result"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError, EOFError, zipfile.BadZipFile):
        raise InputError(f"{path}: is damaged or unreadable; run the case again with --resume") from None
    raise InputError(f"{path}: is version {saved['version']}, from a newer fewear; upgrade to read it")
