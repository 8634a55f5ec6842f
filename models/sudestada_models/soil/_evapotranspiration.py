"""Potential evapotranspiration: Thornthwaite (1948) with the temperature of Camargo et al. (1999), and FAO-56."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]

_HOT = 26.5
_PEAK_OF_HOT_FORM = 32.24 / (2 * 0.43)


def effective_temperature(tmax: ArrayLike, tmin: ArrayLike) -> Doubles:
    """0.36 (3 Tmax - Tmin), all in °C (Pántano et al. 2014, eq. 1)."""
    return np.asarray(0.36 * (3 * np.asarray(tmax, float) - np.asarray(tmin, float)))


def heat_index(normals: ArrayLike) -> Doubles:
    """Σ (T/5)^1.514 over the twelve monthly normals (°C, last axis) that are above zero."""
    return np.asarray(((np.maximum(np.asarray(normals, float), 0) / 5) ** 1.514).sum(axis=-1))


def potential_evapotranspiration(
    temperature: ArrayLike, index: ArrayLike, lat: ArrayLike, month: ArrayLike, *, hot_form: bool = True
) -> Doubles:
    """Millimetres in a month (datetime64), from its mean temperature (°C), the heat index I and the latitude.

    For 30 days of 12 h it is 16 (10 T/I)^a, with a = 6.75e-7 I³ - 7.71e-5 I² + 1.792e-2 I + 0.49239. From 26.5 °C it is
    -415.85 + 32.24 T - 0.43 T² (Willmott et al. 1985), held at its peak beyond 37.5 °C, where the parabola would fall.
    Without `hot_form` the first form serves at any temperature, as in the packages SPEI and climate_indices.
    """
    t, i = np.maximum(np.asarray(temperature, float), 0), np.asarray(index, float)
    exponent = 6.75e-7 * i**3 - 7.71e-5 * i**2 + 1.792e-2 * i + 0.49239
    mild = 16 * (10 * t / np.where(i == 0, np.inf, i)) ** exponent
    capped = np.minimum(t, _PEAK_OF_HOT_FORM)
    standard = np.where(hot_form & (t >= _HOT), -415.85 + 32.24 * capped - 0.43 * capped**2, mild)
    return np.asarray(standard * _daylight_hours(np.asarray(lat, float), np.asarray(month, "datetime64[M]")) / 360)


def _daylight_hours(lat: Doubles, month: NDArray[np.datetime64]) -> Doubles:
    """The month's total. It is worked out once for each latitude and each month of a common and a leap year."""
    lats, place = np.unique(lat, return_inverse=True)
    days = np.arange("2003", "2005", dtype="datetime64[D]")
    firsts = np.flatnonzero(days == days.astype("datetime64[M]"))
    totals = np.add.reduceat(24 / np.pi * _sun(lats[:, None], days)[0], firsts, axis=1)
    year = month.astype("datetime64[Y]")
    leap = ((year + 1).astype("datetime64[D]") - year.astype("datetime64[D]")).astype(int) == 366
    return np.asarray(totals[place.reshape(lat.shape), month.astype(int) % 12 + 12 * leap])


def _sun(lat: Doubles, day: NDArray[np.datetime64]) -> tuple[Doubles, Doubles]:
    """The hour angle of sunset, and the day's radiation above the atmosphere in MJ/m² (FAO-56, eqs. 21 to 25)."""
    season = 2 * np.pi * ((day - day.astype("datetime64[Y]")).astype(float) + 1) / 365
    phi, declination = np.radians(lat), 0.409 * np.sin(season - 1.39)
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(declination), -1, 1))
    height = sunset * np.sin(phi) * np.sin(declination) + np.cos(phi) * np.cos(declination) * np.sin(sunset)
    return sunset, 24 * 60 / np.pi * 0.0820 * (1 + 0.033 * np.cos(season)) * height


def reference_evapotranspiration(days: pd.DataFrame) -> Doubles:
    """Millimetres a day from grass, by the Penman-Monteith equation of FAO-56 (Allen et al. 1998, eq. 6).

    It takes `time`, `lat`, `elevation` (m; sea level if unknown), `tmax` and `tmin` (°C), `wind_speed` (m/s at 10 m),
    `sunshine` (h), and `dewpoint` (°C) or else mean `humidity` (%). A day that lacks one gives NaN.
    """
    names = ["lat", "elevation", "tmax", "tmin", "wind_speed", "sunshine", "dewpoint", "humidity"]
    lat, elevation, tmax, tmin, wind, sunshine, dewpoint, humidity = days.reindex(columns=names).to_numpy(float).T
    elevation, mean = np.nan_to_num(elevation), (tmax + tmin) / 2
    saturation = (_vapour_pressure(tmax) + _vapour_pressure(tmin)) / 2
    vapour = np.where(np.isnan(dewpoint), humidity / 100 * saturation, _vapour_pressure(dewpoint))  # eqs. 19, 14
    slope = 4098 * _vapour_pressure(mean) / (mean + 237.3) ** 2  # eq. 13
    gamma = 0.665e-3 * 101.3 * (1 - 0.0065 * elevation / 293) ** 5.26  # eqs. 7, 8
    u2 = wind * 4.87 / np.log(67.8 * 10 - 5.42)  # eq. 47

    sunset, above = _sun(lat, days["time"].to_numpy().astype("datetime64[D]"))
    let_through = 0.25 + 0.5 * np.minimum(sunshine / np.maximum(24 / np.pi * sunset, 1e-9), 1)  # eq. 35
    clearness = np.minimum(let_through / (0.75 + 2e-5 * elevation), 1)  # eq. 37
    emitted = 4.903e-9 * ((tmax + 273.16) ** 4 + (tmin + 273.16) ** 4) / 2
    net = 0.77 * let_through * above - emitted * (0.34 - 0.14 * np.sqrt(vapour)) * (1.35 * clearness - 0.35)  # 38 to 40

    drying = gamma * 900 / (mean + 273) * u2 * np.maximum(saturation - vapour, 0)
    return np.asarray(np.maximum((0.408 * slope * net + drying) / (slope + gamma * (1 + 0.34 * u2)), 0))


def _vapour_pressure(temperature: Doubles) -> Doubles:
    """At saturation, in kPa (FAO-56, eq. 11)."""
    return 0.6108 * np.exp(17.27 * temperature / (temperature + 237.3))
