"""What a long record says of each calendar month. Arrays are of stations by consecutive months."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._balance import CONDITIONS, Doubles

FEWEST_YEARS = 10


def storage_percentile(storage: Doubles) -> Doubles:
    """The per cent of the station's years with less in that calendar month; equal ones, itself too, count by half.

    NaN with fewer than ten years.
    """
    percentile = np.full(storage.shape, np.nan)
    for month in range(12):
        years = storage[:, month::12].round(2)
        count = np.isfinite(years).sum(axis=1, keepdims=True)
        less, equal = (compare(years[:, None], years[..., None]).sum(axis=-1) for compare in (np.less, np.equal))
        share = 100 * (less + equal / 2) / np.maximum(count, 1)
        percentile[:, month::12] = np.where(np.isfinite(years) & (count >= FEWEST_YEARS), share, np.nan)
    return percentile


def monthly_climate(surplus: Doubles, condition: NDArray[np.str_], first_month: int) -> Mapping[str, NDArray[Any]]:
    """The analysis of Pántano et al. (2014) for January to December, from P - PET (mm) and `water_condition`.

    It gives `years`, the `mean` and standard `deviation` of P - PET, and the per cent of years in which that is
    `positive` and with each condition. `first_month` is 1 if the arrays begin in January. NaN under ten years.
    """
    padding = ((0, 0), (first_month - 1, -(surplus.shape[1] + first_month - 1) % 12))
    values = np.pad(surplus, padding, constant_values=np.nan).reshape(len(surplus), -1, 12)
    classes = np.pad(condition, padding, constant_values="").reshape(values.shape)
    years = np.isfinite(values).sum(axis=1)
    count = np.where(years >= FEWEST_YEARS, years, np.nan)
    mean = np.nansum(values, axis=1) / count
    deviation = np.sqrt(np.nansum((values - mean[:, None]) ** 2, axis=1) / (count - 1))
    cases = {"positive": values > 0} | {name: classes == name for name in CONDITIONS}
    shares = {name: 100 * case.sum(axis=1) / count for name, case in cases.items()}
    return {"years": years, "mean": mean, "deviation": deviation} | shares
