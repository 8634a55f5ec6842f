"""Time and memory to decode a made-up file shaped like a full GFS step at 0.25°: python benchmarks/large_grib.py."""

import time
import tracemalloc

import eccodes
import numpy as np

from sudestada_adapters.formats import decode

_GRID = {"Ni": 1440, "Nj": 721, "numberOfDataPoints": 1440 * 721, "bitsPerValue": 6}
_GRID |= {"latitudeOfFirstGridPointInDegrees": 90, "latitudeOfLastGridPointInDegrees": -90}
_GRID |= {"longitudeOfFirstGridPointInDegrees": 0, "longitudeOfLastGridPointInDegrees": 359.75}
_ALOFT = ["t", "gh", "u", "v", "r", *["q", "w", "absv", "d"] * 3, "vo"]
_SURFACE = ["10u", "10v", "2t", "2d", "msl", "sp", "ci", "lsm", "skt"]


def made_up_file() -> bytes:
    template = eccodes.codes_grib_new_from_samples("GRIB2")
    eccodes.codes_set_key_vals(template, _GRID)
    eccodes.codes_set_values(template, np.random.default_rng(0).random(_GRID["numberOfDataPoints"]))
    fields = [{"shortName": name} for name in _SURFACE]
    levels = range(25, 1026, 25)
    fields += [
        {"typeOfLevel": "isobaricInhPa", "level": level, "shortName": name} for level in levels for name in _ALOFT
    ]
    messages = []
    for keys in fields:
        handle = eccodes.codes_clone(template)
        for key, value in keys.items():
            eccodes.codes_set(handle, key, value)
        messages.append(eccodes.codes_get_message(handle))
        eccodes.codes_release(handle)
    return b"".join(messages)


if __name__ == "__main__":
    data = made_up_file()
    start = time.process_time()
    decoded = decode(data, "gfs.grib2")
    seconds = time.process_time() - start
    tracemalloc.start()
    decode(data, "gfs.grib2")
    peak = tracemalloc.get_traced_memory()[1]
    print(
        f"{data.count(b'GRIB' + data[4:8])} messages, {len(data) / 2**20:.0f} MB: {len(decoded.grids)} fields", end=" "
    )
    print(f"in {seconds:.1f} s of CPU, with at most {peak / 2**20:.0f} MB allocated besides the file")
