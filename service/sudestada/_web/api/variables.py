"""What each variable is, and its unit as UDUNITS writes it."""

import re

_VARIABLES = {
    "lat": ("latitude", "degrees_north"),
    "lon": ("longitude", "degrees_east"),
    "elevation": ("height above sea level", "m"),
    "lead_h": ("hours after the start of the run", "h"),
    "hs": ("significant wave height", "m"),
    "hs_rms": ("scatter of the heights that were averaged", "m"),
    "hs_best": ("significant wave height, with the site's correction if it has one", "m"),
    "hs_low": ("lower end of the height's likely range", "m"),
    "hs_high": ("upper end of the height's likely range", "m"),
    "recent_rmse": ("recent root-mean-square error of the height", "m"),
    "tp": ("peak period", "s"),
    "tm02": ("mean period", "s"),
    "wave_dir": ("direction that the waves come from", "degree"),
    "spr": ("directional spread", "degree"),
    "wind_speed": ("wind speed", "m s-1"),
    "wind_dir": ("direction that the wind comes from", "degree"),
    "gust": ("gust", "m s-1"),
    "gust_dir": ("direction that the gust comes from", "degree"),
    "u10": ("eastward wind at 10 m", "m s-1"),
    "v10": ("northward wind at 10 m", "m s-1"),
    "u": ("eastward wind", "m s-1"),
    "v": ("northward wind", "m s-1"),
    "current_u": ("eastward current", "m s-1"),
    "current_v": ("northward current", "m s-1"),
    "temperature": ("air temperature", "degC"),
    "dewpoint": ("dew point", "degC"),
    "tmax": ("highest temperature", "degC"),
    "tmin": ("lowest temperature", "degC"),
    "sea_temperature": ("sea temperature", "degC"),
    "humidity": ("relative humidity", "%"),
    "pressure": ("pressure", "hPa"),
    "slp": ("sea-level pressure", "hPa"),
    "qnh": ("altimeter setting", "hPa"),
    "height": ("geopotential height", "m"),
    "rain": ("rain", "mm"),
    "pet": ("potential evapotranspiration", "mm"),
    "discharge": ("river discharge", "m3 s-1"),
    "rain_period_h": ("hours that the rain covers", "h"),
    "period_h": ("hours that the report covers", "h"),
    "precipitable_water": ("precipitable water", "mm"),
    "cloud": ("cloud cover", "okta"),
    "sunshine": ("sunshine", "h"),
    "spectrum_frequency": ("frequencies of the spectrum, parted by spaces", "Hz"),
    "spectrum_density": ("variance density at each frequency", "m2 Hz-1"),
    "ice": ("sea-ice concentration", "1"),
    "land": ("share of land", "1"),
}
_SUFFIXES = {
    r"flagged": ", which failed a check",
    r"windsea": ", of the wind sea",
    r"swell(\d+)": ", of swell {}",
    r"([\d.]+)h": " in {} h",
    r"([\d.]+)": " at {} hPa",
}


def described(name: str) -> tuple[str, str]:
    """Its meaning and unit; for an unknown variable, its name and no unit."""
    stem, _, suffix = name.rpartition("_")
    for pattern, words in _SUFFIXES.items() if stem and name not in _VARIABLES else ():
        if found := re.fullmatch(pattern, suffix):
            meaning, unit = described(stem)
            return meaning + words.format(*found.groups()), unit
    return _VARIABLES.get(name, (name, ""))


def is_known(name: str) -> bool:
    return bool(described(name)[1])
