"""Campbell Scientific's TOA5: a table under four header lines, with names that each logger's program chooses."""

import csv
import re
from collections.abc import Iterator

import pandas as pd

from ._column_names import as_unit, plain
from ._field_names import HEIGHT
from ._field_tables import read_field_table
from ._seam import Decoded, DecodeError, DecodeOptions, Item
from ._station_lines import HEAD
from ._table import read_table
from ._units import conversion

_FIRST_LINE = re.compile(r'^[ \t]*"?TOA5"? *([,;\t])', re.MULTILINE | re.IGNORECASE)
_MEAN = ("", "avg", "smp", "wvc")
_AIR = r"air|^t_?\d*m?(_|$)|^ta(_|$)|^temp|^t_?ext|amb"
# Our name, what the field's name must hold, and the logger's processing. The unit must suit, too.
_RULES = (
    ("dewpoint", r"dew|^td|^dp|rocio|orvalho", _MEAN),
    ("sea_temperature", r"sst|sea_?t", _MEAN),
    ("temperature", _AIR, _MEAN),
    ("tmax", _AIR, ("max",)),
    ("tmin", _AIR, ("min",)),
    ("humidity", r"rh|hum|umid|^hr|^ur", _MEAN),
    ("wind_speed", r"ws|wind|spd|vel|vien|vent", _MEAN),
    ("gust", r"ws|wind|spd|vel|vien|vent|gust|rafaga|rajada", ("max",)),
    ("wind_dir", r"dir|^wd", _MEAN),
    ("slp", r"slp|(bp|pres\w*)_sl|sea_?lev|pnm", _MEAN),
    ("pressure", r"bp|baro|pres|^p_?\d*m?(_|$)|patm", _MEAN),
    ("rain", r"rain|pre?c|lluvia|chuva|^pp", ("tot",)),
)
_OTHER_THINGS = re.compile(r"std|(^|_)sd\d?(_|$)|soil|suelo|solo|water|agua|panel|ptemp|batt|logger|vap|wet|vert")
_OUT_OF_RANGE = re.compile(r'"?-?\bINF\b"?|(?<![\d.-])7999(?![\d.])')


class Toa5:
    name = "toa5"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_FIRST_LINE.search(item.text[:HEAD]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        lines, (logger, names, units, processing) = _without_headers(item.text)
        mapped = {plain(name): ours for name, ours in options.columns.items()}
        named = options.model_copy(update={"platform": options.platform or _station(logger)})
        if options.kind == "mast":
            means = zip(names, units, processing, strict=False)
            own = {name: _at_height(name, unit, process, mapped) for name, unit, process in means}
            return read_field_table(lines, iter(()), named.model_copy(update={"columns": own}))
        chosen = dict(_choose(names, units, processing, mapped))
        if not chosen:
            raise DecodeError("no field is a known variable; name one with the setting `columns`")
        clock = next((name for name, unit in zip(names, units, strict=False) if unit.upper() == "TS"), names[0])
        columns = dict.fromkeys(names, "") | chosen | {clock: "time"}
        decoded = read_table(
            "\n".join(lines), item.name, named.model_copy(update={"columns": columns}), find_days=False
        )
        decoded.notes.append("read " + ", ".join(f"{name} as {ours.split()[0]}" for name, ours in chosen.items()))
        as_days = mapped.get(plain(clock)) == "date"
        for kind, table in decoded.observations.items():
            decoded.observations[kind] = _as_days(table, options) if as_days else _with_periods(table, decoded.notes)
        return decoded


def _without_headers(text: str) -> tuple[list[str], list[list[str]]]:
    """The file's lines with only the field names left of its header, and the header's four rows."""
    lines = _OUT_OF_RANGE.sub("NAN", text).split("\n")
    originals = text.split("\n")
    first, found = next((at, found) for at, line in enumerate(originals) if (found := _FIRST_LINE.match(line)))
    header = [at for at in range(first, min(first + 20, len(lines))) if lines[at].strip(' \t,;"')][:4]
    cells = (next(csv.reader([originals[at][:100_000]], delimiter=found[1], skipinitialspace=True)) for at in header)
    rows = [[cell.strip() for cell in row] for row in cells]
    if len(rows) < 4 or re.match(r"\d", rows[3][0]):
        raise DecodeError(f"line {first + 1}: the four header lines of a TOA5 file are not all there")
    blanked = {originals[at] for at in header} - {originals[header[1]]}  # also where files were joined end to end
    kept = ["" if at < first or originals[at] in blanked else line for at, line in enumerate(lines)]
    return kept, rows


def _station(logger: list[str]) -> str:
    """A logger that was never named calls itself by its model, which its serial number makes unique."""
    _, name, _, serial, *_ = (*logger, "", "", "")
    return f"{name}-{serial}" if re.match(r"CR\d+\w*$|$", name) else name


def _choose(
    names: list[str], units: list[str], processing: list[str], mapped: dict[str, str]
) -> Iterator[tuple[str, str]]:
    """Fields with our names and their units: those that are mapped, and the first that suits each other variable."""
    taken = {ours.split()[0] for ours in mapped.values() if ours.strip()}
    for name, unit, process in zip(names, map(as_unit, units), [*processing, *[""] * len(names)], strict=False):
        if unit.upper() == "TS":
            continue
        if ours := mapped.get(plain(name)):
            yield name, f"{ours} ({unit})" if unit and conversion(ours, unit) else ours
        elif ours is None and unit and not _OTHER_THINGS.search(name.lower()):
            suited = (rule for rule in _RULES if conversion(rule[0], unit) and process.lower() in rule[2])
            ours = next((rule[0] for rule in suited if re.search(rule[1], name.lower())), None)
            if ours and ours not in taken:
                taken.add(ours)
                yield name, f"{ours} ({unit})"


def _at_height(name: str, unit: str, process: str, mapped: dict[str, str]) -> str:
    """What a mast's field means, with its height where its name has one."""
    if as_unit(unit).upper() == "TS":
        return "time"
    if (ours := mapped.get(plain(name))) is not None:
        return f"{ours} ({unit})" if ours and unit and "(" not in ours else ours
    height = HEIGHT.search(name)
    for _, meaning in _choose([name], [unit], [process], {}):
        if meaning.startswith("pressure") or (height and meaning.startswith(("wind_speed", "temperature"))):
            return meaning.replace(" ", f" {height[0]} ", 1) if height else meaning
    return ""


def _with_periods(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """A row's time is the end of the interval that it sums up."""
    steps = table["time"].drop_duplicates().sort_values().diff().dropna().dt.total_seconds() / 3600
    hours = round(float(steps.mode().iloc[0]), 4) if len(steps) else float("nan")
    if hours == 24:
        notes.append('each time is the end of a day; for daily summaries, map the time to "date" in `columns`')
    return table.assign(rain_period_h=hours) if "rain" in table else table


def _as_days(table: pd.DataFrame, options: DecodeOptions) -> pd.DataFrame:
    """Each row under the local date that holds most of the 24 hours before it."""
    middle = table["time"] + pd.Timedelta(hours=options.utc_offset_hours - 12)
    return table.assign(time=middle.dt.floor("D"), period_h=24.0)


FORMAT = Toa5()
