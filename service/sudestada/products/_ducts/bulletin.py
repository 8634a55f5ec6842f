"""The duct bulletin."""

from .._soundings import template_words
from .labels import WORDS

_LAYERS = """\
{% for layer in layers %}
{{ layer.base_m | number(6) }} {{ layer.top_m | number(6) }} {{ layer.m_deficit | number(8, 1) }} \
{{ layer.m_deficit_error | number(6, 1) }} {{ layer.max_angle_deg | number(7, 2) }} \
{{ layer.duct_base_m | number(9) }} {{ layer.lowest_frequency_mhz | number(10) }}  {{ grade[layer.grade] }}
{% endfor %}
"""
_BENDING = """\
{% for name, rows in bending | groupby("refraction") | reverse %}
{{ refraction[name] | capitalize }}: \
{% for row in rows[:6] %}{{ row.base_m | number }}-{{ row.top_m | number }}{{ ", " if not loop.last }}{% endfor %}\
{{ ", …" if rows[6:] }} m.
{% endfor %}
"""
_BEAMS = """\
{% for beam in radar.beams %}
{{ beam.elevation_deg | number(9, 2) }} {{ beam.height_error_m | number(12) }} {{ beam.ground_km | number(10) }}  \
{{ fate[beam.fate] }}{{ " (" ~ grade[beam.grade] ~ ")" if beam.grade }}
{% endfor %}
"""
_ENGLISH = (
    """\
RADAR DUCTS
Sounding {{ platform }}, {{ time | utc }}
{% for caution in cautions %}
{{ caution.en }}
{% endfor %}

{% for duct in ducts %}
SIGNIFICANT DUCT, {{ kind[duct.kind] }}: \
{{ "" if duct.kind == "unknown" else "from " ~ duct.duct_base_m | number ~ " " }}\
up to {{ "at least " if duct.open_top }}{{ duct.top_m | number }} m.
{% endfor %}
{% if shortfall == "levels" %}
Cannot tell: too few levels near the ground have pressure, height, temperature and dew point.
{% elif shortfall == "coarse" %}
Cannot tell{{ " of others" if ducts }}: only the standard levels were reported, and a duct may lie between them.
{% elif shortfall == "partial" %}
Cannot tell outside {{ examined }} m: levels or humidity are missing.
{% endif %}
{% if examined and not layers %}
No trapping layer{{ " in what was reported" if shortfall }}.
{% elif layers %}
{% if not ducts %}
No duct of significance{{ " in what was reported" if shortfall }}: these layers are weak beside the sonde's error.
{% endif %}

  Base    Top  Deficit  Error   Angle Duct base Traps over  Grade
     m      m  M units      M degrees         m        MHz
"""
    + _LAYERS
    + """\

Angle: of the steepest trapped ray. Significant: a deficit of {{ "%g" % significant }} times its error or more.
{% endif %}
"""
    + _BENDING
    + """\
{% for radar in radars %}

Radar {{ radar.name }}. Height error: the beam less its standard height, at {{ radar.range_km | number }} km.
Elevation Height error  At ground  Beam
  degrees            m         km
"""
    + _BEAMS
    + """\
{% endfor %}
{% if examined %}

Heights are above ground. Examined: {{ examined }} m.
{% endif %}
{% if altered %}
Values that quality control corrected or removed: {{ altered }}.
{% endif %}
{% if doubtful %}
CAUTION: quality control doubts values that were used here: {{ doubtful }}.
{% endif %}
"""
)
_SPANISH = (
    """\
CONDUCTOS DE RADAR
Sondeo {{ platform }}, {{ time | utc }}
{% for caution in cautions %}
{{ caution.es }}
{% endfor %}

{% for duct in ducts %}
CONDUCTO SIGNIFICATIVO, {{ kind[duct.kind] }}: \
{{ "" if duct.kind == "unknown" else "desde " ~ duct.duct_base_m | number ~ " " }}\
hasta {{ "al menos " if duct.open_top }}{{ duct.top_m | number }} m.
{% endfor %}
{% if shortfall == "levels" %}
No se puede determinar: muy pocos niveles bajos tienen presión, altura, temperatura y punto de rocío.
{% elif shortfall == "coarse" %}
No se puede determinar{{ " si hay otros" if ducts }}: solo hay niveles tipo, y entre ellos puede haber un conducto.
{% elif shortfall == "partial" %}
No se puede determinar fuera de {{ examined }} m: faltan niveles o humedad.
{% endif %}
{% if examined and not layers %}
Sin capas de atrapamiento{{ " en lo informado" if shortfall }}.
{% elif layers %}
{% if not ducts %}
Sin conductos significativos{{ " en lo informado" if shortfall }}: estas capas son débiles frente al error de la sonda.
{% endif %}

  Base   Tope  Déficit  Error  Ángulo  Base del     Atrapa  Grado
                                       conducto      desde
     m      m  unid. M      M  grados         m        MHz
"""
    + _LAYERS
    + """\

Ángulo: el máximo de un rayo atrapado. Significativo: déficit de {{ "%g" % significant }} veces su error o más.
{% endif %}
"""
    + _BENDING
    + """\
{% for radar in radars %}

Radar {{ radar.name }}. Error de altura: la del haz menos la estándar, a {{ radar.range_km | number }} km.
Elevación Error altura Toca suelo  Haz
   grados            m         km
"""
    + _BEAMS
    + """\
{% endfor %}
{% if examined %}

Alturas sobre el suelo. Examinado: {{ examined }} m.
{% endif %}
{% if altered %}
Valores que el control de calidad corrigió o eliminó: {{ altered }}.
{% endif %}
{% if doubtful %}
ATENCIÓN: valores usados aquí que el control de calidad considera dudosos: {{ doubtful }}.
{% endif %}
"""
)
TEMPLATES = {"en": template_words(WORDS, "en") + _ENGLISH, "es": template_words(WORDS, "es") + _SPANISH}
