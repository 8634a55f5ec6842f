"""The bulletin of a period's point scores."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import pandas as pd

_MOST_ROWS = 150
_SCORES = """\
{% for model, rows in scores %}

{{ words.model }} {{ model }}
{{ words.columns }}
{% for row in rows %}
{{ variables.get(row.variable, row.variable) | text(16) }} {{ row.level | text(8) }} {{ row.mask | text(8) }} \
{{ sources.get(row.source, row.source) | text(8) }} {{ row.lead_h | number(5) }} {{ row.n | number(7) }} \
{{ row.bias | number(8, 2) }} {{ row.rmse | number(8, 2) }} {{ row.units }}
{% endfor %}
{% else %}

{{ words.no_pairs }}
{% endfor %}
{% if more %}
{{ words.more }} {{ more }}
{% endif %}
{% for row in better %}
{% if loop.first %}

{{ words.better }}
{% endif %}
{{ variables.get(row.variable, row.variable) }} {{ row.level }} {{ row.mask }} +{{ row.lead_h | number }} h: \
{{ row.better }} ({{ row.model }} {{ row.mae | number(0, 2) }}, {{ row.other }} {{ row.other_mae | number(0, 2) }}; \
n = {{ row.n }})
{% endfor %}

{{ words.bias }}
{{ words.fates }}
{% for reason, n in fates %}
{{ n | number(9) }} {{ reasons[reason] }}
{% else %}
{{ 0 | number(9) }}
{% endfor %}
"""
_ENGLISH = """\
{% set words = {"model": "Model", "no_pairs": "No observation met a forecast.", "more": "Further rows in the table:",
  "columns": "Variable         Level    Area     Against  Lead h  Pairs     Bias     RMSE",
  "better": "Significantly smaller mean absolute error, on the same cases:",
  "bias": "Bias is forecast less observed. Levels: P in hPa, Z in metres, A in hours of rain.",
  "fates": "Observed values:"} %}
{% set variables = {} %}
{% set sources = {} %}
{% set reasons = {"paired": "paired", "flagged": "flagged", "no_period": "over hours that are not known",
  "other_level": "at other levels", "no_position": "without a position", "no_forecast": "at times without a forecast",
  "no_field": "of a variable, level or period that no forecast has", "off_grid": "outside the grid",
  "forecast_missing": "where the forecast has no value", "duplicate": "further in time than another report"} %}
MODEL SCORES AT POINTS
From {{ start | utc }} to {{ end | utc }}
"""
_SPANISH = """\
{% set words = {"model": "Modelo", "no_pairs": "Ninguna observación coincidió con un pronóstico.",
  "more": "Filas restantes en la tabla:",
  "columns": "Variable         Nivel    Área     Contra  Plazo h   Pares    Sesgo     RECM",
  "better": "Error absoluto medio significativamente menor, en los mismos casos:",
  "bias": "El sesgo es pronóstico menos observación. Niveles: P en hPa, Z en metros, A en horas de lluvia.",
  "fates": "Valores observados:"} %}
{% set variables = {"temperature": "temperatura", "dewpoint": "punto de rocío", "humidity": "humedad",
  "sea_temperature": "temp. del mar", "slp": "presión al mar", "pressure": "presión", "wind_speed": "viento",
  "gust": "ráfaga", "rain": "lluvia", "height": "altura"} %}
{% set sources = {"station": "estación", "sounding": "sondeo", "buoy": "boya"} %}
{% set reasons = {"paired": "con par", "flagged": "marcados", "no_period": "de horas que no se conocen",
  "other_level": "en otros niveles", "no_position": "sin posición", "no_forecast": "en horas sin pronóstico",
  "no_field": "de una variable, un nivel o un período sin pronóstico", "off_grid": "fuera de la grilla",
  "forecast_missing": "donde el pronóstico no tiene valor", "duplicate": "más lejos en el tiempo que otro reporte"} %}
VERIFICACIÓN DE MODELOS EN PUNTOS
Del {{ start | utc }} al {{ end | utc }}
"""
TEMPLATES = {"en": _ENGLISH + _SCORES, "es": _SPANISH + _SCORES}


def bulletin_values(tables: Mapping[str, pd.DataFrame], start: datetime, end: datetime) -> dict[str, Any]:
    """A long table keeps its shortest leads."""
    scores, comparison = tables["scores"], tables["comparison"]
    shown = scores.sort_values("lead_h", kind="stable").head(_MOST_ROWS).sort_index()
    return {
        "start": start,
        "end": end,
        "scores": [(model, rows.to_dict("records")) for model, rows in shown.groupby("model")],
        "more": len(scores) - len(shown),
        "better": comparison[comparison["better"] != ""].head(_MOST_ROWS).to_dict("records"),
        "fates": totals_by_reason(tables["observations"]),
    }


def totals_by_reason(fates: pd.DataFrame) -> list[tuple[str, int]]:
    """The paired first, then the commonest."""
    totals = [(str(reason), int(n)) for reason, n in fates.groupby("reason")["n"].sum().items()]
    return sorted(totals, key=lambda total: (total[0] != "paired", -total[1]))
