"""The settings of the extreme winds."""

from typing import Literal

from pydantic import Field

from .._long_records import RecordSettings


class ExtremeWindSettings(RecordSettings):
    variable: Literal["wind_speed", "gust", "hs"] | None = None
    """By default, each platform's most telling record."""
    separation_days: int = Field(default=4, ge=1, le=30)
    """Between the peaks of independent storms."""
    storm_threshold: float | None = Field(default=None, gt=0)
    pot_threshold: float | None = Field(default=None, gt=0)
    min_storm_years: float = Field(default=5.0, ge=0.6)
    """Of data, for the methods on storms. Mean winds of single reports need only the paper's eight months."""
    height_m: float = Field(default=10.0, ge=2, le=300)
    roughness_m: float = Field(default=0.03, ge=1e-5, le=0.5)

    @property
    def periods(self) -> list[float]:
        """Always with the 50 years of the standards."""
        return sorted({*map(float, self.return_periods_y), 50.0})
