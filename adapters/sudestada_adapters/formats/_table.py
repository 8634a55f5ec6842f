"""What the rows of a table are: observations, or a station list."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ._cells import numbers, times
from ._column_names import VARIABLES, understand
from ._seam import Decoded, DecodeError, DecodeOptions
from ._table_rows import IDS, Rows, find_header, has_time
from ._text import excerpt

_PROVIDER_PASSES = (0, 1)
"""In a `qc` column, as IMOS and Copernicus use it: not checked, and good."""
_KINDS = ("station", "buoy", "altimeter", "sounding", "normal")
_TITLE_ENTRY = re.compile(r'[#\s"]*([^:=",;\t]{2,40})[:=][\s",;]*([^";\t]*?)[\s",;]*')
_INTA_FILE = re.compile(r"(NH\d{4}|A87\d{4})(?!\d)", re.IGNORECASE)
_MIDNIGHT = r"[ T]0?0:00(?::00(?:\.0+)?)?$"
_ARGENTINE_OFFSET = -3.0


def read_table(text: str, file_name: str, options: DecodeOptions, *, find_days: bool = True) -> Decoded:
    """With `find_days`, rows that come once a day are taken as daily summaries."""
    header = find_header(text, options)
    if header is None:
        raise DecodeError(
            "no header row has a time and a known variable, or a station with its position; see the setting `columns`"
        )
    rows = Rows(text, header, options)
    decoded = Decoded(notes=[f"left out the columns {excerpt(', '.join(rows.unused), 300)}"] if rows.unused else [])
    if has_time(rows.columns):
        decoded.observations = _observations(rows, file_name.rpartition("/")[2], _in_zone(rows, options), find_days)
        decoded.notes += _blank_heights_as_pressure(rows, decoded.observations)
    else:
        decoded.platforms = _station_list(rows, decoded.notes)
    decoded.rejected = rows.rejected
    return decoded


def _platforms(rows: Rows, meanings: list[str]) -> pd.Series[str]:
    """For each row, the first of these columns that is filled in."""
    platforms = rows.ids(meanings[0])
    for meaning in meanings[1:]:
        platforms = platforms.mask(platforms == "", rows.ids(meaning))
    rows.reject(meanings[0], platforms[platforms == ""], "names no station")
    return platforms


def _station_list(rows: Rows, notes: list[str]) -> pd.DataFrame | None:
    if not (named_by := [name for name in (*IDS, "name") if name in rows.columns]):
        raise DecodeError(f"{rows.place}: no column names the station; see the setting `columns`")
    table = pd.DataFrame({"platform": _platforms(rows, named_by), "name": rows.text("name")})
    table = table.assign(**{name: rows.numbers(name) for name in ("lat", "lon", "elevation")})
    for name, limit, word in (("lat", 90, "latitude"), ("lon", 360, "longitude")):
        if name in rows.columns:
            rows.reject(name, rows.text(name)[table[name].abs() > limit], f"is not a {word}")
    table["lon"] = table["lon"].mask(table["lon"] > 180, table["lon"] - 360)
    # Lists fill a gap with 0, 0 or with the South Pole, where the one station stands at 2,835 m.
    filler = (table["lon"] == 0) & ((table["lat"] == 0) | ((table["lat"] == -90) & (table["elevation"] < 2000)))
    if filler.any():
        table.loc[filler, ["lat", "lon"]] = np.nan
        notes.append(f"left out the impossible position of {excerpt(', '.join(table['platform'][filler]), 200)}")
    for meaning in ("wigos", "icao", "local_id", "alias"):
        if meaning in rows.columns:
            table[meaning] = rows.ids(meaning)
    if "platform" in named_by[1:] and "local_id" not in table:
        table["local_id"] = rows.ids("platform")
    table = rows.kept(table)
    return table.reset_index(drop=True) if len(table) else None


def _in_zone(rows: Rows, options: DecodeOptions) -> DecodeOptions:
    """The options, with the zone that a heading states."""
    for column in (rows.columns[name] for name in ("hour", "time", "date") if name in rows.columns):
        if column.unit == "local" and not options.utc_offset_hours:
            raise DecodeError(f"{rows.place}: {excerpt(column.heading)} is in local time; set `utc_offset_hours`")
        if column.unit not in ("", "local"):
            return options.model_copy(update={"utc_offset_hours": _ARGENTINE_OFFSET if column.unit == "hoa" else 0.0})
    return options


def _by_month_or_year(rows: Rows) -> bool:
    return not rows.columns.keys() & {"time", "date", "day"}


def _with_long_periods(rows: Rows, table: pd.DataFrame) -> pd.DataFrame:
    """Summaries of a month or a year, each under its first day."""
    if table.duplicated(["platform", "time"]).any():
        raise DecodeError(f"{rows.place}: a month or year has several rows; name the day with the setting `columns`")
    days = table["time"].dt.days_in_month if "month" in rows.columns else 365 + table["time"].dt.is_leap_year
    return table.assign(period_h=24.0 * days)


def _time_cells(rows: Rows) -> tuple[pd.Series[str], str]:
    """Each row's date and time as one text, and the column to blame for a bad one."""
    if _by_month_or_year(rows):
        return rows.ids("year") + "-" + (rows.text("month") if "month" in rows.columns else "1") + "-1", "year"
    given: list[str] = [name for name in ("date", "time", "hour") if name in rows.columns]
    parts = [rows.ids(name) if name == "date" else rows.text(name) for name in given]
    dated = [bool(part.str.contains(r"\d{4}.?\d\d|\d[/.-]\d+[/.-]\d|[^\W\d]{3}\W+\d|^\d{5}").any()) for part in parts]
    if not any(dated) and "day" in rows.columns:
        split = {"year", "month"} <= rows.columns.keys()
        date = rows.text("year") + "-" + rows.text("month") + "-" + rows.text("day") if split else rows.text("day")
        given, parts, dated = ["day", *given], [date, *parts], [True, *dated]
    cells = parts[0]
    if len(parts) > 1 and dated[1]:
        cells = parts[1]
    elif len(parts) > 1 and not (date := cells.str.replace(_MIDNIGHT, "", regex=True)).str.contains(":").any():
        cells = date + " " + _clock(rows, parts[1])
    return cells.str.strip(), given[0]


