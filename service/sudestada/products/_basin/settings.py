"""What users set for a basin, and the times that follow from it."""

from datetime import date, datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from sudestada_adapters import Settings

from .._gridded import DAY, HOUR
from .._long_records import Listed, Platform, Platforms

ASSUMED_HEIGHTS = (0.0, 5.0)
_Positive = Annotated[float, Field(gt=0)]
_Size = Annotated[float, Field(ge=0)]
_Latitude = Annotated[float, Field(ge=-90, le=90)]


class SubBasinSettings(Settings):
    """See `sudestada_models.basin.SubBasin`."""

    name: Platform
    area_km2: _Positive
    elevation_m: float = 0.0
    heights_m: Annotated[tuple[float, ...], Listed] = ASSUMED_HEIGHTS
    downstream: Platform | None = None
    channel_length_km: _Positive | None = None
    channel_width_m: _Positive | None = None
    channel_slope: _Positive | None = None
    channel_capacity_m3s: _Size | None = None
    parameters: dict[str, float] = Field(default_factory=dict)
    lat: _Latitude | None = None
    lon: float | None = Field(default=None, ge=-180, le=360)
    rain_gauges: Platforms = ()
    river_gauge: Platform | None = None

    @model_validator(mode="after")
    def _position_is_whole(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("lat and lon go together")
        return self


class DivideSettings(Settings):
    """See `sudestada_models.basin.Divide`."""

    between: Annotated[tuple[Platform, Platform], Listed]
    crest_m: float
    length_m: _Positive
    spill_length_m: _Size | None = None
    culvert_area_m2: _Size = 0.0
    culvert_invert_m: float | None = None


class BasinSettings(Settings):
    geojson: str | None = None
    subbasins: tuple[SubBasinSettings, ...] = ()
    divides: tuple[DivideSettings, ...] = ()
    area_km2: _Positive | None = None
    """In place of those three, for a basin in one piece."""
    parameters: dict[str, float] = Field(default_factory=dict)
    """For the sub-basins that do not set their own."""
    platforms: Platforms = ()
    latitude: _Latitude | None = None
    """For the evaporation of stations without a position."""
    gauge_radius_km: _Positive = 100.0
    rain_day_start_utc: int = Field(default=12, ge=0, le=23)
    first_day: date = date(1700, 1, 1)
    last_day: date = date(2260, 1, 1)
    flood_depth_m: _Size = 0.1
    flood_share: float = Field(default=0.1, gt=0, le=1)
    critical_moisture: float = Field(default=0.3, gt=0, lt=1)
    drought_share: float = Field(default=0.5, gt=0, le=1)
    calibrate: bool = False
    fit_from: date | None = None
    fit_to: date | None = None
    calibration_runs: int = Field(default=1200, ge=60, le=100_000)
    forecast_days: int = Field(default=7, ge=0, le=35)
    wait_hours: float = Field(default=3.0, ge=0, le=23)
    max_gap_days: int = Field(default=10, ge=0)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.area_km2 and (self.geojson or self.subbasins):
            raise ValueError("area_km2 is for a basin without geojson or subbasins")
        if self.first_day > self.last_day or (self.fit_from or date.min) > (self.fit_to or date.max):
            raise ValueError("a period ends before it starts: see first_day, last_day, fit_from and fit_to")
        if (self.fit_from or self.fit_to) and not self.calibrate:
            raise ValueError("fit_from and fit_to need calibrate = true")
        return self

    def end_of(self, day: date) -> datetime:
        """When its rain has all fallen, which is the time of its job."""
        return datetime(day.year, day.month, day.day) + DAY + self.rain_day_start_utc * HOUR

    def day_until(self, time: datetime) -> datetime:
        """The last day that has ended by then."""
        return datetime.combine((time - DAY - self.rain_day_start_utc * HOUR).date(), datetime.min.time())
