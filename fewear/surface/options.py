"""How a surface is to be processed and measured."""

from dataclasses import dataclass, fields
from typing import Any

from fewear.errors import InputError
from fewear.spelling import suggestion


@dataclass(frozen=True)
class Options:
    """Lengths are in metres. The steps run in the order of these fields."""

    crop_x: tuple[float, float] | None = None
    crop_y: tuple[float, float] | None = None
    outliers: float | None = None
    level: str | None = None
    """By default `plane`, or `none` for a profile that is already `filtered`."""
    degree: int | None = None
    """By default 2 for `polynomial`, and 1 for `rows` and `columns`."""
    fill: bool = False
    resample: float | None = None
    s_filter: float | None = None
    l_filter: float | None = None
    robust: bool | None = None
    """Whether the L-filter is the robust one. By default it is so for the Rk and Sk families alone."""
    filtered: bool = False
    iso4287: bool = False
    sections: int | None = None
    vm_level: str = "10%"
    thesis: bool = False
    error: float = 0.1
    confidence: float = 0.9

    def __post_init__(self) -> None:
        for key in ("error", "confidence"):
            if not 1e-6 <= getattr(self, key) < 1:
                raise InputError(f"{key}: must be a fraction between 0 and 1, not {getattr(self, key)}")
        if self.sections is not None and self.sections < 1:
            raise InputError(f"sections: must be at least 1, not {self.sections}")
        if self.robust and self.l_filter is None:
            raise InputError("robust: needs the cut-off of l_filter")
        if self.degree is not None and self.level not in ("rows", "columns", "polynomial"):
            raise InputError("degree: applies only where level is rows, columns or polynomial")
        if self.s_filter is not None and self.l_filter is not None and self.s_filter >= self.l_filter:
            raise InputError("s_filter: must be shorter than l_filter, or nothing is left")

    @classmethod
    def of(cls, values: dict[str, Any]) -> "Options":
        valid = [each.name for each in fields(cls)]
        for key in values.keys() - valid:
            raise InputError(f"{key}: unknown option{suggestion(key, valid)}")
        return cls(**{key: value for key, value in values.items() if value is not None})
