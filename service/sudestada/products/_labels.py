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
