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
@click.argument("name")
@click.argument("path", required=False)
def init(name: str, path: str | None) -> None:
    """Copy a shipped case to edit, by default to NAME.toml."""
    click.echo(f"Wrote {api.init(name, path)}")
