"""What people read of the extreme winds."""

from .._long_records import RECORD_LABELS
from .._seam import Label

METHODS = {
    "gumbel": Label("Gumbel, annual maxima", "Gumbel, máximos anuales"),
    "gev": Label("GEV, annual maxima", "GEV, máximos anuales"),
    "pot": Label("Peaks over threshold", "Picos sobre umbral"),
    "storms": Label("Independent storms", "Tormentas independientes"),
    "storms-paper": Label("Storms, as published", "Tormentas, según artículo"),
    "iec": Label("IEC 61400-1", "IEC 61400-1"),
    "iec-gust": Label("IEC 61400-1, gust", "IEC 61400-1, ráfaga"),
    "ewts-exact": Label("EWTS II, exact", "EWTS II, exacto"),
    "ewts-gumbel": Label("EWTS II, Gumbel form", "EWTS II, forma de Gumbel"),
    "ewts-gust": Label("EWTS II, 3 s gust", "EWTS II, ráfaga de 3 s"),
    "weibull": Label("Weibull", "Weibull"),
    "measured": Label("Highest measured", "Máximo medido"),
    "all": Label("Deciding", "Determinante"),
}
VARIABLES = {
    "wind_speed": Label("Wind", "Viento", "m/s"),
    "gust": Label("Gust", "Ráfaga", "m/s"),
    "hs": Label("Hs", "Hs", "m"),
}
CAUTIONS = {
    "daily": Label("These are daily values. If they are a day's means, gusts and 10-minute winds are far higher.",
                   "Son valores diarios. Si son medias del día, las ráfagas y el viento de 10 minutos son mayores."),
    "maxima": Label("They are taken as 10-minute means. If they are gusts, name their column gust.",
                    "Se toman como medias de 10 minutos. Si son ráfagas, llame gust a su columna."),
    "means": Label("These look like the means of months or years. It needs 10 years of their maxima.",
                   "Parecen medias de meses o de años. Requiere 10 años de sus máximos."),
    "heavy": Label("The GEV's tail is implausibly heavy (shape {shape:.2f}), as in a record of mixed origin.",
                   "La cola de la GEV es inverosímil (forma {shape:.2f}), como en una serie de origen mixto."),
    "exceeded": Label("A standard's 50-year value is too low here: {value:.1f} m/s has been measured.",
                      "El valor de 50 años de una norma resulta bajo aquí: ya se midieron {value:.1f} m/s."),
    "brief": Label("Only {years:.1f} years of data: the limits leave out how much years differ.",
                   "Solo {years:.1f} años de datos: los límites no incluyen la variación entre años."),
    "seasons": Label("Some months of the year are hardly observed, and may be the stormiest.",
                     "Algunos meses del año casi no tienen datos, y pueden ser los más tormentosos."),
    "sparse": Label("With {reports:.0f} reports a day, peaks between them are missed: values from maxima are low.",
                    "Con {reports:.0f} datos por día se pierden picos: los valores basados en máximos son bajos."),
    "no_ewts": Label("No EWTS II: it needs 10-minute or hourly means, and these are daily.",
                     "Sin EWTS II: requiere medias de 10 minutos u horarias, y estas son diarias."),
    "nothing": Label("No report has {variable}: it needs 10 years of them, or 8 months of mean winds.",
                     "Ningún dato tiene {variable}: requiere 10 años, u 8 meses de vientos medios."),
}  # fmt: skip
LABELS = (
    RECORD_LABELS
    | {f"method.{name}": label for name, label in METHODS.items()}
    | {f"variable.{name}": label for name, label in VARIABLES.items()}
    | {
        "levels": Label("Return levels", "Niveles de retorno"),
        "turbine": Label("Turbine class", "Clase de aerogenerador"),
        "fits": Label("Fitted distributions", "Distribuciones ajustadas"),
        "peaks": Label("Peaks of independent storms", "Picos de tormentas independientes"),
        "value": Label("Value", "Valor", "m/s; Hs: m"),
        "variable": Label("Variable", "Variable"),
        "v_ref": Label("Reference speed", "Velocidad de referencia", "m/s"),
        "v_e50": Label("Survival speed", "Velocidad de supervivencia", "m/s"),
        "turbine_class": Label("Class", "Clase"),
        "n": Label("Values", "Valores"),
        "years": Label("Years of data", "Años de datos"),
        "threshold": Label("Threshold", "Umbral", "m/s; Hs: m"),
        "location": Label("Location", "Posición", "m/s; Hs: m"),
        "scale": Label("Scale", "Escala", "m/s; Hs: m"),
        "shape": Label("Shape", "Forma"),
        "mean": Label("Mean wind", "Viento medio", "m/s"),
        "calm_share": Label("Share of calms", "Fracción de calmas"),
    }
)

_STATIONS = """\
{% for station in stations %}

{{ station.platform }}{{ ": " ~ words.none if not station.levels }}\
{% if station.levels %}: {{ variables[station.variable][language] }}, {{ station.first }}-{{ station.last }}; \
{{ words.highest }} {{ station.highest | number(0, 1) }} ({{ station.highest_year }})
{{ words.columns }}
{% else %}

{% endif %}
{% for row in station.levels %}
{{ methods[row.method][language] | text(26) }} {{ variables[row.variable][language] | text(13) }}\
{{ row.ten | number(7, 1) }}{{ row.value | number(7, 1) }}{{ row.low | number(7, 1) }} -{{ row.high | number(6, 1) }}\
{{ row.hundred | number(8, 1) }}
{% endfor %}
{% for row in station.turbine %}
{{ words.turbine % (row.turbine_class, row.v_ref, row.v_e50) }}
{% endfor %}
{% for remark in station.remarks %}
- {{ remark[language] }}
{% endfor %}
{% endfor %}

"""
TEMPLATES = {
    "en": """\
{% set language = "en" %}
{% set words = {"none": "NO ESTIMATE", "highest": "highest",
  "columns": "Method                     Variable        10 y   50 y   its limits     100 y",
  "turbine": "Turbine class %s: reference speed %.1f m/s, survival speed %.1f m/s."} %}
EXTREME VALUES
A 50-year value has a chance of 2 % of being exceeded in each year. Limits are of {{ (100 * confidence) | number }} %.
"""
    + _STATIONS
    + """\
{% if compares %}
"Storms, as published" ignores how many storms a year has: it is too low, and only for comparison.
{% endif %}
{% if classes %}
Speeds and classes hold at the anemometer's height; a hub is windier. Class S calls for a special design.
{% endif %}
""",
    "es": """\
{% set language = "es" %}
{% set words = {"none": "SIN ESTIMACIÓN", "highest": "máximo",
  "columns": "Método                     Variable        10 a   50 a   sus límites    100 a",
  "turbine": "Aerogenerador de clase %s: velocidad de referencia %.1f m/s, de supervivencia %.1f m/s."} %}
VALORES EXTREMOS
El valor de 50 años tiene un 2 % de probabilidad anual de ser superado. Límites del {{ (100 * confidence) | number }} %.
"""
    + _STATIONS
    + """\
{% if compares %}
"Tormentas, según artículo" ignora cuántas tormentas hay por año: es demasiado bajo y solo sirve para comparar.
{% endif %}
{% if classes %}
Velocidades y clases valen a la altura del anemómetro; en el buje hay más viento. La clase S exige un diseño especial.
{% endif %}
""",
}
