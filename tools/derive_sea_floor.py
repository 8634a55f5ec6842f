"""Derive the sea-floor grid that ships in the package: python tools/derive_sea_floor.py ETOPO1 ETOPO5 OUT.nc

ETOPO1 is the bedrock version at 0.1° (variable z, longitudes 0 to 360). ETOPO5 (variable ROSE) gives the top of
the ice, and so tells the sea from ground that lies below sea level under ice sheets and ice shelves.
"""

import sys

import numpy as np
import xarray as xr
from scipy import ndimage

# A point in each sea, as straits narrower than 0.1° cut some of them off. Other hollows are lakes or dry land.
SEAS = {
    "ocean": (0, 200),
    "Mediterranean": (35, 18),
    "Marmara": (40.8, 28),
    "Black Sea": (43, 34),
    "Azov": (46, 36.6),
    "Baltic": (57, 20),
    "Red Sea": (20, 38.6),
}
ICE_SHELF_LEVEL = -10  # ETOPO5 puts floating ice at this height or above
ICE_SHEET_LEVEL = 100


def main(bedrock_path, surface_path, out):
    bedrock = xr.load_dataset(bedrock_path).z.isel(lon=slice(0, -1))
    surface = xr.load_dataset(surface_path).ROSE
    surface = surface.sel(dict(zip(surface.dims, (bedrock.lat, bedrock.lon), strict=True)), method="nearest").values
    lat, lon = bedrock.lat.values[:, None], bedrock.lon.values
    antarctic_ice = (lat < -63) & (surface >= ICE_SHELF_LEVEL)
    greenland_ice = (lat > 59) & (lon > 286) & (lon < 349) & (surface >= ICE_SHEET_LEVEL)
    wet = (bedrock.values < 0) & ~antarctic_ice & ~greenland_ice

    twice_round, _ = ndimage.label(np.tile(wet, 2))
    seeds = [(abs(lat - y).argmin(), abs(lon - x).argmin() + lap) for y, x in SEAS.values() for lap in (0, len(lon))]
    labels = [twice_round[seed] for seed in seeds]
    assert all(labels), "a seed lies on land"
    west, east = np.hsplit(np.isin(twice_round, labels), 2)
    height = np.where(west | east, np.minimum(bedrock.values.round(), -1), 0).astype(np.int16)

    dataset = xr.Dataset(
        {
            "z": (
                ("lat", "lon"),
                height,
                {"units": "m", "long_name": "height of the sea floor; 0 where there is no sea"},
            )
        },
        coords={
            "lat": ("lat", lat[:, 0].round(1), {"units": "degrees_north", "standard_name": "latitude"}),
            "lon": ("lon", lon.round(1), {"units": "degrees_east", "standard_name": "longitude"}),
        },
        attrs={
            "Conventions": "CF-1.8",
            "title": "Sea floor at 0.1 degree, without lakes or ground under ice",
            "source": "Derived from NOAA ETOPO1 (Amante and Eakins 2009) and ETOPO5, both in the public domain",
            "comment": "Not for navigation",
        },
    )
    dataset.to_netcdf(out, encoding={"z": {"zlib": True, "complevel": 9, "shuffle": True}})


if __name__ == "__main__":
    main(*sys.argv[1:])
