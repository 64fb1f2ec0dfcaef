"""A whole case: its tables, and what must hold between them."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from fewear.case.bodies import read_bodies
from fewear.case.files import Files
from fewear.case.load import read_load
from fewear.case.model import read_model
from fewear.case.motion import read_motion
from fewear.case.options import ContactTable, OutputTable, SolverTable, StopTable
from fewear.case.schema import Reader, Table
from fewear.case.source import CaseLike, Source, open_case
from fewear.errors import InputError, log
from fewear.kinematics.motions import Fretting, Still
from fewear.model.problem import Problem

FORMAT = 1
_TABLES = ("model", "bodies", "contact", "load", "motion", "stop", "solver", "output")


class Heading(Table):
    format: Annotated[int, Field(ge=1)] = FORMAT
    title: str = ""


@dataclass(frozen=True, eq=False)
class Case:
    source: Source
    problem: Problem
    report: bool
    echo: dict[str, str]
    """Each table as it was understood, in engineering units."""


def _problem(reader: Reader, data: dict[str, Any], files: Files) -> tuple[Problem, OutputTable] | None:
    heading = reader.table(Heading, "", data, _TABLES)
    model = read_model(reader, data.get("model"))
    bodies = read_bodies(reader, data.get("bodies"), model, files)
    contact = reader.table(ContactTable, "contact", data.get("contact", {}))
    motion = read_motion(reader, data.get("motion"), model, files)
    load = read_load(reader, data.get("load"), model, list(bodies), motion)
    if contact and not contact.friction and isinstance(motion, Fretting):
        reader.fault(
            "contact.friction", "is 0, but fretting needs friction to stick; without it, use reciprocating"
        )
    stop = reader.table(StopTable, "stop", data.get("stop", {}))
    solver = reader.table(SolverTable, "solver", data.get("solver", {}))
    output = reader.table(OutputTable, "output", data.get("output", {}))
    if reader.faults or not (
        heading and contact and model and load and motion and stop and solver and output
    ):
        return None
    first, second = filter(None, bodies.values())
    if not isinstance(motion, Still) and not (first.wears or second.wears):
        log.warning("neither body has a wear table, so nothing will wear")
    settings = solver.build(output)
    return Problem(
        model, (first, second), load, motion, stop.max_depth, settings, heading.title, contact.friction
    ), output


def read_case(case: CaseLike) -> Case:
    """Raises one InputError with a line "FILE: key: cause" for each mistake."""
    source, reader = open_case(case), Reader()
    if type(version := source.data.get("format")) is int and version > FORMAT:
        raise InputError(
            f"{source.label}: format: {version} is newer than this fewear reads ({FORMAT}); upgrade it"
        )
    if not (found := _problem(reader, source.data, Files(source.folder))):
        raise InputError("\n".join(f"{source.label}: {fault}" for fault in dict.fromkeys(reader.faults)))
    problem, output = found
    return Case(
        source, problem, output.report, {key: text for key, text in reader.echo.items() if key and text}
    )
