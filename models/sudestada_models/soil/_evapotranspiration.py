"""Potential evapotranspiration by Thornthwaite (1948), on the effective temperature of Camargo et al. (1999)."""

import numpy as np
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


def potential_evapotranspiration(temperature: ArrayLike, index: ArrayLike, lat: ArrayLike, month: ArrayLike) -> Doubles:
    """Millimetres in a month (datetime64), from its mean temperature (°C), the heat index I and the latitude.

    For 30 days of 12 h it is 16 (10 T/I)^a, with a = 6.75e-7 I³ - 7.71e-5 I² + 1.792e-2 I + 0.49239. From 26.5 °C it is
    -415.85 + 32.24 T - 0.43 T² (Willmott et al. 1985), held at its peak beyond 37.5 °C, where the parabola would fall.
    """
    t, i = np.maximum(np.asarray(temperature, float), 0), np.asarray(index, float)
    exponent = 6.75e-7 * i**3 - 7.71e-5 * i**2 + 1.792e-2 * i + 0.49239
    mild = 16 * (10 * t / np.where(i == 0, np.inf, i)) ** exponent
    capped = np.minimum(t, _PEAK_OF_HOT_FORM)
    standard = np.where(t >= _HOT, -415.85 + 32.24 * capped - 0.43 * capped**2, mild)
    return np.asarray(standard * _daylight_hours(np.asarray(lat, float), np.asarray(month, "datetime64[M]")) / 360)


def _daylight_hours(lat: Doubles, month: NDArray[np.datetime64]) -> Doubles:
    """The month's total of (24/π) arccos(-tan φ tan δ), with δ = 0.409 sin(2π day/365 - 1.39) (Allen et al. 1998)."""
    days = month.astype("datetime64[D]")[..., None] + np.arange(31).astype("timedelta64[D]")
    day_of_year = (days - days.astype("datetime64[Y]")).astype(float) + 1
    declination = 0.409 * np.sin(2 * np.pi * day_of_year / 365 - 1.39)
    hours = 24 / np.pi * np.arccos(np.clip(-np.tan(np.radians(lat))[..., None] * np.tan(declination), -1, 1))
    return np.asarray((hours * (days.astype("datetime64[M]") == month[..., None])).sum(axis=-1))
