"""One cycle from its inputs to its output."""

import hashlib
import logging
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import pandas as pd
import xarray as xr

from sudestada_models.waves import Domain, Forcing, ForcingError, Mosaic, UnstableRunError

from ... import __version__
from ..._clock import iso
from .._seam import Alert, Gauge, Inputs, Output, RefusalError, Result, Workspace
from .assimilation import NO_RECORD, Assimilation, cycles_after, platforms_in_the_sea
from .files import write_fields, write_sites
from .forcing import CycleWinds, Extras, cycle_extras, cycle_winds, loaders
from .grids import mosaic_from
from .guidance import CHANCE_COLUMNS, GUIDANCE_COLUMNS, Guidance
from .integration import Integration, file_name
from .settings import WaveSettings
from .sites import TOTAL_COLUMNS, TRAIN_COLUMNS, site_bulletin, site_tables

_log = logging.getLogger("sudestada")
_HOUR = timedelta(hours=1)
_DEGRADING = ("degraded", "short forecast", "run without")


@dataclass(frozen=True)
class _Start:
    mosaic: Mosaic
    time: datetime
    extras: Extras
    flat_since: datetime
    cold_because: str | None = None
    previous_digest: str = ""
    assimilated: pd.DataFrame = field(default_factory=NO_RECORD.copy)
    """The platforms that this sea has taken in."""


class Forecast:
    def __init__(self, cycle: datetime, settings: WaveSettings, domains: dict[str, Domain], inputs: Inputs) -> None:
        self._cycle, self._settings, self._domains, self._inputs = cycle, settings, domains, inputs
        self._earlier = inputs.results("waves", end=cycle, last=1)
        spin_up_from = cycle - settings.spin_up_hours * _HOUR
        since = min([spin_up_from, *(result.job.time for result in self._earlier)])
        self._winds: CycleWinds = cycle_winds(cycle, since, settings, inputs)
        if self._winds.earliest is None or self._winds.latest is None:
            raise RefusalError(f"there are no winds for {iso(cycle)}")
        self._winds_from, self._cold_from = self._winds.earliest, max(self._winds.earliest, spin_up_from)
        self._end = min(self._winds.latest, cycle + settings.forecast_hours * _HOUR)

    def run(self, workspace: Workspace) -> Output:
        settings, start = self._settings, self._start()
        rows = pd.concat([self._winds.rows, start.extras.rows])
        assimilation = Assimilation(settings.assimilation, start.time, self._cycle, self._inputs)
        facts = [
            __version__,
            settings.model_dump_json(exclude={"threads"}),
            iso(start.time),
            start.previous_digest,
            assimilation.digest,
            *rows["file"],
        ]
        fingerprint = hashlib.sha256("\n".join(facts).encode()).hexdigest()
        integration = Integration(
            start.mosaic, assimilation, settings, self._cycle, self._end, workspace.folder, fingerprint
        )
        try:
            forcing = Forcing(loaders(rows, self._inputs), longest_gap_hours=settings.longest_gap_hours)
            resumed = integration.run(forcing, workspace.progress)
        except (ForcingError, UnstableRunError) as error:
            raise RefusalError(str(error)) from error
        if resumed:
            _log.info("waves %s: it resumed from its checkpoint of %s", iso(self._cycle), iso(resumed))
            for file in rows.loc[rows["time"].between(start.time, resumed), "file"]:
                self._inputs.field(file)  # the earlier attempt's inputs belong in the record too
        return self._output(integration, start, workspace)

    def _start(self) -> _Start:
        """From the latest earlier cycle's sea if winds lead from it to this cycle; else from a flat sea, earlier on."""
        cold_because = "there is no earlier cycle"
        for previous in self._earlier:
            try:
                return self._warm_start(previous)
            except RefusalError:
                raise
            except (ValueError, OSError) as error:
                cold_because = f"the state of {iso(previous.job.time)} cannot be used: {error}"
        extras = cycle_extras(self._cycle, self._cold_from, self._end, self._settings, self._inputs)
        mosaic = mosaic_from(self._settings, self._domains, self._cold_from, open_boundary=extras.has_boundary)
        return _Start(mosaic, self._cold_from, extras, self._cold_from, cold_because)

    def _warm_start(self, previous: Result) -> _Start:
        time, files = previous.job.time, {grid: file_name("state", grid, self._settings) for grid in self._domains}
        if time < self._winds_from:
            raise ValueError("the winds since then have too long a gap")
        if not all(map(previous.has_file, files.values())):
            raise ValueError("it is no longer kept, or is for other grids")
        extras = cycle_extras(self._cycle, time, self._end, self._settings, self._inputs)
        mosaic, digest = (
            mosaic_from(self._settings, self._domains, time, open_boundary=extras.has_boundary),
            hashlib.sha256(),
        )
        for grid, model in mosaic.models.items():
            state = previous.dataset(files[grid])
            model.restore(state)
            digest.update(state["efth"].to_numpy().data)
        status = previous.table("cycle").iloc[0]
        assimilated = previous.table("assimilated") if "assimilated" in status else NO_RECORD
        return _Start(mosaic, time, extras, status["flat_since"].to_pydatetime(), None, digest.hexdigest(), assimilated)

    def _output(self, integration: Integration, start: _Start, workspace: Workspace) -> Output:
        settings, cycle, winds = self._settings, self._cycle, self._winds
        analyses = integration.analyses()
        analysis, in_the_sea = (
            analyses[analyses["time"] == cycle],
            platforms_in_the_sea(start.assimilated, analyses, cycle),
        )
        used = analysis[analysis["fate"] == "used"]
        status: dict[str, Any] = {
            "cycle": cycle,
            "hours": (self._end - cycle) // _HOUR,
            "wanted_hours": settings.forecast_hours,
            "flat_since": start.flat_since,
            "cold_start": start.cold_because is not None,
            "spinning_up": cycle - start.flat_since < settings.spin_up_hours * _HOUR,
            "lacking": " ".join(start.extras.lacking),
            "degraded": winds.stand_in is not None,
            "whole_chain": start.cold_because is None and winds.has_runs(cycles_after(start.time, cycle)),
            "assimilated": int(used["n"].sum()),
        }
        caveats: dict[str, Any] = {
            "gaps": winds.gaps(start.time, self._end),
            "stand_in": winds.stand_in,
            "own_hours": ((winds.own_until or self._end) - cycle) // _HOUR,
            "assimilated_platforms": len(used),
            "assimilated_before": bool(len(in_the_sea)),
        }
        notes = _notes(status | caveats, start)
        files, about = [], {"caveats": "; ".join(notes) or "none"}
        about["assimilated_platforms"] = ", ".join(in_the_sea["platform"]) or "none"
        for grid in self._domains:
            files += write_fields(integration.outputs(f"grid-{grid}"), grid, cycle, settings, workspace, about)
            files.append(workspace.folder / file_name("state", grid, settings))

        totals, trains = pd.DataFrame(columns=TOTAL_COLUMNS), pd.DataFrame(columns=TRAIN_COLUMNS)
        if settings.sites:
            spectra = xr.concat(list(integration.outputs("sites")), "time", coords="minimal", compat="override")
            totals, trains = site_tables(spectra, cycle, settings)
            files += write_sites(spectra, totals, trains, cycle, settings, workspace, "; ".join(notes))
        guidance = Guidance(cycle, status["spinning_up"], settings, self._inputs)
        guided = [guidance.for_site(site, totals[totals["platform"] == site.name]) for site in settings.sites]
        status["has_buoys"] = any(site.buoy for site in guided)
        grids = pd.DataFrame([{"grid": grid, "fields": file_name("fields", grid, settings)} for grid in self._domains])
        return Output(
            {
                "sites": _joined([site.totals for site in guided], TOTAL_COLUMNS + GUIDANCE_COLUMNS),
                "trains": trains,
                "cycle": pd.DataFrame([status]),
                "grids": grids,
                "chances": _joined([site.chances for site in guided], CHANCE_COLUMNS),
                "assimilation": analysis,
                "assimilated": in_the_sea,
            },
            [
                site_bulletin(site, own, trains, settings.bulletin_every_hours, status | caveats)
                for site, own in zip(settings.sites, guided, strict=True)
            ],
            gauges=_gauges(analysis),
            files=files,
            notes=notes,
            alerts=[Alert("degraded", "", note) for note in notes if note.startswith(_DEGRADING)][:1],
        )


