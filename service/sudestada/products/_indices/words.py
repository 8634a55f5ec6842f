"""The indices' bulletin and labels."""

from .._seam import Label

REASONS = {
    "underground": Label("850 hPa is below the ground", "850 hPa queda bajo el suelo"),
    "standard_levels": Label("values are missing at 850, 700 or 500 hPa", "faltan valores en 850, 700 o 500 hPa"),
    "hemisphere": Label("the station's hemisphere is unknown", "se desconoce el hemisferio de la estación"),
    "lowest_layer": Label("values are missing in the lowest 500 m", "faltan valores en los primeros 500 m"),
    "ends_low": Label("the temperatures end too low", "las temperaturas terminan demasiado bajo"),
    "humidity": Label("humidity does not cover the troposphere", "la humedad no cubre la troposfera"),
    "winds": Label("winds do not cover the lowest 3000 m", "el viento no cubre los primeros 3000 m"),
}
LABELS = {
    "indices": Label("Indices", "Índices"),
    "platform": Label("Station", "Estación"),
    "time": Label("Time", "Hora", "UTC"),
    "k_index": Label("K index", "Índice K", "°C"),
    "total_totals": Label("Total Totals", "Total de totales", "°C"),
    "cape": Label("CAPE", "CAPE", "J/kg"),
    "lifted_index": Label("Lifted index", "Índice de elevación", "°C"),
    "showalter": Label("Showalter index", "Índice de Showalter", "°C"),
    "sweat": Label("SWEAT", "SWEAT"),
    "precipitable_water": Label("Precipitable water", "Agua precipitable", "mm"),
    "cin": Label("Convective inhibition", "Inhibición convectiva", "J/kg"),
    "lcl": Label("Condensation level", "Nivel de condensación", "hPa"),
    "lfc": Label("Level of free convection", "Nivel de convección libre", "hPa"),
    "equilibrium_level": Label("Equilibrium level", "Nivel de equilibrio", "hPa"),
    "cape_virtual": Label("Virtual CAPE", "CAPE virtual", "J/kg"),
    "most_unstable_cape": Label("Most unstable virtual CAPE", "CAPE virtual más inestable", "J/kg"),
    "cape_is_minimum": Label("CAPE is a minimum", "La CAPE es un mínimo"),
    "jet_category": Label("Low-level jet category", "Categoría del chorro en capas bajas"),
    "jet_speed": Label("Jet speed", "Velocidad del chorro", "m/s"),
    "jet_dir": Label("Jet from", "Chorro desde", "°"),
    "jet_height": Label("Jet above ground", "Chorro sobre el suelo", "m"),
    "unknown": Label("Cannot tell", "No se puede determinar"),
    "index": Label("Index", "Índice"),
    "reason": Label("Reason", "Motivo"),
}
LABELS |= {f"index.{name}": Label(label.en, label.es) for name, label in LABELS.items()}
LABELS |= {f"reason.{reason}": label for reason, label in REASONS.items()}

_ROWS = """\
{% for label, value, decimals, reason in rows %}
{{ label[language] | text(28) }}{{ value | number(7, decimals) }} \
{{ "(%s: %s)" % (cannot_tell, reason[language]) if reason else label.unit }}\
{{ at_least if cape_is_minimum == 1 and "CAPE" in label.en and not reason }}
{% endfor %}
"""
TEMPLATES = {
    "en": """\
{% set language, cannot_tell = "en", "cannot tell" %}
{% set at_least = " or more: the ascent ends with the parcel still rising" %}
INSTABILITY INDICES
Sounding {{ platform }}, {{ time | utc }}
{% for caution in cautions %}
{{ caution.en }}
{% endfor %}

"""
    + _ROWS
    + """
{% if no_jet %}
Low-level jet: cannot tell, as {{ no_jet.en }}.
{% elif jet_category %}
Low-level jet, Bonner category {{ jet_category | number }}: {{ jet_speed | number }} m/s from \
{{ jet_dir | number }}°, {{ jet_height | number }} m above ground.
{% else %}
No low-level jet.
{% endif %}

The parcel is the mean of the lowest 500 m.\
{{ " SWEAT is for the %s hemisphere." % ("southern" if southern else "northern") if southern is not none }}
{% if altered %}
Quality control changed or removed values: {{ altered }}.
{% endif %}
""",
    "es": """\
{% set language, cannot_tell = "es", "no se puede determinar" %}
{% set at_least = " o más: el sondeo termina con la parcela aún en ascenso" %}
ÍNDICES DE INESTABILIDAD
Sondeo {{ platform }}, {{ time | utc }}
{% for caution in cautions %}
{{ caution.es }}
{% endfor %}

"""
    + _ROWS
    + """
{% if no_jet %}
Chorro en capas bajas: no se puede determinar, pues {{ no_jet.es }}.
{% elif jet_category %}
Chorro en capas bajas, categoría {{ jet_category | number }} de Bonner: {{ jet_speed | number }} m/s desde \
{{ jet_dir | number }}°, a {{ jet_height | number }} m sobre el suelo.
{% else %}
Sin chorro en capas bajas.
{% endif %}

La parcela es el promedio de los primeros 500 m.\
{{ " SWEAT para el hemisferio %s." % ("sur" if southern else "norte") if southern is not none }}
{% if altered %}
Valores corregidos o descartados por el control de calidad: {{ altered }}.
{% endif %}
""",
}
