"""What surrounds SYNOP and METAR reports: GTS headings and framing, and the lines that Ogimet adds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from ._bulletin_time import bulletin_time
from ._seam import Decoded, DecodeOptions, Item, Rejected
from ._station_lines import Row, as_reports, degrees, last_corrections, moment

SECTION_0 = re.compile(r"(?<![A-Z])(AAXX|(BBXX|OOXX)\s+\w{3,9})\s+\d{4}[\d/]\s", re.IGNORECASE)
_HEADING = re.compile(r"([A-Z]{4})(?:\d\d)? +[A-Z]{4} +\d{6}(?: +(?:CC([A-X])|(COR)|[A-Z]{3}))?")
_FRAMING = re.compile(r"ZCZC.*|NNNN|\d{8,10}|</?[A-Z!].*")
_STAMPS = (
    re.compile(r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d) +(?=[A-Z])"),  # Ogimet's listings
    re.compile(r"\w{4,5},(\d{4}),(\d\d),(\d\d),(\d\d),(\d\d),"),  # Ogimet's getsynop and getmetar
    re.compile(r"(\d{4})[/-](\d\d)[/-](\d\d)[ T](\d\d):(\d\d)(?::\d\d)?Z?(?: +|$)"),  # NOAA's station and cycle files
)
_OGIMET_STATION = re.compile(
    r"^# *(\w{4,5}), .*\n(?:#.*\n)??# *LATITUDE? (\d{1,3})-(\d\d)(?:-(\d\d))?([NS])\. "
    r"LONGITUDE? (\d{1,3})-(\d\d)(?:-(\d\d))?([EW])",
    re.MULTILINE,
)


@dataclass
class Piece:
    """Text that ends at "=", at the end of a bulletin, or where the next report plainly starts."""

    number: int
    bulletin: int
    data_type: str
    """The first letters of its bulletin's heading, such as SM or FT, if it has one."""
    correction: int
    """1 under a heading marked CCA, 2 under CCB and so on."""
    stamp: tuple[str, ...] | None
    """Year, month, day, hour and minute, where a listing gives them."""
    groups: list[str] = field(default_factory=list)
    unfinished: bool = False
    """Whether the file ends before its "=", though other reports have one."""


def pieces(text: str, starts_report: re.Pattern[str]) -> Iterator[Piece]:
    current: Piece | None = None
    bulletin, data_type, correction, stamp = 0, "", 0, None
    for number, raw in enumerate(text.upper().split("\n"), 1):
        line = raw.strip(" \t\x01\x03")
        heading = _HEADING.fullmatch(line)
        stamped = next((found for pattern in _STAMPS if (found := pattern.match(line))), None)
        between = heading or line.startswith("#") or _FRAMING.fullmatch(line) or (not line and raw.strip())
        if heading and current and re.fullmatch(r"[0-9]{3,5}", " ".join(current.groups)):
            current = None  # this bulletin's sequence number
        if current and (between or stamped or starts_report.match(line)):
            yield current
            current = None
        if heading:
            bulletin, data_type = bulletin + 1, heading[1][:2]
            correction = ord(heading[2]) - ord("A") + 1 if heading[2] else int(bool(heading[3]))
        if between:
            continue
        if stamped:
            stamp, line = stamped.groups(), line[stamped.end() :]
        for index, part in enumerate(line.split("=")):
            if index and current:
                yield current
                current = None
            if part.strip():
                if current is None:
                    current, stamp = Piece(number, bulletin, data_type, correction, stamp), None
                elif current.groups[0] in ("AAXX", "BBXX", "METAR", "SPECI") and len(current.groups) <= 2:
                    current.number = number  # the lines so far were the bulletin's own
                current.groups += part.split()
    if current:
        current.unfinished = "=" in text
        yield current


def report_time(item: Item, options: DecodeOptions, stamp: tuple[str, ...] | None, group: str) -> datetime:
    """From a report's own day, hour and minute (`group` is DDHHMM), and the listing's time if there is one."""
    day, hour, minute = int(group[:2]), int(group[2:4]), int(group[4:6])
    if stamp is None:
        return bulletin_time(item, options, day, hour, minute)
    listed = moment(*stamp)
    for near in (listed, listed - timedelta(days=1), listed + timedelta(days=1)):
        if near.day == day:
            return moment(near.year, near.month, day, hour, minute)
    raise ValueError(f"the report is of day {day}, but is listed under {listed:%Y-%m-%d}")


class Collected:
    """The reports of one file, and what there is to say about those that gave none or only a part."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.buoy_rows: list[Row] = []
        self.nil = 0
        self.other_types: set[str] = set()
        self._rejected: list[Rejected] = []
        self._partial: list[str] = []

    def reject(self, number: int, cause: object, *, cut_short: bool = False) -> None:
        self._rejected.append(Rejected(f"line {number}", str(cause), cut_short))

    def reject_unfinished(self, number: int) -> None:
        self.reject(number, 'the file is truncated: its last report has no "="', cut_short=True)

    def partly_read(self, number: int, what: str) -> None:
        self._partial.append(f"line {number}: {what}")

    def decoded(self, text: str) -> Decoded:
        positions = dict(_ogimet_positions(text))
        rows = [row | positions.get(row["platform"], {}) for row in last_corrections(self.rows)]
        decoded = as_reports(rows, self._rejected)
        decoded.observations |= as_reports(last_corrections(self.buoy_rows), [], "buoy").observations
        if self.nil:
            decoded.notes.append(f"{self.nil} reports are NIL")
        if self.other_types:
            decoded.notes.append(f"left out the bulletins of type {', '.join(sorted(self.other_types))}")
        if self._partial:
            decoded.notes.append(f"{len(self._partial)} reports were read in part; the first at {self._partial[0]}")
        return decoded


def _ogimet_positions(text: str) -> Iterator[tuple[str, Row]]:
    for found in _OGIMET_STATION.finditer(text.upper()):
        lat, lon = degrees(*found.group(2, 3, 4)), degrees(*found.group(6, 7, 8))
        yield found[1], {"lat": -lat if found[5] == "S" else lat, "lon": -lon if found[9] == "W" else lon}
