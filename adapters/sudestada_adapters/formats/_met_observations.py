"""Point observations in MET's ASCII format: a value a line, in GRIB's units."""

import math
import re
from collections import Counter
from datetime import datetime
from typing import Any

import pandas as pd

from .._met_names import MET_VARIABLES
from . import _met_cells as cells
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._soundings import nominal_hour
from ._text import excerpt

_LINE = re.compile(
    r"^[ \t]*\w+[ \t]+\S+[ \t]+\d{8}_\d{2,6}(?:[ \t]+(?:[-+\u2212.,\d]+|NA)){3}(?:[ \t]+\S+){4,5}[ \t]*$", re.M
)
_VARIABLES = {key: ours for ours, met in MET_VARIABLES.items() for key in (met.name, str(met.grib_code))}
_KINDS = {"ADPUPA": "sounding", "SFCSHP": "buoy"}
_NOT_FROM_THE_GROUND = ("AIRCAR", "AIRCFT", "PROFLR", "VADWND", "SATWND", "SATEMP", "RASSDA", "GOESND")

_Key = tuple[str, str, datetime, float, int]
"""Kind, platform and time; a sounding's pressure, and how many of its levels had that pressure before."""


class MetObservations:
    name = "met-observations"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_LINE.search(item.text[:4000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        decoded, reports, skipped = Decoded(), dict[_Key, dict[str, Any]](), Counter[str]()
        lines = [(number, line.split()) for number, line in enumerate(item.text.split("\n"), 1)]
        lines = [(number, row) for number, row in lines if row and not row[0].lower().startswith(("#", "message"))]
        # Without its quality column a line has ten cells, so only the other lines tell that from a lost cell.
        width = max((11, 10), key=[len(row) for _, row in lines].count)
        for number, row in lines:
            try:
                if len(row) != width:
                    raise DecodeError(f"it has {len(row)} columns, not {width}")
                variable = _VARIABLES.get(re.sub(r"^0+|(?<=APCP)_\d+$", "", row[6].upper()))
                if variable is None or row[0].upper() in _NOT_FROM_THE_GROUND:
                    skipped[f"variable {excerpt(row[6])}" if variable is None else f"type {row[0]}"] += 1
                else:
                    _add(reports, row, variable)
            except DecodeError as error:
                cut = number == lines[-1][0] and len(row) < width and not item.text.endswith("\n")
                decoded.rejected.append(Rejected(f"line {number}", str(error), cut_short=cut))
        decoded.notes += [f"left out {count} values of the {what}" for what, count in skipped.most_common(10)]
        for kind in sorted({key[0] for key in reports}):
            keys = sorted((key for key in reports if key[0] == kind), key=lambda key: (*key[:3], -key[3], key[4]))
            decoded.observations[kind] = pd.DataFrame([_finished(reports[key]) for key in keys]).drop_duplicates()
        return decoded


def _add(reports: dict[_Key, dict[str, Any]], row: list[str], variable: str) -> None:
    kind, time, met = _KINDS.get(row[0].upper(), "station"), cells.time(row[2]), MET_VARIABLES[variable]
    place = {"lat": cells.number(row[3], "latitude"), "lon": cells.number(row[4], "longitude")}
    value, level = round((cells.number(row[-1], "value") - met.offset) / met.scale, 6), 0.0
    if kind == "sounding":
        time, level = nominal_hour(time), cells.number(row[7], "level")
        if not level > 0:
            raise DecodeError("a sounding's level needs its pressure")
        place["pressure"] = level
    period = cells.hours(row[7], "period") if variable == "rain" else math.nan
    repeat = 0
    while (
        kind == "sounding"
        and variable in reports.get((kind, row[1], time, level, repeat), ())
        and variable != "pressure"
    ):
        repeat += 1  # high up, two levels may round to one pressure
    report = reports.setdefault((kind, row[1], time, level, repeat), {"platform": row[1], "time": time} | place)
    if math.isnan(value) or (kind == "sounding" and variable == "pressure"):
        return
    if variable == "rain":
        variable = _rain_column(report, period)
    if report.setdefault(variable, value) != value:
        raise DecodeError(f"an earlier line gives {row[1]} another {met.name} for that time")


def _rain_column(report: dict[str, Any], period: float) -> str:
    """As in SYNOP: `rain` has the first period that is not 24 h, if there is one."""
    held = report.setdefault("rain_period_h", period)
    if held == period or (math.isnan(held) and math.isnan(period)):
        return "rain"
    if period == 24:
        return "rain_24h"
    if held != 24:
        raise DecodeError(f"a report holds the rain of 24 h and of one other period, and this one has {held:g} h")
    report["rain_24h"], report["rain_period_h"] = report.pop("rain"), period
    return "rain"


def _finished(report: dict[str, Any]) -> dict[str, Any]:
    u, v = report.pop("u", math.nan), report.pop("v", math.nan)
    if (speed := math.hypot(u, v)) >= 0:
        report.setdefault("wind_speed", round(speed, 6))
        report.setdefault("wind_dir", round(math.degrees(math.atan2(-u, -v)), 6) % 360 if speed else math.nan)
    return report


FORMAT = MetObservations()
