"""Keeping the history and the snapshots of a run."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from fewear.arrays import Floats
from fewear.contact.interface import Interface, State
from fewear.model.result import BodyResult, ContactSummary, FieldFrame, FrictionLoop, SurfaceFrame
from fewear.postprocess.contact_summary import friction_loop
from fewear.postprocess.snapshots import field_frame, loss_of, surface_frame
from fewear.surface.levelling import level
from fewear.surface.parameters.heights import height_parameters
from fewear.surface.topography import Topography


def _texture(topography: Topography) -> dict[str, float]:
    """About the least-squares plane, which a periodic surface does not have."""
    return height_parameters(topography if topography.periodic else level(topography, "plane"))


@dataclass(eq=False)
class Record:
    """Lists of two hold the loaded body first."""

    rows: list[dict[str, float]] = field(default_factory=list)
    surfaces: list[list[SurfaceFrame]] = field(default_factory=lambda: [[], []])
    frames: list[list[FieldFrame]] = field(default_factory=lambda: [[], []])
    loops: list[FrictionLoop] = field(default_factory=list)

    @classmethod
    def of(cls, rows: list[dict[str, float]], snapshots: list[Any], loops: list[FrictionLoop]) -> "Record":
        surfaces = [[one["surfaces"][body] for one in snapshots] for body in range(2)]
        frames = [[one["frames"][body] for one in snapshots if one["frames"]] for body in range(2)]
        return cls(rows, surfaces, frames, loops)

    def snapshots(self) -> list[Any]:
        return [
            {
                "surfaces": [own[at] for own in self.surfaces],
                "frames": [own[at] for own in self.frames if own],
            }
            for at in range(len(self.surfaces[0]))
        ]

    def add_row(
        self, interface: Interface, state: State, contact: ContactSummary, jump: float, error: float
    ) -> None:
        row = {"cycles": state.cycles, "distance": state.distance}
        if interface.cycle.period:
            row["time"] = state.cycles * interface.cycle.period
        row |= {"jump": jump, "error": error, **asdict(contact)}
        if interface.contacts[0].friction:
            row["dissipated_energy"] = state.energy
        for part, wear_field, wear, volume in zip(
            interface.parts, interface.wear_fields, state.wear, state.volumes, strict=True
        ):
            row[f"{part.body.name}.max_depth"] = float(wear_field.depth(wear).max())
            row[f"{part.body.name}.worn_volume"] = volume
            if (damage := state.damage[interface.parts.index(part)]) is not None:
                row[f"{part.body.name}.max_damage"] = float(
                    wear_field.depth(damage).max() / part.body.layer_stack.thickest_flake
                )
            if topography := wear_field.topography(loss_of(interface, state, interface.parts.index(part))):
                row |= {f"{part.body.name}.{name}": value for name, value in _texture(topography).items()}
        self.rows.append(row)

    def add_snapshot(self, interface: Interface, state: State, fields: bool) -> None:
        """The meshes must have followed `state`."""
        if self.surfaces[0] and self.surfaces[0][-1].cycles == state.cycles:
            return
        if len(interface.contacts) > 1 and interface.contacts[0].pose.may_stick:
            self.loops.append(friction_loop(interface, state))
        for body, frames in enumerate(self.surfaces):
            frames.append(surface_frame(interface, state, body))
            if fields:
                self.frames[body].append(field_frame(interface, state, body))

    def history(self) -> dict[str, Floats]:
        return {key: np.array([row[key] for row in self.rows]) for key in self.rows[0]}

    def summary(self, row: int) -> ContactSummary:
        return ContactSummary(**{key: self.rows[row][key] for key in ContactSummary.__dataclass_fields__})

    def body_result(self, interface: Interface, state: State, body: int) -> BodyResult:
        part, wear_field, last = interface.parts[body], interface.wear_fields[body], self.rows[-1]
        unworn, worn = wear_field.meshes(state.wear[body])
        lost = (
            unworn.measure(part.model.axisymmetric) - worn.measure(part.model.axisymmetric)
            if wear_field.changes
            else 0.0
        )
        topography = wear_field.topography(loss_of(interface, state, body))
        return BodyResult(
            max_depth=last[f"{part.body.name}.max_depth"],
            worn_volume=last[f"{part.body.name}.worn_volume"],
            mesh_volume_lost=lost * part.model.thickness,
            mesh=part.in_user_axes(worn),
            surfaces=self.surfaces[body],
            frames=self.frames[body],
            grid_shape=wear_field.grid_shape,
            texture=_texture(topography) if topography else {},
            topography=topography,
        )
