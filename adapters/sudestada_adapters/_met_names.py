"""MET's names and units for our variables."""

from typing import NamedTuple

KELVIN = 273.15


class MetVariable(NamedTuple):
    """MET's value is ours times `scale`, plus `offset`."""

    name: str
    grib_code: int
    units: str
    scale: float = 1.0
    offset: float = 0.0


MET_VARIABLES = {
    "pressure": MetVariable("PRES", 1, "Pa", 100),
    "slp": MetVariable("PRMSL", 2, "Pa", 100),
    "height": MetVariable("HGT", 7, "gpm"),
    "temperature": MetVariable("TMP", 11, "K", offset=KELVIN),
    "tmax": MetVariable("TMAX", 15, "K", offset=KELVIN),
    "tmin": MetVariable("TMIN", 16, "K", offset=KELVIN),
    "dewpoint": MetVariable("DPT", 17, "K", offset=KELVIN),
    "wind_dir": MetVariable("WDIR", 31, "deg"),
    "wind_speed": MetVariable("WIND", 32, "m/s"),
    "u10": MetVariable("UGRD", 33, "m/s"),
    "v10": MetVariable("VGRD", 34, "m/s"),
    "u": MetVariable("UGRD", 33, "m/s"),
    "v": MetVariable("VGRD", 34, "m/s"),
    "humidity": MetVariable("RH", 52, "%"),
    "rain": MetVariable("APCP", 61, "kg/m^2"),
    "sea_temperature": MetVariable("WTMP", 80, "K", offset=KELVIN),
    "hs": MetVariable("HTSGW", 100, "m"),
    "tp": MetVariable("PERPW", 108, "s"),
    "gust": MetVariable("GUST", 180, "m/s"),
}
MET_METHODS = {
    "nearest": "NEAREST",
    "bilinear": "BILIN",
    "least-squares": "LS_FIT",
    "mean": "UW_MEAN",
    "distance-weighted": "DW_MEAN",
    "minimum": "MIN",
    "maximum": "MAX",
}
MET_SOURCES = {"station": "ADPSFC", "sounding": "ADPUPA", "buoy": "SFCSHP"}
