"""A job for each period, for all masts."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field, field_validator

from sudestada_adapters import Settings
from sudestada_models.surface_layer import Similarity, balance_heat_flux, calibrate_site, heat_roughness, profile_fluxes
from sudestada_models.surface_layer._calibration import LEAST_PROFILES
from sudestada_models.surface_layer._roughness import transfer_coefficients

from .._field_records import PeriodProduct, rounded
from .._seam import Bulletin, Inputs, Job, Label, Output, Plot, RefusalError, Result, Trigger, Workspace
from .words import LABELS, TEMPLATES

_Length = Annotated[float, Field(gt=0, le=100)]
_BALANCE = ["net_radiation", "soil_heat_flux", "bowen"]
_FLUXES = ["status", "richardson", "obukhov_length", "friction_velocity", "heat_flux", "stress", "t_star", "zeta"]
_LISTED = 24


class SurfaceLayerSettings(Settings):
    every_hours: int = Field(default=24, ge=1)
    method: Literal["profile", "paper"] = "profile"
    roughness_m: _Length | dict[str, _Length] | None = None
    """For all masts, or by mast. Without it, z0 is fitted."""
    obstacle_height_m: _Length | None = None
    pressure_hpa: float = Field(default=1013.25, ge=450, le=1090)
    """Where the mast reports none."""
    von_karman: float = Field(default=0.41, ge=0.3, le=0.5)
    beta_m: float = Field(default=6.81, ge=2, le=15)
    beta_h: float = Field(default=7.34, ge=2, le=15)
    calibrated: bool = False
    """Whether the site's own constants replace those three, where they can be fitted."""
    calibration_days: int = Field(default=30, ge=0, le=3660)
    """How far before a job's own profiles the calibration looks."""

    @field_validator("every_hours")
    @classmethod
    def _must_divide_a_day(cls, hours: int) -> int:
        if 24 % hours:
            raise ValueError("it must divide 24")
        return hours


