"""A day's partial sums, from which any period adds up without the fields."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters.writers import write_netcdf
from sudestada_models._wave_feedback.pairs import SUMS, box_sums, error_sums

from .._seam import Result, Workspace
from .pairing import joined

BY_LEAD, BY_PLATFORM = ["kind", "lead_h", "assimilated"], ["kind", "platform"]
BY_BUOY = ["platform", "variable", "lead_h", "assimilated"]
BIN = 0.1
"""Metres: the side of a cell of the scatter plot."""
_NO_PAIRS = pd.DataFrame(
    {"kind": "", "platform": "", "variable": "", "assimilated": False, "freshest": False}
    | dict.fromkeys(["lat", "lon", "lead_h", "observed", "forecast"], 0.0),
    index=[0],
)[:0]


@dataclass(frozen=True)
class DaySums:
    by_lead: pd.DataFrame
    by_platform: pd.DataFrame
    """Both of Hs alone."""
    buoys: pd.DataFrame
    boxes: pd.DataFrame
    scatter: pd.DataFrame
    """Of Hs, by day of lead and by cell of observed and forecast height."""

    def write(self, workspace: Workspace) -> list[Path]:
        """The long tables go into files, so that the running scores need not read them."""
        paths = []
        for name, table in {"buoys.nc": self.buoys, "boxes.nc": self.boxes, "scatter.nc": self.scatter}.items():
            if len(table):
                paths.append(workspace.folder / name)
                columns = {column: ("row", table[column].to_numpy()) for column in table}
                write_netcdf(xr.Dataset(columns, attrs=workspace.file_attributes), paths[-1])
        return paths


def day_sums(each_forecast: Iterable[pd.DataFrame], lead_step_hours: int) -> DaySums:
    parts = [_sums(pairs, lead_step_hours) for pairs in each_forecast] or [_sums(_NO_PAIRS, lead_step_hours)]
    return DaySums(*(added_up(list(tables)) for tables in zip(*parts, strict=True)))


def _sums(pairs: pd.DataFrame, step: int) -> tuple[pd.DataFrame, ...]:
    cells = {f"{side}_bin": (pairs[side] / BIN + 1e-6).astype(int) for side in ("observed", "forecast")}
    cells["lead_day"] = (np.ceil(pairs["lead_h"] / 24) - 1).clip(lower=0).astype(int)
    pairs = pairs.assign(**cells, lead_h=(np.floor(pairs["lead_h"] / step + 0.5) * step).astype(int))
    heights, at_buoy = pairs[pairs["variable"] == "hs"], pairs["kind"] == "buoy"
    return (
        error_sums(heights, BY_LEAD),
        error_sums(heights, BY_PLATFORM),
        error_sums(pairs[at_buoy], BY_BUOY),
        box_sums(pairs[~at_buoy & pairs["freshest"]], ["variable", "assimilated"]),
        error_sums(heights, ["kind", "assimilated", *cells]),
    )


def added_up(tables: list[pd.DataFrame]) -> pd.DataFrame:
    table = joined(tables)
    return table.groupby([name for name in table.columns if name not in SUMS], as_index=False)[SUMS].sum()


def stored_sums(days: Iterable[Result], name: str) -> pd.DataFrame:
    """The sums of "buoys", "boxes" or "scatter" over some days."""
    total: pd.DataFrame = getattr(day_sums([], 1), name)
    for day in days:
        if day.has_file(f"{name}.nc"):
            total = added_up([total, day.dataset(f"{name}.nc").to_dataframe()[total.columns]])
    return total
