"""Distributions of annual maxima."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._likelihood import Doubles, Levels, checked, fit, normal_score, reduced, stretched, yearly_rate

FEWEST_FOR_GUMBEL, FEWEST_FOR_GEV = 10, 20
_MAXIMA = "annual maxima"


class Gumbel(NamedTuple):
    """F(x) = exp(-exp(-(x - location) / scale))."""

    location: float
    scale: float

    @classmethod
    def from_moments(cls, mean: float, deviation: float) -> "Gumbel":
        scale = deviation * math.sqrt(6) / math.pi
        return cls(mean - np.euler_gamma * scale, scale)

    def level(self, periods_y: ArrayLike, per_year: float = 1.0) -> Doubles:
        """For maxima of which a year has `per_year`, so that its own maximum follows F to that power."""
        return np.asarray(self.location - self.scale * np.log(yearly_rate(periods_y) / per_year))


def gumbel_levels(maxima: ArrayLike, periods_y: ArrayLike, confidence: float = 0.95) -> Levels:
    """By maximum likelihood."""
    return _by_likelihood(checked(maxima, FEWEST_FOR_GUMBEL, _MAXIMA), periods_y, confidence, [0.0, 0.0])


def gev_levels(maxima: ArrayLike, periods_y: ArrayLike, confidence: float = 0.95) -> Levels:
    """The generalised extreme-value distribution, F = exp(-(1 + ξ z)^(-1/ξ)), by maximum likelihood."""
    return _by_likelihood(checked(maxima, FEWEST_FOR_GEV, _MAXIMA), periods_y, confidence, [0.0, 0.0, 0.0])


def moment_levels(maxima: ArrayLike, periods_y: ArrayLike, confidence: float = 0.95) -> Levels:
    """Gumbel by moments, mean + K s. Its standard error is s √((1 + 1.1396 K + 1.1 K²) / n)."""
    sample = checked(maxima, FEWEST_FOR_GUMBEL, _MAXIMA)
    mean, deviation = float(sample.mean()), float(sample.std(ddof=1))
    gumbel = Gumbel.from_moments(mean, deviation)
    value = gumbel.level(periods_y)
    factor = (value - mean) / deviation
    margin = normal_score(confidence) * deviation * np.sqrt((1 + 1.1396 * factor + 1.1 * factor**2) / len(sample))
    return Levels(value, value - margin, value + margin, *gumbel)


def trend_chance(maxima: ArrayLike) -> float:
    """How likely a steady climate is to give so strong a trend in values in order of time (Mann-Kendall)."""
    sample = np.asarray(maxima, float)
    n, ties = len(sample), np.unique(sample, return_counts=True)[1]
    score = abs(np.triu(np.sign(sample[None] - sample[:, None])).sum())
    variance = (n * (n - 1) * (2 * n + 5) - (ties * (ties - 1) * (2 * ties + 5)).sum()) / 18
    return math.erfc(score / math.sqrt(2 * variance)) if variance else 1.0


def _by_likelihood(sample: Doubles, periods_y: ArrayLike, confidence: float, start: list[float]) -> Levels:
    """The parameters are the location, the log of the scale and perhaps the shape, for standardised values."""
    guess = Gumbel.from_moments(float(sample.mean()), float(sample.std()))
    standard, wanted = (sample - guess.location) / guess.scale, -np.log(np.atleast_1d(yearly_rate(periods_y)))

    def shape(rows: Doubles) -> Doubles:
        return np.asarray(rows[:, 2:].sum(axis=1, keepdims=True))

    def cost(rows: Doubles) -> Doubles:
        y = reduced((standard - rows[:, :1]) * np.exp(-rows[:, 1:2]), shape(rows))
        return np.asarray((rows[:, 1:2] + (1 + shape(rows)) * y + np.exp(-y)).sum(axis=1))

    def level(rows: Doubles) -> Doubles:
        return guess.location + guess.scale * (rows[:, :1] + np.exp(rows[:, 1:2]) * stretched(wanted, shape(rows)))

    best, (value, low, high) = fit(cost, level, start, confidence)
    return Levels(value, low, high, guess.location + guess.scale * best[0], guess.scale * math.exp(best[1]), *best[2:])
