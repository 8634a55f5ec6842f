"""The labels and the bulletin."""

from .._labels import PLACE_AND_TIME, WEATHER, words_of
from .._seam import Label

_STATES = """
    inside | inside | dentro
    outside | outside | fuera
    sustained | SUSTAINED | PERSISTENTE
    wet | wet | húmedo
    dry | dry | seco
    normal | normal | normal
"""
LABELS = (
    PLACE_AND_TIME
    | {f"variable.{name}": WEATHER[name] for name in ("tmax", "tmin", "temperature", "humidity")}
    | {
        "variable.vapour_pressure": Label("Vapour pressure", "Tensión de vapor", "hPa"),
        "variable.season_rain": Label("Filtered seasonal rain", "Lluvia estacional filtrada", "σ"),
        "status": Label("Status", "Estado"),
        "watch": Label("Against the reference", "Frente a la referencia"),
        "differences": Label("Monthly differences", "Diferencias mensuales"),
        "seasons": Label("Seasonal rain", "Lluvia estacional"),
        "periods": Label("Wet and dry periods", "Períodos húmedos y secos"),
        "noise": Label("Tests against filtered noise", "Pruebas frente a ruido filtrado"),
        "groups": Label("Groups of stations by linkage", "Grupos de estaciones por enlace"),
        "correlations": Label("Correlations", "Correlaciones"),
        "platform": Label("Station", "Estación"),
        "variable": Label("Variable", "Variable"),
        "reference": Label("Reference", "Referencia"),
        "period": Label("Last month or season", "Último mes o temporada"),
        "value": Label("Value", "Valor"),
        "low": Label("Lower limit", "Límite inferior"),
        "high": Label("Upper limit", "Límite superior"),
        "since": Label("Since", "Desde"),
        "months": Label("Months watched", "Meses vigilados"),
        "outside": Label("Months outside", "Meses fuera"),
        "by_chance": Label("Expected by chance", "Esperados por azar"),
        "false_alarm_pct": Label("False-alarm rate", "Tasa de falsas alarmas", "%"),
        "baseline_outside_pct": Label("Outside in the baseline", "Fuera en el período base", "%"),
        "first_sustained": Label("First sustained departure", "Primer apartamiento persistente"),
        "baseline_years": Label("Baseline", "Período base"),
        "baseline": Label("In the baseline", "En el período base"),
        "month": Label("Month", "Mes"),
        "difference": Label("Station less reference", "Estación menos referencia"),
        "side": Label("Below (-1) or above (1) the band", "Bajo (-1) o sobre (1) la banda"),
        "run": Label("Months in a row", "Meses seguidos"),
        "year": Label("Year in which the season ends", "Año en que termina la temporada"),
        "rain": Label("Rain", "Lluvia", "mm"),
        "low_pass": Label("Low pass", "Pasabajos", "mm"),
        "high_pass": Label("High pass", "Pasaaltos", "mm"),
        "standardised": Label("Standardised low pass", "Pasabajos estandarizado", "σ"),
        "state": Label("State", "Estado"),
        "provisional": Label("Provisional", "Provisorio"),
        "filled_months": Label("Months filled", "Meses completados"),
        "first_year": Label("First year", "Primer año"),
        "last_year": Label("Last year", "Último año"),
        "anomaly": Label("Accumulated anomaly", "Anomalía acumulada", "mm"),
        "p_value": Label("p-value", "Valor p"),
        "season_count": Label("Seasons", "Temporadas"),
        "mean": Label("Mean", "Media", "mm"),
        "slow_pct": Label("Slow variance", "Varianza lenta", "%"),
        "noise_slow_pct": Label("Slow variance of noise", "Varianza lenta del ruido", "%"),
        "p_slow": Label("p-value of the slow variance", "Valor p de la varianza lenta"),
        "spacing_y": Label("Years for each wet period", "Años por período húmedo"),
        "noise_spacing_y": Label("The same in noise", "Lo mismo en el ruido"),
        "cycle_y": Label("Strongest wave, in years", "Onda más fuerte, en años"),
        "p_cycle": Label("p-value of the wave", "Valor p de la onda"),
        "break_years": Label("Double-mass breaks", "Quiebres de doble masa"),
        "band": Label("Series", "Serie"),
        "group": Label("Group", "Grupo"),
        "linked_to": Label("Linked to", "Enlazada con"),
        "other": Label("Other station", "Otra estación"),
        "correlation": Label("Correlation", "Correlación"),
        "p_best": Label("p-value as the best of all", "Valor p como la mejor de todas"),
    }
    | words_of("status", _STATES)
    | words_of("state", _STATES)
    | words_of(
        "band", "raw | Unfiltered | Sin filtrar \n low_pass | Low pass | Pasabajos \n high_pass | High pass | Pasaaltos"
    )
)

