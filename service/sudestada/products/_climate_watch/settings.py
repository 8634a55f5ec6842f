"""What users set for the climate watch."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from sudestada_adapters import Settings
from sudestada_models.climate import FEWEST_BASELINE_YEARS

from .._long_records import Listed, Platform
from .._station_record import NetworkSettings


def _long_enough(years: tuple[int, int]) -> tuple[int, int]:
    if years[1] - years[0] + 1 < FEWEST_BASELINE_YEARS:
        raise ValueError(f"give the first and the last of {FEWEST_BASELINE_YEARS} or more years")
    return years


_Baseline = Annotated[tuple[int, int], Listed, AfterValidator(_long_enough)]
_Month = Annotated[int, Field(ge=1, le=12)]
_Variable = Literal["tmax", "tmin", "temperature", "vapour_pressure", "humidity"]


class Watched(Settings):
    reference: Platform | None = None
    """Without it, the best correlated station."""
    baseline: _Baseline | None = None


class WatchSettings(NetworkSettings):
    stations: dict[str, Watched] = Field(default_factory=dict)
    """With none, all are watched."""
    baseline: _Baseline | None = None
    """The first year and the last. Without it, each pair's first twelve years."""
    variables: Annotated[tuple[_Variable, ...], Listed] = ("tmax", "tmin", "temperature", "vapour_pressure", "humidity")
    sigmas: float = Field(default=3.0, ge=1, le=10)
    season: Annotated[tuple[_Month, _Month], Listed] = (10, 3)
    """Its first month and its last."""
    filter_years: float = Field(default=10.0, ge=3, le=30)

    @field_validator("stations")
    @classmethod
    def _none_is_its_own_reference(cls, stations: dict[str, Watched]) -> dict[str, Watched]:
        for name in (name for name, own in stations.items() if own.reference == name):
            raise ValueError(f"{name} cannot be its own reference")
        return stations
