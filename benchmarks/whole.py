"""Start-up, and whole runs with their default result files."""

from pathlib import Path

from measure import fewear, run_case
from report import Report

# Name of a shipped case: aims in seconds and gigabytes.
AIMS = {"ball-axisymmetric": (5, 0), "ball-3d": (30, 3), "pin-on-disc": (60, 0)}
MACHINES = {"spur-gears": (30, 0), "cam": (30, 0), "pin-joint": (30, 0), "hip-implant": (90, 3)}
GROSS_SLIP = """
model = {{ kind = "plane_strain", thickness = "10 mm" }}
load = {{ body = "roller", force = "500 N" }}
motion = {{ kind = "fretting", amplitude = "25 um", cycles = {cycles} }}
contact = {{ friction = 0.6 }}

[bodies.roller]
shape = "cylinder"
radius = "5 mm"
material = {{ E = "210 GPa", nu = 0.3 }}
wear = {{ law = "archard", k = "1e-5 mm^3/(N*m)" }}

[bodies.flat]
shape = "flat"
material = {{ E = "210 GPa", nu = 0.3 }}
wear = {{ law = "archard", k = "1e-5 mm^3/(N*m)" }}
"""


def startup(report: Report, folder: Path) -> None:
    helps = [fewear("--help") for _ in range(3)]
    report.cost("fewear --help, best of three", min(helps, key=lambda cost: cost.seconds), 0.3)
    runs = [run_case("roller", folder)[0] for _ in range(3)]
    report.cost("roller, best of three", min(runs, key=lambda cost: cost.seconds), 3)


def _fret(report: Report, folder: Path, cycles: int, aim: float = 0) -> float:
    (folder / "case.toml").write_text(GROSS_SLIP.format(cycles=cycles))
    cost, _ = run_case(folder / "case.toml", folder / "out")
    report.cost(f"gross-slip fretting, {cycles:,} cycles", cost, aim)
    return cost.seconds


def whole_runs(report: Report, folder: Path) -> None:
    for name, aims in AIMS.items():
        report.cost(name, run_case(name, folder / name)[0], *aims)
    _fret(report, folder, 18_000, 30)
    short, long = (_fret(report, folder, cycles) for cycles in (10_000, 1_000_000))
    report.at_most("a million cycles over ten thousand", long / short, 3)


def machines(report: Report, folder: Path) -> None:
    for name, aims in MACHINES.items():
        report.cost(name, run_case(name, folder / name)[0], *aims)
