"""Time and peak memory to edit, pair, box and sum a month of three altimeters. All of its data are made up.

    python benchmarks/altimeter_boxes.py

It measures the models, a day at a time as `wave-scores` calls them, with no store: each point meets hourly fields of Hs
and wind on a global grid of 0.5°. Making up the data is not timed.
"""

import resource
import time

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_models._wave_feedback.pairs import box_maps, box_sums, collocate, hourly_window
from sudestada_models._wave_feedback.tracks import edit_tracks

START, DAYS, POINTS_A_DAY = pd.Timestamp("2020-01-01"), 31, 54_000
ORBITS = {"A": (66.0, 6746), "B": (98.6, 6060), "C": (92.0, 5952)}
"""Inclination in degrees, and period in seconds."""
BIAS, NOISE = 0.1, 0.12


def sea(hours, lat, lon):
    return 3 + 1.5 * np.sin(np.radians(3 * lat)) * np.cos(np.radians(2 * lon - hours))


def made_up_day(day, random):
    tracks = []
    for platform, (inclination, period) in ORBITS.items():
        seconds = day * 86_400 + np.arange(POINTS_A_DAY) * 84_000 / POINTS_A_DAY
        along, tilt = 2 * np.pi * seconds / period, np.radians(inclination)
        lat = np.degrees(np.arcsin(np.sin(tilt) * np.sin(along)))
        lon = (np.degrees(np.arctan2(np.cos(tilt) * np.sin(along), np.cos(along))) - seconds / 240) % 360 - 180
        hs = sea(seconds / 3600, lat, lon) + random.normal(0, NOISE, len(lat)) + 6 * (random.random(len(lat)) < 0.01)
        place = {"platform": platform, "time": START + pd.to_timedelta(seconds, "s"), "lat": lat, "lon": lon}
        tracks.append(pd.DataFrame(place | {"hs": hs, "hs_rms": 0.55, "hs_count": 20.0, "wind_speed": 3 * hs}))
    hours, lat, lon = 24 * day + np.arange(25), np.arange(-89.5, 90, 0.5), np.arange(-180, 180, 0.5)
    values = (sea(hours[:, None, None], lat[:, None], lon) + BIAS).astype(np.float32)
    hs = xr.DataArray(values, {"time": START + pd.to_timedelta(hours, "h"), "lat": lat, "lon": lon})
    return pd.concat(tracks, ignore_index=True), {"hs": hs, "wind_speed": 3 * hs}


def day_sums(points, fields):
    kept = points[edit_tracks(points).isna()]
    hour = hourly_window(kept.time)
    pairs = (
        kept[["lat", "lon"]].assign(
            variable=name, assimilated=False, observed=kept[name], forecast=collocate(field, hour, kept.lat, kept.lon)
        )
        for name, field in fields.items()
    )
    return box_sums(pd.concat(pairs, ignore_index=True), ["variable", "assimilated"])


def timed(function, *arguments):
    began = np.array([time.perf_counter(), time.process_time()])
    result = function(*arguments)
    return result, [time.perf_counter(), time.process_time()] - began


if __name__ == "__main__":
    random = np.random.default_rng(0)
    sums, times = zip(*(timed(day_sums, *made_up_day(day, random)) for day in range(DAYS)), strict=True)
    maps, last = timed(lambda: box_maps(pd.concat(sums)))
    wall, cpu = sum(times) + last
    pairs, memory = int(maps.hs_n.sum()), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"{DAYS * POINTS_A_DAY * len(ORBITS):,} points, {pairs:,} kept, in {int((maps.hs_n > 0).sum()):,} boxes")
    print(f"bias {float((maps.hs_bias * maps.hs_n).sum()) / pairs:.3f} m, of {BIAS} m put in")
    print(f"{wall:.1f} s, {cpu:.1f} s of CPU, {memory:.2f} GB")
