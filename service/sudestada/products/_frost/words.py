"""What people read of the frost forecast."""

from .._seam import Label


def _degrees(en: str, es: str) -> Label:
    return Label(en, es, "°C")


STATUSES = {
    "ok": Label("", ""),
    "no_cloud": Label("no cloud report", "sin dato de nubes"),
    "no_wind": Label("no wind report", "sin dato de viento"),
    "no_report": Label("NO FORECAST: no temperature or dew point", "SIN PRONÓSTICO: falta temperatura o rocío"),
    "too_few_nights": Label(
        "NO FORECAST: under 30 nights of this season", "SIN PRONÓSTICO: menos de 30 noches de la época"
    ),
}
_METHODS = {
    "tmin": _degrees("Forecast minimum", "Mínima prevista"),
    "after_dewpoint": _degrees("From the dew point", "Según el rocío"),
    "after_wind": _degrees("With the wind", "Con el viento"),
    "after_cloud": _degrees("With the cloud", "Con las nubes"),
    "hindsight": _degrees("With the night's own wind and cloud", "Con el viento y las nubes de esa noche"),
    "persistence": _degrees("Persistence", "Persistencia"),
    "persistence_fit": _degrees("Regression on persistence", "Regresión sobre la persistencia"),
}
LABELS = (
    _METHODS
    | {f"method.{name}": Label(label.en, label.es) for name, label in _METHODS.items()}
    | {f"status.{name}": label for name, label in STATUSES.items()}
    | {f"within_{n}": Label(f"Share within {n} °C", f"Fracción dentro de {n} °C") for n in (1, 2, 3)}
    | {
        "status.ok": Label("complete", "completo"),
        "sample.issued": Label("as issued", "emitidos"),
        "sample.hindcast": Label("hindcast", "retrospectivos"),
        "forecasts": Label("Forecasts", "Pronósticos"),
        "verified": Label("Issued forecasts, verified", "Pronósticos emitidos, verificados"),
        "scores": Label("Scores out of sample", "Puntajes fuera de la muestra"),
        "fits": Label("Coefficients", "Coeficientes"),
        "platform": Label("Station", "Estación"),
        "time": Label("Issue", "Emisión", "UTC"),
        "night": Label("Night from", "Noche desde", "UTC"),
        "lead_h": Label("Before the night", "Antes de la noche", "h"),
        "low": _degrees("80 % range, from", "Rango del 80 %, desde"),
        "high": _degrees("80 % range, to", "Rango del 80 %, hasta"),
        "p_frost": Label("Chance of 0 °C or less", "Probabilidad de 0 °C o menos"),
        "p_ground_frost": Label("Chance of 3 °C or less", "Probabilidad de 3 °C o menos"),
        "observed": _degrees("Observed minimum", "Mínima observada"),
        "error": _degrees("Error", "Error"),
        "status": Label("Inputs", "Datos"),
        "hindcast": Label("Made afterwards", "Retrospectivo"),
        "dewpoint": _degrees("Dew point", "Punto de rocío"),
        "temperature": _degrees("Temperature", "Temperatura"),
        "wind": Label("Wind component", "Componente del viento", "m/s"),
        "cloud": Label("Cloud in oktas", "Nubosidad en octas"),
        "standard_error": _degrees("Standard error", "Error típico"),
        "fit_nights": Label("Nights fitted", "Noches del ajuste"),
        "b_one": _degrees("Constant", "Constante"),
        "b_dewpoint": Label("Of the dew point", "Del punto de rocío"),
        "b_temperature": Label("Of the temperature", "De la temperatura"),
        "b_wind": Label("Of the wind", "Del viento", "°C s/m"),
        "b_clear": _degrees("For a clear sky", "Por cielo despejado"),
        "b_overcast": _degrees("For an overcast sky", "Por cielo cubierto"),
        "sample": Label("Forecasts", "Pronósticos"),
        "method": Label("Method", "Método"),
        "n": Label("Nights", "Noches"),
        "bias": _degrees("Bias", "Sesgo"),
        "rmse": _degrees("RMSE", "RECM"),
        "skill": Label("Skill against persistence", "Destreza frente a la persistencia"),
        "pod": Label("Ground frosts foreseen", "Heladas de suelo previstas"),
        "far": Label("False alarm ratio", "Razón de falsas alarmas"),
        "frosts": Label("Frosts", "Heladas"),
        "brier": Label("Their Brier score", "Su puntaje de Brier"),
        "ground_frosts": Label("Ground frosts", "Heladas de suelo"),
        "ground_brier": Label("Their Brier score", "Su puntaje de Brier"),
        "in_range": Label("Share in the 80 % range", "Fracción en el rango del 80 %"),
    }
)

_STATIONS = """\
{% for row in stations %}
{{ row.label | text(24) }}{{ row.tmin | number(5) }}{{ row.low | number(6) }}{{ row.high | number(5) }}\
{{ (100 * row.p_frost) | number(8) }}{{ (100 * row.p_ground_frost) | number(8) }}\
{{ row.last_forecast | number(10, 1) }}{{ row.persistence | number(9, 1) }}  {{ statuses[row.status][language] }}
{% endfor %}
{% for row in scores %}
{% if loop.first %}

{{ words.scores }}
{{ words.score_columns }}
{% endif %}
{{ row.label | text(24) }} {{ words[row.sample] | text(14) }}{{ row.n | number(7) }}{{ row.bias | number(7, 1) }}\
{{ row.rmse | number(7, 1) }}{{ row.persistence | number(14, 1) }}
{% endfor %}

{{ words.limits }}
"""
TEMPLATES = {
    "en": """\
{% set language = "en" %}
{% set words = {"issued": "as issued", "hindcast": "hindcast",
  "scores": "Errors of this hour's forecasts in °C, each made from earlier data only",
  "score_columns": "Station                  Forecasts      Nights   Bias   RMSE   Persistence",
  "limits": "In the screen; the ground may freeze at 3 °C. A change of air mass during the night is not foreseen."} %}
MINIMUM TEMPERATURE AND FROST{{ ", EVENING UPDATE" if update }}
For the night from {{ night | utc }} to {{ end | utc }}, from the reports of {{ issue | utc }}.

                          Min 80 % range   Chance in % of         Last night
Station                    °C  from   to  ≤ 0 °C  ≤ 3 °C  forecast observed
"""
    + _STATIONS,
    "es": """\
{% set language = "es" %}
{% set words = {"issued": "emitidos", "hindcast": "retrospectivos",
  "scores": "Errores de los pronósticos de esta hora en °C, cada uno hecho solo con datos anteriores",
  "score_columns": "Estación                 Pronósticos    Noches  Sesgo   RECM  Persistencia",
  "limits": "En abrigo; con 3 °C puede helar en el suelo. No prevé un cambio de masa de aire durante la noche."} %}
TEMPERATURA MÍNIMA Y HELADAS{{ ", ACTUALIZACIÓN NOCTURNA" if update }}
Para la noche del {{ night | utc }} al {{ end | utc }}, con los datos del {{ issue | utc }}.

                          Mín Rango 80 %  Probabilidad, %     Noche anterior
Estación                   °C    de    a  ≤ 0 °C  ≤ 3 °C  prevista   medida
"""
    + _STATIONS,
}
