"""Fields of waves and directions at a point between grid nodes. Directions are degrees clockwise from north."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]


def direction_of(east: NDArray[Any], north: NDArray[Any]) -> Doubles:
    return np.asarray(np.degrees(np.arctan2(east, north)) % 360)


def unit_vector(degrees: NDArray[Any]) -> Doubles:
    """Its parts to the east and the north, which can be averaged as angles cannot."""
    return np.stack([np.sin(np.radians(degrees)), np.cos(np.radians(degrees))])


def sea_between(corners: Mapping[str, Doubles], weights: Doubles) -> dict[str, Doubles]:
    """From the wave model's fields, by corner and time, what the mean of the corners' spectra would give.

    The moments are linear in the spectrum: m0 = (hs/4)², m2 = m0/tm02², and the mean unit vector has the length
    1 - spr²/2 (spr in radians). A peak and a train are not, and their mean may be a wave that exists nowhere; so `tp`
    and the trains are those of the nearest open cell, with each train's share of the energy kept.
    """
    hs, times = corners["hs"], np.arange(corners["hs"].shape[1])
    every, open_water = weights[:, None] * np.ones_like(hs), weights[:, None] * np.isfinite(hs)
    nearest, energy = open_water.argmax(axis=0), open_water * np.nan_to_num(hs) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        height = np.sqrt(_mean(hs**2, open_water))
        waves = _mean(unit_vector(corners["dir"]) * (1 - np.radians(corners["spr"]) ** 2 / 2), energy)
        found = {
            "hs": height,
            "tp": np.where(np.isnan(height), np.nan, corners["tp"][nearest, times]),
            "tm02": _mean(corners["tm02"] ** -2.0, energy) ** -0.5,
            "dir": direction_of(*waves),
            "spr": np.degrees(np.sqrt(2 * np.maximum(1 - np.hypot(*waves), 0))),
            "wind_speed": _mean(corners["wind_speed"], every),
            "wind_dir": direction_of(*_mean(unit_vector(corners["wind_dir"]) * corners["wind_speed"], every)),
        }
        scale = np.where(hs[nearest, times] > 0, height / hs[nearest, times], 1)
    if "ice" in corners:
        found["ice"] = _mean(corners["ice"], every)
    for name in filter(re.compile(r".*_(windsea|swell\d+)").fullmatch, corners):
        found[name] = corners[name][nearest, times] * (scale if name.startswith("hs_") else 1)
    return found


def _mean(values: Doubles, weights: Doubles) -> Doubles:
    """Over the corners that have a value."""
    total = (np.isfinite(values) * weights).sum(axis=-2)
    return np.asarray((np.nan_to_num(values, posinf=0) * weights).sum(axis=-2) / np.where(total > 0, total, np.nan))
