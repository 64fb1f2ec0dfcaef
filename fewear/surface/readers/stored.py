"""What a file holds before its units are settled, and the checks that all formats share."""

import zipfile
from dataclasses import dataclass, field

from fewear.arrays import Floats
from fewear.errors import InputError, log
from fewear.io.text import MAX_BYTES

MAX_POINTS = 8192**2
Channel = str | int | None


class OptionError(InputError):
    """A fault that one of the user's options caused or can mend."""

    def __init__(self, option: str, cause: str) -> None:
        super().__init__(cause)
        self.option = option


@dataclass
class Stored:
    format: str
    heights: Floats
    """(ny, nx), in `height_unit`."""
    steps: tuple[float, float] | None = None
    """In `lateral_units`, as are the positions."""
    positions: Floats | None = None
    lateral_units: tuple[float | None, float | None] = (None, None)
    height_unit: float | None = None
    channel: str = "height"
    channels: tuple[str, ...] = ("height",)
    notes: list[str] = field(default_factory=list)
    own: bool = False
    """Written by fewear, so its scale is meant, however odd."""
    periodic: bool = False
    counter: str = ""
    """The column that orders the points, if it only counts them."""


def warn(notes: list[str], message: str) -> None:
    log.warning("%s", message)
    notes.append(message)


def check_size(points: float) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"holds {points / 1e6:.4g} million points, above the limit of {MAX_POINTS / 1e6:.0f} million"
        )


def check_shape(nx: int, ny: int) -> None:
    if nx < 1 or ny < 1:
        raise InputError(f"is empty or corrupt: it declares {nx} × {ny} points")
    check_size(nx * ny)


def check_count(found: int, declared: int) -> None:
    if found != declared:
        raise InputError(f"is truncated or corrupt: it declares {declared} points but holds {found}")


def check_archive(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise InputError(f"unpacks to more than the limit of {MAX_BYTES // 1024**2} MiB")


def choose(channel: Channel, names: tuple[str, ...], default: int = 0) -> int:
    """The index of a channel that is given by its name, or by its number from 0."""
    if channel is None:
        return default
    wanted = str(channel).strip()
    folded = [name.strip().casefold() for name in names]
    if isinstance(channel, str) and wanted.casefold() in folded:
        return names.index(wanted) if wanted in names else folded.index(wanted.casefold())
    if wanted in map(str, range(len(names))):
        return int(wanted)
    listing = ", ".join(f"{number} ({name})" for number, name in enumerate(names))
    raise OptionError("channel", f"has no channel {channel!r}; it has {listing}")
