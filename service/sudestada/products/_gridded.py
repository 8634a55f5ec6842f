"""What the products that verify gridded models share."""

import shutil
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import xarray as xr
from pydantic import BeforeValidator

from sudestada_adapters.writers import write_csv
from sudestada_models.verification._accumulation import rain_between
from sudestada_models.verification._thresholds import Threshold

from ._seam import Gauge, Inputs, Output, RefusalError

HOUR, DAY, SECOND = timedelta(hours=1), timedelta(days=1), timedelta(seconds=1)
RAIN_FIELDS = ("rain", *(f"rain_{hours}h" for hours in (*range(1, 13), 18, 24, 48)))
_MOST_GAUGED, _MAIN_LEVELS = 100, ("P850", "P500", "P250")

Event = Annotated[str, BeforeValidator(lambda text: str(Threshold.parse(text)))]
"""A setting such as ">=5"."""


class StoredForecast:
    """The fields of one time, from `rows` of `Inputs.grids`. `earlier` gives the rows of rain that may be added up."""

    def __init__(
        self, inputs: Inputs, time: datetime, rows: pd.DataFrame, earlier: Callable[[datetime], pd.DataFrame]
    ) -> None:
        self.time, self._earlier = time, earlier
        self._files = dict(zip(rows["variable"], rows["file"], strict=True))
        self._load = cache(inputs.field)

    @classmethod
    def of_run(cls, inputs: Inputs, rows: pd.DataFrame) -> "StoredForecast":
        """The rows share their feed, run and time. An analysis goes with the feed's other analyses."""
        feed, run, time = rows.iloc[0][["feed", "reference_time", "time"]]

        def earlier(start: datetime) -> pd.DataFrame:
            rain = inputs.grids(RAIN_FIELDS, start, time.to_pydatetime())
            of_the_run: pd.Series[bool] = rain["reference_time"] == (rain["time"] if run == time else run)
            return pd.DataFrame(rain[(rain["feed"] == feed) & of_the_run])

        return cls(inputs, time.to_pydatetime(), rows, earlier)

    @property
    def names(self) -> Collection[str]:
        return self._files

    def field(self, name: str) -> xr.DataArray:
        return self._load(self._files[name])

    @cached_property
    def rain_periods(self) -> list[float]:
        """The hours that its own fields of rain cover."""
        return [float(self.field(name)["rain_period_h"]) for name in RAIN_FIELDS if name in self._files]

    def rain(self, hours: float) -> xr.DataArray | None:
        if not self.rain_periods or not 0 < hours <= 24 * 366:
            return None
        start = self.time - timedelta(minutes=round(60 * hours))
        rows = self._earlier(start)
        for tried in (rows[rows["time"].isin([start, self.time])], rows):  # mostly the two ends are enough
            if (total := rain_between([self._load(file) for file in tried["file"]], start, self.time)) is not None:
                return total
        return None


def gauges_of(scores: pd.DataFrame, labels: list[str], metrics: Mapping[str, tuple[str, str]]) -> list[Gauge]:
    """Of at most 100 rows, so that the labels stay few: first the main levels at 12 h and at whole days."""
    lead, level = scores["lead_h"], scores["level"].astype(str)
    minor = ((lead % 24 != 0) & (lead != 12)) | (level.str.startswith("P") & ~level.isin(_MAIN_LEVELS))
    ranked = scores.assign(minor=minor).sort_values(["minor", "lead_h"], kind="stable")
    return [
        Gauge(name, help, float(row[score]), {key: _label(row[key]) for key in labels})
        for score, (name, help) in metrics.items()
        for row in ranked.drop_duplicates(labels).head(_MOST_GAUGED).to_dict("records")
        if pd.notna(row[score])
    ]


def _label(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def main_first(tables: Mapping[str, pd.DataFrame], main: str) -> dict[str, pd.DataFrame]:
    return {main: tables[main]} | dict(tables)


def copy_out(output: Output, folder: Path, prefix: str, files: Sequence[Path]) -> None:
    """The tables that have rows as CSV, and the files, each under a name that starts with `prefix`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in output.tables.items():
            if len(table):
                with (folder / f"{prefix}_{name}.csv").open("w", encoding="utf-8") as stream:
                    write_csv(table, stream)
        for file in files:
            shutil.copyfile(file, folder / f"{prefix}_{file.name}")
    except OSError as error:
        raise RefusalError(f"copy_to: {error.filename or folder}: {error.strerror}") from error
