"""Buoys of the Brazilian Navy's PNBOIA programme: its historical tables, and its Argos feed."""

from pathlib import PurePosixPath

from ._delimited import Rows, header_with
from ._seam import Decoded, DecodeOptions, Item

_HEADER = header_with(r"id.argos&wind.gust1", r"\bbattery\b&\bwspd\b&\b(wvht|swvht1)\b")
_COLUMNS = {
    "lat": "lat|latitude",
    "lon": "lon|longitude",
    "hs": "wvht|swvht1|hs",
    "tp": "dpd|tp1|tp",
    "wave_dir": "mwd|wvdir1|mn_dir",
    "wind_speed": "wspd|avg_wind_int1|avg_wind_int1_f2",
    "wind_dir": "wdir|wind_dir1|wind_dir1_f2",
    "gust": "gust|wind_gust1|wind_gust1_f2",
    "temperature": "atmp|temp_air",
    "dewpoint": "dewp|dewpt|dew_point",
    "humidity": "humi|rh|rel_humid",
    "sea_temperature": "wtmp|sst",
    "slp": "pres|pressure",
}


class Pnboia:
    name = "pnboia"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_HEADER.search(item.text[:3000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        rows = Rows(item, options, _HEADER)
        table = rows.variables(_COLUMNS)
        if "id_argos" in rows.headings:
            table["time"] = rows.times_from_parts(["yyyy", "mm", "dd", "hour", "min"])
            table["platform"] = options.platform or "argos-" + rows.text("id_argos").str.replace(r"\D", "", regex=True)
        else:
            table["time"] = rows.times(next((h for h in rows.headings if h.startswith("dat")), "datetime"))
            table["platform"] = options.platform or PurePosixPath(item.name).stem
        table = rows.without_rejected(table)
        if "id_argos" in rows.headings:  # a report may come as two messages, each with some of the sensors
            table = table.groupby(["platform", "time"], as_index=False, sort=False).last()
        return rows.decoded("buoy", table)


FORMAT = Pnboia()
