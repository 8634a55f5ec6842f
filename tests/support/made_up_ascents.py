"""Made-up soundings whose answers are known."""

import numpy as np
import pandas as pd

STANDARD = [(0, 15), (11000, -56.5), (20000, -56.5), (26000, -50.5)]
STORMY = [(0, 30), (1500, 18), (5800, -10), (13000, -62), (22000, -58)]


def ascent(corners=STANDARD, step=250, *, ground_hpa=1013.25, depression=4.0, winds=((0, 5), (26000, 5))):
    """Temperature and a westerly wind's speed are linear in height between the corners; pressure is for dry air."""
    heights, temperatures = np.array(corners, float).T
    z = np.union1d(np.arange(heights[0], heights[-1], step), heights)
    t = np.interp(z, heights, temperatures)
    log_fall = np.cumsum(np.diff(z) * 9.80665 / 287.05 / ((t[1:] + t[:-1]) / 2 + 273.15))
    levels = {"pressure": ground_hpa * np.exp(-np.append(0, log_fall)), "height": z, "temperature": t}
    wind = {"wind_dir": 270.0, "wind_speed": np.interp(z, *np.array(winds, float).T)}
    return pd.DataFrame(levels | {"dewpoint": t - depression} | wind)


def as_wyoming(levels, platform="87576", time="2020-01-01 12:00"):
    title = f"{platform} Made up Observations at {pd.Timestamp(time):%HZ %d %b %Y}"
    heading = "".join(name.rjust(7) for name in ("PRES", "HGHT", "TEMP", "DWPT", "DRCT", "SPED"))
    units = "".join(name.rjust(7) for name in ("hPa", "m", "C", "C", "deg", "m/s"))
    rows = ("".join(f"{value:7.{value < 9999:d}f}".replace("nan", "   ") for value in row) for row in levels.to_numpy())
    return "\n".join([title, "-" * 42, heading, units, "-" * 42, *rows, ""])
