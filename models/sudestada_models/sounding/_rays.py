"""Radar rays in a stratified atmosphere. Lengths are in metres, with ranges along the ground; angles are in degrees."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._air import Doubles
from ._refractivity import EARTH_RADIUS

_SCALE_HEIGHT = 7350.0
"""Of N, above the profile."""
_ABOVE = np.concatenate([np.arange(250, 20_000, 250.0), np.geomspace(20_000, 2e6, 60)])
_EFFECTIVE_RADIUS = 4 / 3 * EARTH_RADIUS


@dataclass(frozen=True)
class Ray:
    height: Doubles
    """Above ground, at each range. The ground reflects, as the sea does."""
    ceiling: float
    """The height at which it is turned down; NaN if it escapes."""
    first_ground: float
    """The range at which it first meets the ground; NaN if it never does."""


def trace_ray(height: ArrayLike, m: ArrayLike, antenna: float, elevation: float, ranges: ArrayLike) -> Ray:
    """Through a profile of M without gaps, from the ground up. Above it N decays with a scale of 7.35 km.

    Snell's law keeps n r cos θ. With u = R ln(r/R) the Earth is flat, and the index is n r/R. Where its square is
    linear in u, so is tan²θ, and the ray is a parabola (Berbery and Brizuela 1982, eq. 7): no step size is involved.
    """
    u, index, start = _flattened(np.asarray(height, float), np.asarray(m, float), antenna)
    tan2 = (index / index[start] / np.cos(np.radians(elevation))) ** 2 - 1
    lowest, highest = _turning_point(u, tan2, start, -1), _turning_point(u, tan2, start, 1)
    trapped, grounded = not np.isnan(highest), np.isnan(lowest)
    ranges = np.asarray(ranges, float)
    if lowest == highest:  # level, at a maximum of M
        return Ray(np.full(ranges.shape, antenna), antenna, np.nan)
    bottom, top = (0 if grounded else lowest), (highest if trapped else u[-1])
    if top == 0:
        return Ray(np.zeros(ranges.shape), 0, 0)
    path = np.concatenate([[bottom], u[(u > bottom) & (u < top)], [top]])
    slope = np.sqrt(np.interp(path, u, tan2).clip(1e-30))
    along = np.concatenate([[0], np.cumsum(2 * np.diff(path) / (slope[:-1] + slope[1:]))])
    # The path down mirrors the path up, so a range is folded onto the one way from the bottom to the top.
    origin = np.interp(u[start], path, along) * (1 if elevation >= 0 else -1)
    folded = np.abs((origin + ranges + along[-1]) % (2 * along[-1]) - along[-1] if trapped else origin + ranges)
    piece = (np.searchsorted(along, folded, "right") - 1).clip(0, len(along) - 2)
    run = folded - along[piece]
    reached = path[piece] + run * (slope[piece] + run / 2 * np.diff(slope)[piece] / np.diff(along)[piece])
    first_ground = -origin if elevation < 0 else 2 * along[-1] - origin if trapped else np.nan
    return Ray(_unflattened(reached), float(_unflattened(highest)), float(first_ground) if grounded else np.nan)


def _flattened(height: Doubles, m: Doubles, antenna: float) -> tuple[Doubles, Doubles, int]:
    """u and the index at the profile's heights, above them and at the antenna; and which of them is the antenna."""
    n = m - 1e6 * height / EARTH_RADIUS
    known, n = np.append(height, height[-1] + _ABOVE), np.append(n, n[-1] * np.exp(-_ABOVE / _SCALE_HEIGHT))
    z = np.union1d(known, [antenna])
    index = (1 + 1e-6 * np.interp(z, known, n)) * (1 + z / EARTH_RADIUS)
    return EARTH_RADIUS * np.log1p(z / EARTH_RADIUS), index, int(np.searchsorted(z, antenna))


def _unflattened(u: ArrayLike) -> Doubles:
    return np.asarray(EARTH_RADIUS * np.expm1(np.asarray(u) / EARTH_RADIUS))


def _turning_point(u: Doubles, tan2: Doubles, start: int, way: int) -> float:
    u, tan2 = u[start::way], tan2[start::way]
    barred = np.flatnonzero(tan2 < 0)
    if not len(barred):
        return np.nan
    pair = [barred[0], barred[0] - 1]
    return float(np.interp(0, tan2[pair], u[pair]))


def critical_angle(height: Doubles, m: Doubles, antenna: float) -> float:
    """Rays from the antenna that are flatter than this are turned down above it (eq. 6)."""
    here = np.interp(antenna, height, m)
    return float(np.degrees(np.sqrt(2e-6 * (here - m[height > antenna].min(initial=here)))))


def standard_beam_height(antenna: float, elevation: float, ranges: ArrayLike) -> Doubles:
    """What a radar assumes: a straight ray over an Earth of 4/3 the radius."""
    return _straight(_EFFECTIVE_RADIUS, antenna, elevation, ranges)


def earth_curvature(ranges: ArrayLike) -> Doubles:
    """The height that a level, straight ray gains."""
    return _straight(EARTH_RADIUS, 0, 0, ranges)


def beam_half_width(width: float, ranges: ArrayLike) -> Doubles:
    """From the axis to the edge of a beam of this full width."""
    return np.asarray(np.asarray(ranges, float) * np.tan(np.radians(width) / 2))


def _straight(radius: float, antenna: float, elevation: float, ranges: ArrayLike) -> Doubles:
    angle = np.radians(elevation)
    return np.asarray((radius + antenna) * np.cos(angle) / np.cos(angle + np.asarray(ranges, float) / radius) - radius)
