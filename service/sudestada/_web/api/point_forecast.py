"""The wave forecast for any position at sea."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from fastapi import HTTPException
from numpy.typing import NDArray
from sqlalchemy import Row

from sudestada_adapters._point_series import FieldsLayout, PointSeries
from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_models._interpolation import Bilinear
from sudestada_models._point_values import sea_between

from ..._clock import iso
from ..._errors import OutageError, one_line
from ..._pipeline.centre import Centre
from ..._pipeline.inputs import StoredResult
from ..._store import schema
from ..._store.results import current_runs
from .kept import Kept

_HOUR = timedelta(hours=1)
_GIVEN = re.compile(r"(hs|tp|dir)(_windsea|_swell\d+)?|tm02|spr|wind_speed|wind_dir|ice")
_DECIMALS = {"hs": 2, "ice": 2, "tp": 1, "tm02": 1, "wind_speed": 1}
_HOURS_TO_NEXT_RESULT = 6 + 1
"""Beyond the wait for winds: to the next cycle, and for it to run."""
_LAYOUTS = Kept[FieldsLayout](64)
_SERIES = Kept[PointSeries](2**30, lambda series: series.nbytes)


class NoForecastError(HTTPException):
    def __init__(self, reason: str, cause: str) -> None:
        super().__init__(404, cause, {"Sudestada-Reason": reason})
        self.reason = reason
        """One of "land", "outside", "no-cycle" and "not-kept"."""


@dataclass(frozen=True)
class PointForecast:
    table: pd.DataFrame
    """`time`, `lat`, `lon`, `lead_h`, the whole sea and the wind, then each train as `hs_windsea` and so on."""
    about: dict[str, Any]
    """`WaveCycle.about`, with `grid` and its `resolution_deg`."""


def point_forecast(centre: Centre, lat: float, lon: float, cycle: datetime | None = None) -> PointForecast:
    """From the finest grid that has sea there, of the latest cycle unless one is named. Raises `NoForecastError`."""
    return WaveCycle.stored(centre, cycle).at(lat, lon)


def column_of(field: str) -> str:
    return re.sub("^dir", "wave_dir", field)


class WaveCycle:
    def __init__(self, centre: Centre, run: Row[Any]) -> None:
        self._centre, self._run, self._settings = centre, run, json.loads(run.settings)
        self.result, self.time = StoredResult(centre.store.files, run), run.time

    @classmethod
    def stored(cls, centre: Centre, time: datetime | None = None) -> "WaveCycle":
        query = current_runs("waves").order_by(schema.jobs.c.time.desc()).limit(1)
        with centre.store.db.read() as connection:
            run = connection.execute(query.where(schema.jobs.c.time == time) if time else query).first()
        if run is None:
            raise NoForecastError("no-cycle", f"no wave cycle has finished {f'for {iso(time)}' if time else 'yet'}")
        return cls(centre, run)

    @cached_property
    def about(self) -> dict[str, Any]:
        """What every answer from this cycle states. `degraded` is as in the product's alert."""
        status, age = self.result.table("cycle").iloc[0], (self._centre.clock.now() - self.time) / _HOUR
        short = status["hours"] < status["wanted_hours"]
        return {
            "cycle": self.time,
            "revision": self._run.revision,
            "issued_at": self._run.finished_at,
            "age_h": round(age, 1),
            "stale": age > self._settings["wait_hours"] + _HOURS_TO_NEXT_RESULT,
            "degraded": bool(status.get("degraded") or status.get("lacking") or short),
            "spinning_up": bool(status.get("spinning_up")),
            "notes": json.loads(self._run.notes),
        }

    @cached_property
    def _files(self) -> dict[str, str]:
        """By grid, the finest first."""
        stored, has_table = json.loads(self._run.files), "grids" in self.result.table_names
        grids = self.result.table("grids")[["grid", "fields"]].to_numpy() if has_table else [("main", "fields.nc")]
        return {grid: stored.get(name) for grid, name in reversed(grids)}

    @contextmanager
    def _on_disk(self, grid: str) -> Iterator[Path]:
        files, name = self._centre.store.files, self._files[grid]
        if not (name and files.exists(name)):
            raise NoForecastError("not-kept", f"the fields of the {iso(self.time)} cycle are no longer kept")
        try:
            with files.on_disk(name) as path:
                yield path
        except OSError as error:  # it is damaged, or there is no room to unpack it
            raise OutageError(f"{files.address(name)}: {one_line(error)}") from error

    def _key(self, grid: str) -> tuple[str, str]:
        """A file's name follows from its content."""
        return self._centre.config.files_url, self._files[grid]

    def _layout(self, grid: str) -> FieldsLayout:
        def read() -> FieldsLayout:
            with self._on_disk(grid) as path:
                return FieldsLayout(path)

        return _LAYOUTS.get(self._key(grid), read)

    @cached_property
    def layouts(self) -> dict[str, FieldsLayout]:
        return {grid: self._layout(grid) for grid in self._files}

    def fields(self, grid: str) -> list[str]:
        return list(filter(_GIVEN.fullmatch, self.layouts[grid].attributes))

    def _series(self, grid: str) -> PointSeries:
        def read() -> PointSeries:
            home = self._centre.config.home  # the system's temporary folder may be in memory
            with self._on_disk(grid) as path:
                return PointSeries(path, self.layouts[grid].sea, self.fields(grid), home if home.is_dir() else None)

        return _SERIES.get(self._key(grid), read)

    def at(self, lat: float, lon: float) -> PointForecast:
        lon, ashore = round((lon + 180) % 360 - 180, 9), _is_ashore(lat, lon)
        own_coasts = {grid["name"] for grid in self._settings.get("grids", ()) if grid.get("file")}
        for grid, layout in self.layouts.items():
            around = Bilinear(layout.lat, layout.lon, [lat], [lon])
            rows, columns, weights = around.rows[:, 0], around.columns[:, 0], around.weights[:, 0]
            wet = layout.sea[rows, columns] & (weights > 1e-9)
            # A coarse cell reaches far inland. But the user's own relief may know a fjord or a lake.
            if wet.any() and (not ashore or (grid in own_coasts and wet[weights.argmax()])):
                values = sea_between(self._series(grid).at(rows[wet], columns[wet]), weights[wet])
                place = {"grid": grid, "resolution_deg": round(float(layout.lat[1] - layout.lat[0]), 4)}
                return PointForecast(self._table(layout.times, lat, lon, values), self.about | place)
        place_name = f"latitude {lat:g}, longitude {lon:g}"
        if ashore:
            raise NoForecastError("land", f"{place_name} is on land")
        raise NoForecastError("outside", f"{place_name} is outside the sea that the {iso(self.time)} cycle covers")

    def _table(self, times: NDArray[Any], lat: float, lon: float, values: dict[str, NDArray[Any]]) -> pd.DataFrame:
        leads = (times - np.datetime64(self.time)) // np.timedelta64(1, "h")
        columns = {"time": times, "lat": float(lat), "lon": float(lon), "lead_h": leads}
        for field, series in values.items():
            rounded = series.round(_DECIMALS.get(re.sub(r"_(windsea|swell\d+)", "", field), 0))
            columns[column_of(field)] = rounded % 360 if "dir" in field else rounded
        return pd.DataFrame(columns)


@cache
def _coast() -> tuple[NDArray[Any], NDArray[Any], NDArray[np.bool_]]:
    floor = shipped_sea_floor().transpose("lat", "lon")
    return floor["lat"].to_numpy(), floor["lon"].to_numpy(), floor.to_numpy() < 0


def _is_ashore(lat: float, lon: float) -> bool:
    """Whether the shipped relief has no sea in the four cells around."""
    lats, lons, sea = _coast()
    around = Bilinear(lats, lons, [np.clip(lat, lats.min(), lats.max())], [lon])
    return not sea[around.rows, around.columns].any()
