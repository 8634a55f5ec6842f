"""Indices and fields, and the candidates that a regression may choose from them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ._stepwise import Array


@dataclass(frozen=True)
class Predictor:
    """Its tables have a row for each month (a `PeriodIndex`): the last month that went into the value."""

    name: str
    values: pd.DataFrame
    """One column for an index, or one for each point of a field."""
    latitudes: Array | None = None
    """Of a field's points, in degrees."""
    at_sites: pd.DataFrame | None = None
    """A field at the rain gauges, with a column for each that it covers."""

    def before(self, month: pd.Period) -> "Predictor":
        return replace(self, values=self.values[self.values.index < month].dropna(how="all"))

    def delayed(self, months: int) -> "Predictor":
        """With each value in the row of so many months later."""
        at_sites = None if self.at_sites is None else self.at_sites.shift(months, "M")
        return replace(self, values=self.values.shift(months, "M"), at_sites=at_sites)

    def candidates(self, months: pd.PeriodIndex, folds: Array, sites: pd.Index, modes: int) -> dict[str, Array]:
        """By name, each of a shape that fits (fold, site, year). `folds` marks the training years of each."""
        values = self.values.reindex(months).to_numpy(float)
        if self.latitudes is None:
            return {self.name: values[:, 0]}
        weighted = values * np.sqrt(np.cos(np.radians(self.latitudes)).clip(0))
        scores = np.stack([_leading_modes(weighted, train, modes) for train in folds])
        found = {f"{self.name} PC{mode + 1}": scores[:, None, :, mode] for mode in range(modes)}
        if self.at_sites is not None and self.at_sites.notna().any(axis=None):
            found[f"{self.name} in situ"] = self.at_sites.reindex(index=months, columns=sites).to_numpy(float).T
        return found


def _leading_modes(field: Array, train: Array, count: int) -> Array:
    """Every year's scores on the principal components of the training years alone, signed as the field's mean is."""
    known, scores = np.isfinite(field).any(axis=1), np.full((len(field), count), np.nan)
    if (train := train & known).sum() < 2:
        return scores
    field = field[:, np.isfinite(field[train]).mean(axis=0) >= 0.8]
    field = np.nan_to_num(field - np.nanmean(field[train], axis=0))
    variances, vectors = np.linalg.eigh(field[train] @ field[train].T)
    leading = np.flatnonzero(variances > 1e-9 * variances[-1])[::-1][:count]
    patterns = field[train].T @ vectors[:, leading] / np.sqrt(variances[leading])
    scores[known, : len(leading)] = field[known] @ (patterns * np.where(patterns.sum(axis=0) < 0, -1, 1))
    return scores
