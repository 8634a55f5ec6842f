"""Every method that one platform's record allows."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from sudestada_models import extremes
from sudestada_models.extremes import Levels, ShortRecordError, Weibull
from sudestada_models.extremes._storms import FEWEST_EXCESSES, FEWEST_STORMS
from sudestada_models.extremes._wind import IEC_MEAN_TO_REFERENCE, IEC_REFERENCE_TO_GUST

from .._long_records import Remarks, years_of
from .series import Series, series_of
from .settings import ExtremeWindSettings
from .words import CAUTIONS, METHODS

LEVELS = ["method", "return_period_y", "value", "low", "high", "variable"]
_FITS = ["method", "variable", "n", "years", "threshold", "location", "scale", "shape", "mean", "calm_share"]
_YEAR_DAYS, _MAST_DAYS = 365.25, 220
_PAPERS_STORM, _STORMS_A_YEAR, _EXCESSES_A_YEAR = 15.0, 20, 3
_HEAVIEST_TAIL, _LEAST_ANNUAL_MAXIMUM = 0.3, 10.0
_DECIDING = ("gumbel", "storms", "iec", "ewts-exact", "ewts-gust", "measured")


def study_of(reports: pd.DataFrame, settings: ExtremeWindSettings) -> "Study | None":
    """Of the first record that allows annual maxima, or else anything. None if the reports hold no such variable."""
    found, studies = series_of(reports), []
    for series in found.values():
        if settings.variable in (None, series.variable):
            studies.append(Study(series, settings))
            if any(row["method"] == "gumbel" for row in studies[-1].levels):
                break
    if not studies:
        return None
    study = max(studies, key=lambda one: (any(row["method"] == "gumbel" for row in one.levels), bool(one.levels)))
    if study.series.variable != "hs":
        study.add_standards(found)
    study.remarks.on_flagged(reports, study.series.variable, study.series.values.max())
    return study


class Study:
    def __init__(self, series: Series, settings: ExtremeWindSettings) -> None:
        self.series, self._settings, self.remarks = series, settings, Remarks()
        self.levels: list[dict[str, Any]] = []
        self._fits: list[dict[str, Any]] = []
        self._measured: dict[str, float] = {}
        self._storms, self._maxima = pd.DataFrame(), years_of(series.days, settings, self.remarks)
        kept = self._maxima.loc[self._maxima["complete"], "value"]
        if series.name == "maxima" and kept.median() < _LEAST_ANNUAL_MAXIMUM:
            self.remarks = Remarks().add(CAUTIONS["means"])
            return
        for method, fit in (("gumbel", extremes.gumbel_levels), ("gev", extremes.gev_levels)):
            with self._trying(method):
                self._add(method, fit(kept, settings.periods, settings.confidence), n=len(kept), years=len(kept))
        if series.name == "maxima":
            self.remarks.add(CAUTIONS["maxima"])
        if self._fits and (shape := self._fits[-1]["shape"]) > _HEAVIEST_TAIL:
            self.remarks.add(CAUTIONS["heavy"], shape=shape)
        if series.observed_days:
            with self._trying("storms"):
                self._add_storms(self._years_of(series))
            self._caution(len(kept))

    @contextmanager
    def _trying(self, method: str) -> Iterator[None]:
        try:
            yield
        except ShortRecordError as error:
            self.remarks.too_short(METHODS[method], error)

    def _years_of(self, series: Series) -> float:
        needed = _MAST_DAYS if series.name == "means" else int(365 * self._settings.min_storm_years)
        if series.observed_days < needed:
            raise ShortRecordError("days of data", needed, series.observed_days)
        return series.observed_days / _YEAR_DAYS

    def _add(self, method: str, levels: Levels, **about: float) -> None:
        variable = self.series.variable
        self._add_levels(method, variable, self._settings.periods, levels.value, levels.low, levels.high)
        fit = {"location": levels.location, "scale": levels.scale, "shape": levels.shape}
        self._fits.append({"method": method, "variable": variable} | about | fit)

    def _add_levels(self, method: str, variable: str, *columns: Any) -> None:
        rows = (dict(zip(LEVELS, (method, *row, variable), strict=True)) for row in zip(*columns, strict=True))
        self.levels += [row for row in rows if np.isfinite(row["value"])]

    def _add_storms(self, years: float) -> None:
        settings, days = self._settings, self.series.days
        peaks = extremes.independent_peaks(days.loc[days["days"] <= 1, "value"], settings.separation_days)
        wanted = settings.periods, settings.confidence
        with self._trying("pot"):
            if self.series.observed_days < (needed := int(365 * settings.min_storm_years)):
                raise ShortRecordError("days of data", needed, self.series.observed_days)
            count = max(round(_EXCESSES_A_YEAR * years), FEWEST_EXCESSES)
            threshold = settings.pot_threshold or extremes.threshold_for(peaks, count)
            levels = extremes.pareto_levels(peaks, threshold, years, *wanted)
            self._add("pot", levels, n=(peaks > threshold).sum(), years=years, threshold=threshold)
        count = max(round(_STORMS_A_YEAR * years), FEWEST_STORMS)
        windy = self.series.name == "means" and (peaks > _PAPERS_STORM).sum() >= max(count / 2, FEWEST_STORMS)
        threshold = settings.storm_threshold or (_PAPERS_STORM if windy else extremes.threshold_for(peaks, count))
        storms = peaks[peaks > threshold]
        for method, span in (("storms", years), ("storms-paper", None)):
            self._add(
                method, extremes.storm_levels(storms, span, *wanted), n=len(storms), years=years, threshold=threshold
            )
        self._storms = pd.DataFrame({"time": storms.index, "value": storms.to_numpy()})

    def _caution(self, complete_years: int) -> None:
        series, days = self.series, self.series.days
        if not self.levels:
            return
        if series.name == "daily":
            self.remarks.add(CAUTIONS["daily"])
        if complete_years < 10:
            self.remarks.add(CAUTIONS["brief"], years=series.observed_days / _YEAR_DAYS)
        by_month = days["days"].groupby(pd.DatetimeIndex(days.index).month).sum().reindex(range(1, 13), fill_value=0)
        if by_month.min() < by_month.mean() / 3:
            self.remarks.add(CAUTIONS["seasons"])
        enough = 8 if series.variable == "hs" else 100 if series.name == "means" else 20
        if not (series.period_h >= 24).any() and (reports := days["reports"].median()) < enough:
            self.remarks.add(CAUTIONS["sparse"], reports=reports)

    def add_standards(self, found: dict[str, Series]) -> None:
        """IEC 61400-1 needs only the mean wind; EWTS II needs the spread of 10-minute means, which daily ones lack."""
        highest = {name: found[name].values.max() for name in ("means", "maxima", "gusts") if name in found}
        self._measured["wind_speed"] = highest.get("means", highest.get("maxima", np.nan))
        self._measured["gust"] = highest.get("gusts", np.nan)
        for series in (found[name] for name in ("means", "daily") if name in found):
            with self._trying("iec"):
                before = len(self.levels)
                self._add_weibull(series, self._years_of(series))
                self._hold_to_measured([row for row in self.levels[before:] if row["return_period_y"] == 50])
                return

    def _hold_to_measured(self, levels: list[dict[str, Any]]) -> None:
        exceeded = [self._measured[row["variable"]] for row in levels if row["value"] < self._measured[row["variable"]]]
        if exceeded:
            self.remarks.add(CAUTIONS["exceeded"], value=max(exceeded))

    def _add_weibull(self, series: Series, years: float) -> None:
        settings, (fits, means) = self._settings, extremes.weibull_fits(series.values)
        fit = {"n": len(series.values), "years": years, "mean": means[0]} | fits[0]._asdict()
        self._fits.append({"method": "weibull", "variable": "wind_speed"} | fit)

        def add(method: str, variable: str, periods: list[float], resampled: Any) -> None:
            limits = np.quantile(resampled[1:], [(1 - settings.confidence) / 2, (1 + settings.confidence) / 2], axis=0)
            self._add_levels(method, variable, periods, resampled[0], *limits)

        def each(level: Callable[..., Any], *site: float) -> Any:
            return np.array([level(fit, settings.periods, *site) for fit in fits])

        add("iec", "wind_speed", [50.0], IEC_MEAN_TO_REFERENCE * means[:, None])
        add("iec-gust", "gust", [50.0], IEC_REFERENCE_TO_GUST * IEC_MEAN_TO_REFERENCE * means[:, None])
        if series.name == "daily":
            self.remarks.add(CAUTIONS["no_ewts"])
            return
        add("ewts-exact", "wind_speed", settings.periods, each(Weibull.exact_level))
        add("ewts-gumbel", "wind_speed", settings.periods, each(Weibull.gumbel_level))
        add("ewts-gust", "gust", settings.periods, each(Weibull.gust_level, settings.height_m, settings.roughness_m))

    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {"remarks": pd.DataFrame(self.remarks)}
        if not self.levels:
            return tables
        levels, fits = pd.DataFrame(self.levels), pd.DataFrame(self._fits, columns=_FITS)
        return tables | {
            "levels": levels.round({"value": 2, "low": 2, "high": 2}),
            "turbine": self._turbine(levels, fits["mean"].max()),
            "fits": fits.round(3),
            "maxima": self._maxima.round({"value": 2}).assign(variable=self.series.variable),
            "peaks": self._storms.round({"value": 2}),
        }

    def _turbine(self, levels: pd.DataFrame, mean: float) -> pd.DataFrame:
        """The speed that a method does not give follows from the other by the standard's ratio."""
        if self.series.name in ("waves", "daily"):
            return pd.DataFrame()
        fifty = levels[(levels["return_period_y"] == 50) & ~levels["method"].isin(["storms-paper", "iec-gust"])]
        gust = fifty["variable"] == "gust"
        reference = fifty["value"].where(~gust, fifty["value"] / IEC_REFERENCE_TO_GUST)
        table = pd.DataFrame({"v_ref": reference, "v_e50": reference * IEC_REFERENCE_TO_GUST}).set_index(
            fifty["method"]
        )
        table.loc["measured"] = [self._measured["wind_speed"], self._measured["gust"]]
        table.loc["all"] = table[table.index.isin(_DECIDING)].max()
        classes = [extremes.turbine_class(v_ref, v_e50, mean) for v_ref, v_e50 in table.round(2).to_numpy()]
        return table.round(2).assign(turbine_class=classes).reset_index()
