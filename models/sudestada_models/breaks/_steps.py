"""Which of a monthly series' jumps are more than its own noise would give."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ._oerlemans import Doubles, consecutive

FEWEST_MONTHS = 60
_HALF_WINDOWS = (20, 60)
"""Months: the paper's widest, and one wide enough for small steps."""
_FEWEST_EACH_SIDE = 9
_SURROGATES = 399


class ShortSeriesError(ValueError):
    """Too few months to tell a break from the annual cycle and the noise."""


class Break(NamedTuple):
    month: pd.Period
    """The first of the new regime."""
    size: float
    """The mean anomaly after it less that before, in the series' unit, over the clearer of 20 and 60 months each."""
    p_value: float
    """How often noise like the series' gives so clear a step anywhere in the record. It is at least 0.0025."""


def anomalies(series: pd.Series) -> pd.Series:
    """Departures from the mean of each calendar month."""
    series = consecutive(series)
    return series - series.groupby(pd.PeriodIndex(series.index).month).transform("mean")


def find_breaks(series: pd.Series, significance: float = 0.05) -> list[Break]:
    """The steps in a monthly series, in order of time. A series without one gives any with this probability.

    The clearest step in the standardised anomalies is compared with the clearest of each of 399 made-up series that
    have the same gaps, trend, lag-1 correlation and distribution. If it stands out, it is kept and the search goes on
    to either side. The result does not vary from call to call.
    """
    if (count := consecutive(series).count()) < FEWEST_MONTHS:
        raise ShortSeriesError(f"{count} months have a value, and the search for breaks needs {FEWEST_MONTHS}")
    departures = anomalies(series)
    values = _standardised(departures.to_numpy()[None])
    found: dict[int, float] = {}
    while (clarity := _clarity(values, [*found])[0]).max() > 0:
        best = int(clarity.argmax())
        by_chance = _clarity(_standardised(_surrogates(values[0], [*found, best])), [*found]).max(axis=1)
        if (p_value := (1 + (by_chance >= clarity[best]).sum()) / (1 + _SURROGATES)) > significance:
            break
        found[best] = float(p_value)
    edges = [0, *sorted(found), len(departures)]
    steps = []
    for start, at, end in zip(edges, edges[1:], edges[2:], strict=False):
        n = max(_HALF_WINDOWS, key=lambda n: _clarity(values, [start, end], (n,))[0, at])
        size = departures.iloc[at:end].iloc[:n].mean() - departures.iloc[start:at].iloc[-n:].mean()
        steps.append(Break(departures.index[at], float(size), found[at]))
    return steps


def _standardised(rows: Doubles) -> Doubles:
    """Each row less its annual cycle, over the spread of that time of year. All rows have the same gaps."""
    known, month = np.isfinite(rows[0]), np.arange(rows.shape[1]) % 12
    member = (month[:, None] == np.arange(12)) & known[:, None]
    rows = np.where(known, rows - (np.nan_to_num(rows) @ member / member.sum(axis=0).clip(1))[:, month], 0)
    season = member | np.roll(member, 1, axis=1) | np.roll(member, -1, axis=1)
    variance = rows**2 @ season / season.sum(axis=0).clip(1)
    # The floor keeps one shower in a desert's dry season from counting for much.
    spread = np.sqrt(np.maximum(variance, variance.mean(axis=1, keepdims=True) / 4))
    return np.where(known, rows / np.maximum(spread, 1e-9)[:, month], np.nan)


def _clarity(rows: Doubles, breaks: list[int], half_windows: tuple[int, ...] = _HALF_WINDOWS) -> Doubles:
    """Student's t of a step before each month, for the best window that crosses no known break.

    In a full window this is nearly Oerlemans's γ for β → ∞ times √(2n), which makes the widths comparable.
    """
    known, at = np.isfinite(rows[0]), np.arange(rows.shape[1])
    filled = np.nan_to_num(rows.T)
    count, total, squares = (np.insert(np.cumsum(each, axis=0), 0, 0, axis=0) for each in (known, filled, filled**2))
    edges = np.array([0, *sorted(breaks), len(at)])
    segment = np.searchsorted(edges, at, "right")
    best = np.zeros(filled.shape)
    for n in half_windows:
        start, end = np.maximum(at - n, edges[segment - 1]), np.minimum(at + n, edges[segment])
        use = known & (np.minimum(count[at] - count[start], count[end] - count[at]) >= _FEWEST_EACH_SIDE)
        start, middle, end = start[use], at[use], end[use]
        n1, n2 = (count[middle] - count[start])[:, None], (count[end] - count[middle])[:, None]
        before, after = (total[middle] - total[start]) / n1, (total[end] - total[middle]) / n2
        noise = (squares[end] - squares[start] - n1 * before**2 - n2 * after**2) / (n1 + n2 - 2)
        best[use] = np.maximum(best[use], np.abs(after - before) / np.sqrt(np.maximum(noise, 1e-3) * (1 / n1 + 1 / n2)))
    return best.T


def _surrogates(values: Doubles, steps: list[int]) -> Doubles:
    """Rows of the series' trend plus first-order autoregressive noise, drawn from what the trend and steps leave."""
    known, time = np.isfinite(values), np.arange(len(values))
    design = np.column_stack([time, *(time >= step for step in (0, *steps))]).astype(float)
    fit = np.linalg.lstsq(design[known], values[known])[0]
    residual = values - design @ fit
    paired = known[:-1] & known[1:]
    earlier, later = residual[:-1][paired], residual[1:][paired]
    memory = earlier @ later / max(earlier @ earlier, 1e-12)
    shocks = later - memory * earlier if paired.sum() >= FEWEST_MONTHS / 2 else residual[known]
    random = np.random.default_rng(0)
    # The fitted correlation is too low, the more so for each term fitted, and it is itself uncertain.
    memory += (len(fit) + 1) * (1 + memory) / known.sum()
    doubt = np.sqrt(max(1 - memory**2, 0) / max(paired.sum(), 10))
    memories = np.clip(random.normal(memory, doubt, _SURROGATES), -0.9, 0.99)
    noise = random.choice(shocks - shocks.mean(), (len(values), _SURROGATES))
    noise[0] /= np.sqrt(1 - memories**2)
    for month in time[1:]:
        noise[month] += memories * noise[month - 1]
    return np.where(known, noise.T + fit[0] * time, np.nan)
