"""An external involute spur gear, as a standard rack cuts it."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.errors import InputError
from fewear.mesh.mesh import Mesh, flipped
from fewear.mesh.parts.checks import degrees, millimetres, require, require_mesh_settings, require_positive
from fewear.mesh.parts.extrusion import prism, solid_with
from fewear.mesh.parts.triangles import Curve, polar, triangulate
from fewear.mesh.solid import Solid

# In modules.
_DEDENDUM = 1.25
_RACK_ROUNDING = 0.38
_BACKLASH = 0.02
_DEEPEST_RELIEF = 0.1
_THINNEST = 0.05  # A tooth that is thinner anywhere counts as pointed, or as cut through.
_SHORTEST_FLANK = 0.2
_THINNEST_RIM = 0.25

_RELIEF_LENGTH = 0.4  # In base pitches: within the double contact of any pair with a contact ratio of 1.4.
_GROWTH = 0.5
_SECTION_IN_3D = 0.4  # The refinement of the section, against that of a plane gear.


@dataclass(frozen=True)
class Gear:
    """About the z axis through the origin, with a tooth centred on +x. Plane, or 3D about z = 0.

    With the module m, z teeth, the pressure angle α and the shift x, the reference radius is r = m z / 2,
    the base radius r_b = r cos α and the root radius r − (1.25 − x) m. At the reference circle a tooth is
    s = m (π/2 + 2 x tan α) − backlash thick. At the radius r_b √(1 + t²) its flank lies at the angle

        ψ(t) = s / 2r + (tan α − α) − (t − atan t) − relief(t) / r_b

    from its middle. The root fillet is what the rack's tip cuts, which is rounded by 0.38 m, or by less
    where a large pressure angle leaves no room. On few teeth the fillet undercuts the involute.

    Both flanks of every tooth touch, with their fillets; the tip and root lands do not. The bore is held.
    """

    module: float
    teeth: int
    pressure_angle: float = math.radians(20)
    shift: float = 0.0
    """Of the profile, in modules."""
    tip_radius: float | None = None
    """By default r + (1 + x) m."""
    bore_radius: float | None = None
    """By default half the root radius."""
    backlash: float | None = None
    """Taken from each tooth's thickness along the reference circle; by default 0.02 m."""
    tip_relief: float = 0.0
    """Depth along the normal at the tip. It fades as a parabola over 0.4 base pitches of roll."""
    length: float | None = None
    """The face width, for 3D."""

    def __post_init__(self) -> None:
        m = self.module
        require_positive(
            module=m, tip_radius=self.tip_radius, bore_radius=self.bore_radius, length=self.length
        )
        require(
            self.teeth >= 5 and self.teeth % 1 == 0,
            "teeth",
            f"must be a whole number of at least 5, not {self.teeth}",
        )
        require(
            10 - 1e-9 < math.degrees(self.pressure_angle) < 30 + 1e-9,
            "pressure_angle",
            f"must be from 10° to 30° for a standard rack, not {degrees(self.pressure_angle)}",
        )
        require(abs(self.shift) <= 2, "shift", f"must be from -2 to 2 modules, not {self.shift}")
        require(
            self.backlash is None or 0 <= self.backlash <= m / 2,
            "backlash",
            f"must be from zero to half the module, {millimetres(m / 2)}",
        )
        require(
            0 <= self.tip_relief <= _DEEPEST_RELIEF * m,
            "tip_relief",
            f"must be from zero to a tenth of the module, {millimetres(_DEEPEST_RELIEF * m)}",
        )
        self._check_tooth()
        widest = self.root_radius - _THINNEST_RIM * m
        require(
            self._bore <= widest,
            "bore_radius",
            f"leaves no rim under the teeth; it can be at most {millimetres(widest)}",
        )

    def _check_tooth(self) -> None:
        m, key = self.module, "shift" if self.tip_radius is None else "tip_radius"
        undercut = f"undercut cuts through the teeth of a gear with {self.teeth}; raise the shift"
        require(self.root_radius > 2 * _THINNEST_RIM * m, "shift", undercut)
        fillet = self._fillet(np.linspace(self._fillet_start, math.pi / 2, 200))
        require(2 * fillet[:, 1].min() >= _THINNEST * m, "shift", undercut)
        require(
            self.outer_radius >= self.form_radius + _SHORTEST_FLANK * m,
            key,
            f"leaves no flank: the involute starts at a radius of {millimetres(self.form_radius)}, "
            f"and the tip is at {millimetres(self.outer_radius)}",
        )
        land = 2 * self.outer_radius * self._half_angle(self._roll(self.outer_radius))
        require(
            land >= _THINNEST * m,
            key,
            f"the teeth are pointed at a radius of {millimetres(self.outer_radius)}; "
            "give a smaller tip_radius or shift",
        )
        require(
            land - 2 * self.tip_relief * self.outer_radius / self.base_radius >= _THINNEST * m,
            "tip_relief",
            "makes the teeth pointed",
        )

    @property
    def reference_radius(self) -> float:
        return self.module * self.teeth / 2

    @property
    def base_radius(self) -> float:
        return self.reference_radius * math.cos(self.pressure_angle)

    @property
    def root_radius(self) -> float:
        return self.reference_radius - (_DEDENDUM - self.shift) * self.module

    @property
    def form_radius(self) -> float:
        """Where the fillet meets the involute."""
        return math.hypot(*self._fillet(self._fillet_start))

    @property
    def outer_radius(self) -> float:
        return self.tip_radius or self.reference_radius + (1 + self.shift) * self.module

    @property
    def _bore(self) -> float:
        return self.bore_radius or self.root_radius / 2

    @property
    def _thickness(self) -> float:
        backlash = _BACKLASH * self.module if self.backlash is None else self.backlash
        return self.module * (math.pi / 2 + 2 * self.shift * math.tan(self.pressure_angle)) - backlash

    @property
    def _rounding(self) -> float:
        """Of the rack's tip. Short of a full round, so that a root land is left."""
        alpha = self.pressure_angle
        full = (math.pi / 4 - _DEDENDUM * math.tan(alpha)) / math.tan(math.pi / 4 - alpha / 2)
        return self.module * min(_RACK_ROUNDING, 0.85 * full)

    def _roll(self, radius: float) -> float:
        return math.sqrt(max(0.0, (radius / self.base_radius) ** 2 - 1))

    def _half_angle(self, roll: Floats | float) -> Floats:
        """ψ without the relief."""
        alpha = self.pressure_angle
        at_base = self._thickness / (2 * self.reference_radius) + math.tan(alpha) - alpha
        return np.asarray(at_base - roll + np.arctan(roll))

    def _flank(self, roll: Floats) -> Floats:
        tip = self._roll(self.outer_radius)
        relieved = min(_RELIEF_LENGTH * 2 * math.pi / self.teeth, tip - self._roll(self.form_radius))
        relief = self.tip_relief * np.maximum(0, 1 - (tip - roll) / relieved) ** 2
        return polar(self.base_radius * np.hypot(1, roll), self._half_angle(roll) - relief / self.base_radius)

    def _fillet(self, slope: Floats | float) -> Floats:
        """The point that the rack's rounding cuts where its normal makes this angle γ with the rolling line.

        The rounding has the radius ρ, and its centre lies u along that line and v above it. A point cuts
        when its normal passes through the pitch point, so after a roll of (u − v cot γ) / r. It then lies
        at (r + h, h cot γ), with h = v − ρ sin γ. γ runs from α at the flank to π/2 at the root circle.
        """
        alpha, r, rounding = self.pressure_angle, self.reference_radius, self._rounding
        v = self.root_radius - r + rounding
        u = self._thickness / 2 - v * math.tan(alpha) + rounding / math.cos(alpha)
        height, cotangent = v - rounding * np.sin(slope), 1 / np.tan(slope)
        x, y = r + height, height * cotangent
        return polar(np.hypot(x, y), np.arctan2(y, x) + (u - v * cotangent) / r)

    @cached_property
    def _fillet_start(self) -> float:
        """γ where the fillet leaves the involute: α, unless it undercuts and so crosses it further on."""

        def cuts(slope: float) -> bool:
            x, y = self._fillet(slope)
            radius = math.hypot(x, y)
            return radius < self.base_radius or math.atan2(y, x) < float(self._half_angle(self._roll(radius)))

        low, high = self.pressure_angle, math.pi / 2
        # Without undercut, the rack's straight flank ends before the line of action meets the base circle.
        if self.root_radius + self._rounding * (1 - math.sin(low)) >= self.base_radius * math.cos(low):
            return low
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (low, middle) if cuts(middle) else (middle, high)
        return low

    def _half_tooth(self, refinement: float, order: int) -> tuple[Mesh, list[Ints]]:
        """From the middle of the tooth on +x to the middle of the next gap.

        Also gives the nodes that touch, those of the bore, and those of each of the two cuts.
        """
        m, bore, root, gap = self.module, self._bore, self.root_radius, math.pi / self.teeth
        low, high = self._roll(self.form_radius), self._roll(self.outer_radius)
        flank_length = self.base_radius * (high**2 - low**2) / 2
        corner, foot = self._flank(np.array(high)), self._fillet(math.pi / 2)

        flank = Curve(self._flank, high, low, size=flank_length / 25, turn=(high - low) / 5)
        fillet = Curve(self._fillet, self._fillet_start, math.pi / 2, size=0.5 * m, turn=0.4)
        middle = Curve(partial(polar, angle=0.0), bore, self.outer_radius, size=2 * m)
        between = Curve(partial(polar, angle=gap), root, bore, size=2 * m)
        hole = Curve(partial(polar, bore), gap, 0.0, size=2 * min(m, (root - bore) * min(1, refinement)))
        tip_land = Curve(partial(polar, self.outer_radius), 0.0, math.atan2(corner[1], corner[0]), size=m)
        root_land = Curve(partial(polar, root), math.atan2(foot[1], foot[0]), gap, size=m)
        loop = [middle, tip_land, flank, fillet, root_land, between, hole]
        mesh, nodes = triangulate([loop], [flank], _GROWTH, refinement, order)
        return mesh, [np.append(nodes[flank], nodes[fillet]), nodes[hole], nodes[middle], nodes[between]]

    def _section(self, refinement: float, order: int) -> tuple[Mesh, Mask, Mask]:
        """Half a tooth, mirrored and repeated. Also tells which nodes touch and which are held."""
        half, (touching, held, middle, between) = self._half_tooth(refinement, order)
        teeth, ((name, cells),) = int(self.teeth), half.cells.items()
        # By tooth, side and node. The mirrored side shares one cut with its own tooth, and one with the last.
        numbers = np.arange(teeth * 2 * len(half.points)).reshape(teeth, 2, -1)
        numbers[:, 1, middle] = numbers[:, 0, middle]
        numbers[:, 1, between] = np.roll(numbers[:, 0, between], 1, axis=0)
        used, numbers = np.unique(numbers, return_inverse=True)
        numbers = numbers.reshape(teeth, 2, -1)
        tooth = half.points @ [1, 1j]
        turns = np.exp(2j * np.pi * np.arange(teeth) / teeth)
        points = np.outer(turns, np.append(tooth, tooth.conj())).ravel()[used]
        sides = [numbers[:, 0, cells], numbers[:, 1, flipped(half.cells)[name]]]
        mesh = Mesh(
            np.column_stack([points.real, points.imag]),
            {name: np.concatenate(sides, axis=1).reshape(-1, cells.shape[1])},
        )
        every = np.arange(len(used))
        return mesh, np.isin(every, numbers[..., touching]), np.isin(every, numbers[..., held])

    def solid(self, dim: int, refinement: float = 1.0, order: int = 2) -> Solid:
        """Triangles, with 30 along each involute at refinement 1; or wedges, with 12. All teeth are alike."""
        require_mesh_settings(dim, refinement, order)
        if dim == 2:
            return solid_with(*self._section(refinement, order))
        if self.length is None:
            raise InputError("length: a gear needs its face width in 3D")
        return prism(*self._section(_SECTION_IN_3D * refinement, order), self.length, refinement)
