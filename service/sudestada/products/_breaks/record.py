"""What the products that search a whole record have in common. A job's time is the first day of a month."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from pydantic import Field

from sudestada_adapters import Settings

from .._months import months_after
from .._seam import Inputs, Job, Label, Plot, Product, Result, Wait

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class RecordSettings(Settings):
    significance: float = Field(default=0.05, ge=0.0025, le=0.5)
    """The chance that a series without a break is given one."""
    probability: float = Field(default=0.95, ge=0.5, lt=1)
    """Of the critical values."""
    remove_annual_cycle: bool = True
    """Before γ is computed. The paper leaves it in."""
    max_gap_months: int = Field(default=30, ge=0)
    """A series with a longer gap stays out of the count across stations."""
    wait_days: float = Field(default=3.0, ge=0, le=25)
    """After a month's end, for late reports."""


_Settings = TypeVar("_Settings", bound=RecordSettings)


class RecordProduct(Product[_Settings]):
    """When many months come at once, only the last one's job searches the record."""

    in_order = True

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        if self.is_due(job.time, inputs):
            return None
        return Wait(f"the end of {job.time:%Y-%m} and its late reports", self._due(job.time), "use those that came")

    def is_due(self, month: datetime, inputs: Inputs) -> bool:
        return self._due(month) <= inputs.now

    def _due(self, month: datetime) -> datetime:
        return months_after(month) + timedelta(days=self.settings.wait_days)

    def latest_after(self, month: datetime, inputs: Inputs) -> list[Job]:
        """The last job that is due, if it is of a later month."""
        return [job for job in inputs.jobs(self.name, months_after(month)) if self.is_due(job.time, inputs)][-1:]

    def searches(self, job: Job, inputs: Inputs) -> bool:
        """A job that has searched once does so again when it is reissued."""
        own = inputs.results(self.name, job.time, months_after(job.time))
        return not self.latest_after(job.time, inputs) or any("searched" in result.table_names for result in own)

    def plots(self, result: Result, inputs: Inputs) -> Iterable[Plot]:
        if "searched" not in result.table_names:
            return
        searched = result.table("searched")
        for platform in searched["platform"].unique():
            title = Label(f"Monthly series and breaks: {platform}", f"Series mensuales y saltos: {platform}")
            yield Plot(f"series-{platform}", title, partial(self._draw, result, platform, title))
        if searched["platform"][searched["outcome"] == "searched"].nunique() > 1:
            title = Label("Breaks across stations", "Saltos en el conjunto de estaciones")
            yield Plot("network", title, partial(self._draw, result, None, title))

    def _draw(self, result: Result, platform: str | None, title: Label, language: str) -> "Figure":
        from .plots import draw_network, draw_series

        if platform is None:
            return draw_network(result, title.text(language), self.labels, language)
        return draw_series(result, platform, title.text(language), self.labels, language)
