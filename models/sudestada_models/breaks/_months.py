"""Monthly series from a station's reports."""

import numpy as np
import pandas as pd

_LEAST_SHARE_OF_DAYS, _LEAST_SHARE_FOR_RAIN = 0.8, 0.9


def monthly_values(reports: pd.DataFrame, variable: str) -> pd.Series:
    """Of one station's reports, with `time` and perhaps `period_h`: monthly means, or totals of `rain`.

    A monthly summary goes before daily ones, and those before the day's other reports, whose rain is not used. A month
    needs 80 % of its days; for rain 90 %, and the total is scaled to the whole month.
    """
    hours = reports.get("period_h", pd.Series(np.nan, reports.index))
    values, days = reports[variable], reports["time"].dt.floor("D")
    daily = values.where(hours == 24).groupby(days).mean()
    if variable != "rain":
        daily = daily.fillna(values.mask(hours >= 24).groupby(days).mean())
    months = daily.groupby(pd.DatetimeIndex(daily.index).to_period("M")).agg(["mean", "count"])
    length = pd.PeriodIndex(months.index).days_in_month
    scale, share = (length, _LEAST_SHARE_FOR_RAIN) if variable == "rain" else (1, _LEAST_SHARE_OF_DAYS)
    stated = values.where(hours.between(28 * 24, 31 * 24)).groupby(days.dt.to_period("M")).mean()
    return stated.fillna((months["mean"] * scale).where(months["count"] >= share * length))