class SurfaceLayer(PeriodProduct[SurfaceLayerSettings]):
    name = "surface-layer"
    settings_type = SurfaceLayerSettings
    trigger = Trigger(on=("mast",))
    title = Label("Surface layer", "Capa de superficie")
    templates, labels = TEMPLATES, LABELS

    @property
    def periods(self) -> tuple[timedelta, timedelta]:
        return timedelta(hours=self.settings.every_hours), timedelta()

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        start, end = self.span(job, inputs)
        readings = inputs.observations("mast", start and start - timedelta(days=self.settings.calibration_days), end)
        wanted = ["platform", "time", "height", "wind_speed", "temperature", "pressure", "friction_velocity", *_BALANCE]
        masts = [
            self._mast(str(platform), own, start or datetime.min)
            for platform, own in readings.reindex(columns=wanted).groupby("platform")
            if start is None or own["time"].max() >= start
        ]
        if not any((tables["fluxes"]["status"] != "few_heights").any() for tables, _ in masts):
            raise RefusalError("a profile needs the wind at 2 heights and the temperature at 2, at one time; none has")
        tables = {name: rounded(pd.concat([each[name] for each, _ in masts])) for name in masts[0][0]}
        unsolved = tables["fluxes"]["status"][tables["fluxes"]["heat_flux"].isna()].value_counts()
        notes = [f"profiles without fluxes: {n} ({LABELS[f'status.{status}'].en})" for status, n in unsolved.items()]
        return Output(tables, [bulletin for _, bulletin in masts], notes=notes)

    def _mast(self, platform: str, readings: pd.DataFrame, start: datetime) -> tuple[dict[str, pd.DataFrame], Bulletin]:
        at_heights = readings.groupby(["time", "height"])[["wind_speed", "temperature"]].mean().unstack()
        wind, temperature = (pd.DataFrame(at_heights[name]) for name in ("wind_speed", "temperature"))
        others = readings.groupby("time")[["pressure", "friction_velocity", *_BALANCE]].mean()
        calibration = calibrate_site(wind, temperature, others["friction_velocity"])
        used = self._constants(platform, calibration)
        similarity, z0 = Similarity(used["von_karman"], used["beta_m"], used["beta_h"]), used.get("z0")
        own, settings = others.index >= start, self.settings
        pressure = others["pressure"][own].fillna(others["pressure"].median()).fillna(settings.pressure_hpa)
        found = profile_fluxes(
            wind[own], temperature[own], similarity, pressure=pressure, z0=z0, method=settings.method
        )
        fluxes = found[[*_FLUXES, "height"]].assign(
            balance_heat_flux=balance_heat_flux(*(others[name][own] for name in _BALANCE))
        )
        calibration["used"] = calibration["parameter"].map(used).astype(float)
        tables = {
            "fluxes": fluxes.reset_index(),
            "roughness": self._roughness(found, similarity),
            "calibration": calibration,
        }
        for table in tables.values():
            table.insert(0, "platform", platform)
        assumed = None if others["pressure"].count() else settings.pressure_hpa
        values = {"platform": platform, "critical": similarity.critical_richardson, "assumed_pressure": assumed}
        return tables, Bulletin(platform, values | _summary(tables))

    def _constants(self, platform: str, calibration: pd.DataFrame) -> dict[str, float]:
        fitted, settings = calibration.set_index("parameter")["value"].dropna(), self.settings
        used = {name: getattr(settings, name) for name in ("von_karman", "beta_m", "beta_h")}
        used |= {str(name): value for name, value in fitted.items() if name == "z0" or settings.calibrated}
        if z0 := settings.roughness_m.get(platform) if isinstance(settings.roughness_m, dict) else settings.roughness_m:
            used["z0"] = z0
        if settings.method == "paper" and "z0" not in used:
            raise RefusalError(
                f"{platform}: the paper's method needs `roughness_m`, or {LEAST_PROFILES} near-neutral profiles that "
                f"agree on it; there are {calibration['profiles'].iloc[0]}"
            )
        return used

    def _roughness(self, fluxes: pd.DataFrame, similarity: Similarity) -> pd.DataFrame:
        solved = fluxes.dropna(subset="heat_flux")
        height, zeta, z0 = (solved[name].to_numpy() for name in ("height", "zeta", "z0"))
        forms = heat_roughness(solved["friction_velocity"], z0, similarity.von_karman, self.settings.obstacle_height_m)
        drag, transfer = transfer_coefficients(height, zeta, z0, forms["brutsaert"], similarity)
        return solved[["z0"]].assign(**forms, height=height, drag=drag, heat_transfer=transfer).reset_index()

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        for platform in result.table("calibration")["platform"].unique():
            yield self.plot("fluxes", LABELS["fluxes"], result, platform, platform)
            yield self.plot("roughness", LABELS["roughness"], result, platform, platform)


def _summary(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """The last profiles are listed: one an hour, if there are many."""
    fluxes, roughness = tables["fluxes"], tables["roughness"]
    listed = fluxes if len(fluxes) <= _LISTED else fluxes[~fluxes["time"].dt.floor("h").duplicated()].tail(_LISTED)
    forms = roughness.loc[:, "z0":"brutsaert"].median() if len(roughness) else pd.Series(dtype=float)
    return {
        "first": fluxes["time"].min(),
        "last": fluxes["time"].max(),
        "height": listed["height"].median() if listed["height"].count() else None,
        "counts": {str(status): int(n) for status, n in fluxes["status"].value_counts().items()},
        "rows": listed.to_dict("records"),
        "lengths": {str(name): length for name, length in forms.items() if np.isfinite(length)},
        "calibration": tables["calibration"].to_dict("records"),
        "least": LEAST_PROFILES,
        "words": {name: label for name, label in LABELS.items() if "." in name or name in forms},
    }
