"""The cells of MET's text files, which are separated by blanks."""

import math
import re
from datetime import datetime
from functools import lru_cache

from ._seam import DecodeError
from ._text import excerpt

_TIME = re.compile(r"(\d{4})(\d\d)(\d\d)(?:_(\d\d)(\d\d)?(\d\d)?)?")
_MISSING = -9999


def number(cell: str, what: str) -> float:
    """NaN for NA and for -9999."""
    try:
        value = math.nan if cell.upper() == "NA" else float(cell.replace("\u2212", "-"))
    except ValueError:
        raise DecodeError(f"its {what}, {excerpt(cell)}, is not a number") from None
    return value if math.isfinite(value) and value != _MISSING else math.nan


@lru_cache(maxsize=1024)
def time(cell: str) -> datetime:
    try:
        if match := _TIME.fullmatch(cell):
            year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
            if 1700 <= year < 2200:
                return datetime(year, month, day, hour, minute, second)
    except ValueError:
        pass
    raise DecodeError(f"{excerpt(cell)} is not a time such as 20240131_120000")


def hours(cell: str, what: str) -> float:
    """A duration, written as hours or as HHMMSS."""
    if re.fullmatch(r"[0-9]{5,9}", cell):
        return int(cell[:-4]) + int(cell[-4:-2]) / 60 + int(cell[-2:]) / 3600
    return number(cell, what)
