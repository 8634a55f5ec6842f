"""What people read of a basin."""

from .._seam import Label

LABELS = {f"reach_{k}": Label(f"In reach {k}", f"En el tramo {k}", "mm") for k in (1, 2, 3)} | {
    "days": Label("Sub-basins by day", "Subcuencas por día"),
    "totals": Label("The whole basin", "La cuenca entera"),
    "events": Label("Floods and droughts", "Inundaciones y sequías"),
    "forecast": Label("Forecast by sub-basin", "Pronóstico por subcuenca"),
    "forecast_totals": Label("Forecast for the whole basin", "Pronóstico para la cuenca entera"),
    "parameters": Label("Parameters", "Parámetros"),
    "scores": Label("Scores of the calibration", "Puntajes de la calibración"),
    "comparison": Label("Flows of the calibration", "Caudales de la calibración"),
    "state": Label("State for the next day", "Estado para el día siguiente"),
    "normals": Label("Sums for estimating gaps", "Sumas para estimar faltantes"),
    "map": Label("Share flooded and in drought", "Fracción inundada y en sequía"),
    "subbasin": Label("Sub-basin", "Subcuenca"),
    "time": Label("Day", "Día", "UTC"),
    "discharge": Label("Discharge", "Caudal", "m³/s"),
    "observed": Label("Measured discharge", "Caudal medido", "m³/s"),
    "gr4j": Label("GR4J's discharge", "Caudal de GR4J", "m³/s"),
    "flood_km2": Label("Flooded", "Área inundada", "km²"),
    "flood_days": Label("Days of flood", "Días de inundación"),
    "flood_peak_km2": Label("Most flooded", "Máxima área inundada", "km²"),
    "drought_km2": Label("In drought", "Área en sequía", "km²"),
    "drought_days": Label("Days of drought", "Días de sequía"),
    "drought_peak_km2": Label("Most in drought", "Máxima área en sequía", "km²"),
    "rain": Label("Rain", "Lluvia", "mm"),
    "rain_estimated": Label("Rain estimated", "Lluvia estimada"),
    "pet": Label("Potential evapotranspiration", "Evapotranspiración potencial", "mm"),
    "pet_estimated": Label("PET estimated", "ETP estimada"),
    "evaporation": Label("Evapotranspiration", "Evapotranspiración real", "mm"),
    "base_flow": Label("Base flow", "Flujo base", "mm"),
    "spill": Label("Net spill to neighbours", "Trasvase neto a las vecinas", "m³/s"),
    "surface": Label("On the surface", "En superficie", "mm"),
    "soil": Label("In the soil", "En el suelo", "mm"),
    "aquifer": Label("In the aquifer", "En el acuífero", "mm"),
    "front": Label("Soaked in during this storm", "Infiltrado en esta tormenta", "mm"),
    "level": Label("Level of the ponds", "Cota del agua", "m"),
    "water_table": Label("Water table", "Cota freática", "m"),
    "beyond_heights": Label("Above all the ground", "Sobre todo el terreno"),
    "warm_up": Label("In the first year", "En el primer año"),
    "gap_days": Label("Days without rain data", "Días sin datos de lluvia"),
    "days_run": Label("Days run", "Días simulados"),
    "setup": Label("Setup", "Configuración"),
    "run": Label("Model run", "Corrida del modelo"),
    "kind": Label("Kind", "Tipo"),
    "kind.flood": Label("flood", "inundación"),
    "kind.drought": Label("drought", "sequía"),
    "start": Label("From", "Desde", "UTC"),
    "end": Label("To", "Hasta", "UTC"),
    "duration_days": Label("Days", "Días"),
    "peak_km2": Label("Largest area", "Área máxima", "km²"),
    "ongoing": Label("Goes on", "En curso"),
    "parameter": Label("Parameter", "Parámetro"),
    "value": Label("Value", "Valor"),
    "low": Label("Lower bound", "Cota inferior"),
    "high": Label("Upper bound", "Cota superior"),
    "origin": Label("Origin", "Origen"),
    "origin.set": Label("set", "fijado"),
    "origin.fitted": Label("fitted", "ajustado"),
    "origin.default": Label("default", "por omisión"),
    "at_bound": Label("At a bound", "En una cota"),
    "period": Label("Period", "Período"),
    "period.fit": Label("fit", "ajuste"),
    "period.check": Label("check", "verificación"),
    "model": Label("Model", "Modelo"),
    "model.basin": Label("This model", "Este modelo"),
    "model.gr4j": Label("GR4J", "GR4J"),
    "n": Label("Days", "Días"),
    "kge": Label("Kling-Gupta efficiency", "Eficiencia de Kling-Gupta"),
    "kge_root": Label("The same of square roots", "La misma de las raíces"),
    "nse": Label("Nash-Sutcliffe efficiency", "Eficiencia de Nash-Sutcliffe"),
    "r": Label("Correlation", "Correlación"),
    "spread_ratio": Label("Ratio of deviations", "Cociente de desvíos"),
    "volume_ratio": Label("Ratio of volumes", "Cociente de volúmenes"),
    "variable": Label("Variable", "Variable"),
    "month": Label("Month", "Mes"),
    "total": Label("Total", "Total", "mm"),
}

