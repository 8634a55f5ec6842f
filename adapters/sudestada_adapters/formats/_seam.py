"""What a format is given and what it gives back."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Protocol

from pydantic import Field, field_validator

from .._settings import Settings
from ._text import as_text

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class DecodeOptions(Settings):
    """What a file may not say about itself, and how far to go in unpacking it."""

    platform: str | None = None
    """The station or buoy, for files that name none."""
    kind: Literal["station", "buoy", "altimeter", "mast"] | None = None
    """What a table holds, if its columns mislead."""
    columns: dict[str, str] = Field(default_factory=dict)
    """A table's own column names, each with our name for it, or "" to leave it out."""
    date_order: Literal["dmy", "mdy"] | None = None
    utc_offset_hours: float = Field(default=0.0, ge=-14, le=14)
    """The zone of a table's times, where they state none."""
    encoding: str | None = None
    """For text that is neither Unicode nor Western European, such as "cp1251"."""
    month: str | None = None
    """For bulletins that give only a day: "YYYY-MM", or "arrival" for the latest such day when the item came."""
    largest_unpacked_mb: float = Field(default=2048.0, gt=0, le=2**20)
    deepest_nesting: int = Field(default=4, ge=1, le=50)
    """Of gzip and zip files inside each other."""
    most_members: int = Field(default=100_000, ge=1)

    @field_validator("month")
    @classmethod
    def _must_be_a_month(cls, month: str | None) -> str | None:
        if month is not None and not re.fullmatch(r"arrival|[12][0-9]{3}-(0[1-9]|1[0-2])", month):
            raise ValueError('it must be a month such as "2024-03", or "arrival"')
        return month

    @field_validator("encoding")
    @classmethod
    def _must_exist(cls, encoding: str) -> str:
        try:
            b" ".decode(encoding, "replace")
        except LookupError:
            raise ValueError(f"{encoding!r} is not a text encoding") from None
        return encoding


@dataclass(frozen=True)
class Item:
    """The bytes of one file, after any unpacking."""

    name: str
    data: bytes
    encoding: str | None = None
    received_at: datetime | None = None
    """When it arrived (UTC), if that is known."""

    @cached_property
    def text(self) -> str:
        """The content in whichever encoding it has, with "\\n" line ends; empty if it is not text."""
        return as_text(self.data, self.encoding)


@dataclass(frozen=True)
class Rejected:
    """A report that could not be read, in a file whose other reports could."""

    place: str
    cause: str
    cut_short: bool = False
    """Whether the file ends in the middle of this report, so that more may be missing."""

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


@dataclass
class Decoded:
    """The content of an item, in the project's names and units. Times are UTC, without a zone attached."""

    observations: dict[str, pd.DataFrame] = field(default_factory=dict)
    """By kind: `platform`, `time`, `lat`, `lon`, then variables. A sounding has a row for each level."""
    grids: list[xr.DataArray] = field(default_factory=list)
    """Named fields on `lat` and `lon`, each with one `time` and one `reference_time`."""
    platforms: pd.DataFrame | None = None
    """A station list: `platform`, `name`, `lat`, `lon`, `elevation`, and perhaps `kind`: station or buoy."""
    rejected: list[Rejected] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was left out on purpose, such as columns with unknown names."""
    format: str = ""


class DecodeError(ValueError):
    """An item that cannot be read. The message gives the place and the cause."""


class Format(Protocol):
    """A decoder. Offer one from another package with an entry point in the group `sudestada.formats`."""

    @property
    def name(self) -> str: ...

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        """Whether the content is in this format, judged quickly."""

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        """Read the item, or raise `DecodeError`."""
