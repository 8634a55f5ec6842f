"""Matched pairs: the MPR lines of MET's `.stat` and `_mpr.txt` files. Their variables and units stay as they are."""

import hashlib
import math
import re
from collections import Counter
from typing import Any

import pandas as pd

from .._met_names import MET_METHODS
from . import _met_cells as cells
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected

_START = re.compile(r"^\s*(VERSION\s+MODEL\s.*\sLINE_TYPE|V\d+\.\d\S*(\s+\S+){2,3}(\s+\d{8}_\d{6}){2}\s)", re.M)
_HEADER = (
    "VERSION MODEL DESC FCST_LEAD FCST_VALID_BEG FCST_VALID_END OBS_LEAD OBS_VALID_BEG OBS_VALID_END FCST_VAR "
    "FCST_UNITS FCST_LEV OBS_VAR OBS_UNITS OBS_LEV OBTYPE VX_MASK INTERP_MTHD INTERP_PNTS FCST_THRESH OBS_THRESH "
    "COV_THRESH ALPHA LINE_TYPE"
)
_PAIR = (
    "TOTAL INDEX OBS_SID OBS_LAT OBS_LON OBS_LVL OBS_ELV FCST OBS OBS_QC OBS_CLIMO_MEAN OBS_CLIMO_STDEV OBS_CLIMO_CDF "
    "FCST_CLIMO_MEAN FCST_CLIMO_STDEV"
)
HEADER_COLUMNS, PAIR_COLUMNS = _HEADER.split(), _PAIR.split()
# By the place of LINE_TYPE: older versions have no units, and the oldest no description.
_LAYOUTS = {
    len(header) - 1: header + PAIR_COLUMNS
    for absent in ((), ("FCST_UNITS", "OBS_UNITS"), ("FCST_UNITS", "OBS_UNITS", "DESC"))
    for header in [[name for name in HEADER_COLUMNS if name not in absent]]
}
_METHODS = {met: ours for ours, met in MET_METHODS.items()}
_IDENTITY = ("model", "lead_h", "variable", "level", "observed_as", "source", "mask", "method", "obs_level")


class MetPairs:
    name = "met-pairs"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_START.search(item.text[:4000].lstrip()))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        decoded, pairs, seen, others = Decoded(), [], Counter[str](), Counter[str]()
        lines = item.text.split("\n")
        widths: dict[str, int] = {}
        for number, row in enumerate(map(str.split, lines), 1):
            if not row or row[0] == "VERSION" or row[0].startswith("#"):
                continue
            place = next((place for place in _LAYOUTS if row[place : place + 1] == ["MPR"]), None)
            try:
                if place is None and (len(row) <= min(_LAYOUTS) + 4 or "MPR" in row):
                    raise DecodeError(f"its {len(row)} columns are not those of a line of MET's")
                if place is None:
                    others["lines that are not matched pairs"] += 1
                    continue
                width = widths[row[0]] = max(widths.get(row[0], place + 10), min(len(row), len(_LAYOUTS[place])))
                if len(row) < width:
                    raise DecodeError(f"it has {len(row)} columns, not {width}")
                line = dict(zip(_LAYOUTS[place], row, strict=False))
                if line["FCST_THRESH"] == "NA":
                    pairs.append(_pair(line, seen))
                else:
                    others["pairs whose forecast is the probability of an event"] += 1
            except DecodeError as error:
                decoded.rejected.append(Rejected(f"line {number}", str(error), cut_short=number == len(lines)))
        decoded.notes += [f"left out {count} {what}" for what, count in others.items()]
        decoded.observations["pair"] = pd.DataFrame(pairs)
        return decoded


def _pair(line: dict[str, str], seen: Counter[str]) -> dict[str, Any]:
    time, obs_time = cells.time(line["FCST_VALID_BEG"]), cells.time(line["OBS_VALID_BEG"])
    forecast, observed = cells.number(line["FCST"], "forecast"), cells.number(line["OBS"], "observation")
    lead, climate = cells.hours(line["FCST_LEAD"], "lead"), cells.number(line.get("OBS_CLIMO_MEAN", "NA"), "climate")
    if math.isnan(forecast + observed + lead):
        raise DecodeError("its forecast, observation or lead is missing")
    pair = {
        "platform": line["OBS_SID"],
        "time": time,
        "lat": cells.number(line["OBS_LAT"], "latitude"),
        "lon": cells.number(line["OBS_LON"], "longitude"),
        "variable": line["FCST_VAR"],
        "level": line["FCST_LEV"],
        "mask": line["VX_MASK"],
        "forecast": forecast,
        "observed": observed,
        "units": line.get("FCST_UNITS", "NA"),
        "model": line["MODEL"] + ("" if line.get("DESC", "NA") == "NA" else f"/{line['DESC']}"),
        "lead_h": lead,
        "source": line["OBTYPE"],
        "method": _method(line["INTERP_MTHD"], cells.number(line["INTERP_PNTS"], "number of points")),
        "observed_as": f"{line['OBS_VAR']} {line.get('OBS_UNITS', 'NA')} {line['OBS_LEV']}",
        "obs_offset_s": (obs_time - time).total_seconds(),
        "obs_level": cells.number(line["OBS_LVL"], "level"),
        "obs_elevation": cells.number(line["OBS_ELV"], "elevation"),
        "forecast_climate": cells.number(line["FCST_CLIMO_MEAN"], "climate") if "FCST_CLIMO_MEAN" in line else climate,
        "observed_climate": climate,
    }
    # A station has many pairs at one time. The digest is in the store's key, so it must stay as it is.
    identity = " ".join(str(pair[name]) for name in ("platform", *_IDENTITY, "obs_offset_s"))
    seen[f"{identity} {time}"] += 1
    digest = hashlib.sha256(f"{identity} {seen[f'{identity} {time}']}".encode()).hexdigest()
    return pair | {"variant": digest[:12]}


def _method(name: str, points: float) -> str:
    """Ours where we have it, with the width of its square."""
    ours = _METHODS.get(name.removesuffix("_SQUARE"), name)
    return ours if ours in ("nearest", "bilinear") or not points > 0 else f"{ours} {math.sqrt(points):g}"


FORMAT = MetPairs()
