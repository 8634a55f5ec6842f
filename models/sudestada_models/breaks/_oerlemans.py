"""Oerlemans's signal-to-noise ratio and its empirical critical values, after Yuchechen (2014).

A monthly series is a `pandas.Series` with a monthly `PeriodIndex`; months may be absent or NaN.
"""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

_BETAS = np.concatenate([np.arange(0, 5, 0.25), np.arange(5, 51)])
_LONG_WINDOWS = range(10, 21)
_CLASS_WIDTH, _LARGEST = 0.025, 10.0


def consecutive(series: pd.Series) -> pd.Series:
    """Every month from the first value to the last."""
    if not isinstance(series.index, pd.PeriodIndex) or series.index.freqstr != "M" or series.index.has_duplicates:
        raise ValueError("a monthly series needs a PeriodIndex of months, each at most once")
    known = series.astype(float).replace([np.inf, -np.inf], np.nan).dropna()
    return known.reindex(pd.period_range(known.index.min(), known.index.max())) if len(known) else known


def signal_to_noise(values: ArrayLike, n: int, betas: ArrayLike = _BETAS) -> Doubles:
    """γ = |a|/√ε, with a row for each value and a column for each β.

    In the window of 2n + 1 values about each, less their mean, a is the least-squares amplitude of
    f(j) = arctan(βj)/arctan(βn), j = -n…n, and ε the mean squared residual. β = 0 is a line and a large β a step.
    It is NaN where the window is incomplete.
    """
    beta = np.maximum(np.atleast_1d(np.asarray(betas, float)), 1e-9)
    shapes = np.arctan(np.outer(np.arange(-n, n + 1), beta)) / np.arctan(beta * n)
    windows = sliding_window_view(np.pad(np.asarray(values, float), n, constant_values=np.nan), 2 * n + 1)
    windows = windows - windows[:, :1]  # so that a constant leaves no rounding error
    power = (shapes**2).sum(axis=0)
    amplitude = windows @ shapes / power
    noise = windows.var(axis=1, keepdims=True) - amplitude**2 * power / (2 * n + 1)
    return np.asarray(np.abs(amplitude) / np.sqrt(np.maximum(noise, 1e-200)))


def _critical(gamma: Doubles, months: NDArray[np.int64], probability: float) -> Doubles:
    """For each calendar month, the upper edge of the histogram's class in which the probability is reached."""
    critical = np.full(12, np.nan)
    for month in range(12):
        if (sample := gamma[(months == month + 1) & np.isfinite(gamma[:, 0])]).size:
            quantile = np.quantile(sample, probability, method="inverted_cdf")
            critical[month] = min((quantile // _CLASS_WIDTH + 1) * _CLASS_WIDTH, _LARGEST)
    return critical


def critical_values(series: pd.Series, probability: float = 0.95) -> pd.DataFrame:
    """γc by calendar month (rows) and n from 2 to 20 (columns), from the series' own γ for every β from 0 to 50."""
    series = consecutive(series)
    months = pd.PeriodIndex(series.index).month.to_numpy()
    return pd.DataFrame(
        {n: _critical(signal_to_noise(series, n), months, probability) for n in range(2, 21)}, index=range(1, 13)
    )


def exceedances(series: pd.Series, critical: pd.DataFrame) -> pd.DataFrame:
    """For each month, in how many `cases` of n from 10 to 20 and β it has γ > γc, and the `gamma_sum` of those.

    Both are NaN where no window is complete. Up to one case in twenty exceeds in any series, noise included.
    """
    series = consecutive(series)
    limits = critical.loc[pd.PeriodIndex(series.index).month]
    gamma = np.hstack([signal_to_noise(series, n) for n in _LONG_WINDOWS])
    over = gamma > limits[list(_LONG_WINDOWS)].to_numpy().repeat(len(_BETAS), axis=1)
    table = pd.DataFrame({"cases": over.sum(axis=1), "gamma_sum": gamma.sum(axis=1, where=over)}, series.index)
    return table.where(pd.Series(np.isfinite(gamma[:, 0]), series.index), axis=0)
