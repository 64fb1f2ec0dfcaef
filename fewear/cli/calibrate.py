"""`fewear calibrate`."""

import json
from typing import Any

import click

from fewear.errors import InputError


class _KeysAfterFit(click.Command):
    """Lets one --fit take several keys, which click's options cannot."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for word in args:
            more = spread[-2:-1] == ["--fit"] and not word.startswith("-")
            spread += ["--fit", word] if more else [word]
        return super().parse_args(ctx, spread)


def _pairs(option: str, pairs: tuple[str, ...], example: str) -> dict[str, str]:
    for pair in (pair for pair in pairs if "=" not in pair):
        raise InputError(f"{option}: write it as in {example}, not {pair!r}")
    return {name.strip(): value.strip() for name, _, value in (pair.partition("=") for pair in pairs)}


@click.command(cls=_KeysAfterFit)
@click.argument("case")
@click.argument("data", nargs=-1, required=True)
@click.option(
    "--fit", multiple=True, metavar="KEY...", help="Constants of the wear table, as K or hardness.depth."
)
@click.option("--body", metavar="NAME", help="The body that was measured, if both wear.")
@click.option(
    "--model", type=click.Choice(["closed", "fe"]), help="Default: the closed form, where it applies."
)
@click.option(
    "--quantity", type=click.Choice(["depth", "volume", "mass"]), help="Default: the first one found."
)
@click.option("--density", metavar="VALUE", help='For a mass loss, such as "7.85 g/cm^3".')
@click.option(
    "--column",
    multiple=True,
    metavar="COLUMN=HEADING",
    help="Pick a column by its heading or number, such as depth=Displacement. With none, leave it out.",
)
@click.option("--unit", multiple=True, metavar="COLUMN=UNIT", help="The unit of a column, such as depth=um.")
@click.option("--sheet", "sheets", multiple=True, metavar="NAME", help="A workbook's sheet; may be repeated.")
@click.option("--sign", default=1, metavar="-1", help="The reading falls as the specimen wears.")
@click.option(
    "--offset/--no-offset",
    default=None,
    help="Also fit a constant that is added to every reading of a test. Default: with --running-in.",
)
@click.option("--running-in", metavar="DISTANCE", help='Leave out the readings up to here, such as "50 m".')
@click.option("--relative", is_flag=True, help="The scatter grows in proportion to the loss.")
@click.option("--confidence", default=0.95, show_default=True, help="Of the intervals.")
@click.option("--plot", metavar="FILE", help="Draw the fit and its residuals: .png, .svg or .pdf.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, in SI units, in place of a table.")
def calibrate(
    case: str,
    data: tuple[str, ...],
    fit: tuple[str, ...],
    column: tuple[str, ...],
    unit: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Fit a wear law's constants to measured wear.

    DATA are tables of depth, volume or mass loss against distance. The fit starts from the values in CASE.
    """
    from fewear.studies.calibration import display, study

    units, columns = _pairs("--unit", unit, "depth=um"), _pairs("--column", column, "depth=Displacement")
    keys = [key for word in fit for key in word.replace(",", " ").split()]
    facts = study.calibrate(case, data, keys, columns=columns, units=units, **options)
    click.echo(json.dumps(facts, indent=2) if as_json else display.describe(facts))
