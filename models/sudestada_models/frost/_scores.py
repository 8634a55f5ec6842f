"""How forecasts of the minimum did."""

import numpy as np
import pandas as pd

from ._regression import FROST, GROUND_FROST

METHODS = ("tmin", "after_cloud", "after_wind", "after_dewpoint", "hindsight", "persistence_fit", "persistence")
SCORES = ["method", "n", "bias", "rmse", "skill", "within_1", "within_2", "within_3", "pod", "far"]
SCORES += ["frosts", "brier", "ground_frosts", "ground_brier", "in_range"]


def forecast_scores(nights: pd.DataFrame) -> pd.DataFrame:
    """A row for each of `METHODS` that `forecast_nights` has, all on the nights with a forecast and persistence.

    `skill` is 1 - MSE / MSE of persistence. `pod` and `far` are of ground frost. The Brier scores take a method without
    chances as certain. `within_*` (°C) and `in_range` are shares.
    """
    nights = nights.dropna(subset=["tmin", "persistence", "observed"])
    observed, rows = nights["observed"].to_numpy(), []
    reference = np.sum((nights["persistence"].to_numpy() - observed) ** 2)
    for method in METHODS if len(nights) else ():
        if method not in nights or nights[method].isna().all():
            continue
        forecast = nights[method].fillna(nights["persistence"]).to_numpy()
        error, said, came = forecast - observed, forecast <= GROUND_FROST, observed <= GROUND_FROST
        chances = nights[["p_frost", "p_ground_frost"]].to_numpy().T if method == "tmin" else [forecast <= FROST, said]
        row = {"method": method, "n": len(error), "bias": error.mean(), "rmse": np.sqrt(np.mean(error**2))}
        row["skill"] = 1 - np.sum(error**2) / reference if reference else np.nan
        row |= {f"within_{degrees}": np.mean(np.abs(error).round(2) <= degrees) for degrees in (1, 2, 3)}
        row["pod"] = came[said].sum() / came.sum() if came.any() else np.nan
        row["far"] = 1 - came[said].mean() if said.any() else np.nan
        for prefix, chance, event in zip(("", "ground_"), chances, (observed <= FROST, came), strict=True):
            row |= {f"{prefix}frosts": event.sum(), f"{prefix}brier": np.mean((1.0 * chance - event) ** 2)}
        if method == "tmin":
            row["in_range"] = nights["observed"].between(nights["low"], nights["high"]).mean()
        rows.append(row)
    return pd.DataFrame(rows, columns=SCORES)
