"""`fewear.validate`. To add a row, yield it from one of the sources."""

import json
import os
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from fewear.errors import InputError, quietly
from fewear.studies.validation import bronze, contact, solvers, thesis, tools, wear, worn_scars
from fewear.studies.validation.display import draw
from fewear.studies.validation.row import AGREES, DISAGREES, GROUPS, NOT_COUNTED, Row

SOURCES: list[Callable[[], Iterator[Row]]] = [
    contact.rows,
    solvers.rows,
    wear.rows,
    worn_scars.fretting_rows,
    worn_scars.block_on_ring_rows,
    tools.izmailov_rows,
    bronze.rows,
    thesis.rows,
    tools.kolotienko_rows,
]


def _counts(group: type[Row], rows: list[dict[str, Any]]) -> dict[str, Any]:
    own = [row for row in rows if row["group"] == group.group]
    verdicts = Counter(row["verdict"] for row in own)
    return {
        "name": group.group,
        "title": group.title,
        "rows": len(own),
        "with_fe": sum(row["fe"] is not None for row in own),
        "agree": verdicts[AGREES],
        "disagree": verdicts[DISAGREES],
        "not_counted": verdicts[NOT_COUNTED],
    }


def validate(out: str | os.PathLike[str] | None = None) -> dict[str, Any]:
    """Recompute the validation tables: what `fewear validate --json` prints.

    `groups` counts the rows that agree with their references and those that do not. `passed` says only that
    no result has regressed. The folder `out` gets the same as validation.json, and plots of the curves over
    the measured points.
    """
    if out is not None:
        try:
            Path(out).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{out}: cannot be used as a folder: {error.strerror}") from None
    with quietly():  # The rows' notes state the faults that the models would warn of.
        found = [row for source in SOURCES for row in source()]
    rows = [row.facts() for group in GROUPS for row in found if isinstance(row, group)]
    facts = {
        "format": "fewear-validation",
        "version": 1,
        "passed": all(row["passed"] for row in rows),
        "groups": [_counts(group, rows) for group in GROUPS],
        "rows": rows,
    }
    if out is not None:
        (Path(out) / "validation.json").write_text(json.dumps(facts, indent=2) + "\n", "utf-8")
        draw(facts, Path(out))
    return facts