def _clock(rows: Rows, cells: pd.Series[str]) -> pd.Series[str]:
    if "minute" in rows.columns:
        return cells + ":" + rows.text("minute").str.zfill(2)
    as_hhmm = cells.str.fullmatch(r"\d{3,4}").mean() > 0.5  # then a spreadsheet has made 0010 into 10
    return cells.mask(cells.str.fullmatch(r"\d{1,3}") & as_hhmm, cells.str.zfill(4))


def _from_titles(rows: Rows) -> dict[str, str]:
    """The station and its position, from lines such as "Estación: 87548" above the header."""
    entries = [found for line in rows.titles if (found := _TITLE_ENTRY.fullmatch(line[:200])) and found[2]]
    meanings = understand([found[1] for found in entries], {})
    return {meaning: entries[max(column.position for column in columns)][2] for meaning, columns in meanings.items()}


def _observations(rows: Rows, file_name: str, options: DecodeOptions, find_days: bool) -> dict[str, pd.DataFrame]:
    variables = [name for name in VARIABLES if name in rows.columns]
    if not variables:
        raise DecodeError(f"{rows.place}: no column is a known variable; name one with the setting `columns`")
    cells, blamed = _time_cells(rows)
    time, bare_dates = times(cells, options)
    rows.reject(blamed, cells[time.isna()], "is not a date and time")
    periods = [name for name in ("rain_period_h", "period_h") if name in rows.columns]
    table = pd.DataFrame({"time": time} | {name: rows.numbers(name) for name in ("lat", "lon", *variables, *periods)})
    if bare_dates and "hr" not in map(str.lower, options.columns):
        _refuse_hours_as_humidity(rows, table)
    named_by = [name for name in ("mission", *IDS, "name") if name in rows.columns]
    track = "mission" in named_by or (not named_by and "hs" in variables and _moves_fast(table))
    if named_by:
        table["platform"] = _platforms(rows, named_by)
    else:
        table = table.assign(**_only_platform(rows, file_name, options, track))
    table = rows.kept(table.assign(**_provider_words(rows, variables)))
    table = _with_long_periods(rows, table) if _by_month_or_year(rows) else table

    kind = options.kind or ("altimeter" if track else "buoy" if "hs" in variables else "station")
    kinds = rows.text("kind")[table.index].str.lower()
    kinds = kinds.where(kinds.isin(_KINDS), kind)
    unstated = find_days and "period_h" not in table and len(table) and (kinds == "station").all()
    if unstated and (bare_dates or _one_row_a_day(table)):
        local = table["time"] + pd.Timedelta(hours=0 if bare_dates else options.utc_offset_hours)
        table = table.assign(time=local.dt.floor("D"), period_h=24.0)
    return {str(name): part for name, part in table.groupby(kinds)}


