"""The demo's configuration, and its made-up files in the formats of real feeds."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from sudestada_adapters.writers import _feed_files
from sudestada_adapters.writers._grib2 import grib2_messages
from sudestada_models import _made_up

CONFIGURATION = """\
# The demo. Everything in this folder is SYNTHETIC: made up, and of no use at sea or on land.
home = "."
synthetic = true

[feeds.made-up]
source = "folder"
path = "inbox"
settle_seconds = 0

[products.ducts]

[products.soil]

[products.waves]
grids = [{ south = -56, north = -26, west = -70, east = -40, resolution = 0.5 }]
every_hours = 3
assimilation = { withhold = ["SYNT2"] }
sites = [
    { name = "Mar del Plata", lat = -38.3, lon = -57.0 },
    { name = "Río de la Plata", lat = -35.7, lon = -55.8 },
    { name = "Golfo San Jorge", lat = -46.0, lon = -66.0 },
]

[products.wave-scores]
lead_step_hours = 3
"""
_STATIONS = {"DEMO1": ("Synthetic north", -32.5, -61.0), "DEMO2": ("Synthetic south", -37.0, -60.0)}
_BUOYS = {"SYNT1": ("Synthetic shelf buoy", -38.5, -56.5), "SYNT2": ("Synthetic deep buoy", -42.0, -52.0)}
_HOUR, _CYCLE = pd.Timedelta(hours=1), pd.Timedelta(hours=6)
_STORM_AGE_AT_START = 42 * _HOUR
_SPIN_UP_HOURS = 72

Files = Iterator[tuple[str, Callable[[], bytes]]]


def first_cycle(now: datetime) -> datetime:
    """The demo starts one cycle back, so that there are observations to score it with."""
    return (pd.Timestamp(now).floor(_CYCLE) - _CYCLE).to_pydatetime()


def write_new_files(inbox: Path, start: datetime, now: datetime) -> int:
    """Write what would have arrived by `now` and is not there yet, and return how many files that is."""
    first, latest = pd.Timestamp(start), pd.Timestamp(now)
    epoch = first - _STORM_AGE_AT_START
    count = 0
    inbox.mkdir(parents=True, exist_ok=True)
    for name, content in (
        *_station_files(first, latest),
        *_cycle_files(first, latest, epoch),
        *_buoy_files(first, latest, epoch),
    ):
        path = inbox / name
        if not path.exists():
            path.with_suffix(".part").write_bytes(content())
            path.with_suffix(".part").rename(path)
            count += 1
    return count


def _station_files(first: pd.Timestamp, now: pd.Timestamp) -> Files:
    rows = (f"{platform},{name},{lat},{lon}\n" for platform, (name, lat, lon) in (_STATIONS | _BUOYS).items())
    yield "0-synthetic-stations.csv", ("station,name,lat,lon\n" + "".join(rows)).encode

    def days(start: pd.Timestamp, end: pd.Timestamp) -> bytes:
        dates = pd.date_range(start, end, inclusive="left")
        tables = [_made_up.station_days(dates, n).assign(station=name) for n, name in enumerate(_STATIONS)]
        return pd.concat(tables).round({"rain": 1, "tmax": 1, "tmin": 1}).to_csv(index=False).encode()

    this_month = now.normalize().replace(day=1)
    since = first.normalize().replace(day=1) - pd.DateOffset(months=13)
    yield f"synthetic-days-before-{this_month:%Y%m}.csv", partial(days, since, this_month)


def _cycle_files(first: pd.Timestamp, now: pd.Timestamp, epoch: pd.Timestamp) -> Files:
    def winds(run: pd.Timestamp, leads: range) -> bytes:
        return b"".join(
            grib2_messages(_made_up.wind_field(run + lead * _HOUR, epoch), run, made_up=True) for lead in leads
        )

    def track(start: pd.Timestamp) -> bytes:
        times = pd.date_range(start, periods=400, freq="s")
        lat, lon = np.linspace(-54, -30, len(times)), np.linspace(-58, -48, len(times)) + start.hour / 6
        return _feed_files.copernicus_l3(_made_up.sea_reports(times, lat, lon, epoch), "Synthetic satellite")

    def sounding(time: pd.Timestamp) -> bytes:
        return _feed_files.wyoming_page(_made_up.sounding(time, 20), "DEMO0", "Synthetic", time, (-34.8, -58.5))

    # Past winds let the first cycle build up a sea. They belong to no cycle, as their run is at an odd hour.
    since = max(first, now.floor(_CYCLE) - _CYCLE)
    past = since - (_SPIN_UP_HOURS + 3) * _HOUR
    if since == first:
        yield f"1-synthetic-wind-{past:%Y%m%d%H}-past.grib2", partial(winds, past, range(0, _SPIN_UP_HOURS + 3, 3))
    for cycle in pd.date_range(since, now, freq=_CYCLE):
        yield f"synthetic-wind-{cycle:%Y%m%d%H}.grib2", partial(winds, cycle, range(0, 97, 3))
        if cycle + 3 * _HOUR <= now:
            yield f"synthetic-track-{cycle:%Y%m%d%H}.nc", partial(track, cycle + 2 * _HOUR)
    for time in pd.date_range(since.floor("12h") - 2 * _CYCLE, now, freq="12h"):
        yield f"synthetic-sounding-{time:%Y%m%d%H}.html", partial(sounding, time)


def _buoy_files(first: pd.Timestamp, now: pd.Timestamp, epoch: pd.Timestamp) -> Files:
    times = pd.date_range(max(first, now.floor("h") - 24 * _HOUR), now, freq="h")
    for platform, (_, lat, lon) in _BUOYS.items():
        reports = _made_up.sea_reports(times, lat, lon, epoch)
        yield f"{platform}-synthetic-{now:%Y%m%d%H}.txt", partial(_feed_files.ndbc_realtime, reports)
