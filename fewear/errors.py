"""The errors and warnings that users are meant to see."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("fewear")


class FewearError(Exception):
    """A failure whose message is complete without a traceback."""


class InputError(FewearError, ValueError):
    """Bad input. The message names the file, the key and the cause."""


class SolverError(FewearError, RuntimeError):
    """The solver cannot go on."""


@contextmanager
def naming(label: object, joint: str = ": ") -> Iterator[None]:
    """Put a file or key in front of any InputError raised inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{label}{joint}{error}") from None


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self.messages:
            self.messages.append(record.getMessage())


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather each distinct warning logged inside the block, so that results can keep them."""
    collector = _Collector()
    log.addHandler(collector)
    try:
        yield collector.messages
    finally:
        log.removeHandler(collector)


@contextmanager
def held_back() -> Iterator[list[logging.LogRecord]]:
    """What is logged inside the block waits for its end. Clear the list to drop it."""
    records: list[logging.LogRecord] = []

    def hold(record: logging.LogRecord) -> bool:
        records.append(record)
        return False

    log.addFilter(hold)
    try:
        yield records
    finally:
        log.removeFilter(hold)
        for record in records:
            log.handle(record)


@contextmanager
def quietly() -> Iterator[None]:
    """For runs whose warnings are not the user's concern."""
    before, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = before
