"""Made-up station records whose laws are known."""

import numpy as np
import pandas as pd


def nights(start, end, station="A", seed=0):
    """Reports every 6 h. The minimum is 2 + 0.8 Td + 0.5 U, less 1 under a clear sky, with noise of 0.5 °C."""
    random, days = np.random.default_rng(seed), pd.date_range(start, end)
    dewpoint, wind = random.uniform(-4, 8, len(days)), random.uniform(-4, 4, len(days))
    cloud = random.integers(0, 7, len(days))
    tmin = 2 + 0.8 * dewpoint + 0.5 * wind - (cloud <= 1) + random.normal(0, 0.5, len(days))
    sky = {"wind_speed": abs(wind), "wind_dir": np.where(wind > 0, 45, 225), "cloud": cloud}
    warmth = random.uniform(4, 8, len(days))
    parts = [
        {"time": days + pd.Timedelta(hours=18), "temperature": dewpoint + warmth, "dewpoint": dewpoint} | sky,
        {"time": days + pd.Timedelta(hours=24), "temperature": dewpoint + warmth, "dewpoint": dewpoint} | sky,
        {"time": days + pd.Timedelta(hours=36), "temperature": tmin + 1, "tmin": tmin},
    ]
    table = pd.concat(pd.DataFrame(part).set_index("time").round(1) for part in parts).sort_index()
    return table.reset_index().assign(station=station, lat=-35, lon=-60)


def days(years, station="A", seed=0):
    """From 1950: daily rain, mean wind and gust."""
    random, dates = np.random.default_rng(seed), pd.date_range("1950", f"{1949 + years}-12-31")
    wind, rain = 6 * random.weibull(2, len(dates)), random.gamma(0.15, 20, len(dates))
    table = pd.DataFrame({"wind_speed": wind, "gust": 1.5 * wind + random.gamma(3, 1, len(dates)), "rain": rain})
    return table.round(1).assign(date=dates.strftime("%Y-%m-%d"), station=station)


def csv(*tables):
    return pd.concat(tables).to_csv(index=False)
