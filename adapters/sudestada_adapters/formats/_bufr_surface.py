"""Land stations, ships and buoys in BUFR."""

import math
import re
from typing import Any

from ._bufr_subsets import Subset
from ._reports import buoy_number
from ._seam import DecodeError
from ._ships import BUOY_NUMBER, ship_name

_KELVIN = -273.15
# Our name: its keys in new and old templates, scale and offset.
_VARIABLES = {
    "hs": ("significantWaveHeight", 1, 0),
    "tp": ("spectralPeakWavePeriod", 1, 0),
    "tm02": ("averageWavePeriod", 1, 0),
    "wave_dir": ("directionFromWhichDominantWavesAreComing", 1, 0),
    "temperature": ("airTemperature airTemperatureAt2M", 1, _KELVIN),
    "dewpoint": ("dewpointTemperature dewpointTemperatureAt2M", 1, _KELVIN),
    "humidity": ("relativeHumidity", 1, 0),
    "pressure": ("nonCoordinatePressure", 0.01, 0),
    "slp": ("pressureReducedToMeanSeaLevel", 0.01, 0),
    "wind_dir": ("windDirection windDirectionAt10M", 1, 0),
    "wind_speed": ("windSpeed windSpeedAt10M", 1, 0),
    "tmax": (
        "maximumTemperatureAtHeightAndOverPeriodSpecified maximumTemperatureAt2MPast12Hours "
        "maximumTemperatureAt2MPast24Hours",
        1,
        _KELVIN,
    ),
    "tmin": (
        "minimumTemperatureAtHeightAndOverPeriodSpecified minimumTemperatureAt2MPast12Hours "
        "minimumTemperatureAt2MPast24Hours",
        1,
        _KELVIN,
    ),
    "sea_temperature": ("seaSurfaceTemperature oceanographicWaterTemperature", 1, _KELVIN),
}
_METRES_DOWN = {"depthBelowWaterSurface": 1, "waterPressure": 1e-4}
_DEEPEST_SURFACE = 5.0
_RAIN = "totalPrecipitationOrTotalWaterEquivalent"
_RAIN_HOURS = {f"totalPrecipitationPast{hours}Hour{'s' * (hours > 1)}": hours for hours in (1, 3, 6, 12, 24)}
_WIGOS = ("wigosIdentifierSeries", "wigosIssuerOfIdentifier", "wigosIssueNumber")
_BUOY = ("marineObservingPlatformIdentifier", "buoyOrPlatformIdentifier")
_WMO_ISSUERS = (20000, 20001, 20002)
"""Their local identifiers are WMO station and buoy numbers."""

IDENTITY = {"blockNumber", "stationNumber", "regionNumber", "wmoRegionSubArea", *_WIGOS, *_BUOY}
IDENTITY |= {"stateIdentifier", "nationalStationNumber"}
KEYS = {key for keys, _, _ in _VARIABLES.values() for key in keys.split()}
KEYS |= {_RAIN, *_RAIN_HOURS, *_METRES_DOWN, "maximumWindGustSpeed", "cloudCoverTotal", "heightOfWaves"}
KEYS |= {"firstOrderStatistics", "timeSignificance"}


def is_buoy(subset: Subset, at_sea: bool) -> bool:
    """Moorings that report as ships have their number for a call sign, and a land station may have the same."""
    numbered = at_sea and re.fullmatch(BUOY_NUMBER, subset.text("shipOrMobileLandStationIdentifier"))
    return bool(numbered) or not math.isnan(subset.number(*_BUOY, "significantWaveHeight"))


