"""The minimum temperature, from a made-up law and from San Fernando's reports."""

import numpy as np
import pandas as pd
import pytest

from sudestada._errors import UserError
from sudestada._one_shot import run_product
from sudestada.products._frost import Frost
from sudestada.products._frost.nights import read_reports, station_nights
from sudestada.products._frost.settings import FrostSettings
from sudestada_adapters.formats import decode
from sudestada_models import frost
from support.made_up_records import csv, days, nights

ISSUE = pd.Timestamp("2020-06-30 18:00")


def forecasts(reports, issue=ISSUE, **settings):
    return station_nights(reports, issue, FrostSettings(**settings)).set_index("time")


def test_the_stages_find_the_law_of_their_own_season():
    reports = nights("2017-01-01", "2020-06-30")
    reports.loc[~reports.time.dt.month.between(5, 8), ["tmin", "temperature"]] += 10
    fit = forecasts(reports).loc[ISSUE]
    assert fit[["b_dewpoint", "b_wind", "b_clear", "standard_error"]].tolist() == pytest.approx(
        [0.8, 0.5, -0.8, 0.55], abs=0.13
    )
    assert fit.fit_nights == 3 * 91 + 45


def test_nothing_after_the_issue_changes_a_forecast():
    reports = nights("2020-04-01", "2020-07-20")
    whole = forecasts(reports, ISSUE + pd.Timedelta(days=15)).loc[ISSUE]
    known = forecasts(reports[reports.time <= ISSUE]).loc[ISSUE]
    columns = ["tmin", "low", "high", "p_frost", "persistence", "persistence_fit"]
    assert whole[columns].tolist() == known[columns].tolist()
    assert np.isnan(known.observed)
    assert whole.tmin == pytest.approx(whole.observed, abs=2)


def test_reading_only_the_seasons_gives_the_same_forecast():
    reports = nights("2017-01-01", "2020-06-30").assign(platform="A")[:-2]

    class Inputs:
        def observations(self, kind, start, end, **_):
            return reports[reports.time.between(start, end, "left")]

    some = read_reports(ISSUE, ISSUE - pd.Timedelta(hours=18), FrostSettings(), Inputs())
    assert len(some) < len(reports) / 3
    pd.testing.assert_series_equal(forecasts(some).loc[ISSUE], forecasts(reports).loc[ISSUE])


@pytest.mark.parametrize(
    ("hours", "reported", "expected"),
    [(range(13), 4.5, 4.5), (range(13), None, 5), (range(13), -5, 5), (range(7), None, None), ([0, 12], -1, -1)],
)
def test_the_observed_minimum_needs_a_watched_night_or_a_credible_report(hours, reported, expected):
    start = pd.Timestamp("2020-06-01")
    reports = pd.DataFrame({"time": start + pd.to_timedelta(list(hours), unit="h"), "temperature": 5.0, "tmin": np.nan})
    reports.loc[len(reports) - 1, "tmin"] = reported
    found = frost.night_cases(reports, pd.DatetimeIndex([start]), 6).observed.item()
    assert np.isnan(found) if expected is None else found == expected


def test_san_fernando_beats_persistence_out_of_sample(shared_data):
    file = shared_data / "land/station/isd/875530-99999-2024"
    table = forecasts(decode(file.read_bytes(), file.name).observations["station"], pd.Timestamp("2024-08-31 18:00"))
    for lead, most in ((6, 3.2), (0, 2.5)):
        scores = frost.forecast_scores(table[table.lead_h == lead]).set_index("method")
        assert scores.n["tmin"] > 195
        assert scores.rmse["tmin"] < most < 3.7 < scores.rmse["persistence_fit"]
        assert 0.72 < scores.in_range["tmin"] < 0.88


def test_the_daemon_issues_warns_waits_and_verifies(bench):
    a, b = nights("2020-05-10", "2020-07-02"), nights("2020-05-10", "2020-06-30", "B", 1)
    a.loc[a.time == ISSUE, ["temperature", "dewpoint", "wind_dir"]] = 0, -6, 225
    bench.at("2020-06-30T18:05").open({"frost": {}}, languages=["en", "es"])
    bench.work(past=csv(a[a.time <= ISSUE], b[b.time <= ISSUE]))
    issued = bench.inputs.results("frost")[0].table().query("not hindcast").set_index("platform")
    assert issued.p_frost["A"] > 0.9
    assert "A" in [row.place for row in bench.rows("warnings")]

    later = a[(a.time > ISSUE) & (a.time <= "2020-07-01 18:00")]
    bench.at("2020-07-01T18:05").work(later=csv(later))
    assert "the report of B" in bench.job("frost", "2020-07-01T18:00").reason
    result = bench.at("2020-07-01T19:00").work().inputs.results("frost")[-1]
    verified = result.table("verified").set_index("platform")
    assert verified.error["A"] == pytest.approx(issued.tmin["A"] - later.tmin.max())
    assert np.isnan(verified.observed["B"])
    assert bench.metric("frost_rmse_celsius", method="tmin", lead_h="6", synthetic="false") == -verified.error["A"]
    english, spanish = (row.text for row in bench.bulletins("frost")[-2:])
    assert "NO FORECAST: no temperature or dew point" in english
    assert "emitidos" in spanish
    (plot,) = bench.centre.config.products["frost"].plots(result, bench.inputs)
    assert plot.draw("en").axes[1].get_title("left") == "Nights verified: 1"


@pytest.mark.parametrize(
    ("table", "settings", "needs"),
    [
        (nights("2020-06-01", "2020-06-10"), {"platforms": "A,87576"}, "A: 30 earlier .* are 9.*87576: 30 .* are 0"),
        (days(1)[:40], {}, "daily summaries do not serve"),
    ],
)
def test_the_command_says_how_much_it_needs(table, settings, needs, tmp_path, monkeypatch):
    monkeypatch.setattr(Frost, "long_running", False)
    (tmp_path / "reports.csv").write_text(csv(table))
    with pytest.raises(UserError, match=needs):
        run_product("frost", [tmp_path / "reports.csv"], settings, None)


@pytest.mark.parametrize(
    ("hour", "cron", "issue"), [(0, "0 18,0 * * *", "2020-06-30"), (21, "0 15,21 * * *", "2020-06-29 21:00")]
)
def test_the_hours_follow_the_night(hour, cron, issue):
    settings = FrostSettings(night_starts_utc=hour)
    assert (settings.cron, settings.issue_until(pd.Timestamp("2020-06-30 14:00"))) == (cron, pd.Timestamp(issue))
