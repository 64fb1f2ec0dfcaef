"""`fewear surface`: measure and generate rough surfaces."""

import json
from pathlib import Path
from typing import Any

import click

from fewear.cli.surface_generate import generate
from fewear.errors import InputError
from fewear.units import LENGTH, to_si


class _Length(click.ParamType):
    name = "length"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        try:
            return to_si(value, LENGTH)
        except InputError as error:
            self.fail(str(error), param, ctx)


_LENGTH, _PATH = _Length(), click.Path(path_type=Path)


@click.group(commands=[generate])
def surface() -> None:
    """Measure and generate rough surfaces."""


@surface.command()
@click.argument("file", type=_PATH)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, in SI units, in place of a table.")
@click.option("--lateral-unit", metavar="UNIT", help="Unit of the file's x and y, such as mm.")
@click.option("--height-unit", metavar="UNIT", help="Unit of the file's heights, such as um.")
@click.option(
    "--spacing", type=_LENGTH, multiple=True, help="Step between points; give it twice for x and y."
)
@click.option("--channel", metavar="NAME", help="Which of the file's channels, by name or number.")
@click.option("--crop-x", type=_LENGTH, nargs=2, metavar="FROM TO", help="Keep this range, as in 0mm 2mm.")
@click.option("--crop-y", type=_LENGTH, nargs=2, metavar="FROM TO", help="The same along y.")
@click.option("--outliers", type=float, metavar="N", help="Drop spikes beyond N robust deviations; try 5.")
@click.option(
    "--level",
    metavar="METHOD",
    help="none, mean, plane (default), total_least_squares, minimum_zone, rows, columns, polynomial, "
    "sphere or cylinder.",
)
@click.option("--degree", type=int, help="Degree for rows and columns (default 1) or polynomial (2).")
@click.option("--fill", is_flag=True, help="Interpolate missing points.")
@click.option("--resample", type=_LENGTH, help="New step between points.")
@click.option("--s-filter", type=_LENGTH, help="Remove waves shorter than this (λs).")
@click.option("--l-filter", "--cutoff", type=_LENGTH, help="Remove waves longer than this (λc).")
@click.option(
    "--robust/--no-robust",
    default=None,
    help="Make the L-filter the robust Gaussian one for all parameters, or for none. Default: for Rk or Sk.",
)
@click.option("--filtered", is_flag=True, help="The file holds a roughness profile: keep its mean line.")
@click.option("--iso4287", is_flag=True, help="Average profile parameters over the sections.")
@click.option("--sections", type=int, help="Sections of a profile. Default: 5, or the cut-offs that fit.")
@click.option("--vm-level", metavar="LEVEL", help="Level of Vm: 10% (default), 2Sq or 0.5um.")
@click.option("--thesis", is_flag=True, help="Add Bulaha's procedure: RSm1, RSm2 and measurements needed.")
@click.option("--error", type=float, help="Relative error for the measurements needed (default 0.1).")
@click.option("--confidence", type=float, help="Confidence for the measurements needed (default 0.9).")
@click.option("--plots", type=_PATH, metavar="DIR", help="Write plots, and their curves as CSV, here.")
@click.option("--save", type=_PATH, help="Write the processed surface: .x3p, .sdf, .csv or .npy.")
def info(file: Path, as_json: bool, plots: Path | None, save: Path | None, **options: Any) -> None:
    """Read FILE and show its texture parameters.

    By default the least-squares plane or line is removed, and nothing is filtered or filled.
    """
    from fewear.output.surface_table import surface_table
    from fewear.surface.api import examine_file, write

    steps = options["spacing"]
    if len(steps) > 2:
        raise InputError("--spacing: give one step, or one for x and one for y")
    if save and save.exists() and file.exists() and save.samefile(file):
        raise InputError(f"--save: {save} is the file being measured; choose another name")
    work, result = examine_file(file, options | {"spacing": steps[0] if len(steps) == 1 else steps or None})
    if save:
        write(work.even(), save)
    if plots:
        from fewear.output.plots.surfaces import write_surface_plots

        write_surface_plots(work.topography, result, plots)
    click.echo(json.dumps(result.facts, indent=2) if as_json else surface_table(result.facts))
