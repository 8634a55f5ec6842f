"""Hindcasts against buoys and altimeters, with the default physics.

    python benchmarks/wave_skill.py CASES [austral] [north_sea]

CASES is the folder that holds global_2018-10 and north_sea_2017-10.
"""

import dataclasses
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sudestada._wave_case import _fields_in
from sudestada.products._waves.grids import domains_from, mosaic_from
from sudestada.products._waves.settings import WaveSettings
from sudestada_adapters._sea_floor import shipped_sea_floor
from sudestada_models._interpolation import Bilinear
from sudestada_models.waves import Domain, Forcing, WaveModel

HOUR = np.timedelta64(1, "h")
ICE_EDGE = -62
"""The case has no ice, so the sea south of its usual October edge is closed."""


def observations(path, **names):
    table = pd.read_csv(path).rename(columns=names).dropna(subset="hs_m")
    return table.assign(time=pd.to_datetime(table.time, format="ISO8601").dt.tz_localize(None)).reset_index(drop=True)


def modelled(hs, table):
    """Bilinear over the sea cells around each observation, and linear in time."""
    series = Bilinear(hs.lat, hs.lon, table.lat, table.lon)(hs.values)
    hours = (hs.time.values - hs.time.values[0]) / HOUR
    wanted = (table.time.values - hs.time.values[0]) / HOUR
    return np.array(
        [np.interp(at, hours, series[:, index], left=np.nan, right=np.nan) for index, at in enumerate(wanted)]
    )


def report(name, table, *models):
    table = table.dropna(subset=list(models))
    for model in models:
        error = table[model] - table.hs_m
        print(
            f"{name:22}{model:10}{len(table):5} pairs  bias {error.mean():+.3f} m  "
            f"RMSE {np.sqrt((error**2).mean()):.3f} m  scatter {error.std(ddof=0) / table.hs_m.mean():.1%}"
        )


def austral(cases):
    folder, settings = cases / "global_2018-10", WaveSettings(preset="austral")
    fields = _fields_in([folder / "gfs"])
    lat = np.arange(-80.0, 81)
    ice = xr.DataArray(np.outer(lat < ICE_EDGE, np.ones(360)), {"lat": lat, "lon": np.arange(360.0)})
    forcing = Forcing(fields | {("ice", time): ice.copy for _, time in fields})
    start, end = forcing.times[[0, -1]]
    mosaic = mosaic_from(settings, domains_from(settings, folder), start, open_boundary=False)
    heights = {name: [] for name in mosaic.models}
    for time in np.arange(start + 72 * HOUR, end + HOUR, HOUR):
        mosaic.advance(forcing, time)
        for name, model in mosaic.models.items():
            heights[name].append(model.fields().hs)

    buoys = observations(folder / "buoys.csv")
    tracks = observations(folder / "altimeter.csv").query("qc == 1")
    for table in (buoys, tracks):
        table["Sudestada"] = np.nan
        for series in heights.values():
            finer = modelled(xr.concat(series, "time"), table)
            table["Sudestada"] = np.where(np.isnan(finer), table.Sudestada, finer)
    noaa = observations(folder / "noaa_forecast_at_pnboia.csv", hs_forecast_m="hs_m").rename(columns={"hs_m": "NOAA"})
    brazil = buoys.merge(noaa, on=["station", "time"])
    report("both Brazilian buoys", brazil, "Sudestada", "NOAA")
    for station, rows in buoys.groupby("station"):
        report(station, rows, "Sudestada")
    report("altimeters", tracks, "Sudestada")
    report("  over 50 km out", tracks.query("dist_coast_km > 50"), "Sudestada")


def north_sea_domain(folder, every=1):
    """On the peer's depths. Where its mesh ends in open sea, ERA5 gives the waves."""
    domain = Domain.from_dataset(xr.load_dataset(folder / "depth.nc").thin(every))
    floor = shipped_sea_floor()
    beyond = floor.sel(lat=domain.lat, lon=domain.lon % 360 if floor.lon.max() > 181 else domain.lon, method="nearest")
    open_sea = np.pad((domain.mask == 0) & (beyond.values < -20), 1, constant_values=True)
    edge = open_sea[2:, 1:-1] | open_sea[:-2, 1:-1] | open_sea[1:-1, 2:] | open_sea[1:-1, :-2]
    return dataclasses.replace(domain, mask=(domain.mask * (1 + edge)).astype(np.int8))


def north_sea(cases):
    folder = cases / "north_sea_2017-10"
    domain = north_sea_domain(folder)
    forcing = Forcing(_fields_in([folder / "wind.nc", folder / "era5_waves.nc"]))
    model = WaveModel(domain, forcing.times[0])
    heights = {
        "Sudestada": xr.concat([fields.hs for fields in model.run(forcing, forcing.times[-1])], "time"),
        "MIKE 21": xr.load_dataset(folder / "mike21sw_reference_hs.nc").hs,
    }
    print(f"{(domain.mask == 2).sum()} boundary points, {model.boundary_points_without_waves} of them without waves")
    tracks = observations(folder / "altimetry_NorthSea_20171027.csv", date="time", significant_wave_height="hs_m")
    for name, table in [*observations(folder / "buoys.csv").groupby("station"), ("altimeters", tracks)]:
        pairs = table.assign(**{model: modelled(hs, table) for model, hs in heights.items()})
        report(name, pairs, *heights)
        report("  from hour 12", pairs[pairs.time >= forcing.times[0] + 12 * HOUR], *heights)


if __name__ == "__main__":
    for case in (austral, north_sea):
        if case.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            case(Path(sys.argv[1]))
