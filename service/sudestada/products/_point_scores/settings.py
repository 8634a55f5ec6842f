"""The settings of the point scores, and the times that follow from them."""

import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import BeforeValidator, Field, field_validator

from sudestada_adapters import Settings
from sudestada_adapters._settings import unknown
from sudestada_adapters.formats import DecodeError
from sudestada_adapters.formats._met_polygon import read_polygon
from sudestada_models.verification._observed import UNITS, Layer
from sudestada_models.verification._sampling import Method
from sudestada_models.verification._thresholds import Threshold

from .._gridded import Event
from .._seam import RefusalError

_STANDARD_LEVELS = (1000, 925, 850, 700, 500, 400, 300, 250, 200, 150, 100)
_EVENTS = {"rain": [">=1", ">=10", ">=25"], "wind_speed_Z10": [">=10.8", ">=17.2"], "hs": [">=2.5", ">=4"]}
_PERIODS = {"day": "D", "month": "M", "season": "Q-NOV", "year": "Y"}

Polygons = dict[str, list[tuple[float, float]]]


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _layer(text: str) -> Layer:
    found = re.fullmatch(r"P?([0-9]+(?:\.[0-9]+)?)(?:-([0-9]+(?:\.[0-9]+)?))?", text)
    pressures = [float(part) for part in found.groups() if part] if found else [0]
    if not 0 < min(pressures) <= max(pressures) <= 1100:
        raise ValueError(f'{text!r} is not a level in hPa such as 500, or a layer such as "850-700"')
    return Layer(max(pressures), min(pressures))


_Names = Annotated[list[Annotated[str, BeforeValidator(str)]], BeforeValidator(_listed)]


class PointScoreSettings(Settings):
    feeds: _Names = Field(default_factory=list)
    """The models; by default, every feed of grids."""
    variables: _Names = Field(default_factory=list)
    levels: _Names = Field(default_factory=lambda: list(map(str, _STANDARD_LEVELS)), min_length=1)
    method: Method | None = None
    width: int = Field(default=2, ge=2, le=15)
    window_minutes: Literal[15, 30, 60, 90, 180] = 30
    wait_minutes: int = Field(default=60, ge=0, le=10_080)
    """After the window closes, so that reports do not each bring a revision."""
    masks: _Names = Field(default_factory=list)
    stations: _Names = Field(default_factory=list)
    thresholds: dict[str, Annotated[list[Event], BeforeValidator(_listed)]] = Field(default_factory=dict)
    period: Literal["day", "month", "season", "year", "all"] = "month"
    alpha: float = Field(default=0.05, gt=0, lt=0.5)
    bootstrap: int = Field(default=0, ge=0, le=10_000)
    table: Literal["scores", "categorical", "vector", "errors", "comparison", "observations"] = "scores"
    plots: bool = True
    model_name: str | None = Field(default=None, min_length=1)
    """In place of the feed's name, where there is one model."""
    copy_to: str | None = None

    @field_validator("levels")
    @classmethod
    def _must_be_pressures(cls, levels: list[str]) -> list[str]:
        return list(dict.fromkeys(str(_layer(level)) for level in levels))

    @field_validator("variables")
    @classmethod
    def _must_be_scored(cls, variables: list[str]) -> list[str]:
        for name in set(variables) - set(UNITS):
            raise ValueError(unknown("variable", name, UNITS))
        return variables

    @property
    def layers(self) -> list[Layer]:
        return [_layer(level) for level in self.levels]

    @property
    def window(self) -> timedelta:
        return timedelta(minutes=self.window_minutes)

    def slots(self, times: "pd.Series[Any]") -> list[datetime]:
        """The centres of the windows that hold the times. Windows touch, so each time is in exactly one."""
        return [time.to_pydatetime() for time in (times + self.window).dt.floor(2 * self.window).drop_duplicates()]

    def period_of(self, time: datetime) -> tuple[datetime, datetime]:
        """From the start up to but not including the end."""
        if self.period == "all":
            return datetime(1700, 1, 1), datetime(2250, 1, 1)
        period = pd.Period(time, _PERIODS[self.period])
        return period.start_time.to_pydatetime(), (period + 1).start_time.to_pydatetime()

    def events(self, variable: str, level: str) -> list[Threshold]:
        keys = (f"{variable}_{level}", variable)
        texts = next((table[key] for table in (self.thresholds, _EVENTS) for key in keys if key in table), [])
        return [Threshold.parse(text) for text in dict.fromkeys(texts)]

    def polygons(self, base: Path) -> Polygons:
        found: Polygons = {}
        for path in (base / mask for mask in self.masks):
            try:
                name, vertices = read_polygon(path.read_bytes())
            except (OSError, DecodeError) as error:
                raise RefusalError(f"the mask {path}: {getattr(error, 'strerror', error)}") from error
            if (name := name or path.stem) in (*found, "FULL"):
                raise RefusalError(f"the mask {path}: the name {name} is taken")
            found[name] = vertices
        return found
