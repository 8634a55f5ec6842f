"""The names of the scales' steps."""

from .._seam import Label

COMPASS = [Label(point, point.replace("W", "O")) for point in ("N", "NE", "E", "SE", "S", "SW", "W", "NW")]
SEA_STATES = [
    Label("calm", "mar llana"),
    Label("rippled", "mar rizada"),
    Label("smooth", "marejadilla"),
    Label("slight", "marejada"),
    Label("moderate", "fuerte marejada"),
    Label("rough", "mar gruesa"),
    Label("very rough", "mar muy gruesa"),
    Label("high", "mar arbolada"),
    Label("very high", "mar montañosa"),
    Label("phenomenal", "mar enorme"),
]
"""By code in WMO table 3700."""
