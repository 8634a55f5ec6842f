import numpy as np
import pandas as pd

from sudestada_models.quality import flag_out_of_range, without_flagged


def test_bad_values_are_flagged_and_kept():
    table = pd.DataFrame(
        {"hs": [2.0, 99, 0, np.nan], "wind_speed": [-1.0, 5, 5, 5], "flags": ["", "tp:provider", "", ""]}
    )
    checked = flag_out_of_range(table, "buoy")
    assert checked["flags"].tolist() == ["wind_speed:range", "tp:provider hs:range", "hs:range", ""]
    pd.testing.assert_series_equal(checked.hs, table.hs)
    assert without_flagged(checked).hs.notna().tolist() == [True, False, False, False]
    assert without_flagged(checked).wind_speed.notna().tolist() == [False, True, True, True]


def test_limits_aloft_are_wider():
    table = pd.DataFrame({"pressure": [100.0], "wind_speed": [95.0]})
    assert flag_out_of_range(table, "sounding")["flags"][0] == ""
    assert flag_out_of_range(table, "station")["flags"][0] == "wind_speed:range pressure:range"


def test_a_value_out_of_range_does_not_condemn_its_partner():
    checked = flag_out_of_range(pd.DataFrame({"tmax": [10.0, 20], "tmin": [15.0, 999]}), "station")
    assert checked["flags"].tolist() == ["tmax:consistency tmin:consistency", "tmin:range"]
