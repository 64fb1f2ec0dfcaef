"""A Nastran deck as entries of fields, in small, large or free format, with its includes spliced in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from fewear.errors import InputError, log
from fewear.io.text import read_text
from fewear.mesh.readers.includes import Includes
from fewear.mesh.readers.numbers import fortran_real, whole

_INCLUDE = re.compile(r"""^[ \t]*INCLUDE\b[ \t,]*(?:'([^']*)'|"([^"]*)"|([^\s$]*)).*""", re.I | re.M)
_MARK = re.compile(r"[+*](?![0-9.]).*")
_MARK_IN_PLACE = re.compile(r"(?![0-9]|-[0-9]|[+-]?[0-9]*\.).*")
_BULK = re.compile(r"^[ \t]*BEGIN\b(.*)", re.I | re.M)
_END = re.compile(r"^[ \t]*ENDDATA\b", re.I | re.M)
_MESH = re.compile(r"^[ \t]*(GRID|CTETRA|CHEXA|CPENTA|CPYRAM?|CTRIA\w|CQUAD\w)[ \t*,]+\d", re.I | re.M)


@dataclass(slots=True)
class Entry:
    name: str
    fields: list[str]
    """Those after the name, in capitals and without the marks that join the lines."""
    path: Path
    width: int = field(default=0, compare=False)
    """Of a fixed field, or zero in free format."""

    def __str__(self) -> str:
        return f"{self.path}, {self.name} {self.word(0)[:20]}"

    def word(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def integers(self, start: int, count: int) -> list[int]:
        """A blank field counts as zero."""
        words = self.fields[start : start + count]
        numbers = [
            int(word) if word.isdecimal() and len(word) < 19 else whole(word or "0", self) for word in words
        ]
        return numbers + [0] * (count - len(words))

    def reals(self, start: int, count: int) -> list[float]:
        words = self.fields[start : start + count]
        for before, word in pairwise(words):
            if word.isdigit() and len(before) == self.width > 0:
                raise InputError(f"{self}: {before + word} is wider than a field of {self.width}")
        return [fortran_real(word, self) for word in words] + [0.0] * (count - len(words))


def has_includes(path: Path) -> bool:
    return bool(_INCLUDE.search(read_text(path)))


def spliced(path: Path) -> str:
    """The text of a deck, with that of each INCLUDE in its place."""
    includes = Includes()

    def expand(chain: tuple[Path, ...], text: str) -> str:
        def included(match: re.Match[str]) -> str:
            name = "".join(part.strip() for part in (match[1] or match[2] or match[3] or "").split("\n"))
            file, content = includes.read(name, chain, f"{chain[-1]}, INCLUDE")
            return expand((*chain, file), content)

        return _INCLUDE.sub(included, text)

    return expand((path,), read_text(path))


def sections(path: Path) -> tuple[str, str]:
    """The case control and the bulk data, in capitals. A mesh alone needs no BEGIN BULK."""
    text, *rest = _END.split(
        re.sub(r"\$.*|^[ \t]*(#|//).*", "", spliced(path), flags=re.M).upper(), maxsplit=1
    )
    if rest and _MESH.search(rest[0]):
        log.warning(f"{path}: the nodes and elements after the first ENDDATA are left out, as in Nastran")
    begins = list(_BULK.finditer(text))
    for begin in begins:
        if begin[1].strip() != "BULK":
            raise InputError(
                f"{path}: BEGIN {begin[1].strip()[:40]} is not supported; write one bulk section"
            )
    if begins and not rest:
        log.warning(f"{path}: has no ENDDATA, so it may be cut short")
    if not begins or _MESH.search(text, 0, begins[0].start()):
        return "", text
    return text[: begins[0].start()], text[begins[0].end() :]


def _line(line: str) -> tuple[str, list[str], str]:
    """The first field, the data fields, and the mark that continues the line."""
    if "," not in line[:72]:
        line = line.expandtabs(8)
        head = line[:8].strip()
        width = 16 if "*" in head else 8
        return head, [line[at : at + width].strip() for at in range(8, 72, width)], line[72:80].strip()
    head, *words = (word.strip() for word in line.split(","))
    count = 4 if "*" in head else 8
    # In its own field a mark may be any word but a number; +1 is a mark only there.
    pattern = _MARK_IN_PLACE if len(words) == count + 1 else _MARK
    mark = words.pop() if pattern.fullmatch(words[-1]) else ""
    return head, words + [""] * (-len(words) % count if words else count), mark


def entries(bulk: str, path: Path) -> Iterator[Entry]:
    entry, awaited = Entry("", [], path), ""
    for line in bulk.split("\n"):
        if not line.strip(", \t"):
            continue
        head, words, mark = _line(line)
        if head[:1] in ("", "+", "*"):
            if head[1:] and awaited[1:] and head[1:].strip() != awaited[1:].strip():
                raise InputError(
                    f"{entry}: is followed by {head}, not {awaited}; keep an entry's lines together"
                )
            entry.fields += words
        elif head[0].isdigit() and "," in line:  # A free-field line that ended in a comma goes on.
            while entry.fields and not entry.fields[-1]:
                entry.fields.pop()
            entry.fields += [head, *words]
        else:
            yield entry
            width = 0 if "," in line[:72] else 16 if "*" in head else 8
            entry = Entry(head.rstrip("*_ "), words, path, width)  # meshio writes CHEXA_ for 20 nodes.
        awaited = mark if mark[:1] in ("+", "*") else ""
    yield entry
