"""Made-up weather for the demo: plausible to look at, a pure function of time, and of no other value."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

_STORM_CYCLE_HOURS = 144
_STORM_RADIUS_KM = 380.0
_KM_PER_DEGREE = 111.0
_HOUR = np.timedelta64(3600, "s")
_STANDARD_HPA = (1000, 925, 850, 700, 500, 400, 300, 250, 200, 150, 100, 70, 50)


def _low(hours: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> tuple[Doubles, Doubles, Doubles]:
    """Kilometres east and north of the low, and its strength there, from 0 to 1."""
    age = np.asarray(hours, float) % _STORM_CYCLE_HOURS
    y, x = np.asarray(lat, float), np.asarray(lon, float)
    north = (y - (-33.0 - 0.09 * age)) * _KM_PER_DEGREE
    east = (x - (-56.0 + 0.11 * age)) * _KM_PER_DEGREE * np.cos(np.radians(y))
    radius = np.hypot(east, north) / _STORM_RADIUS_KM
    return east, north, np.sin(np.pi * age / _STORM_CYCLE_HOURS) ** 2 * np.exp(-(radius**2) / 2)


def wind(hours: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> tuple[Doubles, Doubles]:
    """u and v (m/s) of westerlies and of a low that leaves the Río de la Plata at hour 0, and every six days."""
    east, north, strength = _low(hours, lat, lon)
    swirl = 23.0 * strength * np.exp(0.5) / _STORM_RADIUS_KM
    westerlies = 5.0 + 6.0 * np.exp(-(((np.asarray(lat, float) + 50) / 9) ** 2))
    return westerlies + swirl * (0.94 * north - 0.34 * east), swirl * (-0.94 * east - 0.34 * north)


def wind_field(time: pd.Timestamp, epoch: pd.Timestamp) -> xr.Dataset:
    """The wind over the South-West Atlantic, on a grid of 1°."""
    lat, lon = np.arange(-60.0, -19), np.arange(-72.0, -29)
    u, v = wind((time - epoch) / pd.Timedelta(hours=1), lat[:, None], lon)
    dims = ("time", "lat", "lon")
    return xr.Dataset({"u10": (dims, u[None]), "v10": (dims, v[None])}, {"time": [time], "lat": lat, "lon": lon})


def weather(times: ArrayLike, lat: ArrayLike, lon: ArrayLike, epoch: pd.Timestamp) -> dict[str, Doubles]:
    """What goes with the wind: the low, and a band of rain that passes every two and a half days. Rain is in mm/h."""
    clock = np.asarray(times, "datetime64[s]")
    hours, y, x = (clock - epoch.to_datetime64()) / _HOUR, np.asarray(lat, float), np.asarray(lon, float)
    strength, phase = _low(hours, y, x)[2], 2 * np.pi * (hours / 60 - (x + y) / 50)
    wet = np.clip(1.4 * strength + 0.8 * np.maximum(np.sin(phase), 0) ** 2, 0, 1)
    summer = np.cos(2 * np.pi * ((clock - clock.astype("datetime64[Y]")) / _HOUR / 24 - 15) / 365)
    afternoon = np.cos(2 * np.pi * ((clock - clock.astype("datetime64[D]")) / _HOUR - 19) / 24)
    mean = 16.5 + 7 * summer + 0.55 * (y + 35) + 2 * np.cos(phase)
    return {
        "temperature": mean + (6 - 4 * wet) * afternoon,
        "dewpoint": mean - 8 + 5.5 * wet,
        "slp": 1016 + 0.5 * (y + 35) - 26 * strength - 2 * np.sin(phase),
        "precipitable_water": np.exp(mean / 20) * (8 + 7 * wet),
        "cloud": np.clip(1 + 9 * wet, 0, 8),
        "rain": 4 * np.maximum(wet - 0.55, 0),
    }


def weather_fields(times: pd.DatetimeIndex, epoch: pd.Timestamp, slowness: float = 0) -> xr.Dataset:
    """A forecast on a grid of 1°, with the rain of each step. Its weather lags by this share of the lead."""
    lat, lon = np.arange(-60.0, -19), np.arange(-72.0, -29)
    late = (times - slowness * (times - times[0])).to_numpy()
    fields = weather(late[:, None, None], lat[:, None], lon, epoch)
    fields["rain"] *= (np.diff(times, prepend=times[:1]) / _HOUR)[:, None, None]
    dims = ("time", "lat", "lon")
    return xr.Dataset({name: (dims, v) for name, v in fields.items()}, {"time": times, "lat": lat, "lon": lon})


def station_hours(times: pd.DatetimeIndex, lat: float, lon: float, epoch: pd.Timestamp) -> pd.DataFrame:
    """Hourly reports, which stray a little from the fields."""
    hours = (times.to_numpy() - epoch.to_datetime64()) / _HOUR
    reports, (u, v) = pd.DataFrame({"time": times} | weather(times, lat, lon, epoch)), wind(hours, lat, lon)
    stray = np.sin(0.9 * hours + 11 * lat) + np.sin(2.3 * hours + 7 * lon) / 2
    return reports.drop(columns="precipitable_water").assign(
        temperature=reports["temperature"] + 0.5 * stray,
        slp=reports["slp"] + 0.3 * stray,
        cloud=reports["cloud"].round(),
        rain_period_h=1,
        wind_speed=np.hypot(u, v) * (0.8 + 0.08 * stray),
        wind_dir=(np.degrees(np.arctan2(-u, -v)) + 8 * stray) % 360,
    )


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


def deep_sounding(time: pd.Timestamp, elevation: float) -> pd.DataFrame:
    """`sounding` carried into the stratosphere, in hydrostatic balance and with the standard levels."""
    low = sounding(time, elevation)
    top, turn = low.iloc[-1], 11800 + 900 * np.sin(time.day + time.hour / 24)
    coldest = top["temperature"] - 0.007 * (turn - top["height"])
    knots = np.r_[low["height"], turn.round(-1) + elevation % 10, 16000 + elevation, 22000 + elevation]
    height = np.arange(elevation, knots[-1] + 1, 10.0)
    temperature = np.interp(height, knots, np.r_[low["temperature"], coldest, coldest - 4, coldest + 1])
    temperature += 2 * np.sin(2 * time.day + time.hour / 12) * np.cos(height / 5000)
    depression = np.interp(height, knots, np.r_[low["temperature"] - low["dewpoint"], 14, 24, 30])
    kelvin = temperature + 273.15 + 2.2 * np.exp(-height / 2000)  # roughly the virtual temperature
    log_pressure = np.log(1013) - np.r_[0, np.cumsum(10 / (29.27 * (kelvin[1:] + kelvin[:-1]) / 2))]
    levels = np.sort(np.r_[knots, np.interp(-np.log(_STANDARD_HPA), -log_pressure, height)])
    columns = {"pressure": log_pressure, "temperature": temperature, "dewpoint": temperature - depression}
    table = pd.DataFrame({name: np.interp(levels, height, values) for name, values in columns.items()})
    return table.assign(
        pressure=np.exp(table["pressure"]).round(1),
        height=levels,
        wind_dir=260 + 90 * np.exp(-levels / 2000),
        wind_speed=4 + 34 * np.exp(-(((levels - turn) / 6000) ** 2)),
    ).drop_duplicates("pressure")


def station_days(days: pd.DatetimeIndex, station: int) -> pd.DataFrame:
    """Daily rain (mm) and extreme temperatures (°C) of a temperate southern plain."""
    draws = np.array([np.random.default_rng([station, day.toordinal()]).random(3) for day in days])
    summer = np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 15) / 365)
    mean = 16.5 + 7 * summer + 6 * (draws[:, 0] - 0.5)
    rain = np.where(draws[:, 1] < 0.22, -(12 + 4 * summer) * np.log1p(-draws[:, 2]), 0)
    return pd.DataFrame({"time": days, "rain": rain, "tmax": mean + 6, "tmin": mean - 6})
