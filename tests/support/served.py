"""A centre with a little of everything, all made up, behind the web server."""

import warnings

import numpy as np
import xarray as xr

from sudestada._daemon import Daemon
from sudestada._web.server import create_app
from sudestada_adapters import _netcdf
from support.made_up import ndbc, sounding, wind_grib

with warnings.catch_warnings(action="ignore"):
    from fastapi.testclient import TestClient

TOKEN, READ_TOKEN = "made-up-token-to-change", "made-up-token-to-read"
ODD_NAMES = ("<script>", "=1+1", "../x")
CYCLE = "2020-01-01T00:00:00Z"
WAVES = {
    "grids": [
        {"south": -44, "north": -35, "west": -60, "east": -51, "resolution": 1},
        {"name": "fine", "south": -40, "north": -37, "west": -58.5, "east": -55.5, "resolution": 0.5},
    ],
    "sites": [{"name": name, "lat": -38.3 - 2 * at, "lon": -57.3 + at} for at, name in enumerate(ODD_NAMES)],
    "forecast_hours": 6,
    "every_hours": 3,
    "spin_up_hours": 0,
    "threads": 1,
}
_PLACES = dict(zip(("A", *ODD_NAMES), ("-34.5,-60.9", "-37.2,-59.2", "-17,179.5", "-17,-179.5"), strict=True))
STATIONS = "station,name,lat,lon\n" + "".join(f"{id},{id},{place}\n" for id, place in _PLACES.items())
READINGS = "station,time,temperature,slp\n" + "".join(
    f"{id},2020-01-01T0{hour}:00Z,{99 if (id, hour) == ('A', 1) else 20 + hour},101{hour}\n"
    for id in _PLACES
    for hour in range(3)
)


def client_of(bench, **options):
    return TestClient(create_app(Daemon.whole(bench.centre)), **options)


def with_observations(bench):
    bench.work(stations=STATIONS, readings=READINGS, sounding=sounding("2020-01-01T00:00"), broken=b"\0\1\2")
    return bench.work(**{"41001.txt": ndbc(("2020-01-01T03:00", 1.3), ("2020-01-01T00:00", 1.1))})


def everything(bench):
    products = {"waves": WAVES, "wave-scores": {"lead_step_hours": 3}}
    bench.at("2020-01-01T04:00").open(products, synthetic=True, web={"token": TOKEN})
    return with_observations(bench).work(winds=wind_grib(CYCLE[:-1], (0, 3, 6), lon=(-62, -30)))


def netcdf_of(response) -> xr.Dataset:
    assert response.headers["content-type"] == "application/x-netcdf"
    return _netcdf.load(response.content)


def numbers(rows, name):
    return np.array([row[name] for row in rows], float)
