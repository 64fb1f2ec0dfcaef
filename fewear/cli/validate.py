"""`fewear validate`."""

import json
import sys

import click

REGRESSION = 1


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print JSON, in SI units, in place of the tables.")
@click.option(
    "--out",
    "-o",
    metavar="DIR",
    default="validation-results",
    show_default=True,
    help="Folder for the plots and the JSON.",
)
def validate(as_json: bool, out: str) -> None:
    """Check against other solvers, published formulas and experiments.

    Each group counts the rows that disagree. The exit status is 1 if a result has regressed.
    """
    from fewear.studies.validation import display, study

    facts = study.validate(out)
    click.echo(
        json.dumps(facts, indent=2) if as_json else f"{display.describe(facts)} The plots are in {out}"
    )
    if not facts["passed"]:
        sys.exit(REGRESSION)
