"""Which of the users' meshes are too coarse for their contact, and the meshes that take their place."""

from dataclasses import dataclass, replace

import numpy as np

from fewear.arrays import Floats
from fewear.errors import log
from fewear.kinematics.cycle import Cycle
from fewear.mesh.adapt.facets import Facets
from fewear.mesh.adapt.smooth import SmoothFace
from fewear.mesh.cells import reference
from fewear.mesh.shapes import Flat
from fewear.mesh.solid import Solid
from fewear.model.problem import Problem
from fewear.preprocess.named_seats import FIRST_TOUCH, Seats
from fewear.preprocess.resolution.forecast import ContactForecast
from fewear.preprocess.resolution.sizes import FINENESS, Sizes, swept, zone_of
from fewear.preprocess.resolution.springs import Patch
from fewear.preprocess.resolution.surfaces import ShapeFace
from fewear.units import show

# Node spacings in the half-width of a contact, below which a mesh is refined.
_LEAST_NODES = 2.4  # With fewer, the peak pressure may be off by over 3%.
_LEAST_UNDER_PUNCH = 1.2
# Teeth have their peak at a tip, where no mesh resolves it, and their wear is laid along the path.
_LEAST_ON_TEETH = 0.75
# With so many times those nodes, cells are only made quadratic; by whether there are `_LARGE` many.
_AMPLE, _LARGE = {False: 1.7, True: 1.2}, 10_000
_MOST_FACETING = 1 / 3  # Of the compression.
_MOST_ADDED = {2: 60_000, 3: 30_000}  # Cells of one body, so that a run takes about a minute.
_MOST_QUADRATIC = 60_000  # Linear tetrahedra. More would take many times as long once they are quadratic.
_SCAR_MARGIN = 0.12  # Of its half-width.
_PATH_POSES = {2: 32, 3: 0}  # So that the ends of a path on a tooth are found.
_COARSER = 1.5


@dataclass(frozen=True, eq=False)
class Resolution:
    solids: dict[int, Solid]
    """By the body's number."""
    notes: dict[str, str]
    """What was done to each body that was refined, by its name."""
    touch: Floats
    """The middle of the first contact on the first meshed body."""

    def reseated(self, seats: Seats, source: str) -> Seats:
        """With the new meshes. Where the origin only marks the first touch, it moves to the true one.

        `source` is what gave the origin of a named motion.
        """
        flat = any(seat.body.geometry == Flat() for seat in seats)
        follows = source == FIRST_TOUCH or (not source and flat and not seats[0].model.axisymmetric)
        lateral = next((seat for seat in seats if not seat.solid), seats[0]).axes[:-1]
        onto = follows * lateral.T @ lateral
        for cut in seats[0].cuts:
            onto = (np.eye(len(onto)) - np.outer(cut.normal, cut.normal)) @ onto
        first, second = (
            replace(
                seat,
                refined=self.solids.get(body),
                origin=seat.origin + onto @ (self.touch - seat.origin),
            )
            for body, seat in enumerate(seats)
        )
        return first, second


def _order(solid: Solid) -> int:
    return min(reference(name).order for name in solid.contact)


def _cell_size(face: SmoothFace, patch: Patch, body: int) -> float:
    """Under a patch, in the direction in which the gap opens."""
    facets, across = patch.facets[body], patch.across[body]
    assert facets is not None
    places = face.facets.places[facets]
    even = ((places.shape[1] - 1) * face.facets.areas[facets]) ** (1 / (places.shape[1] - 1))
    extents = np.ptp((places @ across[..., None])[..., 0], axis=1)
    chosen = np.where((extents > 0) & (not patch.is_flat_ended), extents, even)
    return float(patch.areas @ chosen / patch.areas.sum())


def _widths(patches: list[Patch | None]) -> Floats:
    """To be resolved in each pose. One of a lower pressure, such as a tooth that leaves, matters less."""
    widths, peaks = np.array([(one.width, one.pressure.max()) if one else (0, np.inf) for one in patches]).T
    return np.minimum(widths * peaks[np.isfinite(peaks)].max() / peaks, widths.max())


def _is_curved(forecast: ContactForecast, body: int) -> bool:
    return any(np.ptp(one.normals[body], axis=0).max() > 1e-6 for one in forecast.touches if one)


def _shows_facets(forecast: ContactForecast, body: int) -> bool:
    """Whether linear cells would ripple the pressure. Against a plane or a rigid shape, only nodes count."""
    face, other = forecast.faces[body], forecast.faces[1 - body]
    if not isinstance(face, SmoothFace) or face.facets.is_curved or not _is_curved(forecast, body):
        return False
    is_rough = any(one.surface for one in forecast.problem.bodies)
    seen = is_rough or isinstance(other, SmoothFace) or (other.seat.body.material and not other.outline.level)
    return bool(seen and np.median([one.faceting for one in forecast.touches if one]) > _MOST_FACETING)


def _adequacy(forecast: ContactForecast, body: int, order: int) -> float:
    """The nodes under the contact over those that it needs, if the cells had this order."""
    face, own, problem = forecast.faces[body], forecast.seats[body].body, forecast.problem
    assert isinstance(face, SmoothFace)
    if any(one.surface for one in problem.bodies):  # A grid resolves it.
        return np.inf
    if not (own.material or own.wears or _is_curved(forecast, body)):
        return np.inf
    needed = _LEAST_ON_TEETH if all(drive.sectors > 1 for drive in forecast.cycle.drives) else _LEAST_NODES
    least = np.inf
    for patches in (forecast.touches, forecast.scars):
        counts = [
            width / _cell_size(face, patch, body) / (_LEAST_UNDER_PUNCH if patch.is_flat_ended else needed)
            for patch, width in zip(patches, _widths(patches), strict=True)
            if patch and not (patch.is_flat_ended and 3 * patch.areas.sum() > face.facets.areas.sum())
        ]
        least = min(least, float(np.quantile(counts, 0.25)) if counts else np.inf)
    return order * least / problem.settings.refinement


