"""The settings of the seasonal rain outlook."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from .._long_records import Listed, Platforms
from .._station_record import NetworkSettings


class OutlookSettings(NetworkSettings):
    wait_days: float = Field(default=5.0, ge=0, le=25)
    """After a month's end, for its sea temperatures and indices."""
    issue: str | None = Field(default=None, pattern=r"^(1[89]|2[01])[0-9]{2}-(0[1-9]|1[0-2])$")
    """A month, as "2014-10": the only outlook to make, from what was known by then."""
    fields: Annotated[tuple[str, ...], Listed] = ("sea_temperature",)
    indices: Platforms = ()
    """None given means every platform with a `series_value`."""
    max_missing_days: int = Field(default=0, ge=0, le=5)
    fill_rain: bool = False
    """Estimate missing rain from the neighbours, as the rain-gauge network does."""
    lead_months: int = Field(default=0, ge=0, le=6)
    max_predictors: int = Field(default=8, ge=1, le=8)
    entry_level: float = Field(default=0.1, gt=0, le=1)
    components: int = Field(default=5, ge=1, le=15)
    folds: int = Field(default=10, ge=5, le=100)
    min_years: int = Field(default=20, ge=15, le=100)
    significance: float = Field(default=0.01, gt=0, le=0.2)

    @property
    def issue_time(self) -> datetime | None:
        return datetime.fromisoformat(f"{self.issue}-01") if self.issue else None
