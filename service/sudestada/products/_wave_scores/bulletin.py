"""The text of the running scores."""

_ROWS = """\
{% for row in rows %}
{{ kinds[row.kind] | text(10) }} {{ row.lead_h | number(5) }} {{ row.n | number(8) }} {{ row.bias | number(7, 2) }} \
{{ row.rmse | number(7, 2) }} {{ (100 * row.scatter_index) | number(7) }}  {{ yes if row.assimilated else "no" }}
{% else %}
{{ no_pairs }}
{% endfor %}
"""
ENGLISH = (
    """\
{% set kinds = {"buoy": "Buoys", "altimeter": "Altimeters"} %}
{% set no_pairs, yes = "No observation met a forecast.", "yes" %}
{% set reasons = {"flagged": "flagged", "no_position": "without a position", "no_forecast": "without a forecast",
                  "spin_up": "during spin-up", "off_grid": "outside the grid or on land", "ice": "in ice",
                  "few_samples": "with few samples", "noisy": "noisy", "isolated": "isolated",
                  "inhomogeneous": "unlike their track"} %}
WAVE FORECAST SCORES: significant height, the {{ days }} days to {{ day.strftime("%Y-%m-%d") }}
{% for warning in warnings %}
{% if warning.name == "falling_skill" %}
FALLING SKILL: against {{ kinds[warning.subject] | lower }}, the error of the last days is \
{{ warning.value | number(0, 1) }} times the earlier one.
{% else %}
DRIFT: {{ warning.subject }} reads {{ (100 * warning.value) | abs | number }} % \
{{ "higher" if warning.value > 0 else "lower" }} than it did, against the model.
{% endif %}
{% endfor %}

Against     Lead    Pairs    Bias    RMSE Scatter  Assimilated
               h                m       m       %
"""
    + _ROWS
    + """
Bias is forecast less observed. The scatter index is the standard deviation of the error over the observed mean.
Assimilated: the forecast had taken in heights from the same buoy or satellite, so the score is not independent.
Observations of the last day: {{ used }} used\
{% for row in unused %}, {{ row.n }} {{ reasons[row.reason] }}{% endfor %}.
"""
)
SPANISH = (
    """\
{% set kinds = {"buoy": "Boyas", "altimeter": "Altímetros"} %}
{% set no_pairs, yes = "Ninguna observación coincidió con un pronóstico.", "sí" %}
{% set reasons = {"flagged": "marcadas", "no_position": "sin posición", "no_forecast": "sin pronóstico",
                  "spin_up": "durante el arranque", "off_grid": "fuera de la grilla o en tierra", "ice": "en hielo",
                  "few_samples": "con pocas muestras", "noisy": "ruidosas", "isolated": "aisladas",
                  "inhomogeneous": "discordantes con su traza"} %}
VERIFICACIÓN DEL PRONÓSTICO DE OLAS: altura significativa, {{ days }} días hasta el {{ day.strftime("%Y-%m-%d") }}
{% for warning in warnings %}
{% if warning.name == "falling_skill" %}
PÉRDIDA DE CALIDAD: contra {{ kinds[warning.subject] | lower }}, el error de los últimos días es \
{{ warning.value | number(0, 1) }} veces el anterior.
{% else %}
DERIVA: {{ warning.subject }} mide un {{ (100 * warning.value) | abs | number }} % \
{{ "más" if warning.value > 0 else "menos" }} que antes, respecto del modelo.
{% endif %}
{% endfor %}

Contra     Plazo    Pares   Sesgo    RECM   Disp.  Asimiladas
               h                m       m       %
"""
    + _ROWS
    + """
El sesgo es pronóstico menos observación. El índice de dispersión es el desvío del error sobre la media observada.
Asimiladas: el pronóstico incorporó alturas de la misma boya o satélite, así que el resultado no es independiente.
Observaciones del último día: {{ used }} usadas\
{% for row in unused %}, {{ row.n }} {{ reasons[row.reason] }}{% endfor %}.
"""
)
