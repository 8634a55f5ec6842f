"""The text, in the order of GMDSS: warnings, synopsis, forecasts."""

import json

from .words import COMPASS, SEA_STATES


def _start(language: str) -> str:
    compass = {point.en: point.text(language) for point in COMPASS}
    states = json.dumps([state.text(language) for state in SEA_STATES], ensure_ascii=False)
    return f"""\
{{% set compass = {json.dumps(compass)} %}}
{{% set states = {states} %}}
"""


_HEADING = """\
{% macro at(point) %}{{ point.lat | latitude(1) }} {{ point.lon | longitude(1) }}{% endmacro %}
{% filter wrap(78) %}
{% if heading %}
{{ heading }} {{ time.strftime("%d%H%M") }}
SECURITE
{% endif %}
"""
ENGLISH = (
    _start("en")
    + """\
{% macro span(low, high) %}{{ low }}{% if high != low %} to {{ high }}{% endif %}{% endmacro %}
{% macro sector(points) %}{{ points | join(" to ") if points else "variable" }}{% endmacro %}
{% macro wind(w) %}{% if w.peak == 0 %}calm{% else %}{{ sector(w["from"]) }} force {{ span(w.low, w.high) }}\
{% if w.peak > w.high %}, locally {{ w.peak }}{% endif %}{% endif %}{% endmacro %}
"""
    + _HEADING
    + """\
WEATHER AND SEA BULLETIN FOR SHIPPING, {{ time | utc }}
Issued by {{ issuer }}.
Mean wind in Beaufort force, sea state on the WMO scale, significant wave height in metres, pressure in hPa.
{% if cycle and cycle != time %}
DEGRADED: this cycle's forecast is missing. That of {{ cycle | utc }} stands in.
{% endif %}
{% for doubt in doubts %}
CAUTION: {{ doubt.en }}.
{% endfor %}

PART 1. WARNINGS
{% for warning in warnings %}
{{ warning.event.en | upper }}: {{ warning.place }}{% if warning.sent %} (issued {{ warning.sent | utc }}){% endif %}

{% for spell in warning.spells %}
  {{ spell.en }}
{% endfor %}
{% else %}
{% if all_clear %}
No warnings.
{% elif unwarned %}
This forecast reaches a warning threshold, though no warning was issued, for: {{ unwarned | join("; ") }}.
{% else %}
WARNINGS CANNOT BE RULED OUT: the latest guidance is incomplete.
{% endif %}
{% endfor %}

PART 2. SYNOPSIS AT {{ time | utc }}
{% if not synopsis %}
Not available: no sea-level pressure field covers the areas at this time.
{% else %}
{% if synopsis.run != time %}
From the model run of {{ synopsis.run | utc }}.
{% endif %}
{% for system in synopsis.systems %}
{% if system.new %}New {{ system.kind }} {{ system.first.slp }} expected near {{ at(system.first) }} by \
{{ system.first.time | utc }}{% else %}{{ system.kind | capitalize }} {{ system.first.slp }} at {{ at(system.first) }}\
{% endif %}
{% if system.last %}, {% if system.towards %}moving {{ system.towards }} at {{ system.knots }} kt\
{% else %}almost stationary{% endif %}
{{ {"low falling": " and deepening", "low rising": " and filling", "high falling": " and weakening", \
"high rising": " and building"}.get(system.kind ~ " " ~ system.trend, "") }}\
{{ " explosively" if system.get("explosive") and system.trend == "falling" else "" }}. \
Expected {{ system.last.slp }} at {{ at(system.last) }} by {{ system.last.time | utc }}{% endif %}.
{% else %}
The model shows no closed low or high in or near the areas.
{% endfor %}
Fronts and troughs are not analysed.
{% endif %}

PART 3. FORECASTS{% if cycle %}, VALID UNTIL {{ until | utc }}{% endif %}

{% for area in areas %}

{{ area.name }}
{% for period in area.periods %}
  {{ period.start | utc }} to {{ period.end | utc }}
    Wind {% if period.change %}{{ wind(period.change[0]) }}, becoming {{ wind(period.change[1]) }}\
{% elif period.wind %}{{ wind(period.wind) }}{% else %}not available{% endif %}.
{% set sea, swell = period.sea, period.swell %}
{% if sea %}
    Sea {{ span(states[sea.low], states[sea.high]) }}, {{ span(sea.hs_low, sea.hs_high) }} m\
{% if sea.peak > sea.high %}, locally {{ states[sea.peak] }}, {{ sea.hs_peak }} m\
{% elif sea.hs_peak >= sea.hs_high + 0.5 %}, locally {{ sea.hs_peak }} m{% endif %}.
{% endif %}
{% if swell %}
    Swell {{ sector(swell["from"]) }} up to {{ swell.hs }} m, period {{ span(swell.tp_low, swell.tp_high) }} s.
{% endif %}
{% if period.ice %}
    Sea ice covers {{ "part of " if sea else "" }}the area.
{% endif %}
{% else %}
  NO FORECAST IS AVAILABLE.
{% endfor %}
{% endfor %}

Gusts are stronger than the mean wind, and single waves can be twice the significant height. \
Weather, visibility and icing are not forecast.
{% endfilter %}
"""
)
SPANISH = (
    _start("es")
    + """\
{% macro span(low, high) %}{{ low }}{% if high != low %} a {{ high }}{% endif %}{% endmacro %}
{% macro sector(points) %}{% for point in points %}{{ "del " if loop.first else " al " }}{{ compass[point] }}\
{% else %}de dirección variable{% endfor %}{% endmacro %}
{% macro wind(w) %}{% if w.peak == 0 %}en calma{% else %}{{ sector(w["from"]) }} fuerza {{ span(w.low, w.high) }}\
{% if w.peak > w.high %}, localmente {{ w.peak }}{% endif %}{% endif %}{% endmacro %}
"""
    + _HEADING
    + """\
BOLETÍN METEOROLÓGICO PARA NAVEGANTES, {{ time | utc }}
Emitido por {{ issuer }}.
Viento medio en escala Beaufort, estado del mar en la escala de la OMM, altura significativa de las olas en metros, \
presión en hPa.
{% if cycle and cycle != time %}
DEGRADADO: falta el pronóstico de este ciclo. Se usa el del {{ cycle | utc }}.
{% endif %}
{% for doubt in doubts %}
ATENCIÓN: {{ doubt.es }}.
{% endfor %}

PARTE 1. AVISOS
{% for warning in warnings %}
{{ warning.event.es | upper }}: {{ warning.place }}{% if warning.sent %} (emitido el {{ warning.sent | utc }})\
{% endif %}

{% for spell in warning.spells %}
  {{ spell.es }}
{% endfor %}
{% else %}
{% if all_clear %}
No hay avisos.
{% elif unwarned %}
Este pronóstico alcanza un umbral de aviso, aunque no se emitió ninguno, en: {{ unwarned | join("; ") }}.
{% else %}
NO SE PUEDEN DESCARTAR AVISOS: la última información está incompleta.
{% endif %}
{% endfor %}

PARTE 2. SITUACIÓN SINÓPTICA DEL {{ time | utc }}
{% if not synopsis %}
No disponible: ningún campo de presión al nivel del mar cubre las áreas a esta hora.
{% else %}
{% if synopsis.run != time %}
Según la corrida del {{ synopsis.run | utc }}.
{% endif %}
{% for system in synopsis.systems %}
{% set name = "depresión" if system.kind == "low" else "anticiclón" %}
{% if system.new %}Se prevé {{ "una nueva" if system.kind == "low" else "un nuevo" }} {{ name }} de \
{{ system.first.slp }} cerca de {{ at(system.first) }} para el {{ system.first.time | utc }}\
{% else %}{{ name | capitalize }} de {{ system.first.slp }} en {{ at(system.first) }}{% endif %}
{% if system.last %}, {% if system.towards %}desplazándose hacia el {{ compass[system.towards] }} a \
{{ system.knots }} kt{% else %}casi {{ "estacionaria" if system.kind == "low" else "estacionario" }}{% endif %}
{{ {"low falling": " y profundizándose", "low rising": " y rellenándose", "high falling": " y debilitándose", \
"high rising": " e intensificándose"}.get(system.kind ~ " " ~ system.trend, "") }}\
{{ " en forma explosiva" if system.get("explosive") and system.trend == "falling" else "" }}. \
Se espera con {{ system.last.slp }} en {{ at(system.last) }} el {{ system.last.time | utc }}{% endif %}.
{% else %}
El modelo no muestra depresiones ni anticiclones cerrados en las áreas o sus cercanías.
{% endfor %}
No se analizan frentes ni vaguadas.
{% endif %}

PARTE 3. PRONÓSTICOS{% if cycle %}, VÁLIDOS HASTA EL {{ until | utc }}{% endif %}

{% for area in areas %}

{{ area.name }}
{% for period in area.periods %}
  Del {{ period.start | utc }} al {{ period.end | utc }}
    Viento {% if period.change %}{{ wind(period.change[0]) }}, luego {{ wind(period.change[1]) }}\
{% elif period.wind %}{{ wind(period.wind) }}{% else %}no disponible{% endif %}.
{% set sea, swell = period.sea, period.swell %}
{% if sea %}
    {{ span(states[sea.low], states[sea.high]) | capitalize }}, {{ span(sea.hs_low, sea.hs_high) }} m\
{% if sea.peak > sea.high %}, localmente {{ states[sea.peak] }}, {{ sea.hs_peak }} m\
{% elif sea.hs_peak >= sea.hs_high + 0.5 %}, localmente {{ sea.hs_peak }} m{% endif %}.
{% endif %}
{% if swell %}
    Mar de fondo {{ sector(swell["from"]) }} de hasta {{ swell.hs }} m, período de \
{{ span(swell.tp_low, swell.tp_high) }} s.
{% endif %}
{% if period.ice %}
    El hielo marino cubre {{ "parte del" if sea else "el" }} área.
{% endif %}
{% else %}
  NO HAY PRONÓSTICO DISPONIBLE.
{% endfor %}
{% endfor %}

Las ráfagas superan el viento medio, y olas aisladas pueden duplicar la altura significativa. \
No se pronostican el estado del tiempo, la visibilidad ni el engelamiento.
{% endfilter %}
"""
)
