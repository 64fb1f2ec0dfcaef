"""Users' mesh files."""

import re
from collections.abc import Callable
from pathlib import Path

from fewear.errors import InputError
from fewear.io.text import check_file
from fewear.mesh.readers.abaqus import read_abaqus
from fewear.mesh.readers.ansys import read_ansys
from fewear.mesh.readers.exodus import read_exodus
from fewear.mesh.readers.gmsh import is_gmsh, read_gmsh
from fewear.mesh.readers.med import read_med
from fewear.mesh.readers.meshfile import MeshFile
from fewear.mesh.readers.nastran import read_nastran
from fewear.mesh.readers.objects import read_kept
from fewear.mesh.readers.others import read_other
from fewear.mesh.readers.step.stepfile import StepFile, read_step

__all__ = ["MeshFile", "StepFile", "read_mesh"]

_Reader = Callable[[Path], MeshFile | StepFile]
_ENDINGS: dict[_Reader, tuple[str, ...]] = {
    read_step: (".step", ".stp"),
    read_ansys: (".cdb",),
    read_nastran: (".bdf", ".nas", ".fem", ".blk"),
    read_exodus: (".e", ".exo", ".ex2", ".exii", ".g", ".gen"),
    read_med: (".med", ".mmed", ".rmed"),
    read_kept: (".npz",),
}
_HEAD = 1024**2
# Abaqus and Ansys share the ending .inp, and Ansys, Nastran and Tecplot share .dat.
_ANSYS = re.compile(rb"^[ \t]*(/prep7|nblock *,)", re.IGNORECASE | re.MULTILINE)
_NASTRAN = re.compile(rb"^[ \t]*(begin +bulk|cend\s|grid[ \t*,]+\d)", re.IGNORECASE | re.MULTILINE)


def reader_of(path: Path) -> _Reader:
    ending = path.suffix.lower()
    for reader, endings in _ENDINGS.items():
        if ending in endings:
            return reader
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD).replace(b"\0", b"")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if ending in (".inp", ".dat") and _ANSYS.search(head):
        return read_ansys
    if ending == ".inp":
        return read_abaqus
    if ending == ".dat" and _NASTRAN.search(head):
        return read_nastran
    return read_gmsh if is_gmsh(path, head[:4096]) else read_other


def read_mesh(path: Path | str) -> MeshFile | StepFile:
    """Read a gmsh, Abaqus, Nastran, Ansys, Exodus, MED or STEP file, or another that meshio knows."""
    path = Path(path)
    check_file(path)
    if not path.stat().st_size:
        raise InputError(f"{path}: is empty")
    return reader_of(path)(path)
