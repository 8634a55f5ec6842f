"""Daily and monthly scores, on made-up forecasts whose errors are known."""

from datetime import datetime, timedelta
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sudestada._pipeline.bulletin_text import render_body
from sudestada._store.results import decode_table, encode_tables
from sudestada.products import Change, Job
from sudestada.products._wave_months import WaveMonths, WaveMonthSettings
from sudestada.products._wave_scores.product import WaveScores, WaveScoreSettings
from sudestada_adapters import _netcdf

START, DAY = datetime(2020, 1, 25), timedelta(days=1)
MODEL = {"hs": 2.0, "tp": 10.0, "dir": 355.0, "wind_speed": 8.0}


class Store:
    """Has one forecast a day, the same everywhere but for ice in the south."""

    now = START

    def __init__(self, folder, days, **reports):
        self.folder, self.reports, self.done = folder, reports, {"waves": [], "wave-scores": []}
        axes = {
            "time": pd.date_range(START, periods=24 * days + 1, freq="h"),
            "lat": [-62, -60, -30],
            "lon": [170, 190],
        }
        ones = xr.DataArray(np.ones([len(axis) for axis in axes.values()]), axes)
        fields = xr.Dataset({name: value * ones for name, value in MODEL.items()} | {"ice": ones * (ones.lat < -61)})
        fields.to_netcdf(folder / "fields.nc")
        status = pd.DataFrame([{"hours": 23, "spinning_up": False}])
        for day in range(days):
            tables = {"cycle": status, "grids": pd.DataFrame({"fields": ["fields.nc"]})}
            self.keep("waves", START + day * DAY, tables, folder)

    def keep(self, product, time, tables, folder):
        encoded = encode_tables(tables)
        result = SimpleNamespace(
            job=Job(time),
            table=lambda name=None: decode_table(encoded, name),
            has_file=lambda name: (folder / name).exists(),
            dataset=lambda name, variables=None, during=None: _netcdf.load(folder / name, variables, during),
        )
        self.done.setdefault(product, []).append(result)

    def results(self, product, start, end):
        return [result for result in self.done[product] if start <= result.job.time < end]

    def jobs(self, product, start, first=None):
        return [result.job for result in self.done[product] if result.job.time >= start][:first]

    def observations(self, kind, start, end):
        table = self.reports.get(kind, next(iter(self.reports.values()))[:0])
        return table[table.time.between(start, end, "left")]

    def run(self, product, time):
        (folder := self.folder / f"{product.name}{time:%m%d}").mkdir(exist_ok=True)
        output = product.run(Job(time), self, SimpleNamespace(folder=folder, file_attributes={"comment": "SYNTHETIC"}))
        self.keep(product.name, time, output.tables, folder)
        return output


def scorer(**settings):
    return WaveScores(WaveScoreSettings(lead_step_hours=48, **settings), None)


def texts(product, output):
    return {name: render_body(source, output.bulletins[0].values) for name, source in product.templates.items()}


def buoy(heights_by_day):
    times = pd.date_range(START, periods=24 * len(heights_by_day), freq="h")
    hs = np.repeat(heights_by_day, 24) + np.resize([0.1, -0.1], len(times))
    place = {"platform": "B", "time": times, "lat": -40.0, "lon": 179.0}
    return pd.DataFrame(place | {"hs": hs, "tp": 11.0, "wave_dir": 5.0})


def satellite(start, lat, count=16):
    steps = np.arange(count)
    place = {
        "platform": "S",
        "time": start + pd.to_timedelta(steps, "s"),
        "lat": lat + steps / count / 2,
        "lon": -179.5,
    }
    return pd.DataFrame(place | {"hs": 2.5, "wind_speed": 7.0})


@pytest.fixture(scope="module")
def scored(tmp_path_factory):
    """The buoy reads 30 % low from 1 to 3 February."""
    passes = [satellite(START + hours * DAY / 24, lat) for hours, lat in [(3, -41), (5, -62), (20, -35), (27, -41)]]
    passes[0].loc[8, "hs"] = 6
    store = Store(
        tmp_path_factory.mktemp("scores"),
        11,
        buoy=buoy([2.0] * 7 + [1.4] * 3 + [2.0]),
        altimeter=pd.concat(passes, ignore_index=True),
    )
    return store, [store.run(scorer(), START + day * DAY) for day in range(11)]


