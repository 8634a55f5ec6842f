"""The design flood against Quintela (1982)."""

import numpy as np
import pandas as pd
import pytest

from sudestada._errors import UserError
from sudestada._one_shot import run_product
from sudestada.products._design_flood import DesignFlood
from sudestada.products._design_flood.rain import daily_rain, rain_tables
from sudestada.products._design_flood.settings import DesignFloodSettings
from sudestada_models import design_flood
from support.made_up_records import csv, days

BRIDGE = {"width_m": 38.1, "height_m": 5.25, "slope_m_per_km": 0.8}
MORALES = {"name": "Morales", "area_km2": 460, "bridge": BRIDGE, "valley": {"width_m": 1000, "bed_m": 5}}


def candelaria():
    """Made-up annual maxima with the paper's 83 ± 25 mm."""
    noise = np.random.default_rng(0).gumbel(size=38)
    rain = 83 + 25 * (noise - noise.mean()) / noise.std(ddof=1)
    return pd.DataFrame({"station": "Candelaria", "year": range(1931, 1969), "rain": rain.round(2)})


def reports(table, period_h=np.nan):
    return table.assign(time=pd.to_datetime(table.date), period_h=period_h, flags="")


def test_the_papers_storm_and_its_flood_in_the_daemon(bench):
    lost = {"name": "Lost", "area_km2": 100, "station": "B"}
    bench.open({"design-flood": {"basins": [MORALES, lost]}}, languages=["en", "es"]).work(maxima=csv(candelaria()))
    (result,) = bench.inputs.results("design-flood")
    assert result.table()[["pmp", "effective", "gumbel_100y"]].round().values.tolist() == [[333, 294, 161]]
    assert result.table("storm").effective.round().tolist() == [52, 123, 76, 43]
    floods = result.table("floods")
    assert floods.volume[0] == pytest.approx(0.294 * 460, abs=0.05)
    assert floods.verdict.tolist() == ["exceeded", "forced"]
    english, spanish = (row.text for row in bench.bulletins("design-flood"))
    assert "333        294           161 (" in english
    assert "Lost: NO FLOOD" in english
    assert "no tiene período de retorno" in spanish
    plots = bench.centre.config.products["design-flood"].plots(result, bench.inputs)
    assert [len(plot.draw("es").axes) for plot in plots] == [1, 3]
    assert "usual values are assumed for length_km, centroid_km, ct, cp" in english
    assert "are the same" in bench.made_again("design-flood", result.job.time)


def test_the_command_refuses_a_short_record(tmp_path, monkeypatch):
    monkeypatch.setattr(DesignFlood, "long_running", False)
    (tmp_path / "rain.csv").write_text(csv(candelaria()[:9]))
    with pytest.raises(UserError, match="It needs 10 annual maxima, and has 9"):
        run_product("design-flood", [tmp_path / "rain.csv"], {}, None)


@pytest.mark.parametrize(("step", "period_h", "mm"), [("YS", 8760, 900), ("MS", 744, 60), ("MS", 24, 60)])
def test_totals_of_months_and_years_are_not_taken_for_maxima(step, period_h, mm):
    dates = pd.date_range("1990", "2010", freq=step)
    totals = pd.DataFrame({"date": dates, "rain": mm + np.arange(len(dates)) / 10})
    assert "rain" not in rain_tables(reports(totals, period_h), DesignFloodSettings())


def test_daily_rain_gives_three_durations_without_the_incomplete_year():
    table = days(12).drop(range(400, 600))
    rain = rain_tables(reports(table, 24), DesignFloodSettings())["rain"].set_index("duration_h")
    series = table.set_index(pd.to_datetime(table.date)).rain.asfreq("D")
    for hours in (24, 48, 72):
        maxima = series.rolling(hours // 24).sum().groupby(series.index.year).max().drop(1951)
        assert rain.loc[hours, ["mean", "deviation"]].tolist() == pytest.approx([maxima.mean(), maxima.std()], abs=0.06)
    assert rain.pmp.is_monotonic_increasing


def test_reports_add_up_to_whole_days_only_and_overlaps_count_once():
    hourly = pd.DataFrame({"date": pd.date_range("2020-01-01 01:00", periods=71, freq="h"), "rain": 1.0})
    assert daily_rain(reports(hourly)).rain.to_dict() == {
        pd.Timestamp("2020-01-01"): 24,
        pd.Timestamp("2020-01-02"): 24,
    }
    synop = pd.DataFrame({"date": pd.date_range("2020-01-01 18:00", periods=8, freq="6h"), "rain": 5.0})
    synop = synop.assign(rain_period_h=6, rain_24h=[np.nan] * 3 + [21] + [np.nan] * 4)
    assert daily_rain(reports(synop)).rain.tolist() == [21, 20]


@pytest.mark.parametrize(("area", "ct", "cp"), [(460, 2, 0.6), (25, 1.5, 0.4), (25_000, 8, 0.95)])
def test_the_unit_hydrograph_has_snyders_peak_and_one_millimetre(area, ct, cp):
    length = design_flood.usual_length_km(area)
    lag = design_flood.snyder_lag(length, length / 2, ct)
    unit = design_flood.snyder_unit_hydrograph(area, lag, cp)
    assert unit.sum() * 3600 == pytest.approx(area * 1e3)
    assert unit.max() == pytest.approx(0.275 * cp * area / lag, rel=0.03)
    assert unit.argmax() == pytest.approx(lag + 0.5, abs=0.6)


def test_losses_never_exceed_the_rain():
    blocks = design_flood.storm_blocks([40, 45, 44])
    assert blocks.effective.tolist() == pytest.approx([0, 6, 3, 0, 0, 0])


def test_the_crossing():
    assert design_flood.channel_capacity(38.1, 5.25, 0.0008, 0.0169) == pytest.approx(860, abs=2)
    assert design_flood.orifice_capacity(38.1, 5.25) == pytest.approx(900, abs=5)
    assert design_flood.orifice_capacity(38.1, 5.25, 6.3 - 5.25 / 2) == pytest.approx(1400, abs=5)
    assert design_flood.flood_depth(1300, 1000, 0.8) == 3.25
