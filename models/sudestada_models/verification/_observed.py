"""Reports as single values that a forecast could be paired with."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._interpolation import Doubles


class Fate(IntEnum):
    """How far a value got towards a pair."""

    FLAGGED = 0
    NO_PERIOD = 1
    OTHER_LEVEL = 2
    NO_POSITION = 3
    NO_FORECAST = 4
    NO_FIELD = 5
    OFF_GRID = 6
    FORECAST_MISSING = 7
    DUPLICATE = 8
    PAIRED = 9


UNITS = {
    name: unit
    for unit, names in {
        "°C": "temperature dewpoint sea_temperature",
        "%": "humidity",
        "hPa": "slp pressure",
        "m/s": "wind_speed gust u10 v10 u v",
        "mm": "rain",
        "m": "height hs",
        "s": "tp tm02",
    }.items()
    for name in names.split()
}
ALOFT = ("temperature", "height", "humidity", "wind_speed", "u", "v")
SURFACE_LEVELS = (
    dict.fromkeys(("temperature", "dewpoint", "humidity"), "Z2")
    | dict.fromkeys(("wind_speed", "gust", "u10", "v10"), "Z10")
    | dict.fromkeys(("slp", "pressure", "sea_temperature", "hs", "tp", "tm02"), "Z0")
)
_COLUMNS = ["platform", "obs_time", "lat", "lon", "variable", "level", "obs_level", "observed", "fate"]


class Layer(NamedTuple):
    """In hPa. A single level is its own bottom and top."""

    bottom: float
    top: float

    def __str__(self) -> str:
        return f"P{self.bottom:g}" + (f"-{self.top:g}" if self.top != self.bottom else "")


class _Quantity(NamedTuple):
    values: Doubles
    flagged: "np.ndarray[tuple[int], np.dtype[np.bool_]]"


def observed_values(reports: pd.DataFrame, layers: Sequence[Layer] | None = None) -> pd.DataFrame:
    """A row for each value in the reports, whose flagged values are NaN. With `layers`, they are levels of soundings.

    `obs_level` is the pressure (hPa) aloft, and the period (hours) of rain. `fate` is NO_FORECAST for a value that
    could be paired. One that lies in two layers has two rows, with the same index.
    """
    reports = reports.reset_index(drop=True)
    place = reports[["platform", "time", "lat", "lon"]].rename(columns={"time": "obs_time"})
    nowhere, pressure = place[["lat", "lon"]].isna().any(axis=1), _column(reports, "pressure").values
    is_summary = _column(reports, "period_h").values > 0  # a date's mean or total, whose hours are not known
    parts = []
    for name, (values, flagged), obs_level in _quantities(reports, pressure if layers is not None else None):
        no_period = is_summary | ((name == "rain") & ~(obs_level > 0))
        fate = np.select(
            [np.isnan(values), no_period, nowhere], [Fate.FLAGGED, Fate.NO_PERIOD, Fate.NO_POSITION], Fate.NO_FORECAST
        )
        part = place.assign(variable=name, level="", obs_level=obs_level, observed=values, fate=fate)
        if len(part := part[np.isfinite(values) | flagged]):
            if layers is None:
                part["level"] = SURFACE_LEVELS.get(name) or part["obs_level"].map("A{:g}".format)
            parts.append(part)
    if not parts:
        return pd.DataFrame(columns=_COLUMNS)
    table = pd.concat(parts, ignore_index=True)
    return table if layers is None else _in_layers(table, layers)


def _in_layers(table: pd.DataFrame, layers: Sequence[Layer]) -> pd.DataFrame:
    parts = [table[table["obs_level"].between(layer.top, layer.bottom)].assign(level=str(layer)) for layer in layers]
    rest = table[~table.index.isin(np.concatenate([part.index for part in parts]))]
    return pd.concat([*parts, rest.assign(fate=rest["fate"].clip(upper=Fate.OTHER_LEVEL))])


def _column(reports: pd.DataFrame, name: str) -> _Quantity:
    values = reports[name].to_numpy(float, na_value=np.nan) if name in reports else np.full(len(reports), np.nan)
    flagged = np.zeros(len(reports), bool)
    if name in reports and "flags" in reports:
        marked = [flags for flags in reports["flags"].unique() if f" {name}:" in f" {flags}"]
        flagged = reports["flags"].isin(marked).to_numpy()
    return _Quantity(values, flagged)


def _or_derived(given: _Quantity, derived: Doubles, *sources: _Quantity) -> _Quantity:
    absent = np.isnan(given.values) & ~given.flagged
    reported = np.all([np.isfinite(source.values) | source.flagged for source in sources], axis=0)
    return _Quantity(np.where(absent, derived, given.values), given.flagged | (absent & reported & np.isnan(derived)))


def _quantities(reports: pd.DataFrame, pressure: Doubles | None) -> Iterator[tuple[str, _Quantity, Doubles]]:
    found = {name: _column(reports, name) for name in (*UNITS, "wind_dir")}
    speed, direction, air, dew = (found[name] for name in ("wind_speed", "wind_dir", "temperature", "dewpoint"))
    towards = np.radians(np.where(speed.values == 0, 0, direction.values) + 180)
    axes = ("u10", "v10") if pressure is None else ("u", "v")
    u, v = (found[name] for name in axes)
    found["wind_speed"] = _or_derived(speed, np.hypot(u.values, v.values), u, v)
    for name, part in zip(axes, (np.sin, np.cos), strict=True):
        found[name] = _or_derived(found[name], speed.values * part(towards), speed, direction)
    humidity = 100 * np.exp(_log_saturation(dew.values) - _log_saturation(air.values))
    found["humidity"] = _or_derived(found["humidity"], np.minimum(humidity, 100), air, dew)
    if pressure is not None:
        yield from ((name, found[name], pressure) for name in ALOFT)
        return
    yield from ((name, found[name], np.full(len(reports), np.nan)) for name in SURFACE_LEVELS)
    yield "rain", found["rain"], _column(reports, "rain_period_h").values
    yield "rain", _column(reports, "rain_24h"), np.full(len(reports), 24.0)


def _log_saturation(celsius: Doubles) -> Doubles:
    """Of the vapour pressure over water, but for a constant (Magnus's formula)."""
    return 17.67 * celsius / (celsius + 243.5)
