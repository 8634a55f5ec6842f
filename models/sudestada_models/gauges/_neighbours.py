"""Which stations vary together, and what a gauge's neighbours say that it caught."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Doubles = NDArray[np.float64]
_CANDIDATES, _IN_REFERENCE = 16, 8
_FEWEST_MONTHS, _FEWEST_YEARS = 36, 9


class Neighbours(NamedTuple):
    """Of one station, the best first."""

    columns: NDArray[np.intp]
    correlation: Doubles


def neighbours(totals: pd.DataFrame, least_correlation: float = 0.3) -> list[Neighbours]:
    """For each column of monthly or yearly values, by the correlation of their anomalies' changes from row to row.

    Neither the annual cycle nor a break has much effect on that.
    """
    month = pd.PeriodIndex(totals.index).month
    changes = (totals - totals.groupby(month).transform("mean")).diff()
    table = changes.corr(min_periods=_FEWEST_MONTHS if month.nunique() > 1 else _FEWEST_YEARS).to_numpy(copy=True)
    np.fill_diagonal(table, np.nan)
    best = [np.argsort(-row, kind="stable")[: min((row >= least_correlation).sum(), _CANDIDATES)] for row in table]
    return [Neighbours(columns, row[columns]) for columns, row in zip(best, table, strict=True)]


def best_present(values: Doubles, most: int) -> NDArray[np.bool_]:
    """In each row, the first so many columns that have a value."""
    present = np.isfinite(values)
    return np.asarray(present & (present.cumsum(axis=1) <= most))


def reference(values: Doubles, gauge: int, near: Neighbours, fewest: int = 2) -> Doubles:
    """The mean of the best neighbours with a value, each scaled to the gauge's mean. NaN with under `fewest`.

    The weights are r²/(1 - r²), the ratio of signal to noise, with a limit so that a twin does not speak alone.
    """
    own, others = values[:, [gauge]], values[:, near.columns]
    both = np.isfinite(own + others)
    theirs = np.where(both, others, 0).sum(axis=0)
    scaled = others * np.where(both, own, 0).sum(axis=0) / np.where(theirs > 0, theirs, np.nan)
    used, square = best_present(scaled, _IN_REFERENCE), near.correlation.clip(0.05, 0.95) ** 2
    weights = used * square / (1 - square)
    total = np.where(used.sum(axis=1) >= fewest, weights.sum(axis=1), np.nan)
    return np.asarray((np.nan_to_num(scaled) * weights).sum(axis=1) / total)
