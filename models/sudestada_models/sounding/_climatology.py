"""How often ducts form, by month and hour, and at what angles and heights (Berbery and Brizuela 1982, section 3.1)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

_COUNTS = ["soundings", "answered", "with_layer", "with_duct", "with_ground_duct"]
_EDGES = {"max_angle_deg": np.append(np.arange(11) / 10, np.inf), "base_m": np.arange(0, 4001, 200.0)}


def duct_frequencies(soundings: pd.DataFrame, layers: pd.DataFrame) -> pd.DataFrame:
    """By `month` (1 to 12) and `hour`, from each sounding's `time` and `answer`, and its layers with their `time`.

    Soundings that cannot tell are counted, but are no part of the shares.
    """
    time, answered = soundings["time"], soundings["answer"] != "cannot_tell"
    at_the_ground = (layers["grade"] == "significant") & layers["kind"].isin(["surface", "surface_based"])
    counts = (
        True,
        answered,
        answered & time.isin(layers["time"]),
        soundings["answer"] == "duct",
        time.isin(layers["time"][at_the_ground]),
    )
    each = pd.DataFrame({"month": time.dt.month, "hour": time.dt.hour, **dict(zip(_COUNTS, counts, strict=True))})
    return pooled_frequencies([each])


def pooled_frequencies(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    sums = pd.concat(tables).groupby(["month", "hour"])[_COUNTS].sum().astype(int).reset_index()
    answered = sums["answered"].where(sums["answered"] > 0)
    return sums.assign(
        layer_percent=100 * sums["with_layer"] / answered, duct_percent=100 * sums["with_duct"] / answered
    )


def duct_distribution(layers: pd.DataFrame, quantity: str, earlier: pd.DataFrame | None = None) -> pd.DataFrame:
    """How many `layers`, and significant `ducts`, have a `max_angle_deg` or `base_m` from `lower` up to `upper`.

    `total` is the sum of the layers' values, so that their mean outlives the pooling with an `earlier` table.
    """
    edges, values = _EDGES[quantity], layers[quantity].to_numpy(float)
    weights = {"layers": None, "ducts": (layers["grade"] == "significant").to_numpy(int), "total": values}
    counts = {
        name: np.histogram(values, edges, weights=weight)[0] + (0 if earlier is None else earlier[name].to_numpy())
        for name, weight in weights.items()
    }
    return pd.DataFrame({"lower": edges[:-1], "upper": np.where(np.isinf(edges[1:]), np.nan, edges[1:]), **counts})


def exponential_counts(angles: pd.DataFrame) -> tuple[float, "pd.Series[float]"]:
    """The layers' mean angle θ̄, and the counts that the density exp(-θ/θ̄)/θ̄ gives for a `duct_distribution`."""
    count = int(angles["layers"].sum())
    mean = float(angles["total"].sum()) / count if count else np.nan
    lower, upper = (angles[edge].fillna(np.inf).div(-mean).map(np.exp) for edge in ("lower", "upper"))
    return mean, count * (lower - upper)
