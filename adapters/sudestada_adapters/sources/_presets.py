"""Public services as ready-made HTTP feeds. What a feed sets itself goes over its preset's values."""

from collections.abc import Callable, Mapping
from typing import Any

from .._settings import unknown

Table = dict[str, Any]

_ARGENTINE_SOUNDINGS = ["87155", "87344", "87418", "87576", "87623", "87715", "87860"]
_ARGENTINE_AIRPORTS = ["SABE", "SACO", "SAEZ", "SAME", "SARE", "SAVC", "SAVT", "SAWG", "SAWH", "SAZB", "SAZM", "SAZR"]

PRESETS: dict[str, Table] = {
    "gfs": {
        "root": "https://nomads.ncep.noaa.gov/pub/data/nccf/com/gfs/prod/",
        "mirrors": ["https://noaa-gfs-bdp-pds.s3.amazonaws.com/"],
        "urls": ["gfs.{cycle:%Y%m%d}/{cycle:%H}/atmos/gfs.t{cycle:%H}z.pgrb2.0p25.f{lead:03d}"],
        "file_name": "gfs.{cycle:%Y%m%d}.t{cycle:%H}z.f{lead:03d}.grib2",
        "index": "idx",
        "fields": ["UGRD:10 m above ground", "VGRD:10 m above ground"],
        "optional_fields": ["ICEC:surface", "TMP:surface", "TMP:2 m above ground", "PRMSL:mean sea level"],
        "delay_hours": 3.5,
        "silent_after_hours": 8,
        "every_seconds": 300,
        "busy_statuses": [302, 429, 503],  # NOMADS throttles with a redirect
        "absent_texts": ["data file is not present"],
    },
    "ecmwf": {
        "root": "https://data.ecmwf.int/forecasts/",
        "mirrors": ["https://ecmwf-forecasts.s3.eu-central-1.amazonaws.com/"],
        "urls": ["{cycle:%Y%m%d}/{cycle:%H}z/ifs/0p25/oper/{cycle:%Y%m%d%H}0000-{lead}h-oper-fc.grib2"],
        "index": "ecmwf",
        "fields": ["10u", "10v"],
        "optional_fields": ["skt", "2t", "msl"],
        "delay_hours": 7,
        "silent_after_hours": 14,
        "every_seconds": 600,
    },
    "ndbc": {
        "root": "https://www.ndbc.noaa.gov/",
        "urls": ["activestations.xml", "data/latest_obs/latest_obs.txt"],
        "silent_after_hours": 3,
        "every_seconds": 1800,
    },
    "wyoming": {
        "root": "https://weather.arcc.uwyo.edu/",
        "urls": ["wsgi/sounding?type=TEXT%3ACSV&datetime={cycle:%Y-%m-%d}%20{cycle:%H}:00:00&id={id}"],
        "file_name": "{id}_{cycle:%Y%m%d%H}.csv",  # the reply does not name its station
        "ids": _ARGENTINE_SOUNDINGS,
        "cycle_hours": 12,
        "cycles_back": 4,
        "delay_hours": 1,
        "recheck_hours": 6,  # the upper levels come later
        "every_seconds": 1800,
        "pause_seconds": 2,
        "busy_texts": ["too busy"],
        "absent_texts": ["Can't get", "Unable to retrieve"],
    },
    "igra2": {
        "root": "https://www.ncei.noaa.gov/data/integrated-global-radiosonde-archive/access/",
        "urls": ["data-y2d/{id}-data-beg*.txt.zip"],
        "ids": ["ARM00087576"],
        "newest": 1,
        "silent_after_hours": 96,
        "every_seconds": 21600,
    },
    "smn": {
        "root": "https://ssl.smn.gob.ar/dpd/",
        "urls": ["zipopendata.php?dato={id}"],
        "file_name": "{id}.zip",
        "ids": ["estaciones", "tiepre", "datohorario", "regtemp"],
        "silent_after_hours": 6,
        "every_seconds": 3600,
        "absent_texts": ["El archivo no existe"],
    },
    "metar": {
        "root": "https://aviationweather.gov/api/",
        "urls": ["data/metar?ids={id}&format=raw&hours=6"],
        "file_name": "metar.txt",
        "ids": _ARGENTINE_AIRPORTS,
        "month": "arrival",
        "silent_after_hours": 3,
        "every_seconds": 900,
        "pause_seconds": 1,
    },
    "jason3": {
        "root": "https://www.ncei.noaa.gov/data/oceans/jason3/ogdr/ogdr/",
        "urls": ["cycle*/JA3_*.nc"],
        "newest": 26,  # two days
        "unchanging": True,
        "silent_after_hours": 12,
        "every_seconds": 1800,
    },
}


def _with_buoy_files(table: Table) -> Table:
    """A buoy's own file has no position, which the station list gives."""
    return {"urls": ["activestations.xml", "data/realtime2/{id}.txt"]} if table.get("ids") else {}


def _in_one_request(table: Table) -> Table:
    ids = table["ids"]
    return {"ids": [",".join(ids)]} if isinstance(ids, list) and ids and all(isinstance(id, str) for id in ids) else {}


_ADJUSTMENTS: dict[str, Callable[[Table], Table]] = {"ndbc": _with_buoy_files, "metar": _in_one_request}


def with_preset(feed: Mapping[str, Any]) -> Table:
    """A feed's table with its `preset` spelt out. Raises `ValueError` if there is no such preset."""
    own = dict(feed)
    name = str(own.pop("preset"))
    if name not in PRESETS:
        raise ValueError(unknown("preset", name, PRESETS))
    # Whoever names another root does not expect requests to the public mirrors.
    table = {"source": "http", "refuse_pages": True} | PRESETS[name] | ({"mirrors": []} if "root" in own else {}) | own
    return table | (_ADJUSTMENTS[name](table) if name in _ADJUSTMENTS and "urls" not in own else {})
