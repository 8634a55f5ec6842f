"""Made-up lows, and the files of a model that has them."""

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_models._wave_feedback.sphere import distance_km, in_space
from sudestada_models.cyclones._sphere import east_and_north

START = pd.Timestamp("2020-01-01")
LAT, LON = np.arange(-60.0, -19), np.arange(-75.0, -24)
LEVELS = [700, 950]


def bell(lat, lon, centre, km=450):
    return np.exp(-((distance_km(lat, lon, *centre) / km) ** 2))


def august_2005(hour):
    """Like the paper's: south-east from the Río de la Plata, and 10 hPa deeper in its first 12 h."""
    return (-34 - hour / 6, -59 + hour / 3), np.interp(hour, [0, 12, 48], [15, 25, 30])


def bomb(hour):
    return (-41, -58 + hour / 3), np.interp(hour, [0, 24, 48], [10, 34, 36])


def run_file(low, hours, *, run=0, aloft=False, analyses=False):
    """CF NetCDF. `low` gives the centre and the hPa below 1015 at each hour from `START`, as `run` counts too."""
    y, x = np.meshgrid(LAT, LON, indexing="ij")
    steps = []
    for hour in hours:
        centre, depth = low(hour)
        shape = bell(y, x, centre)
        step = {"msl": (("lat", "lon"), 1015 - depth * shape, {"units": "hPa"})}
        if aloft:  # it turns cyclonically, draws air in below and sends it out above
            east, north = ((axis * (in_space(y, x) - in_space(*centre))).sum(-1) / 450 for axis in east_and_north(y, x))
            p = np.array(LEVELS)[:, None, None] / 1000
            turn, out = np.sign(centre[0]) * 2 * depth * p**4 * shape, 40 * (0.8 - p) * shape
            fields = {"u": (out * east - turn * north, "m/s"), "v": (out * north + turn * east, "m/s")}
            fields |= {"w": (-np.sin(np.pi * p) * shape, "Pa s**-1"), "t": (288 * p**0.19 + 0 * shape, "K")}
            step |= {name: (("level", "lat", "lon"), one, {"units": units}) for name, (one, units) in fields.items()}
        steps.append(xr.Dataset(step, {"time": START + pd.Timedelta(hours=hour), "lat": LAT, "lon": LON}))
    dataset = xr.concat(steps, "time", data_vars="all").astype("float32")
    if aloft:
        dataset.coords["level"] = "level", LEVELS, {"units": "hPa"}
    if not analyses:
        dataset.coords["forecast_reference_time"] = START + pd.Timedelta(hours=run)
    return bytes(dataset.to_netcdf(engine="scipy"))


def station_file():
    """In three hours the pressure falls by 2 hPa more for each degree to the east."""
    places = {"A": (-35, -58), "B": (-34, -57), "C": (-35, -56), "D": (-36, -57)}
    lines = [
        f"{name},2020-01-01T0{hour}:00Z,{lat},{lon},{1005 - hour / 3 * 2 * (lon + 59)}"
        for name, (lat, lon) in places.items()
        for hour in (0, 3)
    ]
    return "\n".join(["platform,time,lat,lon,slp", *lines]) + "\n"
