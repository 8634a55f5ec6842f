"""Sofar Spotter buoys: the dashboard's CSV export, the API's JSON reply, and tables of the API's fields."""

import json
import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import PurePosixPath
from typing import Any

import pandas as pd

from ._delimited import Rows, header_with
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._spectra import spectrum_cells

_HEADER = header_with("epoch.time&significant.wave.height", r"\bpeakPeriod\b&\bpeakDirectionalSpread\b")
_JSON = re.compile(r'\s*\{.*?"spotterId"', re.DOTALL)
_ID = re.compile(r"SPOT-\d\w*?(?=[\W_]|$)", re.IGNORECASE)
# Spotter's mean period is m₀/m₁, which is not tm02.
_COLUMNS = {
    "lat": "latitude_deg|latitude",
    "lon": "longitude_deg|longitude",
    "hs": "significant_wave_height_m|significantwaveheight|wvht",
    "tp": "peak_period_s|peakperiod",
    "tm01": "mean_period_s|meanperiod",
    "wave_dir": "mean_direction_deg|meandirection",
    "wind_speed": "wind_speed_m_s",
    "wind_dir": "wind_direction_deg",
    "sea_temperature": "surface_temperature_c",
    "slp": "mean_barometric_pressure_hpa",
}
_POSITION = {"lat": "latitude", "lon": "longitude"}
_SERIES = {
    "waves": {"hs": "significantWaveHeight", "tp": "peakPeriod", "tm01": "meanPeriod", "wave_dir": "meanDirection"},
    "wind": {"wind_speed": "speed", "wind_dir": "direction"},
    "surfaceTemp": {"sea_temperature": "degrees"},
    "barometerData": {"slp": "value"},
    "frequencyData": {},
}


class Spotter:
    name = "spotter"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        head = item.text[:3000]
        return bool(_JSON.match(head) or (not head.lstrip().startswith(("{", "[")) and _HEADER.search(head)))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        return _reply(item, options) if _JSON.match(item.text[:3000]) else _table(item, options)


def _table(item: Item, options: DecodeOptions) -> Decoded:
    rows, named = Rows(item, options, _HEADER), _ID.search(item.name)
    table = rows.variables(_COLUMNS).assign(
        time=rows.times_from_epoch("epoch_time") if "epoch_time" in rows.headings else rows.times("timestamp"),
        platform=options.platform or (named[0].upper() if named else PurePosixPath(item.name).stem),
    )
    bands = sorted(int(heading[2:]) for heading in rows.headings if re.fullmatch(r"f_\d{1,4}", heading))
    if bands:
        f, density, direction = (
            pd.concat([rows.numbers(f"{name}_{band}") for band in bands], axis=1).to_numpy().tolist()
            for name in ("f", "variancedensity", "direction")
        )
        spectra = [_spectrum(*each) for each in zip(f, density, direction, strict=True)]
        table = table.join(pd.DataFrame(spectra, table.index))
    return rows.decoded("buoy", rows.without_rejected(table).sort_values("time", kind="stable"))


def _spectrum(frequencies: list[float], density: list[float], direction: list[float]) -> dict[str, str]:
    if not len(frequencies) == len(density) == len(direction):
        raise ValueError("its lists differ in length")
    return {} if all(map(math.isnan, density)) else spectrum_cells(frequencies, density=density, alpha1=direction)


def _reply(item: Item, options: DecodeOptions) -> Decoded:
    try:
        document = json.loads(item.text)
    except (ValueError, RecursionError) as error:
        raise DecodeError(f"the JSON is truncated or damaged: {error}") from None
    data = document.get("data", document)
    if not (isinstance(data, dict) and isinstance(data.get("spotterId"), str)):
        raise DecodeError("the JSON has no `data` with a `spotterId`")
    reports: dict[datetime, dict[str, object]] = {}
    rejected = []
    for series, index, entry in _entries(data):
        try:
            time = datetime.fromisoformat(entry["timestamp"])
            time = time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
            values = _values(series, entry)
        except (KeyError, TypeError, ValueError, OverflowError):
            rejected.append(Rejected(f"{series}[{index}]", "its time or a number cannot be read"))
        else:
            reports[time] = values | reports.get(time, {"time": time})
    table = pd.DataFrame([reports[time] for time in sorted(reports)])
    return Decoded({"buoy": table.assign(platform=options.platform or data["spotterId"])}, rejected=rejected)


def _entries(data: dict[str, Any]) -> Iterator[tuple[str, int, Any]]:
    for series in _SERIES:
        if isinstance(entries := data.get(series), list):
            yield from ((series, index, entry) for index, entry in enumerate(entries))


def _values(series: str, entry: dict[str, Any]) -> dict[str, object]:
    names = _POSITION | _SERIES[series]
    numbers = {ours: float(entry[theirs]) for ours, theirs in names.items() if entry.get(theirs) is not None}
    if any(map(math.isinf, numbers.values())):
        raise ValueError(entry)
    if series != "frequencyData":
        return {**numbers}
    lists = (
        [math.nan if v is None else float(v) for v in entry[k]] for k in ("frequency", "varianceDensity", "direction")
    )
    return {**numbers, **_spectrum(*lists)}


FORMAT = Spotter()
