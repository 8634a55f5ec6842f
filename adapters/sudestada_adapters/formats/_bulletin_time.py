"""The full time of a bulletin that gives only its day and hour."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

from ._seam import DecodeError, DecodeOptions, Item

# The WMO file naming convention (Manual on the GTS, attachment II-15): ..._C_CCCC_yyyyMMddhhmmss...
_NAME_STAMP = re.compile(r"_C_[A-Z]{4}_(\d{8})(\d\d|--)(?:\d\d|--){2}", re.IGNORECASE)
_AHEAD = timedelta(hours=6)  # a sounding is named for an hour that comes after its launch, and clocks drift


def bulletin_time(item: Item, options: DecodeOptions, day: int, hour: int, minute: int = 0) -> datetime:
    """In UTC. The month is that of `options.month`, else of a WMO file name, else, if so set, of the arrival."""
    if not (1 <= day <= 31 and 0 <= hour <= 23 and 0 <= minute <= 59):
        raise DecodeError(f"day {day} at {hour:02d}:{minute:02d} is not a time")
    if options.month not in (None, "arrival"):
        try:
            return datetime.strptime(str(options.month), "%Y-%m").replace(day=day, hour=hour, minute=minute)
        except ValueError:
            raise DecodeError(f"{options.month}, the setting `month`, has no day {day}") from None
    reference = _stamp_in(item.name) or (item.received_at if options.month else None)
    if reference is None:
        raise DecodeError(
            'the bulletin gives a day but no month; set `month` to "YYYY-MM", or to "arrival" for a live feed'
        )
    return _latest(reference + _AHEAD, day, hour, minute)


def _stamp_in(name: str) -> datetime | None:
    if found := _NAME_STAMP.search(name):
        with suppress(ValueError):
            stamp = datetime.strptime(found[1] + found[2].replace("--", "23"), "%Y%m%d%H")
            return stamp if 1900 <= stamp.year < 9999 else None
    return None


def _latest(limit: datetime, day: int, hour: int, minute: int) -> datetime:
    month = limit
    while True:
        with suppress(ValueError):  # a month without this day
            if (time := datetime(month.year, month.month, day, hour, minute)) <= limit:
                return time
        month = month.replace(day=1) - timedelta(days=1)
