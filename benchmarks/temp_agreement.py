"""Our TEMP decoding against GEMPAK's, value by value: python benchmarks/temp_agreement.py [DATA_FOLDER]."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from sudestada_adapters.formats import DecodeOptions, decode

_NAMES = {"PRES": "pressure", "HGHT": "height", "TEMP": "temperature", "DWPT": "dewpoint", "DRCT": "wind_dir"}
_NAMES |= {"SPED": "wind_speed", "wmo": "platform"}
_TOLERANCES = {"height": 0.5, "temperature": 0.05, "dewpoint": 0.05, "wind_dir": 0.5, "wind_speed": 0.1}
_KEY = ["platform", "section", "place", "variable"]


def compared(data: Path) -> pd.DataFrame:
    """A row for each value that either decoder has, of the parts whose text is in the file."""
    folder = data / "land/sounding/temp_fm35"
    decoded = decode((folder / "temp_2020110700.txt").read_bytes(), "temp.txt", DecodeOptions(month="2020-11"))
    ours = _values(_our_sections(decoded.observations["sounding"]))
    gempak = pd.read_csv(folder / "temp_2020110700_decoded.csv", dtype={"wmo": str}).rename(columns=_NAMES)
    theirs = _values(_their_sections(gempak))
    sent = {tuple(line.split()[0:3:2]) for line in (folder / "temp_2020110700.txt").read_text().splitlines()}
    source = {"TRPA": "TTAA", "MXWA": "TTAA", "TRPC": "TTCC", "MXWC": "TTCC", "21212": "TTBB"}
    theirs = theirs[
        [(source.get(part, part), name) in sent for part, name in zip(theirs.section, theirs.platform, strict=True)]
    ]
    both = ours.merge(theirs, "outer", _KEY, suffixes=("", "_gempak"))
    # GEMPAK keeps one set of significant winds a station, by pressure or by height.
    kept = both.groupby(["platform", "section"]).value_gempak.transform("count") > 0
    both = both[kept | ~both.section.isin(["21212", "PPBB"])]
    difference = (both.value - both.value_gempak).abs()
    difference = difference.mask(both.variable == "wind_dir", difference % 360)  # north is 360 here, and 0 there
    return both.assign(agree=difference <= both.variable.map(_TOLERANCES))


def _our_sections(table: pd.DataFrame) -> pd.DataFrame:
    section = table.part.mask((table.part == "TTBB") & table.temperature.isna(), "21212")
    for kind, prefix in (("tropopause", "TRP"), ("max_wind", "MXW")):
        section = section.mask(table.level_type == kind, prefix + table.part.str[2])
    by_height = table.pressure.isna()
    step = np.where(table.platform.str[:2].isin(["70", "71", "72", "74"]), 304.8, 300)
    place = table.pressure.fillna(-(table.height.fillna(0) / step).round())
    return table.assign(section=section, place=place, height=table.height.mask(by_height))


def _their_sections(table: pd.DataFrame) -> pd.DataFrame:
    """Winds by height are matched by their coded step, which GEMPAK takes as 1,000 ft everywhere."""
    winds = table.part == "PPBB"
    by_pressure = winds & (table.groupby(["platform", "part"]).height.transform("first") < 0)
    place = table.pressure.mask(winds, -(table.height / 304.8).round()).mask(by_pressure, table.height.abs())
    return table.assign(section=table.part.mask(by_pressure, "21212"), place=place, height=table.height.mask(winds))


def _values(table: pd.DataFrame) -> pd.DataFrame:
    values = table.assign(place=table.place.round(1) + 0.0).melt(_KEY[:3], list(_TOLERANCES)).dropna()
    return values.drop_duplicates(_KEY)


if __name__ == "__main__":
    result = compared(Path(sys.argv[1] if sys.argv[1:] else "../shared/data"))
    print(f"{result.platform.nunique()} stations, {len(result)} values, {result.agree.mean():.2%} agree")
    differing = result[~result.agree]
    kind = np.select([differing.value.isna(), differing.value_gempak.isna()], ["only GEMPAK", "only ours"], "differ")
    print(differing.groupby([kind, "section", "variable"]).size().to_string())
