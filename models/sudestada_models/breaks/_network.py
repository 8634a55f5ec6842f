"""Breaks across stations, after Yuchechen (2014)."""

import numpy as np
import pandas as pd

from ._oerlemans import consecutive


def longest_gap(series: pd.Series) -> int:
    """The most consecutive months without a value, between the first value and the last."""
    return int(np.diff(np.flatnonzero(consecutive(series).notna())).max(initial=1) - 1)


def count_across(stations: pd.DataFrame) -> pd.DataFrame:
    """From rows of `platform`, `month`, the `exceedances` and `is_break`, a row for each month.

    `examined` counts the stations with a complete window, `cases` and `gamma_sum` are their totals, and `platforms`
    names those that contribute. `rank` numbers the five months with the largest sum. `stations_with_break` counts those
    with a significant break within three months, as one shift is seldom dated alike at all.
    """
    stations = stations.sort_values(["platform", "month"])
    near = stations.groupby("platform")["is_break"].transform(lambda each: each.rolling(7, 1, center=True).max())
    months = stations.assign(near=near).groupby("month")
    table = months[["cases", "gamma_sum"]].sum(min_count=1)
    table.insert(0, "examined", months["cases"].count())
    names = stations[stations["cases"] > 0].groupby("month")["platform"].agg(" ".join)
    rank = table["gamma_sum"].where(table["cases"] > 0).rank(method="first", ascending=False)
    return table.assign(
        platforms=names.reindex(table.index, fill_value=""),
        rank=rank.where(rank <= 5),
        stations_with_break=months["near"].sum().astype(int),
    ).reset_index()
