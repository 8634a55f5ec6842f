"""Statistics of a continuous variable from its pairs, under the names of MET's CNT and SL1L2 lines."""

import numpy as np
from numpy.typing import ArrayLike

from .._interpolation import Doubles
from . import _intervals as intervals
from ._intervals import Numbers

_QUANTILES = (10, 25, 50, 75, 90)
_MOST_RESAMPLED_AT_ONCE = 1_000_000


def continuous_statistics(
    forecast: ArrayLike,
    observed: ArrayLike,
    *,
    climate: tuple[ArrayLike, ArrayLike] | None = None,
    alpha: float = 0.05,
    replicates: int = 0,
) -> dict[str, float]:
    """The columns of MET's CNT and SL1L2 lines, by name. Pairs with a NaN are left out; what is undefined is NaN.

    The error is forecast less observed. `climate` has the normal values for the forecasts and for the observations,
    and gives the anomaly scores. `_NCL` and `_NCU` are parametric limits at the level 1 − `alpha`; `_BCL` and `_BCU`
    come from so many bootstrap `replicates`, with a fixed seed.
    """
    f, o = np.asarray(forecast, float).ravel(), np.asarray(observed, float).ravel()
    known = np.isfinite(f) & np.isfinite(o)
    f, o, n = f[known], o[known], int(known.sum())
    if n == 0:
        raise ValueError("no pair has both a forecast and an observation")
    sample = np.stack([f, o])
    if climate is not None:
        sample = np.concatenate([sample, sample - np.asarray(climate, float).reshape(2, -1)[:, known]])
    with np.errstate(all="ignore"):
        found = _estimates(sample)
        limits = {name: intervals.of_deviation(found[name], n, alpha) for name in ("FSTDEV", "OSTDEV", "ESTDEV")}
        for mean, deviation in (("FBAR", "FSTDEV"), ("OBAR", "OSTDEV"), ("ME", "ESTDEV")):
            limits[mean] = intervals.of_mean(found[mean], found[deviation], n, alpha)
        for name in found.keys() & {"PR_CORR", "ANOM_CORR"}:
            limits[name] = intervals.of_correlation(found[name], n, alpha)
        found |= intervals.named(limits) | _ranks(f, o) | _bootstrap(sample, replicates, alpha)
    products = {"FOBAR": (f * o).mean(), "FFBAR": (f * f).mean(), "OOBAR": (o * o).mean()}
    return intervals.plain({"TOTAL": n} | found | products)


def _estimates(sample: Doubles) -> dict[str, Numbers]:
    """Along the last axis. The first has forecasts and observations, and perhaps their anomalies."""
    f, o, *anomalies = sample
    error = f - o
    bias, square = error.mean(-1), (error**2).mean(-1)
    quantiles = dict(zip((f"E{share}" for share in _QUANTILES), np.percentile(error, _QUANTILES, axis=-1), strict=True))
    found = quantiles | {
        "FBAR": f.mean(-1),
        "OBAR": o.mean(-1),
        "FSTDEV": _deviation(f),
        "OSTDEV": _deviation(o),
        "PR_CORR": _correlation(f, o),
        "ME": bias,
        "ME2": bias**2,
        "ESTDEV": _deviation(error),
        "MBIAS": f.mean(-1) / o.mean(-1),
        "MAE": np.abs(error).mean(-1),
        "MSE": square,
        "BCMSE": error.var(-1),
        "RMSE": np.sqrt(square),
        "EIQR": quantiles["E75"] - quantiles["E25"],
        "MAD": np.median(np.abs(error - quantiles["E50"][..., None]), axis=-1),
        "MSESS": 1 - square / _deviation(o) ** 2,
        "SI": np.sqrt(square) / o.mean(-1),  # with the bias, unlike the scatter index of the wave scores
    }
    if anomalies:
        fa, oa = anomalies
        found["RMSFA"], found["RMSOA"] = np.sqrt((fa**2).mean(-1)), np.sqrt((oa**2).mean(-1))
        found["ANOM_CORR"] = _correlation(fa, oa)
        found["ANOM_CORR_UNCNTR"] = (fa * oa).mean(-1) / (found["RMSFA"] * found["RMSOA"])
    return found


def _centred(values: Doubles) -> Doubles:
    """Exactly zero for a constant, whose mean may be a rounding error away from it."""
    shifted = values - values[..., :1]
    return np.asarray(shifted - shifted.mean(-1, keepdims=True))


def _deviation(values: Doubles) -> Numbers:
    return np.sqrt((_centred(values) ** 2).sum(-1) / np.float64(values.shape[-1] - 1))


def _correlation(first: Doubles, second: Doubles) -> Numbers:
    a, b = _centred(first), _centred(second)
    return np.clip((a * b).sum(-1) / np.sqrt((a * a).sum(-1) * (b * b).sum(-1)), -1, 1)


def _ranks(f: Doubles, o: Doubles) -> dict[str, Numbers]:
    from scipy import stats

    return {
        "SP_CORR": _correlation(stats.rankdata(f), stats.rankdata(o)),
        "KT_CORR": stats.kendalltau(f, o, method="asymptotic").statistic if len(f) > 2 else np.nan,
        "RANKS": len(f),
        "FRANK_TIES": len(f) - len(np.unique(f)),
        "ORANK_TIES": len(o) - len(np.unique(o)),
    }


def _bootstrap(sample: Doubles, replicates: int, alpha: float) -> dict[str, float]:
    n, random = sample.shape[-1], np.random.default_rng(0)
    if replicates < 1 or n < 2:
        return {}
    step = max(_MOST_RESAMPLED_AT_ONCE // n, 1)
    sizes = [min(step, replicates - done) for done in range(0, replicates, step)]
    parts = [_estimates(sample[:, random.integers(n, size=(size, n))]) for size in sizes]
    return intervals.of_replicates({name: np.concatenate([part[name] for part in parts]) for name in parts[0]}, alpha)
