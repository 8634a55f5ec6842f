"""Fields on a latitude-longitude grid as GRIB2."""

import numpy as np
import pandas as pd
import xarray as xr

from ..formats._fields import time_of

_TEN_METRES = {
    "typeOfFirstFixedSurface": 103,
    "scaleFactorOfFirstFixedSurface": 0,
    "scaledValueOfFirstFixedSurface": 10,
}
_SURFACE = {"typeOfFirstFixedSurface": 1}
# Our name: discipline, category and number in WMO code table 4.2, and the keys of its level.
_PARAMETERS = {
    "u10": (0, 2, 2, _TEN_METRES),
    "v10": (0, 2, 3, _TEN_METRES),
    "wind_speed": (0, 2, 1, _TEN_METRES),
    "wind_dir": (0, 2, 0, _TEN_METRES),
    "ice": (10, 2, 0, _SURFACE),
    "hs": (10, 0, 3, _SURFACE),
    "tp": (10, 0, 34, _SURFACE),
    "tm02": (10, 0, 28, _SURFACE),
    "dir": (10, 0, 14, _SURFACE),
    "hs_windsea": (10, 0, 5, _SURFACE),
    "tp_windsea": (10, 0, 35, _SURFACE),
    "dir_windsea": (10, 0, 4, _SURFACE),
    "hs_swell1": (10, 0, 47, _SURFACE),
    "tp_swell1": (10, 0, 65, _SURFACE),
    "dir_swell1": (10, 0, 53, _SURFACE),
}
_MISSING = 9999.0
_NO_CENTRE = 255


def grib2_messages(fields: xr.Dataset, reference_time: pd.Timestamp, *, made_up: bool = False) -> bytes:
    """A message for each time of each variable that GRIB2 has a code for. Made-up data are marked as a test."""
    return b"".join(
        _message(fields[name].sel(time=time).transpose("lat", "lon"), reference_time, made_up)
        for time in fields["time"].to_numpy()
        for name in fields.data_vars
        if name in _PARAMETERS
    )


def _message(field: xr.DataArray, reference_time: pd.Timestamp, made_up: bool) -> bytes:
    import eccodes

    discipline, category, number, level = _PARAMETERS[str(field.name)]
    lat, lon = field["lat"].to_numpy().astype(float), field["lon"].to_numpy().astype(float)
    minutes = round((time_of(field) - reference_time) / pd.Timedelta(minutes=1))
    keys = {
        "centre": _NO_CENTRE,
        "tablesVersion": 31,
        "discipline": discipline,
        "dataDate": int(f"{reference_time:%Y%m%d}"),
        "dataTime": int(f"{reference_time:%H%M}"),
        "significanceOfReferenceTime": 1,
        "productionStatusOfProcessedData": int(made_up),
        "typeOfProcessedData": 1,
        "typeOfGeneratingProcess": 2,
        "shapeOfTheEarth": 6,
        "Ni": len(lon),
        "Nj": len(lat),
        "jScansPositively": 1,
        "latitudeOfFirstGridPointInDegrees": lat[0],
        "latitudeOfLastGridPointInDegrees": lat[-1],
        "longitudeOfFirstGridPointInDegrees": lon[0] % 360,
        "longitudeOfLastGridPointInDegrees": lon[-1] % 360,
        "iDirectionIncrementInDegrees": lon[1] - lon[0],
        "jDirectionIncrementInDegrees": lat[1] - lat[0],
        "parameterCategory": category,
        "parameterNumber": number,
        **level,
        "indicatorOfUnitOfTimeRange": 0 if minutes % 60 else 1,
        "forecastTime": minutes if minutes % 60 else minutes // 60,
        "bitsPerValue": 16,
        "missingValue": _MISSING,
        "bitmapPresent": int(field.isnull().any()),
    }
    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
    try:
        for key, value in keys.items():
            eccodes.codes_set(message, key, value)
        eccodes.codes_set_values(message, np.nan_to_num(field.to_numpy().astype(float), nan=_MISSING).ravel())
        return bytes(eccodes.codes_get_message(message))
    finally:
        eccodes.codes_release(message)
