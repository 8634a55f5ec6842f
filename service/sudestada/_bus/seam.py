"""What every back end of the queue offers."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Protocol

from .._clock import iso
from .._errors import UserError

QUEUES = {
    "ingest": ("item.received",),
    "plan": ("observations.accepted", "grids.accepted", "platforms.accepted", "job.done"),
    "publish": ("bulletin.issued",),
}
"""The types of event that each queue gets."""

RETRY_DELAYS = tuple(timedelta(seconds=seconds) for seconds in (2, 10, 60, 300, 1800))
"""After the last of these, a message is set aside as dead."""


class BrokerError(UserError):
    """The broker cannot be used just now. Nothing is lost: events wait in the outbox, and messages come back."""


@dataclass(frozen=True)
class Event:
    """It carries references to what is stored, never the content."""

    id: str
    type: str
    time: datetime
    data: dict[str, Any]

    def to_json(self) -> str:
        return json.dumps({"id": self.id, "type": self.type, "time": iso(self.time), "data": self.data})

    @classmethod
    def from_json(cls, text: str | bytes) -> Event:
        fields = json.loads(text)
        return cls(
            fields["id"], fields["type"], datetime.fromisoformat(fields["time"].removesuffix("Z")), fields["data"]
        )


@dataclass(frozen=True)
class Received:
    event: Event
    attempts: int
    """Deliveries so far, this one included."""
    receipt: int


@dataclass(frozen=True)
class Depth:
    waiting: int = 0
    dead: int = 0


class Bus(Protocol):
    """At least once: a message comes back unless it is acknowledged."""

    def publish(self, events: Sequence[Event]) -> None: ...

    def receive(self, queue: str) -> Received | None: ...

    def acknowledge(self, message: Received) -> None: ...

    def retry(self, message: Received, cause: str) -> None:
        """Deliver it again after a delay, or set it aside if it has had all its tries."""

    def revive(self) -> int:
        """Give the dead messages a new set of tries, and return how many there were."""

    def depths(self) -> dict[str, Depth]: ...

    def next_due(self) -> datetime | None:
        """When a delayed message comes back, if the back end goes by the centre's clock."""

    def close(self) -> None: ...
