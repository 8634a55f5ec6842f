"""The labels of a search for breaks, and its part of a bulletin."""

from .._labels import SEA, WEATHER
from .._seam import Label

LABELS = {
    "breaks": Label("Breaks", "Saltos"),
    "searched": Label("Series examined", "Series examinadas"),
    "anomalies": Label("Monthly values and anomalies", "Valores y anomalías mensuales"),
    "critical": Label("Critical values", "Valores críticos"),
    "network": Label("Count across stations", "Recuento entre estaciones"),
    "platform": Label("Station", "Estación"),
    "variable": Label("Variable", "Variable"),
    "month": Label("Month", "Mes"),
    "size": Label("Size", "Magnitud"),
    "p_value": Label("p-value", "Valor p"),
    "cases": Label("Cases of γ > γc", "Casos de γ > γc"),
    "first_month": Label("First month", "Primer mes"),
    "last_month": Label("Last month", "Último mes"),
    "months": Label("Months with a value", "Meses con dato"),
    "longest_gap": Label("Longest gap, in months", "Mayor hueco, en meses"),
    "outcome": Label("Outcome", "Resultado"),
    "outcome.searched": Label("searched", "examinada"),
    "outcome.long_gap": Label("searched, but not counted: long gap", "examinada, fuera del recuento: hueco largo"),
    "outcome.too_short": Label("cannot tell: too short", "no se puede determinar: muy corta"),
    "value": Label("Monthly value", "Valor mensual"),
    "anomaly": Label("Anomaly", "Anomalía"),
    "gamma_sum": Label("Sum of γ above γc", "Suma de γ sobre γc"),
    "calendar_month": Label("Calendar month", "Mes del año"),
    "n": Label("Half-window, in months", "Semiventana, en meses"),
    "critical_gamma": Label("Critical γ", "γ crítico"),
    "examined": Label("Stations examined", "Estaciones examinadas"),
    "platforms": Label("Stations with γ > γc", "Estaciones con γ > γc"),
    "rank": Label("Rank", "Orden"),
    "stations_with_break": Label("Stations with a break within 3 months", "Estaciones con salto a 3 meses o menos"),
}
_SHARED = "temperature dewpoint humidity rain pressure slp wind_speed gust cloud sea_temperature hs tp"
VARIABLES = {name: (WEATHER | SEA)[name] for name in _SHARED.split()} | {
    "tmax": Label("Maximum temperature", "Temperatura máxima", "°C"),
    "tmin": Label("Minimum temperature", "Temperatura mínima", "°C"),
    "sunshine": Label("Sunshine", "Heliofanía", "h"),
    "series_value": Label("Value", "Valor"),
}
LABELS |= VARIABLES | {f"variable.{name}": label for name, label in VARIABLES.items()}

_SERIES = """\
{% for row in searched %}
{{ row.platform | text(10) }} {{ row.label[language] | text(28) }} \
{{ short % (row.months, fewest) if row.outcome == "too_short" else "%s - %s" % (row.first_month, row.last_month) }}\
{{ no_break if row.outcome != "too_short" and not row.breaks }}
{% for each in row.breaks %}
    {{ since }} {{ each.month }}: {{ "%+.4g" % (each.size | round(2) or each.size) }}\
{{ " " ~ row.label.unit if row.label.unit }} (p = {{ each.p_value | number(0, 3) }})
{% endfor %}
{% endfor %}
{% if shared %}

{{ together }}
{% for row in shared %}
{{ row.first }} - {{ row.last }}  {{ row.label[language] | text(28) }} {{ row.stations }}
{% endfor %}
{% endif %}

"""
SEARCH = {
    "en": """\
{% set language, since, no_break = "en", "Break, from", ": no break found" %}
{% set short = "cannot tell: %d months of the %d needed" %}
{% set together = "Breaks at several stations together, and at how many:" %}
"""
    + _SERIES
    + """\
Noise alone gives a break in about {{ "%g" % significance }} % of series. A break may be a change of climate, of \
instrument or of site.
""",
    "es": """\
{% set language, since, no_break = "es", "Salto, desde", ": no se hallaron saltos" %}
{% set short = "no se puede determinar: %d meses de los %d necesarios" %}
{% set together = "Saltos en varias estaciones a la vez, y en cuántas:" %}
"""
    + _SERIES
    + """\
Por puro azar aparece un salto en cerca del {{ "%g" % significance }} % de las series. Un salto puede ser un cambio de \
clima, de instrumental o de sitio.
""",
}
