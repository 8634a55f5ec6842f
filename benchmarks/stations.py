"""The figures in docs/stations.md: SYNOP and METAR against ISD, and flags on real records.

Usage: python benchmarks/stations.py DATA_FOLDER
"""

import re
import sys
from collections import Counter
from pathlib import Path

import pandas as pd

from sudestada._pipeline.checking import checked
from sudestada._register import Register, stations_of
from sudestada_adapters.formats import decode
from sudestada_models.quality._ranges import MEASURED

ISD = "land/station/isd/875530-99999-2024"
TOLERANCE = 0.06  # ISD rounds to tenths, and its knot is 0.515 m/s
RECORDS = {
    "Pampas, daily": "land/station/daily/pampas*",
    "CRC-SAS, daily": "land/station/daily/[ER]*",
    "INTA, daily": "land/station/inta/*",
    "SMN, hourly and daily": "land/station/smn/[det]*",
    "ISD": ISD,
    "NDBC": "marine/buoy/4*[0-9].txt*",
    "Buoys of the cases": "marine/cases/*/buoys.csv*",
    "Altimeters of the cases": "marine/cases/*/altimet*.csv",
}


def beside_isd(path: Path, code: str) -> tuple[pd.DataFrame, pd.DataFrame, list]:
    """For "SYN" or "MET": ISD's values, ours from the text in its remarks, and the texts that we rejected."""
    pattern = re.compile(rf"REM.*?{code}(\d{{3}})(?!BUFR)(.*)")
    records = {line[15:27]: (line, found) for line in path.read_text().split("\n") if (found := pattern.search(line))}
    chosen = list(records.items())
    # The remarks lack SYNOP's first groups. Argentina reports in knots.
    opening = "AAXX {}4 " if code == "SYN" else ""
    listing = [
        f"{stamp} {opening.format(stamp[6:10])}{found[2][: int(found[1])].rstrip('= ')}="
        for stamp, (_, found) in chosen
    ]
    ours = decode("\n".join(listing).encode(), "listing.txt")
    # Without the remarks, from which we would take a dry period that NOAA did not decode.
    theirs = decode("".join(line.partition("REM")[0] + "\n" for _, (line, _) in chosen).encode(), "isd").observations[
        "station"
    ]
    theirs = theirs.set_index("time")
    if code == "MET":  # ISD takes NSC, no cloud below 1,500 m, for a clear sky; it has no other cover for a METAR
        theirs = theirs.drop(columns="cloud", errors="ignore")
    return theirs, ours.observations["station"].set_index("time").reindex(theirs.index), ours.rejected


def agreement(theirs: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    """For each variable: how many values ISD has, how many of them we match, lack or differ on, and our extras."""
    counts = {}
    for name in theirs.select_dtypes("number").columns.drop(["lat", "lon"]):
        a, b = theirs[name], ours.reindex(columns=[name])[name].astype(float)
        same = (a - b).abs() <= TOLERANCE
        kinds = {"isd": a.notna(), "same": same, "lacking": a.notna() & b.isna(), "other": (a + b).notna() & ~same}
        counts[name] = {kind: rows.sum() for kind, rows in (kinds | {"only_ours": a.isna() & b.notna()}).items()}
    return pd.DataFrame(counts).T


def checked_records(data: Path, pattern: str) -> pd.DataFrame:
    """The files' reports with their flags, with the station lists among them as the register."""
    files = [decode(path.read_bytes(), path.name) for path in sorted(data.glob(pattern))]
    register = Register(s for file in files if file.platforms is not None for s in stations_of(file.platforms, 1))
    tables = [table for file in files for table in checked(file, register=register).observations.values()]
    return pd.concat(tables, ignore_index=True)


def own_flags(table: pd.DataFrame) -> Counter:
    return Counter(flag for flags in table["flags"] for flag in flags.split() if not flag.endswith(":provider"))


def main(data: Path) -> None:
    for code in ("SYN", "MET"):
        theirs, ours, rejected = beside_isd(data / ISD, code)
        counts = agreement(theirs, ours)
        share = counts["same"].sum() / counts["isd"].sum()
        print(f"{code}: {len(theirs)} reports, {len(rejected)} damaged, {share:.3%} of {counts['isd'].sum()} agree")
        print(counts)
    for title, pattern in RECORDS.items():
        table = checked_records(data, pattern)
        values, flags = table.reindex(columns=MEASURED).count().sum(), own_flags(table)
        print(f"{title}: {flags.total()} flags on {values} values ({flags.total() / values:.4%}): {dict(flags)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
