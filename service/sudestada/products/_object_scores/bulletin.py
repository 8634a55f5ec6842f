"""The bulletin of the object scores of one time."""

_BODY = """\
{% for case in cases %}

{{ variables.get(case.variable, case.variable) }} {{ case.level }} {{ case.threshold }} {{ case.units }}: \
{{ case.model }} +{{ case.lead_h | number }} h {{ words.against }} {{ case.against }}, {{ case.n }} {{ words.points }}
{{ words.forecast }} {{ case.forecast_matched }} / {{ case.forecast_objects }}. \
{{ words.observed }} {{ case.observed_matched }} / {{ case.observed_objects }}. \
{{ words.interest }} {{ case.median_interest | number(0, 2) }}.
{% for row in case.matches %}
{% if loop.first %}
{{ words.columns }}
{% endif %}
{{ row.cluster | number(7) }}  {{ row.lat | latitude | text(8) }} {{ row.lon | longitude | text(9) }} \
{{ row.centroid_km | number(9) }} {{ row.forecast_area | number(9) }} {{ row.observed_area | number(9) }} \
{{ row.interest | number(8, 2) }}
{% endfor %}
{% else %}

{{ words.nothing }}
{% endfor %}
{% if cases %}

{{ words.legend }}
{% endif %}
{% if left_out %}
{{ words.left_out }} {{ left_out }}.
{% endif %}
"""
_ENGLISH = """\
{% set words = {"against": "against", "points": "points", "forecast": "Matched forecast objects:",
  "observed": "Observed:", "interest": "Median interest:", "nothing": "No forecast could be compared.",
  "columns": "Cluster  Observed at        Offset km  Forecast  Observed Interest",
  "legend": "Forecast and Observed are areas, in grid points. Interest runs from 0 (unlike) to 1 (alike).",
  "left_out": "Forecasts that could not be compared:"} %}
{% set variables = {} %}
MODEL SCORES BY OBJECTS, {{ time | utc }}
"""
_SPANISH = """\
{% set words = {"against": "contra", "points": "puntos", "forecast": "Objetos pronosticados con par:",
  "observed": "Observados:", "interest": "Interés mediano:", "nothing": "No se pudo comparar ningún pronóstico.",
  "columns": "  Grupo  Observado en       Desvío km   Pronós. Observado  Interés",
  "legend": "Pronós. y Observado son áreas, en puntos de grilla. El interés va de 0 (distintos) a 1 (iguales).",
  "left_out": "Pronósticos que no se pudieron comparar:"} %}
{% set variables = {"rain": "lluvia", "humidity": "humedad", "wind_speed": "viento", "slp": "presión al mar",
  "temperature": "temperatura", "height": "altura", "ice": "hielo"} %}
VERIFICACIÓN DE MODELOS POR OBJETOS, {{ time | utc }}
"""
TEMPLATES = {"en": _ENGLISH + _BODY, "es": _SPANISH + _BODY}
