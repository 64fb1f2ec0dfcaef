"""How a text file separates and spells its numbers."""

import csv
import math
import re
from dataclasses import dataclass, replace

import numpy as np

from fewear.arrays import Floats
from fewear.io.summary_rows import summary_label

COMMENT = re.compile(r"\s*(?:#(?!N/?[AV]|[A-Z/0]+[!?])|%|//)")
_MISSING = re.compile(
    r"[-+]?(?:nan(?:\(ind\))?|1\.#(?:qnan|ind|inf)0*)|#?n/?a|#nv|bad|null|none|no_?data|invalid|missing"
    r"|\*+|-+|\?+",
    re.IGNORECASE,
)
_JOINED = re.compile(r"[;\t|]|\d[ ,]+[-+]?\d")  # Numbers that another separator would part.
SEPARATORS = (";", "\t", "|", ",", " ")


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal_comma: bool = True
    labels: frozenset[int] = frozenset()
    """Columns of words beside the numbers, which are left out."""

    def fields(self, line: str) -> list[str]:
        if self.separator == " ":
            fields = line.split()
        elif '"' in line and (self.separator == "," or line.count('"') % 2 == 0):
            fields = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        else:
            fields = line.split(self.separator)
        return [field.strip().strip("\"'") for at, field in enumerate(fields) if at not in self.labels]

    def number(self, word: str) -> float | None:
        """NaN for a missing value, and None for anything else that is not a number."""
        plain = word.replace("−", "-").replace("D", "e").replace("_", "?")
        try:
            return float(plain.replace(",", ".") if self.decimal_comma else plain)
        except ValueError:
            return math.nan if not word or _MISSING.fullmatch(word) else None

    def row(self, line: str) -> list[float] | None:
        """The numbers up to the last filled field: none for a blank, comment or total; None for words."""
        if COMMENT.match(line) or (self.labels and summary_label(Dialect(self.separator).fields(line))):
            return []
        fields = self.fields(line)
        while fields and not fields[-1]:
            fields.pop()
        numbers = []
        for word in fields:
            if (number := self.number(word)) is None:
                return None
            numbers.append(number)
        return [] if len(fields) == 1 and fields[0].startswith(("---", "****")) else numbers

    def block(self, text: str, large: bool) -> Floats | None:
        """Rows of equal length, or None if they need a closer look. A `large` file repays loading numba."""
        mark = self.separator
        if self.labels:
            return None
        if large:
            from fewear.io.digits import parse_decimals

            point = "," if self.decimal_comma and mark != "," else "."
            if (table := parse_decimals(text.replace("***", "nan"), mark, point)) is not None:
                return table
        if self.decimal_comma and mark != ",":
            text = text.replace(",", ".")
        if not (self.decimal_comma and mark == ","):
            text = text.replace('"', "")
        if not text.strip():
            return None
        table = self._load(text)
        return self._load(self._with_nan(text)) if table is None else table

    def _load(self, text: str) -> Floats | None:
        try:
            return np.loadtxt(
                text.split("\n"), delimiter=self.separator.strip(" ") or None, comments=None, ndmin=2
            )
        except ValueError:
            return None

    def _with_nan(self, text: str) -> str:
        mark = self.separator
        for word in ("***", "BAD", "Bad", "#N/A", "N/A", "NoData"):
            text = text.replace(word, "nan")
        if mark == " ":
            return text
        text = f"\n{text}\n"
        if f"\n{mark}" in text:
            text = re.sub(f"\n{re.escape(mark)}+(?=\n)", "", text).replace(f"\n{mark}", f"\nnan{mark}")
        for _ in range(2):  # Matches cannot overlap, so one pass fills every other gap of a run.
            text = text.replace(mark * 2, f"{mark}nan{mark}")
        return text.replace(f"{mark}\n", f"{mark}nan\n") if text.strip() else "?"


def _with_labels(dialect: Dialect, lines: list[str]) -> Dialect:
    """Find the columns that hold words, and never a number, on lines with several numbers."""
    numeric: set[int] = set()
    wordy: set[int] = set()
    for line in lines:
        words = [] if COMMENT.match(line) else dialect.fields(line)
        values = [dialect.number(word) for word in words]
        found = {at for at, value in enumerate(values) if value is not None and not math.isnan(value)}
        if len(found) > 1:
            numeric |= found
            wordy |= {
                at for at, value in enumerate(values) if value is None and not _JOINED.search(words[at])
            }
    return replace(dialect, labels=frozenset(wordy - numeric))


def detect(lines: list[str]) -> Dialect:
    """The dialect that explains the most lines, and of those the one that splits them most."""
    filled = [line for line in lines if line.strip()]
    sample = filled[:: len(filled) // 150 | 1]

    def score(dialect: Dialect) -> tuple[int, int]:
        rows = [row for line in sample if (row := dialect.row(line))]
        return len(rows), sum(map(len, rows))

    best = max(map(Dialect, SEPARATORS), key=score)
    if score(best)[0] < len(sample) / 2:
        labelled = max(
            (_with_labels(Dialect(mark), sample[len(sample) // 2 :]) for mark in SEPARATORS), key=score
        )
        best = labelled if score(labelled)[0] > max(2 * score(best)[0], len(sample) / 2) else best
    elif best.separator != " ":
        # Notes typed beside the first rows would otherwise turn those rows into a header.
        labelled = _with_labels(best, filled[:60])
        if any(best.row(line) is None and len(labelled.row(line) or ()) > 1 for line in filled[:60]):
            best = labelled
    words = "".join(word for line in sample if best.row(line) for word in best.fields(line))
    # Beside decimal points, a comma may group thousands, and so is never read as a decimal mark.
    return replace(best, decimal_comma=words.count(",") > words.count("."))
