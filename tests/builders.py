"""Short ways to write cases and meshes in tests."""

import itertools

import numpy as np

import fewear
from fewear.elasticity.material import Material, Model
from fewear.kinematics.drives import Coordinate, Drive
from fewear.kinematics.motions import Driven, Sliding
from fewear.kinematics.signals import Signal
from fewear.laws.archard import Archard
from fewear.mesh.boundary import boundary_faces
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Mesh, nodes_of
from fewear.mesh.solid import Solid
from fewear.model.problem import Body, Load, Problem, Settings
from fewear.simulation.driver import simulate

STEEL = {"E": "210 GPa", "nu": 0.3}
STEEL_MODULUS = 210e9 / (1 - 0.3**2)
RIGID_FLAT = {"shape": "flat", "material": "rigid"}
ELASTIC_FLAT = {"shape": "flat", "material": STEEL}
BALL = {"shape": "sphere", "radius": "5 mm", "material": STEEL}
ROLLER = {"shape": "cylinder", "radius": "5 mm", "material": STEEL}
K = 1e-14
WEAR = {"law": "archard", "k": "1e-5 mm^3/(N*m)"}
THICKNESS = 0.01


def sliding(distance):
    return {"kind": "sliding", "distance": f"{distance} m"}


def case(kind, a, b, load, motion=None, **tables):
    """Body `a` carries the load: newtons, or a table of the load's keys."""
    model = {"kind": kind, "thickness": f"{THICKNESS} m" if kind.startswith("plane") else None}
    return {
        "model": model | tables.pop("model", {}),
        "bodies": {"a": a, "b": b},
        "load": {"body": "a", **(load if isinstance(load, dict) else {"force": f"{load} N"})},
        "motion": motion or {"kind": "none"},
        "output": {"fields": False},
        **tables,
    }


def driven_case(kind, a, b, cycles, **tables):
    whole = case(kind, a, b, 0, {"kind": "driven", "cycles": cycles}, **tables)
    return {key: table for key, table in whole.items() if key != "load"}


def run(*arguments, **tables):
    return fewear.run(case(*arguments, **tables))


def _linear_cells(family, counts):
    numbers = np.arange(np.prod(np.add(counts, 1))).reshape(np.add(counts, 1))
    corners = reference("quad" if len(counts) == 2 else "hexahedron").nodes.astype(int)
    windows = [
        tuple(slice(step, step + count) for step, count in zip(c, counts, strict=True)) for c in corners
    ]
    boxes = np.stack([numbers[window].ravel() for window in windows], axis=1)
    cuts = {
        "triangle": [(0, 1, 2), (0, 2, 3)],
        "tetra": [(0, 1, 2, 6), (0, 2, 3, 6), (0, 3, 7, 6), (0, 7, 4, 6), (0, 4, 5, 6), (0, 5, 1, 6)],
        "wedge": [(0, 1, 2, 4, 5, 6), (0, 2, 3, 4, 6, 7)],
    }
    return np.vstack([boxes[:, cut] for cut in cuts[family]]) if family in cuts else boxes


def box_mesh(names, counts):
    """The unit square or cube. Several cell types share it in stripes along x."""
    names = [names] if isinstance(names, str) else names
    points = np.array(list(itertools.product(*(np.linspace(0, 1, count + 1) for count in counts))))
    coordinates = {}
    for stripe, name in enumerate(names):
        cell = reference(name)
        corners = points[_linear_cells(cell.family, counts)]
        corners = corners[(corners[..., 0].mean(axis=1) * counts[0]).astype(int) % len(names) == stripe]
        coordinates[name] = reference(cell.family).basis(cell.nodes)[0] @ corners
    joined = np.vstack([nodes.reshape(-1, len(counts)) for nodes in coordinates.values()])
    _, first, numbers = np.unique(joined.round(9) + 0.0, axis=0, return_index=True, return_inverse=True)
    blocks = np.split(numbers.ravel(), np.cumsum([nodes[..., 0].size for nodes in coordinates.values()])[:-1])
    cells = {
        name: block.reshape(coordinates[name].shape[:2]) for name, block in zip(names, blocks, strict=True)
    }
    return Mesh(joined[first], cells)


def box_solid(names, counts, place=lambda points: points * 1e-3, below=False):
    """A box that is never refined, mapped by `place`. It touches with its bottom, unless it lies `below`."""
    mesh = box_mesh(names, counts)

    def faces_at(height):
        faces = {
            name: f[np.isclose(mesh.points[f, -1], height, atol=1e-9).all(axis=1)]
            for name, f in boundary_faces(mesh).items()
        }
        return {name: nodes for name, nodes in faces.items() if len(nodes)}

    mesh_there = mesh.moved(place(mesh.points.copy()))
    return Solid(mesh_there, faces_at(int(below)), nodes_of(faces_at(1 - below)), refine=False)


def run_solids(
    kind, a, b, force, distance=0.0, nu=0.0, rigid_b=False, direction=None, wear_b=None, **settings
):
    """Solids or shapes of steel's modulus, of which the loaded one wears."""
    material = Material(210e9, nu)
    bodies = Body("a", a, material, Archard(K)), Body("b", b, None if rigid_b else material, wear_b)
    model = Model(kind, THICKNESS if kind.startswith("plane") else 1.0)
    load = Load("a", "force", force, direction)
    return simulate(Problem(model, bodies, load, Sliding(distance), settings=Settings(**settings)))


def ring_solid(inner, outer, around, across=3, name="quad9", touching="outer", radius=None, start=0.0):
    """An annulus about the origin, held on the side that does not touch. `radius(angle)` scales that one."""
    box = box_solid(name, [around, across], lambda points: points, below=touching == "outer")
    (turn, out), mesh = box.mesh.points.T, box.mesh
    angle = start - 2 * np.pi * turn
    near = out if touching == "outer" else 1 - out
    size = (inner + (outer - inner) * out) * (1 + near * (radius(angle) - 1) if radius else 1)
    _, first, numbers = np.unique(
        np.column_stack([turn.round(9) % 1, out.round(9)]), axis=0, return_index=True, return_inverse=True
    )
    points = (size[:, None] * np.column_stack([np.cos(angle), np.sin(angle)]))[first]
    cells, contact = ({key: numbers[one] for key, one in own.items()} for own in (mesh.cells, box.contact))
    return Solid(Mesh(points, cells), contact, np.unique(numbers[box.support]), refine=False)


def drive(centre=(0, 0, 0), sectors=1, **coordinates):
    """A `Signal` gives a position or an angle; a plain number, a constant force or moment."""
    return Drive(
        tuple(
            Coordinate(name, one) if isinstance(one, Signal) else Coordinate(name, Signal(one), forced=True)
            for name, one in coordinates.items()
        ),
        (*centre, 0.0)[:3],
        sectors,
    )


def steel_body(name, geometry, own_drive=None, wears=True, nu=0.3):
    return Body(name, geometry, Material(210e9, nu), Archard(K) if wears else None, drive=own_drive)


def run_driven(kind, bodies, cycles, friction=0.0, probes=(), **settings):
    model = Model(kind, THICKNESS if kind.startswith("plane") else 1.0)
    settings = Settings(**{"fields": False} | settings)
    return simulate(
        Problem(model, tuple(bodies), None, Driven(cycles), None, settings, "", friction, tuple(probes))
    )
