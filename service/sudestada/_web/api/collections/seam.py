"""What a collection says of itself, and the queries that it may answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, ClassVar

import pandas as pd
from fastapi import HTTPException

from ...._pipeline.centre import Centre
from ..formats import Rows
from ..observations import Wanted
from ..places import Area, Point

GLOBE = (-180.0, -90.0, 180.0, 90.0)


@dataclass(frozen=True)
class Summary:
    title: str
    variables: Sequence[str]
    period: tuple[datetime | None, datetime | None]
    box: Sequence[float] = GLOBE
    """West, south, east and north."""
    about: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Collection(ABC):
    centre: Centre
    name: str = ""
    run: datetime | None = None
    """If it is one instance."""
    queries: ClassVar[tuple[str, ...]]
    """Of position, locations, radius, area and instances."""

    @property
    @abstractmethod
    def id(self) -> str: ...

    @abstractmethod
    def summary(self) -> Summary: ...

    def instance(self, run: datetime) -> Collection:
        self.must_answer("instances")
        return replace(self, run=run)

    def must_answer(self, query: str) -> None:
        if query not in self.queries:
            raise HTTPException(404, f"{self.id} has no {query} query; it has {', '.join(self.queries)}")

    def instances(self, offset: int, most: int) -> list[datetime]:
        """The newest first."""
        raise NotImplementedError

    def position(self, points: Sequence[Point], wanted: Wanted) -> Rows:
        raise NotImplementedError

    def within(self, area: Area, wanted: Wanted) -> Rows:
        raise NotImplementedError

    def locations(self) -> pd.DataFrame:
        """`platform`, `lat` and `lon`, and anything else."""
        raise NotImplementedError

    def location(self, name: str, wanted: Wanted) -> Rows:
        raise NotImplementedError


def box_around(lat: Any, lon: Any) -> list[float]:
    """From a grid's positions. One that reaches the date line gets all longitudes."""
    west, east = float(lon.min()), float(lon.max())
    west, east = (west - 360, east - 360) if west >= 180 else (west, east)
    west, east = (west, east) if west >= -180 and east <= 180 and east - west < 350 else (-180, 180)
    return [round(edge, 4) for edge in (west, float(lat.min()), east, float(lat.max()))]
