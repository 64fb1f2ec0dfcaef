"""PNG plots of the profile, the pressure and the wear against distance."""

from collections.abc import Callable
from functools import partial
from io import BytesIO
from itertools import cycle
from typing import Any

from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from fewear.errors import InputError
from fewear.model.result import BodyResult, Result
from fewear.output.plots.friction import draw_shear, loops_figure
from fewear.output.plots.panels import age, draw_map, draw_sections
from fewear.output.plots.running_in import running_in_figure
from fewear.output.plots.sheet import STYLE, sheet
from fewear.output.plots.views import faced, finest, profile_field, shown_bodies, window
from fewear.output.quantities import unit_of
from fewear.output.strips import across_track
from fewear.output.thinning import some_faces
from fewear.units import display_unit


def _draw_profiles(row: Any, name: str, body: BodyResult, radial: bool) -> None:
    last, faces, areal = body.surfaces[-1], some_faces(body), len(row) > 1
    field = "depth" if last.depth.any() else "pressure"
    around = across_track(last.position, last.depth) is not None
    views = [
        window(last, getattr(last, field), axis) for axis in ((1,) if around else (0, 1) if areal else (0,))
    ]
    shown = profile_field(body)
    for axes, view in zip(row[areal:], views, strict=False):
        draw_sections(axes, faces, shown, view, body.grid_shape, radial)
        what = "wear depth" if shown == "depth" else "unloaded face, material below the line"
        axes.set_title(f"{name}: {'section across the track' if around else what}")
    if len(faces) > 1:
        axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    if areal:
        draw_map(row[0], last, field, views, body.grid_shape)
        row[0].set_title(f"{name}: {'a strip of the track, ' * around}after {age(last)}")
    if around:
        row[-1].remove()


def profile_figure(result: Result, radial: bool) -> Figure:
    names = shown_bodies(result)
    areal = result.bodies[names[0]].surfaces[0].position.shape[1] == 2
    figure, panels = sheet(result, len(names), 3 if areal else 1)
    for row, name in zip(panels, names, strict=True):
        _draw_profiles(row, name, result.bodies[name], radial)
    return figure


def pressure_figure(result: Result, radial: bool) -> Figure:
    """First and last state apart, since wear can spread the load a hundredfold."""
    body = result.bodies[name := finest(result)]
    first, last = body.surfaces[0], body.surfaces[-1]
    faces = {"unworn": first} | ({f"after {age(last)}": last} if last.distance else {})
    areal = first.position.shape[1] == 2
    figure, panels = sheet(result, 1 + areal, len(faces))
    for column, (when, face) in zip(panels.T, faces.items(), strict=True):
        view = window(face, face.pressure)
        unit = draw_sections(column[-1], [face], "pressure", view, body.grid_shape, radial)
        if face.shear is not None:
            draw_shear(column[-1], face, view, body.grid_shape, unit)
        if areal:
            draw_map(column[0], face, "pressure", [view], body.grid_shape)
        column[0].set_title(f"{name}: {when}")
    return figure


def wear_figure(result: Result) -> Figure:
    figure, panels = sheet(result, 1, 2)
    names = [name for name, body in result.bodies.items() if body.max_depth > 0] or list(result.bodies)
    x_unit, x_size = display_unit(result.distance, "m")
    for axes, key in zip(panels[0], ("max_depth", "worn_volume"), strict=True):
        unit, size = display_unit(max(getattr(body, key) for body in result.bodies.values()), unit_of(key))
        lines: list[tuple[str, Any, Any, str]] = [
            (name, result.history["distance"], result.history[f"{name}.{key}"], ".-") for name in names
        ]
        paths = {f"bodies.{name}.{key}" for name in names}
        for row, mark in zip(result.analytic, cycle("x+1234")):
            label = f"{row.model} (simulation {row.deviation:+.2%})"
            if row.quantity in paths:
                lines.append((label, result.distance, row.value, mark))
            elif row.quantity == "distance" and key == "max_depth":
                lines.append((label, row.value, max(body.max_depth for body in result.bodies.values()), mark))
        drawn = [
            axes.plot(x / x_size, y / size, style, markersize=5 if "-" in style else 9)[0]
            for _, x, y, style in lines
        ]
        axes.legend(drawn, [line[0] for line in lines], fontsize="small", loc="lower right")
        axes.set(xlabel=f"distance [{x_unit}]", ylabel=f"{key.replace('_', ' ')} [{unit}]")
        axes.grid(alpha=0.3)
    return figure


def _png(figure: Figure) -> bytes:
    FigureCanvasAgg(figure).print_png(file := BytesIO(), pil_kwargs={"compress_level": 1})
    return file.getvalue()


def warm_up() -> None:
    """Load the fonts and the PNG writer ahead of need."""
    figure = Figure(figsize=(1, 1))
    figure.add_subplot()
    _png(figure)


def _figures(result: Result, axisymmetric: bool) -> dict[str, Callable[[], Figure]]:
    """Those that this result has something to show in."""
    figures: dict[str, Callable[[], Figure]] = {}
    if faced(result):
        figures["profile"] = partial(profile_figure, result, axisymmetric)
        figures["pressure"] = partial(pressure_figure, result, axisymmetric)
    if result.loops:
        figures["loops"] = partial(loops_figure, result)
    if result.distance > 0:
        figures["wear"] = partial(wear_figure, result)
        if any(body.topography for body in result.bodies.values()):
            figures["running-in"] = partial(running_in_figure, result)
    return figures


def figure_named(result: Result, axisymmetric: bool, name: str) -> Figure:
    if name not in (figures := _figures(result, axisymmetric)):
        raise InputError(f"plot: this result has no {name!r}; it has {', '.join(map(repr, figures))}")
    with rc_context(STYLE):
        return figures[name]()


def pictures(result: Result, axisymmetric: bool) -> dict[str, bytes]:
    with rc_context(STYLE):
        return {f"{name}.png": _png(draw()) for name, draw in _figures(result, axisymmetric).items()}
