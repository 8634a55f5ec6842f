"""Steps in the yearly ratio of a gauge's rain to a reference's."""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ._neighbours import Doubles

_FEWEST_EACH_SIDE, _SURROGATES = 3, 4999
_LEAST_VARIANCE = 1e-4
"""It keeps the rounding of a copied series from passing for a step."""


class Ratios(NamedTuple):
    """A gauge against a reference, in the years that have both for at least half of their periods."""

    years: Doubles
    rain: Doubles
    reference: Doubles
    log: Doubles
    """Of the ratio, from the roots of the totals, so that one local storm counts for less."""
    weights: Doubles

    def edges(self, breaks: list[int]) -> list[int]:
        return sorted({0, *np.searchsorted(self.years, breaks).tolist(), len(self.years)})

    def sides(self, year: int, others: list[int]) -> tuple[slice, slice]:
        """From a year back to the break before it, and on to the one after."""
        start = max((other for other in others if other < year), default=-np.inf)
        end = min((other for other in others if other > year), default=np.inf)
        first, middle, last = np.searchsorted(self.years, [start, year, end])
        return slice(first, middle), slice(middle, last)

    def factor(self, year: int, others: list[int]) -> float:
        before, after = self.sides(year, others)
        if before.start == before.stop or after.start == after.stop:
            return np.nan
        earlier, later = (self.rain[side].sum() / self.reference[side].sum() for side in (before, after))
        return float(later / earlier)

    def clarity(self, breaks: list[int]) -> Doubles:
        return np.asarray(_clarity(self.log[None], self.weights, self.edges(breaks))[0])

    def next_step(self, breaks: list[int], significance: float) -> tuple[float, list[int]]:
        """The clarity and year of one more break; else those of two that undo each other, as each hides the other."""
        from scipy import special

        clarity = self.clarity(breaks)
        if chance(clarity.max(), len(clarity)) <= significance:
            return clarity.max(), [int(self.years[clarity.argmax()])]
        edges, best, tried = self.edges(breaks), (0.0, 0, 0), 0
        squares, freedom = 0.0, len(self.years) - len(edges)
        for start, end in pairwise(edges):
            own = self.weights[start:end]
            departures = self.log[start:end] - np.average(self.log[start:end], weights=own)
            squares += float(departures**2 @ own)
            first, last = np.triu_indices(max(end - start - 2 * _FEWEST_EACH_SIDE + 1, 0), _FEWEST_EACH_SIDE)
            if len(first):
                sums = np.cumsum([departures * own, own], axis=1)[:, _FEWEST_EACH_SIDE - 1 :]
                total, weight = sums[:, last] - sums[:, first]
                gain = total**2 * (1 / weight + 1 / (own.sum() - weight))
                at, offset = gain.argmax(), start + _FEWEST_EACH_SIDE
                best, tried = max(best, (gain[at], offset + first[at], offset + last[at])), tried + len(gain)
        t = np.sqrt(best[0] / max((squares - best[0]) / freedom, _LEAST_VARIANCE))
        stands_out = tried and 2 * tried * special.stdtr(freedom, -t) <= significance  # Bonferroni's bound
        return (t, [int(self.years[at]) for at in best[1:]]) if stands_out else (0, [])


def _clarity(rows: Doubles, weights: Doubles, edges: list[int]) -> Doubles:
    """Student's t of one more step before each column, in rows that already have a level between each two edges."""
    gain, squares = np.zeros(rows.shape), np.zeros((len(rows), 1))
    for start, end in pairwise(edges):
        own = weights[start:end]
        departures = rows[:, start:end] - np.average(rows[:, start:end], 1, own, keepdims=True)
        squares += departures**2 @ own[:, None]
        last_before = np.arange(_FEWEST_EACH_SIDE - 1, end - start - _FEWEST_EACH_SIDE)
        earlier, sums = own.cumsum()[last_before], (departures * own).cumsum(axis=1)[:, last_before]
        gain[:, start + last_before + 1] = sums**2 * (1 / earlier + 1 / (own.sum() - earlier))
    return np.asarray(
        np.sqrt(gain / np.maximum((squares - gain) / max(rows.shape[1] - len(edges), 1), _LEAST_VARIANCE))
    )


@cache
def _clearest_in_noise(years: int) -> Doubles:
    noise = np.random.default_rng(0).normal(size=(_SURROGATES, years))
    return np.asarray(_clarity(noise, np.ones(years), [0, years]).max(axis=1))


def chance(clarity: float, years: int) -> float:
    """That noise of so many years has as clear a step anywhere."""
    return float((1 + (_clearest_in_noise(years) >= clarity).sum()) / (1 + _SURROGATES))


def described(ratios: Ratios, year: int, breaks: list[int]) -> tuple[float, ...]:
    """The year, the factor and its limits, the year's limits, and the p-value."""
    from scipy import special

    others = [other for other in breaks if other != year]
    factor, (before, after) = ratios.factor(year, others), ratios.sides(year, others)
    logs = [np.log(ratios.rain[side] / ratios.reference[side]) for side in (before, after)]
    count = len(logs[0]) + len(logs[1])
    variance = sum(len(side) * side.var() for side in logs) / (count - 2)
    margin = np.exp(special.stdtrit(count - 2, 0.975) * np.sqrt(variance * (1 / len(logs[0]) + 1 / len(logs[1]))))
    between = slice(before.start, after.stop)
    clarity, size = ratios.clarity(others)[between], len(ratios.years)
    # Twice the log-likelihood of each date; 7.35 is the 95 % point of its fall from the best.
    support = size * np.log1p(clarity**2 / (size - len(others) - 2))
    likely = [year, *ratios.years[between][support >= support.max() - 7.35].astype(int).tolist()]
    return year, factor, factor / margin, factor * margin, min(likely), max(likely), chance(clarity.max(), size)
