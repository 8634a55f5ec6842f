"""A feed's ingested grids as a collection: its instances are the model's runs."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from fastapi import HTTPException
from numpy.typing import NDArray
from sqlalchemy import Column, ColumnElement, Connection, func, select

from sudestada_models._interpolation import grid_signature, interpolator
from sudestada_models._point_values import direction_of, unit_vector

from ...._clock import iso
from ...._store.grids import load_field
from ...._store.schema import grids
from ..errors import must_be_among
from ..formats import Rows
from ..kept import Kept
from ..observations import Wanted
from ..places import Point
from ..times import Interval
from .seam import Collection, Summary, box_around

MOST_FIELDS = 1000
_HOUR, _g = timedelta(hours=1), grids.c


class _Field(NamedTuple):
    values: xr.DataArray
    grid: bytes


_FIELDS = Kept[_Field](2**27, lambda field: 2**14 + field.values.to_dataset().nbytes)


def _distinct(connection: Connection, column: Column[Any], *conditions: ColumnElement[bool]) -> Iterator[Any]:
    """By a leap along the index for each, where DISTINCT would read every row."""
    query = select(func.min(column)).where(*conditions)
    value = connection.scalar(query)
    while value is not None:
        yield value
        value = connection.scalar(query.where(column > value))


def feeds_with_grids(connection: Connection) -> list[str]:
    return list(_distinct(connection, _g.feed))


class WeatherModel(Collection):
    queries: ClassVar = ("position", "instances")

    @property
    def id(self) -> str:
        return f"model-{self.name}"

    def _field(self, file: str) -> _Field:
        def read() -> _Field:
            try:
                values = load_field(self.centre.store.files, file)
            except FileNotFoundError:
                raise HTTPException(404, f"a field of {self.id} is no longer kept") from None
            return _Field(values, grid_signature(values))

        return _FIELDS.get((self.centre.config.files_url, file), read)

    def _own(self, connection: Connection) -> tuple[list[ColumnElement[bool]], list[str], datetime]:
        """The conditions on its rows, its variables and its latest run."""
        variables = list(_distinct(connection, _g.variable, _g.feed == self.name))
        own = [_g.feed == self.name, *([_g.reference_time == self.run] if self.run else [])]
        newest = select(func.max(_g.reference_time)).where(*own)
        runs = {name: run for name in variables if (run := connection.scalar(newest.where(_g.variable == name)))}
        if not runs:
            raise HTTPException(404, f"{self.id} has no run{f' at {iso(self.run)}' if self.run else ''}")
        return own, list(runs), max(runs.values())

    def _about(self, run: datetime) -> dict[str, Any]:
        age = round((self.centre.clock.now() - run) / _HOUR, 1)
        return {"run" if self.run else "latest_run": run, "age_h": age}

    def summary(self) -> Summary:
        with self.centre.store.db.read() as connection:
            own, variables, run = self._own(connection)
            first, last = connection.execute(select(func.min(_g.time), func.max(_g.time)).where(*own)).one()
            file = connection.scalars(select(_g.file).where(*own, _g.reference_time == run).limit(1)).one()
        field = self._field(file).values
        box = box_around(field["lat"].to_numpy(), field["lon"].to_numpy())
        return Summary(f"Weather model: {self.name}", variables, (first, last), box, self._about(run))

    def instances(self, offset: int, most: int) -> list[datetime]:
        query = select(_g.reference_time).where(_g.feed == self.name).distinct().order_by(_g.reference_time.desc())
        with self.centre.store.db.read() as connection:
            return list(connection.scalars(query.offset(offset).limit(most)))

    def _chosen(self, wanted: Wanted) -> tuple[list[Any], list[str], datetime]:
        """For each time, the fields of the freshest run that has any. With no period, from the latest run's start."""
        with self.centre.store.db.read() as connection:
            own, variables, run = self._own(connection)
            for name in wanted.names or ():
                must_be_among("variable", name, variables, 400)
            period = Interval(run) if wanted.period == Interval() and not self.run else wanted.period
            own += [_g.variable.in_(names := wanted.names or variables), period.holds(_g.time)]
            freshest = (
                select(_g.time, func.max(_g.reference_time).label("run")).where(*own).group_by(_g.time).subquery()
            )
            query = select(grids).join(freshest, (_g.time == freshest.c.time) & (_g.reference_time == freshest.c.run))
            rows = connection.execute(query.where(*own).order_by(_g.time).limit(MOST_FIELDS + 1)).all()
        if len(rows) > MOST_FIELDS:
            raise HTTPException(413, f"this takes over {MOST_FIELDS} fields; narrow `datetime` or `parameter-name`")
        return list(rows), names, run

    def position(self, points: Sequence[Point], wanted: Wanted) -> Rows:
        (rows, names, run), (lon, lat) = self._chosen(wanted), np.array(points).T
        runs = {row.time: row.reference_time for row in rows}
        step = {time: at for at, time in enumerate(runs)}
        values = {name: np.full((len(points), len(runs)), np.nan) for name in names}
        values |= {"rain_period_h": values["rain"].copy()} if "rain" in values else {}
        samplers: dict[bytes, Callable[[xr.DataArray], NDArray[Any]]] = {}
        covered = np.zeros(len(points), bool)
        for row in rows:
            field, grid = self._field(row.file)
            if grid not in samplers:
                samplers[grid] = interpolator(field, lat, lon)
                covered |= np.isfinite(samplers[grid](xr.zeros_like(field)))
            values[row.variable][:, step[row.time]] = _sampled(samplers[grid], field, row.variable)
            if row.variable == "rain":
                values["rain_period_h"][:, step[row.time]] = float(field.coords.get("rain_period_h", np.nan))
        for at in np.flatnonzero(~covered) if rows else ():
            cause = f"latitude {lat[at]:g}, longitude {lon[at]:g} is outside the grid of {self.id}"
            raise HTTPException(404, cause, {"Sudestada-Reason": "outside"})
        time, start = (np.tile(np.array(list(each), "datetime64[us]"), len(points)) for each in (runs, runs.values()))
        table = {"time": time, "lat": lat.repeat(len(runs)), "lon": lon.repeat(len(runs)), "reference_time": start}
        table["lead_h"] = (time - start) / np.timedelta64(1, "h")
        table |= {name: series.ravel().round(3) for name, series in values.items()}
        return Rows(pd.DataFrame(table), self.id, self._about(run))


def _sampled(sample: Callable[[xr.DataArray], NDArray[Any]], field: xr.DataArray, name: str) -> NDArray[Any]:
    if not name.endswith("_dir"):
        return sample(field)
    return direction_of(*(sample(field.copy(data=part)) for part in unit_vector(field.to_numpy()))).round(3) % 360
