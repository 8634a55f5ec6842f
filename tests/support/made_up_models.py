"""Made-up model output and observations, for verification."""

import numpy as np
import pandas as pd
import xarray as xr

LAT, LON = np.arange(-45.0, -24), np.arange(-70.0, -49)
_UNITS = {"t2m": "degC", "t": "degC", "rain": "mm", "r": "%"}


def model_file(run, lead, *, levels=(), rain_hours=None, lat=LAT, lon=LON, **fields):
    """CF NetCDF. Each field is a number, or a function of latitude, longitude and, for `t`, `u`, `v` and `r`, hPa."""
    time = pd.Timestamp(run) + pd.Timedelta(hours=lead)
    dataset = xr.Dataset(coords={"time": [time], "lat": lat, "lon": lon, "forecast_reference_time": pd.Timestamp(run)})
    if levels:
        dataset.coords["level"] = list(levels)
    for name, field in fields.items():
        axes = [dataset[axis] for axis in ("lat", "lon", "level")[: 3 if len(name) == 1 else 2]]
        values = (field(*axes) if callable(field) else field) + 0.0 * sum(axes)
        dataset[name] = values.expand_dims("time").drop_attrs().assign_attrs(units=_UNITS.get(name, "m/s"))
    if levels:
        dataset["level"].attrs["units"] = "hPa"
    dataset["time"].encoding["units"] = "hours since 2000-01-01"
    if rain_hours:
        dataset["bounds"] = ("time", "end"), np.array([[time - pd.Timedelta(hours=rain_hours), time]], "datetime64[ns]")
        dataset["time"].attrs["bounds"] = "bounds"
    return bytes(dataset.to_netcdf(engine="scipy"))


def met_line(station, time, variable, value, *, lat=-35.25, lon=-60.5, level="NA", kind="ADPSFC"):
    return f"{kind} {station} {pd.Timestamp(time):%Y%m%d_%H%M%S} {lat} {lon} 20 {variable} {level} NA NA {value}\n"


def pair_line(station, forecast, observed, *, model="WRF", lead="120000", time="20200101_120000", variable="TMP"):
    return (
        f"V12.0.0 {model} NA {lead} {time} {time} 000000 {time} {time} {variable} K Z2 {variable} K Z2 ADPSFC FULL "
        f"BILIN 4 NA NA NA NA MPR 1 1 {station} -35 -60 NA 20 {forecast} {observed} NA NA NA NA NA NA\n"
    )


def stat_lines(text):
    """Each line of a `.stat` file as its type, its 23 header cells and its statistics."""
    rows = [line.split() for line in text.splitlines()[1:]]
    return [(row[23], tuple(row[:23]), row[24:]) for row in rows]
