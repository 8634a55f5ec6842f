"""Rain over a period, from accumulations over other periods."""

from collections import deque
from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np
import xarray as xr

from .._interpolation import grid_signature


def rain_between(fields: Sequence[xr.DataArray], start: datetime, end: datetime) -> xr.DataArray | None:
    """By adding and subtracting as few of the fields as possible; None if they do not make up the period.

    Each has its `time` and the `rain_period_h` before it. So hourly amounts, buckets that are emptied every few hours
    and totals since the start of a run all serve. Only those on the grid of the last one are used.
    """
    steps: dict[datetime, list[tuple[datetime, int, xr.DataArray]]] = {}
    for field in fields:
        hours, last = float(field["rain_period_h"]), field["time"].to_numpy().astype("datetime64[us]").item()
        if hours > 0 and grid_signature(field) == grid_signature(fields[-1]):
            first = last - timedelta(minutes=round(60 * hours))
            steps.setdefault(first, []).append((last, 1, field))
            steps.setdefault(last, []).append((first, -1, field))
    ways: dict[datetime, list[tuple[int, xr.DataArray]]] = {start: []}
    queue = deque([start])
    while queue:
        for time, sign, field in steps.get(reached := queue.popleft(), []):
            if time not in ways:
                ways[time] = [*ways[reached], (sign, field)]
                queue.append(time)
    if not ways.get(end):
        return None
    total = sum(sign * field.to_numpy().astype(float) for sign, field in ways[end])
    return fields[-1].copy(data=np.maximum(total, 0))  # packing can make a later total a little smaller
