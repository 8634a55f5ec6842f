"""The plots of one site in one cycle."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from .._seam import Inputs, Label, Plot, Result
from .guidance import Guidance
from .settings import WaveSettings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PAST = timedelta(hours=36)


class SitePlots:
    """`totals` are the site's rows of the main table."""

    def __init__(self, totals: pd.DataFrame, result: Result, settings: WaveSettings, inputs: Inputs) -> None:
        self.name, self._result, self._settings, self._inputs = (
            str(totals["platform"].iloc[0]),
            result,
            settings,
            inputs,
        )
        self.totals = totals.assign(hs_best=totals.get("hs_best", totals["hs"]))  # an older result has no guidance
        self._site = next((site for site in settings.sites if site.name == self.name), None)

    @cached_property
    def peak(self) -> datetime:
        time: datetime = self.totals["time"].iloc[self.totals["hs_best"].fillna(-1).argmax()].to_pydatetime()
        return time

    def all(self) -> list[Plot]:
        """The spectrum is that of the highest sea."""
        plots = [self._plot("height", "Significant height", "Altura significativa", self._height)]
        if "trains" in self._result.table_names:
            plots.append(self._plot("trains", "Wave trains", "Trenes de olas", self._trains))
        return plots + [self.spectrum(self.peak)] * self._result.has_file("spectra.nc")

    def spectrum(self, time: datetime) -> Plot:
        return self._plot(
            "spectrum", "Spectrum", "Espectro", lambda title, language: self._spectrum(time, title, language)
        )

    def _plot(self, kind: str, en: str, es: str, draw: "Callable[[str, str], Figure]") -> Plot:
        title, cycle = Label(f"{en}: {self.name}", f"{es}: {self.name}"), f"{self._result.job.time:%Y-%m-%d %H:%M} UTC"
        heading = Label(f"{title.en}\nCycle of {cycle}", f"{title.es}\nCiclo del {cycle}")
        return Plot(f"{kind}-{self.name}", title, lambda language: draw(heading.text(language), language))

    def _height(self, title: str, language: str) -> "Figure":
        from .charts import draw_height

        cycle = self._result.job.time
        earlier = [result.table() for result in self._inputs.results("waves", cycle - _PAST, cycle)]
        past = [table[table["platform"] == self.name] for table in earlier]
        thresholds = self._site.thresholds if self._site else []
        return draw_height(
            self.totals, [rows for rows in past if len(rows)], self._reports(), thresholds, title, language
        )

    def _reports(self) -> pd.DataFrame:
        """Of the site's buoy, also those that have come since the cycle."""
        cycle, end = self._result.job.time, self.totals["time"].max().to_pydatetime()
        for time in (cycle, min(end, self._inputs.now)):
            if self._site and (buoy := Guidance(time, False, self._settings, self._inputs).buoy_of(self._site)):
                return self._inputs.observations("buoy", cycle - _PAST, end + timedelta(minutes=1), platform=buoy)
        return pd.DataFrame()

    def _trains(self, title: str, language: str) -> "Figure":
        from .charts import draw_trains

        trains = self._result.table("trains")
        return draw_trains(self.totals, trains[trains["platform"] == self.name], title, language)

    def _spectrum(self, time: datetime, title: str, language: str) -> "Figure":
        from .charts import draw_spectrum

        spectra = self._result.dataset("spectra.nc", during=(time, time))
        own = spectra.isel(site=spectra["site_name"].to_numpy().tolist().index(self.name))
        row = self.totals[self.totals["time"] == time].iloc[0]
        return draw_spectrum(own["efth"].sel(time=time, method="nearest"), row, title, language)
