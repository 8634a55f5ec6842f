"""SYNOP, SHIP and SYNOP MOBIL (WMO FM 12, 13 and 14): bulletins, GTS files and Ogimet's listings."""

import re
import warnings

from ._coded_reports import SECTION_0, Collected, Piece, pieces, report_time
from ._metar import DATA_TYPES, add_metars, starts_with_metar
from ._seam import Decoded, DecodeOptions, Item
from ._ships import BUOY_NUMBER, CALL_SIGN, position_of, ship_name
from ._station_lines import HEAD, Row
from ._synop_groups import GROUP, Opening, read_groups
from ._text import excerpt

_LAND, _SHIP, _MOBILE = "AAXX", "BBXX", "OOXX"
# Section 1 as far as its pressure, or a position, shows where a report starts, even if the one before has lost its "=".
_STARTS = re.compile(
    r"(AAXX|BBXX|OOXX)\b|\d{5} [0-4][1-7/]\S{3} \S{5} 1[01]\d{3} 2[019]\d{3} [34]"
    rf"|((?=\d*[A-Z]){CALL_SIGN}|{BUOY_NUMBER}) [0-3]\d[0-2]\d[0134/] 99\d{{3}} [1357]\d{{4}} "
)
_STARTS_WITHOUT_ENDS = re.compile(rf"{_STARTS.pattern}|\d{{5}} (NIL|[0-4][1-7/]\S{{3}} \S{{5}} 1[01/])")


class Synop:
    name = "synop"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(SECTION_0.search(item.text if starts_with_metar(item.text) else item.text[:HEAD]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        warnings.filterwarnings("ignore", module="pymetdecoder")
        found, code, time_group, bulletin, stamp = Collected(), "", "", 0, None
        text, has_metars = item.text, False
        for piece in pieces(text, _STARTS if "=" in text else _STARTS_WITHOUT_ENDS):
            if piece.data_type in DATA_TYPES:
                has_metars = True
                continue
            if piece.bulletin != bulletin:
                code, bulletin = "", piece.bulletin
            if named := next((group for group in piece.groups if group in (_LAND, _SHIP, _MOBILE)), None):
                code, stamp, piece.groups = named, piece.stamp, piece.groups[piece.groups.index(named) + 1 :]
                if code == _LAND:
                    time_group, piece.groups = "".join(piece.groups[:1]), piece.groups[1:]
            piece.stamp = piece.stamp or stamp
            if len(piece.groups) > 1 or "".join(piece.groups).isdigit() or "NIL" in piece.groups:
                _add(found, piece, code, time_group, item, options)
        if has_metars:  # a GTS file may hold both
            add_metars(found, item, options, DATA_TYPES)
        return found.decoded(text)


def _add(found: Collected, piece: Piece, code: str, time_group: str, item: Item, options: DecodeOptions) -> None:
    groups = piece.groups
    if "NIL" in groups[: 3 if code in ("", _LAND) else 5]:
        found.nil += 1
    elif not code:
        if any(map(GROUP.fullmatch, groups)):
            found.reject(piece.number, f"{excerpt(' '.join(groups))} is not under an AAXX or BBXX line")
    elif piece.unfinished:
        found.reject_unfinished(piece.number)
    else:
        try:
            opening, about, groups = _on_land(time_group, groups) if code == _LAND else _under_way(code, groups)
            if not re.fullmatch(r"[0-9]{4}[0134/]", opening.time_group):
                raise ValueError(f"{excerpt(opening.time_group)} after {code} is not a day, an hour and a wind unit")
            time = report_time(item, options, piece.stamp, opening.time_group[:4] + "00")
            values, left_out, has_rain_without_period = read_groups(opening, groups)
        except ValueError as error:
            found.reject(piece.number, error)
            return
        is_buoy = code == _SHIP and (re.fullmatch(BUOY_NUMBER, opening.name) or values["hs"] >= 0)
        row = about | {"time": time, **values, "correction": piece.correction or None}
        (found.buoy_rows if is_buoy else found.rows).append(row)
        if left_out:
            damaged = excerpt(" ".join(left_out))
            found.reject(piece.number, f"{damaged} cannot be read; the rest of the report of {opening.name} is kept")
        if has_rain_without_period:
            found.partly_read(piece.number, f"the rain of {opening.name} has no period, and is left out")


def _on_land(time_group: str, groups: list[str]) -> tuple[Opening, Row, list[str]]:
    """Section 0, what it says of the platform, and the groups after it."""
    if not GROUP.fullmatch(station := groups[0]):
        raise ValueError(f"the station's number, {excerpt(station)}, is not a group of five figures")
    repeated = len(groups) > 3 and groups[1] == station  # as some centres do
    return Opening(station, time_group), {"platform": station}, groups[1 + repeated :]


def _under_way(code: str, groups: list[str]) -> tuple[Opening, Row, list[str]]:
    """A mobile land station also gives its Marsden square and its height."""
    if not re.fullmatch(CALL_SIGN, groups[0]):
        raise ValueError(f"{excerpt(groups[0])} after {code} is not a call sign")
    position = position_of(groups[2:4])
    about = {"platform": ship_name(groups[0], **position), **position}
    return Opening(groups[0], groups[1], tuple(groups[2:4])), about, groups[4 if code == _SHIP else 6 :]


FORMAT = Synop()
