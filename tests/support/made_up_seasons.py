"""Made-up monthly rain and climate indices."""

import numpy as np
import pandas as pd

from sudestada_models.outlook import Predictor


def months_of(years, last="2019-12"):
    return pd.period_range(end=last, periods=12 * years, freq="M")


def red_noise(random, months, columns=1, memory=0.9):
    values = random.standard_normal((len(months), columns))
    for row in range(1, len(months)):
        values[row] = memory * values[row - 1] + np.sqrt(1 - memory**2) * values[row]
    return pd.DataFrame(values, months)


def rain_and_index(years=40, sites="ABCD", seed=0):
    """Skewed rain. At A and B it follows the index of the month before."""
    random, months = np.random.default_rng(seed), months_of(years)
    index = red_noise(random, months)
    rain = pd.DataFrame(random.gamma(4, 20, (len(months), len(sites))), months, list(sites))
    rain[["A", "B"]] = rain[["A", "B"]].add(40 * index[0].shift(fill_value=0) + 100, axis=0).clip(0)
    return rain.round(1), index.round(2)


def noise_predictors(random, months, indices=2, memory=0.9):
    field = Predictor("field", red_noise(random, months, 60, memory), np.linspace(-30, 30, 60))
    return [field, *(Predictor(f"index {n}", red_noise(random, months, 1, memory)) for n in range(indices))]
