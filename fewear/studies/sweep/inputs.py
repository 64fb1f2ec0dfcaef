"""The files that a case names, packed to travel with its run."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fewear.case.files import Files
from fewear.io.text import read_bytes

_HEAVY_DATA = re.compile(rb">\s*([^<>:/\\]+?)\s*(?::/[^<>]*)?</DataItem>")


@dataclass(frozen=True)
class Parcel:
    """A file and those it cannot be read without, in a folder named for their content."""

    path: str
    files: dict[str, bytes]


def tables(data: Any) -> Iterator[dict[str, Any]]:
    """Every table of a case, at any depth."""
    if isinstance(data, dict):
        yield data
    if isinstance(data, dict | list):
        for item in data.values() if isinstance(data, dict) else data:
            yield from tables(item)


def file_keys(data: dict[str, Any]) -> list[tuple[dict[str, Any], str]]:
    """Each table and key that names a file."""
    return [
        (table, key)
        for table in tables(data)
        for key, value in table.items()
        if isinstance(value, str) and (key == "file" or key.endswith("texture"))
    ]


def _whole_deck(path: Path) -> bytes:
    """With its includes spliced in, since they may lie anywhere."""
    from fewear.mesh.readers.abaqus.cards import Deck

    lead, *cards = Deck(path).cards
    lines = [lead.data]
    for card in cards:
        options = [f'{name}="{value}"' if value else name for name, value in card.options.items()]
        kept = [option for option in options if not option.startswith("INPUT=")]
        lines += ["*" + ", ".join([card.keyword, *kept]), card.data]
    return ("\n".join(filter(None, lines)) + "\n").encode()


def _companions(path: Path, content: bytes) -> list[Path]:
    """TetGen and XDMF keep data beside the file."""
    if path.suffix.lower() in (".node", ".ele"):
        return [path.with_suffix(".node"), path.with_suffix(".ele")]
    if path.suffix.lower() in (".xdmf", ".xmf"):
        names = {name.decode(errors="replace") for name in _HEAVY_DATA.findall(content) if len(name) < 256}
        return [beside for beside in path.parent.iterdir() if beside.name in names]
    return []


def pack(name: str) -> Parcel:
    path = Files(Path()).path(name)
    content = _whole_deck(path) if path.suffix.lower() == ".inp" else read_bytes(path)
    files = {other.name: read_bytes(other) for other in _companions(path, content)} | {path.name: content}
    digest = hashlib.sha256(b"".join(hashlib.sha256(files[file]).digest() for file in sorted(files)))
    folder = digest.hexdigest()[:20]
    return Parcel(f"{folder}/{path.name}", {f"{folder}/{file}": data for file, data in files.items()})
