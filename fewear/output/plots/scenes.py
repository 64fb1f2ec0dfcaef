"""3D views by pyvista. Without GL these can abort the process, so only a `Plotter` calls them."""

from dataclasses import replace
from io import BytesIO
from typing import Any

import numpy as np
import pyvista
from PIL import Image

from fewear.arrays import Floats
from fewear.mesh.mesh import unit as normalised
from fewear.model.result import BodyResult, FieldFrame, Result
from fewear.output.datasets import face_dataset, solid_dataset
from fewear.output.files.folder import file_stems
from fewear.output.plots.views import profile_field, shown_bodies, window
from fewear.units import display_unit, show

_PANEL = 640, 520
_FIELDS = {
    "wear_depth": ("wear depth", "m"),
    "pressure": ("pressure", "Pa"),
    "von_mises": ("von Mises", "Pa"),
}
_RELIEF = 0.3  # The exaggerated heights, as a share of the view's width.


def exaggeration(relief: float, width: float) -> int:
    """1, 2 or 5 times a power of ten."""
    wanted = max(_RELIEF * width / relief, 1) if relief > 0 else 1
    decade = 10 ** int(np.log10(wanted))
    return max(step * decade for step in (1, 2, 5) if step * decade <= wanted)


def _length(size: float) -> str:
    return show(float(f"{size:.2g}"), "m")


def _add(stage: Any, data: Any, field: str, title: str, **style: Any) -> None:
    label, si_unit = _FIELDS[field]
    unit, size = display_unit(data[field].max(), si_unit)
    bar = {"title": f"{label} [{unit}]", "fmt": "%.3g", "position_x": 0.15, "width": 0.7, "color": "black"}
    bar |= {"title_font_size": 16, "label_font_size": 14, "position_y": 0.02, "n_labels": 4}
    scale = 0, data[field].max() / size or 1  # From zero, so that even wear looks even.
    stage.add_mesh(data, scalars=data[field] / size, clim=scale, scalar_bar_args=bar, ambient=0.3, **style)
    stage.add_text(title, font_size=9, color="black")


def _look(stage: Any, centre: Floats, toward: Floats, up: Floats, width: float) -> None:
    stage.camera_position = [centre + 3 * width * toward, centre, up]
    stage.camera.parallel_projection, stage.camera.parallel_scale = True, 0.62 * width
    stage.camera.SetWindowCenter(0, -0.05)  # Clear of the colour bar.
    stage.reset_camera_clipping_range()


def _cropped(data: Any, low: Floats, high: Floats) -> Any:
    """To a box along the first axes."""
    for normal, start, end in zip(np.eye(3), low, high, strict=False):
        for outward, limit in ((-normal, -start), (normal, end)):
            if (data.points @ outward).max() > limit:
                data = data.clip(outward, origin=limit * outward)
    return data


def _draw_scar(stage: Any, body: BodyResult) -> None:
    face = body.surfaces[-1]
    field, values = ("wear_depth", face.depth) if face.depth.any() else ("pressure", face.pressure)
    view, data = window(face, values), face_dataset(replace(face, points=None), body.grid_shape)
    data, width = _cropped(data, view.low, view.high), float((view.high - view.low).max())
    flat = profile_field(body) == "depth"
    heights = -data["wear_depth"] if flat else data["height"]
    factor = exaggeration(float(max(np.ptp(heights), face.depth.max())), width)
    data.points = np.column_stack([data.points[:, :2], factor * heights]) / width
    what = "wear, without the form," if flat else "heights"
    name = "The face" if face.points is None else "The face, unrolled,"
    _add(stage, data, field, f"{name} over {_length(width)}\n{what} exaggerated {factor:,} x")
    _look(stage, np.array(data.center), np.array([0.45, -0.75, 0.5]), np.eye(3)[2], 1.0)


