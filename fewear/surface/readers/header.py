"""Names, units and sizes in the lines above a table."""

import re
import unicodedata
from dataclasses import dataclass

from fewear.io.unit_names import in_latin
from fewear.surface.readers.table import Table
from fewear.units import unit_size

_NAMES = (
    r"[pnuμmc]?m|Å|(?i:[nuμm]m|(?:nano|micro|milli|centi)?met(?:er|re)s?|microns?|inch(?:es)?|angstroms?)"
    r"|[uμ]in(?:ch)?|(?<=[(\[])(?:in|mil)|^in$"
)
# A slash after the unit makes it another quantity, as in mm/s; a power does too.
# After a question mark, "m" is a micrometre whose first letter was lost in saving.
_UNIT = re.compile(rf"(?<![^\W_])(?<![?\ufffd])(?:{_NAMES})(?![^\W_]|\^|/s\b)")
_OTHER_UNIT = re.compile(r"[(\[].*[)\]]|[mμuk]?[sNV]|sec|min|deg|°C?|%|counts?|a\.u\.|-?")
_NUMBER = r"(\d+(?:[.,]\d*)?(?:e[-+]?\d+)?|\.\d+)"
_STEP = r"(?:spacing|step(?: size)?|pitch|increment|pixel size|sampling(?: interval| distance)?|calibration)"
_KEYS = {
    "dx": rf"x {_STEP}|{_STEP} x|dx|delta x",
    "dy": rf"y {_STEP}|{_STEP} y|dy|delta y",
    "step": rf"(?:xy |lateral |point )?{_STEP}",
    "width": "width|breite|largeur|anchura|larghezza|largura|šířka|ширина|幅|폭"
    "|x (?:length|size|range)|(?:length|size) x",
    "length": "height|höhe|hauteur|altura|altezza|výška|высота|高さ|높이"
    "|y (?:length|size|range)|(?:length|size) y",
    "z": r"(?:exported )?(?:z|height|vertical|values?|data|image)(?: axis)? ?units?"
    r"|units? (?:of )?(?:z|heights?)|(?:wert ?)?einheiten|unités(?: des valeurs)?"
    r"|unità valore|unidades de valor|jednotky hodnot|единицы \w+|値の単位|값 단위",
    "x": r"(?:x|xy|lateral|horizontal)(?: axis)? ?units?|units? (?:of )?x",
    "y": r"y(?: axis)? ?units?|units? (?:of )?y",
    "all": r"(?:all )?units?|einheit",
    "nx": "x (?:pixels|points)",
    "ny": "y (?:pixels|points)",
}


def _plain(text: str) -> str:
    return in_latin(unicodedata.normalize("NFKC", text))


def length_unit(text: str) -> float | None:
    """The size of the last unit of length named in the text."""
    names = _UNIT.findall(_plain(text))
    if not names:
        return None
    return 1.0 if names[-1] == "m" else unit_size(names[-1] if names[-1] == "Å" else names[-1].lower())


@dataclass(frozen=True)
class Column:
    name: str
    unit: float | None = None
    other_unit: bool = False
    """Its heading names a unit that is not a length."""


def _column(cells: tuple[str, ...], number: int) -> Column:
    text = _plain(" ".join(cells))
    unit = length_unit(text) or next(filter(None, map(length_unit, cells)), None)
    name = _UNIT.sub("", re.sub(r"[(\[].*?[)\]]", "", text)).strip(" _/#%,")
    other = not unit and bool(re.search(r"\[.+\]", text))
    return Column(re.sub(" in$", "", name) or f"column {number + 1}", unit, other)


def _cells(line: str, table: Table) -> list[str] | None:
    """The line as one heading for each column, if it is that."""
    width = table.numbers.shape[1]
    line = _plain(line).lstrip("#%/")
    if re.search(r"(?<![\w.])\d+(?:[.,]\d+)? ?[nuμm]?m\b|[:=]\s*\S", line) and not re.search(r"[(\[]", line):
        return None
    glued = re.sub(r"\s+(?=[(\[])|\s*/\s*", "_", line)
    splits = [table.dialect.fields(line)[table.margin :], re.split("[,;\t]", line), glued.split()]
    for cells in [*splits, re.split(r"\s{2,}", line.strip()), _UNIT.findall(line)]:
        while len(cells) > width and not cells[-1].strip():
            cells = cells[:-1]
        if len(cells) == width and any(cells) and not any(re.match(r"\s*[-+]?\d", c) for c in cells):
            return [cell.strip() for cell in cells]
    return None


def columns(table: Table) -> list[Column] | None:
    """The headings: a line of names, of units or of both, or a line of each."""
    rows = [_cells(line, table) for line in table.header[-2:]]
    last = rows[-1] if rows else None
    if last is None:
        return None
    only_units = all(re.fullmatch(r"[(\[].*[)\]]|-?", cell) or _UNIT.fullmatch(cell) for cell in last)
    # Other quantities may stand among the lengths, as in "s, mm, µm".
    only_units |= any(map(_UNIT.fullmatch, last)) and all(
        _UNIT.fullmatch(cell) or _OTHER_UNIT.fullmatch(cell) for cell in last
    )
    used = [rows[0], last] if only_units and len(rows) == 2 and rows[0] else [last]
    return [_column(cells, number) for number, cells in enumerate(zip(*used, strict=True))]


def settings(header: list[str]) -> dict[str, tuple[float | None, float | None]]:
    """The number and the unit on each line that starts with a known key."""
    found: dict[str, tuple[float | None, float | None]] = {}
    for line in header:
        line = _plain(line[:200]).replace('"', "").strip("#%/\\ \t,;")
        line = re.sub(r"(?<=[^\W\d]{2})[-_](?=[^\W\d])|(?<=^[xyzXYZ])[-_]", " ", line)
        # "Height unit: nm" is a unit, and not the height of the image.
        for key, pattern in sorted(_KEYS.items(), key=lambda item: "unit" not in item[1]):
            if match := re.match(rf"(?:{pattern})(?=\s*[:=,;\t(\[]|\s+(?:\d|\S+$))", line, re.IGNORECASE):
                rest = line[match.end() :]
                number = re.search(_NUMBER, rest, re.IGNORECASE)
                value = float(number[1].replace(",", ".")) if number else None
                found.setdefault(key, (value, length_unit(re.sub(r"(?<=\d)(?=[^\W\de])", " ", rest))))
                break
    return found