def _is_coarse(forecast: ContactForecast, body: int) -> bool:
    solid = forecast.seats[body].body.geometry
    if not (isinstance(solid, Solid) and solid.refine):
        return False
    return _shows_facets(forecast, body) or _adequacy(forecast, body, _order(solid)) < 1


def _sizes(forecast: ContactForecast, body: int, order: int, spread: float) -> Sizes:
    """The touch of the pose that is shown comes first."""
    face, fine, touches = forecast.faces[body], FINENESS[forecast.problem.model.dim], forecast.touches
    assert isinstance(face, SmoothFace)
    scale, widths = order / 2 / forecast.problem.settings.refinement, _widths(touches)
    travels = forecast.paths[body] > 3 * widths.max()
    zones = [swept(face, body, touches, scale * widths * (fine.path if travels else fine.touch))]
    if forecast.shown is not None and (shown := touches[forecast.shown]) and len(touches) > 1:
        zones.insert(0, zone_of(shown, body, scale * fine.touch * shown.width))
    scars = np.array([one.width if one else 0 for one in forecast.scars])
    sizes = scale * np.maximum(scars * fine.scar, widths * (fine.path if travels else fine.touch))
    scar = swept(face, body, forecast.scars, sizes, _SCAR_MARGIN + spread - 1)
    growths = {
        "scar_growth": scale * fine.scar_growth,
        "far_growth": min(scale * fine.far_growth * (1.15 if travels else 1), 1.0),
    }
    return Sizes(tuple(zones), scar, replace(fine, **growths))


def _refined(forecast: ContactForecast, body: int, spread: float) -> tuple[Solid, str] | None:
    """With what was done. A mesh that would grow too large is made coarser, with a warning."""
    from fewear.mesh.adapt.refinement import Distorted, refined

    seat, face, problem = forecast.seats[body], forecast.faces[body], forecast.problem
    solid, key, dim = seat.body.geometry, f"bodies.{seat.body.name}.mesh", problem.model.dim
    assert isinstance(solid, Solid) and isinstance(face, SmoothFace)
    before = sum(
        len(nodes) * (1 if reference(name).family == "tetra" else 6)
        for name, nodes in solid.mesh.cells.items()
    )
    order = 1 if dim == 3 and _order(solid) == 1 and before > _MOST_QUADRATIC else 2
    sizes, width = _sizes(forecast, body, order, spread), min(one.width for one in forecast.touches if one)
    most, coarser = (
        int(_MOST_ADDED[dim] * max(problem.settings.refinement, 1) ** dim * (3 - order) ** dim),
        1.0,
    )
    across = show(float(f"{2 * width:.2g}"), "m")
    is_enough = (
        _adequacy(forecast, body, order) > _AMPLE[before > _LARGE]
    )  # Once its cells are quadratic, and on the smooth face.
    try:
        while (found := refined(solid, face, None if is_enough else sizes, most, order)) is None:
            *shown, path = sizes.touches
            kept = shown if coarser < 100 else []
            sizes = replace(sizes, touches=(*kept, path.scaled(_COARSER)), scar=sizes.scar.scaled(_COARSER))
            coarser *= _COARSER
    except Distorted:
        log.warning(
            f"{key}: is too coarse for a contact {across} wide, and too distorted to be refined, so its "
            "pressure and its wear depth are not resolved; mesh it finer or more evenly at the contact"
        )
        return None
    if coarser > 1.01 * _COARSER:
        affected = "away from the pose shown, the pressure" if len(sizes.touches) > 1 else "the peak pressure"
        log.warning(
            f"{key}: a contact {across} wide would need over {most:,} more cells here, so they are "
            f"{coarser:.1f} times too large; {affected} is too low and a shallow scar too wide. Raise "
            "solver.refinement, or model less of the contact: a section in 2D, or a part between planes of "
            "symmetry"
        )
    note = (
        f"refined from {len(solid.mesh.points):,} to {len(found.mesh.points):,} nodes on its smooth face, "
        f"for a contact {across} wide"
    )
    return found, note


def resolve(problem: Problem, seats: Seats, cycle: Cycle, start: Floats, spread: float) -> Resolution | None:
    """None if every mesh serves as it is. The faces nearly touch at the travel `start`."""
    solids = [seat.body.geometry if isinstance(seat.body.geometry, Solid) else None for seat in seats]
    if not any(solid and solid.refine for solid in solids):
        return None
    faces = tuple(
        SmoothFace(Facets(solid.mesh.points, solid.contact)) if solid else ShapeFace(seat)
        for seat, solid in zip(seats, solids, strict=True)
    )
    forecast = ContactForecast(problem, seats, cycle, faces, start)
    if not any(forecast.touches) or not (coarse := [body for body in range(2) if _is_coarse(forecast, body)]):
        return None
    if 1 < len(forecast.times) < _PATH_POSES[problem.model.dim]:
        forecast = replace(forecast, least_poses=_PATH_POSES[problem.model.dim])
    found, notes = {}, {}
    for body in coarse:
        if made := _refined(forecast, body, spread):
            found[body], notes[seats[body].body.name] = made
    first = next(one for one in forecast.touches if one)
    touch = (
        first.pressure * first.areas @ first.points[int(solids[0] is None)] / (first.pressure @ first.areas)
    )
    return Resolution(found, notes, touch) if notes else None
