"""The one place that opens and decodes users' files."""

import codecs
import os
import stat
from pathlib import Path

from fewear.errors import InputError, log
from fewear.io.code_pages import NAMES, code_page

MAX_BYTES = 2 * 1024**3
_SAMPLE = 4096
# The UTF-32 marks come first because the little-endian one starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Which of every four bytes are zero when the text is mostly ASCII.
_ZEROS = {"0111": "utf-32-le", "1110": "utf-32-be", "0101": "utf-16-le", "1010": "utf-16-be"}


def check_file(path: str | os.PathLike[str]) -> None:
    """Refuse anything but a regular file of at most `MAX_BYTES`: a pipe or a device may never end."""
    try:
        status = Path(path).stat()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path}: is {'a folder' if stat.S_ISDIR(status.st_mode) else 'not a regular file'}")
    if status.st_size > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES / 1024**3:g} GiB")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    check_file(path)
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    lanes = [data[lane:_SAMPLE:4] for lane in range(4)]
    return _ZEROS.get("".join("01"[2 * lane.count(0) > len(lane)] for lane in lanes))


def _decode_narrow(data: bytes, source: object) -> str:
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        page, word = code_page(data)
    if word and source and b"\0" not in data.rstrip(b"\0"):
        log.warning(
            "%s: is not in UTF-8, and is read as %s; if %r is garbled, save the file in UTF-8",
            *(source, NAMES[page], word[:40].decode(page, "replace")),
        )
    return data.decode(page, "replace")


def decode(data: bytes, source: object) -> str:
    """As `read_text`, for bytes already read. `source` names them; without one, nothing is warned of."""
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_narrow(data, source)
    except UnicodeDecodeError as error:
        raise InputError(f"{source}: is not text: it is broken {encoding} at byte {error.start}") from None
    text = text.rstrip("\0\x1a")  # Padding, and the end-of-file mark of DOS.
    if "\0" in text:
        raise InputError(f"{source}: is not text: it holds binary data")
    if "\r" in text:
        if "\r\r\n" in text:
            text = text.replace("\r\r\n", "\n")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "")  # Joined files keep a mark at each seam.


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file in UTF-8, -16, -32 or a Windows code page, with each line end a newline."""
    return decode(read_bytes(path), path)
