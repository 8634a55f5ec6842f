"""What the products on long station records share: of the jobs that are due, only the latest does the work."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Annotated, Any, Self, TypeVar

import pandas as pd
from pydantic import BeforeValidator, Field

from sudestada_adapters import Settings
from sudestada_models import extremes

from ._gridded import SECOND
from ._seam import Change, Inputs, Job, Label, Product, RefusalError, Result, Wait

_Settings = TypeVar("_Settings", bound=Settings)
_MOST_REASONS = 4

Listed = BeforeValidator(lambda given: given if isinstance(given, list | tuple) else str(given).split(","))
"""Lets a list be written as one value, or with commas alone."""
Platform = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]
Platforms = Annotated[tuple[Platform, ...], Listed]

REMARKS = {
    "short": Label("{method}: no value. It needs {needed:g} {what}, and has {found:g}.",
                   "{method}: sin valor. Requiere {needed:g} {what} y hay {found:g}."),
    "given": Label("Each value is taken to be the maximum of its month or year.",
                   "Cada valor se toma como el máximo de su mes o de su año."),
    "incomplete": Label("Years left out, with under {days} days or only zeros: {years}.",
                        "Años excluidos, con menos de {days} días o solo ceros: {years}."),
    "highest_left_out": Label("The highest value, {value:.1f} in {year}, is in such a year: the fit is too low.",
                              "El valor más alto, {value:.1f} en {year}, es de uno de ellos: el ajuste queda bajo."),
    "trend": Label("The annual maxima have a trend (p ≤ {chance:.3f}): look for a change of site or instrument.",
                   "Los máximos anuales tienen tendencia (p ≤ {chance:.3f}): revise cambios de sitio o de equipo."),
    "flagged": Label("Quality control set aside a higher value, {value:.1f} on {time:%Y-%m-%d}: check it.",
                     "El control de calidad apartó un valor mayor, {value:.1f} el {time:%Y-%m-%d}: verifíquelo."),
}  # fmt: skip
_COUNTED = {
    "annual maxima": "máximos anuales",
    "different values": "valores distintos",
    "days of data": "días con datos",
    "storms over the threshold": "tormentas sobre el umbral",
    "peaks over the threshold": "picos sobre el umbral",
    "winds that are not calms": "vientos que no sean calmas",
}
RECORD_LABELS = {
    "platform": Label("Station", "Estación"),
    "method": Label("Method", "Método"),
    "return_period_y": Label("Return period in years", "Período de retorno en años"),
    "low": Label("Lower limit", "Límite inferior"),
    "high": Label("Upper limit", "Límite superior"),
    "maxima": Label("Annual maxima", "Máximos anuales"),
    "year": Label("Year", "Año"),
    "time": Label("Date", "Fecha", "UTC"),
    "days": Label("Days observed", "Días observados"),
    "complete": Label("Used", "Usado"),
    "remarks": Label("Remarks", "Observaciones"),
    "en": Label("In English", "En inglés"),
    "es": Label("In Spanish", "En español"),
}


class RecordSettings(Settings):
    platforms: Platforms = ()
    """None given means all."""
    return_periods_y: Annotated[tuple[Annotated[float, Field(gt=1, le=10_000)], ...], Listed] = (
        2,
        5,
        10,
        20,
        25,
        50,
        100,
    )
    confidence: float = Field(default=0.95, ge=0.5, le=0.99)
    min_days: int = Field(default=300, ge=1, le=365)
    """Of a year whose maximum counts."""
    first_month: int = Field(default=1, ge=1, le=12)
    first_year: int = Field(default=1, ge=1, le=9998)
    last_year: int = Field(default=9998, ge=1, le=9998)


class Remarks(list[dict[str, str]]):
    """What a reader must know about one station's result, in both languages."""

    def add(self, words: Label, **values: Any) -> Self:
        self.append({"en": words.en.format(**values), "es": words.es.format(**values)})
        return self

    def too_short(self, method: Label, error: extremes.ShortRecordError) -> None:
        counts, words = {"needed": error.needed, "found": error.found}, REMARKS["short"]
        en = words.en.format(method=method.en, what=error.what, **counts)
        self.append({"en": en, "es": words.es.format(method=method.es, what=_COUNTED[error.what], **counts)})

    def on_flagged(self, reports: pd.DataFrame, variable: str, highest: float) -> None:
        """A true extreme may look like a fault. `reports` are as reported."""
        flagged = reports[reports["flags"].str.contains(f"{variable}:") & (reports[variable] > highest)]
        for row in flagged.nlargest(1, variable).to_dict("records"):
            self.add(REMARKS["flagged"], value=row[variable], time=row["time"])


