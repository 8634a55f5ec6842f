"""The wave forecast as a collection: its instances are cycles, and its locations are the sites."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from sqlalchemy import select

from ...._store.schema import jobs
from ..errors import must_be_among
from ..formats import Rows
from ..observations import Wanted
from ..places import Point
from ..point_forecast import NoForecastError, WaveCycle, column_of
from .seam import GLOBE, Collection, Summary, box_around

_LEADING = ("platform", "time", "lat", "lon", "lead_h", "grid", "resolution_deg")


class WaveForecasts(Collection):
    queries: ClassVar = ("position", "locations", "instances")

    @property
    def id(self) -> str:
        return "waves"

    @cached_property
    def _cycle(self) -> WaveCycle:
        return WaveCycle.stored(self.centre, self.run)

    def summary(self) -> Summary:
        cycle, box = self._cycle, list(GLOBE)
        names = [name for name in cycle.result.table().columns if name not in (*_LEADING, "cycle")]
        try:
            names = [column_of(field) for grid in cycle.layouts for field in cycle.fields(grid)] + names
            boxes = np.array([box_around(layout.lat, layout.lon) for layout in cycle.layouts.values()])
            box = [*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist()]
        except NoForecastError:  # its sites outlast its fields
            pass
        end = cycle.time + timedelta(hours=int(cycle.result.table("cycle")["hours"].iloc[0]))
        return Summary("Wave forecast", list(dict.fromkeys(names)), (cycle.time, end), box, cycle.about)

    def instances(self, offset: int, most: int) -> list[datetime]:
        query = select(jobs.c.time).where(jobs.c.product == "waves", jobs.c.revision > 0).order_by(jobs.c.time.desc())
        with self.centre.store.db.read() as connection:
            return list(connection.scalars(query.offset(offset).limit(most)))

    def position(self, points: Sequence[Point], wanted: Wanted) -> Rows:
        found = [self._cycle.at(lat, lon) for lon, lat in points]
        if len(found) == 1:
            return self._rows(found[0].table, found[0].about, wanted)
        tables = [each.table.assign(**{key: each.about[key] for key in ("grid", "resolution_deg")}) for each in found]
        return self._rows(pd.concat(tables, ignore_index=True), self._cycle.about, wanted)

    def locations(self) -> pd.DataFrame:
        return self._cycle.result.table()[["platform", "lat", "lon"]].drop_duplicates("platform")

    def location(self, name: str, wanted: Wanted) -> Rows:
        """From the site's own spectra, with its correction and range."""
        sites = self._cycle.result.table().drop(columns="cycle")
        must_be_among("site", name, set(sites["platform"]))
        return self._rows(sites[sites["platform"] == name], self._cycle.about, wanted)

    def _rows(self, table: pd.DataFrame, about: dict[str, Any], wanted: Wanted) -> Rows:
        for name in wanted.names or ():
            if name not in table:
                must_be_among("variable", name, self.summary().variables, 400)
        if wanted.names:
            table = table.reindex(columns=list(dict.fromkeys([*table.filter(_LEADING), *wanted.names])))
        table = table[table["time"].between(wanted.period.first, wanted.period.last)]
        return Rows(table, f"waves-{self._cycle.time:%Y%m%dT%H%M}", about)
