"""The solids and faces of a STEP file, and the bodies that can be meshed from it."""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fewear.errors import InputError
from fewear.io.text import read_text
from fewear.mesh.readers.gmsh import read_gmsh
from fewear.mesh.readers.numbers import listed
from fewear.mesh.readers.step.text import length_units
from fewear.mesh.solid import Solid
from fewear.units import show

Entity = dict[str, Any]
"""number, name, measure and centre; for a side also type, `of` (its bodies), and normal or radius."""
Picks = str | int | Sequence[str | int]

NOUNS = {1: "edge", 2: "face", 3: "solid"}
MEASURES = {1: "length", 2: "area", 3: "volume"}
_MM = 1e-3  # gmsh works in millimetres, which suit its tolerances.
_READING_SECONDS, _SECONDS_PER_BYTE, _MESHING_SECONDS = 60, 5e-6, 600
_MEMORY = 8 * 1024**3
_ACROSS_CONTACT, _ACROSS_BODY = {2: 200, 3: 14}, {2: 10, 3: 4}
_MOST_CELLS = 2e6
_NAMED = "side "  # Keeps the names of the user's faces apart from those of the other groups.


def _ask_gmsh(path: Path, seconds: float, **job: Any) -> dict[str, Any]:
    seconds += _SECONDS_PER_BYTE * path.stat().st_size
    script, null = Path(__file__).with_name("gmsh_process.py"), subprocess.DEVNULL
    with tempfile.TemporaryDirectory() as folder:
        copy, saved = Path(folder, "part.step"), Path(folder, "answer.json")
        copy.write_bytes(read_text(path).encode())  # gmsh reads neither UTF-16 nor a byte-order mark.
        request = json.dumps(job | {"path": str(copy), "memory": _MEMORY})
        command = [sys.executable, "-P", str(script), request, str(saved)]
        try:
            done = subprocess.run(command, stdin=null, stdout=null, stderr=null, timeout=seconds)
        except subprocess.TimeoutExpired:
            raise InputError(
                f"{path}: gmsh did not finish within {seconds:.0f} s; simplify the part"
            ) from None
        if done.returncode:
            raise InputError(
                f"{path}: gmsh stopped with status {done.returncode}; repair or simplify the part"
            )
        answer = json.loads(saved.read_text())
    if "error" in answer:
        raise InputError(f"{path}: {answer['error'].replace(str(copy), str(path))}")
    return answer


def _in_metres(entity: Entity, dim: int) -> Entity:
    sizes = {"measure": entity["measure"] * _MM**dim, "centre": [x * _MM for x in entity["centre"]]}
    return entity | sizes | ({"radius": entity["radius"] * _MM} if "radius" in entity else {})


