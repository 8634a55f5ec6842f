"""What a source is given and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from pydantic import Field

from .._registry import Registry
from .._settings import Settings


class SourceSettings(Settings):
    """What every source can be told."""

    every_seconds: float = Field(default=60.0, gt=0)
    largest_item_mb: float = Field(default=2048.0, gt=0)
    most_items_per_minute: int = Field(default=30_000, ge=1)
    silent_after_hours: float = Field(default=26.0, ge=0, le=87600)
    """How long it may bring nothing before an alert is raised; 0 is for ever."""


@dataclass(frozen=True)
class Delivery:
    """A new or changed item."""

    key: str
    """Where it came from, without secrets. It is stored and shown."""
    version: str
    """Anything that changes when the content does."""
    name: str
    data: bytes
    withdraws: bool = False
    """Whether this is the provider's notice that the feed's items of this name no longer hold."""


@dataclass(frozen=True)
class Failure:
    """An item that could not be fetched this time."""

    key: str
    cause: str


class Unreachable(str):
    """A problem that `check` found, which may be the network's and not the configuration's."""


_Settings = TypeVar("_Settings", bound=SourceSettings)


class Source(ABC, Generic[_Settings]):
    """A transport. Offer a subclass from another package with an entry point in the group `sudestada.sources`."""

    name: ClassVar[str]
    settings_type: type[_Settings]
    refetches_quarantined: ClassVar[bool] = False
    """Whether to try again where an item turned out unreadable, as when a server sends its error page as data."""
    remote: ClassVar[bool] = False
    """Whether `check` uses the network."""
    listens: ClassVar[bool] = False
    """Whether items are sent to it, so that a failure does not come back at the next poll."""

    def __init__(self, settings: _Settings, base: Path) -> None:
        """Relative paths in the settings start from `base`."""
        self.settings, self.base = settings, base

    @abstractmethod
    def poll(self, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        """Yield what is new at `now` (UTC). `seen` holds the version that was last stored for each key.

        The next item is asked for only once the last is archived, so that is the moment to acknowledge it.
        """

    @abstractmethod
    def check(self, now: datetime) -> str | None:
        """What is wrong with the connection, if anything."""

    def close(self) -> None:
        """Drop any connection that is kept between polls."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the settings, but no connection."""
        return type(self), (self.settings, self.base)


SOURCES = Registry[type[Source[SourceSettings]]]("source", "sudestada_adapters.sources")
