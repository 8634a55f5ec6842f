"""A wave cycle: wait for the winds, bring the sea up to date, forecast, and write it out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_adapters.writers import NetcdfSeries, write_netcdf

from ... import __version__
from ..._clock import iso
from .._seam import Bulletin, Change, Inputs, Job, Output, Product, RefusalError, Trigger, Wait, Workspace
from . import bulletin
from .settings import WaveSettings
from .winds import WIND, CycleWinds, cycle_winds

if TYPE_CHECKING:  # the model loads Numba, which most commands do not need
    from sudestada_models.waves import Domain, WaveModel

FIELDS, STATE = "fields.nc", "state.nc"
_CYCLE_HOURS = (0, 6, 12, 18)
_STILL_ARRIVING = timedelta(seconds=30)
"""Winds that come after the deadline are taken together, if no more than this apart."""
_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class _Start:
    model: WaveModel
    winds: CycleWinds
    flat_since: datetime
    cold_because: str | None


class Waves(Product[WaveSettings]):
    name = "waves"
    settings_type = WaveSettings
    trigger = Trigger(cron=f"0 {','.join(map(str, _CYCLE_HOURS))} * * *", on=("grids",))
    templates: ClassVar = {"en": bulletin.ENGLISH, "es": bulletin.SPANISH}
    long_running = True
    in_order = True

    @cached_property
    def _domain(self) -> Domain:
        from sudestada_models.waves import domain_from_relief

        try:
            return domain_from_relief(shipped_sea_floor(), **self.settings.grids[0].model_dump())
        except ValueError as error:
            raise RefusalError(f"grids: {error}") from error

    def check(self) -> None:
        for site in self.settings.sites:
            if not self._domain.has_sea_near(site.lat, site.lon):
                raise RefusalError(f"sites: {site.name!r} is outside the grid, or has no sea cell next to it")

    def files_kept(self) -> Mapping[str, int]:
        return {STATE: self.settings.keep_states}

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        winds = change.rows[change.rows["variable"].isin(WIND)]
        if self.settings.wind_feed:
            winds = winds[winds["feed"] == self.settings.wind_feed]
        runs = (time.to_pydatetime() for time in winds["reference_time"].drop_duplicates())
        return [Job(run) for run in runs if run.hour in _CYCLE_HOURS and run.minute == 0]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        winds, hours = cycle_winds(job.time, job.time, self.settings, inputs), self.settings.forecast_hours
        deadline = job.time + timedelta(hours=self.settings.wait_hours)
        if not winds.own or winds.latest is None:
            return Wait(f"the {'first ' if winds.own else ''}winds of the {iso(job.time)} model run", deadline)
        if winds.is_complete(hours):
            return None
        quiet_at = winds.rows["received_at"].max().to_pydatetime() + _STILL_ARRIVING
        reach = min((winds.latest - job.time) // _HOUR, hours)
        return Wait(
            f"all winds to {hours} h ({len(winds.own)} steps have come)",
            max(deadline, quiet_at),
            f"forecast to {reach} h",
        )

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        from sudestada_models.waves import ForcingError, UnstableRunError

        try:
            return self._forecast(job.time, inputs, workspace)
        except (ForcingError, UnstableRunError) as error:
            raise RefusalError(str(error)) from error

    def _forecast(self, cycle: datetime, inputs: Inputs, workspace: Workspace) -> Output:
        from sudestada_models.waves import Forcing, at_sites

        settings, start = self.settings, self._start(cycle, inputs)
        model, began = start.model, start.model.time.item()
        end = min(start.winds.latest or cycle, cycle + settings.forecast_hours * _HOUR)
        forcing = Forcing(start.winds.loaders(inputs), longest_gap_hours=settings.longest_gap_hours)

        def report_progress() -> None:
            workspace.progress((model.time.item() - began) / max(end - began, _HOUR))

        while model.time.item() < cycle:
            model.advance(forcing, np.datetime64(min(model.time.item() + 3 * _HOUR, cycle)))
            report_progress()
        state = model.state().assign_attrs(flat_since=start.flat_since.isoformat())
        write_netcdf(state, workspace.folder / STATE, compress=False)

        spun_up_hours = (cycle - start.flat_since) // _HOUR
        about = {"title": "Wave forecast", "source": f"Sudestada {__version__}", "spun_up_hours": spun_up_hours}
        fields = NetcdfSeries(workspace.folder / FIELDS, about | workspace.file_attributes)
        sites = pd.DataFrame([site.model_dump() for site in settings.sites], columns=["name", "lat", "lon"])
        rows = []
        for step in model.run(forcing, np.datetime64(end), every_hours=settings.every_hours):
            fields.append(step.assign_coords(forecast_reference_time=np.datetime64(cycle, "s")))
            rows.append(sites.rename(columns={"name": "platform"}).join(at_sites(step, sites["lat"], sites["lon"])))
            report_progress()

        table = _site_table(pd.concat(rows), cycle)
        status = {
            "cycle": cycle,
            "hours": (end - cycle) // _HOUR,
            "wanted_hours": settings.forecast_hours,
            "flat_since": start.flat_since,
            "cold_start": start.cold_because is not None,
            "spinning_up": spun_up_hours < settings.spin_up_hours,
        }
        gaps = start.winds.gaps(began, end)
        return Output(
            {"sites": table, "cycle": pd.DataFrame([status])},
            [
                _bulletin(str(name), site, status | {"gaps": gaps})
                for name, site in table.groupby("platform", sort=False)
            ],
            files=[workspace.folder / FIELDS, workspace.folder / STATE],
            notes=_notes(status, start.cold_because, gaps),
        )

    def _start(self, cycle: datetime, inputs: Inputs) -> _Start:
        """From the latest earlier cycle's sea if winds lead from it to this cycle; else from a flat sea, earlier on."""
        from sudestada_models.waves import SpectralGrid, WaveModel

        settings = self.settings
        earlier = inputs.results(self.name, end=cycle, last=1)
        spin_up_from = cycle - settings.spin_up_hours * _HOUR
        winds = cycle_winds(cycle, min([spin_up_from, *(result.job.time for result in earlier)]), settings, inputs)
        if winds.earliest is None:
            raise RefusalError(f"there are no winds for {iso(cycle)}")
        flat_since = max(winds.earliest, spin_up_from)
        grid = SpectralGrid(settings.frequencies, settings.directions)
        model = WaveModel(self._domain, np.datetime64(flat_since), spectral_grid=grid, threads=settings.threads)

        if not earlier:
            return _Start(model, winds, flat_since, "there is no earlier cycle")
        previous = earlier[0]
        if previous.job.time < winds.earliest:
            return _Start(
                model, winds, flat_since, f"the winds since the cycle of {iso(previous.job.time)} have too long a gap"
            )
        if not previous.has_file(STATE):
            return _Start(model, winds, flat_since, f"the state of {iso(previous.job.time)} is no longer kept")
        try:
            state = previous.dataset(STATE)
            model.restore(state)
        except (ValueError, OSError) as error:
            return _Start(model, winds, flat_since, f"the state of {iso(previous.job.time)} cannot be used: {error}")
        return _Start(model, winds, datetime.fromisoformat(state.attrs["flat_since"]), None)


