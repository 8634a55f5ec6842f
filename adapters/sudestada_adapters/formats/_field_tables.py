"""Tables of mast profiles, hail pads, their calibration drops, and airglow photometers.

Each has several rows for one platform and time, which `variant` keeps apart in the store.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain

import numpy as np
import pandas as pd

from ._cells import is_gap
from ._column_names import VARIABLES, Column, plain
from ._field_names import FIELD_WORDS
from ._seam import Decoded, DecodeError, DecodeOptions
from ._table import _only_platform, _platforms
from ._table_rows import IDS, Header, Rows, has_time, possible_headers
from ._table_times import in_zone, times_of

_MASTS = ("mast", "tower", "mastil", "torre")
_TALLEST_MAST = 400.0
_LARGEST_MM = 200.0
_UNDATED = np.datetime64("2000-01-01", "us")
_OF_A_PROFILE = ("pressure", "friction_velocity", "net_radiation", "soil_heat_flux", "bowen")
_ANSWERS = dict.fromkeys(["1", "1_0", "x", "y", "yes", "true", "s", "si", "sim", "verdadero"], 1.0)
_ANSWERS |= dict.fromkeys(["0", "0_0", "n", "no", "nao", "false", "falso"], 0.0)


def field_table(head: list[str], options: DecodeOptions) -> tuple[str, Header] | None:
    """The kind and the header, if a table's first lines are those of one of these tables."""
    for header, headings in possible_headers(head) if options.kind in (None, "mast") else ():
        columns = FIELD_WORDS.understand(headings, options.columns)
        if {"ball_mm", "dent_mm"} <= columns.keys() and not (
            "platform" in columns and "real" in plain(columns["ball_mm"][0].heading)  # a pad's stones, not balls
        ):
            return "pad_drop", header
        if not columns.keys() & {"time", "date", "day"}:
            continue
        weather = columns.keys() & set(VARIABLES)
        if "dent_mm" in columns and weather <= {"rain"}:
            return "hailpad", header
        if _is_photometer(columns, headings):
            return "photometer", header
        said = options.kind or any(plain(column.heading) in _MASTS for column in columns.get("platform", ()))
        heights = min(len(_heights(columns, name)) for name in ("wind_speed", "temperature"))
        if (heights and said) or (heights > 1 and weather <= {"pressure", "humidity", "wind_dir"}):
            return "mast", header
        if weather >= {"height", "wind_speed", "temperature"} and (said or _has_levels(head, header, options)):
            return "mast", header
        if weather:
            break
    return None


def _is_photometer(columns: Mapping[str, list[Column]], headings: list[str]) -> bool:
    """Stations speak of the intensity of wind and rain."""
    if "intensity" not in columns or columns.keys() & {"zenith_angle", "tan_z"}:
        return "intensity" in columns
    windy = any(plain(heading).startswith("dir") for heading in headings)
    return bool(columns["intensity"][0].convert) and columns.keys() & set(VARIABLES) <= {"cloud"} and not windy


def _heights(columns: Mapping[str, object], variable: str) -> dict[float, str]:
    return {float(name.partition("@")[2]): name for name in columns if name.startswith(f"{variable}@")}


def _has_levels(head: list[str], header: Header, options: DecodeOptions) -> bool:
    """Whether a platform has several low heights at one time. A station's height is its elevation."""
    try:
        rows = Rows(iter(head), header, options, FIELD_WORDS)
    except DecodeError:
        return False
    about = [name for name in (*IDS, "name", "time", "date", "day", "hour", "minute", "lat") if name in rows.columns]
    table = pd.DataFrame({name: rows.text(name).texts() for name in about}).assign(height=rows.numbers("height"))
    low = table["height"].quantile(0.9) <= _TALLEST_MAST and "sounding" not in rows.text("kind").distinct()
    return bool(low and table.groupby(about)["height"].nunique().max() > 1)


