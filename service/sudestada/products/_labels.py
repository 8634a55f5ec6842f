"""Labels of the columns that several products share."""

from ._seam import Label

PLACE_AND_TIME = {
    "time": Label("Time", "Hora", "UTC"),
    "day": Label("Day", "Día", "UTC"),
    "lat": Label("Latitude", "Latitud", "°N"),
    "lon": Label("Longitude", "Longitud", "°E"),
}
FORECAST = {
    "model": Label("Model", "Modelo"),
    "cycle": Label("Run", "Corrida", "UTC"),
    "lead_h": Label("Lead", "Plazo", "h"),
}
WIND = {
    "wind_speed": Label("Wind", "Viento", "m/s"),
    "wind_dir": Label("Wind from", "Viento desde", "°"),
    "gust": Label("Gust", "Ráfaga", "m/s"),
}
WEATHER = WIND | {
    "temperature": Label("Temperature", "Temperatura", "°C"),
    "dewpoint": Label("Dew point", "Punto de rocío", "°C"),
    "humidity": Label("Humidity", "Humedad", "%"),
    "tmin": Label("Minimum", "Mínima", "°C"),
    "tmax": Label("Maximum", "Máxima", "°C"),
    "rain": Label("Rain", "Lluvia", "mm"),
    "rain_period_h": Label("Rain over", "Lluvia en", "h"),
    "rain_24h": Label("Rain in 24 h", "Lluvia en 24 h", "mm"),
    "slp": Label("Sea-level pressure", "Presión al nivel del mar", "hPa"),
    "pressure": Label("Surface pressure", "Presión en superficie", "hPa"),
    "qnh": Label("QNH", "QNH", "hPa"),
    "precipitable_water": Label("Precipitable water", "Agua precipitable", "mm"),
    "cloud": Label("Cloud in oktas", "Nubosidad en octas"),
}
SEA = {
    "hs": Label("Hs", "Hs", "m"),
    "tp": Label("Peak period", "Período de pico", "s"),
    "tm02": Label("Mean period", "Período medio", "s"),
    "wave_dir": Label("Waves from", "Olas desde", "°"),
    "sea_temperature": Label("Sea temperature", "Temperatura del mar", "°C"),
}
SCORES = {
    "scores": Label("Scores", "Resultados"),
    "variable": Label("Variable", "Variable"),
    "n": Label("Pairs", "Pares"),
    "bias": Label("Bias", "Sesgo"),
    "rmse": Label("RMSE", "RECM"),
}


def words_of(column: str, words: str) -> dict[str, Label]:
    """Labels for the code words in a column, from lines of "code | English | Spanish"."""
    lines = ([part.strip() for part in line.split("|")] for line in words.strip().splitlines())
    return {f"{column}.{code}": Label(en, es) for code, en, es in lines}


KINDS = words_of("kind", "buoy | Buoys | Boyas \n altimeter | Altimeters | Altímetros")
WAVE_FATES = """
    used | used | usadas
    withheld | withheld | reservadas
    unlike_background | too unlike the model | muy distintas del modelo
    flagged | flagged | marcadas
    no_position | without a position | sin posición
    no_forecast | without a forecast | sin pronóstico
    spin_up | during spin-up | durante el arranque
    off_grid | outside the grid or on land | fuera de la grilla o en tierra
    ice | in ice | en hielo
    few_samples | with few samples | con pocas muestras
    noisy | noisy | ruidosas
    isolated | isolated | aisladas
    inhomogeneous | unlike their track | discordantes con su traza
"""
VARIABLES = {
    f"variable.{name}": label
    for name, label in (WEATHER | SEA).items()
    if name not in ("rain_period_h", "wind_dir", "cloud")
} | {
    "variable.wave_dir": Label("Wave direction", "Dirección de las olas", "°"),
    "variable.height": Label("Geopotential height", "Altura geopotencial", "m"),
    **dict.fromkeys(("variable.u", "variable.u10"), Label("Eastward wind", "Viento hacia el este", "m/s")),
    **dict.fromkeys(("variable.v", "variable.v10"), Label("Northward wind", "Viento hacia el norte", "m/s")),
}
LEVEL = Label("Level (P in hPa, Z in m, A in h of rain)", "Nivel (P en hPa, Z en m, A en h de lluvia)")


def variable_at(variable: str, level: str) -> Label:
    """Such as "Temperature, 850 hPa". Names that came from other software stay as they are."""
    name = VARIABLES.get(f"variable.{variable}", Label(variable, variable))
    unit = {"P": "hPa", "Z": "m", "A": "h"}.get(level[:1]) if level[1:2].isdigit() else None
    where = "" if level == "Z0" else f", {level[1:]} {unit}" if unit else f", {level}"
    return Label(name.en + where, name.es + where)
