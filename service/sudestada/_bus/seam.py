"""What every back end of the queue offers."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Protocol

from .._clock import iso
from .._errors import OutageError

QUEUES = {
    "ingest": ("item.received",),
    "plan": ("observations.accepted", "grids.accepted", "platforms.accepted", "job.done"),
    "publish": ("bulletin.issued", "warning.issued"),
}
"""The types of event that each queue gets."""

RETRY_DELAYS = tuple(timedelta(seconds=seconds) for seconds in (2, 10, 60, 300, 1800))
"""After the last of these, a message is set aside as dead."""
MOST_ABANDONED = 25
"""How many processes may die with a piece of work in hand before the work is taken to be the cause."""
MOST_ABANDONED_BLAMELESS = 500
"""The same for what mostly waits on a child process: it is there to be hit by every stop, but can hardly cause one."""


class BrokerError(OutageError):
    """The broker cannot be used just now. Nothing is lost: events wait in the outbox, and messages come back."""


@dataclass(frozen=True)
class Event:
    """It carries references to what is stored, never the content."""

    id: str
    type: str
    time: datetime
    data: dict[str, Any]
    sequence: int = 0
    """Its place in the outbox."""

    def to_json(self) -> str:
        return json.dumps(vars(self) | {"time": iso(self.time)})

    @classmethod
    def from_json(cls, text: str | bytes) -> Event:
        fields = json.loads(text)
        time = datetime.fromisoformat(fields["time"].removesuffix("Z"))
        return cls(fields["id"], fields["type"], time, dict(fields["data"]), int(fields.get("sequence", 0)))


def queues_for(event: Event) -> list[str]:
    return [queue for queue, types in QUEUES.items() if event.type in types]


@dataclass(frozen=True)
class Received:
    event: Event
    attempts: int
    """Those that failed, and this one."""
    receipt: int
    abandoned: int = 0
    """How many of its takers never came back."""

    def is_last_try(self, delays: Sequence[timedelta]) -> bool:
        return self.attempts > len(delays) or self.abandoned >= MOST_ABANDONED_BLAMELESS


@dataclass(frozen=True)
class Depth:
    waiting: int = 0
    dead: int = 0


class Bus(Protocol):
    """At least once: a message comes back unless it is acknowledged."""

    def publish(self, events: Sequence[Event]) -> None:
        """To their work queues, and to outside consumers if the back end has any."""

    def enqueue(self, events: Sequence[Event]) -> None:
        """To their work queues alone."""

    def receive(self, queue: str, most: int = 1) -> list[Received]: ...

    def acknowledge(self, handled: Sequence[Received]) -> None: ...

    def release(self, untried: Sequence[Received]) -> None:
        """Give messages back without using up a try."""

    def retry(self, message: Received, cause: str) -> bool:
        """Deliver it again after a delay; or set it aside and return False, if it has had all its tries."""

    def revive(self) -> int:
        """Give the dead messages a new set of tries, and return how many there were."""

    def depths(self) -> dict[str, Depth]: ...

    def next_due(self) -> datetime | None:
        """When a delayed message comes back, if the back end goes by the centre's clock."""

    def close(self) -> None: ...
