"""What the rows of a table are: observations, or a station list."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import timedelta
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._arrays import as_text_column, table_from
from ._cells import number_reader
from ._column_names import VARIABLES, understand
from ._seam import Decoded, DecodeError, DecodeOptions
from ._table_rows import IDS, LINES_ABOVE_HEADER, Rows, find_header, has_time
from ._table_times import by_month_or_year, dated_periods, hours_of_long_periods, in_zone, one_row_a_day, times_of
from ._text import excerpt

_PROVIDER_PASSES = (0, 1)
"""In a `qc` column, as IMOS and Copernicus use it: not checked, and good."""
_KINDS = ("station", "buoy", "altimeter", "sounding", "normal")
_TITLE_ENTRY = re.compile(r'[#\s"]*([^:=",;\t]{2,40})[:=][\s",;]*([^";\t]*?)[\s",;]*')
_INTA_FILE = re.compile(r"(NH\d{4}|A87\d{4})(?!\d)", re.IGNORECASE)

_Arrays = dict[str, NDArray[Any]]
NO_STATION = "no column names the station; set `platform`"


def read_table(text: str, file_name: str, options: DecodeOptions, *, find_days: bool = True) -> Decoded:
    """With `find_days`, rows that come once a day are taken as daily summaries."""
    return read_lines(iter(text.split("\n")), file_name, options, find_days=find_days)


def read_lines(lines: Iterator[str], file_name: str, options: DecodeOptions, *, find_days: bool = True) -> Decoded:
    """The same from lines without their ends, which need not all be in memory."""
    head = list(islice(lines, LINES_ABOVE_HEADER))
    header = find_header("\n".join(head), options)
    if header is None:
        raise DecodeError(
            "no header row has a time and a known variable, or a station with its position; see the setting `columns`"
        )
    rows = Rows(chain(head, lines), header, options)
    decoded = Decoded(notes=[f"left out the columns {excerpt(', '.join(rows.unused), 300)}"] if rows.unused else [])
    if has_time(rows.columns):
        decoded.observations = _observations(rows, file_name.rpartition("/")[2], in_zone(rows, options), find_days)
        decoded.notes += _blank_heights_as_pressure(rows, decoded.observations)
    else:
        decoded.platforms = _station_list(rows, decoded.notes)
    decoded.rejected = rows.rejected
    return decoded


def _platforms(rows: Rows, meanings: list[str]) -> NDArray[np.object_]:
    """For each row, the first of these columns that is filled in."""
    cells = rows.ids(meanings[0])
    for meaning in meanings[1:]:
        cells = cells.combined(rows.ids(meaning), lambda first, second: first or second)
    platforms = cells.texts()
    rows.reject(meanings[0], cells, platforms == "", "names no station")
    return platforms


def _station_list(rows: Rows, notes: list[str]) -> pd.DataFrame | None:
    if not (named_by := [name for name in (*IDS, "name") if name in rows.columns]):
        raise DecodeError(f"{rows.place}: no column names the station; see the setting `columns`")
    table = pd.DataFrame({"platform": _platforms(rows, named_by), "name": rows.text("name").texts()}, dtype=str)
    table = table.assign(**{name: rows.numbers(name) for name in ("lat", "lon", "elevation")})
    for name, limit, word in (("lat", 90, "latitude"), ("lon", 360, "longitude")):
        if name in rows.columns:
            rows.reject(name, rows.text(name), np.abs(table[name].to_numpy()) > limit, f"is not a {word}")
    table["lon"] = table["lon"].mask(table["lon"] > 180, table["lon"] - 360)
    # Lists fill a gap with 0, 0 or with the South Pole, where the one station stands at 2,835 m.
    filler = (table["lon"] == 0) & ((table["lat"] == 0) | ((table["lat"] == -90) & (table["elevation"] < 2000)))
    if filler.any():
        table.loc[filler, ["lat", "lon"]] = np.nan
        notes.append(f"left out the impossible position of {excerpt(', '.join(table['platform'][filler]), 200)}")
    for meaning in ("wigos", "icao", "local_id", "alias"):
        if meaning in rows.columns:
            table[meaning] = rows.ids(meaning).texts()
    if "platform" in named_by[1:] and "local_id" not in table:
        table["local_id"] = rows.ids("platform").texts()
    if "kind" in rows.columns:
        table["kind"] = rows.text("kind").mapped(str.lower).texts()
    table = table[rows.kept()]
    return table.reset_index(drop=True) if len(table) else None


def _from_titles(rows: Rows) -> dict[str, str]:
    """The station and its position, from lines such as "Estación: 87548" above the header."""
    entries = [found for line in rows.titles if (found := _TITLE_ENTRY.fullmatch(line[:200])) and found[2]]
    meanings = understand([found[1] for found in entries], {})
    return {meaning: entries[max(column.position for column in columns)][2] for meaning, columns in meanings.items()}


def _observations(rows: Rows, file_name: str, options: DecodeOptions, find_days: bool) -> dict[str, pd.DataFrame]:
    variables = [name for name in VARIABLES if name in rows.columns]
    if not variables:
        raise DecodeError(f"{rows.place}: no column is a known variable; name one with the setting `columns`")
    time, bare_dates = times_of(rows, options)
    periods = [name for name in ("rain_period_h", "period_h") if name in rows.columns]
    table: _Arrays = {"time": time} | {name: rows.numbers(name) for name in ("lat", "lon", *variables, *periods)}
    if bare_dates and "hr" not in map(str.lower, options.columns):
        _refuse_hours_as_humidity(rows, table)
    named_by = [name for name in ("mission", *IDS, "name") if name in rows.columns]
    track = "mission" in named_by or (not named_by and "hs" in variables and _moves_fast(table))
    if named_by:
        table["platform"] = _platforms(rows, named_by)
    else:
        for name, value in _only_platform(rows, file_name, options, track).items():
            table[name] = np.repeat(np.array(value, object if name == "platform" else float), len(time))
    table |= _provider_words(rows, variables)
    kept = rows.kept()
    _keep(table, kept)
    if by_month_or_year(rows):
        table["period_h"] = hours_of_long_periods(rows, table)

    kind = options.kind or ("altimeter" if track else "buoy" if "hs" in variables else "station")
    kinds = _kinds(rows, kind, kept)
    unstated = find_days and "period_h" not in table and list(kinds) == ["station"]
    if unstated and (bare_dates or one_row_a_day(table)):
        local = table["time"] + np.timedelta64(timedelta(hours=0 if bare_dates else options.utc_offset_hours))
        table |= {"time": local.astype("datetime64[D]").astype(local.dtype), "period_h": np.full(len(local), 24.0)}
        table |= {} if "rain_period_h" in table else dated_periods(table["time"])
    whole = table_from({name: as_text_column(each) if each.dtype == object else each for name, each in table.items()})
    return {name: whole if len(kinds) == 1 else whole[chosen] for name, chosen in kinds.items()}


def _keep(table: _Arrays, rows: NDArray[np.bool_]) -> None:
    for name in () if rows.all() else table:
        table[name] = table[name][rows]


def _kinds(rows: Rows, usual: str, kept: NDArray[np.bool_]) -> dict[str, NDArray[np.bool_]]:
    """Which of the kept rows are of each kind."""
    if "kind" not in rows.columns:
        return {usual: kept[kept]} if kept.any() else {}
    kinds = rows.text("kind").mapped(lambda cell: cell.lower() if cell.lower() in _KINDS else usual).texts()[kept]
    return {kind: kinds == kind for kind in sorted(set(kinds))}


def _only_platform(rows: Rows, file_name: str, options: DecodeOptions, track: bool) -> dict[str, str | float]:
    """For a table without a column of stations: the one that the settings, the titles or the file's name give."""
    titled, inta = _from_titles(rows), _INTA_FILE.match(file_name)
    platform = (
        options.platform
        or next((titled[name] for name in (*IDS, "name") if name in titled), None)
        or (inta[1].upper() if inta else file_name.partition(".")[0] if track else None)
    )
    if not platform:
        raise DecodeError(f"{rows.place}: {NO_STATION}")
    stated = (titled.keys() & {"lat", "lon"}) - rows.columns.keys()
    position = {name: number_reader(".")(titled[name].replace(",", ".")) for name in stated}
    return {"platform": platform, **position}


