"""Copernicus Marine level-3 altimeter tracks (WAVE_GLO_PHY_SWH_L3_NRT_014_001)."""

import pandas as pd

from ._netcdf_content import dataset_of, variables_of
from ._seam import Decoded, DecodeError, DecodeOptions, Item, Rejected

_COLUMNS = {"time": "time", "latitude": "lat", "longitude": "lon", "VAVH": "hs", "WIND_SPEED": "wind_speed"}


class CopernicusL3:
    name = "copernicus-l3"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        variables = variables_of(item)
        return all(variables.get(name) == 1 for name in ("time", "latitude", "longitude", "VAVH"))

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        with dataset_of(item) as dataset:
            table = pd.DataFrame({ours: dataset[name].to_numpy() for name, ours in _COLUMNS.items() if name in dataset})
            platform = options.platform or dataset.attrs.get("platform")
        if not platform:
            raise DecodeError("there is no global attribute `platform` to name the satellite; set `platform`")
        if not pd.api.types.is_datetime64_dtype(table["time"]):
            raise DecodeError("the variable `time` has no units that give a date")
        placed = table[["time", "lat", "lon"]].notna().all(axis=1)
        rejected = [Rejected(f"point {index}", "it has no time or position") for index in table.index[~placed]]
        table = table[placed].round({"lat": 6, "lon": 6, "hs": 3, "wind_speed": 3})
        return Decoded({"altimeter": table.assign(platform=str(platform).strip())}, rejected=rejected)


FORMAT = CopernicusL3()
