"""Whether the last days' errors differ from those of the days before, from partial sums that have a `day`.

`today` is left out: while it fills, a warning would come and go.
"""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from .pairs import SUMS

RECENT_DAYS = 3
_FEWEST_EARLIER_DAYS, _FEWEST_PAIRS, _FEWEST_PAIRS_IN_A_DAY = 7, 30, 4
_DEVIATIONS, _FEWEST_PEERS = 3.0, 3


def _is_recent(sums: pd.DataFrame, today: datetime) -> "pd.Series[bool]":
    return sums["day"] >= today - timedelta(days=RECENT_DAYS)


def error_growth(sums: pd.DataFrame, today: datetime) -> dict[str, float]:
    """By `kind`, where there are pairs enough: the recent RMSE over the earlier, each as a share of the mean height."""
    growth = {}
    for kind, own in sums[sums["day"] < today].groupby("kind"):
        is_recent = _is_recent(own, today)
        recent, earlier = own.loc[is_recent, SUMS].sum(), own.loc[~is_recent, SUMS].sum()
        enough = own.loc[~is_recent, "day"].nunique() >= _FEWEST_EARLIER_DAYS and recent["n"] >= _FEWEST_PAIRS
        if enough and min(recent["sum_observed"], earlier["sum_observed"], earlier["sum_squared_error"]) > 0:
            now, before = (np.sqrt(p["sum_squared_error"] * p["n"]) / p["sum_observed"] for p in (recent, earlier))
            growth[str(kind)] = float(now / before)
    return growth


def drifting_sensors(sums: pd.DataFrame, today: datetime, least_change: float) -> pd.DataFrame:
    """`kind`, `platform` and `change`, a share of the height, of those that now read higher or lower than they did.

    Each recent day's ratio of observed to model height must be off its earlier median to one side by `least_change`,
    and their mean by three standard deviations. What most platforms share is the model's doing.
    """
    days = sums[sums["day"] < today].groupby(["kind", "platform", "day"], as_index=False)[SUMS].sum()
    days = days[(days["n"] >= _FEWEST_PAIRS_IN_A_DAY) & (days["sum_observed"] + days["sum_error"] > 0)]
    ratio = days["sum_observed"] / (days["sum_observed"] + days["sum_error"])
    days = days.assign(ratio=np.log(ratio.clip(lower=0.01)))
    recent, earlier = (
        days[_is_recent(days, today) == wanted].groupby(["kind", "platform"])["ratio"] for wanted in (True, False)
    )
    # Medians, so that the first days of a drift do not hide the next.
    before = earlier.agg(days="size", usual="median", spread=lambda own: 1.4826 * (own - own.median()).abs().median())
    each = recent.agg(["size", "mean", "min", "max"]).join(before, how="inner")
    each = each[(each["size"] == RECENT_DAYS) & (each["days"] >= _FEWEST_EARLIER_DAYS)]
    usual = each["usual"] + ((each["mean"] - each["usual"]).median() if len(each) >= _FEWEST_PEERS else 0)
    steady = np.maximum(each["min"] - usual, usual - each["max"]) > np.log1p(least_change)
    drifted = steady & ((each["mean"] - usual).abs() > _DEVIATIONS * each["spread"])
    found: pd.DataFrame = each.assign(change=np.expm1(each["mean"] - usual))[drifted][["change"]].reset_index()
    return found