def read_field_table(head: list[str], rest: Iterator[str], options: DecodeOptions) -> Decoded:
    if (found := field_table(head, options)) is None:
        raise DecodeError(
            "a mast's table needs a time, and wind and temperature with their heights, either in a column `height` "
            'or in names such as "wind_speed_2m"; see the setting `columns`'
        )
    kind, header = found
    rows = Rows(chain(head, rest), header, options, FIELD_WORDS)
    read = {"mast": _mast, "hailpad": _pads, "pad_drop": _drops, "photometer": _photometer}[kind]
    table = read(rows, in_zone(rows, options)).reset_index(drop=True)
    notes = [f"left out the columns {', '.join(rows.unused)[:300]}"] if rows.unused else []
    return Decoded({kind: table}, rejected=rows.rejected, notes=notes)


def _reports(rows: Rows, options: DecodeOptions, unnamed: str, *variables: str) -> pd.DataFrame:
    """`unnamed` is the platform of a table that names none; without it, that is an error."""
    time, bare_dates = times_of(rows, options)
    table = pd.DataFrame({"time": time} | {name: rows.numbers(name) for name in ("lat", "lon", *variables)})
    if bare_dates and unnamed and len(time):
        raise DecodeError(f"{rows.place}: the rows have dates, but no time of day; see the setting `columns`")
    named_by = [name for name in (*IDS, "name") if name in rows.columns]
    whose = (
        {"platform": _platforms(rows, named_by)} if named_by else _only_platform(rows, unnamed, options, unnamed > "")
    )
    return table.assign(**whose) if unnamed else _with_afternoons(table.assign(**whose), rows, bare_dates)


def _with_afternoons(table: pd.DataFrame, rows: Rows, bare_dates: bool) -> pd.DataFrame:
    """A pad with only a date is kept at 18 UTC, which is that day's storm nearly everywhere, and marked `timed` 0."""
    clock = next(name for name in ("hour", "time", "date", "day") if name in rows.columns)
    stated = rows.text(clock).array(lambda cell: ":" in cell or (clock == "hour" and cell != ""), bool)
    timed = ~np.full(len(table), bare_dates) & (stated | (table["time"] != table["time"].dt.normalize()))
    time = table["time"].where(timed, table["time"] + pd.Timedelta(hours=18))
    return table.assign(time=time, timed=(timed & (rows.numbers("timed") != 0)) * 1.0)


def _require(rows: Rows, meaning: str, good: pd.Series[bool], what: str) -> None:
    if meaning in rows.columns:
        rows.reject(meaning, rows.text(meaning), ~good.to_numpy(), f"is not {what}")


def _given(rows: Rows, *meanings: str) -> list[str]:
    """A column that a table lacks must not blank what an earlier table said."""
    return [name for name in meanings if name in rows.columns]


def _answers(rows: Rows, *meanings: str) -> dict[str, pd.Series[float]]:
    found = {}
    for name in _given(rows, *meanings):
        cells = rows.text(name)
        found[name] = pd.Series(cells.array(lambda cell: _ANSWERS.get(plain(cell), np.nan), float))
        _require(rows, name, found[name].notna() | cells.array(is_gap, bool), "yes or no")
    return found


def _named(values: pd.Series[float], unit: str) -> pd.Series[str]:
    return values.map({value: f"{value:zg}{unit}" for value in values.unique()}).astype(str)


def _mast(rows: Rows, options: DecodeOptions) -> pd.DataFrame:
    table = _reports(rows, options, "mast", *_given(rows, *_OF_A_PROFILE))
    wide = {name: _heights(rows.columns, name) for name in ("wind_speed", "temperature")}
    if all(wide.values()):
        levels = [
            table.assign(height=height, **{name: rows.numbers(at[height]) for name, at in wide.items() if height in at})
            for height in sorted({*wide["wind_speed"], *wide["temperature"]} - {0.0})
        ]
        table = pd.concat([level[rows.kept()] for level in levels]).sort_index(kind="stable")
    else:
        table = table.assign(**{name: rows.numbers(name) for name in ("height", "wind_speed", "temperature")})
        _require(rows, "height", table["height"].between(0.001, _TALLEST_MAST), "a height on a mast")
        table = table[rows.kept()]
        key = ["platform", "time", "height"]
        if (table.groupby(key)[list(wide)].count() < 2).all(axis=None):  # a row for each sensor
            table = table.groupby(key, as_index=False, sort=False).first()
    return table.assign(variant=_named(table["height"], "m"))


