"""The bulletin, metrics, alerts and notes of a job's tables."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from .._gridded import DAY
from .._long_records import has_worked
from .._seam import Alert, Bulletin, Gauge, Inputs, Job, Output
from .layout import Layout
from .settings import ASSUMED_HEIGHTS, BasinSettings

_GAUGES = {
    "discharge": ("basin_discharge_cubic_metres_per_second", "The mean flow out of the basin on the last day"),
    "flood_km2": ("basin_flood_square_kilometres", "The area under water"),
    "drought_km2": ("basin_drought_square_kilometres", "The area in drought"),
}
_MOST_NAMED = 8


def recent_totals(own: pd.DataFrame, job: Job, inputs: Inputs, days: int) -> pd.DataFrame:
    """The last days of a job's `totals`, and of earlier jobs' where those are fewer."""
    earlier = inputs.results("basin", job.time - days * DAY, job.time) if len(own) < days else []
    table = pd.concat([*(result.table("totals") for result in earlier if has_worked(result)), own])
    table = table[table["time"].between(own["time"].max() - (days - 1) * DAY, own["time"].max())]
    return table.drop_duplicates("time", keep="last").sort_values("time")


def reported(tables: dict[str, pd.DataFrame], recent: pd.DataFrame, layout: Layout, settings: BasinSettings) -> Output:
    total, days = tables["totals"].iloc[-1], tables["days"]
    today = days[days["time"] == total["time"]].assign(gap_days=tables["state"]["gap_days"].to_numpy())
    silent, scores = today[today["gap_days"] > 0], tables.get("scores", pd.DataFrame({"period": []}))
    values = {
        "day": f"{total['time']:%Y-%m-%d}",
        "end": settings.end_of(total["time"]),
        "area": float(layout.network.areas.sum()),
        "total": total.drop("time").to_dict(),
        "subbasins": today.drop(columns="time").to_dict("records"),
        "estimated": {name: int(recent[f"{name}_estimated"].sum()) for name in ("rain", "pet")},
        "silent": _named(silent["subbasin"] + " (" + silent["gap_days"].astype(str) + " d)"),
        "beyond": _named(today.loc[today["beyond_heights"], "subbasin"]),
        "scores": scores[scores["period"] == "check"].to_dict("records"),
        "uncalibrated": len(today) - tables["parameters"].query("origin == 'fitted'")["subbasin"].nunique(),
        "assumed": _named(pd.Series([one.name for one in layout.own if one.heights_m == ASSUMED_HEIGHTS])),
        "flood_cm": 100 * settings.flood_depth_m,
        "percent": {
            name: 100 * getattr(settings, name) for name in ("flood_share", "drought_share", "critical_moisture")
        },
    } | _outlook(tables)
    alerts = [Alert("no_rain_data", "", f"rain is estimated in {values['silent']}")] if len(silent) else []
    if values["beyond"]:
        alerts.append(Alert("beyond_heights", "", f"water stands above the last of heights_m in {values['beyond']}"))
    gauges = [Gauge(name, help, float(total[column])) for column, (name, help) in _GAUGES.items()]
    return Output(tables, [Bulletin("basin", values)], gauges=gauges, notes=list(_notes(tables, layout)), alerts=alerts)


def _named(names: "pd.Series[str]") -> str:
    return ", ".join(names[:_MOST_NAMED]) + (f" (+{len(names) - _MOST_NAMED})" if len(names) > _MOST_NAMED else "")


def _outlook(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    if "forecast" not in tables:
        return {"ahead": [], "runs": "", "floods": []}
    totals, flooded = tables["forecast_totals"], tables["forecast"].query("flood_days > 0")
    floods = flooded.groupby("subbasin").agg(start=("time", "min"), end=("time", "max"), peak=("flood_km2", "max"))
    floods["open"] = floods["end"] == totals["time"].max()
    runs = ", ".join(totals["run"].unique())
    return {"ahead": totals.to_dict("records"), "runs": runs, "floods": floods.reset_index().to_dict("records")}


def _notes(tables: dict[str, pd.DataFrame], layout: Layout) -> Iterator[str]:
    for name, words in (("rain", "rain"), ("pet", "PET")):
        if count := tables["totals"][f"{name}_estimated"].sum():
            yield f"days on which the month's mean stands in for some sub-basin's {words} ({name}_estimated): {count}"
    if "comparison" in tables:
        for row in tables["scores"].query("period == 'check'").to_dict("records"):
            yield f"{row['subbasin']}: KGE {row['kge']:.3f} for the model {row['model']} on {row['n']} days not fitted"
        if len(stuck := tables["parameters"].query("at_bound")["parameter"].unique()):
            yield f"the fit stopped at a physical bound of {', '.join(stuck)}"
    if layout.ignored:
        yield f"these GeoJSON properties are not used: {', '.join(sorted(layout.ignored))}"
