"""The tropopause bulletin and labels."""

from .._seam import Label

STATUS = {
    "found": Label("found", "hallada"),
    "none": Label("no level meets the definition", "ningún nivel cumple la definición"),
    "unconfirmed": Label(
        "cannot tell: the ascent ends within 2 km of a possible tropopause",
        "no se puede determinar: el sondeo termina a menos de 2 km de una posible tropopausa",
    ),
    "ends_low": Label(
        "cannot tell: the ascent ends too low", "no se puede determinar: el sondeo termina demasiado bajo"
    ),
    "no_troposphere": Label(
        "cannot tell: the lower troposphere's temperatures are missing",
        "no se puede determinar: faltan las temperaturas de la troposfera baja",
    ),
}
LABELS = {
    "platform": Label("Station", "Estación"),
    "time": Label("Time", "Hora", "UTC"),
    "tropopauses": Label("Tropopauses", "Tropopausas"),
    "number": Label("Number", "Número"),
    "pressure": Label("Pressure", "Presión", "hPa"),
    "height": Label("Height", "Altura", "m"),
    "temperature": Label("Temperature", "Temperatura", "°C"),
    "potential_temperature": Label("Potential temperature", "Temperatura potencial", "K"),
    "wind_dir": Label("Wind from", "Viento desde", "°"),
    "wind_speed": Label("Wind speed", "Velocidad del viento", "m/s"),
    "search": Label("Search", "Búsqueda"),
    "status": Label("Outcome", "Resultado"),
    "top_pressure": Label("Examined up to", "Examinado hasta", "hPa"),
    "reported_pressure": Label("First reported by the station", "Primera informada por la estación", "hPa"),
} | {f"status.{status}": label for status, label in STATUS.items()}

_ROWS = """\
{% for row in rows %}
{{ row.number | number(3) }} {{ row.pressure | number(9, 1) }} {{ row.height | number(8) }} \
{{ row.temperature | number(12, 1) }} {{ row.wind_dir | number(8) }} {{ row.wind_speed | number(5) }}
{% endfor %}
"""
TEMPLATES = {
    "en": """\
TROPOPAUSE
Sounding {{ platform }}, {{ time | utc }}
{% for caution in cautions %}
{{ caution.en }}
{% endfor %}

{% if rows %}
No.  Pressure   Height  Temperature           Wind
          hPa        m           °C  degrees   m/s
"""
    + _ROWS
    + """
WMO definition. Heights are above sea level.
{% else %}
{{ status.en[0] | upper }}{{ status.en[1:] }}.
{% endif %}
{% if top > 0 %}
Examined up to {{ top | number }} hPa.
{% endif %}
{% if reported > 0 %}
The station reported its first tropopause at {{ reported | number(0, 1) }} hPa.
{% endif %}
{% if altered %}
Quality control changed or removed values: {{ altered }}.
{% endif %}
""",
    "es": """\
TROPOPAUSA
Sondeo {{ platform }}, {{ time | utc }}
{% for caution in cautions %}
{{ caution.es }}
{% endfor %}

{% if rows %}
N.º   Presión   Altura  Temperatura         Viento
          hPa        m           °C   grados   m/s
"""
    + _ROWS
    + """
Definición de la OMM. Alturas sobre el nivel del mar.
{% else %}
{{ status.es[0] | upper }}{{ status.es[1:] }}.
{% endif %}
{% if top > 0 %}
Examinado hasta {{ top | number }} hPa.
{% endif %}
{% if reported > 0 %}
La estación informó su primera tropopausa en {{ reported | number(0, 1) }} hPa.
{% endif %}
{% if altered %}
Valores corregidos o descartados por el control de calidad: {{ altered }}.
{% endif %}
""",
}
