"""Buoy and altimeter reports as the wave products use them."""

from collections.abc import Mapping
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from sudestada_models._wave_feedback.tracks import edit_tracks

from .._seam import Inputs

KINDS = ("buoy", "altimeter")
_NUMBERS = ["lat", "lon", "hs", "tp", "wave_dir", "wind_speed"]
_TICK = timedelta(microseconds=1)


def reports_up_to(
    inputs: Inputs, kind: str, after: datetime, cut_off: datetime, platform: str | None = None
) -> pd.DataFrame:
    """The one way in which a cycle reads observations: none is later than the cut-off, whenever it runs."""
    return inputs.observations(kind, after + _TICK, cut_off + _TICK, platform=platform, daily=False)


def wave_heights(reports: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """From reports by kind, those that tell a wave height. `fate` is why it is of no use, or empty."""
    tables = []
    for kind, table in reports.items():
        numbers = table.reindex(columns=[*_NUMBERS, "hs_rms", "hs_count"]).astype(float)
        flags = table["flags"].fillna("").astype(str) if "flags" in table else pd.Series("", table.index, str)
        own = numbers.assign(kind=kind, platform=table["platform"], time=pd.to_datetime(table["time"]))
        own = own[own["hs"].notna() | flags.str.contains("hs:")]
        if kind == "altimeter":
            fate = pd.Series(edit_tracks(own), own.index, object).fillna("").to_numpy()
        else:
            unplaced = own["lat"].isna() | own["lon"].isna()
            fate = np.select([own["hs"].isna(), unplaced], ["flagged", "no_position"], "").astype(object)
        tables.append(own[["kind", "platform", "time", *_NUMBERS]].assign(fate=fate))
    return pd.concat([table for table in tables if len(table)] or tables[:1], ignore_index=True)
