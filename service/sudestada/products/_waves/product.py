"""When a wave cycle runs. The model is imported only then, as it loads Numba."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from ..._clock import iso
from .._seam import Change, Inputs, Job, Label, Output, Plot, Product, RefusalError, Result, Trigger, Wait, Workspace
from . import bulletin
from .forcing import WIND, cycle_extras, cycle_winds
from .labels import LABELS
from .settings import WaveSettings

if TYPE_CHECKING:
    from sudestada_models.waves import Domain

_CYCLE_HOURS = (0, 6, 12, 18)
_STILL_ARRIVING = timedelta(seconds=30)
"""Winds that come after the deadline are taken together, if no more than this apart."""
_HOUR, _CYCLE = timedelta(hours=1), timedelta(hours=6)


class Waves(Product[WaveSettings]):
    name = "waves"
    settings_type = WaveSettings
    trigger = Trigger(cron=f"0 {','.join(map(str, _CYCLE_HOURS))} * * *", on=("grids", "waves"))
    templates: ClassVar = {"en": bulletin.ENGLISH, "es": bulletin.SPANISH}
    title = Label("Wave forecast", "Pronóstico de olas")
    labels: ClassVar = LABELS
    long_running = True
    in_order = newest_first = True

    @cached_property
    def _domains(self) -> dict[str, Domain]:
        from .grids import domains_from

        return domains_from(self.settings, self.base)

    def check(self) -> None:
        from .grids import mosaic_from

        mosaic = mosaic_from(self.settings, self._domains, datetime(2000, 1, 1), open_boundary=False)
        for site in self.settings.sites:
            if mosaic.finest_at(site.lat, site.lon) is None:
                raise RefusalError(f"sites: {site.name!r} is outside the grid, or has no sea cell next to it")

    def files_kept(self) -> Mapping[str, int]:
        from .integration import file_name

        return {
            file_name("state", grid.name, self.settings): self.settings.keep_states for grid in self.settings.all_grids
        }

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        settings, rows = self.settings, change.rows
        if change.kind == self.name:
            return self._building_on(rows["time"].iloc[0].to_pydatetime(), rows["revision"].iloc[0], inputs)
        winds = rows[rows["variable"].isin(WIND) & (rows["feed"] == (settings.wind_feed or rows["feed"]))]
        runs = (time.to_pydatetime() for time in winds["reference_time"].drop_duplicates())
        jobs = [Job(run) for run in runs if run.hour in _CYCLE_HOURS and run.minute == 0]
        if rows["feed"].isin([settings.boundary_feed, settings.current_feed]).any():
            jobs += self._still_lacking(inputs)
        return jobs

    def _building_on(self, cycle: datetime, revision: int, inputs: Inputs) -> list[Job]:
        """The next cycle, which may want these winds, and the next that is done, unless it has had them already."""
        done = inputs.results(self.name, cycle + _HOUR)[:1]
        following = [job for job in inputs.jobs(self.name, cycle + _HOUR, first=1) if job.time == cycle + _CYCLE]
        jobs = [job for job in following if job not in [result.job for result in done]]
        return jobs + [
            later.job for later in done if later.has_file("state.nc") and (revision > 1 or self._missed(later, cycle))
        ]

    def _missed(self, later: Result, cycle: datetime) -> bool:
        """Whether a cycle that ran before this earlier one may lack something of it.

        With all its winds, it still had not its forecast, which teaches the site correction, nor perhaps its
        observations. For those it runs again only once, after the last of the missed cycles.
        """
        status = later.table("cycle").iloc[0]
        learns = self.settings.assimilation is not None or bool(status.get("has_buoys"))
        return not status.get("whole_chain") or (learns and later.job.time == cycle + _CYCLE)

    def _still_lacking(self, inputs: Inputs) -> list[Job]:
        """The cycles after the last that is done, and that one if it had to do without something."""
        for last in inputs.results(self.name, last=1):
            later = inputs.jobs(self.name, last.job.time)
            return later if last.table("cycle")["lacking"].iloc[0] else later[1:]
        return inputs.jobs(self.name)

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        winds, hours = cycle_winds(job.time, job.time, self.settings, inputs), self.settings.forecast_hours
        deadline = job.time + timedelta(hours=self.settings.wait_hours)
        absent = f"the {'first ' if winds.own else ''}winds of the {iso(job.time)} model run"
        if winds.latest is None or not (winds.own or winds.stand_in):
            return Wait(absent, deadline)
        if not winds.is_complete(hours):
            quiet_at = winds.rows["received_at"].max().to_pydatetime() + _STILL_ARRIVING
            reach = min((winds.latest - job.time) // _HOUR, hours)
            degraded = f", degraded, with the winds of the {iso(winds.stand_in)} run" if winds.stand_in else ""
            return Wait(
                f"all winds to {hours} h ({len(winds.own)} steps have come)" if winds.own else absent,
                max(deadline, quiet_at),
                f"forecast to {reach} h{degraded}",
            )
        lacking = cycle_extras(job.time, job.time, job.time + hours * _HOUR, self.settings, inputs).lacking
        return (
            Wait(f"the {' and '.join(lacking)} to {hours} h", deadline, "run without, and say so") if lacking else None
        )

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        from .plots import SitePlots

        for _, totals in result.table().groupby("platform", sort=False):
            yield from SitePlots(totals, result, self.settings, inputs).all()

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        from .forecast import Forecast

        return Forecast(job.time, self.settings, self._domains, inputs).run(workspace)
