"""The `probes` table."""

from typing import Any

from fewear.case.schema import Point, Reader, Table, point_in
from fewear.elasticity.material import Model
from fewear.model.problem import Probe
from fewear.spelling import suggestion


class ProbeTable(Table):
    body: str
    at: Point


def read_probes(reader: Reader, data: Any, model: Model | None, bodies: list[str]) -> tuple[Probe, ...]:
    probes = []
    for name, own in data.items() if reader.is_table("probes", data) else ():
        if not (table := reader.table(ProbeTable, key := f"probes.{name}", own)):
            continue
        if not str(name).strip() or "." in str(name):
            reader.fault("probes", f"a probe's name must not be empty or hold a point, as {name!r:.60} does")
        if bodies and table.body not in bodies:
            reader.fault(f"{key}.body", f"no body is named {table.body!r}{suggestion(table.body, bodies)}")
        with reader.under(key):
            probes += [Probe(name, table.body, point_in("at", table.at, model.dim))] if model else []
    return tuple(probes)
