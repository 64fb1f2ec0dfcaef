"""The files that a deck includes."""

from pathlib import Path

from fewear.errors import InputError, log
from fewear.io.text import MAX_BYTES, read_text

_MOST_FILES, _MOST_DEPTH = 1000, 50


class Includes:
    def __init__(self) -> None:
        self._files = self._size = 0

    def read(self, name: str, chain: tuple[Path, ...], where: str) -> tuple[Path, str]:
        """A file and its text. `chain` leads from the job to the file that names it.

        The solvers look beside the job, so that comes first.
        """
        places = [file.parent / name.replace("\\", "/") for file in (chain[0], chain[-1])]
        try:
            path, *others = [place for place in places if place.exists()] or places[:1]
            text = read_text(path)
        except (InputError, OSError) as error:
            raise InputError(f"{where}: {error}") from None
        if any(path.samefile(file) for file in chain):
            raise InputError(f"{where}: {path} includes itself")
        if others and not path.samefile(others[0]):
            log.warning(f"{where}: {path}, beside the job, is read and {others[0]} is not")
        self._files, self._size = self._files + 1, self._size + len(text)
        if self._files > _MOST_FILES or self._size > MAX_BYTES or len(chain) > _MOST_DEPTH:
            raise InputError(
                f"{where}: includes pass the limit of {_MOST_FILES} files, {_MOST_DEPTH} levels "
                f"or {MAX_BYTES / 1024**3:g} GiB"
            )
        return path, text
