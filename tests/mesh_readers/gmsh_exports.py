"""Has gmsh write a block of 2 × 3 × 1 to files named like `tetra-2.med`: cell, order, format."""

import sys
from pathlib import Path

import gmsh


def mesh_block(family, order):
    gmsh.clear()
    model = gmsh.model
    base = model.occ.addRectangle(0, 0, 0, 2, 3)
    model.occ.synchronize()
    if family == "hexahedron":
        model.mesh.setTransfiniteAutomatic(recombine=True)
    top, body, *_ = model.occ.extrude([(2, base)], 0, 0, 1, *([] if family == "tetra" else [[2], [1], True]))
    model.occ.synchronize()
    for number, (name, (dim, entity)) in enumerate(
        {"face": (2, base), "back": top, "body": body}.items(), 11
    ):
        model.addPhysicalGroup(dim, [entity], number, name)
    model.mesh.generate(3)
    model.mesh.setOrder(order)


gmsh.initialize()
for option, value in {"MeshSizeMin": 1, "MeshSizeMax": 1, "SaveElementTagType": 2}.items():
    gmsh.option.setNumber(f"Mesh.{option}", value)
for path in map(Path, sys.argv[1:]):
    family, order, *options = path.stem.split("-")
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", "complete" not in options)
    gmsh.option.setNumber("Mesh.BdfFieldFormat", 0 if "free" in options else 2 if "large" in options else 1)
    mesh_block(family, int(order))
    gmsh.write(str(path))
gmsh.finalize()
