"""SYNOP (WMO FM 12): bulletins, GTS files and Ogimet's listings. pymetdecoder reads the groups."""

import math
import re
import warnings
from itertools import pairwise
from typing import Any

from ._coded_reports import SECTION_0, Collected, Piece, pieces, report_time
from ._metar import DATA_TYPES, add_metars, starts_with_metar
from ._seam import Decoded, DecodeOptions, Item
from ._station_lines import HEAD, Row, rain_of
from ._text import excerpt
from ._units import KNOT

# Section 1 as far as its pressure shows where a report starts, even if the one before has lost its "=".
_STARTS = re.compile(r"(AAXX|BBXX|OOXX)\b|\d{5} [0-4][1-7/]\S{3} \S{5} 1[01]\d{3} 2[019]\d{3} [34]")
_STARTS_WITHOUT_ENDS = re.compile(rf"{_STARTS.pattern}|\d{{5}} (NIL|[0-4][1-7/]\S{{3}} \S{{5}} 1[01/])")
_GROUP = re.compile(r"[0-9/]{5}")
_MISTYPED_GROUP = re.compile(r"[0-9/]{1,6}")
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
        return bool(SECTION_0.search(item.text if starts_with_metar(item.text) else item.text[:HEAD]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        warnings.filterwarnings("ignore", module="pymetdecoder")
        found, section_0, bulletin, stamp = Collected(), "", 0, None
        text, has_metars = item.text, False
        for piece in pieces(text, _STARTS if "=" in text else _STARTS_WITHOUT_ENDS):
            if piece.data_type in DATA_TYPES:
                has_metars = True
                continue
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
        if has_metars:  # a GTS file may hold both
            add_metars(found, item, options, DATA_TYPES)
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
            values, left_out = _read(section_0, groups)
        except ValueError as error:
            found.reject(piece.number, error)
            return
        found.rows.append({"platform": groups[0], "time": time, **values, "correction": piece.correction or None})
        if left_out:
            damaged = excerpt(" ".join(left_out))
            found.reject(piece.number, f"{damaged} cannot be read; the rest of the report of {groups[0]} is kept")


def _read(section_0: str, groups: list[str]) -> tuple[Row, list[str]]:
    """The values, and the groups that had to be left out."""
    if len(groups) > 3 and groups[0] == groups[1]:  # some centres repeat the station's number
        groups = groups[1:]
    end = next((at for at in range(3, len(groups)) if _LATER_SECTION.fullmatch(groups[at])), len(groups))
    for at, group in enumerate(groups[:end]):
        # The first three are known by their place. A later one that has lost or gained a figure harms no other.
        if not (_GROUP if at < 3 else _MISTYPED_GROUP).fullmatch(group):
            raise ValueError(f"{excerpt(group)} in the report of {excerpt(groups[0])} is not a group of five figures")
    if end < 3:
        raise ValueError(f"the report of {groups[0]} ends before its wind group")
    groups = groups[: groups.index("555")] if "555" in groups[end:] else groups  # national groups follow
    mistyped = [group for group in groups if not _GROUP.fullmatch(group) and group not in ("333", "444")]
    first, later = ([group for group in part if group not in mistyped] for part in (groups[:end], groups[end:]))
    if (sound := _in_order(first)) < len(first):
        return _values(section_0, first[:sound]), mistyped + first[sound:] + later
    try:
        return _values(section_0, first + _readable(later)), mistyped
    except ValueError:
        return _values(section_0, first), mistyped + later


def _in_order(section_1: list[str]) -> int:
    """How many groups come before the first whose indicator does not rise. Of two with the same, neither is sure."""
    numbered = [(at, group[0]) for at, group in enumerate(section_1) if at >= 3 and group[0] != "/"]
    for (at_before, before), (at, indicator) in pairwise(numbered):
        if indicator <= before:
            return at_before if indicator == before else at
    return len(section_1)


def _readable(later: list[str]) -> list[str]:
    """Without section 3's regional group, which pymetdecoder refuses in most regions, and a second maximum."""
    text = re.sub(r"\b333 0\S{4}", "333", " ".join(later))
    return re.sub(r"\b(333 1\S{4}) 1\S{4}", r"\1", text).split()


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
    """An amount without its period is of no use."""
    groups = map(report.get, ("precipitation_s1", "precipitation_s3", "precipitation_24h"))
    amounts = [(_value(group, "time_before_obs"), _amount(group)) for group in groups]
    return rain_of([(hours, amount) for hours, amount in amounts if hours > 0 and amount >= 0])


def _amount(group: Any) -> float:
    return 0.0 if group and (group.get("amount") or {}).get("trace") else round(_value(group, "amount"), 1)


FORMAT = Synop()
