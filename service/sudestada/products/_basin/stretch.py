"""A stretch of days from a stored state, as tables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from sudestada_models.basin import Network, simulate
from sudestada_models.basin._forcing import Doubles, with_normals
from sudestada_models.basin._simulation import days_running, drought_share, first_state, spells

from .._seam import Result
from .settings import BasinSettings
from .weather import Weather

WARM_UP_DAYS = 365
KINDS = ("flood", "drought")
_FILLED = ("rain", "pet")
_COUNTS = ("flood_days", "drought_days", "gap_days", "flood_peak_km2", "drought_peak_km2", "days_run")


@dataclass(frozen=True)
class Memory:
    """All that one day hands to the next."""

    state: pd.DataFrame
    sums: Doubles
    """Of `with_normals`, for rain and for PET."""

    @classmethod
    def fresh(cls, network: Network) -> Self:
        return cls(first_state(network).assign(**dict.fromkeys(_COUNTS, 0)), np.zeros((2, 2, 12, len(network.names))))

    @classmethod
    def of(cls, result: Result) -> Self:
        sums = result.table("normals")[["total", "n"]].to_numpy(float).reshape(2, 12, -1, 2)
        return cls(result.table("state").set_index("subbasin"), np.ascontiguousarray(np.moveaxis(sums, 3, 1)))

    def normals(self) -> pd.DataFrame:
        index = pd.MultiIndex.from_product([_FILLED, range(1, 13), self.state.index])
        table = pd.DataFrame({"total": self.sums[:, 0].ravel(), "n": self.sums[:, 1].ravel().astype(int)}, index)
        return table.rename_axis(["variable", "month", "subbasin"]).reset_index()


def filled(weather: Weather, memory: Memory) -> tuple[Doubles, Doubles, Doubles]:
    """Rain and PET without gaps, and the sums after them."""
    months = weather.dates.month.to_numpy() - 1
    rain, pet = (
        with_normals(getattr(weather, name), months, sums) for name, sums in zip(_FILLED, memory.sums, strict=True)
    )
    return rain[0], pet[0], np.stack([rain[1], pet[1]])


class Stretch:
    def __init__(self, network: Network, weather: Weather, before: Memory, settings: BasinSettings) -> None:
        self._network, self._before, self.dates = network, before.state, weather.dates
        rain, pet, self._sums = filled(weather, before)
        days, self._stores = simulate(network, rain, pet, before.state, settings.flood_depth_m)
        shares = {"flood": days["flooded"], "drought": drought_share(network, days, settings.critical_moisture)}
        self.values: dict[str, Any] = {"discharge": days["discharge"]}
        for kind, least in zip(KINDS, (settings.flood_share, settings.drought_share), strict=True):
            self.values[f"{kind}_km2"] = shares[kind] * network.areas
            self.values[f"{kind}_days"] = days_running(shares[kind] >= least, before.state[f"{kind}_days"])
        age = before.state["days_run"].to_numpy() + np.arange(len(days))[:, None]
        self.values |= {"rain": rain, "rain_estimated": np.isnan(weather.rain), "pet": pet}
        self.values |= {"pet_estimated": np.isnan(weather.pet), "observed": weather.discharge}
        self.values |= {name: days[name] for name in ("evaporation", "base_flow", "spill", "surface", "soil", "level")}
        self.values["water_table"] = network.cells["floor"] + days["aquifer"] / (1000 * network.cells["specific_yield"])
        self.values["beyond_heights"] = days["surface"] > network.cells["volumes"].max(axis=1)
        self.values["warm_up"] = age < WARM_UP_DAYS

    def table(self, last: int | None = None) -> pd.DataFrame:
        """A row for each day, or each of the `last` so many, and sub-basin."""
        rows, names = slice(-last if last else None, None), self._network.names
        dates = self.dates[rows]
        keys = {"subbasin": np.tile(np.array(names, object), len(dates)), "time": dates.repeat(len(names))}
        return pd.DataFrame(
            keys
            | {
                name: values[rows].ravel().round(4) if values.dtype == float else values[rows].ravel()
                for name, values in self.values.items()
            }
        )

    def totals(self) -> pd.DataFrame:
        """Of the whole basin. Its discharge is that of all outlets."""
        values, areas = self.values, self._network.areas
        outlets = self._network.cells["down"] < 0
        table = {name: values[name][:, outlets].sum(axis=1) for name in ("discharge", "observed")}
        table |= {name: values[name].sum(axis=1) for name in ("flood_km2", "drought_km2")}
        table |= {"rain": (values["rain"] * areas).sum(axis=1) / areas.sum()}
        table |= {name: values[name].any(axis=1) for name in ("rain_estimated", "pet_estimated")}
        return pd.DataFrame(table).round(4).set_axis(self.dates).rename_axis("time").reset_index()

    @cached_property
    def events(self) -> pd.DataFrame:
        """The floods and droughts that touch these days, or ended just before them."""
        parts, dates = [], self.dates.insert(0, self.dates[0] - pd.Timedelta(days=1))
        for kind in KINDS:
            running = np.vstack([self._before[f"{kind}_days"], self.values[f"{kind}_days"]])
            found = spells(running, np.vstack([self._before[f"{kind}_peak_km2"], self.values[f"{kind}_km2"]]))
            end = dates[found["last"]]
            own = {"subbasin": np.array(self._network.names)[found["column"]], "kind": kind}
            own |= {"start": end - pd.to_timedelta(found["days"] - 1, "D"), "end": end, "duration_days": found["days"]}
            parts.append(pd.DataFrame(own | {"peak_km2": found["peak"].round(4), "ongoing": end == dates[-1]}))
        return pd.concat(parts).sort_values(["start", "subbasin"], ignore_index=True)

    def memory(self) -> Memory:
        state = self._stores.rename_axis("subbasin")
        for kind in KINDS:
            going = self.events[self.events["ongoing"] & (self.events["kind"] == kind)].set_index("subbasin")
            state[f"{kind}_days"] = self.values[f"{kind}_days"][-1]
            state[f"{kind}_peak_km2"] = going["peak_km2"].reindex(state.index, fill_value=0.0)
        state["gap_days"] = days_running(self.values["rain_estimated"], self._before["gap_days"])[-1]
        state["days_run"] = self._before["days_run"].to_numpy() + len(self.dates)
        return Memory(state, self._sums)
