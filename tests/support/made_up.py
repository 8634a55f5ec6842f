"""Small made-up files in real formats."""

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters.writers import _feed_files
from sudestada_adapters.writers._grib2 import grib2_messages
from sudestada_models import _made_up

STATIONS = "station,name,lat,lon\nA,Alpha,-34.5,-60.9\nB,Beta,-37.2,-59.2\n"
NDBC_HEADER = _feed_files._NDBC_HEADER


def ndbc(*rows):
    """Each row is (time, hs)."""
    lines = (
        f"{pd.Timestamp(time):%Y %m %d %H %M} 270  8.0 10.0 {hs:>5}     9   6.1 120"
        " 1012.5  18.0  17.5  12.0   MM   MM    MM\n"
        for time, hs in rows
    )
    return (NDBC_HEADER + "".join(lines)).encode()


def sounding(time="2020-01-01T12:00", change=lambda levels: levels):
    time = pd.Timestamp(time)
    return _feed_files.wyoming_page(change(_made_up.sounding(time, 20)), "87999", "Made up", time, (-34.8, -58.5))


def station_days(start, end, stations="AB", change=lambda table: table):
    days = pd.date_range(start, end)
    table = pd.concat(
        [_made_up.station_days(days, ord(name)).assign(station=name) for name in stations], ignore_index=True
    )
    return change(table.round({"rain": 1, "tmax": 1, "tmin": 1})).to_csv(index=False).encode()


def steady_wind(times, u=12.0, v=0.0, lat=(-50, -30), lon=(-60, -30), **others):
    shape, dims = (len(times), 2, 2), ("time", "lat", "lon")
    variables = {name: (dims, np.full(shape, value, float)) for name, value in ({"u10": u, "v10": v} | others).items()}
    return xr.Dataset(variables, {"time": pd.to_datetime(times), "lat": list(lat), "lon": list(lon)})


def wind_grib(run, leads, **wind):
    run = pd.Timestamp(run)
    return grib2_messages(steady_wind([run + pd.Timedelta(hours=lead) for lead in leads], **wind), run)
