"""Calibration on one period, and its check on the rest of the record."""

import numpy as np
import pandas as pd

from sudestada_models.basin import PARAMETERS, Network, calibrate, flow_scores, gr4j_baseline, simulate
from sudestada_models.basin._forcing import Doubles

from .._seam import RefusalError
from .settings import BasinSettings
from .stretch import WARM_UP_DAYS, Memory, filled
from .weather import Weather

_FEWEST = {"fit": 730, "check": 365}
_M3S_PER_MM_KM2, _NEAR_BOUND = 1 / 86.4, 0.02


def fitted(network: Network, weather: Weather, settings: BasinSettings) -> tuple[Network, dict[str, pd.DataFrame]]:
    """The calibrated network, its `scores` beside GR4J's, and the `comparison` of their daily flows."""
    gauged = np.flatnonzero(~np.isnan(weather.discharge).all(axis=0)).tolist()
    if not gauged:
        raise RefusalError(
            f"calibration needs {sum(_FEWEST.values())} days of discharge, and there are none: "
            "name a sub-basin's river_gauge, or with area_km2 give one station's discharge"
        )
    rain, pet, _ = filled(weather, Memory.fresh(network))
    periods = {at: _periods(network, at, weather, settings) for at in gauged}
    for at, observed in periods.items():
        network = calibrate(network, rain, pet, network.names[at], observed["fit"], settings.calibration_runs)
    flows, scores, series = simulate(network, rain, pet)[0]["discharge"], [], []
    for at, observed in periods.items():
        name, above = network.names[at], network.draining_to(network.names[at])
        areas = network.areas[above]
        lumped, scale = (
            [values[:, above] @ areas / areas.sum() for values in (rain, pet)],
            areas.sum() * _M3S_PER_MM_KM2,
        )
        baseline = scale * gr4j_baseline(lumped[0], lumped[1], observed["fit"] / scale, settings.calibration_runs)
        for period, values in observed.items():
            counted = weather.dates[~np.isnan(values)]
            about = {"subbasin": name, "period": period, "start": counted[0], "end": counted[-1]}
            for model, flow in (("basin", flows[:, at]), ("gr4j", baseline)):
                scores.append(about | {"model": model} | flow_scores(flow, values))
            own = {"subbasin": name, "time": weather.dates, "period": period, "observed": values}
            series.append(pd.DataFrame(own | {"discharge": flows[:, at].round(4), "gr4j": baseline.round(4)}).dropna())
    table = pd.DataFrame(scores)
    rounded = table.round(dict.fromkeys(table.select_dtypes(float), 3))
    return network, {"scores": rounded, "comparison": pd.concat(series, ignore_index=True)}


def _periods(network: Network, at: int, weather: Weather, settings: BasinSettings) -> dict[str, Doubles]:
    """The discharge of the days that count for each. By default the first half of them is fitted."""
    name, flow, dates = network.names[at], weather.discharge[:, at], weather.dates.date
    counts = ~np.isnan(flow) & ~np.isnan(weather.rain[:, network.draining_to(name)]).any(axis=1)
    counts[:WARM_UP_DAYS] = False
    if settings.fit_from or settings.fit_to:
        chosen = (dates >= (settings.fit_from or dates[0])) & (dates <= (settings.fit_to or dates[-1]))
    else:
        chosen = counts.cumsum() <= max(counts.sum() / 2, _FEWEST["fit"])
    periods = {"fit": np.where(counts & chosen, flow, np.nan), "check": np.where(counts & ~chosen, flow, np.nan)}
    for period, values in periods.items():
        if (found := np.isfinite(values).sum()) < _FEWEST[period]:
            raise RefusalError(
                f"sub-basin {name!r}: calibration needs {_FEWEST[period]} days with discharge and rain to {period} on, "
                f"after the first year, and there are {found}"
            )
        if np.nanmin(values) == np.nanmax(values):
            raise RefusalError(f"sub-basin {name!r}: the discharge to {period} on never varies")
    return periods


def parameter_table(given: Network, used: Network) -> pd.DataFrame:
    rows = []
    for before, one in zip(given.subbasins, used.subbasins, strict=True):
        for name, (_, low, high, _) in PARAMETERS.items():
            value = float(one.value(name))
            origin = "set" if name in before.parameters else "fitted" if name in one.parameters else "default"
            at_bound = (
                origin == "fitted" and not _NEAR_BOUND < np.log(value / low) / np.log(high / low) < 1 - _NEAR_BOUND
            )
            rows.append((one.name, name, value, float(low), float(high), origin, at_bound))
    return pd.DataFrame(rows, columns=["subbasin", "parameter", "value", "low", "high", "origin", "at_bound"])


def as_fitted(network: Network, parameters: pd.DataFrame) -> Network:
    """The network with the fitted values of a `parameter_table`."""
    groups = parameters[parameters["origin"] == "fitted"].groupby("subbasin")
    return network.with_parameters({str(name): dict(own[["parameter", "value"]].to_numpy()) for name, own in groups})
