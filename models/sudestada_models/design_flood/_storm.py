"""The design storm."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

SHARES, LOSSES, LATER_LOSS = (0.20, 0.40, 0.25, 0.15), (15.0, 10.0, 7.0, 7.0), 8.0
"""Of the paper's four blocks of 6 h; after them the ground is flooded, and loses only so much a day."""


def probable_maximum(mean: ArrayLike, deviation: ArrayLike, factor: float = 10.0) -> NDArray[np.float64]:
    """Hershfield's mean + K s of annual maxima. It is an envelope, and has no return period."""
    return np.asarray(mean + factor * np.asarray(deviation, float))


def daily_totals(amounts: pd.Series, hours: pd.Series, of_24_h: pd.Series) -> pd.Series:
    """The rain of each day that is wholly known, from reports indexed by time: amounts of so many hours, or of 24 h.

    Days end at the hour when totals of 24 h usually come, or else at midnight. Amounts without a period, as a logger's,
    cover the usual step. Amounts of different periods overlap, and are never added together.
    """
    totals = of_24_h.fillna(amounts.where(hours.to_numpy() == 24)).dropna()
    ends = pd.DatetimeIndex(totals.index).round("h")
    end = pd.Timedelta(hours=np.bincount(ends.hour, minlength=1).argmax())
    usual = ends - end == (ends - end).normalize()
    days = totals[usual].groupby(ends[usual] - end - pd.Timedelta(days=1)).max()
    parts = pd.DataFrame({"rain": amounts, "hours": hours}).dropna(subset="rain").reset_index(names="time")
    step = parts.loc[parts["hours"].isna(), "time"].drop_duplicates().diff().median() / pd.Timedelta(hours=1)
    parts = parts.fillna({"hours": step}).drop_duplicates(["time", "hours"])
    day = (parts["time"] - end - pd.Timedelta(seconds=1)).dt.normalize()
    sums = parts.groupby([day, parts["hours"].rename("period")])[["rain", "hours"]].sum()
    whole = sums.loc[np.isclose(sums["hours"], 24), "rain"].groupby(level=0).max()
    return days.combine_first(whole).sort_index()


def running_totals(daily_rain: pd.Series, days: int) -> pd.Series:
    """The rain of so many days up to each date. Where some are missing it is the least that fell, so none is lost."""
    return daily_rain.dropna().sort_index().rolling(pd.Timedelta(days=days)).sum()


def storm_blocks(
    depths: Sequence[float],
    shares: Sequence[float] = SHARES,
    losses: Sequence[float] = LOSSES,
    later_loss: float = LATER_LOSS,
) -> pd.DataFrame:
    """`start_h`, `end_h`, `rain`, `loss` and `effective`, from the depths of 24 h and perhaps of 48 h and 72 h.

    The first day is split into equal blocks by `shares`. What each later day adds falls evenly.
    """
    added = np.diff(np.maximum.accumulate(depths))
    edges = np.r_[np.linspace(0, 24, len(shares) + 1), 24 * np.arange(2, len(depths) + 1)]
    rain = np.r_[depths[0] * np.asarray(shares), added]
    loss = np.minimum(rain, np.r_[losses, np.full(len(added), later_loss)])
    return pd.DataFrame(
        {"start_h": edges[:-1], "end_h": edges[1:], "rain": rain, "loss": loss, "effective": rain - loss}
    )
