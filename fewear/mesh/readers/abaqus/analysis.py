"""The materials, boundary conditions and contact pairs of a deck, and what else would change the answer."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError
from fewear.mesh.readers.abaqus.cards import Card, fields
from fewear.mesh.readers.abaqus.keywords import CONSTRAINTS as WARNED_OF
from fewear.mesh.readers.abaqus.keywords import ENDS, READ
from fewear.mesh.readers.abaqus.scope import Scope
from fewear.mesh.readers.deck import CONSTRAINTS, LOADS, OTHERS, Constraint, DeckData, Section
from fewear.mesh.readers.numbers import fortran_real, is_whole

_USED = ("MATERIAL", "ELASTIC", "BOUNDARY", "CONTACTPAIR", "FRICTION", "SURFACEBEHAVIOR", "TRANSFORM", "STEP")
_SHORTEST = {"CONTACTPAIR": 8, "SURFACEBEHAVIOR": 8}  # *CONTACT and *SURFACE are keywords themselves.
_HARMLESS = re.compile(
    r"|HEADING|PREPRINT|PART|INSTANCE|END\w*|STATIC|AMPLITUDE|ORIENTATION|RESTART|MONITOR|PARAMETER|TIMEPOINTS"
    r"|\w*(OUTPUT|PRINT|FILE|CONTROLS|FILEFORMAT)|SURFACEINTERACTION|PHYSICALCONSTANTS|SOLUTIONTECHNIQUE"
    r"|CONTACT(INCLUSIONS|EXCLUSIONS|PROPERTYASSIGNMENT|FORMULATION)?|DENSITY|CONDUCTIVITY|SPECIFICHEAT"
    r"|EXPANSION|DAMPING|DEPVAR|SURFACESMOOTHING"
)
_OF_A_MATERIAL = re.compile(
    r"\w*(PLASTIC|PLASTICITY|ELASTIC|HARDENING|FOAM)|CREEP|DAMAGE\w+|USERMATERIAL|DRUCKER\w+|MOHRCOULOMB"
    r"|CONCRETE\w*|MULLINSEFFECT|RATEDEPENDENT|SWELLING|NO(TENSION|COMPRESSION)|GASKET\w+"
)
_LOAD = re.compile(r"\w*LOAD|\w*FLUX|FILM|RADIATE|TEMPERATURE|PRE-?TENSIONSECTION|INERTIARELIEF")
_TYPES = {
    "ENCASTRE": (0, 1, 2),
    "PINNED": (0, 1, 2),
    **{f"{name}SYMM": (axis,) for axis, name in enumerate("XYZ")},
    **{f"{name}ASYMM": tuple({0, 1, 2} - {axis}) for axis, name in enumerate("XYZ")},
}
_KINDS = {"CPE": "plane_strain", "CPS": "plane_stress", "CAX": "axisymmetric", "CGA": "axisymmetric"}


@dataclass
class _Material:
    name: str
    elastic: tuple[float, float] | None = None
    unused: list[str] = field(default_factory=list)


def _keyword(card: Card) -> str:
    word = card.keyword
    return next((one for one in _USED if one.startswith(word) and len(word) >= _SHORTEST.get(one, 4)), word)


def _option(card: Card, name: str) -> str | None:
    """In capitals and without blanks. Its name may be abbreviated."""
    given = (value for word, value in card.options.items() if len(word) > 1 and name.startswith(word))
    return next(("".join(value.split()).upper() for value in given), None)


def _written(card: Card) -> str:
    return "*" + card.where.rpartition(", *")[2]


def _rows(card: Card) -> Iterator[list[str]]:
    """A blank field keeps its place."""
    for line in card.lines():
        yield [word.replace('"', "").strip() for word in line.rstrip(", \t").split(",")]


def _axes(first: str, last: str, card: Card) -> tuple[int, ...]:
    if (name := "".join(first.split()).upper()) in _TYPES:
        return _TYPES[name]
    if not (is_whole(first) and is_whole(last)):
        raise InputError(f"{card.where}: {first[:20]!r} is no degree of freedom")
    return tuple(axis for axis in range(3) if int(first) <= axis + 1 <= int(last))


class _Analysis:
    def __init__(self, assembly: Scope) -> None:
        self.data, self.materials = DeckData(), dict[str, _Material]()
        self._assembly, self._material = assembly, _Material("")
        self._steps = 0
        self.turned: list[Ints] = [np.empty(0, int)]
        """Nodes whose axes are not the fixed ones."""

    def read(self, card: Card) -> None:
        keyword, name = _keyword(card), _written(card)
        if keyword == "MATERIAL":
            self._material = _Material(next(iter(card.options.values()), ""))
            self.materials[_option(card, "NAME") or ""] = self._material
        elif keyword == "ELASTIC":
            self._elastic(card)
        elif keyword == "BOUNDARY":
            self._boundary(card)
        elif keyword == "TRANSFORM":
            self.turned.append(self._nodes(_option(card, "NSET") or "", card))
        elif keyword == "CONTACTPAIR":
            self._pair(card)
        elif keyword == "TIE":
            self._tie(card)
        elif keyword == "FRICTION":
            rough = _option(card, "ROUGH") is not None
            self.data.frictions.append(np.inf if rough else fortran_real([*fields(card.data), ""][0], name))
        elif keyword == "SURFACEBEHAVIOR":
            if _option(card, "NOSEPARATION") is not None or _option(card, "PRESSURE-OVERCLOSURE") not in (
                None,
                "HARD",
            ):
                self.data.leave(OTHERS, f"{name} other than hard contact")
        elif keyword == "STEP":
            self._steps += 1
            if _option(card, "NLGEOM") in ("", "YES"):
                self.data.leave(OTHERS, "NLGEOM")
        elif keyword == "ELEMENT":
            if (kind := (_option(card, "TYPE") or ""))[:3] in _KINDS:
                self.data.kinds.setdefault(_KINDS[kind[:3]], kind)
        elif _OF_A_MATERIAL.fullmatch(keyword):
            self._material.unused.append(name)
        elif _LOAD.fullmatch(keyword):
            self.data.leave(LOADS, f"{name} on {[*fields(card.data), 'the model'][0][:40]}")
        elif keyword not in (*READ, *ENDS, *WARNED_OF) and not _HARMLESS.fullmatch(keyword):
            self.data.leave(OTHERS, name)

    def _elastic(self, card: Card) -> None:
        kind, rows = _option(card, "TYPE") or "ISO", [*_rows(card)]
        if not "ISOTROPIC".startswith(kind):
            self._material.unused.append(f"*ELASTIC, TYPE={kind}")
        elif rows:
            E, nu = (fortran_real(word, card.where) for word in [*rows[0], ""][:2])
            self._material.elastic = E, nu
            if len(rows) > 1:
                self._material.unused.append("*ELASTIC at other temperatures than its first")

    def _nodes(self, word: str, card: Card) -> Ints:
        """Within a part, a set is named without its instance."""
        nodes = self._assembly.nodes
        owners = [one for one in nodes.instances.values() if word.upper() in one.sets]
        if owners and word.upper() not in nodes.sets:
            return np.concatenate([one.members(word.upper()) for one in owners])
        if is_whole(word) and len(nodes.instances) == 1 and not len(nodes.numbering.ids):
            nodes = next(iter(nodes.instances.values()))
        return nodes.resolve([word], card)

    def _boundary(self, card: Card) -> None:
        if _option(card, "OP") == "NEW" and self._steps > 1:
            self.data.leave(CONSTRAINTS, "the release of earlier conditions by *BOUNDARY, OP=NEW")
        driven = any(_option(card, name) is not None for name in ("USER", "SUBMODEL"))
        alike: dict[tuple[str, tuple[int, ...], bool], list[Ints]] = {}
        for where, first, last, value in ([*row, "", "", ""][:4] for row in _rows(card)):
            with self.data.reading():
                name = "single nodes" if is_whole(where.rpartition(".")[2]) else where
                moves, own = driven or bool(fortran_real(value, card.where)), self._nodes(where, card)
                alike.setdefault((name, _axes(first, last or first, card), moves), []).append(own)
        for (name, axes, moves), nodes in alike.items():
            self.data.constraints.append(
                Constraint(f"*BOUNDARY on {name}", np.concatenate(nodes), axes, moves)
            )

    def _tie(self, card: Card) -> None:
        if any(_option(card, name) is not None for name in ("CYCLICSYMMETRY", "MULTISTAGE")):
            self.data.leave(CONSTRAINTS, f"{_written(card)} for cyclic symmetry")
            return
        if card.options.get("TIEDNSET"):
            self.data.leave(CONSTRAINTS, "*TIE, TIED NSET: all nodes that lie on the other surface are tied")
        for row in [*_rows(card)] or [[]]:
            if len(row) < 2 or not all(row[:2]):
                raise InputError(f"{card.where}: each line must name two surfaces")
            self.data.ties.append((card.where, row[0], row[1]))

    def _pair(self, card: Card) -> None:
        if _option(card, "TIED") is not None:
            self._tie(card)
            return
        if _option(card, "ADJUST") not in (None, "0", "0.", "0.0"):
            self.data.leave(OTHERS, "*CONTACT PAIR, ADJUST")
        self.data.pairs += [(row[0], row[1]) for row in _rows(card) if len(row) > 1 and row[1]]

    def section(self, card: Card, scope: Scope) -> None:
        name, material = card.need("ELSET"), card.options.get("MATERIAL", "a composite")
        found = self.materials.get("".join(material.split()).upper(), _Material(material))
        thickness = fortran_real([*fields(card.data), ""][0], card.where) if found.elastic else 0.0
        members = scope.elements.resolve([name], card)
        self.data.sections.append(
            Section(name, found.name, members, found.elastic, tuple(found.unused), thickness or None)
        )


def read_analysis(cards: list[Card], scopes: list[Scope]) -> DeckData:
    """The last scope is the assembly."""
    analysis = _Analysis(scopes[-1])
    sections = [(card, scope) for scope in scopes for card in scope.cards if card.keyword == "SOLIDSECTION"]
    for card, scope in [*((card, None) for card in cards), *sections]:
        with analysis.data.reading():
            if scope:
                analysis.section(card, scope)
            else:
                analysis.read(card)
    analysis.data.drop_turned(np.concatenate(analysis.turned), "*TRANSFORM")
    return analysis.data
