"""NDBC's list of active stations, activestations.xml."""

import math
import re
from xml.parsers import expat

import pandas as pd

from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected

_START = re.compile(r"<stations\b.*?<station\s+id=", re.DOTALL)


class NdbcStations:
    name = "ndbc-stations"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return bool(_START.search(item.text[:2000]))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        if "<!ENTITY" in item.text:
            raise DecodeError("the XML defines entities, which a station list does not")
        parser, rows, rejected = expat.ParserCreate(), [], []

        def element(tag: str, attributes: dict[str, str]) -> None:
            try:
                rows.extend([_station(attributes)] if tag == "station" else [])
            except (KeyError, ValueError):
                rejected.append(Rejected(f"line {parser.CurrentLineNumber}", "the station has no id or position"))

        parser.StartElementHandler = element
        try:
            parser.Parse(item.text.strip(), True)
        except expat.ExpatError as error:
            cause = f"the XML is truncated or damaged ({expat.ErrorString(error.code)})"
            rejected.append(Rejected(f"line {error.lineno}", cause, cut_short=True))
        stations = pd.DataFrame(rows, columns=["platform", "name", "lat", "lon", "elevation"]).assign(kind="buoy")
        return Decoded(platforms=stations.drop_duplicates("platform", keep="last") if rows else None, rejected=rejected)


def _station(attributes: dict[str, str]) -> list[object]:
    platform, lat, lon = attributes["id"].strip().upper(), float(attributes["lat"]), float(attributes["lon"])
    if not (platform and abs(lat) <= 90 and abs(lon) <= 180):
        raise ValueError(platform)
    return [platform, attributes.get("name", "").strip(), lat, lon, float(attributes.get("elev") or math.nan)]


FORMAT = NdbcStations()
