"""Logs on stderr: readable on a terminal, one JSON object a line otherwise, and never a reason to wait."""

from __future__ import annotations

import json
import logging
import os
import queue
import select
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

import structlog
from structlog.typing import EventDict, WrappedLogger

from wayside.text.diagnostics import printable

_WAITING_LINES = 2000
_FLUSH_SECONDS = 1.0


class LineWriter:
    """Writes lines to a descriptor from a thread of its own.

    While the reader is not keeping up, new lines are dropped. A line then says how many.
    """

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._lines: queue.Queue[str | None] = queue.Queue(_WAITING_LINES)
        self._dropped = 0
        self._thread = threading.Thread(target=self._drain, name="log", daemon=True)
        self._thread.start()

    def write(self, line: str) -> None:
        try:
            self._lines.put_nowait(line)
        except queue.Full:
            self._dropped += 1

    msg = debug = info = warning = error = critical = exception = write

    def close(self) -> None:
        """Waits a moment for the last lines, and no longer."""
        with suppress(queue.Full):
            self._lines.put(None, timeout=_FLUSH_SECONDS)
            self._thread.join(_FLUSH_SECONDS)

    def _drain(self) -> None:
        while (line := self._lines.get()) is not None:
            data = f"{line}\n".encode("utf-8", "replace")
            with suppress(OSError):
                while data:
                    select.select([], [self._descriptor], [])
                    with suppress(BlockingIOError):
                        data = data[os.write(self._descriptor, data) :]
            if self._dropped and self._lines.empty():
                dropped, self._dropped = self._dropped, 0
                structlog.get_logger().warning("log lines were dropped", count=dropped)


class _FromLibraries(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        details = {"exc_info": record.exc_info} if record.exc_info else {}
        structlog.get_logger().error(record.getMessage()[:2000], library=record.name, **details)


def readable(event: EventDict) -> str:
    """A log record as a terminal shows it. Nothing in it can act on the terminal."""
    rest = dict(event)
    time, level, text = (str(rest.pop(key, "")) for key in ("timestamp", "level", "event"))
    # These hold located errors and tracebacks, which are laid out in lines.
    blocks = [str(rest.pop(key)) for key in ("errors", "exception") if key in rest]
    details = " ".join(f"{key}={_quoted(value)}" for key, value in rest.items())
    lines = [f"{time[11:23]}Z {level:<7} {text}  {details}".rstrip()]
    lines += [f"    {line}" for block in blocks for line in block.splitlines()]
    return "\n".join(map(printable, lines))


@contextmanager
def logging_to_stderr(quiet: Iterable[str] = ()) -> Iterator[None]:
    """`quiet` names the libraries' loggers that are not to be heard."""
    writer = LineWriter(2)
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso", utc=True),
            structlog.processors.format_exc_info,
            _for_terminal if os.isatty(2) else structlog.processors.JSONRenderer(),
        ],
        wrapper_class=structlog.make_filtering_bound_logger(logging.INFO),
        logger_factory=lambda *_: writer,
    )
    logging.basicConfig(handlers=[_FromLibraries()], level=logging.ERROR, force=True)
    logging.captureWarnings(True)
    for library in quiet:
        logging.getLogger(library).setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        writer.close()


def _for_terminal(_logger: WrappedLogger, _method: str, event: EventDict) -> str:
    return readable(event)


def _quoted(value: object) -> str:
    text = str(value)
    return json.dumps(text, ensure_ascii=False) if " " in text or not text else text
