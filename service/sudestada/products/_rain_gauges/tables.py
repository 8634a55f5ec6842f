"""The tables of a network's study."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sudestada_models import gauges

from .._seam import RefusalError
from .settings import GaugeSettings

Tables = dict[str, pd.DataFrame]
WHOLE_NETWORK = "network"


def break_tables(totals: pd.DataFrame, found: gauges.DoubleMass, places: pd.DataFrame, least: float) -> Tables:
    """From monthly or yearly totals."""
    years = totals.notna().groupby(pd.PeriodIndex(totals.index).year).any().sum()
    if found.curves.empty:
        is_short = 2 * totals.count().max() < len(totals)
        raise RefusalError(
            f"double-mass analysis needs 3 gauges with {gauges.FEWEST_YEARS} years in common, whose totals correlate "
            f"by {least:g} or more; the data hold {len(years)}, and the longest has totals in {years.max()} years"
            + (". A month needs two thirds of its days, and a day without a row is not dry" if is_short else "")
        )
    normals = totals.groupby(pd.PeriodIndex(totals.index).month).mean()
    about = {
        "first": totals.apply(lambda own: str(own.first_valid_index() or "")),
        "last": totals.apply(lambda own: str(own.last_valid_index() or "")),
        "annual_mean": normals.sum(skipna=False),
        "years_searched": found.curves["platform"].value_counts().reindex(totals.columns, fill_value=0),
        "break_count": found.breaks["platform"].value_counts().reindex(totals.columns, fill_value=0),
    }
    listed = pd.DataFrame(about).join(places).rename_axis("platform").reset_index()
    return {"breaks": found.breaks, "gauges": listed, "double_mass": found.curves}


def network_tables(network: gauges.Network, places: pd.DataFrame, settings: GaugeSettings) -> Tables:
    tables = break_tables(network.comparable, network.double_mass, places, settings.least_correlation)
    series, found = network.series, gauges.spells(network.days, settings.wet_day_mm)
    counts = {
        "outlier_count": series["outlier"],
        "filled_months": series["source"].str.startswith("filled"),
        "missing_months": series["source"] == "missing",
    }
    tables["gauges"] = tables["gauges"].join(pd.DataFrame(counts).groupby(series["platform"]).sum(), "platform")
    scores = [gauges.withheld_scores(totals, network.near) for totals in (network.months, network.days)]
    tables |= {
        "outliers": network.outliers,
        "series": series,
        "day_estimates": network.day_estimates,
        "withheld": pd.concat(scores, ignore_index=True),
        "spells": gauges.spell_summary(found),
        "spell_lengths": found[found["whole"]].groupby(["platform", "kind", "days"]).size().reset_index(name="count"),
    }
    areas = [_area_tables(name, cells, network) for name, cells in _areas(tables["gauges"], settings)]
    return tables | {name: pd.concat([own[name] for own in areas], ignore_index=True) for name in (*areas, ())[0]}


def _areas(listed: pd.DataFrame, settings: GaugeSettings) -> Iterator[tuple[str, gauges.Thiessen]]:
    places = listed.set_index("platform")[["lat", "lon"]].dropna()
    outlines = {area.name: area.place.outline for area in settings.areas}
    if not outlines and (around := gauges.outline_around(places["lat"], places["lon"])) is not None:
        yield WHOLE_NETWORK, gauges.Thiessen(around, places)
    for name, outline in outlines.items() if len(places) else ():
        try:
            yield name, gauges.Thiessen(outline, places)
        except ValueError as error:
            raise RefusalError(f"area {name!r}: {error}") from error


def _area_tables(name: str, cells: gauges.Thiessen, network: gauges.Network) -> Tables:
    factors, filled = (
        network.double_mass.factors,
        network.series.pivot(index="month", columns="platform", values="rain"),
    )
    months = cells.rain(filled.reindex_like(factors), network.months, factors)
    days = cells.rain(network.filled_days, network.days, network.by_day(factors)).dropna(subset="rain")
    tables = {
        "area_months": months.rename_axis("month").reset_index(),
        "area_days": days.rename_axis("time").reset_index(),
        "weights": cells.polygons(),
        "outlines": pd.DataFrame(cells.outline, columns=["lat", "lon"]),
    }
    return {key: table.assign(area=name)[["area", *table]] for key, table in tables.items()}


def stored(tables: Tables) -> Tables:
    """Rounded, with months as text, and without the empty ones unless that is a finding."""
    decimals: dict[Any, int] = dict.fromkeys(
        ["factor", "factor_low", "factor_high", "p_value", "weight", "lat", "lon"], 4
    )
    return {
        name: table.round({column: decimals.get(column, 2) for column in table.select_dtypes(float)}).astype(
            {"month": str} if "month" in table else {}
        )
        for name, table in tables.items()
        if len(table) or name in ("breaks", "outliers", "day_estimates")
    }
