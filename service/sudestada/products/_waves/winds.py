"""Which stored winds a cycle uses."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from .._seam import Inputs
from .settings import WaveSettings

WIND = ("u10", "v10")
_COARSEST_COMPLETE_STEP = timedelta(hours=6)


@dataclass(frozen=True)
class CycleWinds:
    """The cycle's own model run from its time on, and before that the freshest run for each hour."""

    cycle: datetime
    rows: pd.DataFrame
    own: list[datetime]
    """The times that the cycle's own run has."""
    earliest: datetime | None
    latest: datetime | None
    """The stretch around the cycle's time that has no gap too long to bridge; None if that time is not covered."""

    def is_complete(self, hours: int) -> bool:
        """Whether the run has all its steps, which may lengthen with the lead but never shorten."""
        steps = [after - before for before, after in pairwise(self.own)]
        regular = steps == sorted(steps) and all(step <= _COARSEST_COMPLETE_STEP for step in steps)
        return regular and self.own[:1] == [self.cycle] and self.own[-1] >= self.cycle + timedelta(hours=hours)

    def gaps(self, start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
        """The intervals in a period that are longer than the usual ones on both sides, or than six hours."""
        times = [time.to_pydatetime() for time in self.rows["time"].drop_duplicates()]
        steps = [after - before for before, after in pairwise(times)]
        return [
            (times[at], times[at + 1])
            for at, step in enumerate(steps)
            if times[at + 1] > start and times[at] < end
            if step
            > min(_COARSEST_COMPLETE_STEP, max(steps[max(at - 1, 0) : at] + steps[at + 1 : at + 2], default=step))
        ]

    def loaders(self, inputs: Inputs) -> dict[tuple[str, np.datetime64], partial]:  # type: ignore[type-arg]
        fields = zip(self.rows["variable"], self.rows["time"].to_numpy(), self.rows["file"], strict=True)
        return {(variable, time): partial(inputs.field, file) for variable, time, file in fields}


def cycle_winds(cycle: datetime, since: datetime, settings: WaveSettings, inputs: Inputs) -> CycleWinds:
    bridge = timedelta(hours=settings.longest_gap_hours)
    rows = inputs.grids(WIND, since - bridge, cycle + timedelta(hours=settings.forecast_hours) + bridge)
    if settings.wind_feed:
        rows = rows[rows["feed"] == settings.wind_feed]
    rows = rows[(rows["reference_time"] == cycle) | ((rows["reference_time"] < cycle) & (rows["time"] <= cycle))]
    run_and_time = ["feed", "reference_time", "time"]
    rows = rows[rows.groupby(run_and_time)["variable"].transform("nunique") == len(WIND)]
    rows = rows.merge(rows.drop_duplicates("time", keep="last")[run_and_time])

    times = [time.to_pydatetime() for time in rows["time"].drop_duplicates()]
    stretches = [[time] for time in times[:1]]
    for before, after in pairwise(times):
        if after - before > bridge:
            stretches.append([])
        stretches[-1].append(after)
    around = next((stretch for stretch in stretches if stretch[0] <= cycle <= stretch[-1]), [None])
    own = [time.to_pydatetime() for time in rows.loc[rows["reference_time"] == cycle, "time"].drop_duplicates()]
    return CycleWinds(cycle, rows, own, around[0], around[-1])
