"""Which stored fields a cycle uses."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr

from .._seam import Inputs
from .settings import WaveSettings

WIND, CURRENT = ("u10", "v10"), ("current_u", "current_v")
_ICE, _TEMPERATURES = ("ice",), ("temperature", "sea_temperature")
_WAVES = [("hs", "wave_dir", "tp"), ("hs", "wave_dir", "tm02")]
_ICE_LASTS, _DAILY_CURRENTS = timedelta(days=7), timedelta(hours=25)
_STEADY = datetime(1900, 1, 1)
"""The time that decoders give to a field that has none."""
_COARSEST_COMPLETE_STEP = timedelta(hours=6)


@dataclass(frozen=True)
class CycleWinds:
    """The cycle's own model run from its time on, and before that the freshest run for each hour.

    Where its own run ends early or has not come, an earlier one stands in.
    """

    cycle: datetime
    rows: pd.DataFrame
    own: list[datetime]
    """The times that the cycle's own run has."""
    earliest: datetime | None
    latest: datetime | None
    """The stretch around the cycle's time that has no gap too long to bridge; None if that time is not covered."""
    stand_in: datetime | None = None
    """The earlier run that gives the winds after `own_until`."""
    own_until: datetime | None = None

    def has_runs(self, cycles: Iterable[datetime]) -> bool:
        """Whether the winds at each of these times are that time's own run."""
        return set(cycles) <= set(_times(self.rows[self.rows["reference_time"] == self.rows["time"]]))

    def is_complete(self, hours: int) -> bool:
        """Whether the run has all its steps, which may lengthen with the lead but never shorten."""
        steps = [after - before for before, after in pairwise(self.own)]
        regular = steps == sorted(steps) and all(step <= _COARSEST_COMPLETE_STEP for step in steps)
        return regular and self.own[:1] == [self.cycle] and self.own[-1] >= self.cycle + timedelta(hours=hours)

    def gaps(self, start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
        """The intervals in a period that are longer than the usual ones on both sides, or than six hours."""
        times = _times(self.rows)
        steps = [after - before for before, after in pairwise(times)]
        return [
            (times[at], times[at + 1])
            for at, step in enumerate(steps)
            if times[at + 1] > start and times[at] < end
            if step
            > min(_COARSEST_COMPLETE_STEP, max(steps[max(at - 1, 0) : at] + steps[at + 1 : at + 2], default=step))
        ]


def _freshest(rows: pd.DataFrame, variables: Sequence[str]) -> pd.DataFrame:
    """For each time, the rows of the latest run that has all the variables."""
    run_and_time = ["feed", "reference_time", "time"]
    rows = rows[rows["variable"].isin(variables)]
    rows = rows[rows.groupby(run_and_time)["variable"].transform("nunique") == len(variables)]
    return rows.merge(rows.drop_duplicates("time", keep="last")[run_and_time])


def _times(rows: pd.DataFrame) -> list[datetime]:
    return [time.to_pydatetime() for time in rows["time"].drop_duplicates()]


def _stretch_around(time: datetime, times: list[datetime], longest_gap: timedelta) -> tuple[datetime, datetime] | None:
    stretches = [[first] for first in times[:1]]
    for before, after in pairwise(times):
        if after - before > longest_gap:
            stretches.append([])
        stretches[-1].append(after)
    return next(((stretch[0], stretch[-1]) for stretch in stretches if stretch[0] <= time <= stretch[-1]), None)


def cycle_winds(cycle: datetime, since: datetime, settings: WaveSettings, inputs: Inputs) -> CycleWinds:
    bridge = timedelta(hours=settings.longest_gap_hours)
    end = cycle + timedelta(hours=settings.forecast_hours)
    rows = inputs.grids(WIND, since - bridge, end + bridge)
    if settings.wind_feed:
        rows = rows[rows["feed"] == settings.wind_feed]
    run, time = rows["reference_time"], rows["time"]
    known = (run == cycle) | ((run < cycle) & (time <= cycle))
    winds = _winds_in(rows[known], cycle, bridge)
    own_until = winds.latest or cycle
    if own_until >= end:
        return winds
    recent = (run < cycle) & (run >= cycle - timedelta(hours=settings.fallback_hours))
    longer = _winds_in(rows[known | (recent & (time > own_until))], cycle, bridge)
    if longer.latest is None or longer.latest <= own_until:
        return winds
    borrowed = longer.rows[(longer.rows["time"] > own_until) & (longer.rows["reference_time"] < cycle)]
    return replace(longer, stand_in=borrowed["reference_time"].iloc[0].to_pydatetime(), own_until=own_until)


def _winds_in(rows: pd.DataFrame, cycle: datetime, bridge: timedelta) -> CycleWinds:
    rows = _freshest(rows, WIND)
    earliest, latest = _stretch_around(cycle, _times(rows), bridge) or (None, None)
    return CycleWinds(cycle, rows, _times(rows[rows["reference_time"] == cycle]), earliest, latest)


@dataclass(frozen=True)
class Extras:
    """The forcing other than wind. Boundary waves or currents that do not cover the whole run are left out."""

    rows: pd.DataFrame
    lacking: list[str]
    """Of "boundary" and "currents", those that are configured but left out."""

    @property
    def has_boundary(self) -> bool:
        return "hs" in set(self.rows["variable"])


def cycle_extras(cycle: datetime, start: datetime, end: datetime, settings: WaveSettings, inputs: Inputs) -> Extras:
    surface = inputs.grids((*_ICE, *_TEMPERATURES), start - _ICE_LASTS, end)
    surface = surface[surface["reference_time"] <= cycle]
    parts, lacking = [_freshest(surface, _ICE), _freshest(surface, _TEMPERATURES)], []
    for what, feed, choices in (
        ("boundary", settings.boundary_feed, _WAVES),
        ("currents", settings.current_feed, [CURRENT]),
    ):
        if feed is None:
            continue
        bridge = max(
            timedelta(hours=settings.longest_gap_hours), _DAILY_CURRENTS if what == "currents" else timedelta(0)
        )
        rows = inputs.grids([name for choice in choices for name in choice], start - bridge, end + bridge)
        found = (_freshest(rows[rows["feed"] == feed], choice) for choice in choices)
        covering = [
            rows for rows in found if (_stretch_around(start, _times(rows), bridge) or (start, datetime.min))[1] >= end
        ]
        if what == "currents" and not covering:
            steady = inputs.grids(CURRENT, _STEADY, _STEADY)
            covering = [rows for rows in [_freshest(steady[steady["feed"] == feed], CURRENT)] if len(rows)]
        parts += covering[:1]
        lacking += [] if covering else [what]
    return Extras(pd.concat(parts), lacking)


def loaders(rows: pd.DataFrame, inputs: Inputs) -> dict[tuple[str, np.datetime64], Callable[[], xr.DataArray]]:
    fields = zip(rows["variable"], rows["time"].to_numpy(), rows["file"], strict=True)
    return {(variable, time): partial(inputs.field, file) for variable, time, file in fields}
