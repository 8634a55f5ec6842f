"""The figures of docs/rain-gauges.md and docs/climate-watch.md: python benchmarks/rain_network.py DATA [PART...].

DATA is the folder of test data. The parts are breaks, outliers, filling, watch, noise and scaling.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from sudestada_models import climate, gauges


def pampas(data: Path, variable: str = "prcp") -> pd.DataFrame:
    rows = pd.read_csv(data / "land/station/daily/pampas_16_stations_1961-2014.csv.gz", parse_dates=["date"])
    return rows.pivot(index="date", columns="station", values=variable).rename(columns=str)


def made_up(seed: int, years: int = 30, count: int = 6) -> pd.DataFrame:
    """Daily rain that the gauges share, each with its own exposure and showers."""
    random, dates = np.random.default_rng(seed), pd.date_range("1900", f"{1899 + years}-12-31", unit="us")
    shared = random.gamma(0.7, 14, (len(dates), 1)) * (random.random((len(dates), 1)) < 0.25)
    own = random.gamma(5, 0.2, (len(dates), count)) * np.linspace(0.8, 1.2, count)
    return pd.DataFrame((shared * own).round(1), dates, [f"G{number}" for number in range(count)])


def shuffled(months: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """The same years in another order at all stations: real scatter and correlation, and no break."""
    years = months.to_numpy().reshape(-1, 12, months.shape[1])
    return pd.DataFrame(random.permutation(years).reshape(months.shape), months.index, months.columns)


def breaks_in(months: pd.DataFrame) -> pd.DataFrame:
    return gauges.double_mass(months, gauges.neighbours(months)).breaks


def breaks(data: Path, trials: int = 96) -> None:
    network, random = gauges.Network(pampas(data)), np.random.default_rng(0)
    months = network.months
    print(network.double_mass.breaks.round(3).to_string())
    counts = np.array([breaks_in(shuffled(months, random))["platform"].nunique() for _ in range(2 * trials)])
    print(f"false alarms: {counts.mean() / 16:.2%} of {16 * len(counts)} gauges, {(counts > 0).mean():.0%} of networks")
    for factor in (1.1, 1.2, 1 / 1.3, 1.5):
        rows = []
        for trial in range(trials):
            planted, name, year = shuffled(months, random), months.columns[trial % 16], random.integers(1971, 2005)
            planted.loc[planted.index.year < year, name] /= factor
            found = breaks_in(planted)
            for own in found[found["platform"] == name].sort_values("p_value").head(1).itertuples():
                late, covered = abs(own.break_year - year), own.earliest_year <= year <= own.latest_year
                within = own.factor_low <= factor <= own.factor_high
                rows.append((late == 0, late <= 2, covered, abs(own.factor / factor - 1), within))
            counts[trial] = len({*found["platform"]} - {name})
        print(
            f"factor {factor:.2f}: found {len(rows) / trials:.0%}; of those, exact year {{:.0%}}, within two {{:.0%}}, "
            "within its limits {:.0%}; factor off by {:.1%}, within its limits {:.0%};".format(*np.mean(rows, axis=0)),
            f"other gauges blamed {counts[:trials].mean() / 15:.1%}",
        )


def gaps(data: Path, trials: int = 32) -> None:
    """Days are lost at random, from years in another order. Leap days go, so that the years can change places."""
    days, random, rows = pampas(data), np.random.default_rng(0), []
    days = days[days.index.strftime("%m-%d") != "02-29"]
    for trial in range(trials):
        values = random.permutation(days.to_numpy().reshape(-1, 365, 16)).reshape(days.shape)
        planted = pd.DataFrame(values, days.index, days.columns).mask(random.random(days.shape) < 0.1)
        name, year = days.columns[trial % 16], random.integers(1971, 2005)
        planted.loc[planted.index.year < year, name] /= 1.5
        found = gauges.Network(planted).double_mass.breaks.sort_values("p_value")
        own, others = found[found["platform"] == name].head(1), len({*found["platform"]} - {name}) / 15
        rows.append((len(own), (abs(own["break_year"] - year) <= 2).any(), abs(own["factor"] / 1.5 - 1).mean(), others))
    words = "found {:.0%}, within two years {:.0%}; factor off by {:.1%}; other gauges blamed {:.1%}"
    print("factor 1.50, a tenth of the days missing:", words.format(*np.nanmean(np.array(rows, float), axis=0)))


def outliers(data: Path) -> None:
    network, random = gauges.Network(pampas(data)), np.random.default_rng(0)
    print(f"flagged as they are: {len(network.outliers)} of {network.months.count().sum()} months")
    for name, times in (("ten times", 10), ("three times", 3), ("zero", 0)):
        wrong = (random.random(network.months.shape) < 0.02) & (network.months > 50)
        found = gauges.find_outliers(network.months.mask(wrong, times * network.months), network.near)
        hits = sum(wrong.at[month, platform] for platform, month in zip(found["platform"], found["month"], strict=True))
        print(f"{name}: {hits} of {wrong.sum().sum()} found, and {len(found) - hits} others")


def filling(data: Path) -> None:
    network = gauges.Network(pampas(data))
    for totals in (network.months, network.days):
        scores = gauges.withheld_scores(totals, network.near)
        print(scores[scores["platform"] == ""].round(2).to_string())
        own = scores[scores["platform"] != ""].set_index(["method", "platform"])[["rmse", "wet_rmse", "dry_rmse"]]
        print("gauges at which several do better:", (own.loc["several"] < own.loc["one"]).sum().to_dict())


def watch(data: Path, trials: int = 150) -> None:
    random, days = np.random.default_rng(0), pampas(data, "tn")
    means = days.groupby(days.index.to_period("M")).mean()
    pairs = means - means.iloc[:, [own.columns[0] for own in gauges.neighbours(means)]].to_numpy()
    cases = {
        "Gaussian": [pd.Series(random.normal(size=len(means)), means.index) for _ in range(trials)],
        "Pampas minima, years shuffled": [shuffled(pairs, random).iloc[:, trial % 16] for trial in range(trials)],
        "Pampas minima as they are": [pairs[name] for name in pairs],
    }
    for name, series in cases.items():
        months = pd.concat(climate.watch(each, (1962, 1973)) for each in series).query("not baseline")
        print(f"{name}: {(months['side'] != 0).mean():.2%} outside, {(months['run'] >= 3).mean():.3%} sustained")


def noise(data: Path, trials: int = 300) -> None:
    seasons = pd.DataFrame(np.random.default_rng(0).gamma(9, 50, (65, trials)))
    found = [climate.against_noise(seasons[name]) for name in seasons]
    tests = pd.DataFrame([own | {"p_period": periods["p_value"].min()} for own, periods in found])
    print("significant at 5 % in noise:", (tests.filter(like="p_") <= 0.05).mean().round(3).to_dict())
    print(f"years between wet periods of noise: {tests['noise_spacing_y'].mean():.1f}")
    pairs = climate.correlations(seasons.iloc[:, :60]).query("band == 'low_pass'")
    print(f"low-pass pairs: {(pairs['p_value'] <= 0.05).mean():.1%} significant;", end=" ")
    print(f"by the usual |r| > 0.244, {(pairs['correlation'].abs() > 0.244).mean():.0%}")


def scaling(data: Path) -> None:
    for years, count in ((30, 6), (30, 6), (300, 6), (60, 17), (60, 170)):
        days, start = made_up(0, years, count), time.process_time()
        days = days.mask(np.random.default_rng(0).random(days.shape) < 0.002)
        rows = len(gauges.Network(days).series)
        print(f"{count} gauges, {years} years, {rows} months checked and filled: {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (breaks, gaps, outliers, filling, watch, noise, scaling)}
    for chosen in sys.argv[2:] or parts:
        parts[chosen](Path(sys.argv[1]))
