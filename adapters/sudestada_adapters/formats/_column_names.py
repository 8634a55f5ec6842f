"""What the columns of a table mean, by their names in English, Spanish and Portuguese."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from .._settings import unknown
from ._seam import DecodeError
from ._units import Conversion, conversion

_LABELS = {
    "platform": "station station_id estacion estacao id omm_id omm wmo wmo_id buoy boya boia site codigo",
    "mission": "satellite satelite mision missao",
    "kind": "",
    "name": "nombre nome station_name",
    "time": "datetime date_time timestamp fecha_hora data_hora valid_time",
    "date": "fecha data",
    "hour": "hora",
    "year": "ano anio",
    "month": "mes",
    "day": "dia",
    "minute": "minuto",
    "qc": "",
    "lat": "latitude latitud",
    "lon": "longitude longitud long lng",
    "elevation": "elev altitude altitud elevacion alt",
}
_VARIABLES = {
    "hs": "hm0 swh wvht significant_wave_height altura_significativa",
    "tp": "dpd peak_period periodo_pico",
    "tm02": "tz t02",
    "wave_dir": "mwd wave_direction",
    "wind_speed": "wspd viento vento velocidad_viento",
    "wind_dir": "wdir wind_direction direccion_viento",
    "gust": "gst rafaga rajada",
    "temperature": "temp temperatura air_temperature atmp",
    "dewpoint": "td dew_point dewp punto_rocio",
    "sea_temperature": "sst wtmp",
    "tmax": "tx t_max temp_max temperatura_maxima",
    "tmin": "tn t_min temp_min temperatura_minima",
    "pressure": "pres_est presion pressao",
    "height": "",
    "slp": "mslp pnm pres_nm",
    "rain": "prcp precip precipitation precipitacion precipitacao lluvia chuva pp rainfall",
}
VARIABLES = tuple(_VARIABLES)
_MEANINGS = {alias: ours for ours, aliases in (_LABELS | _VARIABLES).items() for alias in (ours, *aliases.split())}
_BRACKETED_UNIT = re.compile(r"(.*?)\s*[(\[]([^)\]]*)[)\]]\s*")


class Column(NamedTuple):
    position: int
    heading: str
    convert: Conversion | None
    """None if the heading gives a unit that we do not know."""


def understand(headings: list[str], mapping: Mapping[str, str]) -> dict[str, list[Column]]:
    """The columns that have each meaning. `mapping` overrides the names that are known."""
    overrides = {_plain(theirs): ours for theirs, ours in mapping.items()}
    columns: dict[str, list[Column]] = {}
    for position, heading in enumerate(headings):
        renamed = overrides.get(_plain(heading))
        meaning, unit = _meaning(heading if renamed is None else renamed)
        if renamed and meaning is None:
            raise DecodeError(f"the setting `columns` has an {unknown('name', renamed, _LABELS | _VARIABLES)}")
        if meaning:
            columns.setdefault(meaning, []).append(Column(position, heading.strip(), conversion(meaning, unit)))
    return columns


def _meaning(heading: str) -> tuple[str | None, str]:
    """Our name for a heading, and the unit that it states in brackets or as a suffix."""
    if bracketed := _BRACKETED_UNIT.fullmatch(heading):
        return _MEANINGS.get(_plain(bracketed[1])), bracketed[2].replace(" ", "").replace("º", "°")
    words = _plain(heading).split("_")
    for cut in range(len(words), max(len(words) - 3, 0), -1):
        meaning, unit = _MEANINGS.get("_".join(words[:cut])), "".join(words[cut:])
        if meaning and conversion(meaning, unit):
            return meaning, unit
    return None, ""


def _plain(heading: str) -> str:
    letters = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "_", letters.lower()).strip("_")
