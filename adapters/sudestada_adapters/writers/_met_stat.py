"""The lines of MET's `.stat` files, in the layout of its version 12."""

import math
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

import pandas as pd

from .._met_names import MET_METHODS, MET_SOURCES, MET_VARIABLES, MetVariable
from ..formats._met_pairs import HEADER_COLUMNS, PAIR_COLUMNS

HEADER = " ".join(HEADER_COLUMNS) + "\n"
_VERSION = "V12.0.0"
_LIMITS = {"*": ("", "_NCL", "_NCU", "_BCL", "_BCU"), "+": ("", "_BCL", "_BCU")}
# A statistic marked * is followed by its normal and bootstrap limits, and one marked + by the bootstrap limits alone.
_BRIEFLY = {
    "CNT": "TOTAL FBAR* FSTDEV* OBAR* OSTDEV* PR_CORR* SP_CORR KT_CORR RANKS FRANK_TIES ORANK_TIES ME* ESTDEV* MBIAS+ "
    "MAE+ MSE+ BCMSE+ RMSE+ E10+ E25+ E50+ E75+ E90+ EIQR+ MAD+ ANOM_CORR* ME2+ MSESS+ RMSFA+ RMSOA+ "
    "ANOM_CORR_UNCNTR+ SI+",
    "CTS": "TOTAL BASER* FMEAN* ACC* FBIAS+ PODY* PODN* POFD* FAR* CSI* GSS+ HK* HSS+ ODDS* LODDS* ORSS* EDS* SEDS* "
    "EDI* SEDI* BAGSS+ HSS_EC+ EC_VALUE",
    "CTC": "TOTAL FY_OY FY_ON FN_OY FN_ON EC_VALUE",
    "FHO": "TOTAL F_RATE H_RATE O_RATE",
    "SL1L2": "TOTAL FBAR OBAR FOBAR FFBAR OOBAR MAE",
    "VL1L2": "TOTAL UFBAR VFBAR UOBAR VOBAR UVFOBAR UVFFBAR UVOOBAR F_SPEED_BAR O_SPEED_BAR TOTAL_DIR DIR_ME DIR_MAE "
    "DIR_MSE",
}
COLUMNS = {"MPR": PAIR_COLUMNS} | {
    line_type: [word.rstrip("*+") + end for word in words.split() for end in _LIMITS.get(word[-1], ("",))]
    for line_type, words in _BRIEFLY.items()
}


class StatSeries:
    """Writes the lines of the pairs of one series. Statistics must be of the values in MET's `variable`."""

    def __init__(self, pairs: pd.DataFrame, *, wind: bool = False) -> None:
        self._pairs, first = pairs, pairs.iloc[0]
        self.variable = _met_variable(first)
        name, units, level = self.variable.name, self.variable.units, first["level"]
        observed = first["observed_as"].split() or [name, units, level]
        if wind:
            name = observed[0] = "UGRD_VGRD"
        method, _, width = first["method"].partition(" ")
        points = round(float(width) ** 2) if width else 4 if method == "bilinear" else 1
        source = MET_SOURCES.get(first["source"], first["source"])
        self._model = _cells(_VERSION, *first["model"].partition("/")[::2], _duration(first["lead_h"]))
        self._what = _cells(
            name, units, level, *observed, source, first["mask"], MET_METHODS.get(method, method), points
        )
        self._period = self._start(*pairs["time"].agg(["min", "max"]), *pairs["obs_time"].agg(["min", "max"]))

    def in_met_units(self, column: str) -> "pd.Series[float]":
        return self._pairs[column] * self.variable.scale + self.variable.offset

    def line(self, line_type: str, values: Mapping[Any, float], threshold: str = "", alpha: float = math.nan) -> str:
        statistics = (values.get(name, math.nan) for name in COLUMNS[line_type])
        return f"{self._period} {_cells(threshold, threshold, '', alpha, line_type, *statistics)}\n"

    def pair_lines(self) -> Iterator[str]:
        values = ("forecast", "observed", "observed_climate", "forecast_climate")
        pairs = self._pairs.assign(**{name: self.in_met_units(name) for name in values})
        if pairs["observed_as"].iloc[0] == "" and pairs["variable"].iloc[0] == "rain":
            pairs["obs_level"] *= 3600
        columns = ["time", "obs_time", "platform", "lat", "lon", "obs_level", "obs_elevation", *values]
        for index, (time, obs_time, *pair, climate, own_climate) in enumerate(pairs[columns].itertuples(False), 1):
            rest = _cells("", "", "", "", "MPR", len(pairs), index, *pair, "", climate, "", "", own_climate, "")
            yield f"{self._start(time, time, obs_time, obs_time)} {rest}\n"

    def _start(self, *times: datetime) -> str:
        first, last, first_observed, last_observed = (f"{time:%Y%m%d_%H%M%S}" for time in times)
        return f"{self._model} {first} {last} 000000 {first_observed} {last_observed} {self._what}"


def _met_variable(series: "pd.Series[Any]") -> MetVariable:
    if series["observed_as"] or series["variable"] not in MET_VARIABLES:
        return MetVariable(series["variable"], 0, series["units"])
    met = MET_VARIABLES[series["variable"]]
    return met._replace(name=f"APCP_{series['level'][1:]:0>2}") if met.name == "APCP" else met


def _duration(hours: float) -> str:
    minutes, seconds = divmod(round(hours * 3600), 60)
    return f"{minutes // 60:02d}{minutes % 60:02d}{seconds:02d}"


def _cells(*values: str | float) -> str:
    return " ".join(map(_cell, values))


def _cell(value: str | float) -> str:
    """Five decimals, or five significant digits below 1."""
    if isinstance(value, str):
        return "_".join(value.split()) or "NA"
    if not math.isfinite(value):
        return "NA"
    return f"{value:.5f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:z.5g}"
