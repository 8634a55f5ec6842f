"""A made-up logger's file: "TIDELOG name", then lines of a UTC time and a level in centimetres."""

from datetime import datetime

import pandas as pd

from sudestada_adapters.formats import Decoded, DecodeOptions, Item, Rejected


class TideLog:
    name = "tide-log"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return item.text.startswith("TIDELOG ")

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        title, *lines = item.text.rstrip().split("\n")
        gauge, rows, rejected = title.removeprefix("TIDELOG").strip(), [], []
        for number, line in enumerate(lines, 2):
            try:
                time, centimetres = line.split()
                rows.append((gauge, datetime.strptime(time, "%Y%m%d%H%M"), int(centimetres) / 100))
            except ValueError:
                rejected.append(Rejected(f"line {number}", "it is not a time and a level"))
        return Decoded({"tide": pd.DataFrame(rows, columns=["platform", "time", "level"])}, rejected=rejected)


FORMAT = TideLog()
