"""Laws for the sizes of dents or stones."""

from math import lgamma
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._stones import Floats

LEAST_STONES, LEAST_SIZES = 30, 3
COLUMNS = ["law", "n", "shape", "second_shape", "origin", "scale", "ks_distance", "ks_limit", "rejected"]
_KS_AT_5_PERCENT = 1.36

_Parameters = tuple[float, float, float, float]


def fit_spectrum(sizes: ArrayLike, counts: ArrayLike) -> pd.DataFrame:
    """Five laws by maximum likelihood and Pearson's by four moments, the best first; none with too few stones or sizes.

    A size is the middle of its class, whose width is the least step between sizes. The Kolmogorov-Smirnov distance is
    taken at the classes' edges. Its 5 % limit is that of a law known beforehand, so a rejection is safe.
    """
    spectrum = pd.Series(np.asarray(counts, float)).groupby(np.asarray(sizes, float)).sum()
    spectrum = spectrum[(spectrum > 0) & (spectrum.index > 0)]
    n, x = int(spectrum.sum()), spectrum.index.to_numpy(float)
    if n < LEAST_STONES or len(x) < LEAST_SIZES:
        return pd.DataFrame(columns=COLUMNS)
    share, half, limit = spectrum.to_numpy() / n, np.diff(x).min() / 2, _KS_AT_5_PERCENT / np.sqrt(n)
    edges, observed = np.r_[x - half, x + half], np.r_[share.cumsum() - share, share.cumsum()]
    rows = []
    for law, parameters in _fits(x, share).items():
        distance = np.abs(cumulative(law, parameters, edges) - observed).max()
        rows.append((law, n, *parameters, distance, limit, distance > limit))
    return pd.DataFrame(rows, columns=COLUMNS).sort_values("ks_distance", kind="stable", ignore_index=True)


def cumulative(law: str, parameters: _Parameters, sizes: Floats) -> Floats:
    """The share below each size, from a fit's shape, second shape, origin and scale."""
    from scipy import special

    shape, second, origin, scale = parameters
    x = np.maximum((sizes - origin) / scale, 1e-300)
    laws: dict[str, Any] = {
        "gamma": lambda: special.gammainc(shape, x),
        "erlang": lambda: special.gammainc(shape, x),
        "log_normal": lambda: special.ndtr(np.log(x) / shape),
        "rayleigh": lambda: special.gammainc(1.0, x**2 / 2),
        "maxwell": lambda: special.gammainc(1.5, x**2 / 2),
        "pearson_i": lambda: special.betainc(shape, second, np.minimum(x, 1)),
        "pearson_vi": lambda: special.betainc(shape, second, x / (1 + x)),
    }
    return np.asarray(laws[law]())


def gamma_shape(x: Floats, share: Floats) -> float:
    """By maximum likelihood: ln k − ψ(k) = ln mean − mean ln."""
    from scipy import special

    spread = max(float(np.log(share @ x) - share @ np.log(x)), 1e-9)
    shape = (1 + np.sqrt(1 + 4 * spread / 3)) / (4 * spread)
    for _ in range(20):
        shape *= (np.log(shape) - special.digamma(shape)) / spread
    return float(shape)


def _fits(x: Floats, share: Floats) -> dict[str, _Parameters]:
    mean, square, log_mean = float(share @ x), float(share @ x**2), float(share @ np.log(x))
    shape = gamma_shape(x, share)
    whole = max(
        (max(int(shape), 1), int(shape) + 1), key=lambda k: (k - 1) * log_mean - k - k * np.log(mean / k) - lgamma(k)
    )
    fits: dict[str, _Parameters] = {
        "gamma": (shape, np.nan, 0, mean / shape),
        "erlang": (whole, np.nan, 0, mean / whole),
        "log_normal": (float(share @ (np.log(x) - log_mean) ** 2) ** 0.5, np.nan, 0, np.exp(log_mean)),
        "rayleigh": (np.nan, np.nan, 0, np.sqrt(square / 2)),
        "maxwell": (np.nan, np.nan, 0, np.sqrt(square / 3)),
    }
    return fits | _pearson(x - mean, share, mean)


def _pearson(x: Floats, share: Floats, mean: float) -> dict[str, _Parameters]:
    """p'/p = −(d x + c1)/(c0 + c1 x + c2 x²) about the mean, if its roots give the sizes a lower bound."""
    m2, m3, m4 = (float(share @ x**power) for power in (2, 3, 4))
    skew2, kurtosis = m3**2 / m2**3, m4 / m2**2
    c0, c1, c2 = m2 * (4 * kurtosis - 3 * skew2), m3 / m2 * (kurtosis + 3), 2 * kurtosis - 3 * skew2 - 6
    if abs(c2) < 1e-9 or c1**2 <= 4 * c0 * c2:
        return {}
    d, (low, high) = 10 * kurtosis - 12 * skew2 - 18, np.sort(np.roots([c2, c1, c0]))
    at_low, at_high = (d * low + c1) / (c2 * (high - low)), -(d * high + c1) / (c2 * (high - low))
    if low < 0 < high:
        return {"pearson_i": (at_low + 1, at_high + 1, mean + low, high - low)}
    return {"pearson_vi": (at_high + 1, -at_low - at_high - 1, mean + high, high - low)} if high < 0 else {}
