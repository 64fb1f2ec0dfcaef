"""Fast parsing of numbers, and the ids by which files name their nodes and elements."""

import re
import warnings
from itertools import islice

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError, log

_WHOLE = re.compile(r"[+-]?[0-9]{1,18}")
_REAL = re.compile(r"[+-]?(([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[+-]?[0-9]+)?|nan|inf)", re.IGNORECASE)
_BARE_EXPONENT = re.compile(r"(?<=[0-9.])(?=[+-][0-9])")


def is_whole(word: str) -> bool:
    return _WHOLE.fullmatch(word) is not None


def whole(word: str, where: object) -> int:
    if not is_whole(word):
        raise InputError(f"{where}: {word[:40]!r} is not a whole number")
    return int(word)


def fortran_real(word: str, where: object) -> float:
    """A field as Fortran reads it: a blank one is zero, and 1.5D-3 and 1.5-3 are 1.5e-3."""
    if "_" not in word:  # Python would read 1_0.
        try:
            return float(word)
        except ValueError:
            spelt = _BARE_EXPONENT.sub("e", word.strip().lower().replace("d", "e")) or "0"
        if _REAL.fullmatch(spelt):
            return float(spelt)
    raise InputError(f"{where}: {word.strip()[:40]!r} is not a number")


def parse_numbers(text: str, kind: type, where: object) -> Floats:
    """The numbers of a text, parted by white space. `kind` is int or float."""
    dtype = np.int64 if kind is int else np.float64
    if not text or text.isspace():
        return np.empty(0, dtype)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # Older NumPy only warns, and stops early.
            return np.fromstring(text, dtype=dtype, sep=" ")
    except (ValueError, DeprecationWarning):
        valid, noun = (_WHOLE, "whole number") if kind is int else (_REAL, "number")
        words = (match[0] for match in re.finditer(r"[^ \t\n\r]+", text))
        bad = next((word for word in words if not valid.fullmatch(word)), text)
        raise InputError(f"{where}: {bad[:40]!r} is not a {noun}") from None


def listed(items: list[str], most: int = 60) -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(islice(items, most)) + more


class Numbering:
    """Turns a file's ids into positions, counted from `start`."""

    def __init__(self, ids: Ints, noun: str, where: object, start: int = 0) -> None:
        order = np.argsort(ids, kind="stable")
        self.ids, self.positions, self.noun = ids[order], order + start, noun
        repeated = self.ids[1:][self.ids[1:] == self.ids[:-1]]
        if len(repeated):
            raise InputError(f"{where}: {noun} {repeated[0]} is defined twice")
        self._gapless = len(ids) > 0 and int(self.ids[-1]) - int(self.ids[0]) == len(ids) - 1

    def find(self, ids: Ints) -> Ints:
        """Positions, with -1 for an unknown id."""
        if not len(self.ids):
            return np.full(ids.shape, -1)
        slots = ids - self.ids[0] if self._gapless else np.searchsorted(self.ids, ids)
        slots = slots.clip(0, len(self.ids) - 1)
        return np.where(self.ids[slots] == ids, self.positions[slots], -1)

    def members(self, ids: Ints, where: object) -> Ints:
        """The sorted positions of a set's ids, with a warning for those that do not exist."""
        found = self.find(ids)
        if missing := np.unique(ids[found < 0]).tolist():
            log.warning(f"{where}: undefined {self.noun}s are left out: {listed([*map(str, missing)], 5)}")
        return np.unique(found[found >= 0])

    def connect(self, rows: Ints, elements: Ints, where: object, needed: int | None = None) -> Ints:
        """Positions of the nodes of `elements`. Past the first `needed`, node 0 is none and gives -1."""
        found = self.find(rows)
        undefined = found < 0
        if needed is not None:
            undefined[:, needed:] &= rows[:, needed:] != 0
        if undefined.any():
            row, column = np.argwhere(undefined)[0]
            raise InputError(
                f"{where}: element {elements[row]} uses node {rows[row, column]}, which is not defined"
            )
        return found

    def between(self, first: int, last: int, step: int) -> Ints:
        """Positions of the ids in a range. The range itself is never built, so it may be of any size."""
        span = slice(np.searchsorted(self.ids, first), np.searchsorted(self.ids, last, side="right"))
        return self.positions[span][(self.ids[span] - first) % step == 0]
