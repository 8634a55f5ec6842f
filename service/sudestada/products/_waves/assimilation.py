"""Bringing the observed heights of the last six hours into the spectra, at each cycle time that a run passes."""

import hashlib
from collections.abc import Iterable
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_models._interpolation import Bilinear
from sudestada_models._wave_feedback.analysis import Analysis, ErrorModel
from sudestada_models._wave_feedback.pairs import MOST_ICE, hourly_window
from sudestada_models.waves import Mosaic

from .._seam import Inputs
from .observed import KINDS, reports_up_to, wave_heights
from .settings import AssimilationSettings

_HOUR, _CYCLE = timedelta(hours=1), timedelta(hours=6)
_INFLUENCE_LASTS = timedelta(days=10)
"""Longer than swell takes to cross an ocean."""
NO_RECORD = pd.DataFrame(
    {"time": pd.DatetimeIndex([]), "kind": "", "platform": "", "fate": "", "n": 0, "observed": 0.0, "background": 0.0}
)


def cycles_after(start: datetime, cycle: datetime) -> list[datetime]:
    """The cycle times later than `start`, up to and with `cycle`, latest first."""
    return [cycle - count * _CYCLE for count in range(-((start - cycle) // _CYCLE))]


class Assimilation:
    """With no settings it reads nothing and does nothing."""

    def __init__(self, settings: AssimilationSettings | None, start: datetime, cycle: datetime, inputs: Inputs) -> None:
        self._windows: dict[datetime, pd.DataFrame] = {}
        if settings:
            self._errors = ErrorModel(**settings.model_dump(exclude={"withhold"}))
            for time in cycles_after(start, cycle):
                if len(window := _window(max(start, time - _CYCLE), time, settings.withhold, inputs)):
                    self._windows[time] = window

    @property
    def digest(self) -> str:
        tables = (table.drop(columns="background") for table in self._windows.values())
        hashes = (pd.util.hash_pandas_object(table).to_numpy().tobytes() for table in tables)
        return hashlib.sha256(b"".join(hashes)).hexdigest()

    @property
    def stops(self) -> set[datetime]:
        """The times at which it must see the model."""
        hours = (hour.to_pydatetime() for table in self._windows.values() for hour in table["hour"].drop_duplicates())
        return {*self._windows, *hours}

    def is_under_way(self, time: datetime) -> bool:
        """Whether it holds backgrounds for an analysis to come, which a checkpoint would lose."""
        return any(table["hour"].min() <= time < end for end, table in self._windows.items())

    def visit(self, mosaic: Mosaic, time: datetime) -> pd.DataFrame | None:
        """Note this hour's background. At a cycle time, change the spectra, and return what became of each platform."""
        for table in self._windows.values():
            if (due := (table["hour"] == time) & table["fate"].isin(["", "withheld"])).any():
                background, ice = model_at(mosaic, table.loc[due, "lat"], table.loc[due, "lon"])
                table.loc[due, "background"] = background
                table.loc[due, "iced"] = ice > MOST_ICE
        return self._analyse(mosaic, time) if time in self._windows else None

    def _analyse(self, mosaic: Mosaic, time: datetime) -> pd.DataFrame:
        table = self._windows[time]
        obstacles = {
            "ice": table["iced"],
            "off_grid": table["background"].isna(),
            "unlike_background": ~self._errors.believes(table["hs"], table["background"]),
        }
        found = np.select([*map(np.asarray, obstacles.values())], list(obstacles), "used")
        age = (pd.Timestamp(time) - pd.DatetimeIndex(table["time"])).total_seconds() / 3600
        table = table.assign(fate=table["fate"].where(table["fate"] != "", found), age_h=age)
        if len(used := table[table["fate"] == "used"]):
            outermost = next(iter(mosaic.models.values())).domain
            land = xr.DataArray(outermost.mask == 0, {"lat": outermost.lat, "lon": outermost.lon})
            analysis = Analysis(used, self._errors, land)
            for model in mosaic.models.values():
                hs = model.fields()["hs"].to_numpy()[0][model.domain.mask != 0]
                model.scale_heights(analysis.factors(*model.domain.points, hs.astype(float)))
        groups = table.groupby(["kind", "platform", "fate"], as_index=False)
        record = groups.agg(n=("hs", "size"), observed=("hs", "mean"), background=("background", "mean"))
        return record.round(3).assign(time=pd.Timestamp(time))[NO_RECORD.columns]


def _window(after: datetime, end: datetime, withheld: Iterable[str], inputs: Inputs) -> pd.DataFrame:
    table = wave_heights({kind: reports_up_to(inputs, kind, after, end) for kind in KINDS})
    if table.empty:
        return table
    kept_out = table["platform"].str.casefold().isin([name.casefold() for name in withheld]) & (table["fate"] == "")
    return table[["kind", "platform", "time", "lat", "lon", "hs"]].assign(
        fate=table["fate"].mask(kept_out, "withheld"),
        hour=np.maximum(hourly_window(table["time"]).to_numpy(), np.datetime64(after + _HOUR, "h")),
        background=np.nan,
        iced=False,
    )


def model_at(mosaic: Mosaic, lat: "pd.Series[float]", lon: "pd.Series[float]") -> np.ndarray:
    """The present wave heights and ice concentrations, each from the finest grid that has one; else NaN."""
    found = np.full((2, len(lat)), np.nan)
    for model in mosaic.models.values():
        around = Bilinear(model.domain.lat, model.domain.lon, lat, lon)
        fields = model.fields() if around.inside.any() else xr.Dataset()
        for row, name in enumerate(("hs", "ice")):
            if name in fields:
                finer = around(fields[name].to_numpy()[0])
                found[row] = np.where(np.isnan(finer), found[row], finer)
    return found


def platforms_in_the_sea(inherited: pd.DataFrame, records: pd.DataFrame, cycle: datetime) -> pd.DataFrame:
    """`kind`, `platform` and latest `time` of those that a forecast still owes something to."""
    parts = [part[["kind", "platform", "time"]] for part in (inherited, records[records["fate"] == "used"])]
    table = pd.concat([part for part in parts if len(part)] or parts[1:])
    recent = table[table["time"] > cycle - _INFLUENCE_LASTS]
    return recent.sort_values(["kind", "platform", "time"]).drop_duplicates(["kind", "platform"], keep="last")
