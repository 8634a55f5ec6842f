"""The figures in docs/soil.md: speed, PET against two packages, kriging, the outlook's skill and daily values.

Usage: python benchmarks/soil.py [DATA_FOLDER]    (without the folder, only the speed)
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from sudestada_adapters.formats import decode
from sudestada_models import kriging, soil

STATIONS, YEARS, LIMIT_SECONDS = 1000, 60, 10


def read(data: Path, pattern: str) -> pd.DataFrame:
    (path,) = (data / "land/station").glob(pattern)
    decoded = decode(path.read_bytes(), path.name)
    return next(iter(decoded.observations.values()), decoded.platforms)


def speed() -> float:
    """On made-up days, which are drawn a hundred stations at a time and outside the clock."""
    random, dates = np.random.default_rng(1), pd.date_range("1961", f"{1960 + YEARS}-12-31")
    parts, summing = [], 0.0
    for first in range(0, STATIONS, 100):
        size = 100 * len(dates)
        mean = np.tile(16 + 7 * np.cos(2 * np.pi * dates.day_of_year / 365), 100) + 6 * random.random(size)
        days = pd.DataFrame(
            {
                "platform": np.arange(first, first + 100).repeat(len(dates)),
                "time": np.tile(dates, 100),
                "rain": random.exponential(12, size) * (random.random(size) < 0.22),
                "tmax": mean + 6,
                "tmin": mean - 6,
            }
        )
        began = time.process_time()
        parts.append(soil.monthly_summaries(days))
        summing += time.process_time() - began
    stations = pd.DataFrame({"lat": np.linspace(-50, -20, STATIONS), "field_capacity": np.linspace(80, 300, STATIONS)})
    began = time.process_time()
    record = soil.Record(pd.concat(parts, ignore_index=True), stations)
    assert np.isfinite(record.percentile).sum() == STATIONS * YEARS * 12
    balancing = time.process_time() - began
    print(f"{STATIONS} stations by {YEARS} years, CPU s: days to months {summing:.2f}, balance {balancing:.2f}")
    return summing + balancing


def plain_pet(data: Path) -> dict[str, pd.DataFrame]:
    """Each package's values and ours."""
    folder = data / "land/soil"
    wichita = pd.read_csv(folder / "spei_wichita_thornthwaite.csv")
    florida = [np.load(folder / f"climate_indices_{name}.npy").ravel() for name in ("temp_celsius", "pet_thornthwaite")]
    cases = {
        "SPEI": ("1980-01", 37.6475, wichita["TMED"], wichita["PET_thornthwaite"]),
        "climate_indices": ("1895-01", 25.2292, *florida),
    }
    tables = {}
    for name, (first, lat, temperature, theirs) in cases.items():
        table = pd.DataFrame({"t": temperature, "theirs": theirs})
        table["month"] = pd.date_range(first, periods=len(table), freq="MS")
        index = soil.heat_index(table.groupby(table["month"].dt.month)["t"].mean())
        ours = soil.potential_evapotranspiration(table["t"], index, lat, table["month"], hot_form=False)
        tables[name] = table.assign(ours=ours).dropna()
    return tables


def pampas(data: Path) -> soil.Record:
    stations = read(data, "daily/pampas*meta.csv").set_index("platform").assign(field_capacity=200.0)
    (path,) = (data / "land/station/daily").glob("pampas*.gz")
    days = pd.read_csv(path, header=0, names=["time", "platform", "rain", "tmax", "tmin"], parse_dates=["time"])
    return soil.Record(soil.monthly_summaries(days).astype({"platform": str}), stations)


def cross_validation(record: soil.Record, fields: np.ndarray) -> dict[str, float]:
    """Of stations by fields."""
    lat, lon = record.stations["lat"], record.stations["lon"]
    left_out = pd.concat(kriging.leave_one_out(lat, lon, field) for field in fields.T)
    errors = left_out[["kriged", "inverse_distance"]].sub(left_out["value"], axis=0)
    within = 100 * (errors["kriged"].abs() <= 1.96 * left_out["error"] + 1e-9).mean()
    return {"n": len(errors), **np.sqrt((errors**2).mean()), "% within 1.96 errors": within}


def skill(record: soil.Record) -> pd.DataFrame:
    scores = record.hindcast(range(len(record.months))).groupby("lead")
    table = scores.agg({"hindcasts": "sum", "crps": "mean", "crps_climatology": "mean"})
    return table.assign(skill=1 - table["crps"] / table["crps_climatology"], worst_station=scores["skill"].min())


def beside_buenos_aires(data: Path) -> pd.DataFrame:
    """San Fernando's days from its reports, and SMN's own days at the observatory 17 km away."""
    built, own = soil.daily_values(read(data, "isd/*")), read(data, "daily/*87585*")
    built, own = (table.set_index("time")[["rain", "tmax", "tmin"]] for table in (built, own))
    built = built["2024-01-01":]
    correlations = {f"r, {lag:+} d": built.corrwith(own.shift(lag)) for lag in (-1, 0, 1)}
    return pd.DataFrame({"days": built.count(), **correlations})


def main(data: Path) -> None:
    for name, table in plain_pet(data).items():
        error = (table["ours"] - table["theirs"]).abs()
        total = 100 * (table["ours"].sum() / table["theirs"].sum() - 1)
        print(f"{name}: {len(table)} months, off by {error.mean():.2f} mm, {error.max():.2f} at most; {total:+.2f} %")
    record = pampas(data)
    climate, values = record.climate().set_index(["platform", "calendar_month"]), record.values
    fields = {name: climate[name].unstack().to_numpy() for name in ("mean", "deviation", "positive")}
    monthly = {"storage": values["storage"], "percentile": record.percentile, "balance": values["balance"]}
    fields |= {name: each[:, ::5] for name, each in monthly.items()}
    print(pd.DataFrame({name: cross_validation(record, each) for name, each in fields.items()}).T.round(1))
    print(skill(record).round(2), beside_buenos_aires(data).round(2), sep="\n")
    for name, pattern, lat in (("Rafaela", "inta/NH0098.csv", -31.18), ("Castelar", "inta/NH0358.DAT", -34.6)):
        months = soil.monthly_summaries(read(data, pattern).assign(lat=lat))
        index = soil.station_heat_index(months).iloc[0]
        months["pet"] = soil.potential_evapotranspiration(months["effective_temperature"], index, lat, months["month"])
        both = months[["pet", "pet_fao56"]].dropna()
        print(
            name,
            len(both),
            "months, mm a year:",
            (12 * both.mean()).round().to_dict(),
            f"r {both.corr().iloc[0, 1]:.2f}",
        )


if __name__ == "__main__":
    seconds = speed()
    if sys.argv[1:]:
        main(Path(sys.argv[1]))
    sys.exit(f"{seconds:.1f} s is over the limit of {LIMIT_SECONDS} s" if seconds > LIMIT_SECONDS else 0)
