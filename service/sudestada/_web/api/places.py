"""Positions and areas in requests: longitude first, in degrees."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from fastapi import HTTPException
from numpy.typing import NDArray

from sudestada_models._wave_feedback.sphere import distance_km
from sudestada_models.verification._masks import in_polygon

KILOMETRES = {"km": 1.0, "m": 0.001, "nmi": 1.852}
MOST_POINTS = 50
_KM_IN_A_DEGREE = 111.0
"""At least."""

Point = tuple[float, float]
"""Longitude and latitude."""


@dataclass(frozen=True)
class Area:
    west: float
    south: float
    east: float
    north: float
    """A box around it. An east less than the west crosses the date line."""
    holds: Callable[[NDArray[Any], NDArray[Any]], NDArray[np.bool_]]
    """Takes latitudes and longitudes."""


def _wrapped(lon: float) -> float:
    return lon if abs(lon) <= 180 else round((lon + 180) % 360 - 180, 9)


def _box(west: float, south: float, east: float, north: float) -> tuple[float, float, float, float]:
    return (-180, south, 180, north) if east - west >= 360 else (_wrapped(west), south, _wrapped(east), north)


def _numbers(texts: list[str], what: str) -> list[float]:
    """Longitudes and latitudes by turns."""
    try:
        numbers = [float(text) for text in texts]
    except ValueError:
        raise HTTPException(400, f"{what}: {' '.join(texts)[:100]!r} is not made of numbers") from None
    if not all(abs(number) <= (90 if at % 2 else 360) for at, number in enumerate(numbers)):
        raise HTTPException(400, f"{what}: a longitude must be within ±360 and a latitude, which follows, within ±90")
    return numbers


def _points(text: str) -> list[Point]:
    pairs = [pair.strip(" ()").split() for pair in text.split(",")]
    if any(len(pair) != 2 for pair in pairs):
        raise HTTPException(400, "coords: each point is a longitude and a latitude, parted by a space")
    return [(lon, lat) for lon, lat in (_numbers(pair, "coords") for pair in pairs)]


def _inside(kinds: str, text: str, example: str) -> str:
    found = re.fullmatch(rf"(?:{kinds}) *\((.*)\)", text.strip(), re.IGNORECASE)
    if not found:
        raise HTTPException(400, f"coords: expected such as {example}, with the longitude first")
    return found[1]


def parse_points(text: str) -> list[Point]:
    points = _points(_inside("POINT|MULTIPOINT", text, "POINT(-57 -38.3)"))
    if len(points) > MOST_POINTS:
        raise HTTPException(413, f"coords: there are more than {MOST_POINTS} points")
    return list(dict.fromkeys((_wrapped(lon), lat) for lon, lat in points))


def parse_box(text: str) -> Area:
    numbers = _numbers(text.split(","), "bbox")
    if len(numbers) != 4 or numbers[1] > numbers[3]:
        raise HTTPException(400, "bbox: expected WEST,SOUTH,EAST,NORTH")
    west, south, east, north = _box(*numbers)

    def holds(lat: NDArray[Any], lon: NDArray[Any]) -> NDArray[np.bool_]:
        along = (lon >= west) & (lon <= east) if west <= east else (lon >= west) | (lon <= east)
        return along & (lat >= south) & (lat <= north)

    return Area(west, south, east, north, holds)


def parse_circle(text: str, km: float) -> Area:
    (lon, lat), *others = parse_points(text)
    if others:
        raise HTTPException(400, "coords: a radius has one point as its centre")
    reach = km / _KM_IN_A_DEGREE
    across = 180 if abs(lat) + reach >= 90 else reach / math.cos(math.radians(abs(lat) + reach))
    box = _box(lon - across, lat - reach, lon + across + (across == 180), lat + reach)
    return Area(*box, lambda lats, lons: distance_km(lat, lon, lats, lons) <= km)


def parse_polygon(text: str) -> Area:
    """Edges are straight in longitude and latitude; further rings are holes."""
    inside = _inside("POLYGON", text, "POLYGON((-60 -40,-55 -40,-55 -35,-60 -40))")
    rings = [np.array(_points(ring)) for ring in re.split(r"\) *, *\(", inside)]
    if any(len(ring) < 4 or (ring[0] != ring[-1]).any() or np.ptp(ring[:, 0]) > 360 for ring in rings):
        raise HTTPException(400, "coords: a ring has four or more points within 360°, and ends where it starts")
    # In quarters, as `in_polygon` would take a long edge the other way round the globe.
    outlines = [np.linspace(ring[:-1], ring[1:], 4, endpoint=False, axis=1).reshape(-1, 2)[:, ::-1] for ring in rings]

    def holds(lat: NDArray[Any], lon: NDArray[Any]) -> NDArray[np.bool_]:
        outer, *holes = (in_polygon(outline, lat, lon) for outline in outlines)
        return np.asarray(outer & ~np.any(holes, axis=0))

    return Area(*_box(*rings[0].min(axis=0).tolist(), *rings[0].max(axis=0).tolist()), holds)
