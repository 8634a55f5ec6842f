"""TEMP and PILOT bulletins from land and sea. Each level carries its `part`, by which a sounding is put together."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ._arrays import columns_of, table_from, table_of_rows
from ._bulletin_time import bulletin_time
from ._fm35_levels import GroupError, Groups, Level
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected
from ._ships import CALL_SIGN, position_of, ship_name
from ._soundings import nominal_hour
from ._text import excerpt
from ._units import KNOT

_START = re.compile(
    rf"(?<![A-Z0-9])((TT|PP)(AA|BB|CC|DD)|(UU|QQ|II|EE)(AA|BB|CC|DD)\s+{CALL_SIGN})"
    r"\s+([0-9]{4}[0-9/]\s+[0-9]{5}|NIL)",
    re.IGNORECASE,
)
_PART = re.compile(r"(TT|PP|UU|XX|II|QQ|EE)(AA|BB|CC|DD)")
_HEADING = re.compile(r"\W*[A-Z]{4}(?:\d\d)? +[A-Z]{4} +\d{6}(?: +([A-Z]{3}))?\W*")
_END_OF_BULLETIN = re.compile(r"NNNN|ZCZC|[\x01\x03]")
_WORD = re.compile(r"[=\x01\x03]|[^\s=\x01\x03]+")
_COLUMNS = ["pressure", "height", "temperature", "dewpoint", "wind_dir", "wind_speed", "level_type", "part"]
_UNDER_WAY = {"UU": ("TT", 5), "QQ": ("PP", 5), "II": ("TT", 6), "EE": ("PP", 6)}
"""Of ships and mobile stations: the code whose levels they share, and how many groups come before those."""
_BLOCKS_IN_FEET = ("70", "71", "72", "74")
"""North America's wind levels are 1,000 ft apart, where the code has 300 m."""


@dataclass
class _Report:
    part: str
    correction: str
    line: int
    groups: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    ended: bool = False
    named: bool = True
    """Whether it begins with its part's letters: some bulletins give them only once."""

    @property
    def is_stray(self) -> bool:
        """A bulletin's sequence number, say."""
        return not self.named and len(self.groups) < 2


class Temp:
    name = "temp"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_START.search(item.text[:4000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        decoded, reports = Decoded(), [report for report in _reports(item.text.upper()) if not report.is_stray]
        if reports and _is_cut(reports, item.text):
            last = reports.pop()
            decoded.rejected.append(Rejected(f"line {last.line}", "the file is truncated within this report", True))
        sent = [report for report in reports if not {"NIL", "MISDA"}.intersection(report.groups[:3])]
        if len(sent) < len(reports):
            decoded.notes.append(f"{len(reports) - len(sent)} reports are NIL")
        parts: dict[tuple[object, ...], list[Level]] = {}
        for report in sent:
            if levels := _levels(report, item, options, decoded.rejected):
                parts[levels[0]["platform"], levels[0]["time"], levels[0]["part"]] = levels  # a repeat replaces
        rows = [level for key in sorted(parts) for level in parts[key]]
        if rows:
            columns = columns_of(table_of_rows(rows, ["platform", "time", "lat", "lon", *_COLUMNS]))
            numbers = {name: np.asarray(columns[name], float) for name in ("lat", "lon", *_COLUMNS[:6])}
            decoded.observations = {"sounding": table_from(columns | numbers)}
        return decoded


def _reports(text: str) -> Iterator[_Report]:
    report: _Report | None = None
    part = correction = ""
    for number, line in enumerate(text.split("\n"), 1):
        heading = _HEADING.fullmatch(line)
        for word in ["NNNN"] if heading else _WORD.findall(line):
            starts, closes = _PART.fullmatch(word), _END_OF_BULLETIN.fullmatch(word)
            if report and (starts or closes or word == "="):
                report.ended = word == "="
                yield report
                report = None
            if starts:
                part, report = word, _Report(word, correction, number)
            elif closes:
                part = ""
                correction = heading[1] if heading and (heading[1] or "").startswith(("CC", "COR")) else ""
            elif report or (part and re.fullmatch(CALL_SIGN if part[:2] in _UNDER_WAY else r"[0-9]{4}[0-9/]", word)):
                report = report or _Report(part, correction, number, named=False)
                report.groups.append(word)
                report.lines.append(number)
    if report:
        yield report


def _is_cut(reports: list[_Report], text: str) -> bool:
    """Archives drop the closing "=", so its lack counts only where other reports have it or the last line is open."""
    last = reports[-1]
    if last.ended or _END_OF_BULLETIN.search(text[-40:].upper()) or "NIL" in last.groups:
        return False
    return any(report.ended for report in reports) or (not text.endswith("\n") and len("".join(last.groups[-1:])) < 5)


def _opening(report: _Report) -> tuple[str, str, dict[str, float]]:
    """The group YYGGId, the platform, and the position of one that moves."""
    start = " ".join(report.groups[:2])
    if report.part[:2] == "XX":
        raise DecodeError(f"{report.part} is from a dropsonde, and is not read")
    if report.part[:2] not in _UNDER_WAY:
        if not re.fullmatch(r"[0-9]{4}[0-9/] [0-9]{5}", start):
            raise DecodeError(f"{report.part} is followed by {excerpt(start)}, not by a time and a station")
        return report.groups[0], report.groups[1], {}
    if not re.fullmatch(rf"{CALL_SIGN} [0-9]{{4}}[0-9/]", start):
        raise DecodeError(f"{report.part} is followed by {excerpt(start)}, not by a call sign and a time")
    position = position_of(report.groups[2:4])
    return report.groups[1], ship_name(report.groups[0], **position), position


def _levels(report: _Report, item: Item, options: DecodeOptions, rejected: list[Rejected]) -> list[Level]:
    try:
        start, station, position = _opening(report)
        day = int(start[:2])
        time = nominal_hour(bulletin_time(item, options, day - 50 * (day > 50), int(start[2:4])))
    except DecodeError as error:
        rejected.append(Rejected(f"line {report.line}", str(error)))
        return []
    code, first = _UNDER_WAY.get(report.part[:2], (report.part[:2], 2))
    part, step = code + report.part[2:], 304.8 if station.startswith(_BLOCKS_IN_FEET) and not position else 300
    groups = Groups(part, report.groups[first:], KNOT if day > 50 else 1, step)
    about = {
        "platform": station,
        "time": time,
        **position,
        "part": f"{part} {report.correction.replace('COR', 'CCA')}".strip(),
    }
    levels = []
    try:
        for level in groups.levels(start[4]):
            known = {name for name, value in level.items() if value is not None}
            is_placed = known & {"pressure", "height"} or level.get("level_type") == "surface"
            if is_placed and len(known) > 1:
                levels.append(level | about)
    except GroupError as error:
        line = report.lines[min(groups.at + first, len(report.lines) - 1)]
        cause = f"{report.part} of {station}: {error}; the {len(levels)} levels before it were kept"
        rejected.append(Rejected(f"line {line}", cause))
    return levels


FORMAT = Temp()
