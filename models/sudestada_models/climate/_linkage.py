"""Which stations' seasons go together, in all of their variation, the slow part and the quick part."""

import numpy as np
import pandas as pd

from ._seasons import Doubles, low_pass, with_shuffles

_FEWEST_SHARED = 20


def linkage(matrix: pd.DataFrame) -> pd.DataFrame:
    """McQuitty's elementary linkage: each station joins the one with which its correlation is highest.

    By platform: its `group` (1 has the closest pair), what it is `linked_to`, and that `correlation`. A station with
    no positive correlation is left out.
    """
    from scipy.sparse.csgraph import connected_components

    values = np.nan_to_num(matrix.to_numpy(float)) * (1 - np.eye(len(matrix)))
    best, highest = values.argmax(axis=1), values.max(axis=1)
    links = (best[:, None] == np.arange(len(best))) & (highest[:, None] > 0)
    columns = {"group": connected_components(links, directed=False)[1], "linked_to": matrix.index[best]}
    table: pd.DataFrame = pd.DataFrame(columns | {"correlation": highest}, matrix.index)[highest > 0]
    order = table.sort_values("correlation", ascending=False, kind="stable")["group"].unique()
    return table.assign(group=pd.Index(order).get_indexer(pd.Index(table["group"])) + 1)


def correlations(seasons: pd.DataFrame, interval: float = 10.0) -> pd.DataFrame:
    """For each `band` (raw, low_pass, high_pass), `platform` and `other` with twenty seasons in common.

    `p_value` is how often the platform's shuffled seasons, filtered alike, correlate so strongly with the other, either
    way. `p_best` is how often they reach that `correlation` with any station, which is the test for a link.
    """
    real, parts = _bands(seasons.to_numpy(float).T, interval), []
    for at, name in enumerate(seasons.columns):
        for band, rows in _bands(with_shuffles(seasons[name]), interval).items():
            r = _correlation(rows, real[band])
            r[:, at] = np.nan
            best = np.nan_to_num(r, nan=-1).max(axis=1, keepdims=True)
            tests = {"p_value": (np.abs(r) >= np.abs(r[0])).mean(axis=0), "p_best": (best >= r[0]).mean(axis=0)}
            pairs = {"platform": name, "other": seasons.columns, "band": band, "correlation": r[0]}
            parts.append(pd.DataFrame(pairs | tests))
    return pd.concat(parts).dropna().reset_index(drop=True)


def _bands(rows: Doubles, interval: float) -> dict[str, Doubles]:
    slow = low_pass(rows, interval)
    return {"raw": rows, "low_pass": slow, "high_pass": rows - slow}


def _correlation(rows: Doubles, others: Doubles) -> Doubles:
    """Of each row with each of the others, over the years that both have. The rows have the same gaps."""
    both = (np.isfinite(rows[0]) & np.isfinite(others)).T.astype(float)
    x, y = np.nan_to_num(rows), np.nan_to_num(others.T) * both
    count = np.where(both.sum(axis=0) >= _FEWEST_SHARED, both.sum(axis=0), np.nan)
    sum_x, sum_y = x @ both, y.sum(axis=0)
    spreads = (x**2 @ both - sum_x**2 / count) * ((y**2).sum(axis=0) - sum_y**2 / count)
    return np.asarray((x @ y - sum_x * sum_y / count) / np.sqrt(np.where(spreads > 1e-6, spreads, np.nan)))
