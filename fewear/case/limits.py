"""Bounds far beyond any real case, which keep the time and memory of reading one small."""

import re
from collections.abc import Mapping
from typing import Any

from fewear.errors import InputError

GAP = "FILL IN"
"""What `fewear init` writes for a value that a deck does not give."""
LARGEST_FILE = 1_000_000
_DEEPEST, _MOST_KEYS, _MOST_DIGITS = 20, 2000, 100
_LONG_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{_DEEPEST}}}""")
_TOO_DEEP = f"is nested more than {_DEEPEST} levels deep"


def check_text(text: str, label: str) -> None:
    """The TOML parser needs memory as the square of a dotted key's length."""
    if found := _LONG_KEY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{label}: line {line}: {_TOO_DEEP}")


def check_values(data: Mapping[str, Any], label: str) -> None:
    keys, gaps = 0, []
    pending: list[tuple[tuple[object, ...], Any]] = [((), data)]
    while pending:
        path, value = pending.pop()
        if isinstance(value, Mapping):
            if (keys := keys + len(value)) > _MOST_KEYS:
                raise InputError(f"{label}: has more than {_MOST_KEYS} keys")
            pending += [((*path, key), item) for key, item in value.items()]
        elif isinstance(value, list | tuple):
            pending += [((*path, at), item) for at, item in enumerate(value) if not isinstance(item, float)]
        if cause := _fault(value, len(path)):
            raise InputError(f"{label}: {'.'.join(map(str, path[:6])):.200}: {cause}")
        if isinstance(value, str) and value == GAP:
            gaps.append(f"{label}: {'.'.join(map(str, path)):.200}: is still to be filled in")
    if gaps:
        raise InputError("\n".join(reversed(gaps)))


def _fault(value: object, depth: int) -> str | None:
    if depth > _DEEPEST:
        return _TOO_DEEP
    if isinstance(value, int) and abs(value) >= 10**_MOST_DIGITS:
        return f"has more than {_MOST_DIGITS} digits"
    return None
