"""One run's tables, files, warnings and bulletin."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from sudestada_adapters.writers import write_netcdf
from sudestada_models.cyclones import isallobaric_wind, pressure_tendencies
from sudestada_models.cyclones._deepening import greatest_deepening
from sudestada_models.cyclones._mesh import SmallGridError

from .._gridded import DAY, HOUR
from .._hazards import Hazard
from .._seam import Bulletin, Gauge, Inputs, Job, Label, Output, RefusalError, Workspace
from .aloft import Aloft, part_for, stacked
from .bulletin import bulletin_values
from .hazards import hazard_at, is_blind
from .lows import Lows, lows_of, pressure_field, within_reach
from .model_run import SYNOPTIC_STEP, ModelRun
from .settings import CycloneSettings
from .words import CAVEATS

_STATION_COLUMNS = ["platform", "time", "lat", "lon", "period_h", "pressure_change", "wind_speed", "wind_dir"]
_DECIMALS = dict.fromkeys(("slp", "depth", "speed", "fall_12h", "fall_24h", "wind_speed", "drop", "shear"), 1)
_DECIMALS |= {"heading": 0, "wind_dir": 0, "distance_km": 0, "heating": 3, "heating_mean": 3}
_TOO_LITTLE = "it needs sea-level pressure, the height of 1000 hPa, or both wind components at 10 m or aloft"


def watch(job: Job, settings: CycloneSettings, inputs: Inputs, workspace: Workspace) -> Output:
    run = ModelRun(job, settings, inputs)
    try:
        lows = lows_of(run, settings)
        focus = _focus(lows, run)
        aloft = Aloft(run, lows, focus, settings)
    except SmallGridError as error:
        raise RefusalError(str(error)) from error
    if not (lows.times or aloft.times):
        raise RefusalError(_TOO_LITTLE if run.times() else "the fields of this run are no longer kept")
    stations = _isallobaric(run, settings, inputs)
    hazards = [hazard_at(place, run, lows, settings) for place in settings.places]
    caveats = list(_caveats(run, lows, aloft, stations))
    tracks = lows.tracks.assign(lead_h=(lows.tracks["time"] - run.start) / HOUR)
    tables = {"tracks": tracks[tracks["lead_h"] >= 0], "terms": aloft.terms, "jets": aloft.jets}
    tables |= {"isallobaric": stations, "past": tracks[tracks["lead_h"] < 0]}
    values = bulletin_values(run, lows, aloft, stations, hazards, settings) | {"model": job.subject}
    explosive = tracks.loc[tracks["explosive"] & (tracks["system"] <= lows.described), "system"].nunique()
    gauge = Gauge("explosive_lows", "Explosive lows within reach of the areas", explosive, {"model": job.subject})
    if _has_another_model(job, settings, inputs):  # which this one must not overrule where it sees nothing
        hazards = [hazard for hazard in hazards if not is_blind(hazard)]
    return Output(
        {name: _rounded(table).assign(model=job.subject, cycle=run.start) for name, table in tables.items()},
        [Bulletin(job.subject, values | {"caveats": [{"en": one.en, "es": one.es} for one in caveats]})],
        files=list(_files(run, lows, aloft, focus, settings, workspace)),
        gauges=[gauge] if lows.have_pressure else [],
        notes=[*(caveat.en for caveat in caveats), *_doubts(hazards)],
        hazards=hazards,
    )


def _focus(lows: Lows, run: ModelRun) -> pd.Timestamp:
    """When the foremost low has deepened most if it is explosive, or else is deepest."""
    track = lows.tracks[(lows.tracks["system"] == 1) & (lows.tracks["time"] >= run.start)]
    if not lows.described:
        return min(lows.times, default=run.start)
    if deepening := greatest_deepening(track):
        return deepening.time
    deepest: pd.Timestamp = track.sort_values(["slp", "depth"], ascending=[True, False])["time"].iloc[0]
    return deepest


def _isallobaric(run: ModelRun, settings: CycloneSettings, inputs: Inputs) -> pd.DataFrame:
    """From 6 h before the run to its end, as far as reports have come; with areas, only within reach of them."""
    first = run.start - SYNOPTIC_STEP
    period = (first - SYNOPTIC_STEP - HOUR).to_pydatetime(), (run.end + HOUR).to_pydatetime()
    reports = [inputs.observations(kind, *period, daily=False) for kind in ("station", "buoy")]
    wanted = ["platform", "time", "lat", "lon", "pressure", "slp"]
    tendencies = pressure_tendencies(stacked([table.reindex(columns=wanted) for table in reports], wanted))
    by_time = tendencies[tendencies["time"] >= first].groupby("time")
    return within_reach(stacked([isallobaric_wind(rows) for _, rows in by_time], _STATION_COLUMNS), settings)


def _caveats(run: ModelRun, lows: Lows, aloft: Aloft, stations: pd.DataFrame) -> Iterator[Label]:
    if lows.source != "slp":
        yield CAVEATS[lows.source or "no_lows"]
    if lows.have_pressure:
        name = "slp" if lows.source == "slp" else "height_1000"
        times = pd.Series([*run.times(name, past=True), *lows.times])
        if (span := times.iloc[-1] - times.iloc[0]) < DAY:
            yield CAVEATS["under_12h" if span < DAY / 2 else "under_24h"]
        if (step := times.diff().max()) > DAY / 2:
            yield CAVEATS["long_gap" if step > DAY else "gap"]
    for key, count in aloft.caveats.items():
        words, total = CAVEATS[key], len(aloft.times)
        some = Label(f"at {count} of {total} times, {words.en}", f"en {count} de {total} plazos, {words.es}")
        yield some if count < total else words
    if stations["wind_speed"].isna().all():
        yield CAVEATS["no_stations"]


def _doubts(hazards: list[Hazard]) -> Iterator[str]:
    return (f"{one.place.name}: it can ease no warning, as {one.doubt.en}" for one in hazards if one.doubt)


def _has_another_model(job: Job, settings: CycloneSettings, inputs: Inputs) -> bool:
    feeds = set(inputs.grids(["slp"], job.time, job.time + DAY)["feed"]) - {job.subject}
    return bool(feeds & set(settings.feeds or feeds))


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    decimals = {name: _DECIMALS.get(name, 2) for name in table.columns if table[name].dtype.kind == "f"}
    return table.astype(dict.fromkeys(decimals, float)).round(decimals).reset_index(drop=True)


def _files(
    run: ModelRun, lows: Lows, aloft: Aloft, focus: pd.Timestamp, settings: CycloneSettings, workspace: Workspace
) -> Iterator[Path]:
    datasets: dict[str, Any] = {"terms.nc": aloft.maps}
    if lows.have_pressure:
        part = part_for(field := pressure_field(run, lows.source, focus), settings)
        grid, about = part.mesh.field, {"units": "hPa", "standard_name": "air_pressure_at_mean_sea_level"}
        isobars = xr.Dataset({"slp": (grid.dims, part.values(field), about)}, grid.coords)
        datasets["pressure.nc"] = isobars.expand_dims(time=[focus])
    for name, dataset in datasets.items():
        if dataset is not None:
            for axis, units in (("lat", "degrees_north"), ("lon", "degrees_east")):
                dataset[axis].attrs = {"units": units}
            about = {"focus": focus.isoformat()} | workspace.file_attributes
            write_netcdf(dataset.assign_attrs(about), workspace.folder / name)
            yield workspace.folder / name
