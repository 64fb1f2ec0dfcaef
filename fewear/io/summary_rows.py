"""Rows of totals and averages, which people add under their measurements."""

import re
from collections.abc import Sequence

_SUMS = (
    r"(?:sub-?)?totals?|totale|totaal|sum|summe|gesamt(?:summe)?|(?:gesamt)?ergebnis|somme|suma|summa"
    r"|razem|celkem|kopā|итого?|всего|сумма|разом|合计|总计|合計|합계|[σ∑]"
    r"|means?|averages?|avg|median|mittel(?:wert)?|durchschnitt|moyenne"
    r"|promedio|średnia|vidēji|среднее|平均值?"
    r"|std|st(?:d|andard)?\.? ?(?:dev(?:iation)?|err(?:or)?)"
    r"|stabw|standardabweichung|[ée]cart[ -]type|variance"
)
# These may also be the start or the end of a specimen's name.
_ALONE = r"min(?:imum)?|max(?:imum)?|s\.?d|sem|cv|count|range|overall|slope|мин|макс|ско"
_WHOLE = re.compile(rf"\W*(?:{_SUMS}|{_ALONE})\W*")
_PART = re.compile(rf"\W*(?:{_SUMS})[\W_].*|.*[\W_](?:{_SUMS})\W*")


def summary_label(cells: Sequence[object]) -> str | None:
    """The cell that marks a row as a summary: "Total" anywhere, or "Pin A total" before the first number."""
    leading = True
    for cell in cells:
        if not isinstance(cell, str) or re.fullmatch(r"[-+−]?[\d.,]+(?:[eE][-+]?\d+)?", cell):
            leading = False
        elif cell and (_WHOLE.fullmatch(text := cell[:80].casefold()) or (leading and _PART.fullmatch(text))):
            return cell
    return None
