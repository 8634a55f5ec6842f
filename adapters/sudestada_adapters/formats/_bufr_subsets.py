"""The values of a BUFR message, subset by subset, in the order in which they were sent."""

import math
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from ._seam import DecodeError

TEXTS = frozenset(
    ["stationOrSiteName", "longStationName", "shipOrMobileLandStationIdentifier", "wigosLocalIdentifierCharacter"]
)
TIME = ("year", "month", "day", "hour", "minute", "second", "secondsWithinAMinuteMicrosecond")
_LAST_KNOWN_POSITION = 26  # code table 0 08 021
_HOURS_IN = {"d": 24.0, "h": 1.0, "min": 1 / 60, "s": 1 / 3600}


class Subset:
    """Pairs of an ecCodes key and its value, with NaN or "" for what is missing. A `timePeriod` is in hours."""

    def __init__(self) -> None:
        self.pairs: list[tuple[str, Any]] = []

    def all(self, key: str) -> list[Any]:
        return [value for name, value in self.pairs if name == key]

    def number(self, *keys: str) -> float:
        """The first value present, of the first key that has one."""
        return float(next((v for key in keys for name, v in self.pairs if name == key and not math.isnan(v)), math.nan))

    def text(self, *keys: str) -> str:
        return str(next((value for key in keys for name, value in self.pairs if name == key and value), ""))

    def measurements(self) -> "Subset":
        """Without the statistics, such as standard deviations, that some templates send under the same keys."""
        kept, is_statistic = Subset(), False
        for name, value in self.pairs:
            is_statistic = not math.isnan(value) if name == "firstOrderStatistics" else is_statistic
            kept.pairs += [] if is_statistic else [(name, value)]
        return kept

    def time(self) -> datetime:
        """Of the observation. A drifting buoy first gives that of its last position."""
        own: dict[str, float] = {}
        of_position: dict[str, float] = {}
        significance = math.nan
        for name, value in self.pairs:
            significance = value if name == "timeSignificance" else significance
            if name in TIME:
                (of_position if significance == _LAST_KNOWN_POSITION else own).setdefault(name, value)
        first = [(own or of_position).get(key, math.nan) for key in TIME]
        try:
            year, month, day, hour = map(int, first[:4])
            minute, second, finer = np.nan_to_num(first[4:]).tolist()
            return datetime(year, month, day, hour, int(minute)) + timedelta(seconds=second + finer)
        except (ValueError, OverflowError):
            raise DecodeError("its time is missing or impossible") from None

    def position(self) -> dict[str, float]:
        return {"lat": round(self.number("latitude"), 6), "lon": round(self.number("longitude"), 6)}


def subsets_of(handle: Any, keys: Collection[str], periods: bool) -> list[Subset]:
    """Only `keys` are taken. Without `periods`, `timePeriod` is left out, which saves much time in long messages."""
    import eccodes

    eccodes.codes_set(handle, "skipExtraKeyAttributes", int(not periods))
    eccodes.codes_set(handle, "unpack", 1)
    count, compressed = (eccodes.codes_get(handle, key) for key in ("numberOfSubsets", "compressedData"))
    subsets = [Subset() for _ in range(count)] if compressed else []
    arrays: dict[str, list[Any]] = {}
    for key in _keys(handle):
        rank, _, name = key[1:].partition("#")
        if key == "subsetNumber" and not compressed:
            subsets.append(Subset())
        elif subsets and (name in keys or (periods and name == "timePeriod")):
            if compressed:
                values = _values(handle, key)
            else:
                arrays[name] = arrays.get(name) or _values(handle, name)
                values = arrays[name][int(rank) - 1 : int(rank)]
            if name == "timePeriod":
                hours = _HOURS_IN.get(eccodes.codes_get(handle, f"{key}->units"), math.nan)
                values = [value * hours for value in values]
            targets = subsets if compressed else subsets[-1:]
            for subset, value in zip(targets, values * len(targets) if len(values) == 1 else values, strict=False):
                subset.pairs.append((name, value))
    return subsets


def _keys(handle: Any) -> Iterator[str]:
    import eccodes

    keys = eccodes.codes_bufr_keys_iterator_new(handle)
    try:
        while eccodes.codes_bufr_keys_iterator_next(keys):
            yield eccodes.codes_bufr_keys_iterator_get_name(keys)
    finally:
        eccodes.codes_bufr_keys_iterator_delete(keys)


def _values(handle: Any, key: str) -> list[Any]:
    import eccodes

    if key.rpartition("#")[2] in TEXTS:
        try:
            texts = eccodes.codes_get_string_array(handle, key)
        except UnicodeError:  # a name with an accent is not worth the report
            return [""] * int(eccodes.codes_get_size(handle, key))
        return ["".join(filter(str.isprintable, text)).strip(" \ufffd") for text in texts]
    values = eccodes.codes_get_double_array(handle, key)
    return list(np.where(values == eccodes.CODES_MISSING_DOUBLE, np.nan, values).tolist())
