"""What people read of the design flood."""

from .._long_records import RECORD_LABELS
from .._seam import Label

PROBABLE_MAXIMUM = Label("Probable maximum", "Máxima probable")
STORMS = {"pmp": PROBABLE_MAXIMUM, "gumbel_100y": Label("100-year rain", "Lluvia de 100 años")}
VERDICTS = {
    "passes": Label("the bridge passes it", "el puente la evacua"),
    "forced": Label("the bridge passes it only under pressure", "el puente solo la evacua a presión"),
    "exceeded": Label("THE BRIDGE CANNOT PASS IT", "EL PUENTE NO PUEDE EVACUARLA"),
}
CAUTIONS = {
    "nothing": Label("It needs 10 years of daily rain or of its annual maxima, and no report has either.",
                     "Requiere 10 años de lluvia diaria o de sus máximos anuales, y ningún dato los tiene."),
    "totals": Label("These look like totals of months or years. It needs 10 years of daily rain or of its maxima.",
                    "Parecen totales de meses o de años. Requiere 10 años de lluvia diaria o de sus máximos."),
    "brief": Label("Only {years} years: their deviation, and so the probable maximum, is very uncertain.",
                   "Solo {years} años: su desvío, y por eso la máxima probable, es muy incierto."),
    "exceeded": Label("The probable maximum is below a measured or a 100-year value: raise hershfield_k.",
                      "La máxima probable es menor que un valor medido o de 100 años: aumente hershfield_k."),
    "assumed": Label("{basin}: usual values are assumed for {keys}, and the peak depends strongly on them.",
                     "{basin}: se suponen valores usuales de {keys}, y el pico depende mucho de ellos."),
    "quick": Label("{basin}: its lag, {lag:.1f} h, is shorter than a block of the storm, so the peak is too low.",
                   "{basin}: su retardo, {lag:.1f} h, es menor que un bloque de la tormenta; el pico queda bajo."),
    "large": Label("{basin}: one gauge's rain is taken to cover it all, which overstates the flood of a large basin.",
                   "{basin}: se extiende a toda la cuenca la lluvia de un punto, lo que exagera su crecida."),
    "no_rain": Label("{basin}: NO FLOOD, as this station has no design rain of {hours} h.",
                     "{basin}: SIN CRECIDA, pues esta estación no tiene lluvia de proyecto de {hours} h."),
}  # fmt: skip
LABELS = (
    RECORD_LABELS
    | {f"storm.{name}": label for name, label in STORMS.items()}
    | {f"verdict.{name}": label for name, label in VERDICTS.items()}
    | {
        "rain.": Label("Design rain", "Lluvia de proyecto"),
        "storm.": Label("Probable maximum storm", "Tormenta máxima probable"),
        "levels": Label("Rain by return period (Gumbel)", "Lluvia por período de retorno (Gumbel)"),
        "floods": Label("Floods", "Crecidas"),
        "hydrographs": Label("Hydrographs", "Hidrogramas"),
        "duration_h": Label("Duration", "Duración", "h"),
        "years": Label("Years", "Años"),
        "mean": Label("Mean annual maximum", "Máximo anual medio", "mm"),
        "deviation": Label("Its deviation", "Su desvío", "mm"),
        "highest": Label("Highest measured", "Máximo medido", "mm"),
        "pmp": Label(PROBABLE_MAXIMUM.en, PROBABLE_MAXIMUM.es, "mm"),
        "effective": Label("Effective rain", "Lluvia efectiva", "mm"),
        "gumbel_100y": Label("100 years (Gumbel)", "100 años (Gumbel)", "mm"),
        "gumbel_100y_low": Label("Its lower limit", "Su límite inferior", "mm"),
        "gumbel_100y_high": Label("Its upper limit", "Su límite superior", "mm"),
        "value": Label("Rain", "Lluvia", "mm"),
        "rain": Label("Rain", "Lluvia", "mm"),
        "loss": Label("Loss", "Pérdida", "mm"),
        "start_h": Label("From", "Desde", "h"),
        "end_h": Label("To", "Hasta", "h"),
        "basin": Label("Basin", "Cuenca"),
        "storm": Label("Storm", "Tormenta"),
        "peak": Label("Peak flow", "Caudal pico", "m³/s"),
        "peak_h": Label("Time of the peak", "Tiempo al pico", "h"),
        "volume": Label("Runoff", "Derrame", "hm³"),
        "channel": Label("Bridge as a channel", "Puente como canal", "m³/s"),
        "orifice": Label("Bridge as an orifice", "Puente como orificio", "m³/s"),
        "verdict": Label("At the bridge", "En el puente"),
        "hours_over": Label("Time over capacity", "Tiempo sobre la capacidad", "h"),
        "volume_over": Label("Volume over capacity", "Volumen sobre la capacidad", "hm³"),
        "level": Label("Flood level", "Cota de inundación", "m"),
        "lag_h": Label("Lag", "Retardo", "h"),
        "unit_peak": Label("Peak for 1 mm", "Pico por 1 mm", "m³/s"),
        "hour": Label("Time from the storm's start", "Tiempo desde el inicio de la tormenta", "h"),
        "flow": Label("Flow", "Caudal", "m³/s"),
    }
)

