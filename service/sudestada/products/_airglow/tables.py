"""One photometer's nights and months as tables."""

from collections import Counter
from datetime import datetime
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from sudestada_models.airglow import Layer, kinetic_energy
from sudestada_models.airglow._nights import Night, band_table, mean_bands, mean_components, wave_table, wave_totals

_TOTALS = ["energy", "wave_energy", "dzz", "dxx", "dzz_sound"]
_CLASSES_H = np.arange(1, 7.1, 0.5).tolist()


def tables_of(nights: dict[Any, Night], first: datetime, layer: Layer) -> dict[str, pd.DataFrame]:
    """Nights before `first` count only in their month. A table without rows is left out."""
    own = {date: night for date, night in nights.items() if date >= first}
    bands = {date: night.bands for date, night in own.items() if night.bands}
    waves = {
        date: night.components.assign(period_h=night.components["observed_period_h"])
        for date, night in own.items()
        if night.components is not None
    }
    rows = [
        (date, "analysed" if night.bands else "too_short", night.hours, night.scans, " ".join(map(str, night.periods)))
        for date, night in own.items()
    ]
    tables = _retrieved(
        pd.DataFrame(rows, columns=["night", "status", "hours", "scans", "periods"]), bands, waves, layer
    )
    return tables | (_months({date: night for date, night in nights.items() if night.bands}, layer) if bands else {})


def _months(nights: dict[Any, Night], layer: Layer) -> dict[str, pd.DataFrame]:
    rows, bands, waves, occurrence = [], {}, {}, []
    for month, dates in groupby(nights, lambda date: date.replace(day=1)):
        own, line = [nights[date] for date in dates], [np.nan, np.nan]
        bands[month] = mean_bands([night.bands for night in own if night.bands])
        if scanned := [night.components for night in own if night.components is not None]:
            waves[month], *line = mean_components(scanned)
        rows.append((month, len(own), len(scanned), *line))
        found = Counter(period for night in own for period in night.periods)
        occurrence += [(month, each, found[each], 100 * found[each] / (found.total() or np.nan)) for each in _CLASSES_H]
    summary = pd.DataFrame(rows, columns=["month", "night_count", "scanned_nights", "line_h", "line_h_km"])
    tables = _retrieved(summary, bands, waves, layer)
    named = {name if name == "months" else f"monthly_{name}": table for name, table in tables.items()}
    return named | {"occurrence": pd.DataFrame(occurrence, columns=["month", "period_h", "wave_count", "share"])}


def _retrieved(
    summary: pd.DataFrame, bands: dict[Any, Any], components: dict[Any, pd.DataFrame], layer: Layer
) -> dict[str, pd.DataFrame]:
    """The summary of nights or months with its totals, and their bands and waves, of which each has five."""
    key, tables = str(summary.columns[0]), {}
    totals: dict[Any, dict[str, float]] = {date: {} for date in summary[key]}
    if bands:
        tables["bands"] = table = band_table(list(bands.values()), layer)
        table.insert(0, key, pd.DatetimeIndex(list(bands)).repeat(5))
        for date, ux in zip(bands, table["ux"].to_numpy().reshape(-1, 5), strict=True):
            totals[date]["energy"] = kinetic_energy(ux)
    if components:
        tables["waves"] = table = wave_table(pd.concat(components.values(), ignore_index=True), layer)
        table.insert(0, key, pd.DatetimeIndex(list(components)).repeat(5))
        for when, own in table.groupby(key):
            totals[when] |= wave_totals(own)
    return {f"{key}s": summary.join(pd.DataFrame(list(totals.values()), columns=_TOTALS, dtype=float))} | tables