_WORDS = {
    "en": """\
{% set language, title, against, since, group = "en", "CLIMATE WATCH, up to", "less", "since", "group" %}
{% set watch_note = "Monthly means less those of a reference, against the baseline's mean ± %g standard deviations \
for that calendar month. With known statistics, %.2f %% of months would fall outside by chance; with a short baseline, \
more do. Sustained means three or more months in a row on one side. The rule cannot tell which of the two stations \
changed, and a new climate takes ten years to describe." % (sigmas, nominal_pct) %}
{% set watch_head = "                          Month    Value            Band   Outside  By chance" %}
{% set rain_note = "Rain of months %d to %d, by the year in which they end, through a %g-year Gaussian filter. Wet and \
dry are beyond 0.75 standard deviations; the last seasons are provisional. Filtered noise has such periods too: only \
what is marked (!) stands out from it, and that happens by chance in one test of twenty. A trend or a break in the \
gauge can also be the cause." % (season[0], season[1], filter_years) %}
{% set usual, slow, cycle, broken = "no more slow change than noise", "slow change (!)", "wave of %.0f years (!)", \
"gauge breaks in" %}
{% set groups_note = "Groups by linkage. A station marked ? is linked no more closely than noise would be." %}
""",
    "es": """\
{% set language, title, against, since, group = "es", "VIGILANCIA CLIMÁTICA, hasta", "menos", "desde", "grupo" %}
{% set watch_note = "Medias mensuales menos las de una referencia, frente a la media ± %g desvíos estándar del período \
base para ese mes del año. Con estadísticos conocidos, el %.2f %% de los meses caería fuera por azar; con un período \
base corto, caen más. Persistente indica tres o más meses seguidos del mismo lado. La regla no distingue cuál de las \
dos estaciones cambió, y describir un clima nuevo lleva diez años." % (sigmas, nominal_pct) %}
{% set watch_head = "                          Mes      Valor           Banda     Fuera   Por azar" %}
{% set rain_note = "Lluvia de los meses %d a %d, según el año en que terminan, con un filtro gaussiano de %g años. \
Húmedo y seco superan 0.75 desvíos estándar; las últimas temporadas son provisorias. El ruido filtrado también tiene \
períodos así: solo se distingue de él lo marcado con (!), lo que ocurre por azar en una prueba de cada veinte. La \
causa también puede ser una tendencia o un quiebre del pluviómetro." % (season[0], season[1], filter_years) %}
{% set usual, slow, cycle, broken = "sin más variación lenta que el ruido", "variación lenta (!)", \
"onda de %.0f años (!)", "quiebres del pluviómetro en" %}
{% set groups_note = "Grupos por enlace. El enlace de una estación marcada con ? no supera al del ruido." %}
""",
}
_BODY = """\
{% filter wrap(110) %}
{{ title }} {{ month }}
{% if watch %}

{{ watch_note }}

{{ watch_head }}
{% endif %}
{% for row in watch %}
{% if loop.changed(row.platform, row.reference, row.baseline_years) %}
{{ labels[row.platform] }} {{ against }} {{ row.reference }}, {{ row.baseline_years }}
{% endif %}
  {{ words["variable." ~ row.variable][language] | text(23) }} {{ row.period }}{{ row.value | number(7, 2) }}\
{{ row.low | number(8, 2) }}{{ row.high | number(8, 2) }}{{ ("%d/%d" % (row.outside, row.months)).rjust(10) }}\
{{ row.false_alarm_pct | number(9, 1) }} %  {{ words["status." ~ row.status][language] }}\
{{ " %s %s" % (since, row.since) if row.since }}
{% endfor %}
{% if noise %}

{{ rain_note }}

{% endif %}
{% for row in noise %}
{% set now = last[row.platform] %}
{{ labels[row.platform] }}, {{ now.period }}: {{ words["status." ~ now.status][language] }} \
({{ now.value | number(0, 2) }}); {{ slow if row.p_slow <= level else usual }}\
{{ "; " ~ cycle % row.cycle_y if row.p_cycle <= level }}{{ "; %s %s" % (broken, row.break_years) if row.break_years }}
{% for state, own in periods | selectattr("platform", "eq", row.platform) | groupby("state") %}
    {{ words["status." ~ state][language] }}: {% for each in own %}{{ each.first_year }}\
{{ "-%d" % each.last_year if each.last_year > each.first_year }}{{ " (!)" if each.p_value <= level }}\
{{ ", " if not loop.last }}{% endfor +%}
{% endfor %}
{% endfor %}
{% if groups %}

{{ groups_note }}
{% endif %}
{% for band, rows in groups | groupby("band") %}
{% for number, own in rows | groupby("group") %}
  {{ words["band." ~ band][language] }}, {{ group }} {{ number }}:\
{% for row in own %} {{ row.platform }}{{ "?" if row.p_value > level }}{% endfor +%}
{% endfor %}
{% endfor %}
{% endfilter %}
"""
TEMPLATES = {language: words + _BODY for language, words in _WORDS.items()}
