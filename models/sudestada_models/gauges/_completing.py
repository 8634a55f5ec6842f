"""Monthly totals that can be compared between gauges, although some of their days are missing."""

import numpy as np
import pandas as pd

from ._neighbours import neighbours, reference

_LEAST_SHARE_OF_DAYS = 2 / 3


def completed_totals(days: pd.DataFrame, whole: pd.DataFrame, least_correlation: float) -> pd.DataFrame:
    """The `whole` months' totals, and those of the months with two thirds of their days.

    A missing day gets the neighbours' rain, times the gauge's ratio to them on the measured days of that year. Unlike
    a regression on the whole record, this keeps the level that the gauge had at the time, so it blurs no break.
    """
    dates = pd.DatetimeIndex(days.index)
    by_month = days.groupby(dates.to_period("M"))
    lengths = by_month.size()
    lacking = whole.isna() & by_month.count().ge(_LEAST_SHARE_OF_DAYS * lengths, axis=0)
    if not lacking.any(axis=None):
        return whole
    rough = whole.mask(lacking, by_month.mean().mul(lengths, axis=0))
    values, near = days.to_numpy(float), neighbours(rough, least_correlation)
    totals = whole.copy()
    for gauge in np.flatnonzero(lacking.any()).tolist():
        name = days.columns[gauge]
        own = pd.Series(values[:, gauge], dates)
        theirs = pd.Series(reference(values, gauge, near[gauge], fewest=1), dates)
        caught, expected = (
            rain.where(other.notna()).groupby(dates.year).transform("sum")
            for rain, other in ((own, theirs), (theirs, own))
        )
        estimated = own.fillna(theirs * (caught / expected).where(expected > 0, 1))
        summed = estimated.groupby(dates.to_period("M")).sum(skipna=False)
        totals[name] = totals[name].mask(lacking[name], summed)
    return totals
