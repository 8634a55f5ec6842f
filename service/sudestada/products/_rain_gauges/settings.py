"""What users set for the rain-gauge network."""

from pydantic import Field

from .._marine.settings import Areas
from .._station_record import NetworkSettings


class GaugeSettings(NetworkSettings):
    significance: float = Field(default=0.01, ge=0.0005, le=0.2)
    """The chance that a sound gauge is given a break."""
    outlier_limit: float = Field(default=4.0, ge=2.5, le=20)
    """In standard deviations."""
    least_correlation: float = Field(default=0.3, ge=-1, lt=1)
    """Of a neighbour."""
    wet_day_mm: float = Field(default=1.0, gt=0, le=100)
    areas: Areas = Field(default_factory=list)
    """With none, the area that the gauges enclose."""
