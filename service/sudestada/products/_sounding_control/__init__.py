"""What quality control found in each sounding. The other products control their soundings in the same way."""

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from sudestada_models.sounding import control_sounding
from sudestada_models.sounding._control.limits import FEWEST_SOUNDINGS

from .._seam import Alert, Bulletin, Inputs, Job, Label, Output, Plot, Result, Workspace
from .._soundings import ControlSettings, PerSounding, doubts_of_identity, job_table, limits_for, reported_levels
from .words import LABELS, TEMPLATES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = {"pressure": float, "variable": object, "check": object, "action": object}
_COLUMNS |= {"original": float, "corrected": float}
_ACTIONS = ("corrected", "removed", "doubtful")
_ALERTS = {
    "repeat": ("sounding_repeated", "repeats an earlier one"),
    "identifier": ("sounding_misplaced", "is not from where the station's earlier ones were"),
}
_PLOT = Label("Quality control", "Control de calidad")


class SoundingControl(PerSounding[ControlSettings]):
    name = "sounding-control"
    settings_type = ControlSettings
    title = Label("Sounding quality control", "Control de calidad de sondeos")
    templates: ClassVar = TEMPLATES
    labels: ClassVar = LABELS

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        reported, limits = reported_levels(job, inputs), limits_for(job, inputs, self.settings)
        controlled = control_sounding(reported, limits)
        doubts = doubts_of_identity(job, inputs, controlled.levels)
        findings = doubts + controlled.findings
        columns = {name: np.array([getattr(row, name) for row in findings], kind) for name, kind in _COLUMNS.items()}
        counts = {action: sum(row.action == action for row in findings) for action in _ACTIONS}
        summary = {"levels": len(reported), "limits": limits.name} | {f"{name}_values": n for name, n in counts.items()}
        values = {"platform": job.subject, "time": job.time, "findings": [row._asdict() for row in findings]}
        sounding = f"sounding {job.subject} of {job.time:%Y-%m-%d %H:%M} UTC"
        return Output(
            {
                "findings": job_table(job, columns, {"original": 2, "corrected": 2}),
                "summary": job_table(job, {name: [value] for name, value in summary.items()}, {}),
            },
            [Bulletin(job.subject, values | {"summary": summary})],
            notes=_notes(self.settings, limits.name),
            alerts=[
                Alert(name, job.subject, f"{sounding} {fault}: its date or station may be wrong")
                for name, fault in sorted({_ALERTS[doubt.check] for doubt in doubts})
            ],
        )

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if result.table()["pressure"].notna().any():
            yield Plot("corrections", _PLOT, partial(_draw, result, inputs))


def _notes(settings: ControlSettings, used: str) -> list[str]:
    if settings.limits != "station" or used == "station":
        return []
    return [f"the station's own limits need {FEWEST_SOUNDINGS} earlier soundings, so the limits {used!r} were used"]


def _draw(result: Result, inputs: Inputs, language: str) -> "Figure":
    from .plot import draw_corrections

    title = f"{_PLOT.text(language)}: {result.job.subject}, {result.job.time:%Y-%m-%d %H:%M} UTC"
    return draw_corrections(title, reported_levels(result.job, inputs), result.table(), language)


PRODUCT = SoundingControl
