"""The text of a run's meteograms: a line for each city and day."""

_CITIES = """\
{% if lacking %}
{{ words.lacking }} {% for name in lacking %}{{ names[name] }}{{ "." if loop.last else ", " }}{% endfor %}

{% endif %}
{% for city in cities %}

{{ city.platform }} ({{ city.lat | latitude }} {{ city.lon | longitude }})
{% for day in city.days %}
{% if loop.first %}
{{ words.columns }}
{{ words.units }}
{% endif %}
{{ day.day.strftime("%m-%d") }} \
{{ "%02d-%02d" % (day.first_hour, day.last_hour) if day.first_hour >= 0 else "    -" }} \
{{ day.tmin | number(5) }} {{ day.tmax | number(5) }} {{ day.rain | number(7, 1) }} \
{{ day.rain_period_h | number(4) }} {{ day.wind_speed | number(7) }} {{ day.wind_dir | number(5) }} \
{{ day.gust | number(7) }} {{ day.cloud | number(6) }}\
{{ "" if day.last_hour - day.first_hour >= 18 else "  " + words.part }}
{% else %}
{{ words.outside }}
{% endfor %}
{% endfor %}

{{ words.extremes }}
{{ words.rain }}
"""
_ENGLISH = """\
{% set words = {"lacking": "NOT IN THIS RUN:", "outside": "No forecast: it is outside the model's grid.",
  "part": "part of the day",
  "columns": "Day   Steps   Min   Max    Rain   in    Wind  From    Gust  Cloud",
  "units":   "UTC   h UTC    °C    °C      mm    h     m/s   deg     m/s  oktas",
  "extremes": "Direct model output. Extremes and the strongest wind are those of its steps; cloud is their mean.",
  "rain": "Rain counts for the day in which its interval ends. A dash means no value, not zero."} %}
{% set names = {"temperature": "temperature", "rain": "rain", "pressure": "pressure", "wind_speed": "wind",
  "precipitable_water": "precipitable water", "cloud": "cloud"} %}
CITY FORECASTS: model {{ model }}
{{ "Analyses from" if analyses else "Run of" }} {{ cycle | utc }}, to {{ hours | number }} h
"""
_SPANISH = """\
{% set words = {"lacking": "FALTA EN ESTA CORRIDA:", "outside": "Sin pronóstico: está fuera de la grilla del modelo.",
  "part": "día incompleto",
  "columns": "Día   Pasos   Mín   Máx  Lluvia   en  Viento Desde  Ráfaga  Nubes",
  "units":   "UTC   h UTC    °C    °C      mm    h     m/s  grad     m/s  octas",
  "extremes": "Salida directa del modelo. Los extremos y el viento máximo son los de sus pasos; las nubes, su media.",
  "rain": "La lluvia se asigna al día en que termina su intervalo. Un guion indica falta de dato, no cero."} %}
{% set names = {"temperature": "temperatura", "rain": "lluvia", "pressure": "presión", "wind_speed": "viento",
  "precipitable_water": "agua precipitable", "cloud": "nubosidad"} %}
PRONÓSTICO PARA CIUDADES: modelo {{ model }}
{{ "Análisis desde el" if analyses else "Corrida del" }} {{ cycle | utc }}, a {{ hours | number }} h
"""
TEMPLATES = {"en": _ENGLISH + _CITIES, "es": _SPANISH + _CITIES}
