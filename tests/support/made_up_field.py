"""Made-up tables of a mast, hail pads and a photometer, from known truths."""

import numpy as np
import pandas as pd
from scipy.integrate import quad

HEIGHTS = np.array([0.25, 0.5, 1, 2, 4, 8, 16])
DROPS = "ball (mm),dent (mm)\n" + "".join(f"{4 + 1.2 * dent:g},{dent}\n" for dent in (2, 5, 10, 20, 30))
"""Stone = 4 mm + 1.2 dent."""


def profile(u_star, length, heights=HEIGHTS, z0=0.007, slopes=(6.81, 7.34)):
    """Wind and temperature, about 20 °C, by integrating the universal functions."""

    def integral(slope, power):
        def phi(z):
            return 1 + slope * z / length if length > 0 else (1 - 16 * z / length) ** -power

        return np.log(heights / z0) + [quad(lambda z: (phi(z) - 1) / z, 0, top)[0] for top in heights]

    theta = u_star**2 * 293.15 / (0.41**2 * 9.81 * length) * integral(slopes[1], 0.5)
    return u_star / 0.41 * integral(slopes[0], 0.25), 20 + theta - theta.mean() - 9.81 / 1005 * heights


def mast_table(days, start="2024-01-01"):
    """Every hour: unstable by day, stable by night."""
    sun = np.sin(np.pi * (np.arange(24) - 9.5) / 12)
    cycle = [profile(0.3 + 0.12 * each, -25 / each) for each in sun]
    wind, temperature = (np.tile(np.ravel([each[part] for each in cycle]), days).round(3) for part in (0, 1))
    time = pd.date_range(start, periods=24 * days, freq="h").repeat(len(HEIGHTS))
    table = {"time": time, "height": np.tile(HEIGHTS, 24 * days), "wind_speed": wind, "temperature": temperature}
    return pd.DataFrame(table).assign(mast="M1").to_csv(index=False)


def pad_table(storms, start="2024-01-01"):
    """A storm every three days over 36 posts, moving east."""
    random, rows = np.random.default_rng(1), []
    for day in pd.date_range(start, periods=storms, freq="3D"):
        for x, y in np.ndindex(6, 6):
            strength = np.exp(-((x - 2.5) ** 2 + (y - x) ** 2) / 6)
            dents = np.ceil(random.gamma(4, 1 + strength, int(150 * strength)))
            post = (f"P{x}{y}", day + pd.Timedelta(hours=18 + x), round(-33.3 + y / 15, 3), round(-68.7 + x / 13, 3))
            sizes = list(zip(*np.unique(dents, return_counts=True), strict=True)) or [(0, 0)]
            rows += [(*post, round(30 * strength**0.5), *size) for size in sizes]
    return pd.DataFrame(rows, columns=["post", "time", "lat", "lon", "rain", "dent_mm", "count"]).to_csv(index=False)


def photometer_table(nights, start="2024-06-01", waves=((0.1, 3.0, 485), (0.05, 1.5, 242.5)), scans=True):
    """Nine hours from 22 UTC, every half hour. Each wave is a relative amplitude, hours and kilometres."""
    tangents = np.linspace(-2.5, 2.5, 11) if scans else np.zeros(1)
    night, hour, tangent = (
        each.ravel() for each in np.meshgrid(range(nights), np.arange(18) / 2, tangents, indexing="ij")
    )
    light = 200 * (1 + sum(a * np.cos(2 * np.pi * (97 * tangent / km - hour / h) + night) for a, h, km in waves))
    seen = light / np.interp(abs(tangent), np.arange(6) / 2, [1.130, 1.029, 0.853, 0.714, 0.622, 0.562])
    time = pd.Timestamp(start) + pd.to_timedelta(24 * night + 22 + hour, "h")
    return pd.DataFrame({"photometer": "F1", "time": time, "tan_z": tangent, "intensity": seen.round(2)}).to_csv(
        index=False
    )
