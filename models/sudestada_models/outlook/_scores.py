"""The measures of Labraga et al. (2011), sections 3.1 to 3.3."""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._stepwise import Array, anomalies

_FEWEST_SITES, _NOISE_TRIALS = 3, 100


def correlation(first: Array, second: Array) -> Array:
    """Pearson's, of each pair of rows where both are known; NaN if either is constant."""
    both = np.isfinite(first) & np.isfinite(second)
    x, y = (np.where(both, anomalies(values, both), 0) for values in (first, second))
    scale = np.sqrt((x**2).sum(axis=1) * (y**2).sum(axis=1))
    return np.asarray((x * y).sum(axis=1) / np.where((scale > 1e-9) & (both.sum(axis=1) > 2), scale, np.nan)).clip(
        -1, 1
    )


def independent_count(first: Array, second: Array) -> Array:
    """What each pair of rows is worth in independent values, if both persist as first-order autoregressions."""
    shared = np.nan_to_num(correlation(first[:, 1:], first[:, :-1]) * correlation(second[:, 1:], second[:, :-1]))
    return np.asarray(np.isfinite(first + second).sum(axis=1) * (1 - shared.clip(0)) / (1 + shared.clip(0)))


def correlation_chance(r: ArrayLike, n: ArrayLike) -> Array:
    """Two-sided, from T = |r| √((n - 2) / (1 - r²)) and Student's t with n - 2 degrees of freedom (equation 2)."""
    from scipy.special import stdtr

    free = np.where(np.asarray(n) > 2, np.asarray(n) - 2, np.nan)
    return np.asarray(2 * stdtr(free, -np.abs(r) * np.sqrt(free / np.maximum(1 - np.square(r), 1e-15))))


def fisher_comparison(r: ArrayLike, n: ArrayLike, other_r: ArrayLike, other_n: ArrayLike) -> tuple[Array, Array]:
    """The z of the difference between two correlations (equation 3), and its two-sided chance."""
    from scipy.special import ndtr

    ours, theirs = (np.arctanh(np.clip(value, -1 + 1e-12, 1 - 1e-12)) for value in (r, other_r))
    variance = sum(1 / np.where(np.asarray(count) > 3, np.asarray(count) - 3, np.nan) for count in (n, other_n))
    z = (ours - theirs) / np.sqrt(variance)
    return z, 2 * ndtr(-abs(z))


def relative_error(estimated: Array, observed: Array) -> Array:
    """Of each row: the root mean square error over the standard deviation of the observations."""
    both = np.isfinite(estimated + observed)
    error, spread = (np.where(both, part, 0) ** 2 for part in (estimated - observed, anomalies(observed, both)))
    return np.asarray(np.sqrt(error.sum(axis=1) / np.where(spread.any(axis=1), spread.sum(axis=1), np.nan)))


def pattern_correlation(estimated: Array, observed: Array) -> Array:
    """Σ e o / √(Σ e² Σ o²) over the sites, for anomalies of (time, site). NaN under three sites, or with no anomaly."""
    both = np.isfinite(estimated + observed)
    x, y = np.where(both, estimated, 0), np.where(both, observed, 0)
    scale = np.sqrt((x**2).sum(axis=1) * (y**2).sum(axis=1))
    return np.asarray((x * y).sum(axis=1) / np.where((scale > 0) & (both.sum(axis=1) >= _FEWEST_SITES), scale, np.nan))


def principal_components(series: pd.DataFrame, count: int = 5) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of the correlation matrix of a column for each site: the leading components, and each site's loading on them.

    A component is `significant` while its `share` of the variance passes `noise_share`, which 95 % of tables of noise
    stay under (the test of Overland and Preisendorfer that the paper uses). As seasons overlap, so does the noise.
    """
    series = series.loc[:, series.std() > 1e-9]
    if (sites := series.shape[1]) < _FEWEST_SITES:
        return pd.DataFrame(columns=["component", "share", "noise_share", "significant"]), pd.DataFrame()
    variances, vectors = np.linalg.eigh(series.corr(min_periods=12).fillna(0).to_numpy())
    variances, vectors = variances[::-1][:count], vectors[:, ::-1][:, :count]
    noise, numbers = _noise_limits(sites, int(series.count().median()))[:count], np.arange(len(variances)) + 1
    shares = {"component": numbers, "share": 100 * variances / sites, "noise_share": 100 * noise / sites}
    loadings = vectors * np.where(vectors.sum(axis=0) < 0, -1, 1) * np.sqrt(variances.clip(0))
    return (
        pd.DataFrame(shares | {"significant": np.logical_and.accumulate(variances > noise)}),
        pd.DataFrame(loadings, series.columns, numbers),
    )


@lru_cache(maxsize=8)
def _noise_limits(sites: int, length: int) -> Array:
    random, trials = np.random.default_rng(0), []
    for _ in range(_NOISE_TRIALS):
        months = random.standard_normal((sites, length + 2))
        trials.append(np.linalg.eigvalsh(np.corrcoef(months[:, 2:] + months[:, 1:-1] + months[:, :-2]))[::-1])
    return np.asarray(np.quantile(trials, 0.95, axis=0))
