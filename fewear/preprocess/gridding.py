"""The grids on which rough contact is solved."""

import numpy as np

from fewear.arrays import Floats
from fewear.contact.pairing.layout import Layout
from fewear.errors import InputError, log
from fewear.kinematics.cycle import Cycle
from fewear.model.problem import Body, Problem
from fewear.preprocess.forms import Form
from fewear.preprocess.zones import Zones
from fewear.surface.laying import Axis, Grid
from fewear.surface.topography import Topography

_MARGIN = 0.05  # Of the forecast scar's width, on each side.
_MOST_SMOOTH = 300  # Cells along the stroke of a smooth counterface.
_MOST_RINGS = 2500
_POINTS_ACROSS = {2: 80, 3: 20}  # Of the smooth faces' first contact. A coarser surface is interpolated.
_MOST_INTERPOLATED = {2: 20_000, 3: 512}


def surface_size(problem: Problem) -> tuple[float, float]:
    """Along x and y, of the surface that sizes a slab. A profile is swept as far as it is long."""
    surfaces = [body.surface for body in problem.bodies if body.surface]
    sizes = [
        [count * step for count, step in zip(s.heights.shape[::-1], s.spacing, strict=True)] for s in surfaces
    ]
    widths = [size[0] for size in sizes]
    lengths = [size[1] for size, surface in zip(sizes, surfaces, strict=True) if not surface.is_profile]
    for values in (widths, lengths if problem.model.dim == 3 else []):
        if problem.model.periodic and values and np.ptp(values) > 1e-3 * max(values):
            raise InputError(
                f"model.periodic: both surfaces must span the same period, not {values[0] * 1e3:.6g} mm and "
                f"{values[1] * 1e3:.6g} mm; crop one of them"
            )
    return max(widths), max(lengths or widths)


def _centre(problem: Problem, form: Form) -> Floats:
    """If axisymmetric, a profile runs along a ring's radius, or across a full face's diameter."""
    if problem.model.axisymmetric:
        return np.array([(form.inner + form.extent(0)[1]) / 2 if form.inner > 0 else 0.0])
    extents = np.array([form.extent(axis) for axis in range(problem.model.dim - 1)])
    return np.nan_to_num(extents, posinf=0, neginf=0).mean(axis=1)


def _own_axis(surface: Topography | None, centre: Floats, axis: int) -> Axis | None:
    if surface is None or surface.heights.shape[1 - axis] == 1:
        return None
    count, spacing = surface.heights.shape[1 - axis], surface.spacing[axis]
    return Axis(centre[axis] - count * spacing / 2, spacing, count)


def _lattice(problem: Problem, owns: list[Axis], touch: float, width: float) -> Axis:
    dim = problem.model.dim
    wanted = max(touch / _POINTS_ACROSS[dim], width / _MOST_INTERPOLATED[dim]) / problem.settings.refinement
    if not owns:
        return Axis(-width / 2, width / np.ceil(width / wanted), 1)
    finest = min(owns, key=lambda own: own.spacing)
    parts = max(1, int(finest.spacing / wanted), round(problem.settings.refinement))
    if problem.model.axisymmetric:  # Cells end at the axis, and their compliance is a dense matrix.
        if width / finest.spacing > _MOST_RINGS:
            log.warning(f"an axisymmetric profile is resampled to {_MOST_RINGS} points across the contact")
        return Axis(0.0, max(finest.spacing / parts, width / _MOST_RINGS), 1)
    # The surface's own points stay points of the lattice.
    return Axis(finest.start + finest.spacing * (1 - 1 / parts) / 2, finest.spacing / parts, 1)


def _on_faces(problem: Problem, forms: list[Form], axis: int, low: float, high: float) -> tuple[float, float]:
    starts, ends = zip(*(form.extent(axis) for form in forms), strict=True)
    return max(low, *starts, 0.0 if problem.model.axisymmetric else low), min(high, *ends)


def _warn_if_short(body: Body, own: Axis, needed: Axis) -> None:
    if (
        body.surface
        and not body.surface.periodic
        and needed.count * needed.spacing > 1.02 * own.count * own.spacing
    ):
        log.warning(
            f"bodies.{body.name}.surface: it is {own.count * own.spacing * 1e3:.4g} mm wide, but the "
            f"contact may spread over {needed.count * needed.spacing * 1e3:.4g} mm; it is continued by its "
            "mirror images"
        )


def _periodic_axis(problem: Problem, owns: list[Axis], axis: int) -> Axis:
    size = surface_size(problem)[axis]
    count = max((own.count for own in owns), default=1)
    count *= max(1, round(problem.settings.refinement)) if owns else 1
    return Axis(-size / 2, size / count, count)


def _passing_axis(body: Body, own: Axis, window: Axis) -> Axis:
    """One repeat of a surface that runs past the window. Unless it is seamless, it takes its mirror image."""
    assert body.surface is not None
    repeat = own.count * own.spacing * (1 if body.surface.periodic else 2)
    repeats = np.ceil(window.count * window.spacing / repeat - 1e-6)
    return Axis(window.start, window.spacing, max(window.count, round(repeats * repeat / window.spacing)))


def _cells_axis(
    problem: Problem,
    cycle: Cycle,
    number: int,
    body: Body,
    form: Form,
    own: Axis | None,
    window: Axis,
    axis: int,
) -> Axis:
    track = cycle.tracks[number] if axis == 0 and not problem.model.axisymmetric else None
    if track and track.closed and own is None:
        return window.divided(1)
    if problem.model.periodic:
        return window
    if track and track.closed and own:
        return _passing_axis(body, own, window)
    ends = cycle.swept(number)
    swept = (
        window.covering(window.start + min(ends), window.end + max(ends))
        if axis == 0 and number == cycle.counterface
        else window
    )
    if own is None:
        swept = swept.covering(*_on_faces(problem, [form], axis, swept.start, swept.end))
        return swept.divided(min(swept.count, max(window.count, _MOST_SMOOTH)))
    _warn_if_short(body, own, swept)
    return swept.covering(
        *_on_faces(problem, [form], axis, min(swept.start, own.start), max(swept.end, own.end))
    )


def plan_layout(problem: Problem, forms: list[Form], zones: Zones, cycle: Cycle) -> Layout:
    bodies = problem.ordered
    centres = tuple(_centre(problem, form) for form in forms)
    window: list[Axis] = []
    cells: list[list[Axis]] = [[], []]
    for axis in range(problem.model.dim - 1):
        owns = [_own_axis(body.surface, centre, axis) for body, centre in zip(bodies, centres, strict=True)]
        low, high = zones.scar[:, axis].min(), zones.scar[:, axis].max()
        margin = _MARGIN * (high - low) * (2 if problem.model.axisymmetric else 1)
        low, high = _on_faces(problem, forms, axis, low - margin, high + margin)
        if problem.model.periodic:
            window.append(_periodic_axis(problem, [own for own in owns if own], axis))
        else:
            lattice = _lattice(
                problem, [own for own in owns if own], np.ptp(zones.touch[:, axis]), high - low
            )
            window.append(lattice.covering(low, high))
        for number, (body, form, own, own_axes) in enumerate(zip(bodies, forms, owns, cells, strict=True)):
            own_axes.append(_cells_axis(problem, cycle, number, body, form, own, window[-1], axis))
    grid = Grid(tuple(window))
    return Layout(
        grid,
        tuple(grid if own_axes == window else Grid(tuple(own_axes)) for own_axes in cells),
        centres,
    )
