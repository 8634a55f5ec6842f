"""The tables of the watch on pairs of stations, and those of the seasons' rain."""

from collections.abc import Iterator

import pandas as pd

from sudestada_models import climate, gauges

from .._long_records import of_stations
from .._station_record import StationRecord
from .settings import Watched, WatchSettings

Tables = dict[str, pd.DataFrame]
STATUS = ["platform", "variable", "reference", "period", "value", "low", "high", "status", "since"]
_BASELINE_YEARS = 12


def watch_tables(record: StationRecord, settings: WatchSettings) -> Tables:
    """`watch` and `differences`, for each station and variable that has a month to judge."""
    rows, differences = [], []
    for variable in dict.fromkeys(settings.variables):
        means = climate.monthly_means(record.days, record.months, variable)
        for platform, reference, (first, last) in _pairs(means, settings) if len(means) else ():
            months = climate.watch(means[platform] - means[reference], (first, last), settings.sigmas)
            if summary := climate.watch_summary(months):
                about = {"platform": platform, "variable": variable}
                rows.append(about | {"reference": reference} | summary | {"baseline_years": f"{first}-{last}"})
                months = months.drop(columns="false_alarm_pct").loc[: summary["period"]]
                keys = pd.DataFrame(about | {"month": months.index.astype(str)}, months.index)
                differences.append(keys.join(months))
    rows.sort(key=lambda row: row["platform"])
    return {"watch": pd.DataFrame(rows), "differences": pd.concat(differences, ignore_index=True)} if rows else {}


def _pairs(means: pd.DataFrame, settings: WatchSettings) -> Iterator[tuple[str, str, tuple[int, int]]]:
    """Of the references that a station may have, the first with a long enough baseline and a month after it."""
    for platform, near in zip(means.columns, gauges.neighbours(means), strict=True):
        if settings.stations and platform not in settings.stations:
            continue
        own = settings.stations.get(platform, Watched())
        others = [own.reference] if own.reference else means.columns[near.columns]
        # A station that is being watched is not trusted as a reference, unless it was named as one.
        for other in (name for name in others if name in means and (own.reference or name not in settings.stations)):
            years = pd.PeriodIndex((means[platform] - means[other]).dropna().index).year.unique()
            if len(years) > climate.FEWEST_BASELINE_YEARS:
                first, last = own.baseline or settings.baseline or (years[0], years[:_BASELINE_YEARS][-1])
                if ((years >= first) & (years <= last)).sum() >= climate.FEWEST_BASELINE_YEARS and years[-1] > last:
                    yield platform, other, (int(first), int(last))
                    break


def season_tables(record: StationRecord, settings: WatchSettings) -> tuple[Tables, "pd.Series[int]"]:
    """With each gauge's number of seasons. Gaps are filled from the neighbours, and breaks are left as they are."""
    if (network := record.network()) is None:
        return {}, pd.Series(dtype=int)
    series = network.series.assign(filled=lambda rows: rows["source"].str.startswith("filled"))
    totals, filled = (
        climate.season_totals(
            series.pivot(index="month", columns="platform", values=name).astype(float), *settings.season
        )
        for name in ("rain", "filled")
    )
    counts, found = totals.count(), {}
    totals = totals.loc[:, counts >= climate.FEWEST_SEASONS]
    for platform in totals.columns:
        own = totals[platform]
        seasons = climate.filtered(own, settings.filter_years).assign(filled_months=filled[platform])
        tests, periods = climate.against_noise(own, settings.filter_years)
        breaks = network.double_mass.breaks
        about = {"season_count": counts[platform], "mean": own.mean()} | tests
        about["break_years"] = " ".join(map(str, breaks["break_year"][breaks["platform"] == platform]))
        found[platform] = {
            "seasons": seasons.loc[own.first_valid_index() : own.last_valid_index()].rename_axis("year").reset_index(),
            "periods": periods,
            "noise": pd.DataFrame([about]),
        }
    if not found:
        return {}, counts
    pairs = climate.correlations(totals, settings.filter_years)
    tables = of_stations(found, ("seasons", "periods", "noise"))
    return tables | ({"groups": _groups(pairs, record), "correlations": pairs} if len(pairs) else {}), counts


def _groups(pairs: pd.DataFrame, record: StationRecord) -> pd.DataFrame:
    parts = []
    for band, own in pairs.groupby("band", sort=False):
        links = climate.linkage(own.pivot(index="platform", columns="other", values="correlation"))
        chances = own.set_index(["platform", "other"])["p_best"].rename("p_value")
        parts.append(links.reset_index().join(chances, ["platform", "linked_to"]).assign(band=band))
    table = pd.concat(parts, ignore_index=True).join(record.places(), "platform")
    return table[["platform", "band", "group", "linked_to", "correlation", "p_value", "lat", "lon"]]


def status_table(tables: Tables) -> pd.DataFrame:
    """The last month of each pair and variable, and the last season of each gauge."""
    rows = tables["watch"][STATUS].to_dict("records") if "watch" in tables else []
    for platform, own in tables["seasons"].groupby("platform") if "seasons" in tables else ():
        last = own.iloc[-1]
        since = "" if last["state"] == "normal" else str(own["year"][own["state"] != last["state"]].max() + 1)
        values = (str(last["year"]), last["standardised"], -climate.LIMIT, climate.LIMIT, last["state"], since)
        rows.append(dict(zip(STATUS, (platform, "season_rain", "", *values), strict=True)))
    return pd.DataFrame(rows, columns=STATUS)
