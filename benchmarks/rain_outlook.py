"""The rain outlook on made-up data: how often noise passes for skill, and CPU time against the record's size."""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from sudestada_models.outlook import seasonal_outlook
from support.made_up_seasons import months_of, noise_predictors


def run(seed: int, years: int = 54, sites: int = 16, indices: int = 2) -> pd.DataFrame:
    """Skewed rain that the sites partly share, and predictors that persist but have nothing to do with it."""
    random, months = np.random.default_rng(seed), months_of(years)
    rain = random.gamma(1, 40, (len(months), sites)) + random.gamma(1, 40, (len(months), 1))
    predictors = noise_predictors(random, months, indices)
    skill = seasonal_outlook(pd.DataFrame(rain, months).rename(columns=str), predictors, months[-1] + 1)["skill"]
    return skill[skill["season"] != "all"]


def main(trials: int) -> None:
    runs = [run(seed, *((54, 16, 2), (24, 16, 30))[seed % 2]) for seed in range(trials)]
    fooled = sum(((skill["correlation"] > 0) & (skill["p_value"] < 0.05)).any() for skill in runs)
    found = sum(skill["has_skill"].any() for skill in runs)
    print(f"Runs on noise with skill at any site or season: {found} of {trials}; by a t test alone, {fooled}")
    for years, sites in ((60, 16), (60, 160)):
        start = time.process_time()
        run(0, years, sites)
        print(f"{sites} sites, {years} years: {time.process_time() - start:.1f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 60)
