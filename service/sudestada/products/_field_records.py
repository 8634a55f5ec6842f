"""What the products of masts, hail pads and photometers have in common: their jobs, plots and rounding."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Iterable
from datetime import datetime, timedelta
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from sudestada_adapters import Settings

from ._seam import Change, Inputs, Job, Label, Plot, Product, Result, Wait

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Settings = TypeVar("_Settings", bound=Settings)
_DIGITS = 4


class PeriodProduct(Product[_Settings]):
    """A job's time is the start of a period. It also covers all that came since the job before it.

    So a long record makes one job, and late data reissue the job that covers them, and the latest, whose
    statistics they are part of.
    """

    @property
    @abstractmethod
    def periods(self) -> tuple[timedelta, timedelta]:
        """Their length, and the time after midnight (UTC) at which one starts."""

    def period_of(self, times: "pd.Series[Any]") -> "pd.Series[Any]":
        length, start = self.periods
        return (times - start).dt.floor(pd.Timedelta(length)) + start

    def jobs_for(self, change: Change, inputs: Inputs) -> Iterable[Job]:
        starts = sorted(start.to_pydatetime() for start in self.period_of(change.rows["time"]).drop_duplicates())
        last_due = inputs.now - self.periods[0]
        due = [start for start in starts if start <= last_due]
        covering = [job.time for job in inputs.jobs(self.name, due[0]) if job.time <= last_due] if due else []
        covering += due[-1:] if due and (not covering or covering[-1] < due[-1]) else []
        reissued = [covering[bisect_left(covering, start)] for start in due]
        return map(Job, {*reissued, *covering[-1:], *starts[len(due) :]})

    def waits_for(self, job: Job, inputs: Inputs) -> Wait | None:
        end = job.time + self.periods[0]
        return None if end <= inputs.now else Wait("the end of its period", end, "use the readings that came")

    def span(self, job: Job, inputs: Inputs) -> tuple[datetime | None, datetime]:
        earlier = [other.time for other in inputs.jobs(self.name) if other.time < job.time]
        return earlier[-1] + self.periods[0] if earlier else None, job.time + self.periods[0]

    def plot(self, name: str, title: Label, result: Result, subject: Any = None, about: str = "") -> Plot:
        """Drawn by `draw_NAME(result, subject, title, language)` in the `plots` beside the product's module."""
        title = Label(f"{title.en}: {about}", f"{title.es}: {about}") if about else title

        def draw(language: str) -> "Figure":
            plots = import_module(f"{type(self).__module__.rpartition('.')[0]}.plots")
            figure: Figure = getattr(plots, f"draw_{name}")(result, subject, title.text(language), language)
            return figure

        return Plot(f"{name}-{about}" if about else name, title, draw)


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """To four significant figures, but for positions."""

    def short(values: "pd.Series[float]") -> list[float]:
        return [float(f"{value:z.{_DIGITS}g}") for value in values.where(np.isfinite(values)).tolist()]

    names = table.select_dtypes(float).columns.difference(["lat", "lon"])
    return table.assign(**{name: np.array(short(table[name]), float) for name in names}).reset_index(drop=True)


def labels_of(lines: str) -> dict[str, Label]:
    """From lines of "name | English | Spanish", and perhaps "| unit"."""
    rows = ([part.strip() for part in line.split("|")] for line in lines.strip().splitlines())
    return {name: Label(*words) for name, *words in rows}
