"""From a record of any step to its maxima, with how much of each year was observed."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


def without_dead_spells(speeds: pd.Series) -> pd.Series:
    """Of a series in order of time. A calm of 30 days is a stopped anemometer, or gaps that were written as 0."""
    calm = speeds.to_numpy() == 0
    spell = pd.Series(speeds.index[calm]).groupby(np.cumsum(~calm)[calm])
    calm[calm] = spell.transform("max") - spell.transform("min") >= pd.Timedelta(days=30)
    return pd.Series(speeds[~calm])


def daily_maxima(values: pd.Series, period_h: ArrayLike = np.nan) -> pd.DataFrame:
    """From a series indexed by time: the highest `value` of each day, its `reports`, and the `days` it stands for.

    `period_h` is 24 for daily summaries, more for the maxima of months or years, and NaN for single reports. A day of
    single reports stands for none if it has under half of its year's usual number. Values that come only once a year
    or once a month are taken as its maxima, whatever their dates.
    """
    table = pd.DataFrame({"value": values, "days": np.asarray(period_h, float) / 24}).dropna(subset="value")
    by_day = table.groupby(pd.DatetimeIndex(table.index).normalize())
    days = by_day.max().assign(reports=by_day.size())
    time = pd.DatetimeIndex(days.index)
    usual = days["reports"].groupby(time.year).transform("median")
    days["days"] = days["days"].where(days["days"] >= 1, (days["reports"] >= usual / 2).astype(float))
    if len(days) > 2 and days["days"].max() == 1 == days["reports"].max():
        step = np.median(np.diff(time) / np.timedelta64(1, "D"))
        if step > 250 and len(days) <= time.year[-1] - time.year[0] + 2:
            days["days"] = 365.0
        elif 25 < step < 35 and time.to_period("M").is_unique:
            days["days"] = time.days_in_month.astype(float)
    return days


def annual_maxima(days: pd.DataFrame, first_month: int = 1) -> pd.DataFrame:
    """From `daily_maxima`: the `year` in which each begins, the `time` and `value` of its maximum, and its `days`.

    The caller decides how many days make a year complete. A value that is already a year's maximum is kept as it is.
    """
    time, whole = pd.DatetimeIndex(days.index), days["days"].to_numpy() >= 365
    table = pd.DataFrame({"year": time.year - ((time.month < first_month) & ~whole), "time": time})
    table = table.assign(value=days["value"].to_numpy(), days=days["days"].to_numpy())
    given = table[whole]
    rest = table[~table["year"].isin(given["year"])]
    by_year = rest.groupby("year")
    found = rest.loc[by_year["value"].idxmax()].assign(days=by_year["days"].sum().clip(upper=366).to_numpy())
    return pd.concat([given, found]).sort_values("time", ignore_index=True).astype({"year": int, "days": int})
