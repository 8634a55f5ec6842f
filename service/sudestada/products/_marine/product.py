"""When the bulletin is issued: with each wave cycle, and without it if that does not come."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cached_property
from typing import ClassVar

from ..._clock import iso
from .._seam import Change, Inputs, Job, Label, Output, Product, Trigger, Wait, Workspace
from .._waves.product import Waves
from . import bulletin
from .settings import MarineSettings, check_areas

_CYCLE, _TICK, _DAY = timedelta(hours=6), timedelta(seconds=1), timedelta(days=1)
_FOR_THE_WARNINGS = timedelta(minutes=3)


class Marine(Product[MarineSettings]):
    name = "marine"
    settings_type = MarineSettings
    trigger = Trigger(cron=Waves.trigger.cron, on=("waves", "warnings", "hazards", "grids", "cyclones"))
    templates: ClassVar = {"en": bulletin.ENGLISH, "es": bulletin.SPANISH}
    title = Label("Marine areas", "Áreas marítimas")
    labels: ClassVar = {
        "areas": Label("Forecast by area", "Pronóstico por área"),
        "area": Label("Area", "Área"),
        "start": Label("From", "Desde", "UTC"),
        "end": Label("To", "Hasta", "UTC"),
        "wind_from": Label("Wind from", "Viento del"),
        "force_low": Label("Wind, low", "Viento, inferior", "Bft"),
        "force_high": Label("Wind, high", "Viento, superior", "Bft"),
        "force_peak": Label("Wind, peak", "Viento, máximo", "Bft"),
        "wind_speed_peak": Label("Wind, peak", "Viento, máximo", "m/s"),
        "sea_state_low": Label("Sea state, low", "Estado del mar, inferior"),
        "sea_state_high": Label("Sea state, high", "Estado del mar, superior"),
        "sea_state_peak": Label("Sea state, peak", "Estado del mar, máximo"),
        "hs_low": Label("Hs, low", "Hs, inferior", "m"),
        "hs_high": Label("Hs, high", "Hs, superior", "m"),
        "hs_peak": Label("Hs, peak", "Hs, máxima", "m"),
        "ice": Label("Sea ice", "Hielo marino"),
        "systems": Label("Lows and highs", "Depresiones y anticiclones"),
        "system": Label("System", "Sistema"),
        "kind": Label("Kind", "Tipo"),
        "time": Label("Time", "Hora", "UTC"),
        "lat": Label("Latitude", "Latitud", "°"),
        "lon": Label("Longitude", "Longitud", "°"),
        "slp": Label("Central pressure", "Presión central", "hPa"),
        "explosive": Label("Explosive", "Explosiva"),
    }
    needs = ("waves",)
    borrows: ClassVar = {"waves": "waves"}
    newest_first = True

    @cached_property
    def _waiting_since(self) -> dict[Job, datetime]:
        return {}

    def check(self) -> None:
        check_areas(self.settings.areas, self.settings.waves, self.base)

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        rows = change.rows
        if change.kind == "grids":
            pressure = rows[(rows["variable"] == "slp") & (rows["time"] <= rows["reference_time"] + _DAY)]
            runs = {time.to_pydatetime() for time in pressure["reference_time"]}
            return [job for run in runs for job in inputs.jobs(self.name, run, first=1) if job.time == run]
        cycle = rows["time"].iloc[0].floor(_CYCLE).to_pydatetime()
        if change.kind == "cyclones":
            return [job for job in inputs.jobs(self.name, cycle) if job.time <= cycle + _DAY]
        return inputs.jobs(self.name, cycle) if change.kind == "hazards" else [Job(cycle)]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        settings, now = self.settings, inputs.now
        if not inputs.results("waves", job.time, job.time + _TICK):
            deadline = job.time + timedelta(hours=settings.waves.wait_hours + settings.grace_hours)
            then = "use an earlier one, or say that there is none" if now < deadline + _DAY else None
            return Wait(f"the wave forecast of {iso(job.time)}", deadline, then)
        if job in inputs.jobs("warnings", job.time, first=1) and not inputs.results(
            "warnings", job.time, job.time + _TICK
        ):
            deadline = self._waiting_since.setdefault(job, now) + _FOR_THE_WARNINGS
            return Wait("the warnings of this cycle", deadline, "say that they are not known")
        return None

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        from .issue import marine_output

        self._waiting_since.pop(job, None)
        return marine_output(job.time, self.settings, inputs)
