"""The one source of time. All times in the service are UTC, without a zone attached."""

from datetime import UTC, datetime
from typing import Protocol


class Clock(Protocol):
    def now(self) -> datetime: ...


class SystemClock:
    def now(self) -> datetime:
        return datetime.now(UTC).replace(tzinfo=None)


class SimulatedClock:
    """A clock that stands still until it is set."""

    def __init__(self, time: datetime) -> None:
        self.time = time

    def now(self) -> datetime:
        return self.time


def iso(time: datetime) -> str:
    return f"{time:%Y-%m-%dT%H:%M:%S}Z"
