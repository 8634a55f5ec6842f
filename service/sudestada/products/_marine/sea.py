"""A wave cycle as the marine products see it: values by time and cell for each place, and what is in doubt."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sudestada_models._marine.areas import SeaGrid, cells_within

from ..._clock import iso
from .._hazards import Place
from .._seam import Label, RefusalError, Result

WIND, WAVES = "wind", "waves"
_FIELDS = ["wind_speed", "wind_dir", "hs", "dir"]
_SWELL = ["hs_swell1", "dir_swell1", "tp_swell1"]
_DOUBTS = {
    "degraded": Label(
        "the latest winds came late, so older ones stand in", "faltan los últimos vientos y se usan otros anteriores"
    ),
    "short": Label("the forecast is shorter than usual", "el pronóstico es más corto que lo habitual"),
    "gaps": Label("a gap in the winds was interpolated", "se interpoló un intervalo sin vientos"),
    "spinning_up": Label(
        "the model began from a flat sea, so waves may be too low",
        "el modelo partió de un mar en calma y puede subestimar las olas",
    ),
    "boundary": Label(
        "swell from outside the model's grid is missing", "falta el mar de fondo de fuera de la grilla del modelo"
    ),
    "currents": Label("the currents are missing", "faltan las corrientes"),
}
_OF_WAVES_ONLY = ("spinning_up", "boundary", "currents")


@dataclass(frozen=True)
class Sample:
    """The forecast for a place. A site has one cell."""

    times: NDArray[np.datetime64]
    lat: NDArray[Any]
    lon: NDArray[Any]
    weights: NDArray[Any]
    values: Mapping[str, NDArray[Any]]
    """By time and cell. Waves are NaN under ice."""

    def time(self, at: int) -> datetime:
        time: datetime = self.times[at].astype("datetime64[s]").item()
        return time


class SeaForecast:
    def __init__(self, result: Result, *, swell: bool = False) -> None:
        self._result, self._swell, self._status = result, swell, result.table("cycle").iloc[0]
        self.cycle = result.job.time
        self.end = self.cycle + timedelta(hours=int(self._status["hours"]))

    def doubts(self, needed_until: datetime, hazard: str = WAVES) -> list[Label]:
        """Why it may miss wind, or waves, up to a time."""
        status, wanted_until = self._status, self.cycle + timedelta(hours=int(self._status["wanted_hours"]))
        holding = {name: status.get(name) or name in str(status["lacking"]).split() for name in _DOUBTS}
        holding["short"] = self.end < min(needed_until, wanted_until)
        holding["gaps"] = "winds interpolated" in self._fields[0].attrs.get("caveats", "")
        return [_DOUBTS[name] for name in _DOUBTS if holding[name] and (hazard == WAVES or name not in _OF_WAVES_ONLY)]

    def sample(self, place: Place) -> Sample | None:
        """None if the cycle ran under settings that left the place out."""
        return self._site(place) if place.kind == "site" else self._area(place)

    def _site(self, place: Place) -> Sample | None:
        table = self._result.table()
        rows = table[table["platform"] == place.name]
        if rows.empty:
            return None
        hs = rows["hs_best"].fillna(rows["hs"]) if "hs_best" in rows else rows["hs"]
        columns = {"wind_speed": rows["wind_speed"], "wind_dir": rows["wind_dir"], "hs": hs, "dir": rows["wave_dir"]}
        values = {name: column.to_numpy(float)[:, None] for name, column in columns.items()}
        lat, lon = np.transpose(place.outline)
        return Sample(rows["time"].to_numpy(), lat, lon, np.ones(1), values)

    def _area(self, place: Place) -> Sample | None:
        grids = [
            SeaGrid(each["lat"].to_numpy(), each["lon"].to_numpy(), np.isfinite(each["wind_speed"].to_numpy()).any(0))
            for each in self._fields
        ]
        parts = list(zip(self._fields, grids, cells_within(place.outline, grids), strict=True))
        if not any(len(cells.rows) for *_, cells in parts):
            return None
        return Sample(
            self._fields[0]["time"].to_numpy(),
            np.concatenate([grid.lat[cells.rows] for _, grid, cells in parts]),
            np.concatenate([grid.lon[cells.columns] for _, grid, cells in parts]),
            np.concatenate([cells.weights for *_, cells in parts]),
            {
                str(name): np.hstack([each[name].to_numpy()[:, cells.rows, cells.columns] for each, _, cells in parts])
                for name in self._fields[0].data_vars
            },
        )

    @cached_property
    def _fields(self) -> list[xr.Dataset]:
        names = list(self._result.table("grids")["fields"])
        if not all(map(self._result.has_file, names)):
            raise RefusalError(f"the wave fields of {iso(self.cycle)} are no longer kept")
        try:
            return [self._result.dataset(name, _FIELDS + _SWELL * self._swell) for name in names]
        except KeyError:  # the cycle kept no swell
            return [self._result.dataset(name, _FIELDS) for name in names]