def _provider_words(rows: Rows, variables: list[str]) -> _Arrays:
    """The columns `flags` and `report`. Our own checks are made again, so only the provider's flags carry over."""
    words: _Arrays = {}
    if "qc" in rows.columns:
        qc, failed = rows.numbers("qc"), " ".join(f"{name}:provider" for name in variables)
        words["flags"] = np.array([failed, ""], object)[(np.isnan(qc) | np.isin(qc, _PROVIDER_PASSES)).view(np.uint8)]
    elif "flags" in rows.columns:
        words["flags"] = rows.text("flags").mapped(lambda cell: " ".join(re.findall(r"\w+:provider", cell))).texts()
    if "report" in rows.columns:
        words["report"] = rows.text("report").array(lambda cell: "metar" if cell.lower() == "metar" else np.nan, object)
    return words


def _blank_heights_as_pressure(rows: Rows, observations: dict[str, pd.DataFrame]) -> list[str]:
    """For a high station, CRC-SAS's sea-level pressure holds the height of 850 or 700 hPa, as a SYNOP's group does."""
    if "station" not in observations or "slp" not in rows.columns or rows.columns["slp"].heading.lower() != "pres_nm":
        return []
    table = observations["station"]
    high = table.groupby("platform")["slp"].transform("median").between(1150, 3400)
    table["slp"] = table["slp"].mask(high)
    return ["left out `pres_nm` where it holds the height of a pressure level"] if high.any() else []


def _refuse_hours_as_humidity(rows: Rows, table: _Arrays) -> None:
    column = rows.columns.get("humidity")
    called_hr = column is not None and column.heading.lower() == "hr"
    if called_hr and np.isin(table["humidity"], range(25)).all() and pd.Index(table["time"]).has_duplicates:
        raise DecodeError(f'{rows.place}: "hr" may be the hour or the humidity; say which with the setting `columns`')


def _moves_fast(table: _Arrays) -> bool:
    """Whether the positions change as only a satellite's can."""
    with np.errstate(divide="ignore", invalid="ignore"):
        speed = np.abs(np.diff(table["lat"])) / (np.diff(table["time"]) / np.timedelta64(1, "s"))
        speed = speed[~np.isnan(speed)]
        return bool(len(speed) and np.median(speed) > 0.01)
