"""Observed waves with the forecasts that cover them."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sudestada_models._wave_feedback.pairs import MOST_ICE, collocate, hourly_window

from .._seam import Inputs, Result
from .._waves.observed import KINDS, wave_heights

LONGEST_FORECAST = timedelta(days=16)
_HOUR = timedelta(hours=1)
_LONGEST_FRESH_LEAD = 12
_FIELDS = {"wave_dir": "dir"}


class Pairing:
    """The observations from `start` up to but not including `end`."""

    def __init__(self, start: datetime, end: datetime, inputs: Inputs, *, skip_spin_up: bool = False) -> None:
        self._forecasts, self._skip_spin_up = inputs.results("waves", start - LONGEST_FORECAST, end), skip_spin_up
        observed = wave_heights({kind: inputs.observations(kind, start, end) for kind in KINDS})
        at = observed["time"].where(observed["kind"] == "buoy", hourly_window(observed["time"]))
        self._observed = observed.assign(at=at, covered=False, counted=False, iced=False, used=False)

    def pairs(self) -> Iterator[pd.DataFrame]:
        """For each forecast, newest first, a row for each observation and variable.

        The columns are `kind`, `platform`, `time`, `lat`, `lon`, `cycle`, `lead_h`, `variable`, `observed`, `forecast`,
        whether the forecast had `assimilated` that platform, and whether it is the `freshest` and at most 12 h old.
        """
        observed = self._observed
        for forecast in reversed(self._forecasts if len(observed) else []):
            status, cycle = forecast.table("cycle").iloc[0], forecast.job.time
            within = (observed["time"] >= cycle) & (observed["at"] <= cycle + status["hours"] * _HOUR)
            within &= observed["fate"] == ""
            observed["covered"] |= within
            if within.any() and not (self._skip_spin_up and status["spinning_up"]):
                first_seen = observed[within & ~observed["counted"] & (observed["kind"] == "altimeter")]
                observed.loc[first_seen.index, "iced"] = sampled(forecast, "ice", first_seen) > MOST_ICE
                observed["counted"] |= within
                yield self._with(forecast, observed[within & ~observed["iced"]], "assimilated" in status)

    def fates(self) -> "pd.Series[str]":
        """After `pairs`: for each observed height, "used" or why not."""
        table = self._observed
        obstacles = {
            "no_forecast": ~table["covered"],
            "spin_up": ~table["counted"],
            "ice": table["iced"],
            "off_grid": ~table["used"],
        }
        found = np.select([*map(np.asarray, obstacles.values())], list(obstacles), "used")
        return table["fate"].where(table["fate"] != "", found).astype(str)

    def _with(self, forecast: Result, rows: pd.DataFrame, may_have_assimilated: bool) -> pd.DataFrame:
        taken_in = forecast.table("assimilated")[["kind", "platform"]].to_numpy() if may_have_assimilated else ()
        assimilated = pd.Series(False, rows.index)
        for kind in KINDS:
            assimilated |= (rows["kind"] == kind) & rows["platform"].isin([n for k, n in taken_in if k == kind])
        lead = (rows["at"] - forecast.job.time) / _HOUR
        about = rows[["kind", "platform", "time", "lat", "lon"]].assign(
            cycle=pd.Timestamp(forecast.job.time),
            lead_h=lead,
            assimilated=assimilated,
            freshest=~rows["used"] & (lead <= _LONGEST_FRESH_LEAD),
        )

        def of(variable: str, wanted: "pd.Series[bool]") -> pd.DataFrame:
            own = rows[wanted & rows[variable].notna()]
            values = sampled(forecast, _FIELDS.get(variable, variable), own)
            pairs = about.loc[own.index].assign(variable=variable, observed=own[variable], forecast=values)
            return pairs.dropna(subset="forecast")

        heights = of("hs", rows["hs"].notna())
        self._observed.loc[heights.index, "used"] = True
        at_sea = pd.Series(rows.index.isin(heights.index), rows.index)
        buoys, tracks = at_sea & (rows["kind"] == "buoy"), at_sea & (rows["kind"] == "altimeter") & about["freshest"]
        others = [of("tp", buoys), of("wave_dir", buoys), of("wind_speed", tracks)]
        return joined([heights, *others])


def sampled(forecast: Result, field: str, rows: pd.DataFrame) -> NDArray[np.float64]:
    """A forecast at rows of `at`, `lat` and `lon`, from the finest grid that has a value; else NaN."""
    found = np.full(len(rows), np.nan)
    for file in forecast.table("grids")["fields"] if len(rows) else ():
        period = rows["at"].min().to_pydatetime(), rows["at"].max().to_pydatetime()
        try:
            values = forecast.dataset(file, [field], during=period)[field]
        except KeyError:
            if field == "ice":  # only there if a feed had it
                break
            raise
        finer = collocate(values, rows["at"], rows["lat"], rows["lon"])
        found = np.where(np.isnan(finer), found, finer)
    return found


def joined(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Empty tables would spoil the columns' types."""
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
