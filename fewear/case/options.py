"""The optional tables: `contact`, `stop`, `solver` and `output`."""

from typing import Annotated, Literal

from pydantic import Field

from fewear.case.schema import Length, Positive, Table
from fewear.errors import log
from fewear.model.problem import Settings


class ContactTable(Table):
    friction: Annotated[float, Field(ge=0, le=5)] = 0.0


class StopTable(Table):
    max_depth: Length | None = None


class OutputTable(Table):
    fields: bool = True
    report: bool = True


class SolverTable(Table):
    tolerance: Annotated[float, Field(ge=1e-8, lt=1)] = Settings.tolerance
    cycle_jump: Positive | None = None
    refinement: Annotated[float, Field(ge=0.05, le=100)] = Settings.refinement
    order: Annotated[int, Field(ge=1, le=2)] = Settings.order
    factorization: Literal["auto", "pardiso", "superlu"] = Settings.factorization

    def build(self, output: OutputTable) -> Settings:
        if self.cycle_jump and "tolerance" in self.model_fields_set:
            log.warning("solver.cycle_jump fixes the step, so solver.tolerance does not control it")
        # Keys that are not given keep the solver's own defaults.
        return Settings(**self.model_dump(exclude_unset=True), fields=output.fields)