def _counts(rows: Rows, sized: pd.Series[bool]) -> pd.Series[float]:
    """Without the column, each row is one dent. A blank beside a size is an error."""
    counts = pd.Series(rows.numbers("count")) if "count" in rows.columns else sized.astype(float)
    counts = counts.mask(counts.isna() & ~sized, 0)
    _require(rows, "count", (counts >= 0) & (counts % 1 == 0), "a number of dents")
    return counts


def _pads(rows: Rows, options: DecodeOptions) -> pd.DataFrame:
    """A row for each size on a pad. A pad without dents has one, of size and count 0."""
    table = _reports(rows, options, "", "dent_mm", *_given(rows, "area_m2", "share_read", "rain"))
    table = table.assign(dent_mm=table["dent_mm"].fillna(0), **_answers(rows, "saturated", "seeded"))
    table["count"] = _counts(rows, table["dent_mm"] > 0)
    sized = table["dent_mm"].between(0, _LARGEST_MM) & ((table["dent_mm"] > 0) | (table["count"] == 0))
    _require(rows, "dent_mm", sized, "the size of a dent")
    for name, most, what in (("area_m2", 4, "a pad's area in m²"), ("share_read", 1, "a share between 0 and 1")):
        if name in table:
            _require(rows, name, ~((table[name] <= 0) | (table[name] > most)), what)
    if "material" in rows.columns:
        table["material"] = pd.Series(rows.ids("material").array(lambda cell: cell or None, object), dtype=str)
    spoilt = pd.Series(~rows.kept()).groupby([table["platform"], table["time"]], dropna=False).transform("any")
    _require(rows, "dent_mm", ~spoilt, "counted, as its pad has a bad row")  # the rest would give too little energy
    sizes = table[rows.kept()].groupby(["platform", "time", "dent_mm"], as_index=False, sort=False)
    table = sizes.first().assign(count=sizes["count"].sum()["count"])
    listed = table.groupby(["platform", "time"])["count"].transform("sum")
    return table.assign(pad_dents=listed, variant=_named(table["dent_mm"], "mm"))


def _drops(rows: Rows, options: DecodeOptions) -> pd.DataFrame:
    """The platform is the pads' material."""
    table = pd.DataFrame({name: rows.numbers(name) for name in ("ball_mm", "dent_mm")})
    for name in table.columns:
        _require(rows, name, table[name].between(0.01, _LARGEST_MM), "a diameter")
    named_by = "platform" if "kind" in rows.columns else "material"  # as `decode` writes it
    table["platform"] = rows.ids(named_by).mapped(lambda material: material or "pad").texts()
    table["time"] = times_of(rows, options)[0] if has_time(rows.columns) else _UNDATED
    key = list(table.columns)
    table["count"] = _counts(rows, table["dent_mm"] > 0)
    table = table[rows.kept()].groupby(key, as_index=False, sort=False).sum()
    return table.assign(variant=_named(table["ball_mm"], "mm ") + _named(table["dent_mm"], "mm"))


def _photometer(rows: Rows, options: DecodeOptions) -> pd.DataFrame:
    table = _reports(rows, options, "photometer", "intensity", *_given(rows, "background", "cloud"))
    by_tangent = "tan_z" in rows.columns and "zenith_angle" not in rows.columns
    angle = np.degrees(np.arctan(rows.numbers("tan_z"))) if by_tangent else rows.numbers("zenith_angle")
    table["zenith_angle"] = angle.round(2) if _given(rows, "tan_z", "zenith_angle") else 0.0
    _require(
        rows, "tan_z" if by_tangent else "zenith_angle", table["zenith_angle"].abs() < 85, "a direction in the sky"
    )
    table = table.assign(**_answers(rows, "moon"))[rows.kept()]
    return table.assign(variant=_named(table["zenith_angle"], "deg"))
