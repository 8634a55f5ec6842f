"""The stored fields of one model run, and of the two days before it."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

import pandas as pd
import xarray as xr

from .._gridded import HOUR
from .._seam import Inputs, Job
from .settings import CycloneSettings

LEVELS = range(100, 1001, 5)
_ALOFT = tuple(f"{name}_{level}" for name in ("u", "v", "omega", "temperature") for level in LEVELS)
FIELDS = ("slp", "pressure", "height_1000", "u10", "v10", *_ALOFT)
LOOK_BACK, FRESH_FOR, SYNOPTIC_STEP = 48 * HOUR, 12 * HOUR, 6 * HOUR
"""Earlier runs tell how a low has deepened so far, each by its first hours."""
_END_OF_TIME = datetime(2262, 1, 1)


def own_rows(job: Job, settings: CycloneSettings, inputs: Inputs) -> pd.DataFrame:
    """The run's rows of `Inputs.grids`. Where it has no forecast, the analyses up to the feed's next job."""
    rows = inputs.grids(FIELDS, job.time, job.time + settings.forecast_hours * HOUR)
    own = rows[(rows["feed"] == job.subject) & (rows["reference_time"] == job.time)]
    if (own["time"] > job.time).any():
        return own
    later = (one.time for one in inputs.jobs("cyclones", job.time) if one.subject == job.subject and one != job)
    rows = inputs.grids(FIELDS, job.time, next(later, _END_OF_TIME) - timedelta(seconds=1))
    return rows[(rows["feed"] == job.subject) & (rows["reference_time"] == rows["time"])]


def spaced(times: Iterable[Any]) -> list[Any]:
    """From the first on, those that are at least 6 h apart."""
    kept: list[Any] = []
    for time in times:
        if not kept or abs(time - kept[-1]) >= SYNOPTIC_STEP:
            kept.append(time)
    return kept


class ModelRun:
    def __init__(self, job: Job, settings: CycloneSettings, inputs: Inputs) -> None:
        self.start, self._inputs = pd.Timestamp(job.time), inputs
        own, past = own_rows(job, settings, inputs), inputs.grids(FIELDS, job.time - LOOK_BACK, job.time)
        fresh = (past["time"] < job.time) & (past["time"] - past["reference_time"] < FRESH_FOR)
        self.end, self.is_forecast = own["time"].max(), bool((own["time"] > own["reference_time"]).any())
        self._files: dict[pd.Timestamp, dict[str, str]] = {}
        for rows in (past[fresh & (past["feed"] == job.subject)], own):
            for time, variable, file in zip(rows["time"], rows["variable"], rows["file"], strict=True):
                self._files.setdefault(time, {})[variable] = file

    def times(self, *names: str, past: bool = False) -> list[pd.Timestamp]:
        """At which it has all of these: its own, or those before it."""
        return [at for at, files in self._files.items() if (at < self.start) == past and files.keys() >= set(names)]

    def levels(self, time: pd.Timestamp, *quantities: str) -> list[int]:
        """On which it has all of these."""
        return [level for level in LEVELS if all(self.has(time, f"{name}_{level}") for name in quantities)]

    def has(self, time: pd.Timestamp, name: str) -> bool:
        return name in self._files[time]

    def field(self, time: pd.Timestamp, name: str) -> xr.DataArray:
        return self._inputs.field(self._files[time][name])
