"""Machine parts, meshed from a few numbers in SI units."""

from fewear.mesh.parts.cam import Cam
from fewear.mesh.parts.gear import Gear
from fewear.mesh.parts.sector import Sector
from fewear.mesh.parts.socket import Socket

MachinePart = Gear | Cam | Socket | Sector

__all__ = ["Cam", "Gear", "MachinePart", "Sector", "Socket"]
