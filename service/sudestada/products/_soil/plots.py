"""The figures of a month: its maps, and for the latest the climate, the outlook and each station's history."""

from collections.abc import Iterator
from datetime import datetime
from functools import cache, partial
from typing import TYPE_CHECKING

import pandas as pd

from sudestada_adapters.writers import _soil_plots, _station_maps

from .._months import months_after
from .._seam import Inputs, Label, Plot, Result
from .analysis import FEWEST_MAPPED, MAPPED, kriged
from .bulletins import station_label
from .history import NAME, History
from .labels import LABELS
from .settings import SoilSettings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CLIMATE = ("mean", "deviation", "positive")


def plots_of(result: Result, inputs: Inputs, settings: SoilSettings) -> Iterator[Plot]:
    tables, month = result.table_names, result.job.time
    if "weather" in tables:
        places = result.table("weather")[["platform", "lat", "lon"]]
        yield from station_maps(result.table().merge(places), f"{month:%Y-%m}", settings)
    if (
        "climate" in tables
        and (climate := result.table("climate"))["calendar_month"].value_counts().max() >= FEWEST_MAPPED
    ):
        for name in _CLIMATE:
            yield Plot(f"climate_{name}", LABELS[name], partial(_climate_maps, climate, name, month, settings))
    if "outlook" in tables:
        yield from _latest(result, inputs, settings)


def station_maps(stations: pd.DataFrame, when: str, settings: SoilSettings) -> Iterator[Plot]:
    def draw(name: str, title: Label, language: str) -> "Figure":
        field = kriged(stations, name, settings)
        assert field is not None  # the stations were counted
        scale = {"storage": stations["field_capacity"].max(), "storage_percentile": 100}.get(name)
        return _station_maps.map_and_error(field, title.text(language), LABELS[name].unit, scale, language)

    for name in MAPPED:
        if name in stations and stations[name].count() >= FEWEST_MAPPED:
            title = Label(f"{LABELS[name].en}, {when}", f"{LABELS[name].es}, {when}")
            yield Plot(f"map_{name}", title, partial(draw, name, title))


def _climate_maps(climate: pd.DataFrame, name: str, month: datetime, settings: SoilSettings, language: str) -> "Figure":
    fields = [kriged(climate[climate["calendar_month"] == number], name, settings) for number in range(1, 13)]
    title = f"{LABELS[name].text(language)}, {'hasta' if language == 'es' else 'to'} {month:%Y-%m}"
    return _station_maps.maps_by_month(fields, title, LABELS[name].unit, language)


def _latest(result: Result, inputs: Inputs, settings: SoilSettings) -> Iterator[Plot]:
    names, outlook = History(settings, inputs).names(), result.table("outlook").dropna(subset="storage_p50")

    @cache
    def published() -> pd.DataFrame:
        return pd.concat(each.table() for each in inputs.results(NAME, end=months_after(result.job.time)))

    def draw(kind: str, platform: str, title: Label, language: str) -> "Figure":
        months = published()[published()["platform"] == platform]
        if kind == "history":
            return _soil_plots.history(months, outlook[outlook["platform"] == platform], title.text(language), language)
        classes = {key.partition(".")[2]: label.text(language) for key, label in LABELS.items() if "condition." in key}
        return _soil_plots.balance_against_surplus(months, classes, title.text(language), language)

    if len(outlook):
        now = result.table().set_index("platform")["storage"]
        rows = outlook.assign(
            label=[station_label(id, names) for id in outlook["platform"]], now=outlook["platform"].map(now)
        )
        yield Plot("outlook", LABELS["outlook"], partial(_soil_plots.outlook, rows))
    kinds = {"history": ("History", "Historia"), "response": ("Balance against P − PET", "Balance frente a P − ETP")}
    known = {
        *result.table("outlook")["platform"],
        *(result.table("climate")["platform"] if "climate" in result.table_names else ()),
    }
    for kind, (en, es) in kinds.items():
        for platform in sorted(known):
            title = Label(f"{en}: {station_label(platform, names)}", f"{es}: {station_label(platform, names)}")
            yield Plot(f"{kind}-{platform}", title, partial(draw, kind, platform, title))
