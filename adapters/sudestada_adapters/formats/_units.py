"""Units that files use, and how to turn them into ours."""

KNOT = 1852 / 3600

Conversion = tuple[float, float]
"""Scale, then offset."""


def _spelled(*groups: tuple[str, float, float]) -> dict[str, Conversion]:
    return {spelling: (scale, offset) for spellings, scale, offset in groups for spelling in spellings.split()}


_LENGTH = _spelled(("m meter meters metre metres metros msnm", 1, 0), ("cm", 0.01, 0), ("ft feet", 0.3048, 0))
_PERIOD = _spelled(("s sec seconds seg", 1, 0))
_ANGLE = _spelled(("deg degree degrees degt degreetrue grados graus gr ° dec", 1, 0), ("decadeg", 10, 0))
_SPEED = _spelled(
    ("ms m/s ms-1 ms1 ms^-1 m.s-1 mps m/seg m/sec meters/second metres/second", 1, 0),
    ("cm/s cms-1", 0.01, 0),
    ("kt kts kn knot knots nudos nos nós", KNOT, 0),
    ("kmh km/h kph km/hr kmhr kmph kilometers/hour", 1 / 3.6, 0),
    ("mph miles/hour", 0.44704, 0),
)
_TEMPERATURE = _spelled(
    ("c degc °c oc celsius celcius degree_celsius degrees_c degreesc ℃", 1, 0),
    ("k kelvin", 1, -273.15),
    ("f degf °f of fahrenheit", 5 / 9, -160 / 9),
)
_PRESSURE = _spelled(
    ("hpa mb mbar millibar millibars", 1, 0),
    ("pa", 0.01, 0),
    ("kpa", 10, 0),
    ("mmhg", 1.333224, 0),
    ("inhg", 33.86389, 0),
)
_RAIN = _spelled(("mm mm/d mm/day mm/dia mm/día l/m2 l/m² kg/m2", 1, 0), ("cm", 10, 0), ("in inch inches", 25.4, 0))

_UNITS = {
    variable: units
    for variables, units in (
        ("hs hs_rms height elevation", _LENGTH),
        ("tp tm02", _PERIOD),
        ("lat lon wave_dir wind_dir gust_dir", _ANGLE),
        ("wind_speed gust u10 v10 current_u current_v", _SPEED),
        ("temperature dewpoint tmax tmin sea_temperature", _TEMPERATURE),
        ("pressure slp qnh", _PRESSURE),
        ("rain rain_24h pet", _RAIN),
        ("discharge", _spelled(("m3/s m³/s m3s m3s-1 m3/seg", 1, 0), ("l/s", 0.001, 0), ("cfs ft3/s", 0.0283168, 0))),
        ("humidity", _spelled(("% pct percent", 1, 0), ("fraction", 100, 0))),
        (
            "cloud",
            _spelled(("okta oktas octas octavos oitavos", 1, 0), ("tenths decimos décimos", 0.8, 0), ("%", 0.08, 0)),
        ),
        ("sunshine", _spelled(("h hs hr hours horas", 1, 0), ("min", 1 / 60, 0))),
        ("ice", _spelled(("1 (0-1) fraction", 1, 0), ("% percent", 0.01, 0))),
        ("time date hour", _spelled(("utc z gmt local hoa", 1, 0))),
    )
    for variable in variables.split()
}


def conversion(variable: str, unit: str) -> Conversion | None:
    """From a unit to ours, or None if it is not a known unit for that variable. No unit means ours."""
    return _UNITS.get(variable, {}).get(unit.lower()) if unit else (1.0, 0.0)
