"""A long table as a compact dataset, for a NetCDF file."""

import numpy as np
import pandas as pd
import xarray as xr

_NAMES = "_names"


def table_to_dataset(table: pd.DataFrame) -> xr.Dataset:
    """Each text column becomes indices into a variable `COLUMN_names`."""
    dataset = xr.Dataset()
    for name, column in table.items():
        if column.dtype.kind in "fiuM":
            dataset[name] = "row", column.to_numpy()
        else:
            codes, names = pd.factorize(column)
            dataset[name] = "row", codes.astype(np.int32)
            dataset[f"{name}{_NAMES}"] = f"{name}_index", np.asarray(names, object)
    return dataset


def dataset_to_table(dataset: xr.Dataset) -> pd.DataFrame:
    columns = {str(name): variable.to_numpy() for name, variable in dataset.variables.items()}
    return pd.DataFrame(
        {
            name: columns[name + _NAMES].astype(object)[values] if name + _NAMES in columns else values
            for name, values in columns.items()
            if not name.endswith(_NAMES)
        }
    )
