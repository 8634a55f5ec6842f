"""One season's regressions: a fit to each fold for the hindcasts, and one to all years for the outlook."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._predictors import Predictor
from ._stepwise import Array, anomalies, forward_selection

SEASON_MONTHS = 3
TERCILES = ["p_below", "p_normal", "p_above"]


@dataclass(frozen=True)
class Method:
    lead_months: int = 0
    """From the month of issue to the season's first."""
    max_predictors: int = 8
    entry_level: float = 0.1
    components: int = 5
    """Of each field."""
    folds: int = 10
    min_years: int = 20
    significance: float = 0.01
    """The chance that useless predictors are found to have skill at any site in any season."""


class Season(NamedTuple):
    hindcasts: pd.DataFrame
    """A row for each site and year, from the fold that withheld it. Anomalies are from that fold's `normal`."""
    fits: pd.DataFrame
    """A row for each site, with the estimate for the last issue."""
    terms: pd.DataFrame


def season_name(first_month: int) -> str:
    return ("JFMAMJJASOND" * 2)[first_month - 1 :][:SEASON_MONTHS]


def tercile_chances(anomaly: Array, error: Array, deviation: Array) -> Array:
    """Of the dry, middle and wet thirds, along a last axis. Anomaly over deviation is taken as a normal score."""
    from scipy.special import ndtr, ndtri

    below, above = (ndtr((ndtri(1 / 3) * deviation + sign * anomaly) / np.maximum(error, 1e-9)) for sign in (-1, 1))
    return np.stack([below, 1 - below - above, above], axis=-1)


def fit_season(rain: pd.DataFrame, before: pd.DataFrame, predictors: Sequence[Predictor], method: Method) -> Season:
    """`rain` has the totals that followed each issue of one calendar month, and `before` those that led up to it.

    Means, principal components, the choice of predictors and the terciles all come from a fold's training years.
    """
    issues, sites = pd.PeriodIndex(rain.index), rain.columns
    totals = rain.to_numpy(float).T
    known = np.isfinite(totals)
    blocks = np.array_split(np.flatnonzero(known.any(axis=0)), min(method.folds, known.any(axis=0).sum()))
    fold = np.full(len(issues), len(blocks))
    for number, block in enumerate(blocks):
        fold[block] = number
    folds = (fold != np.arange(len(blocks) + 1)[:, None]) & known.any(axis=0)
    train = folds[:, None] & known
    named = {
        name: np.broadcast_to(values, train.shape)
        for predictor in predictors
        for name, values in predictor.candidates(issues - 1, folds, sites, method.components).items()
    }
    x, y = np.stack(list(named.values()), axis=-1), np.broadcast_to(totals, train.shape)
    flat = [part.reshape(-1, *part.shape[2:]) for part in (x, y, train)]
    fit = forward_selection(flat[0], flat[1], flat[2], method.max_predictors, method.entry_level)
    anomaly, error = fit.anomaly.reshape(train.shape), fit.error.reshape(train.shape)
    climate, chosen = _climate(np.where(train, y, np.nan)), fit.chosen[-len(sites) :]
    earlier = anomalies(np.broadcast_to(before.to_numpy(float).T, train.shape).reshape(flat[1].shape), flat[2])

    site, year = np.nonzero(known)
    at = fold[year], site, year
    hindcasts = pd.DataFrame(
        {"platform": sites[site], "issue": issues[year], "rain": totals[known]}
        | {name: values[at[:2]] for name, values in climate.items()}
        | {"forecast": anomaly[at], "persistence": earlier.reshape(train.shape)[at]}
    )
    hindcasts["observed"] = hindcasts["rain"] - hindcasts["normal"]
    hindcasts[TERCILES] = tercile_chances(anomaly[at], error[at], hindcasts["deviation"].to_numpy())
    fits = pd.DataFrame(
        {"platform": sites, "anomaly": anomaly[-1, :, -1], "error": error[-1, :, -1]}
        | {name: values[-1] for name, values in climate.items()}
        | {"screening_p": fit.chance[-len(sites) :], "regional_p": _regional_chance(x[-1], totals)}
        | {"predictors": [", ".join(np.array(list(named))[own[own >= 0]]) for own in chosen]}
    )
    return Season(hindcasts, fits, _terms(x[-1], totals, chosen, list(named), sites))


def _climate(rain: Array) -> dict[str, Array]:
    """Along the last axis, where NaN marks the years left out."""
    ordered, last = np.sort(rain), np.maximum(np.isfinite(rain).sum(axis=-1, keepdims=True) - 1, 1)

    def quantile(share: float) -> Array:  # numpy's own takes one row at a time when there are gaps
        low, high = (np.take_along_axis(ordered, to(share * last).astype(int), -1) for to in (np.floor, np.ceil))
        return np.asarray(low + (high - low) * (share * last % 1))[..., 0]

    moments = {"normal": np.nanmean(rain, axis=-1), "deviation": np.nanstd(rain, axis=-1, ddof=1)}
    return moments | {"lower_tercile": quantile(1 / 3), "upper_tercile": quantile(2 / 3)}


def _regional_chance(candidates: Array, totals: Array) -> float:
    """The screening's chance for the mean of the sites' standardised rain, in which local showers cancel."""
    known = np.isfinite(totals)
    scores = np.nan_to_num(anomalies(totals, known)) / np.maximum(np.nanstd(totals, axis=1, keepdims=True), 1e-9)
    mean = scores.sum(axis=0) / np.sqrt(known.sum(axis=0).clip(1))
    shared = np.ma.masked_invalid(candidates).mean(axis=0).filled(np.nan)
    return float(forward_selection(shared[None], mean[None], np.atleast_2d(known.any(axis=0)), 1, 0).chance[0])


def _terms(candidates: Array, totals: Array, chosen: Array, names: list[str], sites: pd.Index) -> pd.DataFrame:
    """The coefficients, in mm for a standard deviation of the predictor."""
    rows = []
    for site, x, y, own in zip(sites, candidates, totals, chosen, strict=True):
        if len(own := own[own >= 0]):
            x, y = x[np.isfinite(y)][:, own], y[np.isfinite(y)]
            x = np.nan_to_num((x - np.nanmean(x, axis=0)) / np.nanstd(x, axis=0, ddof=1))
            slopes = np.linalg.lstsq(x, y - y.mean(), rcond=None)[0]
            rows += [(site, step + 1, names[which], slopes[step]) for step, which in enumerate(own)]
    return pd.DataFrame(rows, columns=["platform", "step", "predictor", "coefficient"])
