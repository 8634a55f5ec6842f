"""The demo's made-up files, in the formats of real feeds."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from sudestada_adapters.writers import _feed_files
from sudestada_adapters.writers._grib2 import grib2_messages
from sudestada_models import _made_up

INBOXES = {"made-up": "inbox", "made-up-slow": "inbox-slow"}
"""By feed."""
_STATIONS = {
    "DEMO1": ("Synthetic north", -32.5, -61.0),
    "DEMO2": ("Synthetic south", -37.0, -60.0),
    "DEMO3": ("Synthetic hills", -31.8, -63.8),
    "DEMO4": ("Synthetic river", -31.9, -58.8),
    "DEMO5": ("Synthetic lakes", -34.3, -62.6),
    "DEMO6": ("Synthetic delta", -34.3, -59.7),
    "DEMO7": ("Synthetic dunes", -36.6, -63.0),
    "DEMO8": ("Synthetic coast", -36.0, -57.9),
}
_BUOYS = {"SYNT1": ("Synthetic shelf buoy", -38.5, -56.5), "SYNT2": ("Synthetic deep buoy", -42.0, -52.0)}
_HOUR, _CYCLE, _DAY = (pd.Timedelta(hours=hours) for hours in (1, 6, 24))
_STORM_AGE_AT_START = 42 * _HOUR
_SPIN_UP_HOURS = 72

Files = Iterator[tuple[str, Callable[[], bytes]]]


def first_cycle(now: datetime) -> datetime:
    """The demo starts one cycle back, so that there are observations to score it with."""
    return (pd.Timestamp(now).floor(_CYCLE) - _CYCLE).to_pydatetime()


def write_new_files(home: Path, start: datetime, now: datetime) -> None:
    """Write what would have arrived by `now` and is not there yet, into those inboxes that the home has."""
    first, latest = pd.Timestamp(start), pd.Timestamp(now)
    epoch = first - _STORM_AGE_AT_START
    main = chain(
        _station_files(first, latest),
        _scored_run(latest, epoch, slowness=0),
        _cycle_files(first, latest, epoch),
        _hourly_files(first, latest, epoch),
    )
    for inbox, files in zip(INBOXES.values(), (main, _scored_run(latest, epoch, slowness=0.3)), strict=True):
        for name, content in files if (home / inbox).is_dir() else ():
            if not (path := home / inbox / name).exists():
                path.with_suffix(".part").write_bytes(content())
                path.with_suffix(".part").rename(path)


def _station_files(first: pd.Timestamp, now: pd.Timestamp) -> Files:
    rows = (f"{platform},{name},{lat},{lon}\n" for platform, (name, lat, lon) in (_STATIONS | _BUOYS).items())
    yield "0-synthetic-station-list.csv", ("station,name,lat,lon\n" + "".join(rows)).encode

    def days(start: pd.Timestamp, end: pd.Timestamp) -> bytes:
        dates = pd.date_range(start, end, inclusive="left")
        tables = [_made_up.station_days(dates, n).assign(station=name) for n, name in enumerate(_STATIONS)]
        return pd.concat(tables).round({"rain": 1, "tmax": 1, "tmin": 1}).to_csv(index=False).encode()

    since = first.normalize().replace(day=1) - pd.DateOffset(months=13)
    end = (now - 12 * _HOUR).normalize()  # a rain day ends at noon of the next
    yield f"synthetic-days-before-{end:%Y%m%d}.csv", partial(days, since, end)


def _scored_run(now: pd.Timestamp, epoch: pd.Timestamp, slowness: float) -> Files:
    """A model's run of yesterday, which gives the point scores a finished day."""

    def temperatures(run: pd.Timestamp) -> bytes:
        fields = _made_up.weather_fields(pd.date_range(run, periods=4, freq=_CYCLE), epoch, slowness)
        return _feed_files.cf_forecast(fields[["temperature"]])

    yesterday = now.normalize() - _DAY
    yield f"synthetic-temperature-{yesterday:%Y%m%d%H}.nc", partial(temperatures, yesterday)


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
        levels = _made_up.deep_sounding(time, 20)
        levels.loc[levels["pressure"] == 400, "height"] += 300 * (time.hour == 0)  # for the control to correct
        return _feed_files.wyoming_page(levels, "DEMO0", "Synthetic", time, (-34.8, -58.5))

    def weather(run: pd.Timestamp) -> bytes:
        return _feed_files.cf_forecast(_made_up.weather_fields(pd.date_range(run, periods=13, freq=_CYCLE), epoch))

    yield f"synthetic-weather-{now.floor(_CYCLE):%Y%m%d%H}.nc", partial(weather, now.floor(_CYCLE))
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


def _hourly_files(first: pd.Timestamp, now: pd.Timestamp, epoch: pd.Timestamp) -> Files:
    times = pd.date_range(max(first, now.floor("h") - _DAY), now, freq="h")
    for platform, (_, lat, lon) in _BUOYS.items():
        reports = _made_up.sea_reports(times, lat, lon, epoch)
        yield f"{platform}-synthetic-{now:%Y%m%d%H}.txt", partial(_feed_files.ndbc_realtime, reports)

    def stations() -> bytes:
        hours = pd.date_range(now.normalize() - _DAY, now, freq="h")
        tables = [_made_up.station_hours(hours, *at[1:], epoch).assign(station=id) for id, at in _STATIONS.items()]
        return pd.concat(tables).to_csv(index=False, float_format="%.1f").encode()

    # By its name it is read last, so that the daily values get their estimate of the month so far first.
    yield f"synthetic-yesterday-and-today-{now:%Y%m%d%H}.csv", stations
