"""What users set for the soil balance."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sudestada_adapters import Settings

_Capacity = Annotated[float, Field(gt=0, le=2000)]
_Storage = Annotated[float, Field(ge=0)]
_Hour = Annotated[float, Field(ge=-12, lt=24)]


class StationSettings(Settings):
    """What differs at one station."""

    field_capacity_mm: _Capacity | None = None
    initial_storage_mm: _Storage | None = None
    rain_day_start_utc: _Hour | None = None


class SoilSettings(Settings):
    field_capacity_mm: _Capacity = 200.0
    max_missing_days: int = Field(default=3, ge=0, le=15)
    fill_rain: bool = False
    """Estimate missing days' rain from the neighbours, as the rain-gauge network does."""
    wait_days: float = Field(default=3.0, ge=0, le=25)
    """How long after a month's end to wait for stations whose last day has not come."""
    initial_storage_mm: _Storage | None = None
    """Before each station's first balance. Without it, a spin-up finds one."""
    rain_day_start_utc: _Hour = 12.0
    """Hours after 00 UTC of its date."""
    pet_method: Literal["thornthwaite", "fao56"] = "thornthwaite"
    map_radius_km: float = Field(default=150.0, gt=0, le=2000)
    stations: dict[str, StationSettings] = Field(default_factory=dict)

    def of(self, platform: str) -> Self:
        own = self.stations.get(platform)
        return self.model_copy(update=own.model_dump(exclude_none=True)) if own else self

    @model_validator(mode="after")
    def _start_fits_in_the_soil(self) -> Self:
        for place, own in [("", self), *((f"stations.{name}: ", self.of(name)) for name in self.stations)]:
            if (own.initial_storage_mm or 0) > own.field_capacity_mm:
                raise ValueError(
                    f"{place}initial_storage_mm ({own.initial_storage_mm:g}) is more than "
                    f"field_capacity_mm ({own.field_capacity_mm:g})"
                )
        return self
