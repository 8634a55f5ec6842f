"""Design winds from the distribution of all 10-minute means. Equations are those of Lassig et al. (2011); m/s."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._likelihood import Doubles, checked, yearly_rate

EVENTS_A_YEAR = 23037.0
"""Independent 10-minute means (eq. 14)."""
IEC_MEAN_TO_REFERENCE, IEC_REFERENCE_TO_GUST = 5.0, 1.4
"""Eqs. 2 and 24."""
TURBINE_CLASSES = {"IV": (6.0, 30.0, 42.0), "III": (7.5, 37.5, 52.5), "II": (8.5, 42.5, 60.0), "I": (10.0, 50.0, 70.0)}
"""The mean, reference and survival speeds that each is built for (Table I, from IEC 61400-1 of 1994)."""
_YEAR_S, _SLOWEST_HZ, _GUST_HZ = 3.15576e7, 1 / 7200, 0.5 / 3
_BLOCK_DAYS, _RESAMPLES = 10, 200


class Weibull(NamedTuple):
    """F(v) = 1 - exp(-(v / scale)^shape) of the winds that are not calms (eq. 1)."""

    scale: float
    shape: float
    calm_share: float = 0.0

    @classmethod
    def from_mean(cls, mean: float, shape: float) -> "Weibull":
        """Eq. 9."""
        return cls(mean / math.gamma(1 + 1 / shape), shape)

    def exact_level(self, periods_y: ArrayLike) -> Doubles:
        """EWTS II: the 10-minute mean of each return period (eq. 5)."""
        chance = -np.expm1(-yearly_rate(periods_y) / EVENTS_A_YEAR) / (1 - self.calm_share)
        return np.asarray(self.scale * (-np.log(chance)) ** (1 / self.shape))

    def gumbel_level(self, periods_y: ArrayLike) -> Doubles:
        """EWTS II: the same in its Gumbel limit (eq. 11)."""
        log_n = math.log(EVENTS_A_YEAR * (1 - self.calm_share))
        mode = self.scale * log_n ** (1 / self.shape)
        return np.asarray(mode * (1 - np.log(yearly_rate(periods_y)) / (self.shape * log_n)))

    def gust_level(self, periods_y: ArrayLike, height_m: float = 10.0, roughness_m: float = 0.03) -> Doubles:
        """EWTS II: the 3 s gust, as normal about each mean with σ = q v / ln(z / z0) (eqs. 18, 20, 22 and 23)."""
        from scipy.special import ndtr

        reference = float(self.exact_level(50))
        kept, frequency = _three_second_turbulence(reference, height_m)
        edges, gusts = reference * np.linspace(0, 3, 121), reference * np.linspace(0.5, 3, 26)
        means = (edges[1:] + edges[:-1]) / 2
        shares = -np.diff(np.exp(-((edges / self.scale) ** self.shape))) * (1 - self.calm_share)
        beyond = ndtr((1 - gusts[:, None] / means) * math.log(height_m / roughness_m) / kept) @ shares
        wanted = yearly_rate(periods_y) / (frequency * _YEAR_S)
        return np.asarray(np.interp(-np.log(wanted), -np.log(beyond + 1e-300), gusts, left=np.nan, right=np.nan))


def _three_second_turbulence(speed: float, height_m: float) -> tuple[float, float]:
    """The share q of σ that 3 s means keep (eq. 19), and how many of them a second are independent (eq. 12).

    The paper names no spectrum. This is Kaimal's, S ∝ (1 + 6 f L / v)^(-5/3), with L = 5.67 z up to 60 m.
    """
    time_scale = 6 * 5.67 * min(height_m, 60) / speed
    hertz = np.linspace(_SLOWEST_HZ, _GUST_HZ, 400)
    spectrum = (1 + time_scale * hertz) ** (-5 / 3)
    lost = ((1 + time_scale * _GUST_HZ) / (1 + time_scale * _SLOWEST_HZ)) ** (-2 / 3)
    return math.sqrt(1 - lost), math.sqrt(np.trapezoid(hertz**2 * spectrum) / np.trapezoid(spectrum))


def weibull_fits(speeds: pd.Series) -> tuple[list[Weibull], Doubles]:
    """Maximum likelihood without the calms (eqs. 25 and 26), and the mean with them, of a series indexed by time.

    The first is the record's. The others are of resampled 10-day blocks, as neighbouring winds are not independent.
    """
    from scipy.sparse import coo_array

    speeds = speeds.dropna().round(2)
    checked(speeds[speeds > 0], 100, "winds that are not calms")
    classes, of_class = np.unique(speeds.to_numpy(), return_inverse=True)
    of_block, blocks = pd.factorize(pd.DatetimeIndex(speeds.index).floor(f"{_BLOCK_DAYS}D"))
    drawn = np.random.default_rng(0).multinomial(len(blocks), np.full(len(blocks), 1 / len(blocks)), _RESAMPLES)
    by_block = coo_array((np.ones(len(speeds)), (of_class, of_block))).tocsr()
    counts = (by_block @ np.vstack([np.ones(len(blocks)), drawn]).T).T
    counts = counts[counts[:, classes > 0].any(axis=1)]
    windy, logs = counts[:, classes > 0], np.log(classes[classes > 0])
    shares = windy / windy.sum(axis=1, keepdims=True)
    log_shape, width = np.full(len(counts), 0.7), 1.0
    for _ in range(18):  # by bisection, between 0.27 and 15
        shape = np.exp(log_shape)
        weights = shares * np.exp(shape[:, None] * logs)
        log_shape += np.where(weights @ logs / weights.sum(axis=1) - shares @ logs < 1 / shape, width, -width)
        width /= 2
    scale, total = weights.sum(axis=1) ** (1 / shape), counts.sum(axis=1)
    calm = 1 - windy.sum(axis=1) / total
    return [Weibull(*map(float, row)) for row in zip(scale, shape, calm, strict=True)], counts @ classes / total


def turbine_class(reference: float, survival: float = math.nan, mean: float = math.nan) -> str:
    """The lightest class that none of these speeds exceeds, or S for a special design."""
    site = np.array([mean, reference, survival])
    return next((name for name, built_for in TURBINE_CLASSES.items() if not (site > built_for).any()), "S")
