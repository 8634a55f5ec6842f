"""What a site's buoy has taught about the forecast there: a correction, a range and the chances of thresholds."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
import pandas as pd

from sudestada_models._wave_feedback.site_correction import corrected_forecast
from sudestada_models._wave_feedback.sphere import distance_km

from .._seam import Inputs
from .observed import reports_up_to
from .settings import Site, WaveSettings

GUIDANCE_COLUMNS = ["hs_best", "corrected", "hs_low", "hs_high", "recent_rmse", "verified_cycles"]
CHANCE_COLUMNS = ["platform", "time", "threshold", "chance"]
_STILL_REPORTING, _SAME_TIME = timedelta(days=1), pd.Timedelta(minutes=30)
_FORECASTS = pd.DataFrame(
    {
        "platform": "",
        "time": pd.DatetimeIndex([]),
        "lat": 0.0,
        "lon": 0.0,
        "cycle": pd.DatetimeIndex([]),
        "lead_h": 0,
        "hs": 0.0,
    }
)


@dataclass(frozen=True)
class SiteGuidance:
    buoy: str | None
    totals: pd.DataFrame
    """The site's forecast, with `GUIDANCE_COLUMNS`."""
    chances: pd.DataFrame


class Guidance:
    """A cycle that is still building up its sea errs in another way, so it neither teaches nor is corrected."""

    def __init__(self, cycle: datetime, spinning_up: bool, settings: WaveSettings, inputs: Inputs) -> None:
        self._cycle, self._spinning_up, self._inputs = cycle, spinning_up, inputs
        self._settings = settings.site_correction
        self._since = cycle - timedelta(days=self._settings.history_days)

    def for_site(self, site: Site, totals: pd.DataFrame) -> SiteGuidance:
        buoy, settings = self.buoy_of(site), self._settings
        learned, chances = corrected_forecast(
            totals,
            self._history(site, None if self._spinning_up else buoy),
            self._cycle,
            thresholds=site.thresholds,
            half_life_days=settings.half_life_days,
            fewest_cycles=settings.fewest_cycles,
            correct=settings.correct,
        )
        rows = {
            "platform": site.name,
            "time": np.repeat(totals["time"].to_numpy(), len(site.thresholds)),
            "threshold": np.tile(np.array(site.thresholds, float), len(totals)),
            "chance": chances.ravel().round(3),
        }
        return SiteGuidance(buoy, totals.join(learned.round(2)), pd.DataFrame(rows))

    def buoy_of(self, site: Site) -> str | None:
        if site.buoy:
            return site.buoy
        near = self._near(site, self._latest_reports)
        return str(near.sort_values(["km", "platform"])["platform"].iloc[0]) if len(near) else None

    def _near(self, site: Site, reports: pd.DataFrame) -> pd.DataFrame:
        km = distance_km(reports["lat"], reports["lon"], site.lat, site.lon)
        return reports.assign(km=km)[km <= self._settings.buoy_within_km]

    def _reports(self, since: datetime, buoy: str | None = None) -> pd.DataFrame:
        reports = reports_up_to(self._inputs, "buoy", since, self._cycle, buoy)
        return reports.reindex(columns=["platform", "time", "lat", "lon", "hs"]).dropna(subset="hs")

    @cached_property
    def _latest_reports(self) -> pd.DataFrame:
        return self._reports(self._cycle - _STILL_REPORTING)

    @cached_property
    def _earlier_forecasts(self) -> pd.DataFrame:
        results = self._inputs.results("waves", self._since, self._cycle)
        tables = [result.table() for result in results if not result.table("cycle")["spinning_up"].iloc[0]]
        return pd.concat([table[_FORECASTS.columns] for table in tables if len(table)] or [_FORECASTS])

    def _history(self, site: Site, buoy: str | None) -> pd.DataFrame:
        """Each earlier forecast height with the buoy's nearest report."""
        reports = self._reports(self._since, buoy) if buoy else _FORECASTS
        reports = reports if site.buoy else self._near(site, reports)
        past = self._earlier_forecasts if len(reports) else _FORECASTS
        past = past[(past["platform"] == site.name) & (past["lat"] == site.lat) & (past["lon"] == site.lon)]
        forecasts = past[["cycle", "lead_h"]].assign(forecast=past["hs"], time=past["time"].dt.as_unit("us"))
        observed = pd.DataFrame({"observed_at": pd.DatetimeIndex(reports["time"]).as_unit("us")})
        return pd.merge_asof(
            forecasts.sort_values(["time", "cycle"]),
            observed.assign(observed=reports["hs"].to_numpy(float)),
            left_on="time",
            right_on="observed_at",
            tolerance=_SAME_TIME,
            direction="nearest",
        )
