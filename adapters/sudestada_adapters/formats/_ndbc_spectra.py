"""NDBC's wave spectra, in real time (.data_spec, .swdir, .swdir2, .swr1, .swr2) and in the archives (w, d, i, j, k)."""

import re
from collections import Counter
from itertools import pairwise

import pandas as pd

from ._ndbc_rows import ndbc_rows, ndbc_station, ndbc_time, ndbc_value
from ._seam import Decoded, DecodeError, DecodeOptions, Item
from ._spectra import spectrum_cells, wave_parameters

_HEADER = re.compile(
    r"^[ \t]*#?(?:YY|YYYY)[ \t]+MM[ \t]+DD[ \t]+hh(?P<minutes>[ \t]+mm)?[ \t]+"
    r"(?:(?:Sep_Freq[ \t<]+)?(?P<quantity>spec|alpha1|alpha2|r1|r2)_1|0?\.0\d+[ \t])",
    re.MULTILINE | re.IGNORECASE,
)
_LETTER_IN_NAME = re.compile(r"[a-z0-9]{4}\d([wdijk])b?(?:19|20)\d\d", re.IGNORECASE)
_LETTERS = {"w": "density", "d": "alpha1", "i": "alpha2", "j": "r1", "k": "r2"}
_GAP = 999


class NdbcSpectra:
    name = "ndbc-spectra"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_HEADER.search(item.text[:2000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        platform, lines = options.platform or ndbc_station(item.name), item.text.split("\n")
        first, header = next((at, found) for at, line in enumerate(lines) if (found := _HEADER.match(line)))
        time_fields, live = 5 if header["minutes"] else 4, (header["quantity"] or "").lower()
        quantity = live.replace("spec", "density") or _quantity_in(item.name)
        start = time_fields + (live == "spec")  # after the frequency that parts swell from wind sea
        if live:  # each row gives its own frequencies, in brackets
            counts = Counter(len(line.split()) for line in lines[first + 1 :] if line.rstrip().endswith(")"))
            widths, bands = [width for width, _ in counts.most_common()] or [start + 2], []
        else:
            widths, bands = [len(lines[first].split())], lines[first].split()[time_fields:]

        def read(fields: list[str]) -> dict[str, object]:
            frequencies = _frequencies(fields[start + 1 :: 2] if live else bands)
            values = [ndbc_value(field, _GAP) for field in fields[start :: 2 if live else 1]]
            if len(values) != len(frequencies):
                raise ValueError(fields)
            if quantity in ("r1", "r2") and "." not in fields[start]:  # the archives have hundredths
                values = [value / 100 for value in values]
            derived = wave_parameters(frequencies, values) if quantity == "density" else {}
            cells = spectrum_cells(frequencies, **{quantity: values})
            return {"platform": platform, "time": ndbc_time(fields[:time_fields]), **derived, **cells}

        rows, rejected = ndbc_rows(lines, first, widths, read)
        return Decoded(
            {"buoy": pd.DataFrame(rows).sort_values("time", kind="stable")} if rows else {}, rejected=rejected
        )


def _frequencies(fields: list[str]) -> list[float]:
    frequencies = [float(field.strip("()")) for field in fields]
    if len(frequencies) < 2 or not all(0 < low < high < 10 for low, high in pairwise(frequencies)):
        raise ValueError(fields)
    return frequencies


def _quantity_in(file_name: str) -> str:
    found = _LETTER_IN_NAME.search(file_name.rpartition("/")[2])
    if not found:
        raise DecodeError(
            "an archived NDBC spectrum says what it holds only by the letter in its file name, as in 41010w2019.txt "
            "(w density, d and i directions, j and k their coefficients); rename it"
        )
    return _LETTERS[found[1].lower()]


FORMAT = NdbcSpectra()
