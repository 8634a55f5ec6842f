"""A job at the end of each rain day. It goes on from the last stored state, or else runs the whole record."""

from collections.abc import Iterable
from datetime import datetime
from functools import cached_property, partial
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_models.basin import Network

from .._gridded import DAY, HOUR, RAIN_FIELDS
from .._long_records import LatestOnly, has_worked
from .._seam import Change, Inputs, Job, Label, Output, Plot, RefusalError, Result, Trigger, Wait, Workspace
from .fitting import as_fitted, fitted, parameter_table
from .layout import Layout
from .report import recent_totals, reported
from .settings import BasinSettings
from .stretch import WARM_UP_DAYS, Memory, Stretch
from .weather import LATE_REPORTS, OLDEST_RUN, Weather, forecast_rain, measured
from .words import LABELS, TEMPLATES

_MOST_ROWS = 100_000
_NEEDS = {
    "rain": "daily rain: name its rain_gauges, or give positions to stations within gauge_radius_km",
    "pet": "evaporation: it needs a station's pet, or its tmax and tmin with a position or the setting latitude",
}


class Basin(LatestOnly[BasinSettings]):
    name = "basin"
    settings_type = BasinSettings
    trigger = Trigger("0 12 * * *", ("station", "grids", "platforms"))
    templates: ClassVar = TEMPLATES
    in_order = True
    title = Label("Floods and droughts", "Inundaciones y sequías")
    labels: ClassVar = LABELS

    def __init__(self, settings: BasinSettings, base: Path) -> None:
        super().__init__(settings, base)
        self.trigger = Trigger(f"0 {settings.rain_day_start_utc} * * *", self.trigger.on)  # type: ignore[misc]

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.settings, self.base)

    def check(self) -> None:
        _ = self.layout

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        """Late data concerns its day's job and all after it; forecasts and station lists only the latest."""
        rows, settings = change.rows, self.settings
        if change.kind == "platforms":
            return self._due(datetime.min, inputs)[-1:]
        if change.kind == "grids":
            runs = rows.loc[rows["variable"].isin(RAIN_FIELDS), "reference_time"]
            latest = self._due(runs.min().to_pydatetime(), inputs)[-1:] if len(runs) else []
            return [job for job in latest if runs.between(job.time - OLDEST_RUN, job.time).any()]
        ends = rows["time"].mask(rows["daily"], rows["time"].dt.floor("D") + DAY + settings.rain_day_start_utc * HOUR)
        first = ends.mask(~rows["daily"], ends - LATE_REPORTS).min().to_pydatetime()
        last = settings.end_of(settings.day_until(min(ends.max().to_pydatetime(), inputs.now)))
        jobs = self._due(first, inputs)
        return [*jobs, Job(last)] if first <= last and (not jobs or jobs[-1].time < last) else jobs

    def _due(self, start: datetime, inputs: Inputs) -> list[Job]:
        return [job for job in inputs.jobs(self.name, start) if job.time <= inputs.now]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        deadline, day = job.time + self.settings.wait_hours * HOUR, self.settings.day_until(job.time)
        if inputs.now >= deadline:
            return None
        try:
            rain = measured(day, day, self.layout, self.settings, inputs).rain[0]
        except RefusalError:
            return None  # the run gives it
        late = np.array(self.layout.network.names)[np.isnan(rain)][:5]
        return Wait(f"the rain of {day:%Y-%m-%d} in {', '.join(late)}", deadline, "estimate it") if len(late) else None

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        if self.is_passed_over(job, inputs):
            return Output({"days": pd.DataFrame(columns=["subbasin", "time"])})
        settings, layout, today = self.settings, self.layout, self.settings.day_until(job.time)
        last = min(today, datetime.combine(settings.last_day, datetime.min.time()))
        network, weather, before, carried = self._start(job, last, inputs)
        stretch = Stretch(network, weather, before, settings)
        memory = stretch.memory()
        if (gap := int(memory.state["gap_days"].min())) > settings.max_gap_days:
            raise RefusalError(
                f"no rain has been measured since {last - gap * DAY:%Y-%m-%d}, and max_gap_days is "
                f"{settings.max_gap_days}; for a past record, set last_day"
            )
        kept = max(_MOST_ROWS // len(network.names), 1)
        tables = {"days": stretch.table(kept), "totals": stretch.totals(), "events": stretch.events}
        tables |= self._ahead(job.time, network, memory, inputs) if last == today else {}
        tables |= carried | {"state": memory.state.reset_index().assign(time=last, setup=layout.setup)}
        tables["normals"] = memory.normals()
        output = reported(tables, recent_totals(tables["totals"], job, inputs, 30), layout, settings)
        if len(weather.dates) > kept:
            output.files = [_all_days(stretch, network, workspace)]
            output.notes = [*output.notes, f"the table has the last {kept} days; days.nc has all"]
        return output

    def _start(
        self, job: Job, last: datetime, inputs: Inputs
    ) -> tuple[Network, Weather, Memory, dict[str, pd.DataFrame]]:
        """The calibrated network, the days to run, the state before them, and the tables of the calibration."""
        settings, layout, network = self.settings, self.layout, self.layout.network
        earlier = self._last_worked(job.time, inputs)
        if earlier and (state := earlier.table("state").iloc[0])["setup"] == layout.setup and state["time"] < last:
            carried = {name: earlier.table(name) for name in ("parameters", "scores") if name in earlier.table_names}
            weather = measured(state["time"].to_pydatetime() + DAY, last, layout, settings, inputs)
            return as_fitted(network, carried["parameters"]), weather, Memory.of(earlier), carried
        weather = _usable(measured(None, last, layout, settings, inputs), network)
        used, tables = fitted(network, weather, settings) if settings.calibrate else (network, {})
        return used, weather, Memory.fresh(used), {"parameters": parameter_table(network, used)} | tables

    def _last_worked(self, before: datetime, inputs: Inputs) -> Result | None:
        while found := inputs.results(self.name, end=before, last=1):
            if has_worked(found[0]):
                return found[0]
            before = found[0].job.time
        return None

    def _ahead(self, issue: datetime, network: Network, memory: Memory, inputs: Inputs) -> dict[str, pd.DataFrame]:
        """The forecast leaves the stored state alone. Its PET is the month's normal."""
        rain, runs = forecast_rain(issue, self.layout, self.settings, inputs)
        if not runs:
            return {}
        dates = pd.date_range(self.settings.day_until(issue) + DAY, periods=len(runs), unit="us")
        stretch = Stretch(network, Weather(dates, rain, rain * np.nan, rain * np.nan), memory, self.settings)
        table = stretch.table().drop(columns=["observed", "rain_estimated", "pet_estimated"])
        return {"forecast": table, "forecast_totals": stretch.totals().assign(run=runs)}

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if not has_worked(result):
            return
        yield Plot("basin", LABELS["totals"], partial(_draw, "overview", result, inputs))
        if set(result.table("state")["subbasin"]) & set(self.layout.outlines):
            yield Plot("map", LABELS["map"], partial(_draw, "share_maps", result, self.layout))
        if "comparison" in result.table_names:
            for name in result.table("scores")["subbasin"].unique():
                title = Label(f"Calibration: {name}", f"Calibración: {name}")
                yield Plot(f"calibration-{name}", title, partial(_draw, "calibration", result, name))


def _draw(figure: str, *arguments: Any) -> Any:
    from . import plots

    return getattr(plots, figure)(*arguments)


def _usable(weather: Weather, network: Network) -> Weather:
    """From the first day on which every sub-basin has both rain and PET, so that each gap can be estimated."""
    for variable, needs in _NEEDS.items():
        for at in np.flatnonzero(np.isnan(getattr(weather, variable)).all(axis=0)):
            raise RefusalError(f"sub-basin {network.names[at]!r} has no {needs}; {WARM_UP_DAYS} days are needed")
    complete = ~np.isnan(weather.rain + weather.pet).any(axis=1)
    weather = weather.since(int(complete.argmax()) if complete.any() else len(weather.dates))
    if (counts := np.isfinite(weather.rain).sum(axis=0)).min() < WARM_UP_DAYS:
        raise RefusalError(
            f"it needs {WARM_UP_DAYS} days of rain, from a day with rain and evaporation for every sub-basin; "
            f"{network.names[counts.argmin()]!r} has {counts.min()}"
        )
    return weather


def _all_days(stretch: Stretch, network: Network, workspace: Workspace) -> Path:
    fields = {
        name: (("time", "subbasin"), values.astype("f4"), {"long_name": LABELS[name].en, "units": _cf_unit(name)})
        for name, values in stretch.values.items()
    }
    dataset = xr.Dataset(fields, {"time": stretch.dates, "subbasin": network.names}, workspace.file_attributes)
    dataset.to_netcdf(path := workspace.folder / "days.nc")
    return path


def _cf_unit(name: str) -> str:
    return LABELS[name].unit.replace("³/s", "3 s-1").replace("²", "2") or "1"
