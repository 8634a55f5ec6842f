"""Soundings from the University of Wyoming's TEXT:CSV service."""

import math
import re
from datetime import datetime, timedelta
from typing import Any

import pandas as pd

from ._delimited import Rows, header_with
from ._seam import Decoded, DecodeError, DecodeOptions, Item
from ._soundings import nominal_hour
from ._text import excerpt

_HEADER = header_with("pressure.h.?pa&geopotential.height")
_NO_DATA = re.compile(r"\s*Unable to retrieve the data for .{0,80}", re.IGNORECASE)
_STATION_IN_NAME = re.compile(r"(?:id|stnm)=(\w+)|(?<![0-9])([0-9]{5})(?![0-9])", re.IGNORECASE)
_COLUMNS = {
    "lat": "latitude",
    "lon": "longitude",
    "height": "geopotential_height_m",
    "temperature": "temperature_c",
    "dewpoint": "dew_point_temperature_c",
    "wind_dir": "wind_direction_degree",
    "wind_speed": "wind_speed_m_s",
}
_LONGEST_ASCENT = timedelta(hours=3)


class WyomingCsv:
    name = "wyoming-csv"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_HEADER.search(item.text[:2000]) or _NO_DATA.match(item.text[:2000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        if refusal := _NO_DATA.match(item.text[:2000]):
            raise DecodeError(f"the service had no data: {excerpt(refusal[0], 120)}")
        platform, rows = options.platform or _station(item.name), Rows(item, options, _HEADER)
        levels = rows.variables(_COLUMNS).assign(time=rows.times("time"))
        levels.insert(0, "pressure", rows.numbers("pressure_hpa"))
        table = _by_launch(rows.without_rejected(levels))
        return rows.decoded("sounding", table.assign(platform=platform))


def _by_launch(levels: pd.DataFrame) -> pd.DataFrame:
    """Levels may each have their own time and position. They are all given those of the launch."""
    launch, rows = datetime.min, []
    about: dict[Any, Any] = {}
    for level in levels.to_dict("records"):
        if not about or abs(level["time"] - launch) > _LONGEST_ASCENT:
            launch, lat, lon = level["time"].to_pydatetime(), level.get("lat", math.nan), level.get("lon", math.nan)
            position = {"lat": lat, "lon": lon} if abs(lat) <= 90 else {"lat": math.nan, "lon": math.nan}
            about = {"time": nominal_hour(launch), **position}
        rows.append(level | about)
    return pd.DataFrame(rows)


def _station(file_name: str) -> str:
    found = _STATION_IN_NAME.search(file_name.rpartition("/")[2])
    if not found:
        raise DecodeError(
            "a Wyoming CSV file does not name its station; put the WMO number in the file's name, or set `platform`"
        )
    return (found[1] or found[2]).upper()


FORMAT = WyomingCsv()
