"""Bends in the double-mass curves of a network, each laid to the gauge that caused it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ._neighbours import Neighbours, reference
from ._steps import Ratios, chance, described

FEWEST_YEARS = 10
_MOST_BREAKS = 5
_BREAKS = ["platform", "break_year", "factor", "factor_low", "factor_high", "earliest_year", "latest_year", "p_value"]


class DoubleMass(NamedTuple):
    breaks: pd.DataFrame
    """`break_year` is the first of the new regime, and all that came before it is to be multiplied by `factor`: the
    later slope over the earlier. The limits of both are for 95 %."""
    curves: pd.DataFrame
    """For the gauges that could be searched, each `year`'s `rain` and `reference` in the periods that have both."""
    factors: pd.DataFrame
    """What corrects each of the totals."""


def double_mass(totals: pd.DataFrame, near: list[Neighbours], significance: float = 0.01) -> DoubleMass:
    """From monthly or yearly totals. A sound gauge is given a break with about the probability `significance`.

    The network's clearest step is taken first, if most of the gauge's neighbours show it one by one. That gauge is
    corrected before the search goes on, so that its break is not seen again in those whose reference it is part of.
    """
    search = _Search(totals, near, significance)
    for _ in range(_MOST_BREAKS * len(near)):
        if not search.add_clearest():
            break
    for gauge in [*range(len(near))] * 2:
        search.settle(gauge)
    rows, curves = [], []
    for gauge, name in enumerate(totals.columns):
        if len((ratios := search.ratios(gauge)).years) >= FEWEST_YEARS:
            rows += [(name, *described(ratios, year, search.breaks[gauge])) for year in search.breaks[gauge]]
            curves += [(name, int(year), own, other) for year, own, other in zip(*ratios[:3], strict=True)]
    return DoubleMass(
        pd.DataFrame(rows, columns=_BREAKS),
        pd.DataFrame(curves, columns=["platform", "year", "rain", "reference"]),
        pd.DataFrame(search.factors, totals.index, totals.columns),
    )


class _Search:
    def __init__(self, totals: pd.DataFrame, near: list[Neighbours], significance: float) -> None:
        self._values, self._near, self._significance = totals.to_numpy(float), near, significance
        self._year = pd.PeriodIndex(totals.index).year.to_numpy()
        self._years, self._row, periods = np.unique(self._year, return_inverse=True, return_counts=True)
        self._periods = periods.max(initial=1)
        self._corrected, self.factors = self._values.copy(), np.ones(totals.shape)
        self._candidates: dict[int, tuple[float, list[int]]] = {}
        self.breaks: list[list[int]] = [[] for _ in near]

    def ratios(self, gauge: int, other: int | None = None) -> Ratios:
        """The gauge as measured, against its corrected neighbours or one of them."""
        own = self._values[:, gauge]
        theirs = reference(self._corrected, gauge, self._near[gauge]) if other is None else self._corrected[:, other]
        both = np.isfinite(own + theirs)
        parts = (np.ones(len(own)) / self._periods, own, theirs, np.sqrt(own), np.sqrt(theirs))
        sums = np.array([np.bincount(self._row, np.where(both, part, 0)) for part in parts])
        kept = (sums[0] > 0.49) & (sums > 0).all(axis=0)
        share, rain, others, roots, their_roots = sums[:, kept]
        return Ratios(self._years[kept], rain, others, 2 * np.log(roots / their_roots), share)

    def add_clearest(self) -> bool:
        for gauge in set(range(len(self._near))) - set(self._candidates):
            self._candidates[gauge] = self._candidate(gauge)
        gauge = max(sorted(self._candidates), key=lambda each: self._candidates[each][0])
        years, count = self._candidates[gauge][1], len(self.breaks[gauge])
        if years:
            self.breaks[gauge] += years
            self.settle(gauge)
            self._candidates = {
                other: own
                for other, own in self._candidates.items()
                if other != gauge and gauge not in self._near[other].columns
            }
            if len(self.breaks[gauge]) <= count:
                self._candidates[gauge] = 0, []
        return bool(years)

    def _candidate(self, gauge: int) -> tuple[float, list[int]]:
        ratios, known = self.ratios(gauge), self.breaks[gauge]
        if len(ratios.years) < FEWEST_YEARS + 2 * len(known) or len(known) >= _MOST_BREAKS:
            return 0, []
        clarity, years = ratios.next_step(known, self._significance)
        for year in years:
            others = [other for other in (*known, *years) if other != year]
            step = np.log(ratios.factor(year, others))
            pairs = np.log([self.ratios(gauge, each).factor(year, others) for each in self._near[gauge].columns[:8]])
            if (pairs * step > step**2 / 2).sum() <= max(np.isfinite(pairs).sum() / 2, 1):
                return 0, []
        return clarity, years

    def settle(self, gauge: int) -> None:
        """Date each of its breaks again given the others, drop those that no longer stand out, and correct it."""
        if not (breaks := self.breaks[gauge]):
            return
        ratios = self.ratios(gauge)
        for year in [*breaks]:
            breaks.remove(year)
            before, after = ratios.sides(year, breaks)
            clarity = ratios.clarity(breaks)[before.start : after.stop]
            if chance(clarity.max(initial=0), len(ratios.years)) <= self._significance:
                breaks.append(int(ratios.years[before.start + clarity.argmax()]))
        breaks.sort()
        self.factors[:, gauge] = 1
        for year in breaks:
            self.factors[self._year < year, gauge] *= ratios.factor(year, breaks)
        self._corrected[:, gauge] = self._values[:, gauge] * self.factors[:, gauge]
