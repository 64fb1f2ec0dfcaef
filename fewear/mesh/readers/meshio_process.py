"""A script that reads one file with meshio and pickles plain arrays to standard output.

meshio prints, exits, and on some corrupt files never returns, so it runs in a process of its own.
"""

import contextlib
import io
import os
import pickle
import sys
import tempfile
from pathlib import Path
from typing import Any

_FIELDS = ("points", "point_data", "cell_data", "point_sets", "cell_sets")
_OWN = (".cdb", ".step", ".stp")


def _limit_memory(most: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has such a limit.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (most, most))


def _mend_meshio() -> None:
    """meshio 5.3 lacks some cell types, and keeps only the last piece of a VTU file."""
    import meshio

    meshio._mesh.topological_dimension |= {"wedge15": 3, "pyramid13": 3, "pixel": 2, "voxel": 3}
    meshio._common.num_nodes_per_cell |= {"pixel": 4, "voxel": 8}
    meshio._vtk_common.vtk_to_meshio_type[11] = "voxel"
    organize = meshio.vtu._vtu._organize_cells

    def every_piece(*arguments: list[Any]) -> tuple[list[Any], dict[str, list[Any]]]:
        pieces = [organize(*([each] for each in piece)) for piece in zip(*arguments, strict=True)]
        data = {key: [part for _, fields in pieces for part in fields[key]] for key in pieces[0][1]}
        return [block for blocks, _ in pieces for block in blocks], data

    meshio.vtu._vtu._organize_cells = every_piece


def _read(path: Path) -> dict[str, Any]:
    import meshio

    _mend_meshio()
    formats = meshio.extension_to_filetypes
    names = formats.get("".join(path.suffixes[-2:]).lower()) or formats.get(path.suffix.lower())
    if not names:
        endings = " ".join(sorted([*formats, *_OWN]))
        return {"error": f"its format is unknown; the known endings are {endings}"}
    if names[0] == "xdmf":  # meshio looks for raw binary data in the working folder.
        path = path.resolve()
        os.chdir(path.parent)
    with tempfile.TemporaryDirectory() as folder:
        if names[0] == "vtk":  # meshio insists on a final newline, which gmsh leaves out of binary files.
            content, path = path.read_bytes(), Path(folder, path.name)
            path.write_bytes(content + b"\n")
        mesh = meshio.read(path, names[0])
    fields = {name: getattr(mesh, name, {}) for name in _FIELDS}
    return fields | {"cells": [(block.type, block.dim, block.data) for block in mesh.cells]}


def main(path: str, memory: str) -> None:
    os.environ |= {"OPENBLAS_NUM_THREADS": "1", "COLUMNS": "1000", "NO_COLOR": "1"}
    _limit_memory(int(memory))
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        try:
            result = _read(Path(path))
        except ImportError as error:
            result = {"error": f"its format needs another package: pip install {error.name}"}
        except SystemExit:
            result = {
                "error": f"it is corrupt, or not in the format of its ending ({printed.getvalue()[:300]})"
            }
        except Exception as error:
            result = {"error": f"it is corrupt or unsupported ({type(error).__name__}: {str(error)[:200]})"}
    sys.stdout.buffer.write(pickle.dumps(result | {"printed": printed.getvalue()[:1000]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
