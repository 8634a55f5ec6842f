"""The settings of the meteograms."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from sudestada_adapters import Settings


class City(Settings):
    name: str = Field(min_length=1, max_length=80)
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=360)
    station: Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)] | None = None
    """The platform whose reports are drawn over the forecast."""


class MeteogramSettings(Settings):
    cities: list[City] = Field(default_factory=list)
    feeds: list[str] = Field(default_factory=list)
    """The models; by default, every feed of grids."""
    forecast_hours: int = Field(default=240, ge=1, le=1080)
    quiet_minutes: float = Field(default=10.0, ge=0, le=1440)
    """A run is taken to be whole when no field of it has come for this long."""
    rain_hours: Annotated[float, Field(gt=0, le=744)] | Literal["run"] | None = None
    """What an amount of rain covers where its file does not say: so many hours, or the run so far."""

    @field_validator("cities")
    @classmethod
    def _names_differ(cls, cities: list[City]) -> list[City]:
        names = [city.name for city in cities]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two cities are named {name!r}")
        return cities
