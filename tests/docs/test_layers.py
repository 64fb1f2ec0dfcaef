"""The layers of docs/architecture.md, checked on every import statement, late ones included."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "fewear"
TABLE = (PACKAGE.parent / "docs/architecture.md").read_text("utf-8").split("\n## ")[1]
LAYERS = [
    re.findall(r"`(\w+)(?:/|\.py)`", cell) for cell in re.findall(r"^\| (`.*?) \|", TABLE, re.MULTILINE)
]
DEPTH = {name: depth for depth, layer in enumerate(LAYERS) for name in layer}


def imported(source):
    """The parts of the package that the source imports. The package's own face counts as `api`."""
    for node in ast.walk(ast.parse(source)):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = [f"{node.module}.{name}" for name in names]
        for package, part, *_ in (f"{name}.api".split(".") for name in names):
            if package == "fewear" and part != "__version__":
                yield part if part in DEPTH else "api"


def imports_of(part):
    paths = (PACKAGE / part).rglob("*.py") if (PACKAGE / part).is_dir() else [PACKAGE / f"{part}.py"]
    return {
        (path.relative_to(PACKAGE).as_posix(), name) for path in paths for name in imported(path.read_bytes())
    }


def test_every_form_of_import_is_seen():
    source = "import fewear, os\nimport fewear.cli.run\n"
    source += "def late():\n from fewear import units\n from fewear.mesh import shapes"
    assert list(imported(source)) == ["api", "cli", "units", "mesh"]


def test_every_part_has_a_layer():
    parts = {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")}
    assert parts - {"__init__"} == set(DEPTH)


@pytest.mark.parametrize("part", DEPTH)
def test_imports_run_downward_only(part):
    assert not {(path, name) for path, name in imports_of(part) if DEPTH[name] < DEPTH[part]}


def test_no_parts_import_one_another():
    graph = {part: {name for _, name in imports_of(part)} - {part} for part in DEPTH}
    order = list(TopologicalSorter(graph).static_order())  # A cycle raises an error that names its parts.
    assert order.index("api") < order.index("studies")


def test_the_closed_forms_borrow_nothing_from_the_solver():
    solver = {part for part in DEPTH if DEPTH[part] < DEPTH["analytic"]} | {"mesh"}
    assert not {name for _, name in imports_of("analytic")} & solver
