"""Marine areas, and the settings of their bulletin."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field, model_validator

from sudestada_adapters import Settings

from .._hazards import Place
from .._seam import RefusalError
from .._waves.settings import WaveSettings

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=360)]


class Area(Settings):
    name: str = Field(pattern=r"\S", max_length=80)
    box: tuple[Latitude, Latitude, Longitude, Longitude] | None = None
    """South, north, west and east."""
    polygon: list[tuple[Latitude, Longitude]] | None = Field(default=None, max_length=500)

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if (self.box is None) == (self.polygon is None):
            raise ValueError("give either `box` (south, north, west, east) or `polygon` (pairs of lat and lon)")
        if self.box and not (self.box[0] < self.box[1] and 0 < (self.box[3] - self.box[2]) % 360 < 180):
            raise ValueError("a box is south, north, west and east, and less than 180° wide")
        if self.polygon is not None and len(set(self.polygon)) < 3:
            raise ValueError("a polygon needs three or more different points")
        return self

    @property
    def place(self) -> Place:
        if self.box is None:
            return Place(self.name, tuple(self.polygon or ()))
        south, north, west, east = self.box
        return Place(self.name, ((south, west), (south, east), (north, east), (north, west)))


def _names_differ(areas: list[Area]) -> list[Area]:
    names = [area.name for area in areas]
    for name in (name for name in names if names.count(name) > 1):
        raise ValueError(f"two areas are named {name!r}")
    return areas


Areas = Annotated[list[Area], AfterValidator(_names_differ)]


class MarineSettings(Settings):
    areas: Areas = Field(min_length=1)
    hours: int = Field(default=48, ge=1, le=240)
    period_hours: int = Field(default=12, ge=3, le=48)
    heading: str | None = Field(default=None, pattern=r"^[A-Z]{4}[0-9]{2} [A-Z]{4}$")
    """The WMO heading without its time, such as "WWST02 SABM"."""
    pressure_feed: str | None = None
    """By default, that of the winds."""
    grace_hours: float = Field(default=2.0, ge=0, le=24)
    """How long to wait for the wave cycle after its own deadline."""
    waves: WaveSettings = WaveSettings()


def check_areas(areas: Sequence[Area], waves: WaveSettings, base: Path) -> None:
    """An area that the model sees only in part would be forecast from that part, without a word."""
    from sudestada_models._interpolation import Bilinear
    from sudestada_models._marine.areas import SeaGrid, cells_within

    from .._waves.grids import domains_from

    grids = [SeaGrid(each.lat, each.lon, each.mask > 0) for each in domains_from(waves, base).values()] if areas else []
    for area in areas:
        outline = area.place.outline
        if not any(len(cells.rows) for cells in cells_within(outline, grids)):
            raise RefusalError(f"areas: {area.name!r} has no sea point of the wave grids")
        lat, lon = np.transpose(outline)
        inside = Bilinear(_with_rim(grids[0].lat), _with_rim(grids[0].lon), lat, lon).inside
        if boxes := waves.all_grids[0].only:
            inside &= np.any([(s <= lat) & (lat <= n) & ((lon - w) % 360 <= e - w) for s, n, w, e in boxes], axis=0)
        if not inside.all():
            raise RefusalError(f"areas: {area.name!r} reaches beyond the wave grids at {outline[inside.argmin()]}")


def _with_rim(centres: NDArray[np.float64]) -> list[float]:
    step = centres[1] - centres[0]
    return [centres[0] - step / 2, *centres, centres[-1] + step / 2]
