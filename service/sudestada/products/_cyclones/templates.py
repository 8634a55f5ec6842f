"""The bulletin's text."""

_MACROS = """\
{% macro at(fix) %}{{ fix.lat | latitude(1) }} {{ fix.lon | longitude(1) }}{% endmacro %}
{% macro hpa(fix, word) %}{% if fix.slp > 0 %}{{ fix.slp | number }} hPa {{ word }} {% endif %}{% endmacro %}
"""
_ENGLISH = """\
{% filter wrap(78) %}
CYCLONE WATCH: {{ model }}, {{ "run of" if is_forecast else "fields from" }} {{ cycle | utc }}, to {{ until | utc }}
{% for area in areas %}
{% if loop.first %}

EXPLOSIVE LOWS NEAR THE AREAS, UP TO {{ horizon | utc }}
{% endif %}
{{ area.name }}
{% for threat in area.threats %}
  {{ threat.en }}
{% else %}
  {{ "Cannot be ruled out." if area.doubt else "None in this run." }}
{% endfor %}
{% if area.doubt %}
  Caution: {{ area.doubt.en }}.
{% endif %}
{% endfor %}

LOWS
{% for low in lows %}
Low {{ low.system }}: {{ hpa(low.first, "at") }}{{ at(low.first) }} on {{ low.first.time | utc }}\
{% if low.towards %}, moving {{ low.towards.en }} at {{ low.knots }} kt{% elif low.stationary %}, almost stationary\
{% endif %}.{% if low.deepest %} Deepest, {{ hpa(low.deepest, "at") }}{{ at(low.deepest) }}, on \
{{ low.deepest.time | utc }}.{% endif %}{% if low.last %} Tracked to {{ hpa(low.last, "at") }}{{ at(low.last) }} on \
{{ low.last.time | utc }}.{% endif %}

{% if low.explosive %}
  EXPLOSIVE: it deepens {{ low.explosive.fall | number }} hPa in the {{ low.explosive.hours }} h to \
{{ low.explosive.time | utc }} ({{ low.explosive.bergerons | number(0, 1) }} bergerons).
{% endif %}
{% for one in low.drivers %}
  At {{ one.level }} hPa the vorticity tendency is most cyclonic on {{ one.time | utc }}, at \
{{ one.tendency | number(0, 1) }}·10⁻⁹/s². Leading term: {{ one.term.en | lower }}, \
{{ one.value | number(0, 1) }}·10⁻⁹/s².
{% endfor %}
{% if low.heating %}
  Greatest diabatic heating: {{ low.heating.heating | number(0, 2) }} W/kg at {{ low.heating.level }} hPa on \
{{ low.heating.time | utc }}.
{% endif %}
{% else %}
{{ "Not sought." if not searched else "No closed low near the areas." if areas else "No closed low." }}
{% endfor %}
{% if others %}
Other lows, in the table of tracks: {{ others }}.
{% endif %}
{% if jets is not none %}

STRONGEST LOW-LEVEL JETS
{% for jet in jets %}
{{ jet.time | utc }}: {{ jet.from.en }} {{ jet.wind_speed | number }} m/s at {{ jet.level | number }} hPa near \
{{ at(jet) }}, Bonner's category {{ jet.category }}.
{% else %}
None.
{% endfor %}
{% endif %}
{% for wind in isallobaric %}

ISALLOBARIC WIND
Strongest at {{ wind.platform }} ({{ at(wind) }}) on {{ wind.time | utc }}: {{ wind.from.en }} \
{{ wind.wind_speed | number }} m/s, with a tendency of {{ wind.pressure_change | number(0, 1) }} hPa in 3 h. It leaves \
out friction, and is no forecast of the wind.
{% endfor %}

LIMITS
{% for caveat in caveats %}
{{ caveat.en[0] | upper }}{{ caveat.en[1:] }}.
{% endfor %}
Lows are not sought over ground above {{ highest_ground | number }} m.
{% if areas %}
This is one run, not the list of warnings in force.
{% endif %}
{% endfilter %}
"""
_SPANISH = """\
{% filter wrap(78) %}
VIGILANCIA DE CICLONES: {{ model }}, {{ "corrida del" if is_forecast else "campos desde el" }} {{ cycle | utc }}, \
hasta el {{ until | utc }}
{% for area in areas %}
{% if loop.first %}

DEPRESIONES EXPLOSIVAS CERCA DE LAS ÁREAS, HASTA EL {{ horizon | utc }}
{% endif %}
{{ area.name }}
{% for threat in area.threats %}
  {{ threat.es }}
{% else %}
  {{ "No se descartan." if area.doubt else "Ninguna en esta corrida." }}
{% endfor %}
{% if area.doubt %}
  Atención: {{ area.doubt.es }}.
{% endif %}
{% endfor %}

DEPRESIONES
{% for low in lows %}
Depresión {{ low.system }}: {{ hpa(low.first, "en") }}{{ at(low.first) }} el {{ low.first.time | utc }}\
{% if low.towards %}, desplazándose hacia el {{ low.towards.es }} a {{ low.knots }} kt{% elif low.stationary %}, casi \
estacionaria{% endif %}.{% if low.deepest %} Mínimo de {{ hpa(low.deepest, "en") }}{{ at(low.deepest) }} el \
{{ low.deepest.time | utc }}.{% endif %}{% if low.last %} Última posición: {{ hpa(low.last, "en") }}{{ at(low.last) }} \
el {{ low.last.time | utc }}.{% endif %}

{% if low.explosive %}
  EXPLOSIVA: se profundiza {{ low.explosive.fall | number }} hPa en las {{ low.explosive.hours }} h previas al \
{{ low.explosive.time | utc }} ({{ low.explosive.bergerons | number(0, 1) }} bergerones).
{% endif %}
{% for one in low.drivers %}
  En {{ one.level }} hPa la tendencia de vorticidad más ciclónica se da el {{ one.time | utc }}, con \
{{ one.tendency | number(0, 1) }}·10⁻⁹/s². Predomina: {{ one.term.es | lower }}, \
{{ one.value | number(0, 1) }}·10⁻⁹/s².
{% endfor %}
{% if low.heating %}
  Máximo calor diabático: {{ low.heating.heating | number(0, 2) }} W/kg en {{ low.heating.level }} hPa el \
{{ low.heating.time | utc }}.
{% endif %}
{% else %}
{{ "No se buscaron." if not searched else "Ninguna depresión cerrada" ~ (" cerca de las áreas." if areas else ".") }}
{% endfor %}
{% if others %}
Otras depresiones, en la tabla de trayectorias: {{ others }}.
{% endif %}
{% if jets is not none %}

CORRIENTES EN CHORRO EN CAPAS BAJAS MÁS INTENSAS
{% for jet in jets %}
{{ jet.time | utc }}: del {{ jet.from.es }}, {{ jet.wind_speed | number }} m/s en {{ jet.level | number }} hPa cerca \
de {{ at(jet) }}, categoría {{ jet.category }} de Bonner.
{% else %}
Ninguna.
{% endfor %}
{% endif %}
{% for wind in isallobaric %}

VIENTO ISALOBÁRICO
Máximo en {{ wind.platform }} ({{ at(wind) }}) el {{ wind.time | utc }}: del {{ wind.from.es }}, \
{{ wind.wind_speed | number }} m/s, con una tendencia de {{ wind.pressure_change | number(0, 1) }} hPa en 3 h. No \
considera la fricción ni es un pronóstico del viento.
{% endfor %}

LIMITACIONES
{% for caveat in caveats %}
{{ caveat.es[0] | upper }}{{ caveat.es[1:] }}.
{% endfor %}
No se buscan depresiones sobre terreno de más de {{ highest_ground | number }} m.
{% if areas %}
Esta es una sola corrida, no la lista de avisos vigentes.
{% endif %}
{% endfilter %}
"""
TEMPLATES = {"en": _MACROS + _ENGLISH, "es": _MACROS + _SPANISH}
