"""The bulletins' wording."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import pandas as pd

from .._seam import Bulletin

_BALANCE_ROWS = """\
{% for row in rows %}
{{ row.label | text(24) }}{% for name in columns %}{{ row[name] | number(8, 1) }}{% endfor %}\
{{ row.field_capacity | number(6) }}{{ (row.days if "days" in row else row.storage_percentile) | number(6) }}  \
{{ [conditions[row.get("condition", "")], "FAO-56" if row.pet_method == "fao56" else "", remarks[row.status]] \
| select | join(", ") }}{{ " (%d %s)" % (row.missing_days, days_missing) if row.missing_days }}\
{{ " " ~ rain_filled % row.filled_days if row.get("filled_days") }}
{% endfor %}
"""
_OUTLOOK_ROWS = """\
{% for row in rows %}
{{ (row.label if row.lead == 1 else "") | text(24) }} {{ row.month }}\
{% for name in columns %}{{ row[name] | number(7) }}{% endfor %}\
{{ row.skill | number(7, 2) }}{{ row.years | number(6) }}
{% endfor %}
"""
_WORDS = {
    "en": """\
{% set days_missing, rain_filled = "d missing", "RAIN OF %d d FILLED FROM NEIGHBOURS" %}
{% set remarks = {"ok": "", "provisional": "provisional", "missing_days": "NO BALANCE: too few days",
                  "no_position": "NO BALANCE: position unknown", "no_normals": "NO BALANCE: under a year of data"} %}
{% set conditions = {"": "", "deficit": "deficit", "equilibrium": "equilibrium", "excess": "excess",
                     "excess_saturated": "excess on saturated soil"} %}
""",
    "es": """\
{% set days_missing, rain_filled = "d sin dato", "LLUVIA DE %d d ESTIMADA CON VECINOS" %}
{% set remarks = {"ok": "", "provisional": "provisorio", "missing_days": "SIN BALANCE: faltan días",
                  "no_position": "SIN BALANCE: posición desconocida",
                  "no_normals": "SIN BALANCE: menos de un año de datos"} %}
{% set conditions = {"": "", "deficit": "déficit", "equilibrium": "equilibrio", "excess": "exceso",
                     "excess_saturated": "exceso con suelo saturado"} %}
""",
}
_MONTH = {
    "en": """\
SOIL WATER BALANCE, {{ month.strftime("%Y-%m") }}
In millimetres. The balance is the excess less the deficit. FC is the field capacity.
Pctl is the storage's percentile among the station's years for this month; it takes ten years.

Station                     Rain     PET Storage     AET  Excess Deficit Balance    FC  Pctl
""",
    "es": """\
BALANCE HÍDRICO DEL SUELO, {{ month.strftime("%Y-%m") }}
En milímetros. El balance es el exceso menos el déficit. CC es la capacidad de campo.
Pctl es el percentil del almacenaje entre los años de la estación para este mes; requiere diez años.

Estación                  Lluvia     ETP  Almac.     ETR  Exceso Déficit Balance    CC  Pctl
""",
}
_SO_FAR = {
    "en": """\
SOIL WATER IN THE MONTH SO FAR, {{ month.strftime("%Y-%m-%d") }}
An estimate, in millimetres, for the month's first days. The monthly balance will replace it. FC is the field capacity.

Station                     Rain     PET Storage     AET  Excess Deficit Balance    FC  Days
""",
    "es": """\
AGUA DEL SUELO EN LO QUE VA DEL MES, {{ month.strftime("%Y-%m-%d") }}
Estimación, en milímetros, para los primeros días del mes. La reemplazará el balance mensual.
CC es la capacidad de campo.

Estación                  Lluvia     ETP  Almac.     ETR  Exceso Déficit Balance    CC  Días
""",
}
_PROVISIONAL = {
    "en": "Provisional: the storage still depends on an estimate for the start of the record or for a gap in it.",
    "es": "Provisorio: el almacenaje aún depende de una estimación para el inicio del registro o un mes sin datos.",
}
_OUTLOOK = {
    "en": """\
SOIL WATER OUTLOOK FROM THE END OF {{ month.strftime("%Y-%m") }}
The present storage under the weather of each earlier year. It uses no weather forecast.
Low, median and high are the 10th, 50th and 90th percentiles of the storage at the month's end; normal is the median
of past years. Dry and wet are the chances of a storage in the lowest or the highest third of past years.
Skill is that of past outlooks from this calendar month: 1 is perfect, and 0 or less is no better than climatology.

                                 ------- Storage (mm) ------ ---- Chance (%) ----
Station                  Month      Low Median   High Normal    Dry    Wet Excess  Skill Years
""",
    "es": """\
PERSPECTIVA DEL AGUA DEL SUELO DESDE FINES DE {{ month.strftime("%Y-%m") }}
El almacenaje actual con el tiempo de cada año anterior. No utiliza ningún pronóstico meteorológico.
Bajo, medio y alto son los percentiles 10, 50 y 90 del almacenaje a fin de mes; normal es la mediana histórica.
Seco y húmedo son las probabilidades de un almacenaje en el tercio inferior o superior de los años anteriores.
Hab. es la habilidad de las perspectivas pasadas desde este mes: 1 es perfecta; 0 o menos, no supera a la climatología.

                                 ----- Almacenaje (mm) ----- - Probabilidad (%) -
Estación                 Mes       Bajo  Medio   Alto Normal   Seco Húmedo Exceso   Hab.  Años
""",
}


def _balance(heading: Mapping[str, str], language: str) -> str:
    footnote = "{% if provisional %}\n\n" + _PROVISIONAL[language] + "\n{% endif %}\n"
    return _WORDS[language] + heading[language] + _BALANCE_ROWS + footnote


MONTHLY = {
    language: "{% if outlook %}\n"
    + heading
    + _OUTLOOK_ROWS
    + "{% else %}\n"
    + _balance(_MONTH, language)
    + "{% endif %}"
    for language, heading in _OUTLOOK.items()
}
TO_DATE = {language: _balance(_SO_FAR, language) for language in _SO_FAR}


def of_stations(time: datetime, balance: pd.DataFrame, names: Mapping[str, str]) -> Bulletin:
    rows = _rows(balance, names)
    columns = ["rain", "pet", "storage", "aet", "excess", "deficit", "balance"]
    provisional = any(row["status"] == "provisional" for row in rows)
    return Bulletin(
        "stations", {"outlook": False, "month": time, "columns": columns, "rows": rows, "provisional": provisional}
    )


def of_outlook(month: datetime, outlook: pd.DataFrame, names: Mapping[str, str]) -> Bulletin:
    columns = ["storage_p10", "storage_p50", "storage_p90", "normal", "chance_dry", "chance_wet", "chance_excess"]
    return Bulletin("outlook", {"outlook": True, "month": month, "columns": columns, "rows": _rows(outlook, names)})


def station_label(platform: str, names: Mapping[str, str]) -> str:
    return f"{platform} {names.get(platform, '')}".rstrip()


def _rows(table: pd.DataFrame, names: Mapping[str, str]) -> list[dict[str, Any]]:
    rows = [dict(zip(table.columns, values, strict=True)) for values in table.to_numpy(object).tolist()]
    return [row | {"label": station_label(row["platform"], names)} for row in rows]
