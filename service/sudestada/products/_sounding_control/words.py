"""The labels and the bulletin of quality control."""

from .._labels import PLACE_AND_TIME
from .._seam import Label
from .._soundings import template_words

WORDS = {
    "variable": {
        "pressure": Label("pressure", "presión", "hPa"),
        "height": Label("height", "altura", "m"),
        "temperature": Label("temperature", "temperatura", "°C"),
        "dewpoint": Label("dew point", "punto de rocío", "°C"),
        "humidity": Label("humidity", "humedad", "%"),
        "wind_dir": Label("wind direction", "dir. del viento", "°"),
        "wind_speed": Label("wind speed", "viento", "m/s"),
        "level": Label("whole level", "todo el nivel"),
        "sounding": Label("whole sounding", "todo el sondeo"),
        "lat": Label("latitude", "latitud", "°N"),
        "lon": Label("longitude", "longitud", "°E"),
        "elevation": Label("ground height", "altura del suelo", "m"),
    },
    "check": {
        "identifier": Label("not the station's", "no es la de la estación"),
        "repeat": Label("repeated", "repetido"),
        "time": Label("impossible date", "fecha imposible"),
        "range": Label("impossible value", "valor imposible"),
        "limits": Label("beyond the limits", "fuera de los límites"),
        "sign": Label("wrong sign", "signo erróneo"),
        "lapse": Label("superadiabatic layer", "capa superadiabática"),
        "inversion": Label("extreme inversion", "superinversión"),
        "humidity": Label("inconsistent humidity", "humedad inconsistente"),
        "pressure": Label("level out of place", "nivel fuera de lugar"),
        "height": Label("hydrostatic: height", "hidrostática: altura"),
        "temperature": Label("hydrostatic: temperature", "hidrostática: temperatura"),
        "thickness": Label("hydrostatic: thickness", "hidrostática: espesor"),
    },
    "action": {
        "corrected": Label("corrected", "corregido"),
        "removed": Label("removed", "eliminado"),
        "doubtful": Label("doubtful", "dudoso"),
    },
    "limits": {
        "argentina": Label("Argentine", "argentinos"),
        "global": Label("global", "globales"),
        "station": Label("the station's own", "propios de la estación"),
    },
}
LABELS = {
    "time": PLACE_AND_TIME["time"],
    "platform": Label("Station", "Estación"),
    "findings": Label("Corrections and doubts", "Correcciones y dudas"),
    "pressure": Label("Level", "Nivel", "hPa"),
    "variable": Label("Variable", "Variable"),
    "check": Label("Cause", "Causa"),
    "action": Label("Action", "Acción"),
    "original": Label("Reported", "Informado"),
    "corrected": Label("Corrected", "Corregido"),
    "summary": Label("Summary", "Resumen"),
    "levels": Label("Levels", "Niveles"),
    "limits": Label("Limits", "Límites"),
    "corrected_values": Label("Corrected", "Corregidos"),
    "removed_values": Label("Removed", "Eliminados"),
    "doubtful_values": Label("Doubtful", "Dudosos"),
} | {f"{column}.{word}": label for column, words in WORDS.items() for word, label in words.items()}

_ROWS = """\
{% for row in findings[:40] %}
{% set decimals = 0 if row.variable in ("height", "elevation") else 1 %}
{{ row.pressure | number(7, 1) }}  {{ variable.get(row.variable, row.variable) | text(20) }} \
{{ row.original | number(9, decimals) }} {{ row.corrected | number(9, decimals) }}  \
{{ action[row.action] | text(9) }}  {{ check.get(row.check, row.check) }}
{% endfor %}
"""
_ENGLISH = (
    """\
SOUNDING QUALITY CONTROL
Sounding {{ platform }}, {{ time | utc }}. Levels: {{ summary.levels }}. Limits: {{ limits[summary.limits] }}.

{% if findings %}
Corrected: {{ summary.corrected_values }}. Removed: {{ summary.removed_values }}. \
Doubtful, but kept: {{ summary.doubtful_values }}.

    hPa  Variable              Reported Corrected  Action     Cause
"""
    + _ROWS
    + """\
{% if findings[40:] %}
And {{ findings[40:] | length }} more, which are in the product's table.
{% endif %}
{% else %}
No error was found.
{% endif %}
"""
)
_SPANISH = (
    """\
CONTROL DE CALIDAD DEL SONDEO
Sondeo {{ platform }}, {{ time | utc }}. Niveles: {{ summary.levels }}. Límites: {{ limits[summary.limits] }}.

{% if findings %}
Corregidos: {{ summary.corrected_values }}. Eliminados: {{ summary.removed_values }}. \
Dudosos, que se conservan: {{ summary.doubtful_values }}.

    hPa  Variable             Informado Corregido  Acción     Causa
"""
    + _ROWS
    + """\
{% if findings[40:] %}
Y {{ findings[40:] | length }} más, que están en la tabla del producto.
{% endif %}
{% else %}
No se hallaron errores.
{% endif %}
"""
)
TEMPLATES = {"en": template_words(WORDS, "en") + _ENGLISH, "es": template_words(WORDS, "es") + _SPANISH}
