"""A job for each run of each weather model. Its subject is the model's feed."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from functools import partial
from typing import Any, ClassVar

import pandas as pd

from sudestada_models._meteogram import days_of

from .._gridded import HOUR
from .._labels import FORECAST, PLACE_AND_TIME, WEATHER
from .._seam import (
    Bulletin,
    Change,
    Inputs,
    Job,
    Label,
    Output,
    Plot,
    Product,
    RefusalError,
    Result,
    Trigger,
    Wait,
    Workspace,
)
from .bulletin import TEMPLATES
from .series import FIELDS, VALUES, city_series, fields_of
from .settings import City, MeteogramSettings

_EXPECTED = {name: [name] for name in ("temperature", "rain", "precipitable_water", "wind_speed", "cloud")}
_EXPECTED["pressure"] = ["slp", "pressure"]
_TENTHS = {name: 1 for name in (*VALUES, "tmin", "tmax") if name != "rain_period_h"}


class Meteograms(Product[MeteogramSettings]):
    name = "meteograms"
    settings_type = MeteogramSettings
    trigger = Trigger(on=("grids",))
    templates: ClassVar = TEMPLATES
    long_running = True
    title = Label("Meteograms", "Meteogramas")
    labels: ClassVar = (PLACE_AND_TIME | FORECAST | WEATHER) | {
        "series": Label("Forecast by step", "Pronóstico por paso"),
        "days": Label("Summary by day", "Resumen por día"),
        "platform": Label("City", "Ciudad"),
        "days.wind_speed": Label("Strongest wind", "Viento máximo", "m/s"),
        "days.cloud": Label("Mean cloud in oktas", "Nubosidad media en octas"),
        "first_hour": Label("First step", "Primer paso", "h UTC"),
        "last_hour": Label("Last step", "Último paso", "h UTC"),
    }

    def check(self) -> None:
        if not self.settings.cities:
            raise RefusalError('cities: give at least one, such as [{ name = "Rosario", lat = -32.9, lon = -60.7 }]')

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        rows, longest = change.rows, self.settings.forecast_hours * HOUR
        rows = rows[rows["variable"].isin(FIELDS) & rows["feed"].isin(self.settings.feeds or rows["feed"])]
        for feed, own in rows[rows["time"] - rows["reference_time"] <= longest].groupby("feed"):
            runs = own["reference_time"].drop_duplicates().sort_values()
            if (own["time"] == own["reference_time"]).all():  # a file of analyses makes one series
                runs = runs.groupby((runs - runs.iloc[0]) // longest).first()
            yield from (Job(run.to_pydatetime(), str(feed)) for run in runs)

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        rows, quiet = fields_of(job, self.settings, inputs), timedelta(minutes=self.settings.quiet_minutes)
        if rows.empty or inputs.now >= (deadline := rows["received_at"].max().to_pydatetime() + quiet):
            return None
        return Wait("the rest of the run", deadline, f"give it to {(rows['time'].max() - job.time) / HOUR:g} h")

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        settings, rows = self.settings, fields_of(job, self.settings, inputs)
        if rows.empty:
            raise RefusalError("the fields of this run are no longer kept")
        series = city_series(rows, job.time, settings, inputs)
        about: dict[str, Any] = {"model": job.subject, "cycle": pd.Timestamp(job.time)}
        days = days_of(series).round(_TENTHS).assign(**about)
        places = pd.DataFrame(
            [(city.name, city.lat, (city.lon + 180) % 360 - 180) for city in settings.cities],
            columns=["platform", "lat", "lon"],
        ).round(5)
        series = series.round(_TENTHS).merge(places).assign(**about, lead_h=(series["time"] - job.time) / HOUR)
        values = about | {
            "hours": (rows["time"].max() - job.time) / HOUR,
            "analyses": rows["reference_time"].nunique() > 1,
            "cities": [
                place | {"days": days[days["platform"] == place["platform"]].to_dict("records")}
                for place in places.to_dict("records")
            ],
            "lacking": [name for name, some in _EXPECTED.items() if len(series) and series[some].isna().all(axis=None)],
        }
        columns = ["platform", "time", "lat", "lon", *about, "lead_h", *VALUES]
        return Output(
            {"series": series[columns], "days": days}, [Bulletin(job.subject, values)], notes=list(_notes(values, rows))
        )

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        series, configured = result.table(), {city.name: city for city in self.settings.cities}
        for name, own in series.groupby("platform", sort=False):
            title = Label(f"Meteogram: {name}", f"Meteograma: {name}")
            yield Plot(f"meteogram-{name}", title, partial(_draw, own, configured.get(str(name)), inputs))


def _draw(series: pd.DataFrame, city: City | None, inputs: Inputs, language: str) -> Any:
    from .._drawing.weather_chart import draw_weather

    first, reports = series.iloc[0], None
    if city and city.station:
        period = first["time"].to_pydatetime(), series["time"].max().to_pydatetime() + HOUR
        reports = inputs.observations("station", *period, platform=city.station, daily=False)
    run = Label("run of", "corrida del").text(language)
    title = f"{first['platform']}\n{first['model']}, {run} {first['cycle']:%Y-%m-%d %H:%M} UTC"
    return draw_weather(series, reports, title, language)


def _notes(values: dict[str, Any], rows: pd.DataFrame) -> Iterator[str]:
    if outside := [city["platform"] for city in values["cities"] if not city["days"]]:
        yield f"outside the model's grid: {', '.join(outside)}"
    if values["lacking"]:
        yield f"the run gives no {', '.join(values['lacking'])}"
    if "rain" in values["lacking"] and (rows["variable"] == "rain").any():
        yield "its files do not say what hours their rain covers: set `rain_hours`"
