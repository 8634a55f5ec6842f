"""The soil products through the daemon's pipeline, on made-up weather."""

import json
from datetime import datetime
from io import StringIO

import numpy as np
import pandas as pd
import pytest

from sudestada._errors import UserError
from sudestada._explain import find_run
from sudestada._plots import png
from sudestada._reproduce import reproduce
from sudestada.products._soil.labels import LABELS
from support import made_up
from support.bench import Bench


def balance(bench, platform="A"):
    table = pd.concat(result.table() for result in bench.inputs.results("soil"))
    return table[table.platform == platform].set_index("month")


def current_run(bench, product, time):
    with bench.centre.store.db.read() as connection:
        return find_run(connection, product, datetime.fromisoformat(time), None, None)


def dry_days(start, end, station="A"):
    days = pd.DataFrame({"station": station, "date": pd.date_range(start, end), "rain": 1.0})
    return days.assign(tmax=24 + days.date.dt.day % 3, tmin=10 + days.date.dt.day % 4).to_csv(index=False)


def test_each_station_has_its_own_capacity_start_and_pet(bench):
    own = {"B": {"field_capacity_mm": 120, "initial_storage_mm": 90}, "Z": {}}
    bench.at("2022-01-01").open({"soil": {"field_capacity_mm": 300, "pet_method": "fao56", "stations": own}})
    more = "".join(f"A,2020-01-{day:02},{day % 3 + 7},{day % 4 + 2},{day % 5 + 6}\n" for day in range(1, 32))
    bench.work(list=made_up.STATIONS)
    bench.deliver("more", "station,date,sunshine,wind_speed,dewpoint\n" + more)
    bench.work(a=dry_days("2020", "2020-12-31"), b=dry_days("2020", "2020-12-31", "B"))
    assert balance(bench).pet_method.tolist() == ["fao56"] + ["thornthwaite"] * 11
    assert 130 < balance(bench).pet.iloc[0] == balance(bench).pet_fao56.iloc[0] < 180
    spun, given = balance(bench).iloc[0], balance(bench, "B").iloc[0]
    assert (spun.field_capacity, spun.storage, spun.status) == (300, 0, "provisional")
    assert (given.storage, given.status) == (pytest.approx(90 * np.exp(given.p_minus_pet / 120), abs=0.01), "ok")
    assert "Z: named in the settings, but no data" in bench.job("soil", "2020-12-01").reason
    with pytest.raises(UserError, match=r"stations.B: initial_storage_mm \(250\) is more than field_capacity_mm \(200"):
        bench.open({"soil": {"stations": {"B": {"initial_storage_mm": 250}}}})


def test_late_rain_reissues_its_month_and_is_carried_forward_until_the_soil_forgets_it(bench):
    bench.at("2022-01-01").open({"soil": {"field_capacity_mm": 100}})
    bench.work(
        list=made_up.STATIONS, days=dry_days("2020-04", "2021-03-31").replace("2021-01-15,1.0", "2021-01-15,390")
    )
    before = balance(bench)
    after = balance(bench.work(late="station,date,rain\nA,2020-10-31,150\n"))
    assert [job.revision for job in bench.rows("jobs", product="soil")][-7:] == [1, 2, 2, 2, 2, 1, 1]
    assert (after.storage > before.storage)["2020-10":"2020-12"].all()
    np.testing.assert_allclose((after.rain - after.aet - after.excess)[1:], np.diff(after.storage), atol=0.03)
    reissued = [row.text for row in bench.bulletins("soil") if row.revision == 2]
    assert len(reissued) == 4
    assert "New inputs: late." in reissued[0]


def synop_like(start, end):
    """2 mm in each 6 h, the extremes at 00 and 12 UTC, and at 12 UTC the day's total too."""
    times = pd.date_range(start, end, freq="6h")
    table = pd.DataFrame({"station": "A", "time": times, "rain": 2, "rain_period_h": 6})
    table["rain_24h"] = np.where(times.hour == 12, 8, np.nan)
    table["tmax"] = np.where(times.hour == 0, 26 + times.day % 3, np.nan)
    table["tmin"] = np.where(times.hour == 12, 12 + times.day % 3, np.nan)
    return table.to_csv(index=False)


def test_a_month_of_reports_waits_for_its_last_rain_day_and_a_late_report_reaches_back(bench):
    bench.at("2021-02-01T07:00").open({"soil": {}})
    bench.work(
        list=made_up.STATIONS, days=dry_days("2020", "2020-12-31"), reports=synop_like("2021-01-01T12", "2021-02-01T06")
    )
    assert bench.job("soil", "2021-01-01").reason.startswith("the month's last day from A")
    bench.at("2021-02-01T13:00").work(last=synop_like("2021-02-01T12", "2021-02-01T12"))
    assert balance(bench).loc["2021-01", ["rain", "missing_days"]].tolist() == [31 * 8, 0]
    bench.work(corrected="station,time,rain_24h\nA,2021-02-01T12:00,30\n")
    assert balance(bench).rain["2021-01"] == 30 * 8 + 30


