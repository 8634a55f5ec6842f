"""Runs of wet days and of dry days."""

import numpy as np
import pandas as pd


def spells(days: pd.DataFrame, wet_mm: float = 1.0) -> pd.DataFrame:
    """From rain by consecutive date: each spell's `platform`, `kind` (wet or dry), `start`, `days` and `rain` (mm).

    A wet day has at least `wet_mm`. A spell that touches a gap or an end of the record is not `whole`: it may have
    been longer. `normal` is the gauge's mean rain for those dates, or the network's if it never had any.
    """
    usual = days.groupby(pd.DatetimeIndex(days.index).month).transform("mean")
    never = days.sum().to_numpy() == 0
    usual.loc[:, never] = np.tile(usual.loc[:, ~never].median(axis=1).to_numpy()[:, None], never.sum())
    rain, normal = (
        np.pad(each.to_numpy(float).T, ((0, 0), (1, 1)), constant_values=np.nan).ravel() for each in (days, usual)
    )
    state = np.where(np.isnan(rain), -1, rain >= wet_mm)
    starts = np.flatnonzero(np.diff(state, prepend=-2))
    ends, total = np.append(starts[1:], len(state)), np.add.reduceat(rain, starts)
    normal = np.add.reduceat(normal, starts)
    starts, ends, total, normal = (each[state[starts] >= 0] for each in (starts, ends, total, normal))
    gauge, row = np.divmod(starts, len(days) + 2)
    return pd.DataFrame(
        {
            "platform": days.columns[gauge],
            "kind": np.where(state[starts] == 1, "wet", "dry"),
            "start": days.index[row - 1],
            "days": ends - starts,
            "rain": total,
            "normal": normal,
            "whole": (state[starts - 1] >= 0) & (state[ends] >= 0),
        }
    )


def spell_summary(found: pd.DataFrame) -> pd.DataFrame:
    """By `platform` and `kind`: the whole spells' count, mean and 95th percentile, and the longest of all."""
    keys = ["platform", "kind"]
    whole = found[found["whole"]].groupby(keys)["days"]
    longest = found.loc[found.groupby(keys)["days"].idxmax()].set_index(keys).add_prefix("longest_")
    table = pd.DataFrame({"count": whole.size(), "mean_days": whole.mean(), "p95_days": whole.quantile(0.95)})
    last = found.groupby("platform").tail(1).set_index(keys)[["start", "days"]].add_prefix("last_")
    return table.reindex(longest.index).fillna({"count": 0}).astype({"count": int}).join([longest, last]).reset_index()
