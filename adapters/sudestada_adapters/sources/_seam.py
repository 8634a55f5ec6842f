"""What a source is given and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import ClassVar, Generic, TypeVar

from pydantic import Field

from .._registry import Registry
from .._settings import Settings


class SourceSettings(Settings):
    """What every source can be told."""

    every_seconds: float = Field(default=60.0, gt=0)
    largest_item_mb: float = Field(default=2048.0, gt=0)


@dataclass(frozen=True)
class Delivery:
    """A new or changed item."""

    key: str
    """Where it came from, without secrets. It is stored and shown."""
    version: str
    """Anything that changes when the content does."""
    name: str
    data: bytes


@dataclass(frozen=True)
class Failure:
    """An item that could not be fetched this time."""

    key: str
    cause: str


_Settings = TypeVar("_Settings", bound=SourceSettings)


class Source(ABC, Generic[_Settings]):
    """A transport. Offer a subclass from another package with an entry point in the group `sudestada.sources`."""

    name: ClassVar[str]
    settings_type: type[_Settings]
    refetches_quarantined: ClassVar[bool] = False
    """Whether to try again where an item turned out unreadable, as when a server sends its error page as data."""

    def __init__(self, settings: _Settings, base: Path) -> None:
        """Relative paths in the settings start from `base`."""
        self.settings, self.base = settings, base

    @abstractmethod
    def poll(self, now: datetime, seen: Mapping[str, str]) -> Iterator[Delivery | Failure]:
        """Yield what is new at `now` (UTC). `seen` holds the version that was last stored for each key."""

    @abstractmethod
    def check(self, now: datetime) -> str | None:
        """What is wrong with the connection, if anything."""


SOURCES = Registry[type[Source[SourceSettings]]]("source", "sudestada_adapters.sources")
