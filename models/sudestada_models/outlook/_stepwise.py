"""Forward stepwise regression, for many sites and folds at once."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_FEWEST_KNOWN, _FEWEST_FREE = 10, 5


class Fit(NamedTuple):
    """The first axis counts the regressions."""

    anomaly: Array
    """Estimated for every year, also those not trained on."""
    error: Array
    """The standard error of each as a prediction."""
    chosen: Array
    """The candidates in order of entry, then -1."""
    chance: Array
    """That the best of so many useless candidates would do as well as the first (Bonferroni's bound)."""


def anomalies(values: Array, train: Array) -> Array:
    """From the mean of the training years, which are along the second axis."""
    known = train & np.isfinite(values)
    total = np.where(known, values, 0).sum(axis=1, keepdims=True)
    return np.asarray(values - total / np.maximum(known.sum(axis=1, keepdims=True), 1))


def forward_selection(candidates: Array, target: Array, train: Array, most: int, level: float) -> Fit:
    """`candidates` are (regression, year, candidate); `target` and the mask `train` are (regression, year).

    The candidate that explains most of what is left enters while the chance of its partial F, times the number of
    candidates, is under `level`. A missing value counts as the candidate's mean. Each step takes the chosen one out of
    the others (Gram-Schmidt), in the withheld years too, so that no equations need solving.
    """
    from scipy.special import fdtrc

    usable = (np.isfinite(candidates) & train[..., None]).sum(axis=1, keepdims=True) >= _FEWEST_KNOWN
    x = np.nan_to_num(anomalies(candidates, train[..., None])) * usable
    left, weight, each = np.where(train, anomalies(target, train), 0), train.astype(float), np.arange(len(x))
    years = np.maximum(train.sum(axis=1), 1)
    anomaly, leverage = np.zeros(target.shape), np.ones(target.shape) / years[:, None]
    chosen, active, first = np.full((len(x), most), -1), np.ones(len(x), bool), np.ones(len(x))
    rounding = 1e-12 * np.einsum("ry,ryc->rc", weight, np.nan_to_num(candidates) ** 2)
    least_left = 1e-12 * (left**2).sum(axis=1) + 1e-12
    for step in range(most):
        squares, cross = np.einsum("ry,ryc->rc", weight, x**2), np.einsum("ry,ryc->rc", left, x)
        squares[squares <= rounding] = np.inf  # constant, or made of those that have entered
        best = (cross**2 / squares).argmax(axis=1)
        size, slope = squares[each, best], (cross / squares)[each, best]
        gain, free = slope * cross[each, best], np.maximum(years - step - 2, 1)
        ratio = gain * free / np.maximum((left**2).sum(axis=1) - gain, least_left)
        chance = np.minimum(fdtrc(1, free, ratio) * np.isfinite(squares).sum(axis=1).clip(1), 1)
        first = first if step else chance
        active &= (chance < level) & (free >= _FEWEST_FREE)
        if not active.any():
            break
        chosen[active, step] = best[active]
        entering = x[each, :, best] * active[:, None]
        anomaly += slope[:, None] * entering
        left -= slope[:, None] * entering * weight
        leverage += entering**2 / size[:, None]
        x -= entering[..., None] * (np.einsum("ry,ryc->rc", entering * weight, x) / size[:, None])[:, None]
    variance = (left**2).sum(axis=1) / np.maximum(years - 1 - (chosen >= 0).sum(axis=1), 1)
    return Fit(anomaly, np.sqrt(variance[:, None] * (1 + leverage)), chosen, first)
