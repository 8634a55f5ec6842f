import pytest

import agreement

BOUNDS = {
    "duration": {"hs": 0.01},
    "duration_st2": {"hs": 0.03},
    "partitions": {"hs": 0.02, "beyond 5 %": 0, "tp": 0.01, "dir": 1},
    "turning_wind": {"hs": 0.015, "dir": 2},
    "fetch": {"hs, short grid": 0.03, "hs, long grid": 0.02},
    "slope": {"hs": 0.005, "dir": 0.2, "hs against linear theory": 0.025},
    "great_circle": {"hs": 0.02, "hs_noavg": 0.005},
    "storm": {"hs": 0.03},
    "hindcast": {"hs": 0.03, "rmse_m": 0.34},
}


@pytest.mark.parametrize("case", BOUNDS)
def test_the_model_agrees_with_the_stored_results(shared_data, case):
    figures = getattr(agreement, case)(shared_data / "ww3")
    for name, bound in BOUNDS[case].items():
        assert figures[name] <= bound, figures
