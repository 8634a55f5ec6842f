"""The store as products see it, with a record of what they read."""

import json
from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar, cast

import pandas as pd
import xarray as xr
from sqlalchemy import Row, select

from sudestada_adapters import _netcdf
from sudestada_models.quality import without_flagged

from .._clock import iso
from .._store import schema
from .._store.files import FileStore
from .._store.grids import find_fields, load_field
from .._store.items import raw_name
from .._store.marks import change_counts
from .._store.observations import read_observations
from .._store.platforms import read_platforms
from .._store.results import current_runs, decode_columns
from .._store.warnings import warnings_in_force
from ..products import Job, Result, WarningMessage
from .centre import Centre

_Value = TypeVar("_Value")


class StoredInputs:
    """See `sudestada.products.Inputs`."""

    def __init__(self, centre: Centre) -> None:
        self._centre, self._db = centre, centre.store.db
        self._item_of_file: dict[str, int] = {}
        self.items_read: set[int] = set()
        self.results_read: set[tuple[str, str, str, int]] = set()
        self.warnings_read: set[str] = set()

    def record(self) -> str:
        """As JSON: the items, results and warnings that were read, and the items whose fields were only listed."""
        listed = sorted(set(self._item_of_file.values()) - self.items_read)
        read = {"items": sorted(self.items_read), "results": sorted(self.results_read), "listed": listed}
        return json.dumps(read | ({"warnings": sorted(self.warnings_read)} if self.warnings_read else {}))

    @property
    def now(self) -> datetime:
        return self._centre.clock.now()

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
        with self._db.read() as connection:
            table, items = read_observations(connection, kind, start, end, platform, daily)
        self.items_read |= items
        return table if as_reported else without_flagged(table)

    def platforms(self) -> pd.DataFrame:
        with self._db.read() as connection:
            return read_platforms(connection)

    def grids(self, variables: Sequence[str], start: datetime, end: datetime) -> pd.DataFrame:
        columns = schema.grids.c
        with self._db.read() as connection:
            rows = find_fields(connection, columns.variable.in_(variables), columns.time.between(start, end))
        self._item_of_file.update(zip(rows["file"], rows.pop("item_id").tolist(), strict=True))
        return rows

    def field(self, file: str) -> xr.DataArray:
        self.items_read.add(self._item_of_file[file])
        return load_field(self._centre.store.files, file)

    def originals(self, files: Sequence[str]) -> Iterator[tuple[str, bytes]]:
        for id in sorted({self._item_of_file[file] for file in files}):
            self.items_read.add(id)
            with self._db.read() as connection:
                item = connection.execute(select(schema.items).filter_by(id=id)).one()
            yield item.name, self._centre.store.files.read(raw_name(item.sha256))

    def results(
        self,
        product: str,
        start: datetime | None = None,
        end: datetime | None = None,
        *,
        last: int | None = None,
        subject: str | None = None,
    ) -> list[Result]:
        jobs = schema.jobs.c
        query = current_runs(product).where(jobs.time >= (start or datetime.min), jobs.time < (end or datetime.max))
        if subject is not None:
            query = query.where(jobs.subject == subject)
        with self._db.read() as connection:
            rows = connection.execute(query.order_by(jobs.time.desc(), jobs.subject.desc()).limit(last)).all()
        self.results_read |= {(product, iso(row.time), row.subject, row.revision) for row in rows}
        return [StoredResult(self._centre.store.files, row) for row in reversed(rows)]

    def jobs(self, product: str, start: datetime | None = None, *, first: int | None = None) -> list[Job]:
        jobs = schema.jobs.c
        query = select(jobs.time, jobs.subject).where(jobs.product == product, jobs.time >= (start or datetime.min))
        with self._db.read() as connection:
            return [Job(*row) for row in connection.execute(query.order_by(jobs.time, jobs.subject).limit(first))]

    def warnings(self, at: datetime, jobs_before: datetime) -> list[WarningMessage]:
        with self._db.read() as connection:
            found = warnings_in_force(connection, at, jobs_before)
        self.warnings_read |= {message.identifier for message in found}
        return found

    def remembered(self, kind: str, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        with self._db.read() as connection:
            marker = change_counts(connection, kind, "platforms")
        entry = self._centre.memory.get((kind, key))
        if entry is None or entry[0] != marker:
            read_before, self.items_read = self.items_read, set()
            entry = self._centre.memory[kind, key] = (marker, compute(), self.items_read)
            self.items_read = read_before
        self.items_read |= entry[2]
        return cast(_Value, entry[1])


class StoredResult:
    """See `sudestada.products.Result`. It takes a row of `current_runs`."""

    def __init__(self, store: FileStore, row: Row[Any]) -> None:
        self._store, self._row = store, row
        self.job = Job(row.time, row.subject)

    @cached_property
    def _tables(self) -> dict[str, Any]:
        return cast(dict[str, Any], json.loads(self._row.tables))

    @property
    def table_names(self) -> list[str]:
        return list(self._tables)

    def table(self, name: str | None = None) -> pd.DataFrame:
        return decode_columns(self._tables[name or self.table_names[0]])

    def has_file(self, name: str) -> bool:
        files = json.loads(self._row.files)
        return name in files and self._store.exists(files[name])

    def dataset(
        self, name: str, variables: Sequence[str] | None = None, *, during: tuple[datetime, datetime] | None = None
    ) -> xr.Dataset:
        with self._store.on_disk(json.loads(self._row.files)[name]) as path:
            return _netcdf.load(path, variables, during)
