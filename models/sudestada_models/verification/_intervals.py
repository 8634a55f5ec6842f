"""Confidence intervals for independent samples (MET's User's Guide, appendix D)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = Any
"""A number, an array or a column."""
Interval = tuple[Numbers, Numbers]

_LARGE_SAMPLE = 30
_MOST_FOR_EXACT_CHI_SQUARE = 50


def normal_quantile(alpha: float) -> float:
    from scipy.special import ndtri

    return float(ndtri(1 - alpha / 2))


def of_mean(mean: Numbers, deviation: Numbers, n: Numbers, alpha: float) -> Interval:
    """Student's t below 30 values, and the normal distribution from there on."""
    from scipy.special import stdtrit

    quantile = np.where(n < _LARGE_SAMPLE, stdtrit(n - 1.0, 1 - alpha / 2), normal_quantile(alpha))
    return mean - quantile * deviation / np.sqrt(n), mean + quantile * deviation / np.sqrt(n)


def of_deviation(deviation: Numbers, n: Numbers, alpha: float) -> Interval:
    """From the quantiles of chi-square. For large samples they are Wilson and Hilferty's approximation, as in MET."""
    from scipy.special import chdtri

    if n <= _MOST_FOR_EXACT_CHI_SQUARE:
        low, high = (deviation * np.sqrt((n - 1) / chdtri(n - 1, tail)) for tail in (alpha / 2, 1 - alpha / 2))
        return low, high
    spread, z = 2 / (9 * (n - 1)), normal_quantile(alpha)
    low, high = (deviation / (1 - spread + side * np.sqrt(spread)) ** 1.5 for side in (z, -z))
    return low, high


def of_correlation(correlation: Numbers, n: Numbers, alpha: float) -> Interval:
    """By Fisher's transformation."""
    half = normal_quantile(alpha) / np.sqrt(np.where(n > 3, n - 3, np.nan))
    return np.tanh(np.arctanh(correlation) - half), np.tanh(np.arctanh(correlation) + half)


def of_proportion(share: Numbers, n: Numbers, alpha: float) -> Interval:
    """Wilson's score interval."""
    z = normal_quantile(alpha)
    centre, half = share + z**2 / (2 * n), z * np.sqrt(share * (1 - share) / n + z**2 / (4 * n**2))
    return np.maximum(centre - half, 0) / (1 + z**2 / n), (centre + half) / (1 + z**2 / n)


def of_replicates(replicates: Mapping[str, NDArray[Any]], alpha: float) -> dict[str, float]:
    """Percentile bootstrap limits, as `NAME_BCL` and `NAME_BCU`, from the replicates in which a statistic exists."""
    limits = {}
    for name, values in replicates.items():
        if len(known := values[np.isfinite(values)]):
            limits[f"{name}_BCL"], limits[f"{name}_BCU"] = np.quantile(known, [alpha / 2, 1 - alpha / 2])
    return limits


def named(intervals: Mapping[str, Interval]) -> dict[str, Numbers]:
    """Parametric limits, as `NAME_NCL` and `NAME_NCU`."""
    return {
        f"{name}_{end}": limit
        for name, limits in intervals.items()
        for end, limit in zip(("NCL", "NCU"), limits, strict=True)
    }


def plain(statistics: Mapping[str, Numbers]) -> dict[str, float]:
    """What is undefined or infinite becomes NaN."""
    return {name: float(value) if np.isfinite(value) else np.nan for name, value in statistics.items()}
