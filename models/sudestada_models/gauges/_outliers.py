"""Totals that the neighbours do not bear out."""

import numpy as np
import pandas as pd

from ._neighbours import Doubles, Neighbours, reference

_FEWEST = 36
_LEAST_SPREAD = 0.25
"""In √mm: the rounding of a dry climate's totals is no error."""


def find_outliers(totals: pd.DataFrame, near: list[Neighbours], limit: float = 4.0) -> pd.DataFrame:
    """`platform`, `month`, `rain`, `expected` (mm), `deviations`, and the `round` in which each was found.

    A total is flagged if its root is over `limit` standard deviations from that of the neighbours' mean. The flagged
    are set aside and all is computed again, until none is left. Of neighbours in one month, a round takes only the
    worst, since a wrong total also spoils what is expected of the others.
    """
    values, rows = totals.to_numpy(float, copy=True), []
    season = pd.PeriodIndex(totals.index).month.to_numpy()
    for number in range(1, len(values)):
        expected = np.column_stack([reference(values, gauge, own) for gauge, own in enumerate(near)])
        trust = np.column_stack([_trust(values, own) for own in near])
        deviations = _standardised((np.sqrt(values) - np.sqrt(expected)) * trust, season)
        size = np.abs(deviations)
        worst = np.column_stack([size[:, own.columns].max(axis=1, initial=limit) for own in near])
        if not (flagged := (size > limit) & (size >= worst)).any():
            break
        rows += [
            (totals.columns[gauge], totals.index[row], *(a[row, gauge] for a in (values, expected, deviations)), number)
            for row, gauge in np.argwhere(flagged)
        ]
        values[flagged] = np.nan
    table = pd.DataFrame(rows, columns=["platform", "month", "rain", "expected", "deviations", "round"])
    return table.sort_values(["platform", "month"], ignore_index=True)


def _trust(values: Doubles, near: Neighbours) -> Doubles:
    """Below 1 while the best neighbour is away: the scatter about a neighbour goes as √(1 - r²)."""
    scatter = np.sqrt(1 - near.correlation.clip(0, 0.99) ** 2)
    present = np.where(np.isfinite(values[:, near.columns]), scatter, 1)
    return np.asarray(scatter.min(initial=1) / present.min(axis=1, initial=1))


def _standardised(residuals: Doubles, month: Doubles) -> Doubles:
    """By the mean and spread of the three calendar months around each, as showers scatter more than fronts; else 0."""
    table, result = pd.DataFrame(residuals), np.zeros(residuals.shape)
    for number in np.unique(month):
        season = table[(month - number + 1) % 12 <= 2]
        enough = season.count() >= _FEWEST
        spread = season.std().where(enough, table.std().where(table.count() >= _FEWEST)).clip(lower=_LEAST_SPREAD)
        result[month == number] = (table[month == number] - season.mean().where(enough, table.mean())) / spread
    return np.nan_to_num(result)
