"""What people read of the seasonal rain outlook."""

from .._seam import Label

MONTHS = (
    "January February March April May June July August September October November December",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
SEASONS = {
    "JFMAMJJASONDJF"[at : at + 3]: Label("JFMAMJJASONDJF"[at : at + 3], "EFMAMJJASONDEF"[at : at + 3])
    for at in range(12)
} | {"all": Label("All", "Todas")}
BASES = {
    "regression": Label("regression", "regresión"),
    "climatology": Label("climatology: no skill", "climatología: sin destreza"),
    "no_predictors": Label("climatology: no recent predictor", "climatología: sin predictor reciente"),
    "dry_season": Label("dry season: no terciles", "estación seca: sin terciles"),
    "too_few_years": Label("NO OUTLOOK: too few years", "SIN PERSPECTIVA: pocos años"),
}
USES = {
    "used": Label("used", "usado"),
    "stopped": Label("too old for this outlook", "demasiado antiguo para esta perspectiva"),
    "short": Label("too few years in common with the rain", "pocos años en común con la lluvia"),
}
SERIES = {
    "observed": Label("Observed", "Observada"),
    "forecast": Label("Regression", "Regresión"),
    "persistence": Label("Persistence", "Persistencia"),
}
PLOTS = {
    "terciles": Label("Chances of a dry, normal or wet season", "Probabilidad de un trimestre seco, normal o húmedo"),
    "map": Label("The outlook and the mean annual rain", "La perspectiva y la lluvia media anual"),
    "seasons": Label("Cross-validated correlation by season", "Correlación por trimestre, en validación cruzada"),
    "skill": Label("Cross-validated scores of this season", "Puntajes de este trimestre, en validación cruzada"),
    "region": Label("Mean rain anomaly of the stations", "Anomalía media de lluvia de las estaciones"),
    "patterns": Label("Pattern correlation with the observed", "Correlación con el patrón observado"),
    "components": Label("Principal components of seasonal rain", "Componentes principales de la lluvia trimestral"),
    "loadings": Label("The first two principal components", "Las dos primeras componentes principales"),
}
LABELS = (
    {f"season.{name}": label for name, label in SEASONS.items()}
    | {f"basis.{name}": label for name, label in BASES.items()}
    | {f"use.{name}": label for name, label in USES.items()}
    | {f"series.{name}": label for name, label in SERIES.items()}
    | {name: Label(f"Anomaly: {it.en.lower()}", f"Anomalía: {it.es.lower()}", "mm") for name, it in SERIES.items()}
    | {f"loading_{n}": Label(f"Loading on component {n}", f"Carga en la componente {n}") for n in (1, 2)}
    | {
        "outlook": Label("Outlook", "Perspectiva"),
        "skill": Label("Cross-validated scores", "Puntajes en validación cruzada"),
        "terms": Label("Regressions", "Regresiones"),
        "sources": Label("Indices and fields", "Índices y campos"),
        "hindcasts": Label("Hindcasts", "Pronósticos retrospectivos"),
        "region": Label("Mean of the stations", "Promedio de las estaciones"),
        "seasons": Label("Regional scores", "Puntajes regionales"),
        "components": Label("Principal components", "Componentes principales"),
        "loadings": Label("Loadings", "Cargas"),
        "phases": Label(
            "Regional scores by the index's strength", "Puntajes regionales según la intensidad del índice"
        ),
        "stations": Label("Stations", "Estaciones"),
        "platform": Label("Station", "Estación"),
        "name": Label("Name", "Nombre"),
        "lat": Label("Latitude", "Latitud", "°"),
        "lon": Label("Longitude", "Longitud", "°"),
        "filled_months": Label("Months filled", "Meses completados"),
        "annual_rain": Label("Mean annual rain", "Lluvia media anual", "mm"),
        "time": Label("Season from", "Trimestre desde", "UTC"),
        "season": Label("Season", "Trimestre"),
        "p_below": Label("Below normal", "Inferior a lo normal"),
        "p_normal": Label("Normal", "Normal"),
        "p_above": Label("Above normal", "Superior a lo normal"),
        "basis": Label("Basis", "Base"),
        "rain": Label("Rain", "Lluvia", "mm"),
        "normal": Label("Mean", "Media", "mm"),
        "lower_tercile": Label("Lower tercile", "Tercil inferior", "mm"),
        "upper_tercile": Label("Upper tercile", "Tercil superior", "mm"),
        "n": Label("Seasons counted", "Trimestres contados"),
        "first_year": Label("First year", "Primer año"),
        "last_year": Label("Last year", "Último año"),
        "correlation": Label("Correlation", "Correlación"),
        "p_value": Label("p of the correlation", "p de la correlación"),
        "relative_error": Label("Relative error", "Error relativo"),
        "climatology_error": Label("Relative error of climatology", "Error relativo de la climatología"),
        "rpss": Label("Ranked probability skill", "Destreza probabilística (RPSS)"),
        "persistence_correlation": Label("Correlation of persistence", "Correlación de la persistencia"),
        "persistence_error": Label("Relative error of persistence", "Error relativo de la persistencia"),
        "fisher_z": Label("Fisher's z against persistence", "z de Fisher frente a la persistencia"),
        "fisher_p": Label("p of Fisher's z", "p de la z de Fisher"),
        "has_skill": Label("Has skill", "Con destreza"),
        "predictors": Label("Predictors", "Predictores"),
        "predictor": Label("Predictor", "Predictor"),
        "step": Label("Step", "Paso"),
        "coefficient": Label("Rain for a standard deviation", "Lluvia por desvío estándar", "mm"),
        "first_month": Label("First month", "Primer mes"),
        "last_month": Label("Last month", "Último mes"),
        "use": Label("Use", "Uso"),
        "pattern_correlation": Label("Pattern correlation", "Correlación de patrones"),
        "persistence_pattern": Label("Pattern correlation of persistence", "Correlación de patrones, persistencia"),
        "first_index": Label("First index at issue", "Primer índice al emitir", "σ"),
        "series": Label("Series", "Serie"),
        "component": Label("Component", "Componente"),
        "share": Label("Variance", "Varianza", "%"),
        "noise_share": Label("95 % limit of noise", "Límite del 95 % del ruido", "%"),
        "significant": Label("Significant", "Significativa"),
        "phase": Label("Index", "Índice"),
        "phase.strong": Label("beyond ±1 σ", "fuera de ±1 σ"),
        "phase.weak": Label("within ±1 σ", "dentro de ±1 σ"),
    }
)

_ROWS = """\
{% for row in stations %}
{{ row.label | text(22) }}{{ (100 * row.p_below) | number(6) }}{{ (100 * row.p_normal) | number(7) }}\
{{ (100 * row.p_above) | number(6) }}{{ row.lower_tercile | number(7) }}{{ row.upper_tercile | number(6) }}\
{{ row.rain | number(9) }}{{ row.n | number(6) }}  {{ words[row.basis][language] }}\
{{ ", r = " ~ row.correlation | number(0, 2) if row.basis == "regression" }}
{% endfor %}

{% for row in sources %}
Predictor {{ row.predictor | text(20) }} {{ row.first_month }} - {{ row.last_month }}: {{ words[row.use][language] }}
{% endfor %}
"""
_SEASONS = '{% for name in seasons %}{{ words[name][language] }}{{ "." if loop.last else ", " }}{% endfor %}\n\n'
TEMPLATES = {
    "en": """\
{% set language = "en" %}
SEASONAL RAIN OUTLOOK
For {{ period.first.en }} to {{ period.last.en }}, from data before {{ issue }}.

{% if skilful %}
The regression has skill at {{ skilful }} of {{ stations | length }} stations. Climatology means equal chances.
{% else %}
No station has a forecast with skill for this season: climatology is issued, with equal chances.
{% endif %}

                          Chance in % of   Normal range Expected
Station                  dry normal   wet   from    to       mm Years  Basis
"""
    + _ROWS
    + """
Dry and wet are the lowest and highest thirds of the years counted; r is the correlation on withheld years.
{% if filled_months %}
Months of past rain that were estimated from neighbours: {{ filled_months }}.
{% endif %}
Seasons with skill at some station: {{ "none." if not seasons }}"""
    + _SEASONS,
    "es": """\
{% set language = "es" %}
PERSPECTIVA ESTACIONAL DE LLUVIA
De {{ period.first.es }} a {{ period.last.es }}, con datos anteriores a {{ issue }}.

{% if skilful %}
La regresión tiene destreza en {{ skilful }} de {{ stations | length }} estaciones. Climatología: igual probabilidad.
{% else %}
Ninguna estación tiene un pronóstico con destreza para este trimestre: se emite la climatología.
{% endif %}

                          Probabilidad, %  Rango normal Esperada
Estación                seco normal  húm.     de     a       mm  Años  Base
"""
    + _ROWS
    + """
Seco y húmedo son los tercios inferior y superior de los años contados; r es la correlación en años apartados.
{% if filled_months %}
Meses de lluvia pasada que se estimaron con los vecinos: {{ filled_months }}.
{% endif %}
Trimestres con destreza en alguna estación: {{ "ninguno." if not seasons }}"""
    + _SEASONS,
}
