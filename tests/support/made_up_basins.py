"""Made-up weather and a made-up plain."""

import json

import numpy as np
import pandas as pd


def weather(days, station="A", lat=-35.5, lon=-59.5, seed=0, start="2019"):
    """Daily `rain`, `tmax` and `tmin`."""
    random, dates = np.random.default_rng(seed), pd.date_range(start, periods=days)
    rain = np.where(random.random(days) < 0.25, random.gamma(0.7, 18, days), 0).round(1)
    tmax = (23 + 7 * np.cos(2 * np.pi * dates.day_of_year / 365) + random.normal(0, 2, days)).round(1)
    about = {"station": station, "date": dates.strftime("%Y-%m-%d"), "lat": lat, "lon": lon}
    return pd.DataFrame(about | {"rain": rain, "tmax": tmax, "tmin": (tmax - 12).round(1)})


def box(west, south, size=1.0):
    return [[west, south], [west + size, south], [west + size, south + size], [west, south + size], [west, south]]


def plain(**upper):
    """GeoJSON: two squares of one degree, the western draining into the eastern, with a road between them."""
    flat = {"heights_m": [0, 0.5, 2], "infiltration_mm_h": 1, "slope": 1e-4}
    features = [
        ({"name": "$Upper^", "elevation_m": 10.2, "downstream": "Lower", "OBJECTID": 1} | flat | upper, box(-60, -36)),
        ({"nombre": "Lower", "elevation_m": 10, "channel_capacity_m3s": 300} | flat, box(-59, -36)),
        ({"between": ["$Upper^", "Lower"], "crest_m": 10.5, "length_m": 1e5, "culvert_area_m2": 20}, None),
    ]
    return json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {"type": "Feature", "properties": own, "geometry": ring and {"type": "Polygon", "coordinates": [ring]}}
                for own, ring in features
            ],
        }
    )
