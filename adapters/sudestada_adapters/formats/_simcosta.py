"""Buoys of the Brazilian Coastal Monitoring System, SiMCosta."""

import re

from ._delimited import Rows, header_with
from ._seam import Decoded, DecodeOptions, Item

_TITLE = re.compile(r'^\W*/ *SiMCosta[ _]+([^\s,;"]+)', re.IGNORECASE | re.MULTILINE)
_HEADER = header_with(r"^(?!\W*/)&\byear\b&\bmonth\b&\bday\b&\bhour\b")
_POSITION = re.compile(r"^\W*/ *(lat|lon)g?itude *= *([-−]?\d+(?:[.,]\d+)?)", re.IGNORECASE | re.MULTILINE)
# Directions without _N are from magnetic north, some 15° off in southern Brazil, and are left out.
_COLUMNS = {
    "hs": "hm0|hsig",
    "tp": "tp",
    "wave_dir": "avg_wv_dir_n",
    "wind_speed": "avg_wnd_sp",
    "wind_dir": "avg_wnd_dir_n",
    "gust": "gust_sp",
    "temperature": "avg_air_tmp",
    "dewpoint": "avg_dew",
    "humidity": "avg_hmt",
    "sea_temperature": "avg_w_tmp1",
    "slp": "avg_air_press",
}
_TIME = ["year", "month", "day", "hour", "minute", "second"]


class Simcosta:
    name = "simcosta"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_TITLE.search(item.text[:500]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        rows, head = Rows(item, options, _HEADER), item.text[:10_000]
        position = {
            axis.lower(): float(value.replace(",", ".").replace("−", "-")) for axis, value in _POSITION.findall(head)
        }
        table = rows.variables(_COLUMNS).assign(
            time=rows.times_from_parts(_TIME if "second" in rows.headings else _TIME[:5]),
            platform=options.platform or _TITLE.findall(head)[0].upper(),
            **position,
        )
        return rows.decoded("buoy", rows.without_rejected(table))


FORMAT = Simcosta()