def platform_of(subset: Subset) -> str:
    """The WMO number, else the WIGOS id, a call sign, a national number or the name."""
    block, station = subset.number("blockNumber"), subset.number("stationNumber")
    if block > 0 and station >= 0:
        return f"{block:02.0f}{station:03.0f}"
    if (buoy := subset.number(*_BUOY)) >= 0:
        area = subset.number("regionNumber") * 10 + subset.number("wmoRegionSubArea")
        has_area = math.isnan(area) or (10_000 <= buoy < 100_000 and buoy // 1000 == area) or buoy >= 100_000
        return buoy_number(f"{buoy:.0f}" if has_area else f"{area:02.0f}{buoy:05.0f}")
    wigos, local = [subset.number(key) for key in _WIGOS], subset.text("wigosLocalIdentifierCharacter")
    if local and not math.isnan(sum(wigos)):
        is_wmo = wigos[1] in _WMO_ISSUERS and local.isdigit()
        return buoy_number(local) if is_wmo else "-".join([*(f"{part:.0f}" for part in wigos), local])
    state, national = subset.number("stateIdentifier"), subset.number("nationalStationNumber")
    name = subset.text("shipOrMobileLandStationIdentifier") or (
        f"{state:.0f}-{national:.0f}" if state + national >= 0 else subset.text("stationOrSiteName", "longStationName")
    )
    if not name:
        raise DecodeError("it names no station; set `platform`")
    return ship_name(name, **subset.position())


def surface_report(subset: Subset, of_buoy: bool) -> dict[str, Any]:
    measured = subset.measurements()
    values = {
        ours: round(measured.number(*keys.split()) * scale + offset, 2)
        for ours, (keys, scale, offset) in _VARIABLES.items()
    }
    gusts = [gust for gust in measured.all("maximumWindGustSpeed") if gust >= 0]
    values["gust"] = round(max(gusts, default=math.nan), 2)  # over several periods: the highest, as from SYNOP text
    if of_buoy:
        values["sea_temperature"] = round(_surface_water(measured) + _KELVIN, 2)
    if of_buoy and math.isnan(values["hs"]):  # older buoy templates have only the ship code's wave group
        values["hs"] = round(measured.number("heightOfWaves"), 2)
    if values["wind_dir"] == 0 and not of_buoy:  # north is 360; zero is calm or variable
        values["wind_dir"] = math.nan
    values["cloud"] = _oktas(measured.number("cloudCoverTotal"))
    found = {name: value for name, value in values.items() if not math.isnan(value)}
    return {"time": subset.time(), **subset.position(), **found, **_rain(measured)}


def _surface_water(subset: Subset) -> float:
    """In kelvins. The temperatures down a mooring's chain or a float's profile come under the same key."""
    depth = math.nan
    for name, value in subset.pairs:
        if name in _METRES_DOWN:
            depth = value * _METRES_DOWN[name]
        is_shallow = name == "oceanographicWaterTemperature" and not depth > _DEEPEST_SURFACE
        if (is_shallow or name == "seaSurfaceTemperature") and value > 0:
            return float(value)
    return math.nan


def _oktas(per_cent: float) -> float:
    """Only a clear sky is 0 and only an overcast one 8. A sky that cannot be seen is sent as 113."""
    if 0 < per_cent < 100:
        return float(min(max(round(per_cent / 12.5), 1), 7))
    return per_cent / 12.5 if per_cent <= 100 else math.nan


def _rain(subset: Subset) -> dict[str, float]:
    """The first amount with its own period, else the total of a fixed period. A trace, sent as -0.1, is zero."""
    amounts, hours = [], math.nan
    for name, value in subset.pairs:
        if name == "timePeriod":
            hours = abs(value)
        elif name == _RAIN:
            amounts.append((value, hours))
    amounts += [(subset.number(key), period) for key, period in _RAIN_HOURS.items()]
    known = [(round(max(amount, 0.0), 2), round(period, 4)) for amount, period in amounts if amount > -1 and period > 0]
    daily = [amount for amount, period in known if period == 24]
    first = {"rain": known[0][0], "rain_period_h": known[0][1]} if known else {}
    return first | ({"rain_24h": daily[0]} if daily else {})
