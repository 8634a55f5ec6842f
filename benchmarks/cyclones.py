"""CPU time of tracking and diagnosing, and the strongest real vortices: python benchmarks/cyclones.py [GFS_FOLDER]

The folder holds global GFS files with the wind at 10 m. The fields that are timed are made up.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters._ground import shipped_ground
from sudestada_adapters.formats import DecodeOptions, decode
from sudestada_models import cyclones
from sudestada_models.cyclones._window import Window

START = pd.Timestamp("2020-01-01")


def timings():
    coords = {"lat": np.arange(-90.0, 91), "lon": np.arange(360.0)}
    mesh = cyclones.Mesh(xr.DataArray(np.zeros((181, 360)), coords, ("lat", "lon")))

    def waves(step):
        return (np.sin(np.radians(8 * (mesh.lon - 3 * step))) * np.sin(np.radians(8 * mesh.lat))).astype("float32")

    def track(steps):
        lows = {
            START + pd.Timedelta(hours=6 * step): cyclones.find_lows(mesh, 1010 + 20 * waves(step))
            for step in range(steps)
        }
        cyclones.with_deepening(cyclones.track_lows(lows))

    def diagnose(count):
        u, levels = np.array([10 * waves(level) for level in range(count)]), np.linspace(100, 1000, count)
        cyclones.vorticity_budget(mesh, levels, u, u, u)
        cyclones.diabatic_heating(mesh, levels, u, u, u, 270 + u, 0 * u)

    for work, what, size in ((track, "steps tracked", 10), (diagnose, "levels diagnosed", 4)):
        work(2)
        for count in (size, 10 * size):
            start = time.process_time()
            work(count)
            print(f"{count} {what}, global at 1°: {time.process_time() - start:.2f} s")


def real_vortices(folder):
    found, window = {}, None
    for path in sorted(Path(folder).rglob("*.f000")):
        u, v = sorted(decode(path.read_bytes(), path.name, DecodeOptions()).grids, key=lambda field: field.name)
        if window is None:
            high = (window := Window(u)).values(shipped_ground()) > 1000
        winds = (np.where(high, np.nan, field) for field in (u, v))
        found[pd.Timestamp(u["time"].item())] = cyclones.find_vortices(window.mesh, *winds)
    tracks = cyclones.track_lows(found)
    strongest = tracks.groupby("system")["depth"].max().nlargest(8).index
    ends = {name: ["first", "last"] for name in ("time", "lat", "lon")}
    print(tracks.groupby("system").agg(ends | {"depth": "max"}).loc[strongest].to_string(float_format="%.1f"))


if __name__ == "__main__":
    timings()
    for folder in sys.argv[1:]:
        real_vortices(folder)
