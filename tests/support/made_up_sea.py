"""A stand-in for the wave product, which gives the winds and heights that a test asks for."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import xarray as xr

from sudestada._store import jobs
from sudestada.products import Job, Output, Product, Trigger
from sudestada.products._waves.settings import WaveSettings
from sudestada_adapters.writers import write_netcdf

START, HOUR = datetime(2020, 1, 1), timedelta(hours=1)
LAT, LON = np.arange(-44.0, -37), np.arange(-52.0, -43)
WAVES = {"grids": [{"south": -44, "north": -38, "west": -52, "east": -44, "resolution": 1}]}
AREA = {"name": "Offshore", "box": [-43, -39, -50, -46]}
CALM, GALE, STORM = 5.0, 19.0, 26.0


class MadeUpWaves(Product[WaveSettings]):
    name = "waves"
    settings_type = WaveSettings
    trigger = Trigger()

    def jobs_for(self, change, inputs):
        return []

    def run(self, job, inputs, workspace):
        asked = dict(self.cycles[job.time])
        hours, caveats = asked.pop("hours", 60), asked.pop("caveats", "none")
        times = pd.date_range(job.time, job.time + hours * HOUR, freq="3h")
        since_start = ((times - START) / HOUR).to_numpy()[:, None, None]
        fields = xr.Dataset(coords={"time": times, "lat": LAT, "lon": LON}, attrs={"caveats": caveats})
        for name, usual in {"wind_speed": CALM, "wind_dir": 225.0, "hs": 1.0, "dir": 180.0}.items():
            value = asked.pop(name, usual)
            value = value(since_start, LAT[:, None], LON) if callable(value) else value
            fields[name] = (("time", "lat", "lon"), np.zeros((len(times), len(LAT), len(LON))) + value)
        for name in [name for name in asked if name.endswith("swell1")]:
            fields[name] = 0 * fields["wind_dir"] + asked.pop(name)
        write_netcdf(fields, workspace.folder / "fields.nc")
        middle = fields.sel(lat=-41, lon=-48).to_dataframe().reset_index().rename(columns={"dir": "wave_dir"})
        sites = pd.concat(
            [middle[:0].assign(platform=""), *(middle.assign(platform=s.name) for s in self.settings.sites)]
        )
        status = {"hours": hours, "wanted_hours": 60, "degraded": False, "spinning_up": False, "lacking": ""} | asked
        grids = pd.DataFrame({"fields": ["fields.nc"]})
        tables = {"sites": sites, "cycle": pd.DataFrame([status]), "grids": grids}
        return Output(tables, files=[workspace.folder / "fields.nc"])


class Sea:
    """Hours count from `START`."""

    def __init__(self, bench, products, waves=WAVES, others=(), **document):
        self.bench, self._waves = bench, MadeUpWaves(WaveSettings(**waves), bench.home)
        self._waves.cycles = {}
        bench.open({"waves": waves} | products, extra_products=[self._waves, *others], **document)

    def at(self, hour):
        self.bench.clock.time = START + hour * HOUR
        return self

    def cycle(self, hour, *, arrives=None, **asked):
        """A value may be a function of the hour, the latitude and the longitude."""
        time, centre = START + hour * HOUR, self.bench.centre
        self._waves.cycles[time] = asked
        centre.clock.time = max(centre.clock.time, START + (arrives or hour + 5) * HOUR)
        with centre.store.db.write() as connection:
            jobs.request(connection, "waves", [Job(time)], centre.clock.now())
        self.bench.work()
        assert [job.reason for job in self.bench.rows("jobs") if job.state == "failed" or job.attempts] == []
        return self

    @property
    def messages(self):
        return [(event["msg_type"], event["severity"]) for event in self.bench.events("warning.issued")]

    def text(self, product="marine", language="en"):
        """Of the latest bulletin, on one line."""
        return " ".join([row for row in self.bench.bulletins(product) if row.language == language][-1].text.split())


def between(first, last, value, otherwise=CALM):
    return lambda hour, lat, lon: np.where((hour >= first) & (hour <= last), value, otherwise)
