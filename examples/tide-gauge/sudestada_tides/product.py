"""Each gauge's highest level of each day."""

from collections.abc import Iterable
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from sudestada.products import Bulletin, Change, Inputs, Job, Label, Output, Plot, Product, Result, Trigger, Workspace
from sudestada_adapters import Settings

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class HighWaterSettings(Settings):
    flood_level: float = 3.0


class HighWater(Product[HighWaterSettings]):
    name = "high-water"
    settings_type = HighWaterSettings
    trigger = Trigger(on=("tide",))
    title = Label("High water", "Pleamar")
    labels: ClassVar = {
        "highest": Label("Highest level", "Altura máxima"),
        "platform": Label("Gauge", "Mareógrafo"),
        "time": Label("Time", "Hora", "UTC"),
        "level": Label("Level", "Altura", "m"),
        "floods": Label("At flood level", "En nivel de inundación"),
    }
    templates: ClassVar = {
        "en": "{{ platform }}: {{ level | number(0, 2) }} m at {{ time | utc }}{{ ', FLOODING' if floods else '' }}",
        "es": "{{ platform }}: {{ level | number(0, 2) }} m el {{ time | utc }}{{ ', INUNDA' if floods else '' }}",
    }

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        days = change.rows["time"].dt.floor("D")
        return {Job(day.to_pydatetime(), gauge) for day, gauge in zip(days, change.rows["platform"], strict=True)}

    def run(self, job: Job, inputs: Inputs, workspace: Workspace) -> Output:
        levels = inputs.observations("tide", job.time, job.time + timedelta(days=1), platform=job.subject)
        highest = levels.nlargest(1, "level")[["platform", "time", "level"]]
        highest["floods"] = highest["level"] >= self.settings.flood_level
        return Output({"highest": highest}, [Bulletin(job.subject, highest.iloc[0].to_dict())])

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        yield Plot("levels", self.labels["level"], partial(self._draw, result.job, inputs))

    def _draw(self, job: Job, inputs: Inputs, language: str) -> "Figure":
        from matplotlib.figure import Figure

        levels = inputs.observations("tide", job.time, job.time + timedelta(days=1), platform=job.subject)
        figure = Figure(figsize=(7, 3), layout="constrained")
        axes = figure.subplots()
        axes.plot((levels["time"] - job.time) / timedelta(hours=1), levels["level"], "o-")
        axes.axhline(self.settings.flood_level, color="black", linestyle="--")
        axes.set(xlabel=self.labels["time"].text(language), ylabel=self.labels["level"].text(language))
        return figure
