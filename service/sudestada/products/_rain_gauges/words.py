"""The labels and the bulletin."""

from .._labels import PLACE_AND_TIME, words_of
from .._seam import Label

LABELS = (
    PLACE_AND_TIME
    | {
        "breaks": Label("Breaks", "Quiebres"),
        "gauges": Label("Gauges", "Pluviómetros"),
        "double_mass": Label("Yearly totals and their reference", "Totales anuales y su referencia"),
        "outliers": Label("Doubtful months", "Meses dudosos"),
        "series": Label("Filled monthly series", "Series mensuales completadas"),
        "day_estimates": Label("Filled days", "Días completados"),
        "withheld": Label("Errors of filling, on withheld data", "Errores del relleno, con datos reservados"),
        "spells": Label("Wet and dry spells", "Rachas lluviosas y secas"),
        "spell_lengths": Label("Spells by length", "Rachas según su duración"),
        "area_months": Label("Monthly area rain", "Lluvia areal mensual"),
        "area_days": Label("Daily area rain", "Lluvia areal diaria"),
        "weights": Label("Thiessen polygons", "Polígonos de Thiessen"),
        "outlines": Label("Outlines of the areas", "Contornos de las áreas"),
        "platform": Label("Station", "Estación"),
        "break_year": Label("First year after the break", "Primer año tras el quiebre"),
        "factor": Label("Factor for the earlier part", "Factor para el tramo anterior"),
        "factor_low": Label("Factor, lower limit", "Factor, límite inferior"),
        "factor_high": Label("Factor, upper limit", "Factor, límite superior"),
        "earliest_year": Label("Earliest likely year", "Primer año probable"),
        "latest_year": Label("Latest likely year", "Último año probable"),
        "p_value": Label("p-value", "Valor p"),
        "first": Label("First total", "Primer total"),
        "last": Label("Last total", "Último total"),
        "annual_mean": Label("Mean yearly rain", "Lluvia media anual", "mm"),
        "years_searched": Label("Years searched", "Años examinados"),
        "break_count": Label("Breaks", "Quiebres"),
        "outlier_count": Label("Doubtful months", "Meses dudosos"),
        "filled_months": Label("Months filled", "Meses completados"),
        "missing_months": Label("Months still missing", "Meses aún sin dato"),
        "year": Label("Year", "Año"),
        "month": Label("Month", "Mes"),
        "time": Label("Date", "Fecha"),
        "rain": Label("Rain", "Lluvia", "mm"),
        "reference": Label("Neighbours' rain", "Lluvia de los vecinos", "mm"),
        "expected": Label("Expected from the neighbours", "Esperado según los vecinos", "mm"),
        "deviations": Label("Standard deviations", "Desvíos estándar"),
        "round": Label("Round", "Pasada"),
        "wettest_day": Label("Wettest day", "Día más lluvioso", "mm"),
        "source": Label("Source", "Origen"),
        "missing_days": Label("Days missing", "Días faltantes"),
        "filled_days": Label("Days filled", "Días completados"),
        "outlier": Label("Doubtful", "Dudoso"),
        "corrected": Label("Corrected for breaks", "Corregida por quiebres", "mm"),
        "neighbours": Label("Filled from", "Completado con"),
        "step": Label("Totals", "Totales"),
        "method": Label("Method", "Método"),
        "n": Label("Values withheld", "Valores reservados"),
        "mean": Label("Measured mean", "Media medida", "mm"),
        "bias": Label("Bias", "Sesgo", "mm"),
        "rmse": Label("RMSE", "RECM", "mm"),
        "wet_bias": Label("Bias, wettest 5 %", "Sesgo, 5 % más lluvioso", "mm"),
        "wet_rmse": Label("RMSE, wettest 5 %", "RECM, 5 % más lluvioso", "mm"),
        "dry_bias": Label("Bias, driest 5 %", "Sesgo, 5 % más seco", "mm"),
        "dry_rmse": Label("RMSE, driest 5 %", "RECM, 5 % más seco", "mm"),
        "high_ratio": Label("99th percentile, filled over measured", "Percentil 99, estimado sobre medido"),
        "kind": Label("Spell", "Racha"),
        "days": Label("Length in days", "Duración en días"),
        "count": Label("Spells", "Rachas"),
        "mean_days": Label("Mean length in days", "Duración media en días"),
        "p95_days": Label("95th percentile in days", "Percentil 95 en días"),
        "longest_start": Label("Start of the longest", "Inicio de la más larga"),
        "longest_days": Label("Days of the longest", "Días de la más larga"),
        "longest_rain": Label("Rain of the longest", "Lluvia de la más larga", "mm"),
        "longest_normal": Label("Mean rain of those dates", "Lluvia media de esas fechas", "mm"),
        "longest_whole": Label("Both of its ends were measured", "Se midieron sus dos extremos"),
        "last_start": Label("Start of the last", "Inicio de la última"),
        "last_days": Label("Days of the last so far", "Días que lleva la última"),
        "area": Label("Area", "Área"),
        "filled_pct": Label("Area with filled values", "Área con valores estimados", "%"),
        "absent_pct": Label("Area without its own gauge", "Área sin su pluviómetro", "%"),
        "weight": Label("Weight", "Peso"),
        "area_km2": Label("Polygon", "Polígono", "km²"),
        "farthest_km": Label("Farthest point from the gauge", "Punto más alejado del pluviómetro", "km"),
    }
    | words_of(
        "source",
        """measured | measured | medido
        filled_days | filled day by day | completado día por día
        filled_month | filled as a whole | completado en su total
        missing | missing | sin dato""",
    )
    | words_of("step", "month | monthly | mensuales \n day | daily | diarios")
    | words_of("method", "several | 3 or 4 neighbours | 3 o 4 vecinos \n one | one neighbour | un vecino")
    | words_of("kind", "wet | wet | lluviosa \n dry | dry | seca")
)

