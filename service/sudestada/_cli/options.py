"""What several commands share."""

import logging
import sys
import tomllib
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._errors import UserError

if TYPE_CHECKING:
    from .._pipeline.centre import Centre

ConfigFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="Default: ./sudestada.toml, if it exists.")
]
Home = Annotated[
    Path | None, typer.Option("--home", metavar="DIR", help="The folder of the store. Default: ./sudestada-home.")
]
Port = Annotated[
    int | None, typer.Option("--port", min=0, max=65535, help="For the dashboard, the API and /metrics. Default: 8750.")
]
AsJson = Annotated[bool, typer.Option("--json", help="For programs.")]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="A setting; may be repeated.")
]

_ALWAYS_TEXT = ("platform",)


def open_centre(config: Path | None, home: Path | None, *, create: bool = False) -> "Centre":
    from .._clock import SystemClock
    from .._config import load_config
    from .._pipeline.centre import Centre

    return Centre.open(load_config(config, home), SystemClock(), create=create)


def _printable(line: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in line)


def show(lines: Iterable[str]) -> None:
    for line in lines:
        print(_printable(line).rstrip())
    sys.stdout.flush()


def say_all(messages: Iterable[str]) -> None:
    for message in messages:
        say(message)


def say(message: str) -> None:
    print(_printable(message), file=sys.stderr)


def log_routine_work() -> None:
    logger = logging.getLogger("sudestada")
    logger.setLevel(min(logger.level, logging.INFO))


def parse_time(text: str) -> datetime:
    """ISO 8601, or a month such as 2009-01; UTC unless a zone is given."""
    try:
        time = datetime.fromisoformat(text + "-01" if len(text) == 7 else text)
    except ValueError:
        raise UserError(f"{text!r} is not a time such as 2018-10-11T12:00Z") from None
    return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time


def parse_assignments(assignments: list[str] | None) -> dict[str, Any]:
    """Values are read as TOML, or else as text. Dots in a key make nested tables."""
    settings: dict[str, Any] = {}
    for assignment in assignments or []:
        key, equals, text = assignment.partition("=")
        if not equals:
            raise UserError(f"--set {assignment}: expected KEY=VALUE")
        try:
            value = text if key in _ALWAYS_TEXT else tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            value = text
        *parents, name = key.strip().split(".")
        table = settings
        for parent in parents:
            table = table.setdefault(parent, {})
            if not isinstance(table, dict):
                raise UserError(f"--set {assignment}: {parent} already has a value")
        table[name] = value
    return settings
