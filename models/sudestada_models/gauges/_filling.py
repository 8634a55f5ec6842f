"""Gaps filled by regression on three or four neighbours, and how well that does against one."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._neighbours import Doubles, Neighbours, best_present

FEWEST_NEIGHBOURS, _MOST_NEIGHBOURS = 3, 4
FEWEST_SHARED = {"day": 730, "month": 36}
_FOLDS, _TAIL = 5, 0.05


def fill_gaps(totals: pd.DataFrame, near: list[Neighbours], gaps: pd.DataFrame) -> pd.DataFrame:
    """A row for each of the `gaps` that can be filled: `platform`, `time`, `rain` (mm) and the `neighbours` used.

    `totals` are by month or by date. The four best correlated neighbours that have a value are used, or else three.
    The regression has no constant and no negative weight, so dry neighbours give a dry day; it is scaled to keep the
    gauge's mean. An estimate is never used for another.
    """
    values, names, parts = totals.to_numpy(float), totals.columns.to_numpy(), []
    for gauge in np.flatnonzero(gaps.any()):
        wanted, columns = gaps.to_numpy()[:, gauge], near[gauge].columns
        columns = columns[_ranked(values[:, gauge], values[:, columns])]
        rain, used = _from_several(values[:, gauge], values[:, columns], wanted, FEWEST_SHARED[_step(totals)])
        done = np.isfinite(rain)
        sources = [" ".join(names[columns[row]]) for row in used[done]]
        own = {"platform": names[gauge], "time": totals.index[wanted][done], "rain": rain[done], "neighbours": sources}
        parts += [pd.DataFrame(own)] if done.any() else []
    nothing = pd.DataFrame({"platform": names[:0], "time": totals.index[:0], "rain": 0.0, "neighbours": ""})
    return pd.concat(parts or [nothing], ignore_index=True)


def _step(totals: pd.DataFrame) -> str:
    return "month" if isinstance(totals.index, pd.PeriodIndex) else "day"


def _ranked(own: Doubles, others: Doubles) -> NDArray[np.intp]:
    """The best correlated first."""
    both = np.isfinite(own[:, None] + others)
    x, y, count = np.where(both, others, 0), np.nan_to_num(own), both.sum(axis=0).clip(1)
    sum_x, sum_y = x.sum(axis=0), y @ both
    spreads = (np.einsum("ij,ij->j", x, x) - sum_x**2 / count) * (y**2 @ both - sum_y**2 / count)
    return np.argsort(-(y @ x - sum_x * sum_y / count) / np.sqrt(spreads.clip(1e-12)), kind="stable")


def _from_several(
    own: Doubles, others: Doubles, wanted: NDArray[np.bool_], fewest: int
) -> tuple[Doubles, NDArray[np.bool_]]:
    from scipy.optimize import nnls

    given, shared = others[wanted], np.isfinite(own[:, None] + others)
    rain, used = np.full(len(given), np.nan), np.zeros(given.shape, bool)
    patterns = best_present(given, _MOST_NEIGHBOURS + 2) @ 2 ** np.arange(others.shape[1])
    for pattern in np.unique(patterns):
        chosen: list[int] = []
        for column in np.flatnonzero(pattern >> np.arange(others.shape[1]) & 1).tolist():
            if len(chosen) < _MOST_NEIGHBOURS and shared[:, [*chosen, column]].all(axis=1).sum() >= fewest:
                chosen.append(column)
        if len(chosen) >= FEWEST_NEIGHBOURS:
            known, cells = shared[:, chosen].all(axis=1), np.ix_(patterns == pattern, chosen)
            x, y = others[:, chosen][known], own[known]
            weights = nnls(x, y)[0]
            if (total := (x @ weights).sum()) > 0:
                rain[patterns == pattern], used[cells] = given[cells] @ weights * y.sum() / total, True
    return rain, used


def _from_one(own: Doubles, others: Doubles, wanted: NDArray[np.bool_], fewest: int) -> Doubles:
    """The method that the report faults: a straight line on the best neighbour that has a value."""
    rain = np.full(wanted.sum(), np.nan)
    for other in others.T:
        known, lacking = np.isfinite(own + other), np.isnan(rain)
        if lacking.any() and known.sum() >= fewest and np.ptp(other[known]) > 0:
            rain[lacking] = np.polyval(np.polyfit(other[known], own[known], 1), other[wanted][lacking]).clip(0)
    return rain


def withheld_scores(totals: pd.DataFrame, near: list[Neighbours]) -> pd.DataFrame:
    """Each gauge's years are withheld, every fifth at a time, and filled from `several` neighbours and from `one`.

    A row for each `step` and `method` over the whole network (an empty `platform`), then for each gauge. Errors are
    filled less measured, in mm. `wet_` and `dry_` are for each gauge's highest and lowest 5 % of measured values;
    `high_ratio` is the filled values' 99th percentile over the measured one.
    """
    values, step, pairs = totals.to_numpy(float), _step(totals), {}
    fold = pd.Series(totals.index).dt.year.to_numpy() % _FOLDS
    for gauge, name in enumerate(totals.columns):
        own, filled = values[:, gauge], np.full((2, len(values)), np.nan)
        candidates = values[:, near[gauge].columns]
        for number in range(_FOLDS):
            wanted = (fold == number) & np.isfinite(own)
            rest = np.where(wanted, np.nan, own)
            task = rest, candidates[:, _ranked(rest, candidates)], wanted, FEWEST_SHARED[step]
            filled[:, wanted] = _from_several(*task)[0], _from_one(*task)
        if (both := np.isfinite(filled).all(axis=0)).any():
            low, high = np.quantile(own[both], [_TAIL, 1 - _TAIL])
            pairs[name] = np.vstack([filled, own, own >= high, own <= low])[:, both]
    pairs = {"": np.hstack([*pairs.values()])} | pairs if pairs else {}
    return pd.DataFrame(
        {"platform": name, "step": step, "method": method} | _scores(rows[number], *rows[2:])
        for name, rows in pairs.items()
        for number, method in enumerate(("several", "one"))
    )


def _scores(filled: Doubles, measured: Doubles, wet: Doubles, dry: Doubles) -> dict[str, Any]:
    scores: dict[str, Any] = {"n": len(filled), "mean": measured.mean()}
    for prefix, chosen in (("", slice(None)), ("wet_", wet > 0), ("dry_", dry > 0)):
        errors = (filled - measured)[chosen]
        scores |= {f"{prefix}bias": errors.mean(), f"{prefix}rmse": np.sqrt(np.mean(errors**2))}
    return scores | {"high_ratio": np.quantile(filled, 0.99) / (np.quantile(measured, 0.99) or np.nan)}
