"""The settings of the design flood."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from sudestada_adapters import Settings
from sudestada_models.design_flood._storm import LATER_LOSS, LOSSES, SHARES

from .._long_records import Listed, Platform, RecordSettings

_Amounts = Annotated[tuple[Annotated[float, Field(ge=0)], ...], Listed, Field(min_length=1, max_length=24)]


class Bridge(Settings):
    """Its opening, as a rectangle."""

    width_m: float = Field(gt=0, le=10_000)
    height_m: float = Field(gt=0, le=100)
    slope_m_per_km: float = Field(gt=0, le=100)
    manning_n: float = Field(default=0.03, ge=0.008, le=0.2)
    head_m: float = Field(default=0.0, ge=0, le=50)
    """How far the water may stand above the lintel."""


class Valley(Settings):
    width_m: float = Field(gt=0)
    speed_m_per_s: float = Field(default=0.8, gt=0, le=10)
    bed_m: float = 0.0


class Basin(Settings):
    name: str = Field(min_length=1, max_length=80)
    area_km2: float = Field(ge=25, le=25_000)
    """Snyder's range."""
    station: Platform | None = None
    """By default, the one with the highest probable maximum."""
    length_km: float | None = Field(default=None, ge=3, le=2000)
    centroid_km: float | None = Field(default=None, ge=1, le=2000)
    """Along the stream, from the outlet to the point nearest the basin's centre."""
    ct: float = Field(default=2.0, ge=0.3, le=8)
    cp: float = Field(default=0.6, ge=0.3, le=0.95)
    bridge: Bridge | None = None
    valley: Valley | None = None

    @model_validator(mode="after")
    def _centroid_is_on_the_stream(self) -> Self:
        if self.centroid_km and self.centroid_km > (self.length_km or 0):
            raise ValueError("centroid_km needs a length_km that is at least as long")
        return self


class DesignFloodSettings(RecordSettings):
    hershfield_k: float = Field(default=10.0, ge=4, le=25)
    interval_factor: float = Field(default=1.0, ge=1, le=1.5)
    """From the rain of a fixed day to that of any 24 h."""
    storm_hours: Literal[24, 48, 72] = 24
    block_shares: _Amounts = SHARES
    block_losses_mm: _Amounts = LOSSES
    later_loss_mm: float = Field(default=LATER_LOSS, ge=0)
    basins: list[Basin] = Field(default_factory=list)

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if abs(sum(self.block_shares) - 1) > 1e-3:
            raise ValueError(f"block_shares add up to {sum(self.block_shares):g}, not 1")
        if len(self.block_shares) != len(self.block_losses_mm):
            raise ValueError("block_shares and block_losses_mm must be equally long")
        if len({basin.name for basin in self.basins}) < len(self.basins):
            raise ValueError("two basins have one name")
        return self

    @property
    def periods(self) -> list[float]:
        return sorted({*map(float, self.return_periods_y), 100.0})
