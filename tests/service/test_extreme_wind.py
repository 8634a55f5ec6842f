"""Extreme winds from made-up and real records."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sudestada._one_shot import run_product
from sudestada._plots import png
from sudestada.products._extreme_wind import ExtremeWind
from sudestada.products._extreme_wind.settings import ExtremeWindSettings
from sudestada.products._extreme_wind.study import study_of
from support.made_up_records import csv, days


def studied(table, period_h=np.nan, **settings):
    reports = table.assign(time=pd.to_datetime(table.date), period_h=period_h, flags=table.get("flags", ""))
    tables = study_of(reports, ExtremeWindSettings(**settings)).tables()
    fifty = tables["levels"].query("return_period_y == 50").set_index("method") if "levels" in tables else None
    return fifty, " ".join(tables["remarks"].get("en", [])), tables


def gumbel_50(maxima):
    return pytest.approx(stats.gumbel_r.ppf(0.98, *stats.gumbel_r.fit(maxima)), abs=0.02)


def test_buenos_aires_gives_gusts_from_its_complete_years(shared_data):
    file = shared_data / "land/station/daily/Registros_87585_Buenos_Aires.csv"
    table = pd.read_csv(file, sep="\t", na_values="\\N", usecols=["fecha", "vmax_f", "vmed"])
    table = table.set_axis(["date", "gust", "wind_speed"], axis=1)
    fifty, remarks, tables = studied(table, 24)
    years = table.groupby(table.date.str[:4]).gust
    assert fifty.value["gumbel"] == gumbel_50(years.max()[years.count() >= 300])
    assert fifty.variable[["gumbel", "iec"]].tolist() == ["gust", "wind_speed"]
    assert fifty.value[["gev", "pot", "storms"]].between(32, 39).all()
    assert "ewts-exact" not in fifty.index
    assert all(words in remarks for words in ("1961-", "trend", "43.7 m/s has been measured", "No EWTS II"))
    assert tables["turbine"].turbine_class.iloc[-1] == "III"  # for the gust that was measured


def test_lisbon_as_a_command_is_already_annual_and_in_kmh(shared_data, monkeypatch):
    monkeypatch.setattr(ExtremeWind, "long_running", False)
    file = shared_data / "land/station/wind/lisbon_annual_max_kmh.csv"
    table, _ = run_product("extreme-wind", [file], {"platform": "Lisbon", "return_periods_y": 50}, None)
    assert list(table)[:4] == ["platform", "method", "return_period_y", "value"]
    assert table.set_index("method").value.to_dict() == {
        "gumbel": gumbel_50(pd.read_csv(file).wind_kmh / 3.6),
        "gev": pytest.approx(130.92 / 3.6, abs=0.02),
    }


def test_a_mast_of_eight_months_gets_the_standards_and_no_annual_maxima():
    time = pd.date_range("2020-04-01", "2020-11-30", freq="h")
    mast = pd.DataFrame({"date": time, "wind_speed": (9 * np.random.default_rng(0).weibull(1.8, len(time))).round(1)})
    fifty, remarks, tables = studied(mast)
    assert fifty.value["ewts-exact"] == pytest.approx(stats.weibull_min.ppf(0.98 ** (1 / 23037), 1.8, 0, 9), rel=0.03)
    assert fifty.value["iec"] == pytest.approx(5 * mast.wind_speed.mean(), abs=0.01)
    assert fifty.value["storms-paper"] < fifty.value["storms"]
    assert tables["fits"].set_index("method").threshold["storms"] == 15
    assert not {"gumbel", "gev", "pot"} & set(fifty.index)
    assert "hardly observed" in remarks
    assert "It needs 220 days of data, and has 100" in studied(mast[:2400])[1]


def test_gusts_that_are_reported_only_when_strong_leave_no_gaps():
    time = pd.date_range("2000", "2011-12-31 18:00", freq="12h")
    table = pd.DataFrame({"date": time, "wind_speed": 6 * np.random.default_rng(1).weibull(2, len(time))})
    table["gust"] = (1.5 * table.wind_speed).where((table.wind_speed > 11) & (time.year != 2005))
    fifty, _, tables = studied(table, variable="gust")
    assert fifty.value["gumbel"] == gumbel_50(table.groupby(time.year).gust.max().dropna())
    assert 2005 not in tables["maxima"].year.tolist()


def test_a_stopped_anemometer_is_no_calm_year_and_a_flagged_record_is_told():
    table = days(12).drop(columns="wind_speed").assign(flags="")
    table.loc[table.date.between("1953-02", "1953-12"), "gust"] = 0
    table.loc[9, ["gust", "flags"]] = 70, "gust:step"
    _, remarks, tables = studied(table, 24)
    assert tables["maxima"].query("not complete").year.tolist() == [1953]
    assert "a higher value, 70.0 on 1950-01-10" in remarks


def test_monthly_means_are_not_taken_for_maxima():
    table = days(12)[["date", "wind_speed"]].groupby(days(12).date.str[:7]).agg({"date": "first", "wind_speed": "mean"})
    fifty, remarks, _ = studied(table, 24)
    assert fifty is None
    assert "look like the means" in remarks


def test_the_daemon_refuses_then_revises_and_serves_waves(bench):
    heights = pd.DataFrame({"buoy": "$x^$", "year": range(2000, 2012), "hs": np.linspace(5, 9, 12).round(1)})
    bench.at("2020-01-15").open({"extreme-wind": {}}, languages=["en", "es"]).work(few=csv(heights[-3:]))
    assert "It needs 10 annual maxima, and has 3" in bench.job("extreme-wind", "2011-02-01").reason
    bench.work(older=csv(heights[:-3]), now="station,time,wind_speed\nA,2020-01-15T00:00,3\n")
    (result,) = bench.inputs.results("extreme-wind")
    assert result.table().query("return_period_y == 50").value.item() == gumbel_50(heights.hs)
    assert result.table("turbine").empty
    assert bench.job("extreme-wind", "2020-02-01").state == "waiting"
    english, spanish = (row.text for row in bench.at("2020-02-01").work().bulletins("extreme-wind")[-2:])
    assert "A: NO ESTIMATE" in english
    assert "$x^$: Hs (m), 2000-2011; máximo 9.0 (2011)" in spanish
    (plot,) = bench.centre.config.products["extreme-wind"].plots(result, bench.inputs)
    assert png(plot, "es", synthetic=True, dpi=30).startswith(b"\x89PNG")
