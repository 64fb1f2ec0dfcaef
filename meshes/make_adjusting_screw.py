"""Write adjusting_screw.step: the domed tip of a rocker arm's screw. Lengths are in mm.

Run `python meshes/make_adjusting_screw.py`. It needs gmsh.
"""

import math
from pathlib import Path

import gmsh

DOME, TIP, SHANK, LENGTH = 8.0, 3.0, 4.0, 8.0  # Three radii; a chamfer of 45° joins the tip to the shank.


def main() -> None:
    gmsh.initialize()
    shapes, rim = gmsh.model.occ, DOME - math.sqrt(DOME**2 - TIP**2)
    dome = shapes.addSphere(0, 0, DOME, DOME, angle2=-math.acos(TIP / DOME))
    chamfer = shapes.addCone(0, 0, rim, 0, 0, SHANK - TIP, TIP, SHANK)
    shank = shapes.addCylinder(0, 0, rim + SHANK - TIP, 0, 0, LENGTH - rim - SHANK + TIP, SHANK)
    shapes.fuse([(3, dome)], [(3, chamfer), (3, shank)])
    shapes.synchronize()
    gmsh.write(str(Path(__file__).with_name("adjusting_screw.step")))
    gmsh.finalize()


if __name__ == "__main__":
    main()
