"""A running correction of one site's forecast heights, and their likely range, from the errors of earlier ones.

Errors are departures, ln((observed + c) / (forecast + c)), and each band of leads has its own. The correction is their
mean, with weights that halve with age. It is tried on each earlier cycle with what was known at that cycle's time, and
is used only if those trials beat the model. The errors of the trials, or else the model's, give the range.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from .departures import departure, displaced
from .sphere import Doubles

_BAND_HOURS = 6
_LARGEST_ERROR, _LARGEST_CORRECTION = np.log(2.0), np.log(1.5)
"""So that neither a wild report nor a broken sensor can move a forecast far."""
_FEWEST_TRIALS, _LEAST_GAIN = 3, 0.05
"""In cycles, and as a share of the mean square error."""
_LEAST_SPREAD = 0.03
"""No buoy measures better."""
_CYCLES_PER_FREEDOM = 2
"""Errors last for about half a day, so two cycles count as one."""
_HOUR = np.timedelta64(1, "h")


@dataclass(frozen=True)
class _Record:
    """How one band of leads has done."""

    cycles: int
    shift: float = 0.0
    spread: float = np.nan
    rmse: float = np.nan


def corrected_forecast(
    forecast: pd.DataFrame,
    history: pd.DataFrame,
    issued: datetime,
    *,
    thresholds: Sequence[float] = (),
    half_life_days: float,
    fewest_cycles: int,
    correct: bool = True,
) -> tuple[pd.DataFrame, Doubles]:
    """A table like `forecast`, and the chance that Hs passes each threshold (m), by row and threshold.

    `forecast` has `lead_h` and `hs`. `history` has `cycle`, `lead_h`, `forecast`, `observed` and `observed_at`; what
    was observed after `issued` is ignored. The table has `hs_best`, `corrected`, `hs_low` and `hs_high` (10 % and 90 %
    of a Student distribution), `recent_rmse`, and the `verified_cycles` behind them. With fewer than `fewest_cycles`,
    `hs_best` is the model's and the other values are NaN.
    """
    known = history[history["observed_at"] <= issued].dropna(subset=["forecast", "observed"])
    bands, past_bands = _band(forecast["lead_h"]), _band(known["lead_h"])
    records = {
        band: _record(known[past_bands == band], issued, half_life_days, fewest_cycles, correct) for band in set(bands)
    }
    each = pd.DataFrame([vars(records[band]) for band in bands])
    hs, shift, spread = forecast["hs"].to_numpy(float), each["shift"].to_numpy(), each["spread"].to_numpy()
    freedom = np.maximum(each["cycles"].to_numpy() / _CYCLES_PER_FREEDOM, 1)
    best, half_range = displaced(hs, shift), np.asarray(spread * stdtrit(freedom, 0.9), float)
    table = {
        "hs_best": best,
        "corrected": (shift != 0) & (hs > 0),
        "hs_low": displaced(best, -half_range),
        "hs_high": displaced(best, half_range),
        "recent_rmse": each["rmse"].to_numpy(),
        "verified_cycles": each["cycles"].to_numpy(),
    }
    chances = stdtr(freedom[:, None], -departure(thresholds, best[:, None]) / spread[:, None])
    return pd.DataFrame(table, forecast.index), chances


def _band(lead: "pd.Series[int]") -> Doubles:
    """Lead 0 is a band of its own, as it may have assimilated the site's buoy."""
    return np.ceil(lead.to_numpy(float) / _BAND_HOURS)


def _record(pairs: pd.DataFrame, issued: datetime, half_life_days: float, fewest: int, correct: bool) -> _Record:
    cycles, cycle_of = np.unique(pairs["cycle"].to_numpy("datetime64[s]"), return_inverse=True)
    if len(cycles) < fewest:
        return _Record(len(cycles))
    forecast, observed = pairs["forecast"].to_numpy(float), pairs["observed"].to_numpy(float)
    errors = departure(observed, forecast).clip(-_LARGEST_ERROR, _LARGEST_ERROR)
    age = (np.append(cycles, np.datetime64(issued, "s"))[:, None] - pairs["observed_at"].to_numpy()) / _HOUR
    earlier = cycle_of < np.arange(len(cycles) + 1)[:, None]
    weights = ((age >= 0) & earlier) * 0.5 ** (np.abs(age) / 24 / half_life_days)
    tried = weights.sum(axis=1) > 0
    shifts = (weights @ errors / np.where(tried, weights.sum(axis=1), 1)).clip(
        -_LARGEST_CORRECTION, _LARGEST_CORRECTION
    )

    trials, in_trial = displaced(forecast, shifts[cycle_of]), tried[cycle_of]
    with_it, without = (((values - observed)[in_trial] ** 2).sum() for values in (trials, forecast))
    helps = correct and tried[:-1].sum() >= _FEWEST_TRIALS and with_it < (1 - _LEAST_GAIN) * without
    used = trials if helps else forecast
    spread = np.sqrt(np.mean(departure(observed, used).clip(-_LARGEST_ERROR, _LARGEST_ERROR) ** 2))
    rmse = np.sqrt(np.mean((used - observed) ** 2))
    return _Record(len(cycles), shifts[-1] if helps else 0.0, max(spread, _LEAST_SPREAD), rmse)
