"""Where a case comes from: a TOML file, a shipped name or a dict."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fewear.case.limits import LARGEST_FILE, check_text, check_values
from fewear.case.objects import as_file
from fewear.case.shipped import shipped_cases
from fewear.errors import InputError
from fewear.io.text import read_text
from fewear.laws.custom import name_of
from fewear.spelling import suggestion

CaseLike = str | os.PathLike[str] | Mapping[str, Any]

_TOML_HINTS = {
    r"^```": "remove the Markdown fences around the case",
    r"^[^\"'#]*[^\S \t]": "the line has a no-break or other special space; type a plain one",
    r"[“”„‘’]": 'use straight quotes (")',
    r"=\s*[+-]?\d+,\d": "use a decimal point, not a comma",
    r'"[^"]*\\': "write paths with / or in single quotes",
    r"=\s*[+-]?[\d.]+(?:[eE][+-]?\d+)?\s*[^\W\deE_]": 'a value with a unit goes in quotes, as "5 mm"',
    r"=\s*[+-]?(?:\.\d|\d+\.(?!\d))": "a decimal point needs a digit on each side",
    r"=\s*(?:True|False|TRUE|FALSE)": "write true and false in lower case",
    r"=\s*[^\W\d]": "text goes in quotes",
}


@dataclass(frozen=True)
class Source:
    label: str
    """What messages call the case."""
    data: dict[str, Any]
    folder: Path
    text: str | None = None

    def toml(self) -> str:
        if self.text is not None:
            return self.text
        import tomli_w

        return tomli_w.dumps(_without_code(self.data))


def _without_code(value: Any, key: str = "") -> Any:
    """A user's own wear law stands in the copy of a case by its name alone."""
    if isinstance(value, dict):
        return {name: _without_code(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_without_code(item) for item in value]
    if not callable(value):
        return value
    label = f"<Python callable {name_of(value)}>"
    return {"law": "custom", "rate": label} if key == "wear" else label


def _plain(value: Any, path: tuple[str, ...] = ()) -> Any:
    """Python and NumPy values as TOML would give them. A key set to None is left out."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item, (*path, str(key))) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if file := as_file(value, path):
        return file
    return value.tolist() if hasattr(value, "tolist") else value


def _syntax_fault(error: Exception, text: str) -> str:
    if not (place := re.search(r"at line (\d+)", str(error))):
        return str(error)
    line = text.split("\n")[int(place[1]) - 1].strip(" \t")[:200]
    hint = next((f"; {hint}" for pattern, hint in _TOML_HINTS.items() if re.search(pattern, line)), "")
    return f"{error} in `{line}`{hint}"


def _locate(case: str | os.PathLike[str]) -> Path:
    path, shipped = Path(case), shipped_cases()
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        if str(case) in shipped:
            return shipped[str(case)]
        hint = suggestion(path.stem, shipped, listing=False) or "; `fewear cases` lists the shipped ones"
        raise InputError(f"{case}: is neither a case file nor a shipped case{hint}")
    if path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{case}: is over 1 MB, too large for a case file")
    return path


def open_case(case: CaseLike) -> Source:
    if isinstance(case, Mapping):
        check_values(case, "case")
        return Source("case", _plain(case), Path())
    path = _locate(case)
    text = read_text(path)
    check_text(text, str(case))
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{case}: not valid TOML: {_syntax_fault(error, text)}") from None
    check_values(data, str(case))
    return Source(str(case), data, path.parent, text)
