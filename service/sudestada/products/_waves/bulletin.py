"""The text of a site's forecast."""

_ROWS = """\
{% for row in rows %}
{{ row.time.strftime("%m-%d %H") }} {{ row.lead_h | number(5) }} {{ row.hs | number(6, 1) }} \
{{ row.tp | number(5) }} {{ row.tm02 | number(5) }} {{ row.wave_dir | number(5) }} \
{{ row.wind_speed | number(7) }} {{ row.wind_dir | number(5) }}
{% endfor %}
"""
ENGLISH = (
    """\
WAVE FORECAST: {{ site }} ({{ lat | latitude }} {{ lon | longitude }})
Cycle of {{ cycle | utc }}, to {{ hours }} h
{% if hours < wanted_hours %}
SHORT FORECAST: the winds end at {{ hours }} h of {{ wanted_hours }} h.
{% endif %}
{% if spinning_up %}
COLD START: the model began from a flat sea on {{ flat_since | utc }}. Waves, above all swell, may be too low.
{% elif cold_start %}
Cold start: the model began from a flat sea on {{ flat_since | utc }}.
{% endif %}
{% for before, after in gaps %}
No winds between {{ before | utc }} and {{ after | utc }}: they were interpolated.
{% endfor %}

Highest significant height: {{ highest.hs | number(0, 1) }} m on {{ highest.time | utc }}.

UTC       Lead     Hs    Tp  Tm02  From    Wind  From
MM-DD HH     h      m     s     s   deg     m/s   deg
"""
    + _ROWS
    + """
Hs is the significant height; single waves can be twice as high. Directions are where waves and wind come from.
"""
)
SPANISH = (
    """\
PRONÓSTICO DE OLAS: {{ site }} ({{ lat | latitude }} {{ lon | longitude }})
Ciclo del {{ cycle | utc }}, a {{ hours }} h
{% if hours < wanted_hours %}
PRONÓSTICO ACORTADO: los vientos terminan a las {{ hours }} h de {{ wanted_hours }} h.
{% endif %}
{% if spinning_up %}
ARRANQUE EN FRÍO: el modelo partió de un mar en calma el {{ flat_since | utc }}. Las olas, sobre todo el mar de \
fondo, pueden estar subestimadas.
{% elif cold_start %}
Arranque en frío: el modelo partió de un mar en calma el {{ flat_since | utc }}.
{% endif %}
{% for before, after in gaps %}
Sin vientos entre {{ before | utc }} y {{ after | utc }}: se interpolaron.
{% endfor %}

Mayor altura significativa: {{ highest.hs | number(0, 1) }} m el {{ highest.time | utc }}.

UTC      Plazo     Hs    Tp  Tm02 Desde  Viento Desde
MM-DD HH     h      m     s     s  grad     m/s  grad
"""
    + _ROWS
    + """
Hs es la altura significativa; olas aisladas pueden duplicarla. Las direcciones son de procedencia.
"""
)
