import io

import numpy as np
import pandas as pd
import xarray as xr

from sudestada_adapters.writers import NetcdfSeries, write_csv
from support.made_up import steady_wind


def test_csv_keeps_text_as_text_and_numbers_as_numbers():
    times = pd.to_datetime(["2020-01-01T00:00:00.000", "2020-01-01T00:00:00.250", None])
    stream = io.StringIO()
    write_csv(
        pd.DataFrame({"platform": ["=SUM(A1)", "a,b", "ok"], "time": times, "tmin": [-1.5, np.nan, 0.1 + 0.2]}), stream
    )
    assert stream.getvalue().splitlines()[1:] == [
        "'=SUM(A1),2020-01-01T00:00:00Z,-1.5",
        '"a,b",2020-01-01T00:00:00.250Z,',
        "ok,,0.3",
    ]


def test_a_series_written_step_by_step_reads_back_whole(tmp_path):
    whole = steady_wind(["2020-01-01T00:00", "2020-01-01T00:30", "2020-01-01T03:00"])
    whole.u10[1, 0, 0] = np.nan
    series = NetcdfSeries(tmp_path / "series.nc", {"title": "test"})
    for index in range(3):
        series.append(whole.isel(time=[index]))
    back = xr.load_dataset(tmp_path / "series.nc")
    xr.testing.assert_equal(back, whole)
    assert back.attrs == {"Conventions": "CF-1.8", "title": "test"}
