"""Units as Cyrillic headings write them."""

import re

_LATIN = {
    **{"нм": "nm", "мкм": "um", "мм": "mm", "см": "cm", "м": "m", "км": "km"},
    **{"мН": "mN", "Н": "N", "кН": "kN", "кгс": "kgf", "Па": "Pa", "кПа": "kPa", "МПа": "MPa", "ГПа": "GPa"},
    **{"мкг": "ug", "мг": "mg", "г": "g", "кг": "kg"},
    **{"мс": "ms", "с": "s", "сек": "s", "мин": "min", "ч": "h", "Гц": "Hz", "об": "rev", "град": "deg"},
}


def in_latin(text: str) -> str:
    """The text with each Cyrillic symbol of a unit replaced by the international one."""
    return re.sub("[А-я]+", lambda word: _LATIN.get(word[0], word[0]), text)
