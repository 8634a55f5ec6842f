"""Messages go to standard error, one line each."""

import logging
import sys
from datetime import UTC, datetime


class _OneLine(logging.Formatter):
    def formatTime(self, record: logging.LogRecord, datefmt: str | None = None) -> str:
        return f"{datetime.fromtimestamp(record.created, UTC):%Y-%m-%dT%H:%M:%S}Z"

    def formatMessage(self, record: logging.LogRecord) -> str:
        # File names and server replies may hold line breaks or terminal codes.
        return "".join(letter if letter.isprintable() else " " for letter in super().formatMessage(record))


class _CurrentStderr(logging.Handler):
    """Looks the stream up each time, so that a progress bar can keep the lines above itself."""

    def emit(self, record: logging.LogRecord) -> None:
        try:
            print(self.format(record), file=sys.stderr, flush=True)
        except OSError:
            self.handleError(record)


def log_to_stderr(level: int) -> None:
    handler = _CurrentStderr()
    handler.setFormatter(_OneLine("%(asctime)s %(levelname)-7s %(message)s"))
    # Libraries stay at warnings: at lower levels the HTTP client would log whole addresses, secrets included.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("sudestada").setLevel(level)
