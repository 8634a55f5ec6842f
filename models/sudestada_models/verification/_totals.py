"""Sums over pairs, which add up exactly over any period, and the scores that follow from them.

Pairs have the columns `forecast` and `observed`. `by` names the columns that make a group.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from . import _intervals as intervals
from ._categorical import estimates
from ._intervals import Numbers
from ._thresholds import Threshold

COUNTS = ["hits", "false_alarms", "misses", "correct_negatives"]
_CONSTANT = 1e-13
"""Of a mean square: a smaller variance is rounding error."""


def added(sums: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    return sums.groupby(list(by), as_index=False, observed=True).sum()


def continuous_sums(pairs: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    f, o = pairs["forecast"], pairs["observed"]
    error = f - o
    terms = {"f": f, "o": o, "ff": f * f, "oo": o * o, "fo": f * o, "ae": error.abs(), "ee": error**2, "e4": error**4}
    return added(pairs[list(by)].assign(n=1, **terms), by)


def continuous_scores(sums: pd.DataFrame, by: Sequence[str], alpha: float) -> pd.DataFrame:
    """Bias is forecast less observed. Limits treat the error, its size and its square as means of independent pairs."""
    total = added(sums, by)
    n = total["n"]
    f, o, ff, oo, fo, ae, ee, e4 = (total[name] / n for name in ("f", "o", "ff", "oo", "fo", "ae", "ee", "e4"))

    def deviation(mean: Numbers, mean_square: Numbers) -> Numbers:
        variance = mean_square - mean**2
        return np.sqrt(variance.where(variance > _CONSTANT * mean_square, 0) * n / (n - 1))

    scores = {"n": n, "bias": f - o, "rmse": np.sqrt(ee), "mae": ae, "error_sd": deviation(f - o, ee)}
    spread = deviation(f, ff) * deviation(o, oo)
    scores["correlation"] = ((fo - f * o) * n / (n - 1) / spread.where(spread > 0)).clip(-1, 1)
    scores |= {"forecast_mean": f, "observed_mean": o}
    with np.errstate(all="ignore"):
        limits = {
            "bias": intervals.of_mean(f - o, scores["error_sd"], n, alpha),
            "rmse": [np.sqrt(limit.clip(lower=0)) for limit in intervals.of_mean(ee, deviation(ee, e4), n, alpha)],
            "mae": [limit.clip(lower=0) for limit in intervals.of_mean(ae, deviation(ae, ee), n, alpha)],
        }
    for name, (low, high) in limits.items():
        scores |= {f"{name}_low": low, f"{name}_high": high}
    return total[list(by)].assign(**scores)


def contingency_counts(pairs: pd.DataFrame, by: Sequence[str], event: Threshold) -> pd.DataFrame:
    f, o = event(pairs["forecast"]), event(pairs["observed"])
    cells = dict(zip(COUNTS, (f & o, f & ~o, ~f & o, ~f & ~o), strict=True))
    return added(pairs[list(by)].assign(threshold=str(event), **cells), [*by, "threshold"])


def categorical_scores(counts: pd.DataFrame, by: Sequence[str], alpha: float) -> pd.DataFrame:
    """`fr`, `hr` and `or` are the shares of pairs in which the event was forecast, both, and observed.

    Limits are Wilson's, each on the pairs that its proportion is taken from.
    """
    total = added(counts, [*by, "threshold"])
    a, b, c, d = (total[name].to_numpy(float) for name in COUNTS)
    names = {"fr": "F_RATE", "hr": "H_RATE", "or": "O_RATE", "accuracy": "ACC", "frequency_bias": "FBIAS"}
    names |= {"pod": "PODY"} | {name: name.upper() for name in ("pofd", "far", "csi", "gss", "hk", "hss", "sedi")}
    with np.errstate(all="ignore"):
        found = estimates(a, b, c, d)
        scores = {ours: np.where(np.isfinite(found[met]), found[met], np.nan) for ours, met in names.items()}
        for name, sample in {"pod": a + c, "far": a + b, "csi": a + b + c}.items():
            scores[f"{name}_low"], scores[f"{name}_high"] = intervals.of_proportion(scores[name], sample, alpha)
    total.insert(len(by) + 1, "n", total[COUNTS].sum(axis=1))
    return total.assign(**scores)


def vector_sums(winds: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """From `forecast_u`, `forecast_v`, `observed_u` and `observed_v`, in the order of MET's VL1L2 line.

    The error of direction is in degrees, positive if the forecast lies clockwise; a calm has none.
    """
    uf, vf, uo, vo = (winds[f"{side}_{axis}"] for side in ("forecast", "observed") for axis in "uv")
    ff, oo, fo = uf**2 + vf**2, uo**2 + vo**2, uf * uo + vf * vo
    blowing = (ff > 0) & (oo > 0)
    turn = np.where(blowing, np.degrees(np.arctan2(uf * vo - vf * uo, fo)), 0)
    terms = {"uf": uf, "vf": vf, "uo": uo, "vo": vo, "fo": fo, "ff": ff, "oo": oo, "sf": ff**0.5, "so": oo**0.5}
    turns: dict[str, Numbers] = {"n_dir": blowing, "turn": turn, "turn_size": np.abs(turn), "turn_square": turn**2}
    return added(winds[list(by)].assign(n=1, **terms, **turns), by)


def vector_means(sums: pd.DataFrame) -> pd.DataFrame:
    """The columns of MET's VL1L2 line, for each row of `vector_sums`."""
    of_all = {"UFBAR": "uf", "VFBAR": "vf", "UOBAR": "uo", "VOBAR": "vo", "UVFOBAR": "fo", "UVFFBAR": "ff"}
    of_all |= {"UVOOBAR": "oo", "F_SPEED_BAR": "sf", "O_SPEED_BAR": "so"}
    of_turns = {"DIR_ME": "turn", "DIR_MAE": "turn_size", "DIR_MSE": "turn_square"}
    means = {met: sums[ours] / sums["n"] for met, ours in of_all.items()}
    means |= {met: sums[ours] / sums["n_dir"] for met, ours in of_turns.items()}
    return pd.DataFrame({"TOTAL": sums["n"], "TOTAL_DIR": sums["n_dir"]} | means)


def vector_scores(sums: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """`dir_bias` is forecast less observed direction, in degrees, over the `n_dir` pairs without a calm."""
    total = added(sums, by)
    mean = vector_means(total)
    return total[[*by, "n"]].assign(
        vector_rmse=np.sqrt((mean["UVFFBAR"] - 2 * mean["UVFOBAR"] + mean["UVOOBAR"]).clip(lower=0)),
        speed_bias=mean["F_SPEED_BAR"] - mean["O_SPEED_BAR"],
        u_bias=mean["UFBAR"] - mean["UOBAR"],
        v_bias=mean["VFBAR"] - mean["VOBAR"],
        n_dir=total["n_dir"],
        dir_bias=mean["DIR_ME"],
        dir_mae=mean["DIR_MAE"],
        dir_rmse=np.sqrt(mean["DIR_MSE"]),
    )
