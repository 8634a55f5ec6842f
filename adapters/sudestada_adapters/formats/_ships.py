"""Who and where a ship is, in the codes that ships share with buoys and mobile stations."""

import math
import re

from ._seam import DecodeError
from ._text import excerpt

CALL_SIGN = "[A-Z0-9]{3,9}"
BUOY_NUMBER = "[1-7][1-8][0-9]{3}"
"""Region, sea area and serial number. Land stations have many of the same numbers."""
_MASKED = ("SHIP", "MASKSTID")


def position_of(groups: list[str]) -> dict[str, float]:
    """From the groups 99LaLaLa and QcLoLoLoLo (WMO-No. 306, code table 3333)."""
    found = re.fullmatch(r"99([0-9]{3}) ([1357])([0-9]{4})", text := " ".join(groups))
    if not found or int(found[1]) > 900 or int(found[3]) > 1800:
        raise DecodeError(f"{excerpt(text)} is not a position")
    lat, lon = int(found[1]), int(found[3])
    return {"lat": (-lat if found[2] in "35" else lat) / 10, "lon": (-lon if found[2] in "57" else lon) / 10}


def ship_name(call_sign: str, lat: float, lon: float) -> str:
    """Many ships hide behind one name. Only their positions keep their reports from replacing each other."""
    if call_sign not in _MASKED or math.isnan(lat + lon):
        return call_sign
    return f"{call_sign}-{abs(lat):.1f}{'NS'[lat < 0]}-{abs(lon):.1f}{'EW'[lon < 0]}"