_WORDS = {
    "en": """\
{% set title, no_break, unsearched = "RAIN-GAUGE NETWORK, up to", "None was found.", "not searched" %}
{% set breaks_head = "Breaks in the double-mass curves. Multiply the rain before that year by the factor.
In brackets, the 95 %% limits. Chance alone gives a break to about %g %% of gauges." % significance %}
{% set gauges_head = "Station                  Record            mm/year Breaks Doubtful Filled Missing   Dry   Wet" %}
{% set gauges_note = "Doubtful, filled and missing are months. Dry and wet are the longest spells, in days (wet: %g mm \
or more)." % wet_day_mm %}
{% set outliers_head = "Doubtful months, the latest of %d. They are kept as measured: a local storm can be the cause.
Station                  Month    Rain (mm)  Expected  Wettest day" % outlier_count %}
{% set areas_head = "Area rain by Thiessen polygons
Area                     Month    Rain (mm)  Filled (%)  No gauge (%)" %}
{% set withheld_head = "Errors of filling, on withheld data (mm). Filled values understate extremes: do not use them \
for design.
                                 Bias    RMSE  Wettest 5 %: bias    RMSE  Driest 5 %: bias" %}
{% set zeros = "%d dry days from %s, when %.0f mm are usual: check for missing days written as 0." %}
{% set words = {"month": "Months", "day": "Days", "several": "3 or 4 neighbours", "one": "one neighbour",
                "all": "Network"} %}
""",
    "es": """\
{% set title, no_break, unsearched = "RED PLUVIOMÉTRICA, hasta", "No se halló ninguno.", "sin examinar" %}
{% set breaks_head = "Quiebres en las curvas de doble masa. Multiplique la lluvia anterior a ese año por el factor.
Entre paréntesis, los límites del 95 %%. Por azar aparece un quiebre en cerca del %g %% de los pluviómetros." \
% significance %}
{% set gauges_head = "Estación                 Registro           mm/año Quieb.  Dudosos Compl.  Faltan  Seca Lluv." %}
{% set gauges_note = "Dudosos, completados y faltantes son meses. Seca y lluviosa (%g mm o más) son las rachas más \
largas, en días." % wet_day_mm %}
{% set outliers_head = "Meses dudosos, los últimos de %d. Se conservan como se midieron: pueden ser tormentas locales.
Estación                 Mes    Lluvia (mm)  Esperada   Día máximo" % outlier_count %}
{% set areas_head = "Lluvia areal por polígonos de Thiessen
Área                     Mes    Lluvia (mm)  Compl. (%)  Sin dato (%)" %}
{% set withheld_head = "Errores del relleno, con datos reservados (mm). Subestima los extremos: no lo use para diseño.
                                Sesgo    RECM  5 % húmedo: sesgo    RECM   5 % seco: sesgo" %}
{% set zeros = "%d días secos desde el %s, cuando lo usual son %.0f mm: revise si son faltantes escritos como 0." %}
{% set words = {"month": "Meses", "day": "Días", "several": "3 o 4 vecinos", "one": "un vecino", "all": "Red"} %}
""",
}
_BODY = """\
{{ title }} {{ last }}

{% for line in breaks_head.splitlines() %}
{{ line }}
{% endfor %}
{% for row in breaks %}
{{ labels[row.platform] | text(24) }} {{ row.break_year }} ({{ row.earliest_year }}-{{ row.latest_year }})  \
factor {{ row.factor | number(0, 2) }} ({{ row.factor_low | number(0, 2) }}-{{ row.factor_high | number(0, 2) }})
{% else %}
{{ no_break }}
{% endfor %}

{{ gauges_head }}
{% for row in gauges %}
{{ labels[row.platform] | text(24) }} {{ row.first | text(7) }} - {{ row.last | text(7) }}\
{{ row.annual_mean | number(8) }}{{ (row.break_count if row.years_searched else None) | number(7) }}\
{{ row.get("outlier_count") | number(9) }}{{ row.get("filled_months") | number(7) }}\
{{ row.get("missing_months") | number(8) }}{{ row.get("dry") | number(6) }}{{ row.get("wet") | number(6) }}\
  {{ unsearched if not row.years_searched }}
{% endfor %}
{{ gauges_note }}
{% for row in too_dry %}
{{ row.platform }}: {{ zeros % (row.longest_days, row.longest_start.strftime("%Y-%m-%d"), row.longest_normal) }}
{% endfor %}
{% for line in ("\\n" ~ outliers_head).splitlines() if outliers %}
{{ line }}
{% endfor %}
{% for row in outliers %}
{{ labels[row.platform] | text(24) }} {{ row.month }}{{ row.rain | number(11) }}{{ row.expected | number(10) }}\
{{ row.wettest_day | number(13) }}
{% endfor %}
{% for line in ("\\n" ~ areas_head).splitlines() if areas %}
{{ line }}
{% endfor %}
{% for row in areas %}
{{ (words.all if enclosed else row.area) | text(24) }} {{ row.month }}{{ row.rain | number(11, 1) }}\
{{ row.filled_pct | number(12) }}{{ row.absent_pct | number(14) }}
{% endfor %}
{% for line in ("\\n" ~ withheld_head).splitlines() if withheld %}
{{ line }}
{% endfor %}
{% for row in withheld %}
{{ (words[row.step] ~ ", " ~ words[row.method]) | text(29) }}{{ row.bias | number(8, 1) }}{{ row.rmse | number(8, 1) }}\
{{ row.wet_bias | number(19, 1) }}{{ row.wet_rmse | number(8, 1) }}{{ row.dry_bias | number(18, 1) }}
{% endfor %}
"""
TEMPLATES = {language: words + _BODY for language, words in _WORDS.items()}
