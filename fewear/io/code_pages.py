"""Which Windows code page a text is in. No file says so, but its words show it."""

import re
from itertools import islice

_MOST_WORDS = 2000
# How Japanese and Chinese instruments write "μm". No other code page has these bytes in a word.
_MICROMETRES = {b"\x83\xcam": "cp932", b"\xa6\xccm": "gbk"}
_CYRILLIC_WORD = re.compile(r"[А-ЯЁІЇЄҐ]{2,}|[а-яёіїєґ]?[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[кмМ]Н")
_WESTERN = frozenset("äöüÄÖÜßéèêëÉÈàâáÀÁãçÇîíìñóòôõÓúùûåÅøØæµ°º±²³·×½–—‘’“”„«»…•©®™€£§\xa0")
NAMES = {"cp1251": "Windows-1251", "cp1252": "Windows-1252", "cp932": "Shift JIS", "gbk": "GBK"}


def code_page(data: bytes) -> tuple[str, bytes | None]:
    """The likeliest code page, and a word to show to the user unless the text is plainly Western.

    Bytes above 127 are accents inside Latin words in a Western text, and whole words in a Cyrillic one.
    """
    runs = list(islice(re.finditer(rb"[\x80-\xff]+", data), _MOST_WORDS))
    for run in runs:
        if page := _MICROMETRES.get(word := data[run.end() - 2 : run.end() + 1]):
            return page, word
    cyrillic, other, odd = [], 0, []
    for run in runs:
        in_latin_word = any(data[at : at + 1].isalpha() for at in (run.start() - 1, run.end()))
        letters = re.sub(r"[\W²³µ]", "", run[0].decode("cp1251", "replace"))
        if len(letters) > 1 and not in_latin_word and _CYRILLIC_WORD.fullmatch(letters):
            cyrillic.append(run[0])
        elif len(letters) > 1 or (letters and in_latin_word):
            other += 1
        if len(run[0]) > 3 or not _WESTERN.issuperset(run[0].decode("cp1252", "replace")):
            odd.append(run[0])
    if len(cyrillic) > other:
        return "cp1251", max(cyrillic, key=len)
    return "cp1252", max(odd, key=len, default=None)
