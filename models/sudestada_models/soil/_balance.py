"""The serial water balance of Thornthwaite and Mather (1957), as in the appendix of Pántano et al. (2014)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]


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
    storage, rows = field_capacity if start is None else start, []
    for p, demand in zip(np.asarray(rain, float), np.asarray(pet, float), strict=True):
        rows.append({name: float(value) for name, value in balance_month(storage, p, demand, field_capacity).items()})
        storage = storage if np.isnan(rows[-1]["storage"]) else rows[-1]["storage"]
    return pd.DataFrame(rows)
