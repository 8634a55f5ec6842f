"""The text of a site's forecast."""

_TOTALS = """\
{% for row in rows %}
{{ row.time.strftime("%m-%d %H") }} {{ row.lead_h | number(5) }} {{ row.hs_best | number(6, 1) }}\
{{ "c" if row.corrected else " " }}{{ row.tp | number(5) }} {{ row.tm02 | number(5) }} {{ row.wave_dir | number(5) }} \
{{ row.wind_speed | number(7) }} {{ row.wind_dir | number(5) }}
{% endfor %}
"""
_THRESHOLDS = """{% for threshold in thresholds %} {{ threshold.rjust(8) }}{% endfor %}

MM-DD HH       m      m       m      m      m{% for threshold in thresholds %}        %{% endfor %}

"""
_RANGES = """\
{% for row in rows %}
{{ row.time.strftime("%m-%d %H") }} {{ row.hs | number(7, 1) }} {{ row.hs_best | number(6, 1) }}\
{{ "c" if row.corrected else " " }} {{ row.hs_low | number(6, 1) }} {{ row.hs_high | number(6, 1) }} \
{{ row.recent_rmse | number(6, 2) }}{% for chance in row.chances %} {{ chance.rjust(8) }}{% endfor %}

{% endfor %}
"""
_TRAINS = """\
{% for row in rows %}
{{ row.time.strftime("%m-%d %H") }}{% for train in row.trains %} | {{ train.name | text(2) }}\
{{ train.hs | number(4, 1) }} {{ train.tp | number(2) }} {{ train.wave_dir | number(3) }} \
{{ wind_sea if train.wind_sea else " " }}{% endfor %}

{% endfor %}
"""
ENGLISH = (
    """\
{% set wind_sea = "w" %}
WAVE FORECAST: {{ site }} ({{ lat | latitude }} {{ lon | longitude }})
Cycle of {{ cycle | utc }}, to {{ hours }} h
{% if degraded %}
DEGRADED: the latest winds did not come in time. After {{ own_hours }} h, they are from the run of {{ stand_in | utc }}.
{% endif %}
{% if hours < wanted_hours %}
SHORT FORECAST: the winds end at {{ hours }} h of {{ wanted_hours }} h in the data received. Nothing later is forecast.
{% endif %}
{% if spinning_up %}
COLD START: the model began from a flat sea on {{ flat_since | utc }}. Waves, above all swell, may be too low.
{% elif cold_start %}
Cold start: the model began from a flat sea on {{ flat_since | utc }}.
{% endif %}
{% if "boundary" in lacking %}
NO BOUNDARY WAVES: swell from outside the grid is missing, so waves may be too low.
{% endif %}
{% if "currents" in lacking %}
NO CURRENTS DATA: waves may be higher and steeper where a current opposes them.
{% endif %}
{% for before, after in gaps %}
DATA GAP: No winds between {{ before | utc }} and {{ after | utc }} were received; they were interpolated.
{% endfor %}
{% if iced %}
ICE: where there is no height, sea ice covers the site.
{% endif %}
{% if assimilated %}
Observed heights assimilated: {{ assimilated }}. Buoys and satellites that gave them: {{ assimilated_platforms }}.
{% elif assimilated_before %}
No observations were assimilated in this cycle; some were in earlier ones.
{% else %}
No observations were assimilated.
{% endif %}
{% if corrected %}
Heights marked c are corrected for the model's recent errors at buoy {{ buoy }}. Wave trains are not.
{% else %}
Heights are the model's, with no site correction.
{% endif %}
{% if highest %}

Highest significant height: {{ highest.hs_best | number(0, 1) }} m at {{ highest.time | utc }}.
{% endif %}

UTC       Lead     Hs    Tp  Tm02  From    Wind  From
MM-DD HH     h      m     s     s   deg     m/s   deg
"""
    + _TOTALS
    + """
{% if not some_history %}
There is too little history for an 80 % range, the chances of thresholds or a recent error\
{% if not buoy %}: no buoy reports from here{% elif spinning_up %} after a cold start{% else %} at buoy {{ buoy }}\
{% endif %}.
{% else %}
Hs should lie from Low to High 80 % of the time. RMSE is the recent error at buoy {{ buoy }} at that lead.
{% if thresholds %}
The last columns give the chance that Hs passes each threshold.
{% endif %}
{% if not all_history %}
Where there is a dash, there is too little history.
{% endif %}
UTC        Model     Hs     Low   High   RMSE"""
    + _THRESHOLDS
    + _RANGES
    + """\
{% endif %}

Wave trains, highest first: name, Hs (m), Tp (s), from (deg); w is wind sea. A train keeps its name.
"""
    + _TRAINS
    + """
Hs is the significant height; single waves can be twice as high. Directions are where waves and wind come from.
Tp is the peak period and Tm02 the mean period. Wind is the mean at 10 m (1 m/s is about 2 kt); gusts are stronger.
"""
)
SPANISH = (
    """\
{% set wind_sea = "v" %}
PRONÓSTICO DE OLAS: {{ site }} ({{ lat | latitude }} {{ lon | longitude }})
Ciclo del {{ cycle | utc }}, con un plazo de {{ hours }} h
{% if degraded %}
DEGRADADO: los últimos datos de viento no llegaron a tiempo. Después de {{ own_hours }} h se usa la corrida del \
{{ stand_in | utc }}.
{% endif %}
{% if hours < wanted_hours %}
PRONÓSTICO ACORTADO: los datos de viento cubren solo {{ hours }} h de las {{ wanted_hours }} h previstas.
{% endif %}
{% if spinning_up %}
ARRANQUE EN FRÍO: el modelo partió de un mar en calma el {{ flat_since | utc }}. Las olas, sobre todo el mar de \
fondo, pueden estar subestimadas.
{% elif cold_start %}
Arranque en frío: el modelo partió de un mar en calma el {{ flat_since | utc }}.
{% endif %}
{% if "boundary" in lacking %}
SIN DATOS DE CONTORNO: falta el mar de fondo de fuera de la grilla; las olas pueden estar subestimadas.
{% endif %}
{% if "currents" in lacking %}
SIN DATOS DE CORRIENTES: las olas pueden ser más altas y escarpadas donde una corriente se les opone.
{% endif %}
{% for before, after in gaps %}
FALTAN DATOS de viento entre el {{ before | utc }} y el {{ after | utc }}: se interpolaron.
{% endfor %}
{% if iced %}
HIELO: donde no hay altura, el hielo marino cubre el sitio.
{% endif %}
{% if assimilated %}
Alturas observadas asimiladas: {{ assimilated }}. Boyas y satélites que las midieron: {{ assimilated_platforms }}.
{% elif assimilated_before %}
No se asimilaron observaciones en este ciclo; sí en los anteriores.
{% else %}
No se asimilaron observaciones.
{% endif %}
{% if corrected %}
Las alturas marcadas con c se corrigieron según los errores recientes en la boya {{ buoy }}. Los trenes de olas, no.
{% else %}
Las alturas son las del modelo, sin corrección local.
{% endif %}
{% if highest %}

Mayor altura significativa: {{ highest.hs_best | number(0, 1) }} m el {{ highest.time | utc }}.
{% endif %}

UTC      Plazo     Hs    Tp  Tm02  Dir.  Viento  Dir.
MM-DD HH     h      m     s     s  grad     m/s  grad
"""
    + _TOTALS
    + """
{% if not some_history %}
El historial es insuficiente para dar un rango del 80 %, probabilidades de umbrales o un error reciente\
{% if not buoy %}: ninguna boya informa desde aquí{% elif spinning_up %} tras un arranque en frío\
{% else %} en la boya {{ buoy }}{% endif %}.
{% else %}
Hs debería quedar entre Inf. y Sup. el 80 % de las veces. RECM es el error reciente en la boya {{ buoy }} a ese plazo.
{% if thresholds %}
Las últimas columnas dan la probabilidad de que Hs supere cada umbral.
{% endif %}
{% if not all_history %}
Donde hay un guion, el historial es insuficiente.
{% endif %}
UTC       Modelo     Hs    Inf.   Sup.   RECM"""
    + _THRESHOLDS
    + _RANGES
    + """\
{% endif %}

Trenes de olas, de mayor a menor: nombre, Hs (m), Tp (s), dir. (grad); v es mar de viento. Cada uno conserva su nombre.
"""
    + _TRAINS
    + """
Hs es la altura significativa; olas aisladas pueden duplicarla. Las direcciones son de procedencia.
Tp es el período de pico y Tm02 el medio. El viento es el medio a 10 m (1 m/s son unos 2 kt); las ráfagas lo superan.
"""
)