def years_of(days: pd.DataFrame, settings: RecordSettings, remarks: Remarks) -> pd.DataFrame:
    """The annual maxima of `daily_maxima`, with which of them are `complete`."""
    years = extremes.annual_maxima(days, settings.first_month)
    years["complete"] = (years["days"] >= settings.min_days) & (years["value"] > 0)
    kept, left_out = years[years["complete"]], years[~years["complete"]]
    if days["days"].max() > 1:
        remarks.add(REMARKS["given"])
    if len(left_out) and len(years) > 2:
        remarks.add(REMARKS["incomplete"], days=settings.min_days, years=_in_runs(left_out["year"]))
        if left_out["value"].max() > kept["value"].max():
            remarks.add(REMARKS["highest_left_out"], **left_out.nlargest(1, "value").iloc[0])
    if (chance := extremes.trend_chance(kept["value"])) < 0.05:
        remarks.add(REMARKS["trend"], chance=chance + 0.0005)
    return years


def _in_runs(years: "pd.Series[int]") -> str:
    runs = years.groupby((years.diff() != 1).cumsum()).agg(["first", "last"])
    return ", ".join(f"{first}-{last}" if last > first else str(first) for first, last in runs.to_numpy())


def notes_of(tables: dict[str, dict[str, pd.DataFrame]]) -> list[str]:
    return [f"{name}: {' '.join(own['remarks']['en'])}" for name, own in tables.items() if len(own["remarks"])]


def in_both(labels: Mapping[str, Label]) -> dict[str, dict[str, str]]:
    """For a bulletin's values."""
    return {name: {language: label.text(language) for language in ("en", "es")} for name, label in labels.items()}


def refusal(reasons: Sequence[str]) -> RefusalError:
    more = len(reasons) - _MOST_REASONS
    return RefusalError("; ".join(reasons[:_MOST_REASONS]) + (f"; and {more} more stations" if more > 0 else ""))


def of_stations(tables: dict[str, dict[str, pd.DataFrame]], names: Iterable[str]) -> dict[str, pd.DataFrame]:
    """The stations' tables of each name as one, which starts with `platform`."""
    joined = {}
    for name in names:
        parts = {platform: own[name] for platform, own in tables.items() if len(own.get(name, ()))}
        table = (
            pd.concat(parts, names=["platform"]).reset_index("platform") if parts else pd.DataFrame({"platform": []})
        )
        joined[name] = table.reset_index(drop=True)
    return joined


def rows_of(result: Result, wanted: str, column: str = "platform") -> Callable[[str], pd.DataFrame]:
    """Gives one station's rows of a table."""
    return lambda name: (table := result.table(name))[table[column] == wanted]


def has_worked(result: Result) -> bool:
    """A job that was passed over has only its main table, which is empty."""
    return len(result.table_names) > 1


class LatestOnly(Product[_Settings]):
    long_running = True

    def latest_from(self, time: datetime, inputs: Inputs) -> Job:
        """The last job that is due, if it is later than this time; else this time's."""
        return max([Job(time), *(job for job in inputs.jobs(self.name, time) if job.time <= inputs.now)])

    def month_end_jobs(self, times: "pd.Series[Any]", inputs: Inputs) -> list[Job]:
        """For new data of these times: the latest job that is due, and the first month's end that is still to come."""
        months = times.to_numpy().astype("datetime64[M]")
        ends: list[datetime] = sorted(set((months + 1).astype("datetime64[us]").tolist()))
        past = [end for end in ends if end <= inputs.now]
        return [*(self.latest_from(end, inputs) for end in past[-1:]), *map(Job, ends[len(past) :][:1])]

    def is_passed_over(self, job: Job, inputs: Inputs) -> bool:
        """A job that has done its work once does it again when it is reissued."""
        overtaken = self.latest_from(job.time, inputs) != job
        return overtaken and not any(map(has_worked, inputs.results(self.name, job.time, job.time + SECOND)))


_RecordSettings = TypeVar("_RecordSettings", bound=RecordSettings)


class WholeRecord(LatestOnly[_RecordSettings]):
    """A job at the end of each month with data, on all that came before it."""

    def check(self) -> None:
        if self.settings.first_year > self.settings.last_year:
            raise RefusalError("first_year is after last_year")

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        return self.month_end_jobs(change.rows["time"], inputs)

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        return Wait("the end of the month", job.time, "study the record") if inputs.now < job.time else None

    def records(self, job: Job, inputs: Inputs, platforms: Sequence[str]) -> Iterator[tuple[str, pd.DataFrame]]:
        """Each platform's reports as they came, with `period_h`. One that was asked for and has none comes empty."""
        settings, seen = self.settings, set()
        period = datetime(settings.first_year, 1, 1), min(job.time, datetime(settings.last_year + 1, 1, 1))
        for wanted in dict.fromkeys(platforms) if platforms else [None]:
            for kind in self.trigger.on:
                reports = inputs.observations(kind, *period, platform=wanted, as_reported=True)
                reports = reports if "period_h" in reports else reports.assign(period_h=float("nan"))
                for platform, own in reports.groupby("platform"):
                    name = wanted or str(platform)
                    yield (f"{name} ({kind})" if name in seen else name), own  # a buoy may share a station's number
                    seen.add(name)
            if wanted and wanted not in seen:
                yield wanted, reports
