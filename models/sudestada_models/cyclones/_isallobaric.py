"""The isallobaric wind, from the pressure tendencies of a network of stations."""

import numpy as np
import pandas as pd

from .._wave_feedback.sphere import distance_km, in_space
from ._sphere import coriolis, direction_from, east_and_north

REACH_KM = 400.0
_NEIGHBOURS, _WEIGHT_KM, _LEAST_SPREAD_KM = 12, 200.0, 30.0
_DENSITY, _LOWEST_LATITUDE = 1.2, 15.0
_HOUR, _OFF_THE_HOUR, _MOVED_KM = pd.Timedelta(hours=1), pd.Timedelta(minutes=30), 10.0
_PRESSURES = ("pressure", "slp")
"""Station pressure is best, as no temperature enters it. QNH in whole hPa is too coarse."""


def pressure_tendencies(reports: pd.DataFrame) -> pd.DataFrame:
    """`platform`, `time`, `lat`, `lon`, `period_h` and `pressure_change` (hPa in 3 h) at each third hour.

    It is the difference of two reports 3 h apart, or 6 h at a time when under three stations have that.
    """
    rows = reports.reindex(columns=["platform", "time", "lat", "lon", *_PRESSURES]).dropna(subset=["lat", "lon"])
    rows = rows.astype({"time": "datetime64[us]"} | dict.fromkeys(["lat", "lon", *_PRESSURES], float))
    rows = rows.assign(reported=rows["time"], time=rows["time"].dt.round("3h"))
    rows["off"] = (rows["reported"] - rows["time"]).abs()
    rows = rows[rows["off"] <= _OFF_THE_HOUR].sort_values("off", kind="stable")
    short, long = (pd.concat([_changes(rows, name, hours) for name in _PRESSURES]) for hours in (3, 6))
    short, long = (table.drop_duplicates(["platform", "time"]) for table in (short, long))
    short = short[short.groupby("time")["platform"].transform("size") >= 3]
    return pd.concat([short, long[~long["time"].isin(short["time"])]]).sort_values(["time", "platform"])


def _changes(rows: pd.DataFrame, name: str, hours: int) -> pd.DataFrame:
    now = rows.dropna(subset=name).drop_duplicates(["platform", "time"])
    both = now.merge(now.assign(time=now["time"] + hours * _HOUR), on=["platform", "time"], suffixes=("", "_then"))
    both = both[distance_km(both["lat"], both["lon"], both["lat_then"], both["lon_then"]) < _MOVED_KM]
    change = (both[name] - both[f"{name}_then"]) * (3 * _HOUR / (both["reported"] - both["reported_then"]))
    return both[["platform", "time", "lat", "lon"]].assign(period_h=hours, pressure_change=change)


def isallobaric_wind(tendencies: pd.DataFrame) -> pd.DataFrame:
    """Add `wind_speed` and `wind_dir` to the `pressure_tendencies` of one time: V = -∇(∂p/∂t) / (rho f²).

    The gradient is that of a plane through the nearest stations within 400 km, weighted by distance. There is none
    with under three, if they lie nearly on a line, or within 15° of the equator. Friction is left out.
    """
    from scipy.spatial import KDTree

    lat, lon, change = tendencies[["lat", "lon", "pressure_change"]].to_numpy(float).T
    points = in_space(lat, lon)
    km, near = KDTree(points).query(points, np.arange(1, _NEIGHBOURS + 1), distance_upper_bound=REACH_KM)
    weights, near = np.exp(-0.5 * (km / _WEIGHT_KM) ** 2), np.minimum(near, len(points) - 1)
    weights /= weights.sum(axis=1, keepdims=True)
    offsets = np.einsum("snk,ask->sna", points[near], np.array(east_and_north(lat, lon)))
    offsets -= np.einsum("sn,sna->sa", weights, offsets)[:, None]
    spread = np.einsum("sn,sna,snb->sab", weights, offsets, offsets)
    sound = (np.linalg.eigvalsh(spread)[:, 0] >= _LEAST_SPREAD_KM**2) & (np.abs(lat) >= _LOWEST_LATITUDE)
    slope = np.einsum("sab,sn,snb,sn->as", np.linalg.pinv(spread), weights, offsets, change[near])
    u, v = -slope * (100 / 10800 / 1000) / (_DENSITY * np.where(sound, coriolis(lat), np.nan) ** 2)
    return tendencies.assign(wind_speed=np.hypot(u, v), wind_dir=direction_from(u, v))
