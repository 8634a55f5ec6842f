"""The groups of one SYNOP or SHIP report, from section 1 on. pymetdecoder reads them, once they are put in order."""

import math
import re
from itertools import pairwise
from typing import Any, NamedTuple

from ._station_lines import Row, rain_of, stated_dry
from ._text import excerpt
from ._units import KNOT

GROUP = re.compile(r"[0-9/]{5}")
_MISTYPED_GROUP = re.compile(r"[0-9/]{1,6}")
_LATER_SECTION = re.compile(r"222[0-9/]{2}|333|444|555|ICE")
_ICE = re.compile(r"\bICE\b.*?(?= 333\b| 555\b|$)")  # may be in plain words
_GUST_OVER_98 = re.compile(r"\b91[01]99 00([0-9]{3})\b")
_BY_PLACE = 2
"""The first groups of section 1 have no indicator."""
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


class Opening(NamedTuple):
    """Section 0."""

    name: str
    time_group: str
    position_groups: tuple[str, ...] = ()
    """Of a ship, a buoy or a mobile station."""


class Reading(NamedTuple):
    values: Row
    left_out: list[str]
    has_rain_without_period: bool


def read_groups(opening: Opening, groups: list[str]) -> Reading:
    """Raises `ValueError` if nothing of the report can be trusted."""
    end = next((at for at in range(_BY_PLACE, len(groups)) if _LATER_SECTION.fullmatch(groups[at])), len(groups))
    for at, group in enumerate(groups[:end]):
        # One with an indicator that has lost or gained a figure harms no other.
        if not (GROUP if at < _BY_PLACE else _MISTYPED_GROUP).fullmatch(group):
            raise ValueError(f"{excerpt(group)} in the report of {opening.name} is not a group of five figures")
    if end < _BY_PLACE:
        raise ValueError(f"the report of {opening.name} ends before its wind group")
    first, later = groups[:end], _ICE.sub("", " ".join(groups[end:])).split()
    later = later[: later.index("555")] if "555" in later else later  # national groups follow
    mistyped = [group for group in first + later if not GROUP.fullmatch(group) and group not in ("333", "444")]
    first, later = ([group for group in part if group not in mistyped] for part in (first, later))
    if (sound := _in_order(first)) < len(first):
        return _reading(opening, first[:sound], [], mistyped + first[sound:] + later)
    readable, misplaced = _readable(later)
    try:
        return _reading(opening, first, readable, mistyped + misplaced)
    except ValueError:
        return _reading(opening, first, [], mistyped + later)


def _in_order(section_1: list[str]) -> int:
    """How many groups come before the first whose indicator does not rise. Of two with the same, neither is sure."""
    numbered = [(at, group[0]) for at, group in enumerate(section_1) if at >= _BY_PLACE and group[0] != "/"]
    for (at_before, before), (at, indicator) in pairwise(numbered):
        if indicator <= before:
            return at_before if indicator == before else at
    return len(section_1)


def _readable(later: list[str]) -> tuple[list[str], list[str]]:
    """The later sections as pymetdecoder can take them, and the groups of section 3 from one that is out of order."""
    text = re.sub(r"\b333 0\S{4}", "333", " ".join(later))  # the regional group, which it refuses in most regions
    text = re.sub(r"\b(333 1\S{4}) 1\S{4}", r"\1", text)  # a second maximum
    groups = re.sub(r"\b(333\b.*?) (80000|444)\b.*", r"\1", text).split()
    highest = ""
    for at in range(groups.index("333") + 1 if "333" in groups else len(groups), len(groups)):
        if groups[at].startswith("55"):  # groups of radiation follow, which are numbered afresh
            break
        if groups[at][0] != "/" and not (highest == "9" and groups[at].startswith("00")):
            if groups[at][0] < highest:
                return groups[:at], groups[at:]
            highest = groups[at][0]
    return groups, []


def _with_rain_declared(first: list[str], later: list[str]) -> list[str]:
    """The figure iR often denies a group of rain that is there. After sunshine, a 6 may also stand for radiation."""
    declared = first[0][0]
    section_3 = later[later.index("333") + 1 :] if "333" in later else []
    in_1 = any(group[0] == "6" for group in first[_BY_PLACE:])
    in_3 = declared in "02" or next((group[0] for group in section_3 if group.startswith(("55", "6"))), "") == "6"
    if declared not in "01234/" or not (in_1 or in_3):
        return first
    return [("0" if in_1 and in_3 else "1" if in_1 else "2") + first[0][1:], *first[1:]]


def _reading(opening: Opening, first: list[str], later: list[str], left_out: list[str]) -> Reading:
    from pymetdecoder.synop import SYNOP

    name, time, position = opening
    start = ["BBXX", name, time, *position] if position else ["AAXX", time, name]
    # It would stop at a speed's extra group 00fff, and lose the gusts after it.
    plain = re.sub(r"\b(91[0-9]99) 00[0-9]{3}\b", r"\1", text := " ".join(later))
    try:
        report = SYNOP().decode(" ".join([*start, *_with_rain_declared(first, later), plain]))
    except Exception as error:  # it has no one class for a bad report
        raise ValueError(f"the report of {name} cannot be read: {excerpt(str(error), 100)}") from error
    row = {ours: _value(report, theirs) for ours, theirs in _PLAIN.items()}
    row |= _wind(report, time[4], [float(speed) for speed in _GUST_OVER_98.findall(text)])
    if position:
        measured = (waves for waves in report.get("wind_waves") or () if waves and waves["instrumental"])
        row["hs"] = round(_value(next(measured, None), "height"), 1)
    groups = map(report.get, ("precipitation_s1", "precipitation_s3", "precipitation_24h"))
    amounts = [(_value(group, "time_before_obs"), amount) for group in groups if (amount := _amount(group)) >= 0]
    if first[0][0] == "3" and not (amounts or left_out) and _with_rain_declared(first, later) == first:
        amounts = stated_dry(name, int(time[2:4]))
    rain = rain_of([(hours, amount) for hours, amount in amounts if hours > 0])
    return Reading(row | rain, left_out, any(amount > 0 and not hours > 0 for hours, amount in amounts))


def _value(node: Any, *path: str) -> float:
    for key in (*path, "value"):
        node = node.get(key) if isinstance(node, dict) else None
    return math.nan if node is None else float(node)


def _wind(report: dict[str, Any], indicator: str, strongest_gusts: list[float]) -> Row:
    to_metres_a_second = {"0": 1, "1": 1, "3": KNOT, "4": KNOT}.get(indicator, math.nan)
    speed, direction = _value(report, "surface_wind", "speed"), _value(report, "surface_wind", "direction")
    gusts = [gust for entry in report.get("highest_gust") or () if (gust := _value(entry, "speed")) >= 0]
    return {
        "wind_dir": direction if direction > 0 else math.nan,
        "wind_speed": round(speed * to_metres_a_second, 4),
        "gust": round(max(gusts + strongest_gusts, default=math.nan) * to_metres_a_second, 4),
    }


def _amount(group: Any) -> float:
    return 0.0 if group and (group.get("amount") or {}).get("trace") else round(_value(group, "amount"), 1)
