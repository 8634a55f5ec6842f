"""Messages go to standard error, one line each, as text or as JSON, and never hold a configured secret."""

import json
import logging
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_SHORTEST_SECRET = 6
"""Hiding a shorter one would garble ordinary words."""

_ABOUT: ContextVar[Mapping[str, object] | None] = ContextVar("about", default=None)
_secrets: tuple[str, ...] = ()


@contextmanager
def concerning(**ids: object) -> Iterator[None]:
    """What this thread logs meanwhile carries these in JSON."""
    token = _ABOUT.set({**(_ABOUT.get() or {}), **{name: id for name, id in ids.items() if id is not None}})
    try:
        yield
    finally:
        _ABOUT.reset(token)


def keep_secret(secrets: Iterable[str]) -> None:
    global _secrets
    known = {*_secrets, *(secret for secret in secrets if len(secret) >= _SHORTEST_SECRET)}
    _secrets = tuple(sorted(known, key=len, reverse=True))


def without_secrets(text: str) -> str:
    for secret in _secrets:
        text = text.replace(secret, "***")
    return text


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        # File names and server replies may hold line breaks or terminal codes.
        message = "".join(c if c.isprintable() else " " for c in without_secrets(record.getMessage()))
        line = f"{datetime.fromtimestamp(record.created, UTC):%Y-%m-%dT%H:%M:%S}Z {record.levelname:<7} {message}"
        return f"{line}\n{without_secrets(self.formatException(record.exc_info))}" if record.exc_info else line


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        line = {"time": time, "level": record.levelname.lower(), "message": without_secrets(record.getMessage())}
        trace = {"traceback": without_secrets(self.formatException(record.exc_info))} if record.exc_info else {}
        return json.dumps({**line, "pid": record.process, "stage": record.threadName, **(_ABOUT.get() or {}), **trace})


class _CurrentStderr(logging.Handler):
    """Looks the stream up each time, so that a progress bar can keep the lines above itself."""

    def emit(self, record: logging.LogRecord) -> None:
        try:
            sys.stderr.write(self.format(record) + "\n")
            sys.stderr.flush()
        except OSError:
            self.handleError(record)


def log_to_stderr(level: int, as_json: bool = False) -> None:
    handler = _CurrentStderr()
    handler.setFormatter(_Json() if as_json else _Text())
    # Libraries stay at warnings: at lower levels the HTTP client would log whole addresses, secrets included.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(as_json)
    logging.getLogger("sudestada").setLevel(level)


def logs_json() -> bool:
    return any(isinstance(handler.formatter, _Json) for handler in logging.getLogger().handlers)
