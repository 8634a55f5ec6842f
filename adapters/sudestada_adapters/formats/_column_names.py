"""What the columns of a table mean, by their names in English, Spanish and Portuguese."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from .._settings import unknown
from ._seam import DecodeError
from ._units import Conversion, conversion

_LABELS = {
    "platform": "station station_id station_code station_number estacion estacao id buoy buoy_id boya boia site codigo "
    "codigo_estacion cod_estacion id_estacion nro_estacion codigo_estacao cd_estacao stn",
    "wmo": "omm_id omm wmo_id wmo_number codigo_omm nro_omm codigo_wmo traditional_station_identifier",
    "wigos": "wigos_id wigos_station_identifier wsi",
    "icao": "oaci icao_id icao_code codigo_oaci nrooaci",
    "local_id": "id_local codigo_local id_interno",
    "alias": "aliases other_names",
    "mission": "satellite satelite mision missao",
    "kind": "",
    "report": "",
    "name": "nombre nome station_name nombre_estacion nome_estacao dc_nome",
    "time": "datetime date_time timestamp fecha_hora data_hora valid_time fechahora datahora",
    "date": "fecha data data_medicao",
    "hour": "hora hora_medicao",
    "year": "ano anio",
    "month": "mes",
    "day": "dia",
    "minute": "minuto",
    "qc": "",
    "flags": "",
    "period_h": "",
    "rain_period_h": "",
    "lat": "latitude latitud vl_latitude",
    "lon": "longitude longitud long lng vl_longitude",
    "elevation": "elev altitude altitud elevacion alt altura vl_altitude",
}
_VARIABLES = {
    "hs": "hm0 swh wvht significant_wave_height wave_height altura_significativa altura_ola altura_onda",
    "hs_rms": "",
    "tp": "dpd peak_period periodo_pico",
    "tm02": "tz t02",
    "wave_dir": "mwd wave_direction direccion_ola direcao_onda",
    "wind_speed": "wspd wind viento vento velocidad_viento intensidad_viento vmed ff",
    "wind_dir": "wdir wind_direction direccion_viento",
    "gust": "gst wind_gust rafaga rajada racha rafaga_maxima viento_rafaga_maxima viento_maximo vmax_f",
    "gust_dir": "",
    "temperature": "temp temperatura air_temperature atmp tmed tmean tavg tair temperatura_bulbo_seco "
    "temperatura_compensada temperatura_abrigo_150cm",
    "dewpoint": "td dew_point dewp punto_rocio ponto_orvalho temperatura_punto_rocio temperatura_ponto_orvalho "
    "temperatura_rocio dew_point_temperature dewpoint_temperature rocio_medio",
    "sea_temperature": "sst wtmp water_temperature temperatura_agua temperatura_mar sea_surface_temperature",
    "tmax": "tx tmx t_max temp_max temperatura_maxima maxima temperatura_abrigo_150cm_maxima",
    "tmin": "tn tmn t_min temp_min temperatura_minima minima temperatura_abrigo_150cm_minima",
    "humidity": "rh hr ur hum humedad umidade relative_humidity humedad_relativa umidade_relativa",
    "pressure": "pres_est pres presion pressao station_pressure presion_estacion presion_nivel_estacion",
    "height": "",
    "slp": "mslp pnm pres_nm sea_level_pressure presion_nivel_mar",
    "qnh": "",
    "cloud": "nub nubosidad nebulosidade cloud_cover",
    "sunshine": "helio heliofania heliofania_efectiva insolacao",
    "rain": "prcp precip precipitation precipitacion precipitacao lluvia chuva pp rainfall precipitaciones "
    "precipitacion_pluviometrica prec p_mm",
    "rain_24h": "",
    "pet": "etp potential_evapotranspiration",
    "discharge": "streamflow caudal vazao qobs_m3s q_m3s",
    "series_value": "",
}
VARIABLES = tuple(_VARIABLES)
# Names of CRC-SAS and of INTA's SIGA whose unit is not ours, and is not stated.
_IMPLIED_UNITS = {
    "vmax_d": ("gust_dir", "decadeg"),
    "velocidad_viento_1000cm_media": ("wind_speed", "km/h"),
    "direccion_viento_1000cm": ("wind_dir", ""),
    "humedad_media_8_14_20": ("humidity", ""),
}
_SIGA_GUST = "velocidad_viento_maxima"
_FILLERS = (
    "de del do da la el al ao a y e of the at air aire ar atmosferica atmospheric daily diaria diario hourly horaria "
    "horario total acumulada accumulated mean avg average media medio promedio"
)
_SYNONYMS = {
    "temp": "t temperature temperatura",
    "max": "maxima maximo maximum",
    "min": "minima minimo minimum",
    "wind": "viento vento",
    "speed": "vel velocidad velocidade",
    "dir": "direction direccion direcao",
    "gust": "rafaga rafagas rajada",
    "pres": "pressure presion pressao",
    "station": "estacion estacao",
    "hum": "humidity humedad umidade",
    "rel": "relative relativa",
}
_STEMS = {word: stem for stem, words in _SYNONYMS.items() for word in words.split()} | dict.fromkeys(
    _FILLERS.split(), ""
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_DATE_PATTERN = re.compile(r"[ymdahs]{2,4}([/:. -]?[ymdahs]{2,4})+", re.IGNORECASE)
_MAPPED, _EXACT, _LOOSE = range(3)


class Column(NamedTuple):
    position: int
    heading: str
    unit: str
    convert: Conversion | None
    """None if the heading gives a unit that we do not know."""


@lru_cache(maxsize=1024)  # a feed repeats its headings
def plain(heading: str) -> str:
    letters = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "_", letters.lower()).strip("_")


def _gist(words: list[str]) -> tuple[str, ...]:
    """What is left of a name without its order, its language and its small words."""
    return tuple(sorted(filter(None, (_STEMS.get(word, word) for word in words))))


_MEANINGS = {alias: ours for ours, aliases in (_LABELS | _VARIABLES).items() for alias in (ours, *aliases.split())}
_GISTS = {_gist(alias.split("_")): ours for alias, ours in _MEANINGS.items() if alias not in ("maxima", "minima")}


def understand(headings: list[str], mapping: Mapping[str, str]) -> dict[str, list[Column]]:
    """The columns that best have each meaning: those in `mapping`, else known names, else names like those."""
    overrides = {plain(theirs): ours for theirs, ours in mapping.items()}
    siga = any(plain(heading).startswith("temperatura_abrigo_150cm") for heading in headings)
    ranked: dict[str, dict[int, list[Column]]] = {}
    for position, heading in enumerate(headings):
        renamed = overrides.get(plain(heading))
        if renamed is None and siga and plain(heading) == _SIGA_GUST:
            renamed = "gust (km/h)"
        meaning, unit, rank = _meaning(heading if renamed is None else renamed)
        if renamed and meaning is None:
            raise DecodeError(f"the setting `columns` has an {unknown('name', renamed, _LABELS | _VARIABLES)}")
        if meaning:
            unit = unit or (_stated_unit(heading, meaning) if renamed else "")
            column = Column(position, heading.strip(), unit.lower(), conversion(meaning, unit))
            ranked.setdefault(meaning, {}).setdefault(_MAPPED if renamed else rank, []).append(column)
    return {meaning: by_rank[min(by_rank)] for meaning, by_rank in ranked.items()}


def as_unit(text: str) -> str:
    return text.strip(" ()[]").replace(" ", "").replace("º", "°")


def _stated_unit(heading: str, meaning: str) -> str:
    """A unit in brackets that suits the meaning."""
    return next((unit for unit in map(as_unit, _BRACKETS.findall(heading)) if conversion(meaning, unit)), "")


@lru_cache(maxsize=1024)
def _meaning(heading: str) -> tuple[str | None, str, int]:
    """Our name for a heading, the unit that it states in brackets or as a suffix, and how sure the name is."""
    brackets = _BRACKETS.findall(heading)
    name = plain(re.split(r"[(\[]", heading)[0] if brackets else heading)
    if name in _IMPLIED_UNITS and not brackets:
        return *_IMPLIED_UNITS[name], _EXACT
    words = name.split("_")
    for rank in (_EXACT, _LOOSE):
        for cut in range(len(words), max(len(words) - (1 if brackets else 3), 0), -1):
            meaning = _MEANINGS.get("_".join(words[:cut])) if rank == _EXACT else _GISTS.get(_gist(words[:cut]))
            if meaning and brackets:
                remark = meaning in _LABELS and (
                    meaning in ("platform", "name") or _DATE_PATTERN.fullmatch(brackets[-1])
                )
                return meaning, "" if remark else _stated_unit(heading, meaning) or as_unit(brackets[-1]), rank
            if meaning and conversion(meaning, unit := "".join(words[cut:])):
                return meaning, unit, rank
    return None, "", _LOOSE
