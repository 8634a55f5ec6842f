"""The indices of Ezeiza's 2017 against Wyoming's and MetPy's: python benchmarks/indices_agreement.py [DATA_FOLDER]."""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from real_soundings import EZEIZA, soundings
from sudestada_adapters.formats._wyoming import printed_indices
from sudestada_models.instability import indices


def ours(ascents: list[pd.DataFrame]) -> pd.DataFrame:
    """Wyoming prints the northern SWEAT everywhere."""
    return pd.DataFrame({each["time"].iloc[0]: indices(each, southern=False).values for each in ascents}).T


def wyomings(data: Path, pattern: str) -> pd.DataFrame:
    pages = sorted((data / "land/sounding").glob(pattern))
    return pd.concat(printed_indices(page.read_text()) for page in pages).set_index("time")


def metpys(levels: pd.DataFrame) -> dict[str, float]:
    from metpy import calc
    from metpy.units import units

    levels = levels.dropna(subset=["temperature", "dewpoint"]).drop_duplicates("pressure")
    p = units.Quantity(levels["pressure"].to_numpy(), "hPa")
    t, td = (units.Quantity(levels[name].to_numpy(), "degC") for name in ("temperature", "dewpoint"))
    above = levels["height"].to_numpy() - levels["height"].iloc[0]
    depth = p[0] - np.interp(500, above, p.m) * units.hPa
    _, start, start_dewpoint = calc.mixed_parcel(p, t, td, depth=depth)
    path = calc.parcel_profile(p, start, start_dewpoint)
    values = {
        "k_index": calc.k_index(p, t, td),
        "total_totals": calc.total_totals_index(p, t, td),
        "showalter": calc.showalter_index(p, t, td),
        "lifted_index": calc.lifted_index(p, t, path),
        "precipitable_water": calc.precipitable_water(p, td),
        "most_unstable_cape": calc.most_unstable_cape_cin(p, t, td)[0],
    }
    return {name: np.asarray(value.m).item() for name, value in values.items()}


def differences(mine: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    names = mine.columns.intersection(theirs.columns).drop("cin", errors="ignore")
    difference = (mine[names] - theirs[names]).dropna(how="all")
    sizes = difference.abs().quantile([0.5, 0.95, 1]).set_axis(["median", "95 %", "largest"]).T
    return sizes.assign(bias=difference.mean(), n=difference.count()).round(2)


def relative(mine: pd.Series, theirs: pd.Series) -> str:
    error = (mine / theirs - 1)[theirs > 500].dropna()
    return f"{mine.name} over 500 J/kg: n {len(error)}, median {error.median():+.1%}, worst {error.abs().max():.1%}"


if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else "../shared/data")
    year, printed = soundings(folder, EZEIZA), wyomings(folder, EZEIZA)
    began = time.process_time()
    table = ours(year)
    print(f"{len(year)} soundings, {(time.process_time() - began) / len(year) * 1e3:.1f} ms of CPU each")
    print("Less Wyoming:", differences(table, printed), relative(table["cape"], printed["cape"]), sep="\n")
    print(f"SWEAT differs by over 1 in {((table['sweat'] - printed['sweat']).abs() > 1).sum()}")

    whole = [each for each in year if table.loc[each["time"].iloc[0], ["k_index", "cape"]].notna().all()]
    began = time.process_time()
    metpys(whole[0])
    first = time.process_time()
    other = pd.DataFrame({each["time"].iloc[0]: metpys(each) for each in whole}).T
    print(f"MetPy: {first - began:.1f} s for the first, then {(time.process_time() - first) / len(whole) * 1e3:.0f} ms")
    unstable = relative(table["most_unstable_cape"][other.index], other["most_unstable_cape"])
    print("Less MetPy:", differences(table, other), unstable, sep="\n")
