"""Editing of altimeter wave heights along their track (Etala et al. 2014, section 3).

The paper names the criterion, homogeneity with each point's reported RMS, but gives no limits. These are ours.
"""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Doubles = NDArray[np.float64]

REASONS = ("flagged", "no_position", "few_samples", "noisy", "isolated", "inhomogeneous")
_EACH_SIDE, _REACH_SECONDS, _FEWEST_NEIGHBOURS = 4, 15.0, 2
_FEWEST_SAMPLES, _USUAL_SAMPLES = 10, 20
_DEVIATIONS = 3.0
_POINTS_AT_ONCE = 250_000


def edit_tracks(points: pd.DataFrame) -> "pd.Categorical[str]":
    """For each point, the first of `REASONS` that rejects its height, or NaN.

    `points` has `platform`, `time`, `lat`, `lon` and `hs` (m), which is NaN where it is flagged: as bad, land or ice by
    the provider, or by quality control. It may have `hs_rms` (m) and `hs_count`, of the high-rate values in a point.
    A point is inhomogeneous if |Hs - median of its neighbours| > 3 √(rms²/count + (0.05 median)² + (0.1 m)²).
    """
    hs, rms, count = points.reindex(columns=["hs", "hs_rms", "hs_count"]).to_numpy(float).T
    unplaced = (points["lat"].isna() | points["lon"].isna()).to_numpy()
    codes = np.select([np.isnan(hs), unplaced, count < _FEWEST_SAMPLES, rms > 1 + 0.15 * hs], [0, 1, 2, 3], -1)
    kept = np.flatnonzero(codes < 0)
    seconds = points["time"].to_numpy("datetime64[ms]")[kept].astype(np.int64) / 1e3
    along = seconds + pd.factorize(points["platform"])[0][kept] * 1e11  # each satellite long after the last
    order = np.lexsort((points["lat"].to_numpy()[kept], along))
    kept, along = kept[order], along[order]

    median, spread = _neighbourhood(along, hs[kept])
    reported = rms[kept] / np.sqrt(np.nan_to_num(count[kept], nan=_USUAL_SAMPLES))
    noise = np.where(np.isnan(reported), np.minimum(spread, 0.3 + 0.05 * median), reported)
    limit = _DEVIATIONS * np.sqrt(noise**2 + (0.05 * median) ** 2 + 0.1**2)
    codes[kept] = np.select([np.isnan(median), np.abs(hs[kept] - median) > limit], [4, 5], -1)
    return pd.Categorical.from_codes(codes, pd.Index(REASONS))


def _neighbourhood(along: Doubles, hs: Doubles) -> tuple[Doubles, Doubles]:
    """The median of each point's neighbours, and their standard deviation by the median absolute departure."""
    median, spread = np.full((2, len(hs)), np.nan)
    times, heights = (np.pad(values, _EACH_SIDE, constant_values=np.nan) for values in (along, hs))
    for first in range(0, len(hs), _POINTS_AT_ONCE):
        some, padded = slice(first, first + _POINTS_AT_ONCE), slice(first, first + _POINTS_AT_ONCE + 2 * _EACH_SIDE)
        when, around = (sliding_window_view(values[padded], 2 * _EACH_SIDE + 1) for values in (times, heights))
        near = np.abs(when - along[some, None]) <= _REACH_SECONDS
        near[:, _EACH_SIDE] = False
        around, counts = np.where(near, around, np.nan), near.sum(axis=1)
        median[some] = np.where(counts >= _FEWEST_NEIGHBOURS, _median(around, counts), np.nan)
        spread[some] = 1.4826 * _median(np.abs(around - median[some, None]), counts)
    return median, spread


def _median(rows: Doubles, counts: NDArray[np.intp]) -> Doubles:
    """Of the values of each row that are not NaN; many times faster than `nanmedian`."""
    ordered, each = np.sort(rows, axis=1), np.arange(len(rows))
    return np.asarray((ordered[each, (counts - 1) // 2] + ordered[each, counts // 2]) / 2)
