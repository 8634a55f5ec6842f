"""Snyder's synthetic unit hydrograph, in its usual metric form: the paper prints neither it nor its coefficients."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def usual_length_km(area_km2: float) -> float:
    """Of the main stream, by Hack's law: 1.4 A^0.6 in miles."""
    return float(1.273 * area_km2**0.6)


def snyder_lag(length_km: float, centroid_km: float, ct: float) -> float:
    """Hours from the middle of an hour's rain to the peak: t = 0.75 Ct (L Lc)^0.3, plus (1 h - t / 5.5) / 4."""
    standard = 0.75 * ct * (length_km * centroid_km) ** 0.3
    return float(standard + (1 - standard / 5.5) / 4)


def snyder_unit_hydrograph(area_km2: float, lag_h: float, cp: float) -> NDArray[np.float64]:
    """The flow at each whole hour from 1 mm of effective rain in the first. Its peak is 0.275 Cp A / lag.

    Snyder gives the peak and its time. The curve through it is the gamma curve that holds exactly 1 mm.
    """
    from scipy.optimize import brentq
    from scipy.special import gammaincinv

    rise, volume = lag_h + 0.5, area_km2 / 3.6  # in hours of 1 m³/s
    wanted = math.log(volume * lag_h / (0.275 * cp * area_km2 * rise))
    power = brentq(lambda m: m + math.lgamma(m + 1) - (m + 1) * math.log(m) - wanted, 0.01, 1000)
    time = np.arange(math.ceil(gammaincinv(power + 1, 0.9999) * rise / power) + 1) / rise
    curve = (time * np.exp(1 - time)) ** power
    return np.asarray(curve * volume / curve.sum())


def hydrograph(blocks: pd.DataFrame, unit: NDArray[np.float64]) -> NDArray[np.float64]:
    """The direct runoff at each whole hour from the start of `storm_blocks`, each of which falls evenly."""
    edges, fallen = np.r_[0, blocks["end_h"]], np.r_[0, blocks["effective"].cumsum()]
    return np.convolve(np.diff(np.interp(np.arange(edges[-1] + 1), edges, fallen)), unit)
