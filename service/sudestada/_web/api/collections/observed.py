"""One kind of observation as a collection."""

from datetime import timedelta
from typing import ClassVar

import pandas as pd

from ...._store.observation_pages import period_stored, read_page, read_reporting
from ..coverage import PLACING
from ..formats import Rows
from ..observations import Wanted, observation_rows
from ..places import Area
from .seam import Collection, Summary

_WIND = "wind_speed wind_dir"
_USUAL = {
    "station": f"temperature dewpoint tmax tmin humidity pressure slp {_WIND} gust rain cloud",
    "buoy": f"hs tp tm02 wave_dir {_WIND} gust slp temperature sea_temperature",
    "altimeter": "hs wind_speed",
    "sounding": f"pressure height temperature dewpoint {_WIND}",
}
_SAMPLED = 50


class Observed(Collection):
    queries: ClassVar = ("locations", "radius", "area")

    @property
    def id(self) -> str:
        return self.name

    def summary(self) -> Summary:
        """Its variables are the kind's usual ones, and those of its latest reports."""
        names = _USUAL.get(self.name, "").split()
        with self.centre.store.db.read() as connection:
            first, last = period_stored(connection, self.name)
            if last:
                names += list(
                    read_page(connection, self.name, (last, last + timedelta(seconds=1)), _SAMPLED)[0].columns
                )
        variables = [name for name in dict.fromkeys(names) if name not in (*PLACING, "flags")]
        return Summary(f"Observations: {self.name}", variables, (first, last))

    def within(self, area: Area, wanted: Wanted) -> Rows:
        return observation_rows(self.centre, self.name, wanted, area=area)

    def locations(self) -> pd.DataFrame:
        with self.centre.store.db.read() as connection:
            return read_reporting(connection, self.name)

    def location(self, name: str, wanted: Wanted) -> Rows:
        return observation_rows(self.centre, self.name, wanted, name)
