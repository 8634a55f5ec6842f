"""From the stored dents to stones, through each material's calibration."""

import numpy as np
import pandas as pd

from sudestada_models.hail import Calibration, fit_calibration
from sudestada_models.hail._stones import LEAST_BALLS, LEAST_DROPS

from .._seam import RefusalError

POST = ["day", "platform"]
_OF_A_PAD = ["area_m2", "share_read", "material"]
_OPTIONAL = [*_OF_A_PAD, "rain", "saturated", "seeded"]


def completed(dents: pd.DataFrame, usual_area: float) -> pd.DataFrame:
    """What was written once for a pad holds for all its rows. `area_m2` becomes the area that was read."""
    dents = dents.reindex(columns=list(dict.fromkeys([*dents.columns, *_OPTIONAL])))
    for name in _OF_A_PAD:
        for same in ([*POST, "time"], POST):
            dents[name] = dents[name].fillna(dents.groupby(same)[name].transform("first"))
    return dents.assign(area_m2=dents["area_m2"].fillna(usual_area) * dents["share_read"].fillna(1))


def calibrations(materials: "pd.Series[str]", drops: pd.DataFrame) -> dict[str, Calibration]:
    """For each of these; "" is a pad that names none. Drops that name none serve every material without its own."""
    by_material, lines = {str(name): own for name, own in drops.groupby("platform")}, {}
    for material in materials.unique():
        only = next(iter(by_material)) if len(by_material) == 1 and not material else "pad"
        own = by_material.get(material, by_material.get(only))
        whose = f"the pads of material {material!r}" if material else "the pads"
        if own is None:
            others = f"; the drops are of {', '.join(by_material)}: see the column `material`" if by_material else ""
            raise RefusalError(
                f"{whose} have no calibration: give a table of `ball_mm` and `dent_mm` for {LEAST_DROPS} drops "
                f"with {LEAST_BALLS} sizes of ball, or set `intercept_mm` and `slope`{others}"
            )
        each = own.loc[own.index.repeat(own["count"].astype(int))]
        try:
            lines[material] = fit_calibration(each["ball_mm"], each["dent_mm"])
        except ValueError as error:
            raise RefusalError(f"{whose}: {error}") from error
    return lines


def with_stones(dents: pd.DataFrame, lines: dict[str, Calibration]) -> pd.DataFrame:
    """`extrapolated` marks dents larger than any of the calibration's."""
    stone, beyond = np.zeros(len(dents)), np.zeros(len(dents), bool)
    for material, line in lines.items():
        own = (dents["material"] == material).to_numpy()
        stone[own], beyond[own] = line.stone(dents["dent_mm"][own]), dents["dent_mm"][own] > line.largest_dent_mm
    return dents.assign(stone_mm=stone, extrapolated=beyond & (dents["count"] > 0))


def mixed_readings(dents: pd.DataFrame) -> list[str]:
    """A second file for a pad replaces only the sizes that it lists, which may not be what was meant."""
    pads = dents.groupby(["platform", "time"]).agg(total=("count", "sum"), listed=("pad_dents", "min"))
    mixed = pads[pads["total"] != pads["listed"]].reset_index()
    return [
        f"{len(mixed)} pads have dents from several files, which were added up, such as {first['platform']} at "
        f"{first['time']:%Y-%m-%d %H:%M} UTC; a count of 0 withdraws a size"
        for first in mixed.head(1).to_dict("records")
    ]
