"""A job for each storm day, which runs from 09:00 to 09:00 local time."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any, Self

import pandas as pd
from pydantic import Field, model_validator

from sudestada_adapters import Settings
from sudestada_models import hail
from sudestada_models.hail._spectrum import COLUMNS, LEAST_SIZES, LEAST_STONES
from sudestada_models.hail._storms import LEAST_PADS, climatology

from .._field_records import PeriodProduct, rounded
from .._seam import Bulletin, Change, Inputs, Job, Label, Output, Plot, RefusalError, Result, Trigger, Wait, Workspace
from .pads import POST, calibrations, completed, mixed_readings, with_stones
from .words import LABELS, TEMPLATES

_LISTED = 10
_MOST_MAPS = 3


class HailSettings(Settings):
    intercept_mm: float | None = Field(default=None, ge=-20, le=50)
    slope: float | None = Field(default=None, gt=0, le=10)
    """Stone = intercept + slope × dent. Without them, the line is fitted to the drops that were fed."""
    pad_area_m2: float = Field(default=0.125, gt=0, le=4)
    air_density: float = Field(default=1.113, ge=0.6, le=1.4)
    utc_offset_hours: float = Field(default=0.0, ge=-14, le=14)
    """Of local time, for the storm day and the hours of onset."""

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.intercept_mm is None) != (self.slope is None):
            raise ValueError("`intercept_mm` and `slope` go together")
        return self


class Hail(PeriodProduct[HailSettings]):
    name = "hail"
    settings_type = HailSettings
    trigger = Trigger(on=("hailpad", "pad_drop", "platforms"))
    title = Label("Hail pads", "Medidores de impacto de granizo")
    templates, labels = TEMPLATES, LABELS

    @property
    def periods(self) -> tuple[timedelta, timedelta]:
        return timedelta(days=1), timedelta(hours=9 - self.settings.utc_offset_hours)

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        if change.kind == "hailpad":
            return super().jobs_for(change, inputs)
        return inputs.jobs(self.name)[-1 if change.kind == "platforms" else 0 :]

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        """Nothing: pads are read after their storm."""
        return None

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        start, end = self.span(job, inputs)
        dents = inputs.observations("hailpad", end=end)
        if dents.empty:
            raise RefusalError("there are no dents: it needs one pad or more")
        dents["day"] = (self.period_of(dents["time"]) - self.periods[1]).astype("datetime64[us]")
        stones, lines = self._stones(completed(dents, self.settings.pad_area_m2), inputs)
        record = self._pads(stones)
        own = stones[stones["time"] >= start] if start else stones
        pads = record[record["day"].isin(own["day"])]
        tables = {
            "pads": pads,
            "storms": pd.DataFrame([_storm(day, storm) for day, storm in pads.groupby("day")]),
            "spectrum": own[own["count"] > 0].groupby(["dent_mm", "stone_mm"])["count"].sum().astype(int).reset_index(),
            "fits": _fits(own),
            "calibration": pd.DataFrame([{"material": name} | line._asdict() for name, line in lines.items()]),
            **climatology(record),
        }
        tables = {name: rounded(table) for name, table in tables.items()}
        notes = mixed_readings(own)
        return Output(tables, [Bulletin("pads", _facts(tables) | {"mixed": bool(notes)})], notes=notes)

    def _stones(self, dents: pd.DataFrame, inputs: Inputs) -> tuple[pd.DataFrame, dict[str, hail.Calibration]]:
        intercept, slope = self.settings.intercept_mm, self.settings.slope
        if intercept is not None and slope is not None:
            dents, lines = dents.assign(material=""), {"": hail.Calibration(intercept, slope)}
        else:
            dents = dents.assign(material=dents["material"].astype(object).fillna(""))
            lines = calibrations(dents["material"][dents["count"] > 0], inputs.observations("pad_drop"))
        return with_stones(dents, lines), lines

    def _pads(self, stones: pd.DataFrame) -> pd.DataFrame:
        """A row for each post and storm day."""
        posts = stones.assign(time=stones["time"].where(stones["timed"] > 0)).groupby(POST)
        about = posts[["time", "lat", "lon"]].min().join(posts[["rain"]].max())
        marks = posts[["saturated", "seeded", "extrapolated"]].max() > 0
        pads = hail.pad_totals(stones, POST, self.settings.air_density).join(about, POST).join(marks, POST)
        pads["hour"] = (pads["time"] + timedelta(hours=self.settings.utc_offset_hours)).dt.hour.astype(float)
        return pads[["platform", "day", *pads.columns[2:]]]

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        storms = result.table("storms")
        for day in storms["day"][storms["pads_hit"] > 0].tail(_MOST_MAPS):
            yield self.plot("storm", Label("Hailstorm", "Granizada"), result, day, f"{day:%Y-%m-%d}")
        if len(result.table("spectrum")):
            yield self.plot("spectrum", LABELS["spectrum"], result)
        yield self.plot("climatology", Label("Hail over the whole record", "Granizo en todo el registro"), result)


def _storm(day: Any, pads: pd.DataFrame) -> dict[str, Any]:
    """A saturated pad's energy is only a lower bound, and stays out of the greatest and of the law."""
    hit = pads[(pads["dents"] > 0) | pads["saturated"]]
    energy = hit["energy_j_m2"][~hit["saturated"]]
    counts = {"pads_read": len(pads), "pads_hit": len(hit), "pads_saturated": int(hit["saturated"].sum())}
    most = {"largest_mm": hit["largest_mm"].max(), "greatest_energy": energy.max()}
    about = {"day": day, "onset": hit["time"].min().to_datetime64(), "seeded": bool(pads["seeded"].any())}
    return about | counts | most | hail.energy_law(energy)._asdict()


def _fits(stones: pd.DataFrame) -> pd.DataFrame:
    fits = [hail.fit_spectrum(stones[f"{of}_mm"], stones["count"]).assign(of=of) for of in ("dent", "stone")]
    return pd.concat([fit for fit in fits if len(fit)] or fits)[["of", *COLUMNS]]


def _facts(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    pads, storms, fits = tables["pads"], tables["storms"], tables["fits"]
    last = pads[(pads["day"] == pads["day"].max()) & ((pads["dents"] > 0) | pads["saturated"])]
    return {
        "storms": storms.tail(_LISTED).to_dict("records"),
        "days": len(storms),
        "pads": last.nlargest(_LISTED, "energy_j_m2").to_dict("records"),
        "fits": fits[fits["of"] == "stone"].head(1).to_dict("records"),
        "calibration": tables["calibration"].to_dict("records"),
        "least": {"pads": LEAST_PADS, "stones": LEAST_STONES, "sizes": LEAST_SIZES},
        "words": {name: label for name, label in LABELS.items() if name.startswith("law.")},
    }
