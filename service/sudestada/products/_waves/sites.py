"""The forecast at each site: the whole sea, and its wave trains through time."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters.writers._ncep_bulletin import LOWEST_TRAIN
from sudestada_models.waves import SpectralGrid, follow_trains, sea_state, wave_trains

from .._seam import Bulletin
from .guidance import SiteGuidance
from .settings import Site, WaveSettings

_TOTALS = {"hs": 2, "tp": 1, "tm02": 1, "wave_dir": 0, "wind_speed": 1, "wind_dir": 0}
_TRAINS = {"hs": 2, "tp": 1, "wavelength": 0, "wave_dir": 0, "spr": 0, "wind_fraction": 2}
TOTAL_COLUMNS = ["platform", "time", "lat", "lon", "cycle", "lead_h", *_TOTALS]
TRAIN_COLUMNS = ["platform", "time", "train", "wind_sea", *_TRAINS]
_TRAINS_IN_A_ROW = 4


def site_tables(spectra: xr.Dataset, cycle: datetime, settings: WaveSettings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each site and time, and a row for each of their trains."""
    grid, totals, trains = SpectralGrid(settings.frequencies, settings.directions), [], []
    for number, site in enumerate(settings.sites):
        own = spectra.isel(site=number)
        table = own[["wind_speed", "wind_dir"]].to_dataframe().reset_index()
        table = table.assign(**sea_state(own["efth"].transpose("frequency", "direction", "time").to_numpy(), grid))
        totals.append(
            table.assign(
                platform=site.name, cycle=pd.Timestamp(cycle), lead_h=(table["time"] - cycle) // timedelta(hours=1)
            )
        )
        found = wave_trains(own).to_dataframe().reset_index()
        found = found[found["hs"].round(2) > LOWEST_TRAIN].sort_values(["time", "train"], ignore_index=True)
        trains.append(found.assign(platform=site.name, wind_sea=found["train"] == 0, train=follow_trains(found)))
    whole, parts = (
        pd.concat(tables, ignore_index=True).rename(columns={"dir": "wave_dir"}) for tables in (totals, trains)
    )
    return whole[TOTAL_COLUMNS].round(_TOTALS), parts[TRAIN_COLUMNS].round(_TRAINS)


def site_bulletin(
    site: Site, guidance: SiteGuidance, trains: pd.DataFrame, every_hours: int, status: Mapping[str, Any]
) -> Bulletin:
    totals, trains, chances = guidance.totals, trains[trains["platform"] == site.name], guidance.chances
    shown = totals[(totals["lead_h"] % every_hours == 0) | (totals["lead_h"] == totals["lead_h"].max())]
    rows = shown.assign(  # rounded outwards, so that the range is never made narrower
        hs_low=np.floor((10 * shown["hs_low"]).round(1)) / 10, hs_high=np.ceil((10 * shown["hs_high"]).round(1)) / 10
    ).to_dict("records")
    letters: dict[int, str] = {}
    for row in rows:
        highest = trains[trains["time"] == row["time"]].nlargest(_TRAINS_IN_A_ROW, "hs").to_dict("records")
        row["trains"] = [
            train | {"name": letters.setdefault(train["train"], _letters(len(letters)))} for train in highest
        ]
        row["chances"] = [_percent(chance) for chance in chances.loc[chances["time"] == row["time"], "chance"]]
    at_sea = totals.dropna(subset="hs").to_dict("records")
    values = {
        "site": site.name,
        "lat": site.lat,
        "lon": site.lon,
        "rows": rows,
        "iced": len(at_sea) < len(totals),
        "highest": max(at_sea, key=lambda row: row["hs_best"], default=None),
        "buoy": guidance.buoy,
        "thresholds": [f">{threshold:g} m" for threshold in site.thresholds],
        "corrected": bool(totals["corrected"].any()),
        "some_history": bool(shown["recent_rmse"].notna().any()),
        "all_history": bool(shown["recent_rmse"].notna().all()),
    }
    return Bulletin(site.name, {**status, **values})


def _percent(chance: float) -> str:
    """Nothing is certain."""
    return "-" if np.isnan(chance) else "<1" if chance < 0.01 else ">99" if chance > 0.99 else f"{100 * chance:.0f}"


def _letters(number: int) -> str:
    """A to Z, then AA, AB and so on."""
    return (_letters(number // 26 - 1) if number >= 26 else "") + ascii_uppercase[number % 26]
