"""The serial water balance of Thornthwaite and Mather (1957), as in the appendix of Pántano et al. (2014)."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

AMOUNTS = ("storage", "aet", "excess", "deficit", "balance")
CONDITIONS = ("deficit", "equilibrium", "excess", "excess_saturated")
_SETTLED_MM, _SPUN_UP_MM, _MOST_YEARS_OF_SPIN_UP = 1.0, 1e-4, 500


def balance_month(before: ArrayLike, rain: ArrayLike, pet: ArrayLike, field_capacity: ArrayLike) -> dict[str, Doubles]:
    """One month's `storage`, `aet`, `excess`, `deficit` and `balance` (excess less deficit), all in mm.

    `before` is the storage at the start. When P < PET it falls by the factor exp((P - PET)/capacity); otherwise it
    gains P - PET, and what passes the capacity is the excess. Where rain or PET is NaN, so is every result.
    """
    start, p, demand, capacity = (np.asarray(value, float) for value in (before, rain, pet, field_capacity))
    if not np.all(capacity > 0):
        raise ValueError("the field capacity must be a positive number of millimetres")
    surplus = p - demand
    drying = surplus < 0
    storage = np.where(drying, start * np.exp(np.minimum(surplus, 0) / capacity), np.minimum(start + surplus, capacity))
    aet = np.where(drying, p + start - storage, demand + 0 * p)
    excess = np.maximum(start + surplus - capacity, 0)
    deficit = np.maximum(demand - aet, 0)
    return {"storage": storage, "aet": aet, "excess": excess, "deficit": deficit, "balance": excess - deficit}


def water_balance(rain: ArrayLike, pet: ArrayLike, field_capacity: float, start: float | None = None) -> pd.DataFrame:
    """`balance_month` for consecutive months (mm), from a full soil or from the storage `start`.

    A month with unknown rain or PET has a row of NaN, and the storage is carried over it unchanged.
    """
    first = field_capacity if start is None else start
    run = serial_balance(np.atleast_2d(rain), np.atleast_2d(pet), field_capacity, first)
    return pd.DataFrame({name: run[name][0] for name in AMOUNTS})


def serial_balance(
    rain: ArrayLike, pet: ArrayLike, field_capacity: ArrayLike, start: ArrayLike = np.nan
) -> dict[str, NDArray[Any]]:
    """`water_balance` for many stations at once: arrays of stations by consecutive months, in mm.

    A station whose `start` is NaN is spun up. Besides the amounts there are `before`, the storage at each month's
    start, and `settled`: whether the storage would be the same within 1 mm whatever the soil held at an unknown start
    or after a gap.
    """
    p, demand = np.asarray(rain, float), np.asarray(pet, float)
    if p.ndim != 2 or p.shape != demand.shape:
        raise ValueError(f"rain and PET must cover the same stations and months, not {p.shape} and {demand.shape}")
    capacity, given = (np.broadcast_to(np.asarray(value, float), len(p)) for value in (field_capacity, start))
    extremes = np.stack([np.zeros(len(p)), capacity])
    first = np.where(np.isnan(given), _spin_up(p, demand, capacity), given) if np.isnan(given).any() else given
    held = np.vstack([first, np.where(np.isnan(given), extremes, given)])  # the estimate, its least and its most
    known = np.isfinite(p + demand)
    gap = ~known & np.logical_or.accumulate(known, axis=1)
    before, settled = np.empty(p.shape), np.empty(p.shape, bool)
    for month in range(p.shape[1]):
        before[:, month] = held[0]
        held = _stepped(held, p[:, month], demand[:, month], capacity)
        held[1:] = np.where(gap[:, month], extremes, held[1:])
        settled[:, month] = known[:, month] & (held[2] - held[1] <= _SETTLED_MM)
    return balance_month(before, p, demand, capacity[:, None]) | {"before": before, "settled": settled}


def _stepped(held: Doubles, rain: Doubles, pet: Doubles, capacity: Doubles) -> Doubles:
    return np.where(np.isnan(rain + pet), held, balance_month(held, rain, pet, capacity)["storage"])


def _spin_up(rain: Doubles, pet: Doubles, capacity: Doubles) -> Doubles:
    """The storage that each station's first year gives back when it is repeated. Later years fill that year's gaps.

    Part of a year would lead to that season's extreme, so without all twelve months the soil starts full.
    """
    padding = ((0, 0), (0, 12 - rain.shape[1] % 12))
    p, demand = (np.pad(values, padding, constant_values=np.nan) for values in (rain, pet))
    known, stations = np.isfinite(p + demand), np.arange(len(p))
    first_of_its_kind = known.reshape(len(p), -1, 12).argmax(axis=1) * 12 + np.arange(12)
    year = first_of_its_kind[stations, (known.argmax(axis=1) + np.arange(12)[:, None]) % 12]
    held, moving = capacity, known[stations, year].all(axis=0)
    for _ in range(_MOST_YEARS_OF_SPIN_UP):
        after = held
        for month in year:
            after = _stepped(after, p[stations, month], demand[stations, month], capacity)
        moving &= abs(after - held) > _SPUN_UP_MM  # each stops by itself, so that it does not depend on the others
        held = np.where(moving, after, held)
        if not moving.any():
            break
    return held


def water_condition(before: ArrayLike, rain: ArrayLike, pet: ArrayLike, field_capacity: ArrayLike) -> NDArray[np.str_]:
    """The classes of Pántano et al. (2014), or "" where rain or PET is unknown.

    `deficit` if P < PET; `equilibrium` if the soil takes all of P - PET; otherwise `excess`, or `excess_saturated` if
    the month began with the soil full.
    """
    room, surplus = np.subtract(field_capacity, before), np.subtract(rain, pet)
    return np.select([surplus < 0, surplus <= room, (surplus > room) & (room > 0), surplus > room], CONDITIONS, "")
