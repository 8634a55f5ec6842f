"""What a product declares, is given and gives back. All times are UTC, without a zone attached."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, TypeVar

from sudestada_adapters import Settings
from sudestada_adapters._registry import Registry

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure

    from ._hazards import Hazard, WarningMessage

_Value = TypeVar("_Value")
_Settings = TypeVar("_Settings", bound=Settings)


@dataclass(frozen=True)
class Trigger:
    """What makes a product's jobs."""

    cron: str | None = None
    """A job for each of these times, so that one without data is seen to be missing."""
    on: tuple[str, ...] = ()
    """The changes that `jobs_for` is asked about: a kind of observation, "grids", "platforms", a product's name, or
    "hazards" for any job that issued a warning message."""


@dataclass(frozen=True, order=True)
class Job:
    """A cycle's time, and a subject such as a station if there are several jobs for one time."""

    time: datetime
    subject: str = ""


@dataclass(frozen=True)
class Change:
    """What is new or corrected."""

    kind: str
    rows: pd.DataFrame
    """For observations: `platform`, `time`, `daily`. For grids: as `Inputs.grids`. For platforms: as
    `Inputs.platforms`. For a product or hazards: `time`, `subject` and `revision` of the job that has a new one."""


@dataclass(frozen=True)
class Wait:
    """Why a job does not run yet. It is asked again whenever its inputs change, and at the deadline."""

    reason: str
    """What it waits for, as a noun phrase."""
    deadline: datetime
    then: str | None = None
    """What it will do at the deadline without them, as a verb phrase. With None, it expires."""


class RefusalError(ValueError):
    """The inputs or settings allow no result. The job fails with this message, and is not retried until they change."""


@dataclass(frozen=True)
class Bulletin:
    """The values for the product's template, which makes a text in each language."""

    subject: str
    values: Mapping[str, Any]


@dataclass(frozen=True)
class Gauge:
    """A metric, `sudestada_<name>`. Those of a product's latest job are exported."""

    name: str
    help: str
    value: float
    labels: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Alert:
    """Something that the operator should know of. It holds until a job no longer gives it."""

    name: str
    """One of a few fixed words, as it becomes a metric's label and part of a routing key."""
    subject: str
    """What it is about, such as a site or a sensor; may be empty."""
    message: str


@dataclass(frozen=True)
class Label:
    """What people read in place of a name, in English and in Spanish."""

    en: str
    es: str
    unit: str = ""

    def text(self, language: str) -> str:
        """With its unit."""
        words = self.es if language == "es" else self.en
        return f"{words} ({self.unit})" if self.unit else words


@dataclass(frozen=True)
class Plot:
    """A figure of a result. It is drawn only when someone asks for it, so it costs a job nothing."""

    name: str
    """Tells it from the result's other plots."""
    title: Label
    draw: Callable[[str], Figure]
    """Takes the language. It may run in any thread, so it must not use pyplot."""


@dataclass
class Output:
    """All that a job produces. It is published together or not at all."""

    tables: Mapping[str, pd.DataFrame]
    """The first is the main table."""
    bulletins: Sequence[Bulletin] = ()
    files: Sequence[Path] = ()
    """Written in the workspace, and stored under their names."""
    gauges: Sequence[Gauge] = ()
    notes: Sequence[str] = ()
    """What an operator should know about this result."""
    alerts: Sequence[Alert] = ()
    """Those of the latest job, for each job subject, are in force."""
    to_feed: Sequence[Path] = ()
    """Files in the workspace that come back in as items of the feed with the product's name."""
    hazards: Sequence[Hazard] = ()
    """All that the job watches. The framework issues, updates and cancels CAP warnings from them."""


class Workspace(Protocol):
    """Where a running job works."""

    @property
    def folder(self) -> Path:
        """Removed at the end. If the job was killed or stopped before, it holds what that attempt left."""

    @property
    def file_attributes(self) -> dict[str, str]:
        """To put in every file that can carry attributes: they mark made-up data as such."""

    def progress(self, share: float) -> None:
        """Report how much is done, from 0 to 1."""

    def keep_log(self, path: Path) -> str:
        """Store a log, whether or not the job succeeds, and return where it is."""


class Result(Protocol):
    """The latest revision of a finished job."""

    @property
    def job(self) -> Job: ...

    @property
    def table_names(self) -> Sequence[str]:
        """The main one comes first. A result of an earlier release may lack those that were added since."""

    def table(self, name: str | None = None) -> pd.DataFrame:
        """A table by name, or the main one."""

    def has_file(self, name: str) -> bool: ...

    def dataset(
        self, name: str, variables: Sequence[str] | None = None, *, during: tuple[datetime, datetime] | None = None
    ) -> xr.Dataset:
        """A NetCDF file, or some of its variables, in memory. `during` keeps the fewest times that span a period."""


