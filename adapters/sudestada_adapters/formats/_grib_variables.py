"""Which GRIB fields are read, under which names."""

from typing import NamedTuple

from ._fields import GRAVITY

_KELVIN = -273.15
_SURFACES = ("surface", "meanSea")
_COLUMNS = ("surface", "atmosphere", "entireAtmosphere", "atmosphereSingleLayer")
"""ECMWF files the whole column under the surface."""


class Variable(NamedTuple):
    name: str
    scale: float = 1.0
    offset: float = 0.0
    height: float | None = None
    """Metres above ground at which it may be given, besides at the surface."""
    rank: int = 0
    """Where a file has several fields with one name of ours, the lowest rank is read."""


# By ecCodes's short name.
_AT_THE_SURFACE = {
    short_name: variable
    for short_names, variable in {
        "10u u": Variable("u10", height=10),
        "10v v": Variable("v10", height=10),
        "gust i10fg": Variable("gust", height=10),
        "2t": Variable("temperature", offset=_KELVIN, height=2),
        "2d dpt": Variable("dewpoint", offset=_KELVIN, height=2),
        "2r r": Variable("humidity", height=2),
        "sst wtmp": Variable("sea_temperature", offset=_KELVIN),
        "skt t": Variable("sea_temperature", offset=_KELVIN, rank=1),
        "ci siconc icec": Variable("ice"),
        "lsm": Variable("land"),
        "prmsl msl": Variable("slp", 0.01),
        "mslet mslma": Variable("slp", 0.01, rank=1),
        "sp": Variable("pressure", 0.01),
        "tp": Variable("rain"),
        "swh": Variable("hs"),
        "pp1d": Variable("tp"),
        "perpw": Variable("tp", rank=1),
        "mp2": Variable("tm02"),
        "mwd": Variable("wave_dir"),
        "dirpw": Variable("wave_dir", rank=1),
        "ucurr ocu sve": Variable("current_u"),
        "vcurr ocv svn": Variable("current_v"),
    }.items()
    for short_name in short_names.split()
}
_OF_THE_COLUMN = {
    "pwat": Variable("precipitable_water"),
    "tcwv": Variable("precipitable_water"),
    "tcc": Variable("cloud", 0.08),
}
_OTHER_UNITS = {("rain", "m"): 1000, ("cloud", "(0 - 1)"): 8}
_ALOFT = {
    "t": Variable("temperature", offset=_KELVIN),
    "gh": Variable("height"),
    "z": Variable("height", 1 / GRAVITY, rank=1),
    "u": Variable("u"),
    "v": Variable("v"),
    "w": Variable("omega"),
    "r": Variable("humidity"),
}


def variable_of(short_name: str, type_of_level: str, level: float) -> Variable | None:
    if type_of_level == "isobaricInhPa":
        variable = _ALOFT.get(short_name)
        return variable._replace(name=f"{variable.name}_{level:g}") if variable else None
    if short_name in _OF_THE_COLUMN:
        return _OF_THE_COLUMN[short_name] if type_of_level in _COLUMNS else None
    above_ground = type_of_level == "heightAboveGround"
    variable = _AT_THE_SURFACE.get("2t" if short_name == "t" and above_ground else short_name)
    if variable and (type_of_level in _SURFACES or (above_ground and level == variable.height)):
        return variable
    return None


def in_units(variable: Variable, units: str) -> Variable:
    """Centres differ in the units that they give under one short name."""
    return variable._replace(scale=_OTHER_UNITS.get((variable.name, units), variable.scale))


def other_component(name: str) -> str | None:
    """ "v10" for "u10", "u_850" for "v_850"; None for what is not part of a vector."""
    if name.startswith("current_"):
        return "current_v" if name == "current_u" else "current_u"
    return {"u": "v", "v": "u"}[name[0]] + name[1:] if name[0] in "uv" else None