def test_the_month_to_date_follows_the_days_and_ends_at_the_monthly_balance(bench):
    bench.at("2021-01-11T13:00").open({"soil": {"field_capacity_mm": 150}, "soil-to-date": {}})
    bench.work(list=made_up.STATIONS, days=dry_days("2020", "2021-01-10"))

    def latest():
        return bench.inputs.results("soil-to-date", last=1)[0].table().iloc[0]

    assert latest()[["days", "rain", "field_capacity", "storage"]].tolist() == [10, 10, 150, 0]
    bench.work(late="station,date,rain\nA,2020-12-31,390\n")
    assert latest().storage == pytest.approx(150 * np.exp((10 - latest().pet) / 150), abs=0.01)
    assert "SOIL WATER IN THE MONTH SO FAR, 2021-01-10" in bench.bulletins("soil-to-date")[-1].text
    bench.work(later="station,date,rain\nA,2021-01-02,5\n")
    assert latest().rain == 14
    bench.at("2021-02-01T13:00").work(rest=dry_days("2021-01-11", "2021-01-31"))
    names = ["rain", "pet", "storage", "deficit"]
    assert latest()[names].tolist() == pytest.approx(balance(bench).loc["2021-01", names].tolist(), abs=0.011)
    assert set(latest().index) <= set(LABELS)


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    """Five stations with January to April of ten years, then a whole year, then one more month."""
    random, dates = np.random.default_rng(0), pd.date_range("2010", "2021-01-31")
    dates = dates[(dates.month <= 4) | (dates.year >= 2020)]
    days = pd.DataFrame({"station": np.repeat(list("ABCDE"), len(dates)), "date": np.tile(dates, 5)})
    draws = random.random((3, len(days))).round(2)
    days = days.assign(rain=(draws[0] > 0.8) * 40 * draws[1], tmax=22 + 5 * draws[2], tmin=10 + 5 * draws[1])
    places = "".join(f"{id},$\\bad{id}$,{-34 - at},{-58 - at % 3}\n" for at, id in enumerate("ABCDE"))
    with Bench(tmp_path_factory.mktemp("soil")) as bench:
        bench.at("2021-07-20").open({"soil": {}}, languages=["en", "es"])
        bench.work(list="station,name,lat,lon\n" + places, old=days[days.date < "2021"].to_csv(index=False))
        yield bench.work(new=days[days.date >= "2021"].to_csv(index=False))


def test_a_new_month_reads_no_old_reports_and_can_be_made_again(network):
    run = current_run(network, "soil", "2021-01-01")
    names = {item.id: item.name for item in network.rows("items")}
    assert {names[id] for id in json.loads(run.inputs)["items"]} == {"list", "new"}
    assert "are the same" in reproduce(network.centre, run)


def test_the_latest_month_has_the_analysis_the_outlook_and_maps(network):
    (result,) = network.inputs.results("soil", last=1)
    outlook = result.table("outlook").query("platform == 'A'")
    assert (outlook.month.tolist(), outlook.years.tolist()) == (["2021-02", "2021-03", "2021-04"], [11] * 3)
    assert result.table().storage_percentile.between(0, 100).all()
    assert set(result.table("climate").calendar_month) == {1, 2, 3, 4}
    assert 0 <= result.dataset("maps.nc").storage.min() < result.dataset("maps.nc").storage.max() <= 200
    assert {column for name in result.table_names for column in result.table(name)} - {
        "equilibrium",
        "excess_saturated",
    } <= set(LABELS)
    english, spanish = [row.text for row in network.bulletins("soil") if row.subject == "outlook"][-2:]
    assert "OUTLOOK FROM THE END OF 2021-01" in english
    assert "DESDE FINES DE 2021-01" in spanish


@pytest.mark.parametrize("name", ["map_storage", "outlook", "history-A", "response-A"])
def test_plots_are_drawn_whatever_the_stations_are_called(network, name):
    (result,) = network.inputs.results("soil", last=1)
    plots = {plot.name: plot for plot in network.centre.config.products["soil"].plots(result, network.inputs)}
    assert png(plots[name], "es", synthetic=True, dpi=30).startswith(b"\x89PNG")


def test_monthly_summaries_give_the_balance_of_their_days(bench):
    days = pd.read_csv(StringIO(dry_days("2020", "2021-02-28")), parse_dates=["date"])
    months = days.groupby(days.date.dt.to_period("M")).agg({"rain": "sum", "tmax": "mean", "tmin": "mean"})
    bench.at("2021-03-10").open({"soil": {}})
    bench.work(list="station,lat,lon\nA,-35,-60\nB,-35,-60\n", a=days.to_csv(index=False))
    bench.work(b=months[:-1].assign(station="B").to_csv()).work(late=months[-1:].assign(station="B").to_csv())
    columns = ["rain", "pet", "storage", "deficit"]
    pd.testing.assert_frame_equal(balance(bench, "B")[columns], balance(bench)[columns], atol=0.02)
    assert min(job.time for job in bench.rows("jobs")) == datetime(2020, 1, 1)


def test_monthly_summaries_and_single_reports_of_one_station_each_begin_their_own_month(bench):
    rows = "A,2019-06-01T00:00,720,50\nA,2020-03-01T00:00,744,50\nA,2020-03-01T00:00,,2\nA,2020-08-10T06:00,,2\n"
    bench.at("2021-03-10").open({"soil": {}}).work(mixed="station,time,period_h,rain\n" + rows)
    assert sorted(f"{job.time:%Y-%m}" for job in bench.rows("jobs")) == ["2019-06", "2020-02", "2020-03", "2020-08"]
