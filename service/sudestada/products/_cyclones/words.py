"""Labels, what could not be done, and the bulletin's templates."""

from .._labels import FORECAST, PLACE_AND_TIME, WIND
from .._seam import Label

_TERM = "10⁻⁹ s⁻²"
LABELS = (PLACE_AND_TIME | FORECAST | WIND) | {
    "tracks": Label("Tracks", "Trayectorias"),
    "past": Label("Tracks before the run", "Trayectorias previas a la corrida"),
    "terms": Label("Vorticity equation and heating", "Ecuación de vorticidad y calor diabático"),
    "jets": Label("Low-level jets", "Corrientes en chorro en capas bajas"),
    "isallobaric": Label("Isallobaric wind", "Viento isalobárico"),
    "system": Label("Low", "Depresión"),
    "slp": Label("Central pressure", "Presión central", "hPa"),
    "depth": Label("Closed by", "Cerrada por", "hPa; 10⁻⁵ s⁻¹"),
    "speed": Label("Speed", "Velocidad", "m/s"),
    "heading": Label("Moving towards", "Rumbo", "°"),
    "fall_12h": Label("Fall in 12 h", "Descenso en 12 h", "hPa"),
    "fall_24h": Label("Fall in 24 h", "Descenso en 24 h", "hPa"),
    "bergerons_12h": Label("Bergerons over 12 h", "Bergerones en 12 h"),
    "bergerons_24h": Label("Bergerons over 24 h", "Bergerones en 24 h"),
    "explosive": Label("Explosive", "Explosiva"),
    "distance_km": Label("To the nearest area", "Al área más cercana", "km"),
    "level": Label("Level", "Nivel", "hPa"),
    "vorticity": Label("Relative vorticity", "Vorticidad relativa", "10⁻⁵ s⁻¹"),
    "horizontal_advection": Label("Horizontal advection", "Advección horizontal", _TERM),
    "vertical_advection": Label("Vertical advection", "Advección vertical", _TERM),
    "tilting": Label("Tilting", "Inclinación", _TERM),
    "stretching": Label("Divergence term", "Término de divergencia", _TERM),
    "beta": Label("Beta term", "Término beta", _TERM),
    "tendency": Label("Sum", "Suma", _TERM),
    "heating": Label("Diabatic heating", "Calor diabático", "W/kg"),
    "heating_mean": Label("Mean heating", "Calor diabático medio", "W/kg"),
    "drop": Label("Decrease above", "Disminución por encima", "m/s"),
    "shear": Label("Shear above", "Cortante por encima", "m/s/km"),
    "category": Label("Bonner's category", "Categoría de Bonner"),
    "platform": Label("Station", "Estación"),
    "period_h": Label("Measured over", "Medida en", "h"),
    "pressure_change": Label("Pressure tendency", "Tendencia de la presión", "hPa/3 h"),
}


def _by_vorticity(level: str) -> Label:
    return Label(
        f"no test of deepening, as the run has no sea-level pressure; the lows are centres of vorticity at {level}",
        "no se evalúa la profundización, pues la corrida no tiene presión al nivel del mar; las depresiones son "
        f"centros de vorticidad en {level}",
    )


CAVEATS = {
    "no_lows": Label(
        "no tracks: they need sea-level pressure, the height of 1000 hPa, or the wind at 850 hPa or 10 m",
        "sin trayectorias: requieren presión al nivel del mar, altura de 1000 hPa, o viento en 850 hPa o a 10 m",
    ),
    "height": Label(
        "sea-level pressure is estimated from the height of 1000 hPa",
        "la presión al nivel del mar se estima con la altura de 1000 hPa",
    ),
    "wind_850": _by_vorticity("850 hPa"),
    "wind_10": _by_vorticity("10 m"),
    "under_12h": Label(
        "explosive deepening cannot be ruled out: the tests need 12 and 24 h of pressure fields",
        "no se descarta una profundización explosiva: evaluarla requiere 12 y 24 h de campos de presión",
    ),
    "under_24h": Label(
        "only the test over 12 h is complete: the other needs 24 h of pressure fields",
        "solo está completa la evaluación en 12 h: la otra requiere 24 h de campos de presión",
    ),
    "gap": Label(
        "no test over 12 h where fields are more than 12 h apart",
        "sin evaluación en 12 h donde los campos distan más de 12 h",
    ),
    "long_gap": Label(
        "tracks break, and nothing is tested, where fields are more than 24 h apart",
        "las trayectorias se cortan, y nada se evalúa, donde los campos distan más de 24 h",
    ),
    "no_levels": Label(
        "no vorticity terms, heating or low-level jets: they need the wind on pressure levels",
        "sin términos de vorticidad, calor diabático ni chorros en capas bajas: requieren viento en niveles de presión",
    ),
    "averaged": Label(
        "the upper fields are averaged onto a coarser grid, as they are very large",
        "los campos de altura se promedian en una grilla más gruesa, por su gran tamaño",
    ),
    "kinematic": Label(
        "omega is estimated from the divergence, as the run has none",
        "omega se estima con la divergencia, pues la corrida no la incluye",
    ),
    "no_omega": Label(
        "no vertical advection, tilting or sum: they need omega and two levels, or winds from 850 to 200 hPa at most "
        "200 hPa apart",
        "sin advección vertical, inclinación ni suma: requieren omega y dos niveles, o viento de 850 a 200 hPa cada "
        "200 hPa como máximo",
    ),
    "no_heating": Label(
        "no diabatic heating: it needs omega, and temperature on two levels at two times at most 12 h apart",
        "sin calor diabático: requiere omega, y temperatura en dos niveles y en dos plazos que disten hasta 12 h",
    ),
    "one_sided": Label(
        "the heating is rougher, from a one-sided difference in time",
        "el calor diabático es menos preciso, por una diferencia temporal no centrada",
    ),
    "no_jets": Label(
        "no low-level jets: they need the wind at 850 hPa or below, and near 700 hPa",
        "sin chorros en capas bajas: requieren viento en 850 hPa o más abajo, y cerca de 700 hPa",
    ),
    "no_stations": Label(
        "no isallobaric wind: it needs three stations within 400 km, not in a line, with pressures 3 or 6 h apart",
        "sin viento isalobárico: requiere tres estaciones no alineadas a menos de 400 km, con presión cada 3 o 6 h",
    ),
}
