"""Each wave cycle against the thresholds of wind and waves, for areas and sites."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import timedelta
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field, model_validator

from sudestada_adapters import Settings
from sudestada_adapters._settings import unknown

from .._clock import iso
from ._hazards import Hazard, Place
from ._marine.settings import Area, Areas, MarineSettings, check_areas
from ._seam import Bulletin, Change, Inputs, Job, Label, Output, Product, RefusalError, Trigger, Wait, Workspace
from ._waves.product import Waves
from ._waves.settings import WaveSettings

if TYPE_CHECKING:
    from ._marine.sea import Sample, SeaForecast
    from ._marine.threats import Finding

_CYCLE, _HOUR, _TICK = timedelta(hours=6), timedelta(hours=1), timedelta(seconds=1)
_TITLES = {"wind": Label("Wind", "Viento"), "waves": Label("Waves", "Olas")}
_NO_VALUES = Label("the forecast lacks values for a place", "al pronóstico le faltan valores de un lugar")
_SPELLS = ["place", "kind", "hazard", "severity", "onset", "ends", "peak", "unit", "peak_time", "lat", "lon"]
_ENGLISH = """\
{% filter wrap(78) %}
WARNING THRESHOLDS: forecast of {{ cycle | utc }}, checked to {{ until | utc }}
{% for doubt in doubts %}
CAUTION: {{ doubt.en }}.
{% endfor %}
{% for spell in spells %}
{% if loop.changed(spell.title) %}

{{ spell.title }}
{% endif %}
  {{ spell.text.en }}
{% else %}

{{ "This incomplete forecast reaches no threshold, but it may miss one." if doubts else "No threshold is reached." }}
{% endfor %}

This is one forecast, not the list of warnings in force: those stand until they are cancelled or expire.
{% endfilter %}
"""
_SPANISH = """\
{% filter wrap(78) %}
UMBRALES DE AVISO: pronóstico del {{ cycle | utc }}, evaluado hasta el {{ until | utc }}
{% for doubt in doubts %}
ATENCIÓN: {{ doubt.es }}.
{% endfor %}
{% for spell in spells %}
{% if loop.changed(spell.title) %}

{{ spell.title }}
{% endif %}
  {{ spell.text.es }}
{% else %}

{{ "Este pronóstico incompleto no alcanza ningún umbral, pero podría omitir alguno." if doubts \
else "No se alcanza ningún umbral." }}
{% endfor %}

