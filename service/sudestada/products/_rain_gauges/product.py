"""A study of all gauges' whole record."""

from collections.abc import Iterable, Iterator
from typing import Any, ClassVar

import pandas as pd

from sudestada_models import gauges

from .._long_records import has_worked
from .._seam import Bulletin, Inputs, Job, Label, Output, Plot, RefusalError, Result, Workspace
from .._soil.bulletins import station_label
from .._soil.month import some
from .._station_record import NetworkProduct, StationRecord, names_of, rain_by, records
from .settings import GaugeSettings
from .tables import WHOLE_NETWORK, Tables, break_tables, network_tables, stored
from .words import LABELS, TEMPLATES

_MOST_OUTLIERS_LISTED = 12
_TOO_DRY = "kind == 'dry' and longest_normal > 500"
"""A dry spell over dates that usually bring so many millimetres is more likely a gap."""


class RainGauges(NetworkProduct[GaugeSettings]):
    name = "rain-gauges"
    settings_type = GaugeSettings
    templates: ClassVar = TEMPLATES
    title = Label("Rain-gauge network", "Red pluviométrica")
    labels: ClassVar = LABELS

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        if self.is_passed_over(job, inputs):
            return Output({"breaks": pd.DataFrame(columns=["platform", "break_year", "factor"])})
        record = self.record(job, inputs)
        tables = stored(self._study(record))
        bulletin = Bulletin("network", self._values(tables, names_of(inputs)))
        return Output(tables, [bulletin], notes=list(self._notes(tables, record)))

    def _study(self, record: StationRecord) -> Tables:
        """Yearly totals allow only the search for breaks, and serve where there is little else."""
        settings, years = self.settings, rain_by(record.years, "Y")
        network = record.network(**settings.model_dump(include={"significance", "outlier_limit", "least_correlation"}))
        if network and (years.empty or len(network.double_mass.curves)):
            return network_tables(network, record.places(), settings)
        if years.empty:
            raise RefusalError(f"no station has rain; it needs 3 gauges with {gauges.FEWEST_YEARS} years in common")
        found = gauges.double_mass(years, gauges.neighbours(years, settings.least_correlation), settings.significance)
        return break_tables(years, found, record.places(), settings.least_correlation)

    def _notes(self, tables: Tables, record: StationRecord) -> Iterator[str]:
        listed = tables["gauges"].set_index("platform")
        lacking: dict[str, Any] = {
            f"not searched for breaks, which needs {gauges.FEWEST_YEARS} years in common with two correlated gauges": (
                listed.index[listed["years_searched"] == 0]
            ),
            "no position is known, so left out of the area rain": listed.index[listed["lat"].isna()],
            "left out, as no daily or monthly rain has come": {*self.settings.platforms, *record.years["platform"]}
            - {*listed.index},
        }
        if "missing_months" in listed:
            why = "some months could not be filled, which needs three correlated gauges with a value"
            lacking[why] = listed.index[listed["missing_months"] > 0]
        yield from (f"{some(ids)}: {why}" for why, ids in lacking.items() if len(ids))

    def _values(self, tables: Tables, names: dict[str, str]) -> dict[str, Any]:
        rows = {name: tables.get(name, pd.DataFrame()) for name in ("breaks", "gauges", "outliers", "withheld")}
        listed, areas = rows["gauges"], tables.get("area_months")
        rows["outliers"] = rows["outliers"].sort_values("month") if len(rows["outliers"]) else rows["outliers"]
        if "spells" in tables:
            longest = tables["spells"].pivot(index="platform", columns="kind", values="longest_days")
            rows["gauges"] = listed.join(longest, "platform")
        return {
            "last": listed["last"].max(),
            "labels": {platform: station_label(platform, names) for platform in listed["platform"]},
            "breaks": records(rows["breaks"]),
            "gauges": records(rows["gauges"]),
            "outlier_count": len(rows["outliers"]),
            "outliers": records(rows["outliers"].tail(_MOST_OUTLIERS_LISTED)),
            "withheld": [row for row in records(rows["withheld"]) if not row["platform"]],
            "areas": [] if areas is None else records(areas.groupby("area").tail(3)),
            "too_dry": records(tables["spells"].query(_TOO_DRY)) if "spells" in tables else [],
            "enclosed": not self.settings.areas,
            "significance": 100 * self.settings.significance,
            "wet_day_mm": self.settings.wet_day_mm,
        }

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if not has_worked(result):
            return
        names, tables = names_of(inputs), result.table_names
        for area in result.table("outlines")["area"].unique() if "outlines" in tables else ():
            en, es = ("the network", "la red") if area == WHOLE_NETWORK else (area, area)
            yield self.plot("area", Label(f"Area rain: {en}", f"Lluvia areal: {es}"), result, area)
        for name in ("withheld", "spells"):
            if name in tables:
                yield self.plot(name, LABELS[name], result)
        for platform in result.table("double_mass")["platform"].unique():
            label = station_label(platform, names)
            title = Label(f"Double mass: {label}", f"Doble masa: {label}")
            yield self.plot("gauge", title, result, platform)
