"""The keywords and options that bear on a mesh. Abaqus takes any abbreviation that is unique."""

from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

from fewear.errors import InputError, log

READ = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "SYSTEM", "SOLIDSECTION")
ENDS = ("ENDPART", "ENDINSTANCE", "ASSEMBLY", "ENDASSEMBLY")
REFUSED = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPERFECTION", "IMPORT",
           "SYMMETRICMODELGENERATION", "PARAMETERSHAPEVARIATION")  # fmt: skip
CONSTRAINTS = ("EQUATION", "MPC", "RIGIDBODY", "COUPLING", "KINEMATICCOUPLING",
               "DISTRIBUTINGCOUPLING", "EMBEDDEDELEMENT", "MODELCHANGE", "ADJUST")  # fmt: skip
# Those that are read, and those that leave the mesh as it is.
_OPTIONS = {
    "NODE": "INPUT NSET SYSTEM",
    "ELEMENT": "ELSET INPUT TYPE",
    "NSET": "ELSET GENERATE INPUT INSTANCE INTERNAL NSET UNSORTED",
    "ELSET": "ELSET GENERATE INPUT INSTANCE INTERNAL UNSORTED",
    "SURFACE": "COMBINE CROP FILLETRADIUS INPUT INTERNAL MAXRATIO NAME NOOFFSET NOTHICK PROPERTY SCALETHICK "
    "TRIM TYPE",
    "SYSTEM": "",
    "SOLIDSECTION": "COMPOSITE CONTROLS ELSET MATERIAL ORIENTATION REFNODE STACKDIRECTION SYMMETRIC",
    "INCLUDE": "INPUT",
    "PART": "NAME",
    "INSTANCE": "NAME PART",
}
_KEYWORDS = (*_OPTIONS, *ENDS, *REFUSED, *CONSTRAINTS, "TIE")
_WHOLE_WORDS = ("END", "PARAMETER", "KINEMATIC", "DISTRIBUTING")  # These only look like abbreviations.


def spelt_out(word: str, names: Collection[str], where: str) -> str:
    """The name that `word` abbreviates, or else the word itself."""
    found = [name for name in names if word and name.startswith(word)]
    if len(found) > 1 and word not in found:
        raise InputError(f"{where}: {word} is ambiguous; write one of {', '.join(found)}")
    return found[0] if len(found) == 1 else word


@lru_cache(maxsize=1024)
def _resembled(word: str) -> list[str]:
    return get_close_matches(word[:100], [*_OPTIONS, *ENDS], n=1, cutoff=0.85)


def full_keyword(word: str, where: str) -> str:
    if word in _KEYWORDS or word in _WHOLE_WORDS:
        return word
    if "=" in word and word.startswith(tuple(_OPTIONS)):
        raise InputError(f"{where}: a comma must part the keyword from its options")
    keyword = spelt_out(word, _KEYWORDS, where)
    if keyword == word and (close := _resembled(word)):
        log.warning(f"{where}: is not understood and is ignored; did you mean *{close[0]}?")
    return keyword


def full_options(keyword: str, options: dict[str, str], where: str) -> dict[str, str]:
    if keyword not in _OPTIONS:
        return options
    known, full = _OPTIONS[keyword].split(), dict[str, str]()
    for word, value in options.items():
        name = spelt_out(word, known, where)
        if name in known:
            full[name] = value
        else:
            log.warning(f"{where}: the option {word[:40]} is not understood and is ignored")
    return full
