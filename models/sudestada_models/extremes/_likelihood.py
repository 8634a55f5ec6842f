"""Maximum likelihood, with the profile-likelihood interval of each return level."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]
OfParameters = Callable[[Doubles], Doubles]
"""Takes a row of parameters for each candidate."""

SHAPES = (-0.8, 1.0)
"""Towards -1 the likelihood has no maximum, and from 1 the distribution has no mean."""


class ShortRecordError(ValueError):
    """Too few of `what`."""

    def __init__(self, what: str, needed: float, found: float) -> None:
        super().__init__(f"{needed:g} {what} are needed, and there are {found:g}")
        self.what, self.needed, self.found = what, needed, found


@dataclass(frozen=True)
class Levels:
    """A value and its confidence limits for each return period, and the parameters of the fit."""

    value: Doubles
    low: Doubles
    high: Doubles
    location: float
    scale: float
    shape: float = 0.0
    """ξ: positive for a heavy tail, negative for a bounded one."""


def checked(values: ArrayLike, fewest: int, what: str) -> Doubles:
    """The finite values, if there are enough of them and they vary."""
    sample = np.asarray(values, float)
    sample = sample[np.isfinite(sample)]
    if len(sample) < fewest:
        raise ShortRecordError(what, fewest, len(sample))
    if (distinct := len(np.unique(sample))) < 4:
        raise ShortRecordError("different values", 4, distinct)
    return np.asarray(sample)


def yearly_rate(periods_y: ArrayLike) -> Doubles:
    """The mean number of exceedances in a year, -ln(1 - 1/T)."""
    return np.asarray(-np.log1p(-1 / np.asarray(periods_y, float)))


def normal_score(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2)


def stretched(reduced: Doubles, shape: Doubles) -> Doubles:
    """(exp(ξ y) - 1) / ξ, which is y at ξ = 0."""
    shape = np.where(shape == 0, 1e-12, shape)
    return np.asarray(np.expm1(shape * reduced) / shape)


def reduced(standard: Doubles, shape: Doubles) -> Doubles:
    """The inverse of `stretched`; NaN beyond the distribution's end, or the range of shapes."""
    shape = np.where(shape == 0, 1e-12, np.where((shape < SHAPES[0]) | (shape > SHAPES[1]), np.nan, shape))
    return np.asarray(np.log1p(shape * standard) / shape)


def fit(cost: OfParameters, level: OfParameters, start: list[float], confidence: float) -> tuple[Doubles, Doubles]:
    """The parameters of least `cost` (minus the log-likelihood), and the rows value, low and high of their levels.

    A profile interval is the range of a level over the region whose cost is within z²/2 of the least (Wilks).
    """
    from scipy.optimize import minimize

    def finite_cost(rows: Doubles) -> Doubles:
        with np.errstate(all="ignore"):
            costs = cost(rows)
        return np.where(np.isfinite(costs), costs, 1e300)

    def cost_of_one(row: Doubles, /, *_: Any, **__: Any) -> float:
        return float(finite_cost(row[None])[0])

    simplex = np.vstack([start, start + 0.1 * np.eye(len(start))])
    options: Any = {"initial_simplex": simplex, "xatol": 1e-5, "maxfev": 2000}
    found = minimize(cost_of_one, start, method="Nelder-Mead", options=options)
    limit, best = found.fun + normal_score(confidence) ** 2 / 2, found.x
    rays = np.random.default_rng(0).normal(size=(100 if len(start) < 3 else 1500, len(start)))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    rough = _edge(finite_cost, limit, best, rays[:100])
    # Rays spread in the region's own proportions reach the ends of a long, thin one.
    fine = _edge(finite_cost, limit, best, rays @ np.linalg.cholesky(rough.T @ rough / len(rough)).T)
    levels = level(best + np.vstack([rough, fine]))
    return best, np.stack([level(best[None])[0], levels.min(axis=0), levels.max(axis=0)])


def _edge(cost: OfParameters, limit: float, centre: Doubles, rays: Doubles) -> Doubles:
    """The step along each ray at which the cost reaches the limit, by bisection of its logarithm."""
    logs, width = np.full((len(rays), 1), -2.0), 3.0
    for _ in range(13):
        logs += np.where(cost(centre + np.exp(logs) * rays) < limit, width, -width)[:, None]
        width /= 2
    return np.asarray(np.exp(logs) * rays)
