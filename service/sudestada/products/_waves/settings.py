"""The settings of the wave forecast, and the grids that come ready-made."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sudestada_adapters import Settings

Parameters = dict[str, float | str]
"""`package`, and any of its parameters by name."""


class Site(Settings):
    name: str = Field(min_length=1, max_length=80)
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=360)
    buoy: str | None = Field(default=None, min_length=1)
    """The platform that measures this site's waves. Without one, a buoy that reports from close by."""
    thresholds: list[Annotated[float, Field(gt=0, le=30)]] = Field(default_factory=list, max_length=4)
    """Significant heights, in metres, whose chance of being passed is wanted."""


class AssimilationSettings(Settings):
    withhold: list[str] = Field(default_factory=list)
    """Platforms that are never assimilated, in upper or lower case."""
    length_km: float = Field(default=300.0, ge=10, le=1000)
    """The distance at which the correlation of the model's errors is 1/e."""
    background_error: float = Field(default=0.15, ge=0.01, le=1)
    observation_error: float = Field(default=0.08, ge=0.01, le=1)
    """Both as shares of the height."""
    largest_departure: float = Field(default=3.0, gt=0, le=10)
    """The background check, in standard deviations."""


class SiteCorrectionSettings(Settings):
    correct: bool = True
    """Without it, sites still get their ranges and chances."""
    history_days: int = Field(default=20, ge=1, le=120)
    half_life_days: float = Field(default=3.0, ge=0.25)
    fewest_cycles: int = Field(default=8, ge=2)
    """Of earlier forecasts that the buoy has verified at a lead."""
    buoy_within_km: float = Field(default=10.0, ge=0, le=200)


class GridSettings(Settings):
    """A file from `sudestada waves grid`, or the centres of the corner cells and the spacing, in degrees."""

    name: str = Field(default="main", pattern=r"^[a-z0-9][a-z0-9-]{0,30}$")
    file: Path | None = None
    south: float | None = Field(default=None, ge=-88, le=88)
    north: float | None = Field(default=None, ge=-88, le=88)
    west: float | None = Field(default=None, ge=-360, le=360)
    east: float | None = Field(default=None, ge=-360, le=360)
    resolution: float | None = Field(default=None, gt=0, le=10)
    only: list[tuple[float, float, float, float]] = Field(default_factory=list)
    """Keep only the cells within these boxes of south, north, west and east."""
    physics: Parameters = Field(default_factory=dict)

    @model_validator(mode="after")
    def _file_or_box(self) -> Self:
        given = [value is not None for value in (self.south, self.north, self.west, self.east, self.resolution)]
        if any(given) if self.file else not all(given):
            raise ValueError("give either `file`, or all of south, north, west, east and resolution")
        return self


def _box(name: str, south: float, north: float, west: float, east: float, resolution: float) -> GridSettings:
    return GridSettings(name=name, south=south, north=north, west=west, east=east, resolution=resolution)


# The grids of Etala et al. (2014): the southern one ends at 30°S, but at 15°S in the Atlantic.
_SOUTHERN = _box("southern", -78, -15, -180, 180, 0.5).model_copy(
    update={"only": [(-78, -30, -180, 180), (-30, -15, -68, 20)]}
)
PRESETS = {
    "south-atlantic": [_box("main", -61, 6, -80, 20, 1)],
    "southern": [_SOUTHERN.model_copy(update={"physics": {"package": "tolman-chalikov"}})],
    "austral": [_box("global", -78, 65, -180, 180, 1), _SOUTHERN, _box("shelf", -56, -25, -70, -40, 0.2)],
}


class WaveSettings(Settings):
    preset: Literal["south-atlantic", "southern", "austral"] | None = None
    grids: list[GridSettings] = Field(default_factory=list)
    """From coarse to fine. They are added to the preset's."""
    physics: Parameters = Field(default_factory=dict)
    physics_by_grid: dict[str, Parameters] = Field(default_factory=dict)
    sites: list[Site] = Field(default_factory=list)
    assimilation: AssimilationSettings | None = None
    """On if the table is there, even empty."""
    site_correction: SiteCorrectionSettings = SiteCorrectionSettings()
    forecast_hours: int = Field(default=96, ge=0, le=384)
    every_hours: int = Field(default=1, ge=1, le=24)
    bulletin_every_hours: int = Field(default=3, ge=1, le=24)
    grib2_every_hours: int = Field(default=3, ge=0, le=24)
    swells: int = Field(default=1, ge=0, le=9)
    """How many swells the fields give beside the wind sea. Sites always have all."""
    frequencies: int = Field(default=32, ge=10, le=64)
    directions: int = Field(default=24, ge=12, le=72)
    wind_feed: str | None = None
    """The feed whose winds to use, if several bring some."""
    current_feed: str | None = None
    boundary_feed: str | None = None
    wait_hours: float = Field(default=5.5, ge=0, le=48)
    """How long after a cycle's time to wait for all of its winds."""
    fallback_hours: float = Field(default=24.0, ge=0, le=384)
    """How old a model run may be to stand in for winds that have not come."""
    longest_gap_hours: float = Field(default=12.0, gt=0)
    spin_up_hours: int = Field(default=72, ge=0, le=720)
    """How long the sea needs to build up from flat."""
    checkpoint_hours: int = Field(default=12, ge=1)
    keep_states: int = Field(default=12, ge=2)
    threads: int | None = Field(default=None, ge=1)

    @property
    def all_grids(self) -> list[GridSettings]:
        return PRESETS[self.preset] + self.grids if self.preset else self.grids or PRESETS["south-atlantic"]

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        grids = [grid.name for grid in self.all_grids]
        for what, names in (("sites", [site.name for site in self.sites]), ("grids", grids)):
            for name in names:
                if names.count(name) > 1:
                    raise ValueError(f"two {what} are named {name!r}")
        for name in self.physics_by_grid.keys() - grids:
            raise ValueError(f"physics_by_grid names {name!r}, but the grids are {', '.join(grids)}")
        return self