_STATIONS = """\
{% for station in stations %}

{{ station.platform }}: {{ words.years % station.rain[0].years if station.rain else words.none }}
{% for row in station.rain %}
{% if loop.first %}
{{ words.columns }}
{% endif %}
{{ row.duration_h | number(6) }} h{{ row.mean | number(7) }} ±{{ row.deviation | number(4) }}\
{{ row.highest | number(9) }}{{ row.pmp | number(18) }}{{ row.effective | number(11) }}\
{{ row.gumbel_100y | number(14) }} ({{ row.gumbel_100y_low | number }}-{{ row.gumbel_100y_high | number }})
{% endfor %}
{% for row in station.floods %}
{{ row.basin }}, {{ storms[row.storm][language] | lower }}: {{ words.peak % (row.peak, row.peak_h, row.volume) }}\
{{ words.level % row.level if row.level | number != "-" }}.
{% if row.verdict %}
  {{ words.bridge % (row.channel, row.orifice) }}: {{ verdicts[row.verdict][language] }}\
{{ words.over % (row.volume_over, row.hours_over) if row.hours_over }}.
{% endif %}
{% endfor %}
{% for remark in station.remarks %}
- {{ remark[language] }}
{% endfor %}
{% endfor %}
"""
TEMPLATES = {
    "en": """\
{% set language = "en" %}
{% set words = {"none": "NO ESTIMATE", "years": "%d years of annual maxima, in mm",
  "columns": "Duration   Mean    s  Highest  Probable maximum  Effective  Gumbel 100 y (limits)",
  "peak": "peak of %.0f m³/s after %d h, runoff %.0f hm³", "level": ", level without the bridge %.2f m",
  "bridge": "Capacity %.0f m³/s as a channel, %.0f as an orifice", "over": "; excess of %.0f hm³ in %d h"} %}
DESIGN RAIN AND FLOOD
The probable maximum is the mean plus {{ "%g" % factor }} deviations. It is an envelope, and has no return period.
The Gumbel value has a chance of 1 % in each year. Its limits are of {{ (100 * confidence) | number }} %.
"""
    + _STATIONS,
    "es": """\
{% set language = "es" %}
{% set words = {"none": "SIN ESTIMACIÓN", "years": "%d años de máximos anuales, en mm",
  "columns": "Duración  Media    s   Máximo   Máxima probable   Efectiva  Gumbel 100 a (límites)",
  "peak": "pico de %.0f m³/s a las %d h, derrame de %.0f hm³", "level": ", cota sin el puente de %.2f m",
  "bridge": "Capacidad de %.0f m³/s como canal y %.0f como orificio", "over": "; exceso de %.0f hm³ en %d h"} %}
LLUVIA Y CRECIDA DE PROYECTO
La máxima probable es la media más {{ "%g" % factor }} desvíos. Es una envolvente y no tiene período de retorno.
El valor de Gumbel tiene un 1 % de probabilidad anual. Sus límites son del {{ (100 * confidence) | number }} %.
"""
    + _STATIONS,
}
