"""Small steps that readers of marine reports share."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._seam import Rejected


def provider_flags(table: pd.DataFrame, bad: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
    """With `VARIABLE:provider` in `flags` where a value is present and marked as bad."""
    flags = np.full(len(table), "", object)
    for name, rows in bad.items():
        if name in table:
            flags[rows & table[name].notna().to_numpy()] += f" {name}:provider"
    return table.assign(flags=[entry.strip() for entry in flags])


def placed(table: pd.DataFrame, needed: list[str], rejected: list[Rejected]) -> pd.DataFrame:
    """The points that have all of `needed`. The index numbers them."""
    known = table[needed].notna().all(axis=1)
    rejected += [Rejected(f"point {index}", "it has no time or position") for index in table.index[~known]]
    return table[known]


def buoy_number(wmo: str) -> str:
    """The five-figure form of a seven-figure WMO buoy number, where there is one: 4100044 is 41044."""
    return re.sub(r"^(\d\d)00(\d{3})$", r"\1\2", wmo)
