"""A run from a state, and the floods and droughts in it."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._network import REACHES, Network, Records

_STORES = ("surface", "soil", "aquifer")
_STATE = np.dtype([*((name, float) for name in (*_STORES, "front", "level", "arriving")), ("reaches", float, REACHES)])
_FLOWS = ("discharge", "spill", "evaporation", "runoff", "base_flow")
_DAY = np.dtype([(name, float) for name in (*_FLOWS, *_STORES, "level", "flooded")])
_REACHES = [f"reach_{k + 1}" for k in range(REACHES)]
STATE = [*_STORES, "front", *_REACHES]
_MOISTURE_SPREAD = 0.15


def first_state(network: Network) -> pd.DataFrame:
    """Dry land and channels, a soil at 70 % of field capacity, and the water table at the channel's bed."""
    stores = {"soil": 0.7 * network.cells["field_capacity_mm"], "aquifer": network.cells["bed_mm"]}
    return pd.DataFrame(dict.fromkeys(STATE, 0.0) | stores, network.names)


def simulate(
    network: Network, rain: ArrayLike, pet: ArrayLike, state: pd.DataFrame | None = None, flood_depth_m: float = 0.1
) -> tuple[Records, pd.DataFrame]:
    """The days, and the state after them in mm, from `rain` and `pet` (mm) by day and sub-basin.

    A day has the mean `discharge` and net `spill` to the neighbours (m³/s); its `evaporation`, `runoff` and `base_flow`
    (mm); and at its end `surface`, `soil` and `aquifer` (mm), the ponds' `level` (m), and the share of the area that
    is `flooded` deeper than `flood_depth_m`.
    """
    from ._kernel import run_days

    forcing = [np.require(values, float, ["C", "W"]) for values in (rain, pet)]
    for name, values in zip(("rain", "pet"), forcing, strict=True):
        if values.shape != (len(forcing[0]), len(network.names)) or not (np.isfinite(values) & (values >= 0)).all():
            raise ValueError(f"{name} needs a value of zero or more for each day and sub-basin")
    stores = (first_state(network) if state is None else state.loc[network.names, STATE]).to_numpy(float)
    now, days = np.zeros(len(stores), _STATE), np.zeros(forcing[0].shape, _DAY)
    singles = STATE[:-REACHES]
    for at, name in enumerate(singles):
        now[name] = stores[:, at]
    now["reaches"] = stores[:, -REACHES:]
    run_days(network.cells, network.links, now, forcing[0], forcing[1], float(flood_depth_m), days)
    return days, pd.DataFrame(np.column_stack([*(now[name] for name in singles), now["reaches"]]), network.names, STATE)


def drought_share(network: Network, days: Records, critical: float) -> NDArray[np.float64]:
    """Of the area, with less than `critical` times its field capacity. Moisture is spread evenly about its mean."""
    moisture = days["soil"] / network.cells["field_capacity_mm"]
    return np.asarray(np.clip(0.5 + (critical - moisture) / (2 * _MOISTURE_SPREAD), 0, 1) * (1 - days["flooded"]))


def days_running(holds: NDArray[np.bool_], before: ArrayLike) -> NDArray[np.int64]:
    """For how many days on end each column has held, counting those `before` the first."""
    count = np.arange(1, len(holds) + 1)[:, None]
    return np.asarray(count - np.maximum.accumulate(np.where(holds, -np.asarray(before, int), count), axis=0))


def spells(running: NDArray[np.int64], area: NDArray[np.float64]) -> dict[str, NDArray[Any]]:
    """From `days_running`: each spell's `column`, its `last` row, its `days` and its `peak` of area."""
    runs, areas = (np.pad(values, ((0, 1), (0, 0))).ravel("F") for values in (running, area))
    held = runs > 0
    firsts, lasts = np.flatnonzero(held & ~np.roll(held, 1)), np.flatnonzero(held & ~np.roll(held, -1))
    column, last = np.divmod(lasts, len(running) + 1)
    return {"column": column, "last": last, "days": runs[lasts], "peak": np.maximum.reduceat(areas * held, firsts)}