Este es un solo pronóstico, no la lista de avisos vigentes: estos rigen hasta que se cancelan o vencen.
{% endfilter %}
"""


def _rising(values: list[float]) -> list[float]:
    if len(values) > 3 or any(lower >= higher for lower, higher in pairwise(values)):
        raise ValueError("give up to three rising values, for Moderate, Severe and Extreme")
    return values


Forces = Annotated[list[Annotated[int, Field(ge=5, le=12)]], AfterValidator(_rising)]
Heights = Annotated[list[Annotated[float, Field(gt=0, le=30)]], AfterValidator(_rising)]


class Thresholds(Settings):
    force: Forces | None = None
    hs: Heights | None = None


class WarningSettings(Settings):
    force: Forces = Field(default=[8, 10, 12])
    hs: Heights = Field(default=[4.0, 6.0, 9.0])
    places: dict[str, Thresholds] = Field(default_factory=dict)
    """Other thresholds, by the name of an area or site."""
    areas: Areas = Field(default_factory=list)
    """Besides those of the marine bulletin."""
    ahead_hours: int = Field(default=48, ge=6, le=384)
    margin: float = Field(default=0.1, ge=0, le=0.5)
    """A warning is kept while the forecast stays within this share of its threshold."""
    waves: WaveSettings = WaveSettings()
    marine: MarineSettings | None = None

    @property
    def all_areas(self) -> list[Area]:
        return list({area.name: area for area in [*(self.marine.areas if self.marine else ()), *self.areas]}.values())

    @property
    def watched(self) -> list[tuple[str, Place, list[float]]]:
        """Each hazard and place, with its thresholds."""
        sites = [Place(site.name, ((site.lat, site.lon),)) for site in self.waves.sites]
        found = []
        for place in [*(area.place for area in self.all_areas), *sites]:
            own = self.places.get(place.name, Thresholds())
            for hazard, usual, chosen in (("wind", self.force, own.force), ("waves", self.hs, own.hs)):
                found.append((hazard, place, [float(value) for value in (usual if chosen is None else chosen)]))
        return [each for each in found if each[2]]

    @model_validator(mode="after")
    def _places_exist(self) -> Self:
        names = [area.name for area in self.all_areas] + [site.name for site in self.waves.sites]
        for name in self.places.keys() - names:
            raise ValueError(f"places: {unknown('area or site', name, names)}")
        return self


class SeaWarnings(Product[WarningSettings]):
    name = "warnings"
    settings_type = WarningSettings
    trigger = Trigger(cron=Waves.trigger.cron, on=("waves",))
    templates: ClassVar = {"en": _ENGLISH, "es": _SPANISH}
    title = Label("Warning thresholds", "Umbrales de aviso")
    labels: ClassVar = {
        "spells": Label("Thresholds reached", "Umbrales alcanzados"),
        "watched": Label("What is watched", "Qué se vigila"),
        "place": Label("Place", "Lugar"),
        "kind": Label("Kind", "Tipo"),
        "hazard": Label("Hazard", "Fenómeno"),
        "severity": Label("Severity", "Severidad"),
        "onset": Label("From", "Desde", "UTC"),
        "ends": Label("To", "Hasta", "UTC"),
        "peak": Label("Peak", "Máximo"),
        "unit": Label("Unit", "Unidad"),
        "peak_time": Label("Time of peak", "Hora del máximo", "UTC"),
        "lat": Label("Latitude", "Latitud", "°"),
        "lon": Label("Longitude", "Longitud", "°"),
        "thresholds": Label("Thresholds", "Umbrales"),
        "doubt": Label("In doubt", "Incierto"),
    }
    needs = ("waves",)
    borrows: ClassVar = {"waves": "waves", "marine": "marine"}
    newest_first = True

    def check(self) -> None:
        if not self.settings.watched:
            raise RefusalError("areas: nothing is watched; give areas here or in products.marine, or sites in waves")
        check_areas(self.settings.all_areas, self.settings.waves, self.base)

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        return [Job(change.rows["time"].iloc[0].to_pydatetime())]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        if inputs.results("waves", job.time, job.time + _TICK):
            return None
        return Wait(f"the wave forecast of {iso(job.time)}", job.time + self._patience)

    @property
    def _patience(self) -> timedelta:
        marine = self.settings.marine
        return (self.settings.waves.wait_hours + (marine.grace_hours if marine else 2)) * _HOUR

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        from ._marine.sea import SeaForecast

        sea, watched = SeaForecast(inputs.results("waves", job.time, job.time + _TICK)[0]), self.settings.watched
        until = job.time + self.settings.ahead_hours * _HOUR
        samples = {place: sea.sample(place) for place in {place for _, place, _ in watched}}
        doubts = {name: sea.doubts(until, name) for name in _TITLES}
        judged = [
            self._judge(sea, samples[place], doubts[name], name, place, limits) for name, place, limits in watched
        ]
        hazards = [hazard for hazard, _ in judged]
        spells = [_spell(hazard, finding) for hazard, found in judged for finding in found]
        in_doubt = list(dict.fromkeys(hazard.doubt for hazard in hazards if hazard.doubt))
        overview = [
            _about(hazard) | {"thresholds": _thresholds(name, limits), "doubt": hazard.doubt is not None}
            for hazard, (name, _, limits) in zip(hazards, watched, strict=True)
        ]
        values = {"cycle": job.time, "until": min(until, sea.end), "spells": spells}
        return Output(
            {"spells": pd.DataFrame(spells, columns=_SPELLS), "watched": pd.DataFrame(overview)},
            [Bulletin("thresholds", values | {"doubts": [{"en": each.en, "es": each.es} for each in in_doubt]})],
            notes=[f"it can ease no warning that this affects: {doubt.en}" for doubt in in_doubt],
            hazards=hazards,
        )

    def _judge(
        self, sea: SeaForecast, sample: Sample | None, doubts: list[Label], name: str, place: Place, limits: list[float]
    ) -> tuple[Hazard, list[Finding]]:
        from ._marine.threats import findings

        until = sea.cycle + self.settings.ahead_hours * _HOUR
        found = [each for each in findings(name, sample, limits) if each.episode < until] if sample else []
        near = findings(name, sample, limits, self.settings.margin) if sample else []
        if sample is None or np.isnan(sample.values["wind_speed"]).any():
            doubts = [_NO_VALUES]
        threats, almost = (tuple(finding.threat for finding in some) for some in (found, near))
        next_by = sea.cycle + _CYCLE + self._patience
        return Hazard(name, _TITLES[name], place, sea.end, next_by, threats, almost, next(iter(doubts), None)), found


def _about(hazard: Hazard) -> dict[str, Any]:
    return {"place": hazard.place.name, "kind": hazard.place.kind, "hazard": hazard.name}


def _thresholds(hazard: str, limits: list[float]) -> str:
    return ", ".join(f"{limit:g}" for limit in limits) + (" Bft" if hazard == "wind" else " m")


def _spell(hazard: Hazard, finding: Finding) -> dict[str, Any]:
    from .._warnings.words import spell

    threat = finding.threat
    return _about(hazard) | {
        **{name: getattr(threat, name) for name in ("severity", "onset", "ends")},
        **{name: getattr(finding, name) for name in ("peak_time", "lat", "lon")},
        "title": hazard.place.title,
        "peak": finding.value,
        "unit": "m/s" if hazard.name == "wind" else "m",
        "text": {language: spell(threat, language) for language in ("en", "es")},
    }


PRODUCT = SeaWarnings
