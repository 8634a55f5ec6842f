"""The records that a platform's reports hold. Means, gusts and daily means are never mixed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sudestada_models import extremes
from sudestada_models.extremes._record import without_dead_spells
from sudestada_models.quality import without_flagged


@dataclass
class Series:
    name: str
    """One of those of `series_of`."""
    variable: str
    values: pd.Series
    period_h: pd.Series

    @cached_property
    def days(self) -> pd.DataFrame:
        return extremes.daily_maxima(self.values, self.period_h)

    @property
    def observed_days(self) -> int:
        """Those in which storms can be told apart."""
        return int((self.days["days"] == 1).sum())


def series_of(reports: pd.DataFrame) -> dict[str, Series]:
    """The most telling first: single `means`, `gusts`, `maxima` of months or years, `daily` values, `waves`."""
    table = without_flagged(reports).reindex(columns=["time", "period_h", "wind_speed", "gust", "hs"])
    # Where a gust is below its mean, either may be the wrong one.
    table["wind_speed"] = table["wind_speed"].mask(reports["flags"].str.contains("gust:consistency"))
    single, speed = ~(table["period_h"] >= 24), table["wind_speed"]
    wanted = [
        ("means", "wind_speed", speed[single]),
        ("gusts", "gust", _gusts(table, single)),
        ("maxima", "wind_speed", speed[table["period_h"] > 24]),
        ("daily", "wind_speed", speed[table["period_h"] == 24]),
        ("waves", "hs", table["hs"]),
    ]
    found: dict[str, Series] = {}
    for name, variable, values in wanted:
        rows = table.assign(value=values).dropna(subset="value").sort_values("time", kind="stable")
        rows = rows.drop_duplicates(["time", "period_h"]) if name == "means" else rows  # a METAR beside its SYNOP
        alive = without_dead_spells(rows.set_index("time")["value"].astype(float))
        if len(alive):
            rows = rows[rows["time"].isin(alive.index)].set_index("time")
            series = Series(name, variable, rows["value"].astype(float), rows["period_h"])
            if name in ("means", "daily") and series.days["days"].max() > 1:
                series.name = "maxima"
            found.setdefault(series.name, series)
    return found


def _gusts(table: pd.DataFrame, single: pd.Series) -> pd.Series:
    """SYNOP and METAR give a gust only when it is strong. In a year of such reports, one without it is no gap."""
    given = table["gust"].notna()[single & table["wind_speed"].notna()]
    time = table["time"][given.index].dt
    by_month = given.groupby([time.year, time.month]).transform("mean")
    sporadic = by_month.replace(0, np.nan).groupby(time.year).transform("max") < 0.5
    return table["gust"].fillna(table["wind_speed"][sporadic.index[sporadic]])
