"""Meteograms from made-up and real model files."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sudestada._plots import png
from support.made_up_models import model_file
from support.sea_and_air import grib, read
from support.served import client_of

BOX = {"Ni": 3, "Nj": 2, "latitudeOfFirstGridPointInDegrees": -30, "centre": 7}
BOX |= {"latitudeOfLastGridPointInDegrees": -40, "jDirectionIncrementInDegrees": 10}
BOX |= {"longitudeOfFirstGridPointInDegrees": 300, "longitudeOfLastGridPointInDegrees": 320}
CITY, FAR = {"name": "$x^$ <b>", "lat": -35, "lon": -55}, {"name": "Far", "lat": 10, "lon": 10}
RUN = "2020-01-01"


def field(value, sample="GRIB2", **keys):
    return grib(
        sample, BOX | ({"numberOfDataPoints": 6} if sample == "GRIB2" else {}) | keys, np.broadcast_to(value, 6)
    )


def rain(start, end, mm):
    accumulated = {"productDefinitionTemplateNumber": 8, "typeOfStatisticalProcessing": 1}
    return field(mm, **accumulated, parameterCategory=1, parameterNumber=8, stepRange=f"{start}-{end}")


def column(category, number, level, value, **keys):
    return field(value, parameterCategory=category, parameterNumber=number, typeOfFirstFixedSurface=level, **keys)


def series_of(bench, files, cities=(CITY,), **settings):
    bench.open({"meteograms": {"cities": list(cities), "quiet_minutes": 0} | settings}).work(**files)
    return bench.inputs.results("meteograms")[-1].table()


def test_water_and_cloud_of_the_whole_column_are_read_in_mm_and_oktas():
    def values(data):
        return {one.name: round(float(one.mean()), 3) for one in read(data).grids}

    ncep = column(1, 3, 200, 31) + column(6, 1, 244, 100) + column(6, 1, 10, 75)  # 244 is convective cloud alone
    ecmwf = [
        field(value, "GRIB1", centre=98, typeOfLevel="surface", paramId=id) for id, value in ((137, 31), (164, 0.75))
    ]
    era5 = xr.Dataset(coords={"time": [pd.Timestamp(RUN)], "lat": [0.0, 1], "lon": [0.0, 1]})
    for name, value, units in (("tcwv", 31, "kg m**-2"), ("tcc", 0.75, "(0 - 1)")):
        era5[name] = ("time", "lat", "lon"), np.full((1, 2, 2), float(value)), {"units": units}
    for data in (ncep, b"".join(ecmwf), bytes(era5.to_netcdf(engine="scipy"))):
        assert values(data) == {"precipitable_water": 31, "cloud": 6}


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        ([(0, 3, 1), (0, 6, 3), (6, 9, 4), (6, 12, 4)], [(3, 3, 1), (6, 3, 2), (9, 3, 4), (12, 3, 0)]),
        ([(0, 3, 1), (0, 6, 3), (0, 12, 2.99)], [(3, 3, 1), (6, 3, 2), (12, 6, 0)]),
        ([(0, 12, 9), (9, 12, 1), (0, 24, 11), (21, 24, 2)], [(12, 12, 9), (24, 12, 2)]),
        ([(0, 3, 1), (6, 9, 4)], [(3, 3, 1), (9, 3, 4)]),
    ],
    ids=["buckets", "totals with a step lost", "two periods at once", "a hole"],
)
def test_rain_is_given_once_for_each_interval(bench, amounts, expected):
    series = series_of(bench, {"run": b"".join(rain(*amount) for amount in amounts)})
    assert series[["lead_h", "rain_period_h", "rain"]].to_numpy().tolist() == [list(row) for row in expected]
    assert bench.inputs.results("meteograms")[0].table("days")["rain"].tolist() == [sum(row[2] for row in expected)]


def test_a_run_is_awaited_then_issued_with_what_it_lacks(bench):
    bench.open({"meteograms": {"cities": [CITY, FAR]}}, languages=["en", "es"])
    for lead in (0, 12, 18, 30):
        bench.deliver(
            f"f{lead}", model_file(RUN, lead, t2m=lambda lat, lon, t=lead: lat - lon + t, u10=-3, v10=lead / 3)
        )
    assert "the rest of the run" in bench.work().job("meteograms", RUN).reason
    (result,) = bench.at("2020-01-01T00:10").work().inputs.results("meteograms")
    rows = result.table().set_index("lead_h")[["temperature", "wind_speed", "wind_dir"]]
    assert (rows.loc[0].tolist(), rows.loc[12].tolist()) == ([20, 3, 90], [32, 5, 143])
    english, spanish = (row.text for row in bench.bulletins("meteograms"))
    assert "01-01 00-18    20    38       -    -       7   153       -      -\n" in english
    assert "NOT IN THIS RUN: rain, precipitable water, cloud, pressure." in english
    assert spanish.count("día incompleto") == spanish.count("fuera de la grilla") == 1
    product = bench.centre.config.products["meteograms"]
    (plot,) = product.plots(result, bench.inputs)
    assert png(plot, "es", synthetic=True).startswith(b"\x89PNG")
    assert {name for table in result.table_names for name in (table, *result.table(table))} <= product.labels.keys()


@pytest.mark.parametrize(("hours", "expected"), [(None, []), (6, [2, 5]), ("run", [2, 3])])
def test_rain_over_unstated_hours_needs_the_setting(bench, hours, expected):
    files = {f"f{lead}": model_file(RUN, lead, rain=mm, t2m=1) for lead, mm in ((6, 2), (12, 5))}
    assert series_of(bench, files, rain_hours=hours)["rain"].dropna().tolist() == expected
    assert ("set `rain_hours`" in bench.job("meteograms", RUN).reason) == (hours is None)


def test_a_file_of_real_analyses_is_one_series(bench, shared_data):
    bench.at("2020-02-02")
    path = shared_data / "marine/nwp/era5_old_style_north_atlantic.nc"
    series = series_of(bench, {"era5": path.read_bytes()}, [{"name": "Bergen", "lat": 60.5, "lon": 5.25}], rain_hours=1)
    with xr.open_dataset(path) as file:
        node = file.sel(latitude=60.5, longitude=5.25).load()
    for ours, theirs in {
        "temperature": node["t2m"] - 273.15,
        "rain": node["tp"] * 1000,
        "slp": node["msl"] / 100,
    }.items():
        assert series[ours].tolist() == pytest.approx(theirs.to_numpy(), abs=0.051)


def test_a_run_with_daily_steps_keeps_its_days_and_one_that_covers_no_city_says_so(bench):
    series_of(bench, {f"f{lead}": model_file(RUN, lead, t2m=lead) for lead in (24, 48)})
    assert bench.inputs.results("meteograms")[0].table("days")["tmax"].tolist() == [24, 48]
    series_of(bench, {"earlier": model_file("2019-12-31", 6, t2m=1)}, [FAR])
    assert bench.inputs.results("meteograms")[0].table().empty
    assert bench.job("meteograms", "2019-12-31").reason == "outside the model's grid: Far"
    assert "no forecast for Far" in client_of(bench).get("/stations/meteograms?time=2019-12-31").text
