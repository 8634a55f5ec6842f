"""From station days to months and normals."""

import pandas as pd

from ._evapotranspiration import effective_temperature, heat_index


def monthly_summaries(days: pd.DataFrame, *, max_missing_days: int = 3) -> pd.DataFrame:
    """A row for each station and month, from daily `platform`, `time`, `rain` (mm), `tmax` and `tmin` (°C).

    The columns are `platform`, `month` (its first day), `rain` (mm), `effective_temperature` and `mean_temperature`
    (°C), `missing_days` and `has_last_day`. Rain or temperatures that lack more than `max_missing_days` days are NaN.
    """
    days = days.reindex(columns=["platform", "time", "rain", "tmax", "tmin"])
    values = pd.DataFrame(
        {
            "platform": days["platform"],
            "month": days["time"].to_numpy().astype("datetime64[M]").astype("datetime64[s]"),
            "rain": days["rain"].astype(float),
            "effective_temperature": effective_temperature(days["tmax"], days["tmin"]),
            "mean_temperature": (days["tmax"] + days["tmin"]).astype(float) / 2,
        }
    )
    grouped = values.groupby(["platform", "month"])
    months = grouped.mean().assign(rain=grouped["rain"].sum())
    length = pd.DatetimeIndex(months.index.get_level_values("month")).days_in_month
    missing = grouped.count().rsub(length.to_numpy(), axis=0)
    enough = (missing <= max_missing_days) & (grouped.count() > 0)
    has_last_day = days["time"].dt.is_month_end.groupby([values["platform"], values["month"]]).any()
    return months.where(enough).assign(missing_days=missing.max(axis=1), has_last_day=has_last_day).reset_index()


def station_heat_index(months: pd.DataFrame) -> "pd.Series[float]":
    """Thornthwaite's heat index by platform, from `monthly_summaries`. NaN unless all twelve normals are known."""
    normals = months.groupby(["platform", months["month"].dt.month])["mean_temperature"].mean()
    by_month = normals.unstack().reindex(columns=range(1, 13))
    return pd.Series(heat_index(by_month.to_numpy()), index=by_month.index)
