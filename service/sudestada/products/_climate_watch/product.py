"""The watch, on all stations' whole record."""

from collections.abc import Iterable
from typing import Any, ClassVar

import pandas as pd

from sudestada_models import climate

from .._long_records import has_worked, in_both
from .._seam import Alert, Bulletin, Inputs, Job, Label, Output, Plot, RefusalError, Result, Workspace
from .._soil.bulletins import station_label
from .._soil.month import some
from .._station_record import NetworkProduct, names_of, records
from .settings import WatchSettings
from .tables import STATUS, Tables, season_tables, status_table, watch_tables
from .words import LABELS, TEMPLATES

_SIGNIFICANT = 0.05
_PAIR_NEEDS = (
    "the watch needs monthly temperature or humidity at a station and its reference, with "
    f"{climate.FEWEST_BASELINE_YEARS} years in common in the baseline (the first 12, unless set) and a month after it"
)


class ClimateWatch(NetworkProduct[WatchSettings]):
    name = "climate-watch"
    settings_type = WatchSettings
    templates: ClassVar = TEMPLATES
    title = Label("Climate watch", "Vigilancia climática")
    labels: ClassVar = LABELS

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        if self.is_passed_over(job, inputs):
            return Output({"status": pd.DataFrame(columns=STATUS)})
        record, settings = self.record(job, inputs), self.settings
        tables, (seasons, counts) = watch_tables(record, settings), season_tables(record, settings)
        present, short = set(record.places().index), counts[counts < climate.FEWEST_SEASONS]
        named = {*settings.platforms, *settings.stations, *(own.reference or "" for own in settings.stations.values())}
        most = max(short, default=0)
        lacking = {
            "named in the settings, but no data have come under that id": named - present - {""},
            _PAIR_NEEDS: {*(settings.stations or present)} - {*(tables["watch"]["platform"] if tables else ())},
            f"the filter needs {climate.FEWEST_SEASONS} whole seasons of rain, and has at most {most}": {*short.index},
        }
        notes = [f"{some(ids)}: {why}" for why, ids in lacking.items() if ids]
        if not (tables := tables | seasons):
            raise RefusalError("; ".join(notes) or _PAIR_NEEDS)
        tables = {name: table.round(3) for name, table in ({"status": status_table(tables)} | tables).items()}
        values = self._values(tables, names_of(inputs)) | {"month": f"{job.time - pd.Timedelta(days=1):%Y-%m}"}
        alerts = [
            Alert("climate_shift", f"{row['platform']} {row['variable']}", _departure(row))
            for row in records(tables["status"])
            if row["status"] == "sustained" and row["period"] == values["month"]
        ]
        return Output(tables, [Bulletin("stations", values)], notes=notes, alerts=alerts)

    def _values(self, tables: Tables, names: dict[str, str]) -> dict[str, Any]:
        rows = {name: records(tables.get(name, pd.DataFrame())) for name in ("watch", "noise", "periods", "groups")}
        last = {row["platform"]: row for row in records(tables["status"]) if row["variable"] == "season_rain"}
        words = {name: label for name, label in LABELS.items() if name.startswith(("variable.", "status.", "band."))}
        return rows | {
            "last": last,
            "labels": {platform: station_label(platform, names) for platform in tables["status"]["platform"]},
            "words": in_both(words),
            "sigmas": self.settings.sigmas,
            "nominal_pct": float(100 * climate.false_alarm_rate(1e9, self.settings.sigmas)),
            "season": list(self.settings.season),
            "filter_years": self.settings.filter_years,
            "level": _SIGNIFICANT,
        }

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if not has_worked(result):
            return
        names, tables = names_of(inputs), result.table_names
        if "seasons" in tables:
            yield self.plot("periods", LABELS["periods"], result)
        if "groups" in tables and result.table("groups")["lat"].notna().any():
            yield self.plot("groups", LABELS["groups"], result)
        for kind in ("watch", "seasons"):
            for platform in result.table(kind)["platform"].unique() if kind in tables else ():
                label = station_label(platform, names)
                title = Label(f"{LABELS[kind].en}: {label}", f"{LABELS[kind].es}: {label}")
                yield self.plot(kind, title, result, platform)


def _departure(row: dict[str, Any]) -> str:
    return (
        f"{row['variable']} at {row['platform']} less that at {row['reference']} has been outside its baseline's band "
        f"since {row['since']}: {row['value']:+.2f}, against {row['low']:+.2f} to {row['high']:+.2f}"
    )
