"""Observed values paired with forecasts, as Point-Stat does (Charó et al. 2014, section 2)."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Protocol

import numpy as np
import pandas as pd
import xarray as xr

from .._interpolation import Doubles, Indices, grid_signature
from ._observed import UNITS, Fate
from ._sampling import Method, Sampler

_WIDEST_GAP_HPA = 150
_RAIN_TOLERANCE = np.timedelta64(30, "m")
_ONE_SENSOR = ["source", "platform", "variable", "level", "obs_level"]


class Forecast(Protocol):
    """One run of a model at one valid time."""

    @property
    def time(self) -> datetime: ...

    @property
    def names(self) -> Collection[str]:
        """Of its fields, such as `temperature` and `u_850`."""

    def field(self, name: str) -> xr.DataArray: ...

    def rain(self, hours: float) -> xr.DataArray | None:
        """Over the hours that end at its time."""


def ingredients(name: str) -> tuple[str, ...]:
    """The fields that make up a field. Speed is worked out on the grid, before any interpolation."""
    if name.startswith("wind_speed"):
        return tuple(axis + (name.removeprefix("wind_speed") or "10") for axis in "uv")
    return (name,)


def field_of(forecast: Forecast, name: str) -> xr.DataArray | None:
    if not set(ingredients(name)) <= set(forecast.names):
        return None
    first, *others = map(forecast.field, ingredients(name))
    if others and grid_signature(first) != grid_signature(others[0]):
        return None
    return first.copy(data=np.hypot(first.to_numpy(), others[0].to_numpy())) if others else first


def log_pressure_weights(levels: Sequence[float], pressure: Doubles) -> Doubles:
    """By level and point: linear in ln p between the two levels around each point. The levels rise, in hPa.

    All are zero beyond the levels, and between two that are more than 150 hPa apart.
    """
    known = np.asarray(levels, float)
    weights = np.array([np.interp(np.log(pressure), np.log(known), row, left=0, right=0) for row in np.eye(len(known))])
    used = np.where(weights > 0, known[:, None], np.nan)
    return np.where(np.fmax.reduce(used) - np.fmin.reduce(used) <= _WIDEST_GAP_HPA, weights, 0)


class Matcher:
    """Pairs a table of `observed_values`, with its `source`, with one run after another.

    Without a `method`, rain takes the nearest node, which keeps its extremes, and all else is bilinear.
    """

    def __init__(self, values: pd.DataFrame, method: Method | None, width: int) -> None:
        self._ids, self._fates = values.index, values["fate"].to_numpy(int, copy=True)
        self._values = values.reset_index(drop=True)[self._fates == Fate.NO_FORECAST]
        self._method, self._width = method, width
        self._places, place = np.unique(self._values[["lat", "lon"]].to_numpy(float), axis=0, return_inverse=True)
        self._values = self._values.assign(place=place.ravel())
        self._samplers: dict[tuple[bytes, Method], Sampler] = {}

    @property
    def fates(self) -> "pd.Series[int]":
        """For each value, the furthest that it got with any run."""
        return pd.Series(self._fates, self._ids).groupby(level=0).max()

    def pair(self, run: Sequence[Forecast]) -> Iterator[pd.DataFrame]:
        """Each value goes with the run's nearest time. Of a sensor's values for one time, only the nearest counts."""
        times = np.array([forecast.time for forecast in run], "datetime64[us]")
        apart = np.abs(self._values["obs_time"].to_numpy("datetime64[us]")[:, None] - times)
        for index, forecast in enumerate(run):
            rows = self._values.assign(apart=apart[:, index])[apart.argmin(axis=1) == index]
            rows = rows[(rows["variable"] != "rain") | (rows["apart"] <= _RAIN_TOLERANCE)]
            if rows.empty:
                continue
            rows = self._read(forecast, rows.sort_values("apart", kind="stable"))
            good = rows[rows["fate"] == Fate.PAIRED]
            rows.loc[good.index[good.duplicated(_ONE_SENSOR)], "fate"] = Fate.DUPLICATE
            self._fates[rows.index] = np.maximum(self._fates[rows.index], rows["fate"])
            pairs = rows[rows["fate"] == Fate.PAIRED].drop(columns=["fate", "place", "apart"]).sort_index()
            # Five decimals, as in MET's files: a field's 2.54 is 2.53999996, which would miss a threshold of 2.54.
            yield pairs.round({"forecast": 5, "observed": 5}).assign(
                time=times[index], units=pairs["variable"].map(UNITS)
            )

    def _read(self, forecast: Forecast, rows: pd.DataFrame) -> pd.DataFrame:
        total, fate, methods = np.zeros(len(rows)), np.full(len(rows), Fate.NO_FIELD), np.full(len(rows), "", object)
        outside, place, obs_level = np.zeros(len(rows), bool), rows["place"].to_numpy(), rows["obs_level"].to_numpy()
        groups = rows.groupby([rows["variable"], rows["level"].str.startswith("P")]).indices
        for at in map(np.asarray, groups.values()):
            variable, aloft = rows["variable"].iloc[at[0]], rows["level"].iloc[at[0]].startswith("P")
            method = self._method or ("nearest" if variable == "rain" else "bilinear")
            methods[at] = method if method in ("nearest", "bilinear") else f"{method} {self._width}"
            for field, weights in _weighted_fields(forecast, variable, aloft, obs_level[at]):
                used: Indices = at[weights > 0]
                if field is None:
                    total[used] = np.nan
                    continue
                sampler = self._sampler(field, method)
                total[used] += weights[weights > 0] * sampler(field)[place[used]]
                outside[used] |= ~sampler.inside[place[used]]
                fate[used] = Fate.PAIRED
        failed = (fate == Fate.PAIRED) & np.isnan(total)
        fate[failed] = np.where(outside[failed], Fate.OFF_GRID, Fate.FORECAST_MISSING)
        return rows.assign(forecast=total, fate=fate, method=methods)

    def _sampler(self, field: xr.DataArray, method: Method) -> Sampler:
        if (key := (grid_signature(field), method)) not in self._samplers:
            self._samplers[key] = Sampler(field, self._places[:, 0], self._places[:, 1], method, self._width)
        return self._samplers[key]


def _weighted_fields(
    forecast: Forecast, variable: str, aloft: bool, obs_level: Doubles
) -> Iterator[tuple[xr.DataArray | None, Doubles]]:
    if variable == "rain":
        yield from ((forecast.rain(hours), (obs_level == hours) * 1.0) for hours in np.unique(obs_level))
    elif not aloft:
        yield field_of(forecast, variable), np.ones(len(obs_level))
    else:
        prefix = ingredients(f"{variable}_")[0]
        levels = sorted(float(name.removeprefix(prefix)) for name in forecast.names if name.startswith(prefix))
        for level, weights in zip(levels, log_pressure_weights(levels, obs_level) if levels else (), strict=True):
            if weights.any():
                yield field_of(forecast, f"{variable}_{level:g}"), weights
