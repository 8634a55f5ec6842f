"""The whole balance of a network of stations, from its monthly summaries."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._balance import Doubles, serial_balance, water_condition
from ._climate import FEWEST_YEARS, monthly_climate, storage_percentile
from ._evapotranspiration import potential_evapotranspiration
from ._months import station_heat_index
from ._outlook import LEADS, hindcast, outlook

_SUMMARIES = ("rain", "effective_temperature", "missing_days", "pet_fao56")


class Record:
    """`values` holds arrays of `stations` by consecutive `months`: the summaries, `pet`, and those of `serial_balance`.

    `summaries` is as from `monthly_summaries`. `stations` is indexed by platform, with `lat` and `field_capacity`, and
    may have `start` (mm; spun up where NaN) and `normal_index`, a heat index for a record that lacks a calendar month.
    With `fao56`, that PET serves in the months that have it. The months reach at least to `until`. `filled` gives
    other `rain` for some of the summaries' `platform` and `month`, with the number of `filled_days` in it.
    """

    def __init__(
        self,
        summaries: pd.DataFrame,
        stations: pd.DataFrame,
        *,
        fao56: bool = False,
        until: datetime | None = None,
        filled: pd.DataFrame | None = None,
    ) -> None:
        self.summaries, self._fao56 = summaries, fao56
        self.stations = stations.reindex(columns=[*dict.fromkeys([*stations, "start", "normal_index"])])
        self.stations["heat_index"] = self._heat_index(summaries)
        self.capacity = self.stations["field_capacity"].to_numpy(float)
        month = summaries["month"].to_numpy().astype("datetime64[M]")
        ends = month if until is None else np.append(month, np.datetime64(until, "M"))
        self.months = np.arange(ends.min(), ends.max() + 1)
        cells = stations.index.get_indexer(pd.Index(summaries["platform"])), (month - self.months[0]).astype(int)
        if (cells[0] < 0).any():
            raise ValueError(f"the stations lack {summaries['platform'].to_numpy()[cells[0] < 0][0]}")
        self.values: dict[str, NDArray[Any]] = {}
        for name in _SUMMARIES:
            self.values[name] = np.full((len(stations), len(self.months)), np.nan)
            self.values[name][cells] = summaries[name]
        if filled is not None:
            own = summaries[["platform", "month"]].merge(filled, "left")
            self.values["filled_days"] = np.zeros(self.values["rain"].shape, int)
            self.values["filled_days"][cells] = own["filled_days"].fillna(0)
            self.values["rain"][cells] = np.where(own["rain"].isna(), summaries["rain"], own["rain"])
        self.values |= self._balance(self.stations["heat_index"])

    def index(self, month: datetime) -> int:
        """A month's place in the arrays."""
        return int((np.datetime64(month, "M") - self.months[0]).astype(int))

    def _heat_index(self, summaries: pd.DataFrame) -> "pd.Series[float]":
        return station_heat_index(summaries).reindex(self.stations.index).fillna(self.stations["normal_index"])

    def _balance(self, index: "pd.Series[float]") -> dict[str, NDArray[Any]]:
        values, lat = self.values, self.stations["lat"].to_numpy(float)[:, None]
        pet = self._pet(
            values["effective_temperature"], values["pet_fao56"], np.asarray(index, float)[:, None], lat, self.months
        )
        return {"pet": pet} | serial_balance(values["rain"], pet, self.capacity, self.stations["start"])

    def _pet(
        self,
        temperature: Doubles,
        fao56: Doubles,
        index: Doubles,
        lat: Doubles,
        month: NDArray[np.datetime64],
        share: Doubles | float = 1,
    ) -> Doubles:
        plain = np.where(np.isnan(index), np.nan, share * potential_evapotranspiration(temperature, index, lat, month))
        return np.where(self._fao56 & np.isfinite(fao56), fao56, plain)

    def pet_to_date(self, month: datetime, temperature: Doubles, fao56: Doubles, days: Doubles) -> Doubles:
        """Millimetres in each station's first `days` of a month, from their effective temperature and FAO-56 total."""
        index, lat = self.stations[["heat_index", "lat"]].to_numpy(float).T
        share = days / pd.Timestamp(month).days_in_month
        return self._pet(temperature, fao56, index, lat, np.array(month, "datetime64[M]"), share)

    @cached_property
    def percentile(self) -> Doubles:
        """See `storage_percentile`."""
        return storage_percentile(self.values["storage"])

    def climate(self) -> pd.DataFrame:
        """`monthly_climate` as a row for each `platform` and `calendar_month`."""
        rain, pet = self.values["rain"], self.values["pet"]
        condition = water_condition(self.values["before"], rain, pet, self.capacity[:, None])
        columns = monthly_climate(rain - pet, condition, int(self.months[0].astype(int)) % 12 + 1)
        return self._table("calendar_month", 12, dict(columns))

    def outlook(self, issue: int, storage: Doubles | None = None) -> pd.DataFrame:
        """`outlook` as a row for each `platform` and `lead`, from the month at index `issue` and its `storage`."""
        held = self.values["storage"].copy()
        held[:, issue] = held[:, issue] if storage is None else storage
        return self._table("lead", LEADS, outlook(self.values["rain"], self.values["pet"], held, self.capacity, issue))

    def hindcast(self, issues: Iterable[int]) -> pd.DataFrame:
        """By `platform` and `lead`: the number of `hindcasts`, their mean `crps`, `crps_climatology` and `skill`.

        Skill is 1 - crps/crps_climatology, and needs ten hindcasts. So that nothing later leaks in, the balance is run
        again with the heat index of each station's first ten years, which are over before its first outlook.
        """
        year = self.summaries["month"].to_numpy().astype("datetime64[M]").astype(int) / 12
        first = pd.Series(year).groupby(self.summaries["platform"].to_numpy()).transform("min").to_numpy()
        run = self._balance(self._heat_index(self.summaries[year - first < FEWEST_YEARS - 1 / 24]))
        ours, usual = hindcast(self.values["rain"], run["pet"], run["storage"], self.capacity, issues)
        count = np.isfinite(ours).sum(axis=0)
        crps, reference = (np.nansum(each, axis=0) / np.where(count, count, np.nan) for each in (ours, usual))
        skill = 1 - crps / np.where((count >= FEWEST_YEARS) & (reference > 0), reference, np.nan)
        return self._table(
            "lead", LEADS, {"hindcasts": count, "crps": crps, "crps_climatology": reference, "skill": skill}
        )

    def _table(self, name: str, count: int, columns: dict[str, NDArray[Any]]) -> pd.DataFrame:
        index = pd.MultiIndex.from_product([self.stations.index, range(1, count + 1)], names=["platform", name])
        return pd.DataFrame({key: values.ravel() for key, values in columns.items()}, index).reset_index()
