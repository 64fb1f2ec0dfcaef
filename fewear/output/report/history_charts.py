"""The report's charts of a run's history."""

import numpy as np

from fewear.arrays import Floats
from fewear.model.result import Result
from fewear.output.quantities import unit_of
from fewear.output.report.charts import line_chart
from fewear.units import display_unit


def _chart(distance: Floats, lines: dict[str, Floats], label: str, si_unit: str, per: str = "") -> str:
    largest = max((np.abs(y[np.isfinite(y)]).max(initial=0) for y in lines.values()), default=0)
    if not largest:
        return ""
    (x_unit, x_size), (unit, size) = display_unit(distance.max(), "m"), display_unit(largest, si_unit)
    scaled = {name: y / size for name, y in lines.items()}
    return line_chart(distance / x_size, scaled, f"distance [{x_unit}]", f"{label} [{unit}{per}]")


def rate_charts(result: Result) -> str:
    """The mean rate over each increment, at its middle."""
    distance = result.history["distance"]
    steps = np.where(np.diff(distance) > 0, np.diff(distance), np.nan)
    worn, charts = [name for name, body in result.bodies.items() if body.max_depth > 0], []
    for key, label in (("max_depth", "depth rate"), ("worn_volume", "volume rate")):
        rates = {name: np.diff(result.history[f"{name}.{key}"]) / steps for name in worn}
        charts.append(_chart((distance[1:] + distance[:-1]) / 2, rates, label, unit_of(key), "/m"))
    return "".join(charts)


def contact_charts(result: Result) -> str:
    return "".join(
        _chart(result.history["distance"], {"": result.history[key]}, key.replace("_", " "), unit_of(key))
        for key in ("max_pressure", "contact_area", "approach")
        if key in result.history and result.distance > 0
    )


def step_charts(result: Result) -> str:
    return "".join(
        line_chart(np.arange(1.0, len(values)), {"": factor * values[1:]}, "increment", label)
        for key, label, factor in (("jump", "cycles in the step", 1), ("error", "estimated error [%]", 100))
        if (values := result.history.get(key)) is not None
    )
