"""Surface fields of weather and wave models in GRIB, on latitude-longitude grids."""

import tempfile
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from ._fields import grid_field
from ._seam import Decoded, DecodeError, DecodeOptions, Item

_KELVIN = -273.15
# ecCodes's short name, type of level and level: our name, scale and offset.
_VARIABLES = {
    ("10u", "heightAboveGround", 10): ("u10", 1.0, 0.0),
    ("10v", "heightAboveGround", 10): ("v10", 1.0, 0.0),
    ("u", "heightAboveGround", 10): ("u10", 1.0, 0.0),
    ("v", "heightAboveGround", 10): ("v10", 1.0, 0.0),
    ("10u", "surface", 0): ("u10", 1.0, 0.0),
    ("10v", "surface", 0): ("v10", 1.0, 0.0),
    ("gust", "surface", 0): ("gust", 1.0, 0.0),
    ("2t", "heightAboveGround", 2): ("temperature", 1.0, _KELVIN),
    ("2t", "surface", 0): ("temperature", 1.0, _KELVIN),
    ("t", "surface", 0): ("sea_temperature", 1.0, _KELVIN),
    ("skt", "surface", 0): ("sea_temperature", 1.0, _KELVIN),
    ("sst", "surface", 0): ("sea_temperature", 1.0, _KELVIN),
    ("ci", "surface", 0): ("ice", 1.0, 0.0),
    ("siconc", "surface", 0): ("ice", 1.0, 0.0),
    ("icec", "surface", 0): ("ice", 1.0, 0.0),
    ("prmsl", "meanSea", 0): ("slp", 0.01, 0.0),
    ("msl", "meanSea", 0): ("slp", 0.01, 0.0),
    ("msl", "surface", 0): ("slp", 0.01, 0.0),
}
_LIBRARY = threading.Lock()  # reading several fields from one message is a global switch in ecCodes


class Grib:
    name = "grib"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        start = item.data.find(b"GRIB", 0, 256)
        return start >= 0 and item.data[start + 7 : start + 8] in (b"\x01", b"\x02", b"")

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        import eccodes

        _check_framing(item.data)
        decoded, skipped = Decoded(), 0
        with _LIBRARY:
            try:
                for message in _messages(item.data):
                    field = _field(message)
                    skipped += field is None
                    decoded.grids += [] if field is None else [field]
            except (eccodes.CodesInternalError, DecodeError) as error:
                raise DecodeError(f"GRIB field {len(decoded.grids) + skipped + 1}: {error}") from error
        if skipped:
            decoded.notes.append(f"left out {skipped} GRIB fields that no product uses")
        return decoded


def _check_framing(data: bytes) -> None:
    """ecCodes passes over a cut or damaged message in silence, so each one's length is checked first."""
    start, end, number = data.find(b"GRIB"), 0, 0
    while start >= 0:
        number += 1
        old = data[start + 7 : start + 8] == b"\x01"
        length = int.from_bytes(data[start + 4 : start + 7] if old else data[start + 8 : start + 16])
        place, end = f"GRIB message {number} at byte {start}", start + length
        if len(data) < max(end, start + 16):
            raise DecodeError(f"{place} is truncated: the file ends after {len(data) - start} of its {length} bytes")
        if length < 16 or data[end - 4 : end] != b"7777":
            raise DecodeError(f"{place} is damaged: it does not end in 7777")
        start = data.find(b"GRIB", end)
    if data[end:] in (b"G", b"GR", b"GRI"):
        raise DecodeError(f"GRIB message {number + 1} at byte {end} is truncated")


def _messages(data: bytes) -> Iterator[Any]:
    import eccodes

    with tempfile.TemporaryFile() as file:
        file.write(data)
        file.seek(0)
        eccodes.codes_grib_multi_support_on()
        try:
            while (message := eccodes.codes_grib_new_from_file(file)) is not None:
                try:
                    yield message
                finally:
                    eccodes.codes_release(message)
        finally:
            eccodes.codes_grib_multi_support_reset_file(file)
            eccodes.codes_grib_multi_support_off()


def _field(message: Any) -> xr.DataArray | None:
    import eccodes

    def get(key: str) -> Any:
        return eccodes.codes_get(message, key)

    def time(prefix: str) -> np.datetime64:
        date, hour = f"{get(prefix + 'Date'):08d}", f"{get(prefix + 'Time'):04d}"
        return np.datetime64(f"{date[:4]}-{date[4:6]}-{date[6:]}T{hour[:2]}:{hour[2:]}")

    variable = _VARIABLES.get((get("shortName"), get("typeOfLevel"), get("level")))
    if variable is None or get("stepType") != "instant":
        return None
    if get("gridType") != "regular_ll" or get("alternativeRowScanning"):
        raise DecodeError(f"only regular latitude-longitude grids are read, and this one is {get('gridType')}")
    rows, columns = get("Nj"), get("Ni")
    eccodes.codes_set(message, "missingValue", 9e20)
    values = eccodes.codes_get_values(message)
    values = values.reshape(columns, rows).T if get("jPointsAreConsecutive") else values.reshape(rows, columns)

    # The corners are more reliable than the increments, which some packers round or give a sign.
    lat = np.linspace(get("latitudeOfFirstGridPointInDegrees"), get("latitudeOfLastGridPointInDegrees"), rows)
    first, last = get("longitudeOfFirstGridPointInDegrees"), get("longitudeOfLastGridPointInDegrees")
    sign = -1 if get("iScansNegatively") else 1
    lon = first + sign * np.linspace(0, (sign * (last - first)) % 360 or 360, columns)
    name, scale, offset = variable
    return grid_field(
        name, np.where(values > 8e20, np.nan, values * scale + offset), lat, lon, time("data"), time("validity")
    )


FORMAT = Grib()
