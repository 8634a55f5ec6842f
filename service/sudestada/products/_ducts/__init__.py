"""Radar ducts in each sounding, as it arrives."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from sudestada_adapters import Settings
from sudestada_models.sounding import DuctSurvey, SondeErrors, survey_ducts
from sudestada_models.sounding._air import Columns
from sudestada_models.sounding._ducts import SIGNIFICANT
from sudestada_models.sounding._radar import Radar, radar_beams

from .._seam import Alert, Bulletin, Inputs, Job, Label, Output, Plot, Result, Workspace
from .._soundings import SoundingProduct, SoundingSettings, cautions_of, job_table
from .bulletin import TEMPLATES
from .labels import LABELS

_DECIMALS = {"m_deficit": 2, "max_angle_deg": 3, "critical_angle_deg": 3, "elevation_deg": 3, "n": 2, "m": 2}


class RadarSettings(Settings):
    station: str | int | None = None
    """Whose soundings stand for the air around it. Without it, every station's do."""
    antenna_m: float = Field(default=20.0, ge=0, le=3500)
    """Above that station's ground."""
    elevations_deg: tuple[Annotated[float, Field(ge=-5, le=60)], ...] = Field((0.5, 1.0), min_length=1, max_length=30)
    frequency_mhz: float = Field(default=5600.0, ge=30, le=100_000)
    beam_width_deg: float = Field(default=1.0, gt=0, le=40)
    range_km: float = Field(default=240.0, ge=1, le=600)


class DuctSettings(SoundingSettings):
    refractivity: Literal["paper", "itu"] = "paper"
    pressure_error_hpa: float = Field(default=SondeErrors.pressure, gt=0, le=10)
    temperature_error_k: float = Field(default=SondeErrors.temperature, gt=0, le=5)
    humidity_error_percent: float = Field(default=SondeErrors.humidity, gt=0, le=30)
    significant: float = Field(default=SIGNIFICANT, ge=1, le=100)
    """A duct matters if its deficit is so many times its error."""
    radars: dict[str, RadarSettings] = Field(default_factory=dict)


class Ducts(SoundingProduct[DuctSettings]):
    name = "ducts"
    settings_type = DuctSettings
    title = Label("Radar ducts", "Conductos de radar")
    templates: ClassVar = TEMPLATES
    labels: ClassVar = LABELS

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        controlled, given = self.controlled(job, inputs), self.settings
        errors = SondeErrors(given.pressure_error_hpa, given.temperature_error_k, given.humidity_error_percent)
        survey = survey_ducts(
            controlled.levels, formula=given.refractivity, errors=errors, significant=given.significant
        )
        summary = {"answer": [survey.answer], "examined_m": [survey.spans], "values_altered": [controlled.altered]}
        tables: dict[str, Any] = {"layers": survey.layers, "summary": summary, "refraction": survey.refraction}
        tables |= self._radar_tables(job, survey) | {"profile": survey.profile}
        layers, beams = _rows(survey.layers), _rows(tables.get("beams", {}))
        top = np.fmin.reduce(survey.profile["pressure"], initial=np.inf)
        cautions = cautions_of(job, inputs, controlled.levels)
        values = {
            "platform": job.subject,
            "time": job.time,
            "layers": layers,
            "ducts": [layer for layer in layers if layer["grade"] == "significant"],
            "bending": [row for row in _rows(survey.refraction) if row["refraction"] in ("super", "sub")],
            "radars": [
                {"name": name, "range_km": radar.range_km, "beams": [beam for beam in beams if beam["radar"] == name]}
                for name, radar in self._radars(job).items()
            ],
            "examined": survey.spans,
            "shortfall": survey.shortfall,
            "significant": given.significant,
            "altered": controlled.altered,
            "cautions": cautions,
            "doubtful": sum(each.action == "doubtful" and each.pressure >= top for each in controlled.findings),
        }
        return Output(
            {name: job_table(job, columns, _DECIMALS) for name, columns in tables.items()},
            [Bulletin(job.subject, values)],
            notes=[*(caution.en for caution in cautions), *filter(None, [survey.reason])],
            alerts=list(_alerts(job, layers, beams)),
        )

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if "profile" in result.table_names:
            from .plots import duct_plots

            yield from duct_plots(result, self._radars(result.job))

    def _radars(self, job: Job) -> dict[str, Radar]:
        return {
            name: Radar(**radar.model_dump(exclude={"station"}))
            for name, radar in self.settings.radars.items()
            if radar.station is None or job.subject in (str(radar.station), str(radar.station).zfill(5))
        }

    def _radar_tables(self, job: Job, survey: DuctSurvey) -> dict[str, Columns]:
        made = {name: radar_beams(survey, radar) for name, radar in self._radars(job).items()}
        tables = {}
        for at, table in enumerate(("beams", "beam_heights") if made else ()):
            parts = [
                {"radar": np.full(len(both[at]["elevation_deg"]), name, object)} | both[at]
                for name, both in made.items()
            ]
            tables[table] = {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
        return tables


def _rows(columns: Columns) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _alerts(job: Job, layers: list[dict[str, Any]], beams: list[dict[str, Any]]) -> Iterator[Alert]:
    """One of each name for a station, about its strongest duct, and one for each radar that a duct affects."""
    sounding = f"sounding {job.subject} of {job.time:%Y-%m-%d %H:%M} UTC"
    strongest = {
        "ground_duct" if layer["kind"].startswith("surface") else "elevated_duct": layer
        for layer in sorted(layers, key=lambda layer: layer["m_deficit"])
        if layer["grade"] == "significant"
    }
    for name, duct in strongest.items():
        strength = f"{duct['m_deficit']:.0f} ± {duct['m_deficit_error']:.0f} M units"
        yield Alert(name, job.subject, f"{sounding}: a duct of {strength}, up to {duct['top_m']:.0f} m above ground")
    caught = [beam for beam in beams if beam["fate"] in ("trapped", "partly") and beam["grade"] == "significant"]
    for radar in dict.fromkeys(beam["radar"] for beam in caught):
        angles = ", ".join(f"{beam['elevation_deg']:g}°" for beam in caught if beam["radar"] == radar)
        yield Alert("beam_trapped", radar, f"{sounding}: a duct traps all or part of the beam at {angles}")


PRODUCT = Ducts
