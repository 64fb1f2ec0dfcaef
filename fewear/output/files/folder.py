"""A results folder that never loses a user's file, and never shows half of one of ours."""

import json
import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from fewear.errors import InputError

Writer = Callable[[Path], object]

_MANIFEST = ".fewear-files.json"
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """For each name, a distinct stem that is safe on any file system."""
    stems: dict[str, str] = {}
    for name in names:
        stem = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", name))[:48].strip("_-") or "body"
        while _DEVICE.fullmatch(stem) or stem.casefold() in map(str.casefold, stems.values()):
            stem += "_"
        stems[name] = stem
    return stems


def text_writer(text: str) -> Writer:
    return lambda path: path.write_text(text, "utf-8", newline="\n")


def bytes_writer(data: bytes) -> Writer:
    return lambda path: path.write_bytes(data)


def _partial(path: Path) -> Path:
    return path.with_name(f".{path.name}.part")


def _write_atomically(path: Path, writer: Writer) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        writer(_partial(path))
        _partial(path).replace(path)
    except OSError as error:
        raise OSError(error.errno, f"cannot write: {error.strerror or error}", str(path)) from None
    finally:
        with suppress(OSError):
            _partial(path).unlink()


def _ours(folder: Path) -> list[Path]:
    """The files that an earlier run wrote here, in the order written."""
    try:
        paths = [folder / name for name in json.loads((folder / _MANIFEST).read_text("utf-8"))["files"]]
        return [path for path in paths if path.parent.resolve().is_relative_to(folder.resolve())]
    except (OSError, ValueError, LookupError, TypeError):
        return []


def ensure_usable(folder: Path, patterns: Iterable[str], overwrite: bool) -> None:
    """Refuse a folder that cannot be written, or where files matching `patterns` would replace a user's."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise InputError(f"{nearest}: is a file, not a folder for results")
        tempfile.TemporaryFile(dir=nearest).close()
        if not (folder.exists() and any(folder.iterdir())):
            return
    except OSError as error:
        raise InputError(f"{folder}: cannot write results there: {error.strerror}") from None
    if not overwrite:
        raise InputError(
            f"{folder}: is not empty; choose another folder with --out, or pass --resume or --overwrite"
        )
    if foreign := {path for pattern in patterns for path in folder.glob(pattern)} - set(_ours(folder)):
        raise InputError(f"{min(foreign)}: fewear did not write this and will not replace it; move it away")


def replace_contents(folder: Path, files: Mapping[str, Writer]) -> None:
    """Remove an earlier run's files, last first, then write these in order."""
    for path in reversed(_ours(folder)):
        path.unlink(missing_ok=True)
        _partial(path).unlink(missing_ok=True)
        if path.parent != folder:
            with suppress(OSError):
                path.parent.rmdir()
    _write_listed(folder, [], files)


def add_files(folder: Path, files: Mapping[str, Writer]) -> None:
    """Write these in order, beside the run's other files."""
    earlier = [path.relative_to(folder).as_posix() for path in _ours(folder) if path.is_relative_to(folder)]
    _write_listed(folder, earlier, files)


def _write_listed(folder: Path, earlier: list[str], files: Mapping[str, Writer]) -> None:
    # The list goes first, so that what an interrupted run leaves is still known to be ours.
    manifest = {"format": "fewear-files", "version": 1, "files": list(dict.fromkeys([*earlier, *files]))}
    _write_atomically(folder / _MANIFEST, text_writer(json.dumps(manifest, indent=1)))
    for name, writer in files.items():
        _write_atomically(folder / name, writer)
