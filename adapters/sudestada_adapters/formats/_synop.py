"""SYNOP (WMO FM 12): bulletins, GTS files and Ogimet's listings. pymetdecoder reads the groups."""

import math
import re
import warnings
from typing import Any

from ._coded_reports import Collected, Piece, pieces, report_time
from ._seam import Decoded, DecodeOptions, Item
from ._station_lines import HEAD, Row
from ._text import excerpt
from ._units import KNOT

_SECTION_0 = re.compile(r"(?<![A-Z])AAXX\s+\d{4}[\d/]\s", re.IGNORECASE)
_STARTS = re.compile(r"(AAXX|BBXX|OOXX)\b")
_GROUP = re.compile(r"[0-9/]{5}")
_LATER_SECTION = re.compile(r"222[0-9/]{2}|333|444|555")
_PLAIN = {
    "temperature": "air_temperature",
    "dewpoint": "dewpoint_temperature",
    "humidity": "relative_humidity",
    "pressure": "station_pressure",
    "slp": "sea_level_pressure",
    "cloud": "cloud_cover",
    "tmax": "maximum_temperature",
    "tmin": "minimum_temperature",
    "sea_temperature": "sea_surface_temperature",
}


class Synop:
    name = "synop"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_SECTION_0.search(item.text[:HEAD]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        warnings.filterwarnings("ignore", module="pymetdecoder")
        found, section_0, bulletin, stamp = Collected(), "", 0, None
        text = item.text
        # Without any "=", each line is a report.
        for piece in pieces(text, _STARTS if "=" in text else re.compile(rf"{_STARTS.pattern}|\d{{5}} \S{{5}} \S")):
            if piece.bulletin != bulletin:
                section_0, bulletin = "", piece.bulletin
            if "AAXX" in piece.groups:
                at = piece.groups.index("AAXX")
                section_0, stamp, piece.groups = (
                    "".join(piece.groups[at + 1 : at + 2]),
                    piece.stamp,
                    piece.groups[at + 2 :],
                )
            elif piece.groups[0] in ("BBXX", "OOXX"):
                section_0 = ""
            piece.stamp = piece.stamp or stamp
            if len(piece.groups) > 1 or "".join(piece.groups).isdigit() or "NIL" in piece.groups:
                _add(found, piece, section_0, item, options)
        return found.decoded(text)


def _add(found: Collected, piece: Piece, section_0: str, item: Item, options: DecodeOptions) -> None:
    groups = piece.groups
    if "NIL" in groups[:3]:
        found.nil += 1
    elif not section_0:
        if any(map(_GROUP.fullmatch, groups)):
            found.reject(piece.number, f"{excerpt(' '.join(groups))} is not under an AAXX line, so is no land SYNOP")
    elif piece.unfinished:
        found.reject_unfinished(piece.number)
    else:
        try:
            if not re.fullmatch(r"[0-9]{4}[0134/]", section_0):
                raise ValueError(f"{excerpt(section_0)} after AAXX is not a day, an hour and a wind unit")
            time = report_time(item, options, piece.stamp, section_0[:4] + "00")
            values, whole = _read(section_0, groups)
        except ValueError as error:
            found.reject(piece.number, error)
            return
        found.rows.append({"platform": groups[0], "time": time, **values, "correction": piece.correction or None})
        if not whole:
            found.partly_read(piece.number, f"the groups after section 1 of {groups[0]} are damaged")


def _read(section_0: str, groups: list[str]) -> tuple[Row, bool]:
    """The values, and whether the sections after the first could be read too."""
    if len(groups) > 3 and groups[0] == groups[1]:  # some centres repeat the station's number
        groups = groups[1:]
    end = next((at for at in range(3, len(groups)) if _LATER_SECTION.fullmatch(groups[at])), len(groups))
    for group in groups[:end]:
        if not _GROUP.fullmatch(group):
            raise ValueError(f"{excerpt(group)} in the report of {excerpt(groups[0])} is not a group of five figures")
    if end < 3:
        raise ValueError(f"the report of {groups[0]} ends before its wind group")
    first, later = groups[:end], groups[end:]
    indicators = [group[0] for group in first[3:] if group[0] != "/"]
    if indicators != sorted(set(indicators)):  # a group is lost or two reports ran together: the rest would be misread
        raise ValueError(f"the groups of {groups[0]} are out of order: {excerpt(' '.join(first), 80)}")
    later = later[: later.index("555")] if "555" in later else later  # national groups
    if all(_GROUP.fullmatch(group) or group in ("333", "444") for group in later):
        try:
            return _values(section_0, first + _without_regional_group(later)), True
        except ValueError:
            pass
    return _values(section_0, first), False


def _without_regional_group(later: list[str]) -> list[str]:
    """Section 3 may open with a group that each region defines for itself, and that pymetdecoder refuses in most."""
    return [group for at, group in enumerate(later) if not (at and later[at - 1] == "333" and group[0] == "0")]


def _values(section_0: str, groups: list[str]) -> Row:
    from pymetdecoder.synop import SYNOP

    try:
        report = SYNOP().decode(" ".join(["AAXX", section_0, *groups]))
    except Exception as error:  # it has no one class for a bad report
        raise ValueError(f"the report of {groups[0]} cannot be read: {excerpt(str(error), 100)}") from error
    row = {ours: _value(report, theirs) for ours, theirs in _PLAIN.items()}
    return row | _wind(report, section_0[4]) | _rain(report)


def _value(node: Any, *path: str) -> float:
    for key in (*path, "value"):
        node = node.get(key) if isinstance(node, dict) else None
    return math.nan if node is None else float(node)


def _wind(report: dict[str, Any], indicator: str) -> Row:
    to_metres_a_second = {"0": 1, "1": 1, "3": KNOT, "4": KNOT}.get(indicator, math.nan)
    speed, direction = _value(report, "surface_wind", "speed"), _value(report, "surface_wind", "direction")
    gusts = [gust for entry in report.get("highest_gust") or () if (gust := _value(entry, "speed")) >= 0]
    return {
        "wind_dir": direction if direction > 0 else math.nan,
        "wind_speed": round(speed * to_metres_a_second, 4),
        "gust": round(max(gusts, default=math.nan) * to_metres_a_second, 4),
    }


def _rain(report: dict[str, Any]) -> Row:
    """Section 1's amount if there is one, else section 3's. An amount without its period is of no use."""
    row = {"rain": math.nan, "rain_period_h": math.nan, "rain_24h": _amount(report.get("precipitation_24h"))}
    for group in map(report.get, ("precipitation_24h", "precipitation_s3", "precipitation_s1")):
        if _amount(group) >= 0 and (hours := _value(group, "time_before_obs")) > 0:
            row |= {"rain": _amount(group), "rain_period_h": hours}
    return row


def _amount(group: Any) -> float:
    return 0.0 if group and (group.get("amount") or {}).get("trace") else round(_value(group, "amount"), 1)


FORMAT = Synop()