def test_altimeter_points_that_are_edited_out_or_in_ice_are_counted(scored):
    first = scored[1][0]
    assert dict(first.tables["observations"].values) == {"ice": 16, "inhomogeneous": 1, "used": 24 + 31}
    assert first.tables["scores"].set_index("kind").bias.to_dict() == {"altimeter": -0.5, "buoy": 0}
    assert "55 used, 16 in ice, 1 unlike their track." in texts(WaveScores, first)["en"]


def test_a_drifting_sensor_and_a_falling_skill_raise_alerts_and_metrics(scored):
    *before, last = scored[1]
    assert [output.alerts for output in before] == [[]] * 10
    assert [(alert.name, alert.subject) for alert in last.alerts] == [
        ("falling_skill", "buoy"),
        ("drifting_sensor", "B"),
    ]
    assert "30% lower" in last.alerts[1].message
    gauges = {gauge.name: gauge.value for gauge in last.gauges if gauge.labels == {"kind": "buoy"}}
    growth = (0.37**0.5 / 1.4) / (0.1 / 2)
    assert gauges == {"wave_drifting_sensors": 1, "wave_score_error_growth": pytest.approx(growth, abs=0.001)}
    assert "DRIFT: B reads 30 % lower" in texts(WaveScores, last)["en"]
    assert "DERIVA: B mide un 30 % menos" in texts(WaveScores, last)["es"]


def test_a_month_adds_up_from_the_days_without_the_fields(scored, monkeypatch):
    store = scored[0]
    monkeypatch.setitem(store.done, "waves", [])
    product = WaveMonths(WaveMonthSettings(), None)
    january, february = (store.run(product, datetime(2020, month, 1)) for month in (1, 2))
    rows = january.tables["buoys"].set_index("variable")
    assert (rows.bias.to_dict(), set(rows.n)) == ({"hs": 0, "tp": -1, "wave_dir": -10}, {7 * 24})
    assert (february.tables["buoys"].bias[0], february.files) == (0.45, [])
    assert "Direction, deg       0      168  -10.00   10.00       -  no" in texts(product, january)["en"]
    assert "Viento, m/s          -       31    1.00" in texts(product, january)["es"]
    maps = xr.load_dataset(january.files[0])
    box = maps.sel(lat=-40.5, lon=-179.5)
    assert [box.hs_n, box.hs_bias, box.hs_rmse, box.hs_scatter_index, box.wind_speed_bias] == [31, -0.5, 0.5, 0, 1]
    assert (maps.hs_n.sum(), maps.comment) == (31, "SYNTHETIC"), "the pass at a lead of 20 h is left out"
    assert january.files[1].read_bytes().startswith(b"\x89PNG")


def test_a_revised_day_reaches_the_next_and_every_month_that_includes_it(scored):
    store, change = scored[0], Change("wave-scores", pd.DataFrame({"time": [START]}))
    assert scorer().jobs_for(change, store) == [Job(START + DAY)]
    later = SimpleNamespace(jobs=lambda *_: [Job(datetime(2020, month, 1)) for month in (2, 3)])
    assert [job.time.month for job in WaveMonths(WaveMonthSettings(months=2), None).jobs_for(change, later)] == [1, 2]


def test_sums_of_an_older_release_still_count(tmp_path):
    store = Store(tmp_path, 2, buoy=buoy([2.0, 2.0]))
    old = {"kind": "buoy", "lead_h": 0, "n": 6, "sum_observed": 12.0, "sum_error": 3.0, "sum_squared_error": 2.0}
    store.keep("wave-scores", START, {"sums": pd.DataFrame([old])}, tmp_path)
    (row,) = store.run(scorer(), START + DAY).tables["scores"].itertuples()
    assert (row.n, row.bias, row.assimilated) == (30, 0.1, False)


@pytest.mark.parametrize(("points", "minutes"), [(20, 0), (2500, 30)])
def test_only_a_busy_day_pauses_between_scorings(tmp_path, points, minutes):
    store, product = Store(tmp_path, 1, altimeter=satellite(START, -41, points)), scorer()
    assert product.waits_for(Job(START), store) is None
    store.run(product, START)
    assert product.waits_for(Job(START), store).deadline == store.now + timedelta(minutes=minutes)


@pytest.mark.parametrize(("hours", "kept"), [((2.5, 4), [2, 3, 4]), ((-5, 0), [0]), ((23.5, 30), [23, 24])])
def test_only_the_times_that_span_a_period_are_read(tmp_path, hours, kept):
    (forecast,) = Store(tmp_path, 1).done["waves"]
    times = forecast.dataset("fields.nc", ["hs"], during=[START + timedelta(hours=hour) for hour in hours]).time
    assert ((times - np.datetime64(START)) / np.timedelta64(1, "h")).values.tolist() == kept
