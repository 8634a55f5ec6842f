"""From station days to months and normals."""

import numpy as np
import pandas as pd

from ._evapotranspiration import effective_temperature, heat_index, reference_evapotranspiration


def monthly_summaries(days: pd.DataFrame, *, max_missing_days: int = 3) -> pd.DataFrame:
    """A row for each station and month, from daily `platform`, `time`, `rain` (mm), `tmax` and `tmin` (°C).

    The columns are `platform`, `month` (its first day), `rain` (mm), `effective_temperature` and `mean_temperature`
    (°C), `missing_days`, `has_last_day`, and `pet_fao56` (mm) where the days allow `reference_evapotranspiration`.
    A value that lacks more than `max_missing_days` days is NaN.
    """
    values = _by_day(days)
    keys = [values["platform"], values["month"]]
    has_last_day = (days["time"].dt.is_month_end & days.get("closed", True)).groupby(keys).any()
    length = pd.DatetimeIndex(has_last_day.index.get_level_values("month")).days_in_month.to_numpy()
    months = _summed(values, pd.Series(length, has_last_day.index), max_missing_days)
    months.insert(4, "has_last_day", has_last_day)
    return months.reset_index()


def with_stated_months(summaries: pd.DataFrame, stated: pd.DataFrame) -> pd.DataFrame:
    """`monthly_summaries`, with rows of `platform`, `time` and a month's `rain`, `tmax` and `tmin` where they lack one.

    The effective temperature is linear in the extremes, so their means give what the days would.
    """
    given = _by_day(stated).dropna(subset=["rain", "effective_temperature"])
    given = given.assign(pet_fao56=np.nan, missing_days=0, has_last_day=True)[summaries.columns]
    whole = summaries[["rain", "effective_temperature"]].notna().all(axis=1)
    ranked = pd.concat([summaries[whole], given, summaries[~whole]]).drop_duplicates(["platform", "month"])
    return ranked.sort_values(["platform", "month"], ignore_index=True)


def summaries_to_date(days: pd.DataFrame, *, max_missing_days: int = 3) -> pd.DataFrame:
    """The same for each month's `days` up to its last with rain and temperatures; the limit shrinks in step."""
    values = _by_day(days)
    number = days["time"].dt.day
    whole = number.where(values[["rain", "effective_temperature"]].notna().all(axis=1))
    by_month = whole.groupby([values["platform"], values["month"]])
    elapsed = by_month.max().dropna().astype(int)
    length = pd.DatetimeIndex(elapsed.index.get_level_values("month")).days_in_month.to_numpy()
    months = _summed(values[number <= by_month.transform("max")], elapsed, max_missing_days * elapsed // length)
    return months.assign(days=elapsed).reset_index()


def _by_day(days: pd.DataFrame) -> pd.DataFrame:
    rain, tmax, tmin = days.reindex(columns=["rain", "tmax", "tmin"]).to_numpy(float).T
    return pd.DataFrame(
        {
            "platform": days["platform"],
            "month": days["time"].to_numpy().astype("datetime64[M]").astype("datetime64[s]"),
            "rain": rain,
            "effective_temperature": effective_temperature(tmax, tmin),
            "mean_temperature": (tmax + tmin) / 2,
            "pet_fao56": reference_evapotranspiration(days) if "sunshine" in days else np.nan,
        }
    )


def _summed(values: pd.DataFrame, length: "pd.Series[int]", most_missing: "int | pd.Series[int]") -> pd.DataFrame:
    grouped = values.groupby(["platform", "month"])
    months, count = grouped.mean().assign(rain=grouped["rain"].sum()), grouped.count()
    months["pet_fao56"] *= length
    missing = count.rsub(length, axis=0)
    months = months.where(missing.le(most_missing, axis=0) & (count > 0))
    months.insert(3, "missing_days", missing.drop(columns="pet_fao56").max(axis=1))
    return months


def station_heat_index(months: pd.DataFrame) -> "pd.Series[float]":
    """Thornthwaite's heat index by platform, from `monthly_summaries`. NaN unless all twelve normals are known."""
    normals = months.groupby(["platform", months["month"].dt.month])["mean_temperature"].mean()
    by_month = normals.unstack().reindex(columns=range(1, 13))
    return pd.Series(heat_index(by_month.to_numpy()), index=by_month.index)
