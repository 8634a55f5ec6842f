"""The real soundings of the test data, each as a product is given it."""

from pathlib import Path

import pandas as pd

from sudestada._store.reports import with_parts_merged
from sudestada_adapters.formats import DecodeOptions, decode
from sudestada_models.quality import flag_suspect

EZEIZA = "wyoming/87576_2017*.html"
OTHERS = (
    "igra2/*",
    "fsl/*",
    "temp_fm35/temp_*.txt",
    "bufr/temp_global*",
    "bufr/temp*h[ui]*",
    "bufr/I*.bufr",
    "wyoming/[78][27][236][245]*",
)


def soundings(data: Path, pattern: str) -> list[pd.DataFrame]:
    found = []
    for path in sorted((data / "land/sounding").glob(pattern)):
        table = decode(path.read_bytes(), path.name, DecodeOptions(month="2020-11")).observations["sounding"]
        table = with_parts_merged(flag_suspect(table, "sounding"))
        found += [levels.reset_index(drop=True) for _, levels in table.groupby(["platform", "time"])]
    if not found:
        raise SystemExit(f"{data}: it has no land/sounding/{pattern}; name the folder of test data")
    return found
