"""The seasonal rain outlook in the daemon and on files, and the predictors that it reads."""

from datetime import datetime
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sudestada._errors import UserError
from sudestada._one_shot import run_product
from sudestada.products._rain_outlook import RainOutlook
from sudestada.products._rain_outlook.predictors import read_fields, read_indices
from sudestada_adapters.formats import decode
from support.made_up_seasons import rain_and_index

ONI = b" SEAS  YR   TOTAL   ANOM\n  OND 1997  29.0  2.40\n  NDJ 1997  28.9  2.39\n  DJF 1998  28.8  2.24\n  XYZ\n"


def rain_file(rain):
    rows = rain.stack().rename("rain").rename_axis(["at", "station"]).reset_index()
    number = rows.station.map(ord) - 65
    rows = rows.assign(year=rows["at"].dt.year, month=rows["at"].dt.month, lat=-34 - number, lon=-60 - number % 2)
    return rows.drop(columns="at").to_csv(index=False)


def index_file(index):
    years = index[0].groupby([index.index.year, index.index.month]).first().unstack().fillna(-99.99)
    return f" {years.index[0]} {years.index[-1]}\n{years.to_csv(sep=' ', header=False)} -99.99\n Made up\n"


def test_it_is_issued_each_month_and_revised_when_the_index_comes(bench):
    rain, index = rain_and_index(26, "ABC")
    bench.at("2019-10-02").open({"rain-outlook": {}}, languages=["en", "es"])
    bench.work(rain=rain_file(rain[:"2019-09"]), enso=index_file(index[:"2019-08"]))
    assert bench.job("rain-outlook", "2019-10-01").state == "waiting"
    bench.at("2019-10-06").tick().work(enso=index_file(index[:"2019-09"]))
    texts = [row.text for row in bench.bulletins("rain-outlook")]
    assert len(texts) == 4
    assert "For October 2019 to December 2019" in texts[0]
    assert "2019-08: used" in texts[0]
    assert all(part in texts[1] for part in ("2019-09: used", "skill at 2 of 3", "climatology: no skill"))
    assert "climatología: sin destreza" in texts[3]
    (result,) = bench.inputs.results("rain-outlook")
    names = {name for table in result.table_names for name in (table, *result.table(table))}
    assert names <= RainOutlook.labels.keys()
    plots = bench.centre.config.products["rain-outlook"].plots(result, bench.inputs)
    assert len([plot.draw("es").axes[0] for plot in plots]) == 8
    assert bench.at("2019-11-02").tick().job("rain-outlook", "2019-11-01").state == "waiting"


def test_gaps_are_filled_only_when_asked_and_the_bulletin_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(RainOutlook, "long_running", False)
    monkeypatch.setattr(RainOutlook, "plots", lambda *_: ())
    rain, index = rain_and_index(22, "AB")
    rain = pd.DataFrame({name: rain.A * (1 + at / 10) for at, name in enumerate("ABCD")})[:"2019-09"]
    for at, name in enumerate(rain):
        rain.loc[(rain.index.year % 4 == at) & (rain.index.month == 11), name] = np.nan
    (tmp_path / "rain.csv").write_text(rain_file(rain))
    (tmp_path / "enso.data").write_text(index_file(index))
    files, settings = sorted(tmp_path.iterdir()), {"issue": "2019-10"}
    with pytest.raises(UserError, match=r"needs 20 years .*fill_rain"):
        run_product("rain-outlook", files, settings, None)
    table, _ = run_product("rain-outlook", files, settings | {"fill_rain": True}, None, out=tmp_path / "out")
    assert table.n.tolist() == [21] * 4
    assert "estimated from neighbours: 21." in next(tmp_path.glob("out/*.en.txt")).read_text()


def test_too_few_years_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(RainOutlook, "long_running", False)
    rain, index = rain_and_index(4, "AB")
    (tmp_path / "rain.csv").write_text(rain_file(rain))
    (tmp_path / "enso.data").write_text(index_file(index))
    with pytest.raises(UserError, match=r"2019-10-01.*needs 20 years .* the most is 3"):
        run_product("rain-outlook", sorted(tmp_path.iterdir()), {"issue": "2019-10"}, None)


def test_a_centred_mean_is_known_only_after_its_last_month(bench):
    assert [str(rejected)[:6] for rejected in decode(ONI, "oni.txt").rejected] == ["line 5"]
    (oni,) = read_indices(bench.open().work(oni=ONI).inputs, datetime(1998, 2, 1), ())
    assert oni.before(pd.Period("1998-02")).values.series_value.to_dict() == {
        pd.Period("1997-12"): 2.40,
        pd.Period("1998-01"): 2.39,
    }


@pytest.mark.parametrize(
    ("name", "count", "time", "value"),
    [("nina34.data", 836, "1997-12-01", 28.89), ("oni.ascii.txt", 897, "1997-11-01", 2.39)],
)
def test_real_indices(shared_data, name, count, time, value):
    decoded = decode((shared_data / "land/climate" / name).read_bytes(), name)
    values = decoded.observations["station"].set_index("time").series_value
    assert (len(values), values[time], decoded.rejected) == (count, value, [])


def test_fields_become_means_of_whole_months_at_their_points_and_at_the_gauges():
    times = pd.date_range("2000-01-01", "2001-02-01", freq="SMS")
    rows = pd.DataFrame({"variable": "slp", "feed": "a", "time": times, "reference_time": times, "file": times})
    rows = pd.concat([rows, rows[:3].assign(feed="weather model")])
    field = xr.DataArray([[0.0, 2], [4, 6]], {"lat": [-40, -30], "lon": [290, 300]})
    inputs = SimpleNamespace(grids=lambda _, start, end: rows[rows.time <= end], field=lambda time: field + time.day)
    places = pd.DataFrame({"lat": [-35, 10], "lon": [-65, -65]}, ["in", "out"])
    (slp,) = read_fields(inputs, datetime(2001, 3, 1), ["slp"], places)
    assert (slp.name, str(slp.values.index[-1]), slp.latitudes.tolist()) == ("slp", "2001-01", [-40, -40, -30, -30])
    assert slp.values.iloc[0].tolist() == [8, 10, 12, 14]
    assert slp.at_sites.iloc[0].tolist() == pytest.approx([11, np.nan], nan_ok=True)
