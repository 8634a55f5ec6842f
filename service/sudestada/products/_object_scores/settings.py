"""The settings of the object scores."""

import re
from typing import Literal, Self

from pydantic import Field, model_validator

from sudestada_adapters import Settings
from sudestada_adapters._settings import unknown
from sudestada_models.verification import ObjectRules
from sudestada_models.verification._observed import ALOFT, SURFACE_LEVELS

from .._gridded import Event

_THRESHOLDS = {"rain": ">=5", "humidity_500": ">=80", "wind_speed": ">=13.9", "slp": "<=1000", "hs": ">=4"}
_AT_THE_SURFACE = ("rain", "ice", *SURFACE_LEVELS)


class ObjectScoreSettings(Settings):
    thresholds: dict[str, Event] = Field(default_factory=lambda: dict(_THRESHOLDS), min_length=1)
    """The fields to verify, each with what makes an object."""
    merge_thresholds: dict[str, Event] = Field(default_factory=dict)
    observed: str | None = None
    """The feed that is the truth; by default, any field whose run is its own time."""
    rain_hours: float | None = Field(default=None, gt=0, le=24)
    longest_lead_h: float = Field(default=72, ge=0)
    radius: int = Field(default=5, ge=0, le=200)
    least_valid: float = Field(default=0.5, ge=0, le=1)
    least_area: int = Field(default=1, ge=1)
    merge_by_interest: bool = False
    matching: Literal["merge-both", "merge-forecast", "one-to-one"] = "merge-both"
    least_interest: float = Field(default=0.7, gt=0, le=1)
    farthest_km: float = Field(default=800, gt=0)
    weights: dict[str, float] = Field(default_factory=dict)
    curves: dict[str, list[tuple[float, float]]] = Field(default_factory=dict)
    grid_km: float | None = Field(default=None, gt=0)
    table: Literal["scores", "objects", "pairs", "clusters", "cluster_objects"] = "scores"
    plots: bool = True
    copy_to: str | None = None

    @model_validator(mode="after")
    def _must_make_rules(self) -> Self:
        for name in self.thresholds:
            if name not in _AT_THE_SURFACE and not re.fullmatch(f"({'|'.join(ALOFT)})_[0-9]+", name):
                raise ValueError(unknown("field", name, [*_AT_THE_SURFACE, *(f"{one}_500" for one in ALOFT)]))
            self.rules(name)
        for name in self.merge_thresholds.keys() - self.thresholds.keys():
            raise ValueError(f"{name!r} is in `merge_thresholds` but not in `thresholds`")
        return self

    def rules(self, name: str) -> ObjectRules:
        shared = self.model_dump(include=set(ObjectRules.__dataclass_fields__))
        merge_threshold = self.merge_thresholds.get(name)
        return ObjectRules(self.thresholds[name], wet_only=name == "rain", merge_threshold=merge_threshold, **shared)
