"""From a problem to meshed, placed bodies and the interface between them."""

from dataclasses import dataclass, replace

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.frames import body_axes, in_own_frame
from fewear.bodies.part import Part
from fewear.contact.interface import Interface
from fewear.contact.pairing.mesh import NodalInterface
from fewear.contact.pairing.site import choose_primary, pair
from fewear.kinematics.cycle import Cycle
from fewear.kinematics.motions import with_length
from fewear.kinematics.scene import Actor, Scene
from fewear.kinematics.schedule import cycle_of
from fewear.mesh.outlines import Outline, outline
from fewear.mesh.shapes import Flat
from fewear.mesh.solid import Solid
from fewear.model.problem import Body, Problem
from fewear.postprocess.validity import check_gross_slip, check_setup
from fewear.preprocess.gridding import Layout, plan_layout, surface_size
from fewear.preprocess.memory import check_memory, grid_bytes, mesh_bytes
from fewear.preprocess.planning import Planner
from fewear.preprocess.zones import Form, MeshedForm, Zones, forecast_zones, reach

_SPARE_WIDTH = 1.25


@dataclass(frozen=True, eq=False)
class Assembly:
    """Pairs hold the loaded body first."""

    parts: tuple[Part, Part]
    forms: list[Form]
    cycle: Cycle
    layout: Layout | None
    """If a body is rough."""
    zones: Zones


def _meeting_point(face: Face) -> Floats:
    """The middle of the face's lowest part. A shape of revolution stays on the axis."""
    lowest = face.position[face.height <= face.height.min() + 1e-6 * np.ptp(face.position, axis=0).max()]
    lateral = (lowest.min(axis=0) + lowest.max(axis=0)) / 2 * (not face.model.axisymmetric)
    return np.append(lateral, face.height.min())


def _place_meshes(problem: Problem, bodies: list[Body]) -> tuple[dict[str, Solid], Floats]:
    """Users' meshes in their own frames, and the origin of those in the user's axes."""
    meshed = [
        (body, in_own_frame(problem, body, body.geometry))
        for body in bodies
        if isinstance(body.geometry, Solid)
    ]
    if not meshed:
        return {}, np.zeros(problem.model.dim)
    origin = _meeting_point(Face.of(meshed[0][1], problem.model)) @ body_axes(problem, meshed[0][0])
    return {
        body.name: solid.moved(solid.mesh.points - body_axes(problem, body) @ origin)
        for body, solid in meshed
    }, origin


def _scene(problem: Problem, forms: list[Form], period: float | None) -> Scene:
    first, second = (
        Actor(
            body.name,
            body.wears,
            body.surface is not None,
            reach(form, 0),
            "mesh" if isinstance(body.geometry, Solid) else type(body.geometry).__name__.lower(),
            form.level,
            form.radius if isinstance(form, MeshedForm) else getattr(body.geometry, "radius", 0.0),
        )
        for body, form in zip(problem.ordered, forms, strict=True)
    )
    return Scene((first, second), problem.model.dim, problem.friction, period)


def _check_size(problem: Problem, nodes: list[int], layout: Layout | None, cycle: Cycle) -> None:
    needs = {}
    for body, count in zip(problem.ordered, nodes, strict=True):
        remedy = (
            f"bodies.{body.name}.mesh: coarsen it away from the contact"
            if isinstance(body.geometry, Solid)
            else "solver.refinement: lower it"
        )
        needs[f"{remedy}, since {body.name} has {count:,} nodes"] = (
            mesh_bytes(count, problem.model.dim) if body.material else 0.0
        )
        if body.surface and layout:
            points = max(grid.size for grid in layout.wear_fields)
            poses = (
                12
                if any(
                    body.surface and track for body, track in zip(problem.ordered, cycle.tracks, strict=True)
                )
                else len(cycle.poses)
            )
            needs[
                f"bodies.{body.name}.surface: crop or resample it, since the contact has {points:,} points"
            ] = grid_bytes(points, poses)
    check_memory(needs)


def assemble(problem: Problem, spread: float = 1.0) -> Assembly:
    """`spread` widens the forecast of the scar."""
    bodies = problem.ordered
    given, origin = _place_meshes(problem, bodies)
    is_rough = any(body.surface for body in bodies)
    slab_size = surface_size(problem) if is_rough else (0.0, 0.0)
    forms: list[Form] = [
        MeshedForm(Face.of(given[body.name], problem.model))
        if isinstance(body.geometry, Solid)
        else outline(body.geometry, problem.model.kind.startswith("plane"), slab_size)
        for body in bodies
    ]
    scene = _scene(problem, forms, slab_size[0] if problem.model.periodic else None)
    zones = forecast_zones(problem, cycle_of(problem.motion, scene), forms)
    scene = replace(
        scene, touch=np.ptp(zones.touch[:, 0]) / 2 or np.inf, give=1.3 * problem.friction * zones.approach
    )
    zones = (
        forecast_zones(problem, cycle_of(problem.motion, scene), forms).widened(spread)
        if problem.friction
        else zones.widened(spread)
    )
    cycle = cycle_of(problem.motion, replace(scene, scar=float(np.abs(zones.scar[:, 0]).max())))
    check_setup(problem, cycle)
    check_gross_slip(problem, scene)
    layout = plan_layout(problem, bodies, forms, zones, cycle) if is_rough else None
    planner = Planner(problem, forms, zones, cycle, layout.window if layout else None)

    meshes = {number: planner.mesh(number) for number, body in enumerate(bodies) if body.name not in given}
    _check_size(
        problem,
        [
            meshes[n].node_count if n in meshes else len(given[b.name].mesh.points)
            for n, b in enumerate(bodies)
        ],
        layout,
        cycle,
    )

    def part(number: int) -> Part:
        body = bodies[number]
        if body.name in given:
            from fewear.mesh.ale import MeshMotion

            return Part(problem, body, given[body.name], MeshMotion(given[body.name]), origin)
        form = forms[number]
        assert isinstance(form, Outline)
        return Part(problem, body, meshes[number].solid, meshes[number], origin, None if form.level else form)

    return Assembly((part(0), part(1)), forms, cycle, layout, zones)


def outgrows_plan(problem: Problem, planned: float) -> bool:
    """Whether meshes made for a shorter motion are too coarse where the scar of the whole one will reach."""
    meshed = [body for body in problem.bodies if body.material or body.wears or body.geometry != Flat()]
    if problem.model.periodic or all(isinstance(body.geometry, Solid) for body in meshed):
        return False
    short, whole = (
        assemble(one).zones.scar
        for one in (replace(problem, motion=with_length(problem.motion, planned)), problem)
    )
    return bool((np.ptp(whole, axis=0) > _SPARE_WIDTH * np.ptp(short, axis=0)).any())


def build_interface(problem: Problem, assembly: Assembly) -> Interface:
    if assembly.layout:
        from fewear.contact.pairing.grid import RoughInterface

        return RoughInterface(problem, assembly.parts, assembly.cycle, assembly.forms, assembly.layout)
    return NodalInterface(problem, assembly.parts, assembly.cycle)


def survey(problem: Problem) -> dict[str, dict[str, int]]:
    """Mesh and pair the bodies, without solving, and give the size of each."""
    parts = assemble(problem).parts
    pair(parts, choose_primary(parts))
    return {
        part.body.name: {
            "nodes": len(part.solid.mesh.points),
            "cells": sum(len(cells) for cells in part.solid.mesh.cells.values()),
            "unknowns": part.solid.mesh.points.size if part.materials else 0,
            "contact_nodes": len(part.face),
        }
        for part in parts
    }
