"""Tables and datasets as bytes."""

from ._csv import write_csv
from ._netcdf_files import NetcdfSeries, write_netcdf

__all__ = ["NetcdfSeries", "write_csv", "write_netcdf"]
