"""The settings of the cyclone watch."""

from typing import Annotated

from pydantic import Field

from sudestada_adapters import Settings

from .._hazards import Place
from .._marine.settings import Areas, MarineSettings


class CycloneSettings(Settings):
    areas: Areas = Field(default_factory=list)
    """Besides those of the marine bulletin."""
    near_km: float = Field(default=500.0, ge=0, le=3000)
    """How near an area the centre of an explosive low must come to raise a warning."""
    ahead_hours: int = Field(default=48, ge=12, le=384)
    feeds: list[str] = Field(default_factory=list)
    """The models; by default, every feed of grids."""
    forecast_hours: int = Field(default=240, ge=12, le=1080)
    quiet_minutes: float = Field(default=10.0, ge=0, le=1440)
    """A run is taken to be whole when no field of it has come for this long."""
    highest_ground: float = Field(default=1000.0, ge=0, le=9000)
    """Metres. Above it, the reduction to sea level makes false lows."""
    radius_km: float = Field(default=600.0, ge=100, le=2000)
    """Around a low, within which the terms and the heating are sought."""
    levels: list[Annotated[float, Field(ge=100, le=1000)]] = Field(default=[950, 600, 300], min_length=1, max_length=8)
    """hPa, for the maps and the bulletin. Each stands for the model's nearest."""
    marine: MarineSettings | None = None

    @property
    def places(self) -> list[Place]:
        areas = [*(self.marine.areas if self.marine else ()), *self.areas]
        return list({area.name: area.place for area in areas}.values())

    @property
    def reach_km(self) -> float:
        """Lows that come so near an area are described."""
        return self.near_km + 1000
