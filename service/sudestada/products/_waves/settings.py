"""The settings of the wave forecast."""

from typing import Self

from pydantic import Field, model_validator

from sudestada_adapters import Settings


class Site(Settings):
    name: str = Field(min_length=1, max_length=80)
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=360)


class GridSettings(Settings):
    """The centres of the corner cells, and the spacing, in degrees."""

    south: float = Field(ge=-88, le=88)
    north: float = Field(ge=-88, le=88)
    west: float = Field(ge=-360, le=360)
    east: float = Field(ge=-360, le=360)
    resolution: float = Field(gt=0, le=10)


class WaveSettings(Settings):
    grids: list[GridSettings] = Field(
        default=[GridSettings(south=-61, north=6, west=-80, east=20, resolution=1)], min_length=1, max_length=1
    )
    sites: list[Site] = Field(default_factory=list)
    forecast_hours: int = Field(default=96, ge=0, le=384)
    every_hours: int = Field(default=3, ge=1, le=24)
    frequencies: int = Field(default=32, ge=10, le=64)
    directions: int = Field(default=24, ge=12, le=72)
    wind_feed: str | None = None
    """The feed whose winds to use, if several bring some."""
    wait_hours: float = Field(default=5.5, ge=0, le=48)
    """How long after a cycle's time to wait for all of its winds."""
    longest_gap_hours: float = Field(default=12.0, gt=0)
    spin_up_hours: int = Field(default=72, ge=0, le=720)
    """How long the sea needs to build up from flat."""
    keep_states: int = Field(default=40, ge=2)
    threads: int | None = Field(default=None, ge=1)

    @model_validator(mode="after")
    def _site_names_differ(self) -> Self:
        names = [site.name for site in self.sites]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two sites are named {name!r}")
        return self
