"""`fewear check`, `cases` and `init`."""

import click

from fewear import api


def _echo_table(rows: dict[str, str]) -> None:
    width = max(map(len, rows), default=0)
    for name, text in rows.items():
        click.echo(f"{name:{width}}  {text}")


@click.command()
@click.argument("case")
def check(case: str) -> None:
    """Read, mesh and echo a case without solving it."""
    found = api.check(case)
    if found["title"]:
        click.echo(f"{found['title']}\n")
    meshes = {
        f"mesh of {name}": ", ".join(f"{count:,} {what.replace('_', ' ')}" for what, count in counts.items())
        for name, counts in found["bodies"].items()
    }
    _echo_table(found["inputs"] | meshes)
    click.echo("\nPlaces and axes")
    _echo_table(found["layout"])
    click.echo("\nThe case is ready to run.")


@click.command()
def cases() -> None:
    """List the shipped cases."""
    _echo_table(api.cases())


@click.command()
@click.argument("name", required=False)
@click.argument("path", required=False)
@click.option("--from", "deck", metavar="DECK", help="Write a case for this deck or mesh; give no NAME then.")
@click.option("--unit", metavar="UNIT", help="The deck's unit of length, such as mm.")
def init(name: str | None, path: str | None, deck: str | None, unit: str | None) -> None:
    """Copy a shipped case to edit, by default to NAME.toml, or write one for a deck."""
    if deck and not path:
        name, path = None, name
    click.echo(f"Wrote {api.init(name, path, deck=deck, unit=unit)}")
    if deck:
        click.echo("Fill in the values that it marks, and then run `fewear check` on it.")
