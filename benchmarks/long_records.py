"""The products on long station records, on made-up data: python benchmarks/long_records.py [speed|limits]."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from sudestada._one_shot import run_product
from sudestada.products._seam import PRODUCTS
from sudestada_models import extremes

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.made_up_records import csv, days, nights


def speed() -> None:
    """From the file to the table, with decoding and storing. The first run, which loads the libraries, is not shown."""
    records = {"extreme-wind": days, "design-flood": days, "frost": lambda years: nights("1950", f"{1950 + years}")}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "record.csv"
        for name, record in records.items():
            PRODUCTS[name].long_running = False  # so that its time is this process's
            seconds = {}
            for years in (12, 12, 60, 120):
                file.write_text(csv(record(years)))
                began = time.process_time()
                run_product(name, [file], {}, None)
                seconds[years] = time.process_time() - began
            print(name, ", ".join(f"{years} years in {cpu:.1f} CPU s" for years, cpu in seconds.items()))


def limits(records: int = 200, years: int = 30) -> None:
    """Independent Weibull days, whose 50-year value is known exactly."""
    dates, found = pd.date_range("1990", periods=365 * years), []
    truth = 12 * (-np.log(1 - 0.98 ** (1 / 365))) ** (1 / 2)
    for seed in range(records):
        winds = pd.Series(12 * np.random.default_rng(seed).weibull(2, len(dates)), dates)
        maxima, peaks = winds.to_numpy().reshape(years, -1).max(axis=1), extremes.independent_peaks(winds)
        storms = peaks.nlargest(20 * years)
        fits = {
            "gumbel": extremes.gumbel_levels(maxima, [50]),
            "gev": extremes.gev_levels(maxima, [50]),
            "pot": extremes.pareto_levels(peaks, extremes.threshold_for(peaks, 3 * years), years, [50]),
            "storms": extremes.storm_levels(storms, years, [50]),
            "storms-paper": extremes.storm_levels(storms, None, [50]),
        }
        found += [(name, fit.value[0] / truth - 1, fit.low[0] < truth < fit.high[0]) for name, fit in fits.items()]
    for name, own in pd.DataFrame(found, columns=["method", "error", "held"]).groupby("method", sort=False):
        error = own["error"]
        print(f"{name}: bias {error.mean():+.1%}, spread {error.std():.1%}, in the limits {own['held'].mean():.0%}")


if __name__ == "__main__":
    for part in (speed, limits):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
