"""A wave cycle of any size without running the model: made-up fields in the real layout."""

from datetime import timedelta

import numpy as np
import pandas as pd
import xarray as xr

from sudestada.products import Job, Output, Trigger
from sudestada.products._waves.files import write_fields
from sudestada.products._waves.product import Waves
from sudestada.products._waves.sites import TOTAL_COLUMNS
from sudestada_adapters._sea_floor import shipped_sea_floor

ICE_EDGE = -68


def height(lat, lon, lead_h, grid):
    """Each finer grid is 1 m higher, so that it can be told which one was read."""
    return 2.5 + 2 * np.sin(np.radians(3 * lon - 4 * lead_h)) * np.cos(np.radians(5 * lat)) + grid


class MadeUpWaves(Waves):
    """A cycle for the time of each buoy report at a whole day."""

    trigger = Trigger(on=("buoy",))
    status = ()

    def jobs_for(self, change, inputs):
        return [Job(time.to_pydatetime()) for time in change.rows["time"] if time == time.normalize()]

    def waits_for(self, job, inputs):
        return None

    def run(self, job, inputs, workspace):
        settings, files, floor = self.settings, [], shipped_sea_floor()
        for number, grid in enumerate(settings.all_grids):
            lat = np.arange(grid.south, grid.north + 1e-6, grid.resolution)
            lon = np.arange(grid.west, min(grid.east + 1e-6, grid.west + 360 - 1e-6), grid.resolution)
            sea = floor.sel(lat=lat, lon=lon % 360, method="nearest").assign_coords(lat=lat, lon=lon) < 0
            leads = range(0, settings.forecast_hours + 1, settings.every_hours)
            steps = (_fields(sea, lead, number).expand_dims(time=[job.time + timedelta(hours=lead)]) for lead in leads)
            files += write_fields(steps, grid.name, job.time, settings, workspace, {})
        status = {"hours": settings.forecast_hours, "wanted_hours": settings.forecast_hours} | dict(self.status)
        grids = {"grid": [grid.name for grid in settings.all_grids], "fields": [file.name for file in files]}
        sites = pd.DataFrame(columns=TOTAL_COLUMNS)
        return Output({"sites": sites, "cycle": pd.DataFrame([status]), "grids": pd.DataFrame(grids)}, files=files)


def _fields(sea, lead_h, grid):
    hs = height(sea.lat, sea.lon, lead_h, grid).transpose("lat", "lon")
    share = (0.5 + 0.45 * np.sin(np.radians(7 * sea.lat + 2 * sea.lon))).transpose("lat", "lon")
    waves = {"hs": hs, "tp": 6 + hs, "tm02": 4 + hs, "dir": 225 + 0 * hs, "spr": 30 + 0 * hs}
    waves |= {"hs_windsea": hs * share**0.5, "tp_windsea": 4 + hs, "dir_windsea": 360 * share}
    waves |= {"hs_swell1": hs * (1 - share) ** 0.5, "tp_swell1": 10 + hs, "dir_swell1": 200 + 0 * hs}
    open_sea = xr.Dataset(waves).where(sea & (sea.lat > ICE_EDGE))
    return open_sea.assign(wind_speed=(4 * hs).where(sea), wind_dir=(360 * share).where(sea))
