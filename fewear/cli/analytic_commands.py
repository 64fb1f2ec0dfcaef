"""A command for each analytic model, built from the model's own signature."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from fewear import analytic, units
from fewear.analytic.quantities import Kind, Quantity, kinds
from fewear.analytic.ranking import RubanovIndices
from fewear.analytic.texture_file import TEXTURE_KEYS, with_texture
from fewear.cli.analytic_inputs import flag, options_of, read_f1, read_materials, required, to_value
from fewear.cli.analytic_report import contents, report
from fewear.errors import InputError, log, naming

_PATH = click.Path(path_type=Path)
_READING = {
    "lateral_unit": "Unit of the surface file's x and y, such as mm.",
    "height_unit": "Unit of the surface file's heights, such as um.",
    "spacing": "Step between the surface file's points.",
    "channel": "Which of the surface file's channels.",
    "level": "As for `fewear surface info`. Default: plane.",
    "cutoff": "Remove waves longer than this from the surface.",
}


def _option(name: str, text: str, path: bool = False) -> click.Option:
    return click.Option(
        [flag(name), name], type=_PATH if path else str, help=text, metavar="FILE" if path else None
    )


@contextmanager
def _naming_options(known: dict[str, Kind]) -> Iterator[None]:
    """Messages name the option that was typed, not the keyword."""
    try:
        yield
    except InputError as error:
        message = re.sub(r"^\w+(?=:)", lambda key: flag(key[0]) if key[0] in known else key[0], str(error))
        raise InputError(message) from None


def _values(options: dict[str, Any], known: dict[str, Kind]) -> dict[str, Any]:
    return {key: to_value(key, known[key], options[key]) for key in known if options.get(key) is not None}


def _with_surfaces(name: str, inputs: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    files = [options.get("surface"), options.get("counter_surface")]
    reading = {key: options[key] for key in _READING if options.get(key) is not None}
    if reading and not any(files):
        raise InputError(f"{flag(next(iter(reading)))}: has no effect without --surface")
    for key, keyword in (("spacing", "spacing"), ("cutoff", "l_filter")):
        if key in reading:
            reading[keyword] = to_value(flag(key), Quantity("m"), reading.pop(key))
    own, counter = (file and analytic.texture_inputs(file, **reading) for file in files)
    wanted = [key for key in TEXTURE_KEYS if key in options]
    return with_texture(inputs, wanted, own, counter, name.startswith("springis"))


def _show(name: str, inputs: dict[str, Any], known: dict[str, Kind], result: Any, as_json: bool) -> None:
    warnings = getattr(result, "warnings", ())
    for warning in warnings:
        log.warning("%s", warning)
    click.echo(report(name, inputs, known, contents(result), warnings, as_json))


def _evaluate(name: str, model: Callable[..., Any], /, as_json: bool, **options: Any) -> None:
    known, table = kinds(model), options.pop("F1", None)
    with _naming_options(known):
        inputs = _values(options, known) | ({"F1": read_f1(table)} if table else {})
        inputs = _with_surfaces(name, inputs, options) if "surface" in options else inputs
        if missing := [flag(key) for key in required(model) if key not in inputs]:
            raise InputError(f"{name} needs {', '.join(missing)}")
        result = model(**inputs)
    _show(name, inputs, known, result, as_json)


def _fit(file: Path, profile: str | None, as_json: bool, **given_units: str | None) -> None:
    from fewear.io.tables import read_columns

    stated = {key.removesuffix("_unit"): unit for key, unit in given_units.items() if unit}
    wanted = {"depth": units.LENGTH, "hardness": units.PRESSURE}
    aliases = {"depth": ["distance", "z"], "hardness": ["microhardness"]}
    columns = read_columns(file, wanted, units=stated, aliases=aliases)
    with naming(file):
        chosen: Any = profile or "sigmoid"
        fit = analytic.fit_hardness(columns["depth"], columns["hardness"], profile=chosen)
    _show("fit-hardness", {"file": str(file), "points": len(columns["depth"])}, {}, fit, as_json)


def _rank(file: Path, as_json: bool, **options: Any) -> None:
    known = kinds(analytic.kolotienko) | kinds(analytic.rubanov) | {"by": kinds(analytic.rank)["by"]}
    materials, shared = read_materials(file, known)
    with _naming_options(known):
        shared = {"by": "cycles"} | shared | _values(options, known)
    with naming(file):
        if "materials" in shared:
            raise InputError("materials: unknown key; write a table for each material, as [steel]")
        places = analytic.rank(materials, **shared)
    warnings = tuple(f"{place.material}: {warning}" for place in places for warning in place.warnings)
    for warning in warnings:
        log.warning("%s", warning)
    headings = {"material": "material", shared["by"]: "value", "relative": "relative"}
    columns = {heading: tuple(getattr(place, key) for place in places) for heading, key in headings.items()}
    index = kinds(RubanovIndices).get(shared["by"])
    shown = dict.fromkeys(columns, "") | {shared["by"]: getattr(index, "unit", "")}
    click.echo(report("rank", shared, known, (columns, shown), warnings, as_json))


def _surface_options(name: str) -> list[click.Option]:
    options = [_option("surface", "Take the texture inputs that are not given from this scan.", path=True)]
    if name == "bulaha":
        options.append(_option("F1", "A CSV table with the columns gamma and F1.", path=True))
    else:
        options.append(_option("counter_surface", "Take RSm2 from this scan of the counterface.", path=True))
    return options + [_option(key, text) for key, text in _READING.items()]


def command(name: str) -> click.Command:
    model = getattr(analytic, name.replace("-", "_"))
    text, options = inspect.getdoc(model) or "", options_of(model)
    extra: list[click.Parameter] = [click.Argument(["file"], type=_PATH)]
    run: Callable[..., None]
    if name == "fit-hardness":
        run, text = _fit, f'{text}\n\nFILE is a table with columns such as "depth [um]" and "hardness [HV]".'
        extra += [_option(f"{key}_unit", "If the heading has none.") for key in ("depth", "hardness")]
    elif name == "rank":
        run, text = _rank, f"{text}\n\nFILE is TOML with a table for each material. The options are shared."
        options |= options_of(analytic.kolotienko, True) | options_of(analytic.rubanov, True)
    else:
        run, extra = partial(_evaluate, name, model), [*_surface_options(name)] if "RSm2" in options else []
    as_json = click.Option(["--json", "as_json"], is_flag=True, help="Print JSON, in SI units.")
    return click.Command(name, callback=run, params=[*options.values(), *extra, as_json], help=text)
