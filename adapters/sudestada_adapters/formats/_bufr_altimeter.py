"""Altimeter points in BUFR: template 3 40 005 and its successors, and Jason-1's older layout."""

import math
from typing import Any

from ._bufr_subsets import Subset
from ._seam import DecodeError

# WMO common code table C-5.
_SATELLITES = {
    47: "CryoSat-2",
    60: "Envisat",
    61: "Sentinel-3A",
    65: "Sentinel-3B",
    66: "Sentinel-6A",
    67: "Sentinel-6B",
    260: "Jason-1",
    261: "Jason-2",
    262: "Jason-3",
    441: "SARAL",
}
_HS = ("kuBandSignificantWaveHeight", "significantWaveHeight")
_RMS = "rms20HzKuBandSignificantWaveHeight"
_COUNT = (
    "numberOf20HzValidPointsForKuBandSignificantWaveHeight",
    "numberOfValidPointsPerSecondUsedToDerivePreviousParameters",
)
_WIND = ("windSpeedFromAltimeter", "windSpeedAt10M")
_BAD_KU_WAVE_HEIGHT, _BAD_KU_BACKSCATTER = 64, 16
"""Bits 3 and 5 of the nine in flag table 0 25 098."""
_ICE_OR_LAND = (2, 3)

KEYS = {*_HS, _RMS, *_COUNT, *_WIND, "satelliteIdentifier", "surfaceType", "icePresenceIndicator"}
KEYS |= {"altimeterDataQualityFlag", "firstOrderStatistics"}


def is_altimeter(subset: Subset) -> bool:
    return subset.number("satelliteIdentifier") >= 0 and any(subset.all(key) for key in _HS)


def altimeter_point(subset: Subset) -> dict[str, Any]:
    def first(*keys: str) -> float:
        """By its place, even if missing: a later value under the same key is another band's, or a deviation."""
        return float(next((values[0] for key in keys if (values := subset.all(key))), math.nan))

    if math.isnan(sum(subset.position().values())):
        raise DecodeError("it has no position")
    deviations = subset.all(_RMS) or (subset.all(_HS[1])[1:] if subset.all("firstOrderStatistics") else [])
    values = {"hs": first(*_HS), "hs_rms": [*deviations, math.nan][0], "hs_count": first(*_COUNT)}
    values["wind_speed"] = first(*_WIND)
    quality = int(max(0, subset.number("altimeterDataQualityFlag")))
    not_water = subset.number("surfaceType") in _ICE_OR_LAND or subset.number("icePresenceIndicator") == 1
    bad = {"hs": quality & _BAD_KU_WAVE_HEIGHT, "wind_speed": quality & _BAD_KU_BACKSCATTER}
    flags = [f"{name}:provider" for name in bad if (bad[name] or not_water) and not math.isnan(values[name])]
    satellite = int(subset.number("satelliteIdentifier"))
    about = {"platform": _SATELLITES.get(satellite, f"satellite-{satellite}"), "time": subset.time()}
    rounded = {name: round(value, 3) for name, value in values.items()}
    return {**about, **subset.position(), **rounded, "flags": " ".join(flags)}
