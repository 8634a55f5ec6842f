"""The rain-gauge network, the climate watch and the soil's filled rain through the pipeline, on made-up weather."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from rain_network import made_up
from sudestada._pipeline.bulletin_text import render_body
from sudestada._status import status
from sudestada.products import Job
from sudestada.products._soil.product import Soil
from sudestada.products._soil_to_date import SoilToDate
from sudestada.products._station_record import read_record

PLACES = "station,name,lat,lon\n" + "".join(f"G{n},Site {n},{-34 - n % 2},{-60 - n / 3:.2f}\n" for n in range(4))


def rows(days):
    return days.rename_axis(index="date", columns="station").stack().rename("rain").reset_index()


def monthly():
    """From 1980 to 2011. G1 catches 30 % less until 1995, and G0's nights turn 2 °C warmer in August 2011."""
    days = made_up(2, 32, 4)
    table = rows(days.groupby(days.index.to_period("M") + 80 * 12).sum())
    random = np.random.default_rng(0)
    table["tmin"] = np.repeat(random.normal(10, 2, len(table) // 4), 4) + random.normal(0, 0.2, len(table))
    table.loc[(table.station == "G0") & (table.date >= "2011-08"), "tmin"] += 2
    table.loc[(table.station == "G1") & (table.date < "1995-01"), "rain"] *= 0.7
    table.loc[(table.station == "G2") & (table.date == "2011-11"), "rain"] = np.nan
    table.insert(0, "year", table.date.dt.year)
    table.insert(1, "month", table.pop("date").dt.month)
    return table.round(1)


def test_one_job_studies_the_record_and_waits_for_late_reports(bench):
    watched = {"stations": {"G0": {"reference": "G3"}}, "baseline": [1990, 2001]}
    bench.at("2012-01-02").open({"rain-gauges": {}, "climate-watch": watched}, languages=["es", "en"])
    bench.work(places=PLACES, months=monthly().to_csv(index=False))
    assert [job.state for job in bench.rows("jobs")] == ["waiting"] * 2
    bench.at("2012-01-04").work()
    (gauges,), (watch,) = bench.inputs.results("rain-gauges"), bench.inputs.results("climate-watch")
    assert gauges.table().iloc[:, :3].to_numpy().tolist() == [["G1", 1995, pytest.approx(1 / 0.7, 0.04)]]
    filled = gauges.table("series").query("source != 'measured'")
    assert filled[["platform", "month", "source"]].to_numpy().tolist() == [["G2", "2011-11", "filled_month"]]
    assert (gauges.table("area_months").filled_pct > 0).tolist()[-3:] == [False, True, False]
    assert watch.table().iloc[0][["platform", "status", "since"]].tolist() == ["G0", "sustained", "2011-08"]
    assert watch.table("noise").break_years.tolist() == ["", "1995", "", ""]
    texts = "".join(row.text for name in ("rain-gauges", "climate-watch") for row in bench.bulletins(name))
    for words in ("G1 Site 1                1995 (", "RED PLUVIOMÉTRICA", "1.5 %  PERSISTENTE desde 2011-08"):
        assert words in texts
    assert bench.metric("alerts", origin="climate-watch", name="climate_shift") == 1
    for name, result in (("rain-gauges", gauges), ("climate-watch", watch)):
        product = bench.centre.config.products[name]
        assert {word for table in result.table_names for word in (table, *result.table(table))} <= {*product.labels}
        for plot in {plot.name.split("-")[0]: plot for plot in product.plots(result, bench.inputs)}.values():
            assert plot.draw("es").get_suptitle() == plot.title.es


def test_yearly_totals_without_positions_give_breaks_once_there_are_three_gauges(bench):
    years = monthly().groupby(["year", "station"]).rain.sum().round(1).reset_index()
    bench.at("2013-01-01").open({"rain-gauges": {}}).work(two=years.query("station < 'G2'").to_csv(index=False))
    assert "needs 3 gauges with 10 years in common" in bench.rows("jobs")[0].reason
    (result,) = bench.work(all=years.to_csv(index=False)).inputs.results("rain-gauges")
    assert result.table()[["platform", "break_year"]].to_numpy().tolist() == [["G1", 1995]]


def test_the_watch_says_how_much_it_needs(bench):
    bench.at("2013-01-01").open({"climate-watch": {}}).work(months=monthly().query("year > 2005").to_csv(index=False))
    reason = bench.job("climate-watch", "2012-01-01").reason
    assert "8 years in common" in reason
    assert "needs 30 whole seasons of rain, and has at most 5" in reason


def test_reports_make_each_day_once_across_the_pieces_in_which_they_are_read(bench):
    times = pd.date_range("2009-12-29 18:00", "2010-01-03 12:00", freq="6h")
    reports = pd.DataFrame({"station": "G0", "time": times, "rain": np.arange(20), "rain_period_h": 6})
    bench.open().work(places=PLACES, reports=reports.to_csv(index=False))
    days = read_record(bench.inputs, datetime(2011, 1, 1), lambda _: 12).days
    assert (days.time.dt.day.tolist(), days.rain.tolist()) == ([29, 30, 31, 1, 2], [6, 22, 38, 54, 70])


def test_the_soil_uses_filled_rain_only_when_asked_and_says_so(bench):
    days = made_up(3, 4, 4).shift(365 * 120 + 29, "D")[:"2023-04-20"]
    table = rows(days).assign(tmax=lambda t: 24 + t.date.dt.day % 3, tmin=lambda t: 10 + t.date.dt.day % 4)
    lost = (table.station == "G0") & (table.date >= "2023-03-20")
    bench.at("2023-04-22").open().work(places=PLACES, days=table.assign(rain=table.rain.mask(lost)).to_csv(index=False))

    def run(product, settings, *date):  # one job alone, to spare those of the forty months before
        return product(product.settings_type(**settings), None).run(Job(datetime(*date)), bench.inputs, None)

    assert run(Soil, {}, 2023, 3, 1).tables["balance"].status[0] == "missing_days"
    march, so_far = (
        run(Soil, {"fill_rain": True}, 2023, 3, 1),
        run(SoilToDate, {"soil": {"fill_rain": True}}, 2023, 4, 20),
    )
    for output, month, count in ((march, "2023-03", 12), (so_far, "2023-04", 20)):
        assert output.tables["balance"].filled_days.tolist() == [count, 0, 0, 0]
        assert output.tables["balance"].rain[0] == pytest.approx(days.G0[month].sum(), 0.3)
    assert pd.isna(march.tables["weather"].rain.iloc[0])  # what later months build on stays as measured
    assert "LLUVIA DE 12 d ESTIMADA CON VECINOS" in render_body(Soil.templates["es"], march.bulletins[0].values)


def test_a_climate_index_is_no_station(bench):
    index = "".join(f" {year}" + " 26.5" * 12 + "\n" for year in (2010, 2011))
    bench.at("2012-01-10").open({"soil": {}}).work(enso=f" 2010 2011\n{index} -99.99\n Made up\n")
    assert len(bench.inputs.observations("station")) == 24
    assert bench.rows("jobs") == []
    assert status(bench.centre)["unknown_stations"] == []
    assert read_record(bench.inputs, datetime(2012, 1, 1), lambda _: 12).places().empty


def test_a_month_with_filled_rain_is_made_again_with_the_later_days_that_it_was_filled_from(bench):
    table = rows(made_up(3, 4, 4).shift(365 * 120 + 29, "D")[:"2023-03-28"]).assign(
        tmax=lambda t: 24 + t.date.dt.day % 3
    )
    table = table.assign(tmin=table.tmax - 12).query("station != 'G0' or date < '2023-02-10' or date > '2023-02-20'")
    bench.at("2023-03-29").open({"soil": {"fill_rain": True}}).work(places=PLACES, days=table.to_csv(index=False))
    assert bench.inputs.results("soil")[-1].table().filled_days[0] == 11
    assert "are the same" in bench.made_again("soil", datetime(2023, 2, 1))