def _site_table(rows: pd.DataFrame, cycle: datetime) -> pd.DataFrame:
    table = rows.rename_axis("site").sort_values(["site", "time"]).reset_index(drop=True)
    table = table.assign(cycle=pd.Timestamp(cycle), lead_h=(table["time"] - cycle) // _HOUR)
    decimals = {"hs": 2, "tp": 1, "tm02": 1, "wave_dir": 0, "wind_speed": 1, "wind_dir": 0}
    return table[["platform", "time", "lat", "lon", "cycle", "lead_h", *decimals]].round(decimals)


def _bulletin(name: str, site: pd.DataFrame, status: Mapping[str, Any]) -> Bulletin:
    rows = site.to_dict("records")
    position = {"site": name, "lat": rows[0]["lat"], "lon": rows[0]["lon"]}
    return Bulletin(name, {**status, **position, "rows": rows, "highest": max(rows, key=lambda row: row["hs"])})


def _notes(status: Mapping[str, Any], cold_because: str | None, gaps: list[tuple[datetime, datetime]]) -> list[str]:
    notes = [f"cold start: {cold_because}"] if cold_because else []
    if status["hours"] < status["wanted_hours"]:
        notes.append(f"short forecast: the winds end at {status['hours']} h")
    return notes + [f"winds interpolated from {iso(before)} to {iso(after)}" for before, after in gaps]
