"""Seasonal rain through a Gaussian filter, and what the filter would make of noise."""

from zlib import crc32

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Doubles = NDArray[np.float64]
FEWEST_SEASONS = 30
LIMIT = 0.75
"""Standard deviations of the filtered series, beyond which a period is wet or dry."""
_SHUFFLES = 999


def season_totals(months: pd.DataFrame, first: int = 10, last: int = 3) -> pd.DataFrame:
    """From values by month, the sums of those calendar months by the year in which they end. NaN if one is lacking."""
    index, length = pd.PeriodIndex(months.index), (last - first) % 12 + 1
    within = (index.month - first) % 12 < length
    totals = months[within].groupby((index.year + (index.month > last))[within]).sum(min_count=length)
    return totals.reindex(range(index.year.min(), index.year.max() + 2))


def _weights(years: int, interval: float) -> Doubles:
    """w(t) = exp(-t²/2σ²)/√(2πσ²) with σ = T/6, between each two years. The response is exp(-2π²σ²f²)."""
    lag, sigma = np.subtract.outer(np.arange(years), np.arange(years)), interval / 6
    return np.asarray(np.exp(-(lag**2) / (2 * sigma**2)) / np.sqrt(2 * np.pi * sigma**2))


def low_pass(values: Doubles, interval: float = 10.0) -> Doubles:
    """Along the last axis, of consecutive years. At gaps and ends, the weights that are left are scaled to sum to 1."""
    known, weights = np.isfinite(values), _weights(values.shape[-1], interval)
    return np.asarray(np.nan_to_num(values) @ weights / np.where(known, known @ weights, np.nan))


def _standardised(rows: Doubles) -> Doubles:
    centred = rows - np.nanmean(rows, axis=-1, keepdims=True)
    return np.asarray(centred / np.nanstd(rows, axis=-1, ddof=1, keepdims=True).clip(1e-9))


def filtered(totals: pd.Series, interval: float = 10.0) -> pd.DataFrame:
    """By year: `rain`, `low_pass`, `high_pass` (mm), the `standardised` low pass, and its `state`.

    A year is `provisional` if a tenth of its filter's weight falls on a gap or beyond an end.
    """
    rain = totals.to_numpy(float)
    slow = low_pass(rain, interval)
    score = _standardised(slow)
    columns = {"rain": rain, "low_pass": slow, "high_pass": rain - slow, "standardised": score}
    return pd.DataFrame(columns, totals.index).assign(
        state=np.select([score > LIMIT, score < -LIMIT, np.isfinite(score)], ["wet", "dry", "normal"], ""),
        provisional=np.isfinite(rain) @ _weights(len(rain), interval) < 0.9,
    )


def with_shuffles(totals: pd.Series) -> Doubles:
    """The series, then rows of its values in random order: noise with the same distribution and gaps."""
    rows, known = np.tile(totals.to_numpy(float), (1 + _SHUFFLES, 1)), totals.notna().to_numpy()
    random = np.random.default_rng(crc32(rows[0, known].tobytes()))
    rows[1:, known] = random.permuted(rows[1:, known], axis=1)
    return rows


def _chance(statistic: Doubles) -> float:
    """Of the first row's value or more, among all."""
    return float((statistic >= statistic[0] - 1e-9).mean())


def against_noise(totals: pd.Series, interval: float = 10.0) -> tuple[dict[str, float], pd.DataFrame]:
    """Tests against 999 shuffles of the seasons, and the wet and dry periods.

    `slow_pct` is the share of the variance that passes the filter. `spacing_y` is the years for each rise into a wet
    period, which noise has too. `cycle_y` is the strongest wave of the detrended series from the filter's interval to
    half of the record. A period's `p_value` is how often noise has any with so large an `anomaly`, summed in mm.
    """
    rows, known = with_shuffles(totals), totals.notna().to_numpy()
    slow = low_pass(rows, interval)
    score, anomaly = _standardised(slow), slow - np.nanmean(slow, axis=1, keepdims=True)
    share = 100 * np.nanvar(slow, axis=1) / max(np.nanvar(rows[0]), 1e-9)
    rises, steps = ((score[:, 1:] > LIMIT) & (score[:, :-1] <= LIMIT)).sum(axis=1), (known[1:] & known[:-1]).sum()
    tests = {
        "slow_pct": share[0],
        "noise_slow_pct": share[1:].mean(),
        "p_slow": _chance(share),
        "spacing_y": steps / (rises[0] or np.nan),
        "noise_spacing_y": steps / (rises[1:].mean() or np.nan),
    }
    side = np.nan_to_num(np.sign(score) * (np.abs(score) > LIMIT))
    return tests | _cycle(rows[:, known], np.flatnonzero(known), interval), _periods(side, anomaly, totals.index)


def _cycle(rows: Doubles, years: NDArray[np.intp], interval: float) -> dict[str, float]:
    span = np.ptp(years) + 1
    if not len(frequencies := np.arange(2 / span, 1 / interval, 0.2 / span)):
        return {"cycle_y": np.nan, "p_cycle": np.nan}
    line = np.linalg.qr(np.vander(years.astype(float), 2))[0]
    rest = _standardised(rows - rows @ line @ line.T)
    power = np.abs(rest @ np.exp(2j * np.pi * np.outer(years, frequencies)))
    return {"cycle_y": 1 / frequencies[power[0].argmax()], "p_cycle": _chance(power.max(axis=1))}


def _periods(side: Doubles, anomaly: Doubles, years: pd.Index) -> pd.DataFrame:
    run = (np.diff(side, axis=1, prepend=0) != 0).cumsum(axis=1)
    sums = np.zeros((len(side), side.shape[1] + 1))
    np.add.at(sums, (np.arange(len(side))[:, None], run), np.where(side != 0, anomaly, 0))
    largest, rows = np.abs(sums).max(axis=1), []
    for number in np.unique(run[0, side[0] != 0]):
        own, total = years[run[0] == number], sums[0, number]
        rows.append(("wet" if total > 0 else "dry", own[0], own[-1], total, (largest >= abs(total)).mean()))
    return pd.DataFrame(rows, columns=["state", "first_year", "last_year", "anomaly", "p_value"])
