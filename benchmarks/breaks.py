"""False alarms and detection in made-up monthly series: python benchmarks/breaks.py [SERIES_FOR_EACH_CASE]."""

import sys

import numpy as np
import pandas as pd

from sudestada_models import breaks


def made_up(seed: int, months: int = 468, memory: float = 0.0, *, skewed: bool = False) -> pd.Series:
    """An annual cycle, and first-order autoregressive noise of unit variance."""
    random = np.random.default_rng(seed)
    noise = random.exponential(size=months) - 1 if skewed else random.normal(size=months)
    for month in range(1, months):
        noise[month] = memory * noise[month - 1] + np.sqrt(1 - memory**2) * noise[month]
    cycle = 3 * np.cos(2 * np.pi * np.arange(months) / 12)
    return pd.Series(cycle + noise, pd.period_range("1973-01", periods=months, freq="M"))


def false_alarms(count: int) -> None:
    cases = {
        "white": made_up,
        "lag-1 correlation 0.5": lambda seed: made_up(seed, memory=0.5),
        "lag-1 correlation 0.8": lambda seed: made_up(seed, memory=0.8),
        "skewed": lambda seed: made_up(seed, skewed=True),
        "white, trend of 2 deviations": lambda seed: made_up(seed) + np.linspace(0, 2, 468),
        "0.5, a fifth missing": lambda seed: made_up(seed, memory=0.5).sample(frac=0.8, random_state=seed),
        "white, 5 years": lambda seed: made_up(seed, 60),
        "0.5, 5 years": lambda seed: made_up(seed, 60, 0.5),
    }
    for case, (name, make) in enumerate(cases.items()):
        alarms = [bool(breaks.find_breaks(make(case * count + seed))) for seed in range(count)]
        print(f"noise, {name}: a break in {np.mean(alarms):.1%} of {count} series")


def detection(count: int) -> None:
    for memory, size in ((0, 1), (0, 2), (0.5, 1), (0.5, 2)):
        errors = []
        for seed in range(count):
            series, at = made_up(seed, memory=memory), 60 + seed * 37 % 348
            series.iloc[at:] += size
            errors.append(min((abs((f.month - series.index[at]).n) for f in breaks.find_breaks(series)), default=999))
        within = ", ".join(f"{np.mean(np.array(errors) <= most):.0%} within {most} months" for most in (3, 12))
        print(f"step of {size} deviations, lag-1 correlation {memory}: {within}, of {count}")


def bare_rule(count: int) -> None:
    """The paper's γ > γc, with no test of significance."""
    for memory in (0, 0.5):
        noise = [breaks.anomalies(made_up(seed, memory=memory)) for seed in range(count)]
        over = [breaks.exceedances(each, breaks.critical_values(each))["cases"].dropna() > 0 for each in noise]
        print(
            f"γ > γc in noise, lag-1 correlation {memory}: {np.mean([each.any() for each in over]):.0%} of {count} "
            f"series, {np.mean(over):.0%} of months"
        )


if __name__ == "__main__":
    each_case = int(sys.argv[1]) if sys.argv[1:] else 300
    false_alarms(each_case)
    detection(each_case // 3)
    bare_rule(each_case // 15)
