"""A network's record, checked and filled."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ._completing import completed_totals
from ._double_mass import DoubleMass, double_mass
from ._filling import fill_gaps
from ._neighbours import neighbours
from ._outliers import find_outliers


class Network:
    """From rain in mm with a column for each gauge: `days` by date, and any `stated` monthly totals by month.

    A month is measured if its total is stated or all of its days are known. Gaps are filled from a gauge's first month
    to its last, or to that of its station's `last_reports` of any kind. The regressions leave outliers out and allow
    for breaks, but the filled series keeps every measured value, and its estimates are of what the gauge would have
    caught at the time. Gauges are compared on `comparable`, which also has the months that lack only a few days.
    """

    def __init__(
        self,
        days: pd.DataFrame,
        stated: pd.DataFrame | None = None,
        last_reports: pd.Series | None = None,
        *,
        significance: float = 0.01,
        outlier_limit: float = 4.0,
        least_correlation: float = 0.3,
    ) -> None:
        stated = pd.DataFrame(index=pd.PeriodIndex([], freq="M")) if stated is None else stated
        ends = [*pd.DatetimeIndex(days.index).to_period("M").unique(), *stated.index]
        months, names = pd.period_range(min(ends), max(ends)), sorted({*days.columns, *stated.columns})
        dates = pd.date_range(months[0].start_time, months[-1].end_time, unit="us")
        self.days, self._month = days.reindex(index=dates, columns=names).astype(float), dates.to_period("M")
        self.months = stated.reindex(index=months, columns=names).astype(float).fillna(self._summed(self.days))
        self.comparable = completed_totals(self.days, self.months, least_correlation)
        self.near = neighbours(self.comparable, least_correlation)
        self._significance, self._limit = significance, outlier_limit
        known = self.months.notna() | self.days.notna().groupby(self._month).any()
        last = pd.Series(last_reports, dtype="datetime64[us]").reindex(names).to_numpy()
        reporting = months.to_timestamp().to_numpy()[:, None] <= last
        self._in_service = known.cummax() & (known[::-1].cummax()[::-1] | reporting)

    def _summed(self, days: pd.DataFrame) -> pd.DataFrame:
        return days.groupby(self._month).sum(skipna=False)

    def by_day(self, monthly: pd.DataFrame) -> pd.DataFrame:
        return monthly.loc[self._month].set_axis(self.days.index)

    @cached_property
    def double_mass(self) -> DoubleMass:
        gross = _spread(find_outliers(self.comparable, self.near, self._limit), "month", self.months).notna()
        return double_mass(self.comparable.mask(gross), self.near, self._significance)

    @cached_property
    def outliers(self) -> pd.DataFrame:
        """Among the corrected totals. The amounts are given as measured, so without any `missing_days`."""
        factors, days = self.double_mass.factors, self.days.groupby(self._month)
        found = find_outliers(self.comparable * factors, self.near, self._limit)
        added = _at(self.comparable - self.months.fillna(days.sum()), found, "month")
        amounts = found[["rain", "expected"]].div(_at(factors, found, "month"), axis=0)
        found[["rain", "expected"]] = amounts.sub(added, axis=0).clip(lower=0)
        missing = self.days.isna().groupby(self._month).sum().where(self.months.isna(), 0)
        return found.assign(wettest_day=_at(days.max(), found, "month"), missing_days=_at(missing, found, "month"))

    @cached_property
    def _flagged(self) -> pd.DataFrame:
        return _spread(self.outliers, "month", self.months).notna()

    def estimates(self, gaps: pd.DataFrame) -> pd.DataFrame:
        """`fill_gaps` for a mask like `days` or `months`."""
        totals, factors, flagged = self.months, self.double_mass.factors, self._flagged
        if isinstance(gaps.index, pd.DatetimeIndex):
            totals, factors, flagged = self.days, self.by_day(factors), self.by_day(flagged)
        found = fill_gaps((totals * factors).mask(flagged), self.near, gaps & totals.isna())
        return found.assign(rain=(found["rain"] / _at(factors, found, "time")).round(1))

    @cached_property
    def day_estimates(self) -> pd.DataFrame:
        return self.estimates(self.by_day(self._in_service))

    @cached_property
    def filled_days(self) -> pd.DataFrame:
        return self.days.fillna(_spread(self.day_estimates, "time", self.days))

    def days_of_filled_months(self) -> pd.DataFrame:
        """`platform`, `time`, `rain` and whether it is `filled`, for all days of the months in which any was."""
        filled = self.filled_days.notna() & self.days.isna()
        row, gauge = np.nonzero(filled.groupby(self._month).transform("any"))
        values = {"rain": self.filled_days.to_numpy()[row, gauge], "filled": filled.to_numpy()[row, gauge]}
        return pd.DataFrame({"platform": filled.columns[gauge], "time": filled.index[row]} | values)

    @cached_property
    def series(self) -> pd.DataFrame:
        """For each `platform` and `month` in service: `rain`, its `source`, and the `corrected` total.

        The source is `measured`, `filled_days` (of which there are `filled_days`), `filled_month` (from the monthly
        totals of `neighbours`) or `missing`.
        """
        rain = self.months.fillna(self._summed(self.filled_days))
        whole = self.estimates(self._in_service & rain.isna()).rename(columns={"time": "month"})
        # A month cannot have had less than its measured days.
        estimated = _spread(whole, "month", rain).clip(lower=self.days.groupby(self._month).sum())
        source = np.select([self.months.notna(), rain.notna(), estimated.notna()], [0, 1, 2], 3)
        counts: list[Any] = [
            0,
            self.days.isna().groupby(self._month).sum(),
            rain.index.to_series().dt.days_in_month.to_frame(),
            0,
        ]
        columns = {
            "rain": rain.fillna(estimated),
            "source": np.array(["measured", "filled_days", "filled_month", "missing"])[source],
            "filled_days": np.choose(source, counts),
            "outlier": self._flagged,
            "corrected": rain.fillna(estimated) * self.double_mass.factors,
        }
        index = pd.MultiIndex.from_product([rain.columns, rain.index], names=["platform", "month"])
        table = pd.DataFrame({name: np.asarray(values).T.ravel() for name, values in columns.items()}, index)
        table = table[self._in_service.to_numpy().T.ravel()].reset_index()
        return table.merge(whole.drop(columns="rain"), "left", ["platform", "month"]).fillna({"neighbours": ""})


def _cells(table: pd.DataFrame, rows: pd.DataFrame, time: str) -> tuple[np.ndarray, np.ndarray]:
    return table.index.get_indexer(pd.Index(rows[time])), table.columns.get_indexer(pd.Index(rows["platform"]))


def _at(table: pd.DataFrame, rows: pd.DataFrame, time: str) -> np.ndarray:
    return np.asarray(table.to_numpy()[_cells(table, rows, time)])


def _spread(rows: pd.DataFrame, time: str, like: pd.DataFrame) -> pd.DataFrame:
    values = np.full(like.shape, np.nan)
    values[_cells(like, rows, time)] = rows["rain"]
    return pd.DataFrame(values, like.index, like.columns)
