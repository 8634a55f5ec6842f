"""A basin's flood, from the design rain of its gauge."""

from typing import Any

import numpy as np
import pandas as pd

from sudestada_models import design_flood

from .._long_records import Remarks
from .rain import storm_of
from .settings import Basin, DesignFloodSettings
from .words import CAUTIONS

_FLOODS = ["basin", "storm", "duration_h", "rain", "effective", "peak", "peak_h", "volume", "channel", "orifice"]
_FLOODS += ["verdict", "hours_over", "volume_over", "level", "lag_h", "unit_peak"]
_SNYDER = ("length_km", "centroid_km", "ct", "cp")
_HM3_AN_HOUR = 3600 / 1e6
_POINT_RAIN_KM2 = 1000


def flood_tables(basin: Basin, rain: pd.DataFrame, settings: DesignFloodSettings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The floods of the probable maximum and of the 100-year rain, and their hydrographs."""
    lag = _lag(basin)
    unit = design_flood.snyder_unit_hydrograph(basin.area_km2, lag, basin.cp)
    rain, floods, flows = rain[rain["duration_h"] <= settings.storm_hours], [], []
    for storm in ("pmp", "gumbel_100y"):
        blocks = storm_of(rain[storm].tolist(), settings)
        flow, about = design_flood.hydrograph(blocks, unit), {"basin": basin.name, "storm": storm}
        flood = about | {"duration_h": settings.storm_hours} | blocks[["rain", "effective"]].sum().to_dict()
        flood |= {"peak": flow.max(), "peak_h": flow.argmax(), "volume": flow.sum() * _HM3_AN_HOUR}
        floods.append(flood | _at_the_crossing(basin, flow) | {"lag_h": lag, "unit_peak": unit.max()})
        flows.append(pd.DataFrame(about | {"hour": np.arange(len(flow)), "flow": flow.round(1)}))
    return pd.DataFrame(floods, columns=_FLOODS).round(2), pd.concat(flows)


def _lag(basin: Basin) -> float:
    length = basin.length_km or design_flood.usual_length_km(basin.area_km2)
    return design_flood.snyder_lag(length, basin.centroid_km or length / 2, basin.ct)


def _at_the_crossing(basin: Basin, flow: Any) -> dict[str, Any]:
    found: dict[str, Any] = {"verdict": ""}
    if valley := basin.valley:
        found["level"] = valley.bed_m + design_flood.flood_depth(flow.max(), valley.width_m, valley.speed_m_per_s)
    if bridge := basin.bridge:
        opening = bridge.width_m, bridge.height_m
        channel = design_flood.channel_capacity(*opening, bridge.slope_m_per_km / 1000, bridge.manning_n)
        orifice = design_flood.orifice_capacity(*opening, bridge.head_m)
        over = (flow - min(channel, orifice)).clip(0)
        found |= {"channel": channel, "orifice": orifice, "hours_over": (over > 0).sum()}
        found["volume_over"] = over.sum() * _HM3_AN_HOUR
        found["verdict"] = "exceeded" if flow.max() > orifice else "forced" if over.any() else "passes"
    return found


def basin_remarks(basin: Basin, settings: DesignFloodSettings) -> Remarks:
    remarks = Remarks()
    if assumed := [key for key in _SNYDER if getattr(basin, key) == Basin.model_fields[key].default]:
        remarks.add(CAUTIONS["assumed"], basin=basin.name, keys=", ".join(assumed))
    if _lag(basin) < 24 / len(settings.block_shares):
        remarks.add(CAUTIONS["quick"], basin=basin.name, lag=_lag(basin))
    if basin.area_km2 > _POINT_RAIN_KM2:
        remarks.add(CAUTIONS["large"], basin=basin.name)
    return remarks