def _joined(tables: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    return pd.concat([table for table in tables if len(table)] or [pd.DataFrame(columns=columns)])


def _gauges(analysis: pd.DataFrame) -> list[Gauge]:
    about = "Wave heights of the latest cycle's six hours, by what assimilation did with them"
    counts = analysis.groupby(["kind", "fate"], as_index=False)[["n"]].sum().to_numpy()
    return [Gauge("wave_assimilation_heights", about, n, {"kind": kind, "fate": fate}) for kind, fate, n in counts]


def _notes(status: dict[str, Any], start: _Start) -> list[str]:
    notes = [f"cold start: {start.cold_because}"] if start.cold_because else []
    if status["spinning_up"] and not start.cold_because:
        notes.append(f"the sea is still building up from the cold start of {iso(start.flat_since)}")
    if status["degraded"]:
        notes.append(
            f"degraded: after {status['own_hours']} h the winds are those of the {iso(status['stand_in'])} run"
        )
    if status["hours"] < status["wanted_hours"]:
        notes.append(f"short forecast: the winds end at {status['hours']} h")
    notes += [f"winds interpolated from {iso(before)} to {iso(after)}" for before, after in status["gaps"]]
    notes += [f"run without {what}: the feed does not cover the period" for what in start.extras.lacking]
    if dry := next(iter(start.mosaic.models.values())).boundary_points_without_waves:
        notes.append(f"the boundary feed has no waves for {dry} boundary points")
    return notes
