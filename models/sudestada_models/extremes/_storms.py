"""The peaks of independent storms, and the return levels that follow from them."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._annual import Gumbel
from ._likelihood import Doubles, Levels, checked, fit, reduced, stretched, yearly_rate

FEWEST_STORMS, FEWEST_EXCESSES = 20, 30
_RESAMPLES = 400


def independent_peaks(values: pd.Series, separation_days: float = 4.0) -> pd.Series:
    """Of a series indexed by time, the values that no other within the separation exceeds. Of equals, the first."""
    ordered = values.dropna().sort_index(kind="stable")
    ranks = (-ordered).rank(method="first")
    best = ranks.rolling(pd.Timedelta(days=2 * separation_days), center=True, closed="neither").min()
    return pd.Series(ordered[ranks.to_numpy() == best.to_numpy()])


def threshold_for(peaks: ArrayLike, count: int) -> float:
    """The highest level that so many peaks exceed. It lies between two values, as records are full of ties."""
    ordered = np.sort(np.asarray(peaks, float))[::-1]
    last = ordered[:count][-1]
    below = ordered[ordered < last]
    return float((last + below[0]) / 2 if len(below) else np.nextafter(last, -np.inf))


def storm_levels(peaks: ArrayLike, years: float | None, periods_y: ArrayLike, confidence: float = 0.95) -> Levels:
    """The method of independent storms: a least-squares line on Gumbel paper (Lassig et al. 2011, section 2.6).

    A year's maximum follows that distribution to the power of the storms in a year. With `years` None that power is
    left out, as in the paper, and a return period counts storms, not years. The limits come from resampling the storms.
    """
    sample = checked(peaks, FEWEST_STORMS, "storms over the threshold")
    n = len(sample)
    paper = -np.log(-np.log(np.arange(1, n + 1) / (n + 1)))
    samples = np.sort(np.vstack([sample, np.random.default_rng(0).choice(sample, (_RESAMPLES, n))]))
    anomalies = samples - samples.mean(axis=1, keepdims=True)
    scales = (anomalies**2).sum(axis=1) / np.maximum(anomalies @ paper, 1e-12)
    locations = samples.mean(axis=1) - scales * paper.mean()
    wanted = np.atleast_1d(Gumbel(0, 1).level(periods_y, n / years if years else 1))
    levels = locations[:, None] + scales[:, None] * wanted
    low, high = np.quantile(levels[1:], [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
    return Levels(levels[0], low, high, locations[0], scales[0])


def pareto_levels(
    peaks: ArrayLike, threshold: float, years: float, periods_y: ArrayLike, confidence: float = 0.95
) -> Levels:
    """Peaks over a threshold: a generalised Pareto distribution by maximum likelihood, and Poisson arrivals.

    A level that would lie under the threshold is NaN. The limits leave out the small doubt about the rate of arrival.
    """
    excesses = np.asarray(peaks, float) - threshold
    excesses = checked(excesses[excesses > 0], FEWEST_EXCESSES, "peaks over the threshold")
    unit = float(excesses.mean())
    wanted = np.log(len(excesses) / years / np.atleast_1d(yearly_rate(periods_y)))
    wanted[wanted < 0] = np.nan

    def cost(rows: Doubles) -> Doubles:
        y = reduced(excesses / unit * np.exp(-rows[:, :1]), rows[:, 1:])
        return np.asarray((rows[:, :1] + (1 + rows[:, 1:]) * y).sum(axis=1))

    def level(rows: Doubles) -> Doubles:
        return threshold + unit * np.exp(rows[:, :1]) * stretched(wanted, rows[:, 1:])

    best, (value, low, high) = fit(cost, level, [0.0, 0.0], confidence)
    return Levels(value, low, high, threshold, unit * math.exp(best[0]), best[1])
