"""The labels and the bulletin of the duct climatology."""

from .._seam import Label

LABELS = {
    "months": Label("This month, by hour", "Este mes, por hora"),
    "record": Label("The whole record, by month and hour", "Todo el registro, por mes y hora"),
    "angles": Label("Largest trapped angles", "Ángulos máximos atrapados"),
    "heights": Label("Bases of the trapping layers", "Bases de las capas de atrapamiento"),
    "platform": Label("Station", "Estación"),
    "year": Label("Year", "Año"),
    "month": Label("Month", "Mes"),
    "hour": Label("Hour", "Hora", "UTC"),
    "since": Label("Since", "Desde"),
    "until": Label("Until", "Hasta"),
    "soundings": Label("Soundings", "Sondeos"),
    "answered": Label("That can tell", "Que permiten determinarlo"),
    "with_layer": Label("With a trapping layer", "Con capa de atrapamiento"),
    "with_duct": Label("With a significant duct", "Con conducto significativo"),
    "with_ground_duct": Label("With one down to the ground", "Con uno hasta el suelo"),
    "layer_percent": Label("With a trapping layer", "Con capa de atrapamiento", "%"),
    "duct_percent": Label("With a significant duct", "Con conducto significativo", "%"),
    "layers": Label("Trapping layers", "Capas de atrapamiento"),
    "ducts": Label("Significant", "Significativas"),
} | {
    f"{table}.{column}": Label(*words, unit)
    for table, unit in (("angles", "°"), ("heights", "m"))
    for column, words in (("lower", ("From", "Desde")), ("upper", ("To", "Hasta")), ("total", ("Their sum", "Su suma")))
}

_FREQUENCIES = """\
{% for row in rows %}
{{ (row.month | number(5)) if row.month else every }} {{ row.hour | number(5) }} {{ row.soundings | number(10) }} \
{{ row.answered | number(9) }} {{ row.layer_percent | number(11) }} {{ row.duct_percent | number(14) }}
{% endfor %}
"""
_ANGLES = """\
{% for row in angles if row.layers %}
{{ row.lower | number(6, 1) }} {{ row.upper | number(6, 1) }} {{ row.layers | number(8) }} {{ row.ducts | number(15) }}
{% endfor %}
"""
TEMPLATES = {
    "en": """\
{% set every = "  All" %}
DUCT CLIMATOLOGY
Soundings of {{ platform }}, {{ since }} to {{ until }}

Month  Hour  Soundings  Can tell   Any layer    Significant
        UTC                                %              %
"""
    + _FREQUENCIES
    + """
Largest trapped angle, degrees
  From     To   Layers     Significant
"""
    + _ANGLES
    + "\nThe shares are of the soundings that can tell.\n",
    "es": """\
{% set every = "Todos" %}
CLIMATOLOGÍA DE CONDUCTOS
Sondeos de {{ platform }}, de {{ since }} a {{ until }}

  Mes  Hora    Sondeos     Aptos    Con capa  Significativo
        UTC                                %              %
"""
    + _FREQUENCIES
    + """
Ángulo máximo atrapado, grados
 Desde  Hasta    Capas  Significativas
"""
    + _ANGLES
    + "\nLos porcentajes son de los sondeos aptos: los que permiten determinar si hay conducto.\n",
}
