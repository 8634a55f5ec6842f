"""What a sounding means for one radar."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._air import Columns, Doubles
from ._ducts import DuctSurvey
from ._rays import Ray, beam_half_width, critical_angle, earth_curvature, standard_beam_height, trace_ray

_SHARES_OF_THE_RANGE = np.array([0.25, 0.5, 0.75, 1])


@dataclass(frozen=True)
class Radar:
    antenna_m: float
    """Above the sounding's ground."""
    elevations_deg: Sequence[float]
    frequency_mhz: float
    beam_width_deg: float
    range_km: float


def radar_ray(profile: Columns, radar: Radar, elevation: float, ranges: ArrayLike) -> Ray:
    """All NaN unless M is known from the ground to above the antenna."""
    height, m = _from_the_ground(profile)
    if len(height) < 2 or height[-1] <= radar.antenna_m:
        return Ray(np.full(np.shape(ranges), np.nan), np.nan, np.nan)
    return trace_ray(height, m, radar.antenna_m, elevation, ranges)


def _from_the_ground(profile: Columns) -> tuple[Doubles, Doubles]:
    end = np.argmax(np.isnan(np.append(profile["m"], np.nan)))
    return profile["height_m"][:end], profile["m"][:end]


def radar_beams(survey: DuctSurvey, radar: Radar) -> tuple[Columns, Columns]:
    """A table of the fate of each elevation, and one of its heights at each quarter of the range.

    A beam is `trapped` if its axis is turned down, and `partly` if only the side nearer to the horizontal is. It
    `leaks` if the duct that would do so is too thin for its frequency. `grade` is that duct's. Otherwise it is `free`,
    or `cannot_tell` if the sounding could hide a duct.
    """
    elevations, ranges = np.array(radar.elevations_deg, float), 1000 * radar.range_km * _SHARES_OF_THE_RANGE
    rays = [radar_ray(survey.profile, radar, elevation, ranges) for elevation in elevations]
    height = np.concatenate([ray.height for ray in rays])
    standard = np.concatenate([standard_beam_height(radar.antenna_m, elevation, ranges) for elevation in elevations])
    critical = np.nan if np.isnan(height[0]) else critical_angle(*_from_the_ground(survey.profile), radar.antenna_m)
    fates, grades = zip(*(_fate(survey, radar, elevation, critical) for elevation in elevations), strict=True)
    first_ground = np.array([ray.first_ground for ray in rays]) / 1000
    beams: Columns = {
        "elevation_deg": elevations,
        "fate": np.array(fates, object),
        "grade": np.array(grades, object),
        "critical_angle_deg": np.full(len(rays), critical),
        "ground_km": np.where(first_ground <= radar.range_km, first_ground, np.nan),
        "height_error_m": (height - standard)[len(ranges) - 1 :: len(ranges)],
    }
    each_range = np.tile(ranges, len(rays))
    return beams, {
        "elevation_deg": elevations.repeat(len(ranges)),
        "range_km": each_range / 1000,
        "beam_height_m": height,
        "standard_height_m": standard,
        "height_error_m": height - standard,
        "curvature_m": earth_curvature(each_range),
        "half_width_m": beam_half_width(radar.beam_width_deg, each_range),
    }


def _fate(survey: DuctSurvey, radar: Radar, elevation: float, critical: float) -> tuple[str, str]:
    flattest = max(abs(elevation) - radar.beam_width_deg / 2, 0)
    if not flattest < critical:
        return "cannot_tell" if survey.shortfall or np.isnan(critical) else "free", ""
    (height, m), layers = _from_the_ground(survey.profile), survey.layers
    deficit = np.interp(radar.antenna_m, height, m) - np.interp(layers["top_m"], height, m, right=np.inf)
    angle = np.degrees(np.sqrt(2e-6 * deficit.clip(0))) * (layers["top_m"] > radar.antenna_m)
    strength = layers["m_deficit"] / layers["m_deficit_error"]
    holds = layers["lowest_frequency_mhz"] <= radar.frequency_mhz
    for fate, turning in (("trapped", holds & (angle > abs(elevation))), ("partly", holds & (angle > flattest))):
        if turning.any():
            return fate, layers["grade"][np.argmax(np.where(turning, strength, -1))]
    return "leaks", layers["grade"][np.argmax(angle)]
