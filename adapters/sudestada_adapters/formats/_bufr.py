"""BUFR, through ecCodes: stations, radiosondes, buoys and altimeters, told apart by what each subset holds."""

from typing import Any

import pandas as pd

from . import _bufr_altimeter, _bufr_sounding, _bufr_surface
from ._bufr_subsets import TEXTS, TIME, Subset, subsets_of
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._wmo_messages import begins_with, messages_of, opened

_LAND, _SEA, _SOUNDINGS, _OCEAN = 0, 1, 2, 31  # BUFR table A
_DESCENT_TEMPLATE, _DESCENT_SUBCATEGORIES = 309056, (14, 15, 16)  # common code table C-13
_COMMON = {*TIME, *TEXTS, *_bufr_surface.IDENTITY, "latitude", "longitude"}
_SOUNDING_KEYS = _COMMON | _bufr_sounding.KEYS
_OTHER_KEYS = _COMMON | _bufr_surface.KEYS | _bufr_altimeter.KEYS

_Rows = list[dict[str, Any]]


class _DescentError(Exception):
    """A falling sonde reports under its station and near its hour, and would replace the ascent."""


class Bufr:
    name = "bufr"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return begins_with(item.data, b"BUFR")

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        decoded = Decoded()
        rows: dict[str, _Rows] = {}
        descents = 0
        for place, message in messages_of(item.data, b"BUFR", decoded.rejected):
            try:
                category, subsets = _unpacked(bytes(message))
            except _DescentError:
                descents += 1
                continue
            except DecodeError as error:
                decoded.rejected.append(Rejected(place, str(error)))
                continue
            for number, subset in enumerate(subsets, 1):
                try:
                    kind, report = _report(category, subset, options)
                    rows.setdefault(kind, []).extend(report)
                except DecodeError as error:
                    decoded.rejected.append(Rejected(f"{place}, subset {number}", str(error)))
        if descents:
            decoded.notes.append(f"left out {descents} messages from radiosondes on their way down")
        if "station" in rows:
            rows["station"] = _completed(rows["station"])
        decoded.observations = {kind: pd.DataFrame(each) for kind, each in rows.items()}
        return decoded


def _unpacked(message: bytes) -> tuple[int, list[Subset]]:
    import eccodes

    with opened(message) as handle:
        category = eccodes.codes_get(handle, "dataCategory")
        if category == _SOUNDINGS and _is_descent(handle):
            raise _DescentError
        keys = _SOUNDING_KEYS if category == _SOUNDINGS else _OTHER_KEYS
        return category, subsets_of(handle, keys, periods=category in (_LAND, _SEA))


def _is_descent(handle: Any) -> bool:
    import eccodes

    key = "internationalDataSubCategory"
    declared = eccodes.codes_is_defined(handle, key) and eccodes.codes_get(handle, key) in _DESCENT_SUBCATEGORIES
    return bool(declared) or _DESCENT_TEMPLATE in eccodes.codes_get_array(handle, "unexpandedDescriptors")


def _report(category: int, subset: Subset, options: DecodeOptions) -> tuple[str, _Rows]:
    if category == _SOUNDINGS:
        kind, rows = "sounding", _bufr_sounding.sounding_levels(subset)
    elif category in (_LAND, _SEA) or (category == _OCEAN and not _is_from_orbit(subset)):
        of_buoy = _bufr_surface.is_buoy(subset, at_sea=category != _LAND)
        kind, rows = "buoy" if of_buoy else "station", [_bufr_surface.surface_report(subset, of_buoy)]
    elif _bufr_altimeter.is_altimeter(subset):
        return "altimeter", [_bufr_altimeter.altimeter_point(subset)]
    else:
        raise DecodeError(f"its data category, {category}, is not of stations, soundings, buoys or altimeters")
    try:
        platform = _bufr_surface.platform_of(subset)
    except DecodeError:
        if not options.platform:
            raise
        platform = options.platform
    return kind, [{"platform": platform} | row for row in rows]


def _is_from_orbit(subset: Subset) -> bool:
    """A wave buoy's report may name a satellite too: the one that relayed it."""
    return _bufr_altimeter.is_altimeter(subset) and not subset.all("buoyOrPlatformIdentifier")


def _completed(rows: _Rows) -> _Rows:
    """Older centres send a station's gusts and extremes as a second message, which must not replace the first."""
    reports: dict[tuple[str, Any], dict[str, Any]] = {}
    for row in rows:
        reports.setdefault((row["platform"], row["time"]), {}).update(row)
    return list(reports.values())


FORMAT = Bufr()
