"""The tables and the bulletin's values of a search for breaks."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sudestada_models import breaks

from .._seam import Label
from .record import RecordSettings

_COLUMNS = {
    "breaks": ["platform", "variable", "month", "size", "p_value", "cases"],
    "searched": ["platform", "variable", "first_month", "last_month", "months", "longest_gap", "outcome"],
    "anomalies": ["platform", "variable", "month", "value", "anomaly", "cases", "gamma_sum"],
    "critical": ["platform", "variable", "calendar_month", "n", "critical_gamma"],
    "network": ["variable", "month", "examined", "cases", "gamma_sum", "platforms", "rank", "stations_with_break"],
}
_Parts = dict[str, pd.DataFrame]


def search_tables(series: Mapping[tuple[str, str], pd.Series], settings: RecordSettings) -> _Parts:
    """From monthly series by platform and variable."""
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in _COLUMNS}
    counted: dict[str, list[pd.DataFrame]] = {}
    for (platform, variable), values in series.items():
        tables = _search(values, settings)
        for name, table in tables.items():
            parts[name].append(table.assign(platform=platform, variable=variable))
        if tables["searched"]["outcome"].item() == "searched":
            months = parts["anomalies"][-1]
            counted.setdefault(variable, []).append(
                months.assign(is_break=months["month"].isin(tables["breaks"]["month"]))
            )
    parts["network"] = [
        breaks.count_across(pd.concat(each, ignore_index=True)).assign(variable=name) for name, each in counted.items()
    ]
    joined = {
        name: pd.concat([part for part in parts[name] if len(part)] or [pd.DataFrame()], ignore_index=True)
        for name in _COLUMNS
    }
    return {name: table.reindex(columns=_COLUMNS[name]).round(4) for name, table in joined.items()}


def _search(series: pd.Series, settings: RecordSettings) -> _Parts:
    anomalies, gap = breaks.anomalies(series), breaks.longest_gap(series)
    months = pd.DataFrame(
        {"month": anomalies.index.astype(str), "value": series, "anomaly": anomalies}, anomalies.index
    )
    about = {"first_month": months["month"].min(), "last_month": months["month"].max(), "months": series.count()}
    try:
        found = breaks.find_breaks(series, settings.significance)
    except breaks.ShortSeriesError:
        tables, outcome = {"anomalies": months.drop(columns="anomaly")}, "too_short"
    else:
        scanned = anomalies if settings.remove_annual_cycle else series
        critical = breaks.critical_values(scanned, settings.probability)
        months = months.join(breaks.exceedances(scanned, critical))
        rows = [(str(each.month), each.size, each.p_value, months["cases"].to_dict()[each.month]) for each in found]
        tables = {
            "anomalies": months,
            "breaks": pd.DataFrame(rows, columns=_COLUMNS["breaks"][2:]),
            "critical": critical.reset_index(names="calendar_month").melt(
                "calendar_month", None, "n", "critical_gamma"
            ),
        }
        outcome = "searched" if gap <= settings.max_gap_months else "long_gap"
    return tables | {"searched": pd.DataFrame([about | {"longest_gap": gap, "outcome": outcome}])}


def search_values(tables: _Parts, labels: Mapping[str, Label], settings: RecordSettings) -> dict[str, Any]:
    """For `SEARCH` in the words."""
    found = tables["breaks"].to_dict("records")
    searched = [
        row
        | {"label": labels[row["variable"]]}
        | {
            "breaks": [
                each for each in found if (each["platform"], each["variable"]) == (row["platform"], row["variable"])
            ]
        }
        for row in tables["searched"].to_dict("records")
    ]
    network = tables["network"]
    several = network["stations_with_break"] > 1
    spells = network[several].groupby(["variable", (~several).cumsum()])
    shared = spells.agg(first=("month", "min"), last=("month", "max"), stations=("stations_with_break", "max"))
    return {
        "searched": searched,
        "shared": [
            row | {"label": labels[name]}
            for (name, _), row in zip(shared.index, shared.to_dict("records"), strict=True)
        ],
        "significance": 100 * settings.significance,
        "fewest": breaks.FEWEST_MONTHS,
    }


def search_notes(tables: _Parts) -> list[str]:
    short = tables["searched"].query("outcome == 'too_short'")
    if short.empty:
        return []
    return [
        f"{len(short)} series are too short to search for breaks: that needs {breaks.FEWEST_MONTHS} months with a "
        f"value, and the longest of them has {short['months'].max()}"
    ]
