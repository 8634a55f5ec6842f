"""Made-up weather for the demo: plausible to look at, a pure function of time, and of no other value."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

_STORM_CYCLE_HOURS = 144
_KM_PER_DEGREE = 111.0
_HOUR = np.timedelta64(3600, "s")


def wind(hours: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> tuple[Doubles, Doubles]:
    """u and v (m/s) of westerlies and of a low that leaves the Río de la Plata at hour 0, and every six days."""
    age = np.asarray(hours, float) % _STORM_CYCLE_HOURS
    y, x = np.asarray(lat, float), np.asarray(lon, float)
    north = (y - (-33.0 - 0.09 * age)) * _KM_PER_DEGREE
    east = (x - (-56.0 + 0.11 * age)) * _KM_PER_DEGREE * np.cos(np.radians(y))
    radius = np.hypot(east, north) / 380.0
    swirl = 23.0 * np.sin(np.pi * age / _STORM_CYCLE_HOURS) ** 2 * np.exp((1 - radius**2) / 2) / 380.0
    westerlies = 5.0 + 6.0 * np.exp(-(((y + 50) / 9) ** 2))
    return westerlies + swirl * (0.94 * north - 0.34 * east), swirl * (-0.94 * east - 0.34 * north)


def wind_field(time: pd.Timestamp, epoch: pd.Timestamp) -> xr.Dataset:
    """The wind over the South-West Atlantic, on a grid of 1°."""
    lat, lon = np.arange(-60.0, -19), np.arange(-72.0, -29)
    u, v = wind((time - epoch) / pd.Timedelta(hours=1), lat[:, None], lon)
    dims = ("time", "lat", "lon")
    return xr.Dataset({"u10": (dims, u[None]), "v10": (dims, v[None])}, {"time": [time], "lat": lat, "lon": lon})


def sea_reports(times: pd.DatetimeIndex, lat: ArrayLike, lon: ArrayLike, epoch: pd.Timestamp) -> pd.DataFrame:
    """Buoy or altimeter values, with a wave height that follows the recent wind by a rule of thumb."""
    hours = (times.to_numpy() - epoch.to_datetime64()) / _HOUR
    u, v = wind(hours, lat, lon)
    recent = np.mean([np.hypot(*wind(hours - lag, lat, lon)) ** 2 for lag in (0, 3, 6, 9)], axis=0)
    hs = np.hypot(0.9, 0.016 * recent) * (1 + 0.05 * np.sin(7.3 * hours + 11 * np.asarray(lat)))
    direction = np.degrees(np.arctan2(-u, -v)) % 360
    values = {"hs": hs, "tp": 3 + 3.3 * np.sqrt(hs), "wave_dir": direction, "wind_dir": direction}
    return pd.DataFrame({"time": times, "lat": lat, "lon": lon, "wind_speed": np.hypot(u, v)} | values)


def sounding(time: pd.Timestamp, elevation: float) -> pd.DataFrame:
    """A moist layer under a dry inversion, which makes a duct in the morning only."""
    lid = 600.0 + 40 * (time.day % 8)
    above_ground = np.array([0, 250, lid, lid + 90, 1500, 2200, 3100, 4200, 5800, 7500, 9600])
    strength = 1.0 if time.hour == 12 else 0.1
    aloft = above_ground > lid
    temperature = 22 - 0.0065 * above_ground + 4 * strength * aloft
    return pd.DataFrame(
        {
            "pressure": 1013 * (1 - (above_ground + elevation) / 45200) ** 5.256,
            "height": above_ground + elevation,
            "temperature": temperature,
            "dewpoint": temperature - 3 - 15 * strength * aloft,
            "wind_dir": 250.0,
            "wind_speed": 4 + above_ground / 400,
        }
    )


def station_days(days: pd.DatetimeIndex, station: int) -> pd.DataFrame:
    """Daily rain (mm) and extreme temperatures (°C) of a temperate southern plain."""
    draws = np.array([np.random.default_rng([station, day.toordinal()]).random(3) for day in days])
    summer = np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 15) / 365)
    mean = 16.5 + 7 * summer + 6 * (draws[:, 0] - 0.5)
    rain = np.where(draws[:, 1] < 0.22, -(12 + 4 * summer) * np.log1p(-draws[:, 2]), 0)
    return pd.DataFrame({"time": days, "rain": rain, "tmax": mean + 6, "tmin": mean - 6})
