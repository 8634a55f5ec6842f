"""Calendar months, each as its first moment."""

from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd


def months_after(month: datetime, count: int = 1) -> datetime:
    year, number = divmod(12 * month.year + month.month - 1 + count, 12)
    return datetime(year, number + 1, 1)


def months_of(times: "pd.Series[Any]") -> set[datetime]:
    return set(np.unique(times.to_numpy().astype("datetime64[M]")).astype("datetime64[us]").tolist())