@dataclass(frozen=True, eq=False)
class StepFile:
    """Lengths are in metres. Errors start with the argument at fault."""

    path: Path
    units: set[float]
    dim: int
    bodies: list[Entity]
    """The solids; in a file without any, the faces."""
    sides: list[Entity]
    """The faces or edges that bound the bodies."""

    def info(self) -> dict[str, Any]:
        return {f"{NOUNS[self.dim]}s": self.bodies, f"{NOUNS[self.dim - 1]}s": self.sides}

    def check_unit(self, unit: float | None) -> None:
        if unit and not any(math.isclose(unit, own, rel_tol=1e-6) for own in self.units or {_MM}):
            own = " and ".join(show(size, "m") for size in sorted(self.units or {_MM}))
            raise InputError(
                f"unit: is {show(unit, 'm')}, but the unit of {self.path} is {own}; leave it out"
            )

    def solid(
        self,
        contact: Picks,
        support: Picks | None,
        region: str | int | None = None,
        size: float | None = None,
        contact_size: float | None = None,
        symmetry: Sequence[str | int] = (),
        loaded: Sequence[str | int] = (),
        axisymmetric: bool = False,
    ) -> Solid:
        """Quadratic simplices that grow from `contact_size` on the contact faces to `size`."""
        touching = self._pick("contact", contact, self.dim - 1)
        held = self._pick("support", [] if support is None else support, self.dim - 1)
        body = self._body(region, touching, held)
        size, contact_size = self._sizes(body, touching, size, contact_size)
        job = {"region": body["number"], "size": size / _MM, "contact_size": contact_size / _MM}
        groups = {"contact": touching, "support": held}
        for argument, keys in (("symmetry", symmetry), ("loaded", loaded)):
            for key in keys:
                groups[_NAMED + str(key)] = sides = self._pick(argument, key, self.dim - 1)
                self._check_on(body, argument, sides)
        numbers = {name: [side["number"] for side in sides] for name, sides in groups.items() if sides}
        job |= {"contact": numbers["contact"], "groups": numbers}
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "part.msh")
            try:
                _ask_gmsh(self.path, _MESHING_SECONDS, out=str(out), **job)
                meshed = replace(read_gmsh(out), path=self.path)
            except InputError as error:
                raise InputError(f"file: {str(error).replace(str(out), str(self.path))}") from None
        planes, under_load = ([_NAMED + str(key) for key in keys] for keys in (symmetry, loaded))
        solid = meshed.solid(
            _MM, "contact", "support" if held else None, "region", planes, under_load, axisymmetric
        )
        return replace(
            solid,
            faces={name.removeprefix(_NAMED): faces for name, faces in solid.faces.items()},
            symmetry=tuple(name.removeprefix(_NAMED) for name in solid.symmetry),
        )

    def _check_on(self, body: Entity, argument: str, sides: list[Entity]) -> None:
        if stray := [side["number"] for side in sides if body["number"] not in side["of"]]:
            raise InputError(
                f"{argument}: {NOUNS[self.dim - 1]} {stray[0]} of {self.path} is not on "
                f"{NOUNS[self.dim]} {body['number']}"
            )

    def _pick(self, argument: str, keys: Picks, dim: int) -> list[Entity]:
        among = self.bodies if dim == self.dim else self.sides
        chosen: dict[int, Entity] = {}
        for key in [keys] if isinstance(keys, str | int) else keys:
            text = str(key).strip().casefold()
            found = [each for each in among if str(each["number"]) == text]
            found = found or [each for each in among if text and each["name"].casefold() == text]
            if not found:
                known = listed([f"{each['number']} {each['name']}".strip() for each in among])
                raise InputError(
                    f"{argument}: no {NOUNS[dim]} {key!r} in {self.path}; it has {known} "
                    "(see `fewear mesh info`)"
                )
            chosen |= {each["number"]: each for each in found}
        return list(chosen.values())

    def _body(self, region: str | int | None, touching: list[Entity], held: list[Entity]) -> Entity:
        body, *others = self._pick("region", touching[0]["of"] if region is None else region, self.dim)
        noun, side_noun = NOUNS[self.dim], NOUNS[self.dim - 1]
        if others:
            raise InputError(f"region: {len(others) + 1} {noun}s of {self.path} fit; give the number of one")
        for argument, sides in (("contact", touching), ("support", held)):
            self._check_on(body, argument, sides)
        if both := [side["number"] for side in touching if side in held]:
            raise InputError(f"contact: {side_noun} {both[0]} of {self.path} is also in the support")
        return body

    def _sizes(
        self, body: Entity, touching: list[Entity], coarse: float | None, fine: float | None
    ) -> tuple[float, float]:
        dim, area = self.dim, sum(side["measure"] for side in touching)
        if coarse and fine and fine > coarse:
            raise InputError(f"contact_size: {show(fine, 'm')} is larger than size, {show(coarse, 'm')}")
        fine = fine or min(area ** (1 / (dim - 1)) / _ACROSS_CONTACT[dim], coarse or math.inf)
        coarse = coarse or max(body["measure"] ** (1 / dim) / _ACROSS_BODY[dim], fine)
        cells = {"size": 5 * body["measure"] / coarse**dim, "contact_size": 10 * area / fine ** (dim - 1)}
        if (total := sum(cells.values())) > _MOST_CELLS:
            raise InputError(
                f"{max(cells, key=cells.__getitem__)}: it would give about {total:.1g} elements, "
                f"and the limit is {_MOST_CELLS:,.0f}; raise it"
            )
        return coarse, fine


def read_step(path: Path) -> StepFile:
    units, found = length_units(path), _ask_gmsh(path, _READING_SECONDS)
    dim = found["dim"]
    bodies = [_in_metres(each, dim) for each in found["bodies"]]
    return StepFile(path, units, dim, bodies, [_in_metres(each, dim - 1) for each in found["sides"]])
