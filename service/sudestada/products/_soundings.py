"""What the products for each sounding have in common: a job for each, and quality control before anything else."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any, ClassVar, Literal, TypeVar

import numpy as np
import pandas as pd

from sudestada_adapters import Settings
from sudestada_models.sounding import (
    ARGENTINE_LIMITS,
    GLOBAL_LIMITS,
    ControlledSounding,
    SoundingLimits,
    control_sounding,
    station_limits,
)
from sudestada_models.sounding._control.ascent import Finding
from sudestada_models.sounding._control.identity import check_identity

from ._months import months_after
from ._seam import Change, Inputs, Job, Label, Product, Trigger

_ARGENTINE_BLOCK = "87"
_HISTORY = ((-12, -10), (-2, 0))
"""Months from the start of a sounding's own: with a year's record, they lie around its season."""
_LOOK_BACK = timedelta(hours=49)
"""The soundings that one's identifiers are compared with."""
_CAUTIONS = {
    "repeat": Label("CAUTION: it repeats an earlier sounding, so it may not be of this time.",
                    "PRECAUCIÓN: repite un sondeo anterior; puede no ser de esta fecha."),
    "identifier": Label("CAUTION: it is not from where the station's earlier soundings were.",
                        "PRECAUCIÓN: no proviene del lugar de los sondeos anteriores de la estación."),
}  # fmt: skip


class ControlSettings(Settings):
    limits: Literal["auto", "argentina", "global", "station"] = "auto"
    """`auto` is `argentina` for the stations of WMO block 87, and `global` for the others."""


class SoundingSettings(Settings):
    control: ControlSettings = ControlSettings()


_Settings = TypeVar("_Settings", bound=Settings)
_SoundingSettings = TypeVar("_SoundingSettings", bound=SoundingSettings)


class PerSounding(Product[_Settings]):
    """A job for each sounding, with its platform as the subject."""

    trigger = Trigger(on=("sounding",))
    on_by_default = True

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        """A sounding that comes late is also a witness for those just after it."""
        times: dict[str, list[datetime]] = {}
        for name, time in zip(change.rows["platform"], change.rows["time"], strict=True):
            times.setdefault(name, []).append(time.to_pydatetime())
        own = [Job(time, name) for name, some in times.items() for time in some]
        return own + [
            later
            for later in inputs.jobs(self.name, min(own).time)
            if any(time < later.time <= time + _LOOK_BACK for time in times.get(later.subject, ()))
        ]


class SoundingProduct(PerSounding[_SoundingSettings]):
    borrows: ClassVar[Mapping[str, str]] = {"control": "sounding-control"}

    def controlled(self, job: Job, inputs: Inputs) -> ControlledSounding:
        return control_sounding(reported_levels(job, inputs), limits_for(job, inputs, self.settings.control))

    def levels(self, job: Job, inputs: Inputs) -> pd.DataFrame:
        """After quality control."""
        return self.controlled(job, inputs).levels


def reported_levels(job: Job, inputs: Inputs) -> pd.DataFrame:
    end = job.time + timedelta(seconds=1)
    return inputs.observations("sounding", job.time, end, platform=job.subject, as_reported=True)


def doubts_of_identity(job: Job, inputs: Inputs, levels: pd.DataFrame) -> list[Finding]:
    earlier = inputs.observations("sounding", job.time - _LOOK_BACK, job.time, platform=job.subject)
    return check_identity(levels, earlier, fixed=is_land_station(job.subject))


def cautions_of(job: Job, inputs: Inputs, levels: pd.DataFrame) -> list[Label]:
    """For a bulletin, as its numbers would be of another time or place."""
    return [_CAUTIONS[check] for check in sorted({doubt.check for doubt in doubts_of_identity(job, inputs, levels)})]


def is_land_station(platform: str) -> bool:
    """Whether it is a WMO number. Ships and mobile stations have call signs."""
    return len(platform) == 5 and platform.isdecimal()


def limits_for(job: Job, inputs: Inputs, settings: ControlSettings) -> SoundingLimits:
    argentine = is_land_station(job.subject) and job.subject.startswith(_ARGENTINE_BLOCK)
    by_region = ARGENTINE_LIMITS if argentine else GLOBAL_LIMITS
    if settings.limits != "station":
        return {"auto": by_region, "argentina": ARGENTINE_LIMITS, "global": GLOBAL_LIMITS}[settings.limits]

    def from_history() -> SoundingLimits:
        periods = [(months_after(job.time, first), months_after(job.time, end)) for first, end in _HISTORY]
        spans = [inputs.observations("sounding", *period, platform=job.subject) for period in periods]
        return station_limits(pd.concat([span for span in spans if len(span)] or spans[:1]), by_region)

    return inputs.remembered("sounding", ("limits", job.subject, months_after(job.time, 0)), from_history)


def job_table(job: Job, columns: Mapping[str, Any], decimals: Mapping[str, int]) -> pd.DataFrame:
    """With the job's `platform` and `time` first. Numbers have one decimal, unless `decimals` says otherwise."""
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    rows = len(next(iter(arrays.values())))
    leading = {"platform": np.full(rows, job.subject, object), "time": np.full(rows, np.datetime64(job.time, "us"))}
    rounded = {name: a.round(decimals.get(name, 1)) + 0.0 for name, a in arrays.items() if a.dtype.kind == "f"}
    return pd.DataFrame(leading | arrays | rounded, copy=False)


def template_words(words: Mapping[str, Mapping[str, Label]], language: str) -> str:
    """Lines that give a template the words for each column's codes, in a variable with the column's name."""
    texts = {name: {code: label.text(language) for code, label in codes.items()} for name, codes in words.items()}
    return "".join(f"{{% set {name} = {codes!r} %}}\n" for name, codes in texts.items())
