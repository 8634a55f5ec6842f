"""One gauge's design rain."""

import numpy as np
import pandas as pd

from sudestada_models import design_flood, extremes
from sudestada_models.quality import without_flagged

from .._long_records import Remarks, years_of
from .settings import DesignFloodSettings
from .words import CAUTIONS, PROBABLE_MAXIMUM

RAIN = ["duration_h", "years", "mean", "deviation", "highest", "pmp", "effective", "gumbel_100y"]
RAIN += ["gumbel_100y_low", "gumbel_100y_high"]
_DURATIONS_H = (24, 48, 72)
_MOST_MEAN_MAXIMUM, _YEAR_H = 250.0, 8760
_STEADY_YEARS = 20


def daily_rain(reports: pd.DataFrame) -> pd.DataFrame:
    """`rain` and `period_h` by date: of days, or else the highest day of a month or year.

    Summaries and single reports may date one day's rain differently, so a year takes only the kind that it has more of.
    """
    table = (
        without_flagged(reports).set_index("time").reindex(columns=["period_h", "rain", "rain_24h", "rain_period_h"])
    )
    table, hours = table.astype(float), table["period_h"]
    single, longer = table[~(hours >= 24)], table[hours > 24]
    added = design_flood.daily_totals(single["rain"], single["rain_period_h"], single["rain_24h"])
    highest = longer["rain_24h"].fillna(longer["rain"].where(longer["period_h"] >= _YEAR_H))  # a month's is its total
    daily = table[hours == 24]
    parts = [
        daily.assign(rain=daily["rain"].fillna(daily["rain_24h"])),
        pd.DataFrame({"rain": added, "period_h": 24.0}),
        longer.assign(rain=highest),
    ]
    rows = pd.concat([part.assign(kind=at) for at, part in enumerate(parts)]).dropna(subset="rain")
    rows["year"] = pd.DatetimeIndex(rows.index).year
    count = rows.groupby(["year", "kind"])["rain"].transform("size") - rows["kind"].to_numpy() / 10
    return rows.loc[count == count.groupby(rows["year"].to_numpy()).transform("max"), ["rain", "period_h"]].sort_index()


def rain_tables(reports: pd.DataFrame, settings: DesignFloodSettings) -> dict[str, pd.DataFrame]:
    """Only `remarks` if the record allows no result, and nothing if it has no rain."""
    daily, remarks = daily_rain(reports), Remarks()
    if daily.empty:
        return {}
    days = extremes.daily_maxima(daily["rain"].astype(float), daily["period_h"])
    years = years_of(days, settings, remarks)
    kept = years[years["complete"]]
    if "rain" in reports:
        remarks.on_flagged(reports, "rain", days["value"].max())
    tables = {}
    dated_months = daily["period_h"].max() == 24 and 1 < days["days"].max() < 365
    if dated_months or (days["days"].max() > 1 and kept["value"].mean() > _MOST_MEAN_MAXIMUM):
        remarks = Remarks().add(CAUTIONS["totals"])
    else:
        try:
            tables = _by_duration(_maxima(days, kept, settings), settings) | {"maxima": years.round({"value": 1})}
        except extremes.ShortRecordError as error:
            remarks.too_short(PROBABLE_MAXIMUM, error)
    if tables and len(kept) < _STEADY_YEARS:
        remarks.add(CAUTIONS["brief"], years=len(kept))
    if tables and (tables["rain"]["pmp"] < tables["rain"][["highest", "gumbel_100y"]].max(axis=1)).any():
        remarks.add(CAUTIONS["exceeded"])
    return tables | {"remarks": pd.DataFrame(remarks)}


def _maxima(days: pd.DataFrame, kept: pd.DataFrame, settings: DesignFloodSettings) -> dict[int, pd.Series]:
    """Longer durations need a daily record."""
    maxima = {24: kept["value"] * settings.interval_factor}
    for hours in _DURATIONS_H[1:] if days["days"].max() == 1 else ():
        totals = days.assign(value=design_flood.running_totals(days["value"], hours // 24))
        years = extremes.annual_maxima(totals, settings.first_month)
        longer = years.loc[years["year"].isin(kept["year"]), "value"]
        maxima[hours] = longer * (1 + (settings.interval_factor - 1) * 24 / hours)
    return maxima


def _by_duration(maxima: dict[int, pd.Series], settings: DesignFloodSettings) -> dict[str, pd.DataFrame]:
    curves = []
    for hours, values in maxima.items():
        fit = extremes.moment_levels(values, settings.periods, settings.confidence)
        curve = {"duration_h": hours, "return_period_y": settings.periods}
        curves.append(pd.DataFrame(curve | {"value": fit.value, "low": fit.low, "high": fit.high}))
    levels = pd.concat(curves, ignore_index=True)
    century = levels[levels["return_period_y"] == 100].set_index("duration_h")
    rain = pd.DataFrame({hours: values.agg(["size", "mean", "std", "max"]) for hours, values in maxima.items()}).T
    rain = rain.set_axis(["years", "mean", "deviation", "highest"], axis=1).astype({"years": int})
    envelope = design_flood.probable_maximum(rain["mean"], rain["deviation"], settings.hershfield_k)
    rain["pmp"] = np.maximum.accumulate(envelope)  # a longer storm holds the shorter one
    storm = storm_of(rain["pmp"].tolist(), settings)
    rain["effective"] = storm.set_index("end_h")["effective"].cumsum().loc[rain.index].to_numpy()
    rain[RAIN[-3:]] = century[["value", "low", "high"]]
    tables = {"rain": rain.reset_index(names="duration_h"), "levels": levels, "storm": storm}
    return {name: table.round(1) for name, table in tables.items()}


def storm_of(depths: list[float], settings: DesignFloodSettings) -> pd.DataFrame:
    return design_flood.storm_blocks(depths, settings.block_shares, settings.block_losses_mm, settings.later_loss_mm)