_TODAY = """\
{% for row in subbasins %}
{{ row.subbasin | text(22) }}{{ row.rain | number(6, 1) }}{{ "*" if row.rain_estimated else " " }}\
{{ row.discharge | number(10, 1) }}{{ row.flood_km2 | number(10, 1) }}{{ row.flood_days | number(6) }}\
{{ row.drought_km2 | number(10, 1) }}{{ row.drought_days | number(6) }}
{% endfor %}

"""
_AHEAD = """\
{% for row in ahead %}
{{ (row.time | utc)[:10] | text(22) }}{{ row.rain | number(6, 1) }}{{ row.discharge | number(11, 1) }}\
{{ row.flood_km2 | number(10, 1) }}{{ row.drought_km2 | number(16, 1) }}
{% endfor %}
{% filter wrap(78) %}
"""
TEMPLATES = {
    "en": """\
FLOODS AND DROUGHTS
For {{ day }}, the 24 h to {{ end | utc }}. All but the rain is modelled.

Of {{ area | number }} km², {{ total.flood_km2 | number }} are flooded and {{ total.drought_km2 | number }} \
in drought. Outflow: {{ total.discharge | number(0, 1) }} m³/s.

                        Rain  Discharge         Flooded      In drought
Sub-basin                 mm       m³/s       km²  days       km²  days
"""
    + _TODAY
    + """\
{% if ahead %}
OUTLOOK FOR THE WHOLE BASIN
{% else %}
NO OUTLOOK: no forecast of rain covers the basin.
{% endif %}
"""
    + _AHEAD
    + """\
{% if ahead %}
On the rain of {{ runs }}.
{% endif %}
{% for row in floods %}
Flood in {{ row.subbasin }} from {{ (row.start | utc)[:10] }} to {{ "at least " if row.open }}\
{{ (row.end | utc)[:10] }}, over up to {{ row.peak | number(0, 1) }} km².
{% endfor %}

{% if silent %}
* NO RAIN DATA in {{ silent }}. The month's mean stands in, so a storm may have been missed.
{% endif %}
{% if estimated.rain or estimated.pet %}
Days of the last 30 that were estimated in some sub-basin: {{ estimated.rain }} for rain, and {{ estimated.pet }} \
for evaporation.
{% endif %}
{% if beyond %}
Water stands above all the ground that is described in {{ beyond }}.
{% endif %}
{% for row in scores %}
{{ "GR4J baseline" if row.model == "gr4j" else "Kling-Gupta efficiency" }} at {{ row.subbasin }}: \
{{ row.kge | number(0, 2) }} on {{ row.n }} days not used for fitting.
{% endfor %}
{% if uncalibrated %}
NOT CALIBRATED: {{ uncalibrated }} of {{ subbasins | length }} sub-basins run on set or default parameters.
{% endif %}
{% if assumed %}
The flooded area of {{ assumed }} rests on an assumed relief of 5 m.
{% endif %}
Flooded means under more than {{ flood_cm | number }} cm of water, and drought under \
{{ percent.critical_moisture | number }} % of field capacity. Days count from {{ percent.flood_share | number }} % \
and {{ percent.drought_share | number }} % of a sub-basin. Areas and lowland spill have been checked only on \
constructed cases.
{% endfilter %}
""",
    "es": """\
INUNDACIONES Y SEQUÍAS
Día {{ day }}, 24 h hasta el {{ end | utc }}. Salvo la lluvia, todo es simulado.

De {{ area | number }} km², hay {{ total.flood_km2 | number }} inundados y {{ total.drought_km2 | number }} \
en sequía. Caudal de salida: {{ total.discharge | number(0, 1) }} m³/s.

                      Lluvia     Caudal        Inundado       En sequía
Subcuenca                 mm       m³/s       km²  días       km²  días
"""
    + _TODAY
    + """\
{% if ahead %}
PERSPECTIVA PARA TODA LA CUENCA
{% else %}
SIN PERSPECTIVA: ningún pronóstico de lluvia cubre la cuenca.
{% endif %}
"""
    + _AHEAD
    + """\
{% if ahead %}
Con la lluvia de {{ runs }}.
{% endif %}
{% for row in floods %}
Inundación en {{ row.subbasin }} desde el {{ (row.start | utc)[:10] }} hasta {{ "al menos " if row.open }}el \
{{ (row.end | utc)[:10] }}, con un máximo de {{ row.peak | number(0, 1) }} km².
{% endfor %}

{% if silent %}
* SIN DATOS DE LLUVIA en {{ silent }}. Se usa la media del mes; puede haberse omitido una tormenta.
{% endif %}
{% if estimated.rain or estimated.pet %}
Días estimados en alguna subcuenca, de los últimos 30: {{ estimated.rain }} de lluvia y {{ estimated.pet }} de \
evaporación.
{% endif %}
{% if beyond %}
El agua supera todo el terreno descripto en {{ beyond }}.
{% endif %}
{% for row in scores %}
{{ "Referencia GR4J" if row.model == "gr4j" else "Eficiencia de Kling-Gupta" }} en {{ row.subbasin }}: \
{{ row.kge | number(0, 2) }} en {{ row.n }} días no usados en el ajuste.
{% endfor %}
{% if uncalibrated %}
SIN CALIBRAR: {{ uncalibrated }} de {{ subbasins | length }} subcuencas usan parámetros fijados o por omisión.
{% endif %}
{% if assumed %}
El área inundada de {{ assumed }} supone un desnivel de 5 m.
{% endif %}
Inundado es con más de {{ flood_cm | number }} cm de agua; sequía, con menos del \
{{ percent.critical_moisture | number }} % de la capacidad de campo. Los días cuentan desde el \
{{ percent.flood_share | number }} % y el {{ percent.drought_share | number }} % de la subcuenca. Las áreas y los \
trasvases en la llanura solo se han verificado con casos construidos.
{% endfilter %}
""",
}