def _only_platform(rows: Rows, file_name: str, options: DecodeOptions, track: bool) -> dict[str, str | float]:
    """For a table without a column of stations: the one that the settings, the titles or the file's name give."""
    titled, inta = _from_titles(rows), _INTA_FILE.match(file_name)
    platform = (
        options.platform
        or next((titled[name] for name in (*IDS, "name") if name in titled), None)
        or (inta[1].upper() if inta else file_name.partition(".")[0] if track else None)
    )
    if not platform:
        raise DecodeError(f"{rows.place}: no column names the station; set `platform`")
    stated = (titled.keys() & {"lat", "lon"}) - rows.columns.keys()
    position = {name: float(numbers(pd.Series([titled[name].replace(",", ".")]), ".").iloc[0]) for name in stated}
    return {"platform": platform, **position}


def _provider_words(rows: Rows, variables: list[str]) -> dict[str, pd.Series[str]]:
    """The columns `flags` and `report`. Our own checks are made again, so only the provider's flags carry over."""
    words: dict[str, pd.Series[str]] = {}
    if "qc" in rows.columns:
        qc, failed = rows.numbers("qc"), " ".join(f"{name}:provider" for name in variables)
        words["flags"] = pd.Series(np.where(qc.isna() | qc.isin(_PROVIDER_PASSES), "", failed), qc.index, dtype=str)
    elif "flags" in rows.columns:
        words["flags"] = rows.text("flags").map(lambda cell: " ".join(re.findall(r"\w+:provider", cell)))
    if "report" in rows.columns:
        words["report"] = rows.text("report").str.lower().where(lambda cells: cells == "metar")
    return words


def _blank_heights_as_pressure(rows: Rows, observations: dict[str, pd.DataFrame]) -> list[str]:
    """For a high station, CRC-SAS's sea-level pressure holds the height of 850 or 700 hPa, as a SYNOP's group does."""
    if "station" not in observations or "slp" not in rows.columns or rows.columns["slp"].heading.lower() != "pres_nm":
        return []
    table = observations["station"]
    high = table.groupby("platform")["slp"].transform("median").between(1150, 3400)
    table["slp"] = table["slp"].mask(high)
    return ["left out `pres_nm` where it holds the height of a pressure level"] if high.any() else []


def _refuse_hours_as_humidity(rows: Rows, table: pd.DataFrame) -> None:
    column = rows.columns.get("humidity")
    called_hr = column is not None and column.heading.lower() == "hr"
    if called_hr and table["humidity"].isin(range(25)).all() and table["time"].duplicated().any():
        raise DecodeError(f'{rows.place}: "hr" may be the hour or the humidity; say which with the setting `columns`')


def _moves_fast(table: pd.DataFrame) -> bool:
    """Whether the positions change as only a satellite's can."""
    speed = (table["lat"].diff().abs() / table["time"].diff().dt.total_seconds()).dropna()
    return bool(len(speed) and speed.median() > 0.01)


def _one_row_a_day(table: pd.DataFrame) -> bool:
    """Whether these are daily summaries, though their dates carry a time of day."""
    day = table["time"].dt.floor("D")
    if (table["time"] - day).nunique() > 1 or ("rain_period_h" in table and (table["rain_period_h"] != 24).any()):
        return False
    return "tmax" in table or "tmin" in table or ("rain" in table and day.nunique() > 1)
