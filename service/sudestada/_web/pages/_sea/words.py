"""Directions and positions as people read them."""

import math

from .._shell import Page
from .._shell.wording import MISSING

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"


def compass_points(page: Page) -> list[str]:
    return page.t(_POINTS, _POINTS.replace("W", "O")).split()


def bearing(page: Page, degrees: float | None) -> str:
    """Such as "SE 135°"."""
    if degrees is None or math.isnan(degrees):
        return MISSING
    return f"{compass_points(page)[int(degrees / 22.5 + 0.5) % 16]} {round(degrees) % 360:03d}°"


def position(lat: float, lon: float) -> str:
    """As in the bulletins."""
    if math.isnan(lat + lon):
        return MISSING
    lon = (lon + 180) % 360 - 180
    return f"{abs(lat):.2f}°{'S' if lat < 0 else 'N'} {abs(lon):.2f}°{'W' if lon < 0 else 'E'}"