class Inputs(Protocol):
    """The store as a product sees it. What a job reads is recorded with its result."""

    @property
    def now(self) -> datetime: ...

    def observations(
        self,
        kind: str,
        start: datetime | None = None,
        end: datetime | None = None,
        *,
        platform: str | None = None,
        daily: bool | None = None,
        as_reported: bool = False,
    ) -> pd.DataFrame:
        """From `start` up to but not including `end`. Flagged values are NaN; station lists fill in positions.

        `daily` chooses between daily summaries and all other reports. With `as_reported`, flagged values are left in,
        for a product that has its own control; `flags` names them.
        """

    def platforms(self) -> pd.DataFrame:
        """`platform`, `name`, `lat`, `lon` and `elevation` from the station lists.

        Each id comes once; a number that a buoy shares is the land station's.
        """

    def grids(self, variables: Sequence[str], start: datetime, end: datetime) -> pd.DataFrame:
        """The fields valid from `start` to `end`: `feed`, `variable`, `reference_time`, `time`, `received_at`, `file`.

        They come in order of time, and for one time the freshest comes last.
        """

    def field(self, file: str) -> xr.DataArray:
        """The values for a row of `grids`."""

    def originals(self, files: Sequence[str]) -> Iterator[tuple[str, bytes]]:
        """The name and the bytes of each item that these rows of `grids` came in."""

    def results(
        self,
        product: str,
        start: datetime | None = None,
        end: datetime | None = None,
        *,
        last: int | None = None,
        subject: str | None = None,
    ) -> list[Result]:
        """Finished jobs from `start` up to but not including `end`, oldest first; only the `last` so many if given."""

    def jobs(self, product: str, start: datetime | None = None, *, first: int | None = None) -> list[Job]:
        """All jobs from `start` on, whatever their state, oldest first; only the `first` so many if given."""

    def warnings(self, at: datetime, jobs_before: datetime) -> list[WarningMessage]:
        """The warnings that the jobs before a time have left in force `at` another, the worst first."""

    def remembered(self, kind: str, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """A costly value, computed again only after observations of that kind, or station lists, have changed."""


class Product(ABC, Generic[_Settings]):
    """Offer a subclass from another package with an entry point in the group `sudestada.products`."""

    name: ClassVar[str]
    settings_type: type[_Settings]
    trigger: ClassVar[Trigger]
    templates: ClassVar[Mapping[str, str]] = {}
    """Jinja source of the bulletin, by language."""
    title: ClassVar[Label | None] = None
    labels: ClassVar[Mapping[str, Label]] = {}
    """For its page: of its tables and their columns, by name."""
    needs: ClassVar[tuple[str, ...]] = ()
    """Products whose results it reads."""
    borrows: ClassVar[Mapping[str, str]] = {}
    """For a key of its settings, another product whose settings fill it in, so that users write them once."""
    long_running: ClassVar[bool] = False
    """Runs in a process of its own, and holds up no short job."""
    in_order: ClassVar[bool] = False
    """Runs one job at a time, oldest first, because each builds on the last."""
    newest_first: ClassVar[bool] = False
    """With `in_order`: after an outage the current job runs before those that were missed, as it can bridge them."""
    gives_scores: ClassVar[bool] = False
    """Its main table goes out as an event."""
    on_by_default: ClassVar[bool] = False
    """Runs when there is no configuration."""

    def __init__(self, settings: _Settings, base: Path) -> None:
        """Relative paths in the settings start from `base`."""
        self.settings, self.base = settings, base

    @abstractmethod
    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        """The jobs that a change concerns. A finished one runs again, and is reissued if its output differs."""

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        """What the job still lacks, if anything."""
        return None

    @abstractmethod
    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        """The same inputs must give the same output."""

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        """The figures that can be drawn of a finished job. Listing them must be quick."""
        return ()

    def check(self) -> None:
        """Raise `RefusalError` if the settings cannot work. It is called at start-up."""
        return

    def files_kept(self) -> Mapping[str, int]:
        """For files that only the next jobs need: of how many of the latest jobs to keep each."""
        return {}

    def fields_kept(self) -> Sequence[str]:
        """The gridded variables of which it needs all past analyses, so that retention leaves them."""
        return ()


PRODUCTS = Registry[type[Product[Any]]]("product", "sudestada.products")
