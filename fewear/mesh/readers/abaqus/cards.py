"""An input deck as a list of keyword cards, with its includes spliced in."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from fewear.errors import InputError, log
from fewear.io.text import read_text
from fewear.mesh.readers.abaqus.keywords import full_keyword, full_options
from fewear.mesh.readers.includes import Includes

_COMMENT = re.compile(r"\n[ \t]*\*\*[^\n]*")
_STAR = re.compile(r"\n[ \t]*\*")
_FIELD = re.compile(r'(?:"[^"\n]*"|[^,\n])+')
# Many writers end a keyword line with a comma that continues nothing, so the next line must look the part.
_CONTINUATION = re.compile(
    r"\s*([a-z][\w ]*=|(gen(?:e|er|era|erat|erate)?|internal|unsorted)[ \t]*(,|\n|$))", re.IGNORECASE
)
_INNER_BLANK = re.compile(r"[-+.0-9eEdD][ \t]+[-+.0-9eEdD]")
_SPACED_NUMBER = re.compile(
    r"(?<![^,\n])[ \t]*[-+.0-9][-+.0-9eEdD]*(?:[ \t]+[-+.0-9eEdD]+)+(?=[ \t]*(?:,|$))"
)
_TAKES_INPUT = ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE")


def fields(text: str) -> list[str]:
    """The non-blank fields between commas and line ends, without their quotes."""
    return [word for match in _FIELD.findall(text) if (word := match.replace('"', "").strip())]


def _squeezed(word: str) -> str:
    return "".join(word.split()).upper()


@dataclass
class Card:
    keyword: str
    """In full, in capitals and without blanks, as are the names of the options."""
    options: dict[str, str]
    where: str
    chunks: list[str] = field(default_factory=list)

    @property
    def data(self) -> str:
        return "\n".join(self.chunks).strip()

    def lines(self) -> list[str]:
        return [line for line in self.data.split("\n") if line.strip(", \t")]

    def close_numbers(self) -> None:
        """Abaqus ignores blanks, so `1. 5` is 1.5. On a line without commas they still part numbers."""
        if not _INNER_BLANK.search(self.data):
            return
        lines, spaced = self.data.split("\n"), []
        for index, line in enumerate(lines):
            if "," in line.rstrip(", \t"):
                spaced += _SPACED_NUMBER.findall(line)
                lines[index] = _SPACED_NUMBER.sub(lambda match: "".join(match[0].split()), line)
        self.chunks = ["\n".join(lines)]
        if spaced:
            log.warning(
                f"{self.where}: blanks inside numbers are ignored, as in Abaqus, so "
                f"{spaced[0].strip()[:40]!r} is {''.join(spaced[0].split())[:40]}; check for a missing comma"
            )

    def need(self, option: str) -> str:
        if not self.options.get(option):
            raise InputError(f"{self.where}: needs {option}=")
        return self.options[option]


def _card(text: str, where: str) -> tuple[Card, str]:
    head, _, data = text.partition("\n")
    while head.rstrip().endswith(",") and _CONTINUATION.match(data):
        more, _, data = data.lstrip().partition("\n")
        head += more
    keyword, *options = fields(head) or [""]
    pairs = (option.partition("=") for option in options)
    settings = {_squeezed(name): value.strip() for name, _, value in pairs}
    where = f"{where}, *{keyword[:40].upper()}"
    keyword = full_keyword(_squeezed(keyword), where)
    return Card(keyword, full_options(keyword, settings, where), where), data


class Deck:
    def __init__(self, path: Path) -> None:
        self.cards = [Card("", {}, str(path))]
        self._includes = Includes()
        self._splice((path,), read_text(path))

    def _splice(self, chain: tuple[Path, ...], text: str) -> None:
        lead, *pieces = _STAR.split(_COMMENT.sub("\n", "\n" + text))
        self.cards[-1].chunks.append(lead)  # An included file may go on with the card before it.
        line = lead.count("\n") + 1
        for piece in pieces:
            card, data = _card(piece, f"{chain[-1]}, line {line}")
            line += piece.count("\n") + 1
            if card.keyword != "INCLUDE":
                self.cards.append(card)
            if card.keyword == "INCLUDE" or (card.keyword in _TAKES_INPUT and "INPUT" in card.options):
                path, included = self._includes.read(card.need("INPUT"), chain, card.where)
                self._splice((*chain, path), included)
            self.cards[-1].chunks.append(data)
