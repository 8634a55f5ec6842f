"""Monthly differences from a reference station, against the band of a baseline."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..soil._evapotranspiration import _vapour_pressure

FEWEST_BASELINE_YEARS = 8
_SUSTAINED_MONTHS, _LEAST_SHARE_OF_DAYS = 3, 0.8
_LEAST_SPREAD = 0.03
"""About the rounding of a mean that is given in tenths."""


def monthly_means(days: pd.DataFrame, stated: pd.DataFrame, variable: str) -> pd.DataFrame:
    """By month and platform, from rows of `platform` and `time`: `stated` monthly values, else 80 % of the days.

    `vapour_pressure` (hPa) comes from the dew point.
    """
    tables = []
    for rows, share in ((stated, 0.0), (days, _LEAST_SHARE_OF_DAYS)):
        given = rows.reindex(columns=["dewpoint", variable]).to_numpy(float)
        values = pd.Series(10 * _vapour_pressure(given[:, 0]) if variable == "vapour_pressure" else given[:, 1])
        month = pd.DatetimeIndex(rows["time"]).to_period("M")
        months = values.groupby([month, rows["platform"].to_numpy()]).agg(["mean", "count"])
        length = pd.PeriodIndex(months.index.get_level_values(0), freq="M").days_in_month.to_numpy()
        tables.append(months["mean"][months["count"] >= np.maximum(share * length, 1)])
    if not (tables := [table for table in tables if len(table)]):
        return pd.DataFrame()
    table: pd.DataFrame = pd.concat(tables).groupby(level=[0, 1]).first().unstack()
    return table.reindex(pd.period_range(table.index.min(), table.index.max()))


def false_alarm_rate(years: ArrayLike, sigmas: float = 3.0) -> NDArray[np.float64]:
    """The chance that a new Gaussian value falls outside m ± kσ, when m and σ come from so many years.

    It is 2 P(t > k/√(1 + 1/n)), with n - 1 degrees of freedom: 1.5 % for 3σ and twelve years, against 0.27 % if they
    were known.
    """
    from scipy.special import stdtr

    count = np.asarray(years, float)
    return np.asarray(2 * stdtr(count - 1, -sigmas / np.sqrt(1 + 1 / count)))


def watch(difference: pd.Series, baseline: tuple[int, int], sigmas: float = 3.0) -> pd.DataFrame:
    """From station less reference by consecutive month, those from the baseline's first year on.

    `low` and `high` bound the band of the calendar month; they are NaN with under eight baseline years. `side` is -1
    below it, 1 above and 0 within. A baseline month is judged by the band of the other years, which shows how often
    these very data give a false alarm. `run` counts the months in a row on one side.
    """
    difference = difference[pd.PeriodIndex(difference.index).year >= baseline[0]]
    months = pd.PeriodIndex(difference.index)
    is_baseline = months.year <= baseline[1]
    by_month = difference.where(is_baseline).groupby(months.month)
    count = by_month.transform("count").where(lambda years: years >= FEWEST_BASELINE_YEARS)
    mean, spread = by_month.transform("mean").where(count.notna()), by_month.transform("std")
    departure, half = difference - mean, sigmas * spread.clip(lower=_LEAST_SPREAD)
    without = departure * count / (count - 1)
    others = ((spread**2 * (count - 1) - departure * without) / (count - 2)).clip(lower=_LEAST_SPREAD**2) ** 0.5
    score = (departure / half).mask(is_baseline, without / (sigmas * others))
    side = np.sign(score) * (score.abs() > 1) + 0.0
    outside = side.where(~is_baseline & (side != 0))
    return pd.DataFrame(
        {
            "difference": difference,
            "low": mean - half,
            "high": mean + half,
            "side": side,
            "baseline": is_baseline,
            "run": outside.notna().groupby((outside != outside.shift()).cumsum()).cumsum(),
            "false_alarm_pct": 100 * false_alarm_rate(count, sigmas),
        }
    )


def watch_summary(months: pd.DataFrame) -> dict[str, Any] | None:
    """Of a `watch`; None if no month after the baseline could be judged.

    The last month's `status` is `inside`, `outside`, or `sustained` from its third month in a row on one side.
    """
    judged = months.dropna(subset="side")
    baseline, later = judged[judged["baseline"]], judged[~judged["baseline"]]
    if later.empty:
        return None
    last, run = later.iloc[-1], int(later["run"].iloc[-1])
    sustained = later.index[later["run"] == _SUSTAINED_MONTHS] - (_SUSTAINED_MONTHS - 1)
    return {
        "period": str(later.index[-1]),
        "value": last["difference"],
        "low": last["low"],
        "high": last["high"],
        "status": "sustained" if run >= _SUSTAINED_MONTHS else "outside" if run else "inside",
        "since": str(later.index[-run]) if run else "",
        "months": len(later),
        "outside": int((later["side"] != 0).sum()),
        "by_chance": later["false_alarm_pct"].sum() / 100,
        "false_alarm_pct": later["false_alarm_pct"].mean(),
        "baseline_outside_pct": 100 * (baseline["side"] != 0).mean(),
        "first_sustained": str(sustained[0]) if len(sustained) else "",
    }