def _draw_in_place(stage: Any, body: BodyResult) -> None:
    """A curved face among the edges of its body, seen from where it has worn most."""
    face = body.surfaces[-1]
    field = "wear_depth" if face.depth.any() else "pressure"
    solid, data = solid_dataset(body.mesh, {}), face_dataset(face, None)
    centre, width = np.array(data.center), solid.length
    solid.points, data.points = (solid.points - centre) / width, (data.points - centre) / width
    skin = solid.extract_surface()
    toward = skin.point_normals[skin.find_closest_point(data.points[data[field].argmax()])]
    up = np.eye(3)[2 if abs(toward[2]) < 0.7 else 1]
    toward = normalised(toward + 0.5 * up + 0.4 * np.cross(up, toward))
    _add(stage, data, field, "The face on its body, as that starts\ntrue scale")
    if (edges := skin.extract_feature_edges(50)).n_points:
        stage.add_mesh(edges, color="gray")
    stage.add_axes(color="black", viewport=(0.8, 0.15, 1, 0.35))
    _look(stage, np.array(solid.center), toward, up, 0.85)


def _draw_cut(stage: Any, frame: FieldFrame) -> None:
    solid = solid_dataset(frame.mesh, {name: frame.fields[name] for name in ("pressure", "von_mises")})
    loaded = solid.points[solid["pressure"] > 0.05 * solid["pressure"].max()]
    middle = (loaded.min(axis=0) + loaded.max(axis=0)) / 2
    centre = loaded[np.linalg.norm(loaded - middle, axis=1).argmin()]
    width = 2 * float(np.ptp(loaded, axis=0).max()) or solid.length
    solid.points = (solid.points - centre) / width
    skin = solid.extract_surface()
    facing = skin["pressure"] @ skin.point_normals
    axis = int(np.abs(facing).argmax())
    up = np.eye(3)[axis] * (np.sign(facing[axis]) or 1)
    front = -np.eye(3)[0 if axis == 1 else 1]
    corners = np.array(
        [0.5 * np.cross(up, front) + 0.3 * up, -0.5 * (np.cross(up, front) + front) - 0.4 * up]
    )
    piece = _cropped(solid, corners.min(axis=0), corners.max(axis=0))
    size = np.ptp(piece.points, axis=0)
    title = f"Cut through the contact, face up\n{_length(size.max() * width)} across, true scale"
    _add(stage, piece, "von_mises", title, cmap="plasma")
    _look(
        stage,
        np.array(piece.center),
        0.88 * front + 0.4 * up + 0.25 * np.cross(up, front),
        up,
        max(size.max(), 1.6 * size[axis]),
    )


def _picture(body: BodyResult) -> bytes:
    frame = body.frames[-1] if body.frames else None
    cut = bool(frame and all(np.any(frame.fields.get(name, 0)) for name in ("von_mises", "pressure")))
    curved = body.surfaces[-1].points is not None
    size = [_PANEL[0] * (1 + curved + cut), _PANEL[1]]
    stage: Any = pyvista.Plotter(off_screen=True, shape=(1, 1 + curved + cut), window_size=size, border=False)
    stage.set_background("white")
    stage.disable_anti_aliasing()  # It is slow where GL runs on the processor.
    if curved:
        _draw_in_place(stage, body)
        stage.subplot(0, 1)
    _draw_scar(stage, body)
    if frame and cut:
        stage.subplot(0, 1 + curved)
        _draw_cut(stage, frame)
    pixels = stage.screenshot(return_img=True)
    stage.close()
    if pixels.min() == pixels.max():
        raise RuntimeError("OpenGL drew nothing")
    Image.fromarray(pixels).save(file := BytesIO(), "png", compress_level=3)
    return file.getvalue()


def pictures(result: Result) -> dict[str, bytes]:
    stems = file_stems(result.bodies)
    return {f"{stems[name]}-3d.png": _picture(result.bodies[name]) for name in shown_bodies(result)}
