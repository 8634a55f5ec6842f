import numpy as np
import pandas as pd
import pytest

from sudestada._errors import UserError
from sudestada._plots import png
from support.made_up_ascents import STORMY, as_wyoming, ascent


def drawn(bench, name):
    """The figures of the last result, which must also have a label for everything."""
    product, result = bench.centre.config.products[name], bench.inputs.results(name)[-1]
    for table in result.table_names:
        assert {table, *result.table(table)} <= product.labels.keys()
    return {plot.name: plot for plot in product.plots(result, bench.inputs)}


def texts(bench, name):
    return {row.language: row.text for row in bench.bulletins(name)}


@pytest.fixture
def centre(bench):
    return bench.at("2020-01-02").open({"indices": {}, "tropopause": {}}, languages=["en", "es"])


@pytest.fixture(scope="module")
def storm():
    levels = ascent(STORMY, 500, winds=[(0, 3), (1000, 18), (2500, 9), (12000, 40)])
    return levels.assign(wind_dir=np.where(levels.height < 3000, 350, 270))


def test_a_sounding_gets_its_tables_bulletins_and_plots(centre, storm):
    centre.work(a=as_wyoming(storm))
    (row,) = centre.inputs.results("indices")[0].table().to_dict("records")
    assert list(row)[:5] == ["platform", "time", "k_index", "total_totals", "cape"]
    bulletins = texts(centre, "indices")
    assert "Low-level jet, Bonner category 2: 18 m/s from 350°" in bulletins["en"]
    assert "SWEAT para el hemisferio sur" in bulletins["es"]
    found = centre.inputs.results("tropopause")[0].table()
    assert list(found)[:6] == ["platform", "time", "number", "pressure", "height", "temperature"]
    assert found[["number", "height", "temperature"]].to_numpy().tolist() == [[1, 13000, -62]]
    assert "13000        -62.0" in texts(centre, "tropopause")["es"]
    assert png(drawn(centre, "indices")["skew-t"], "es", synthetic=True).startswith(b"\x89PNG")
    assert "13000 m" in drawn(centre, "tropopause")["profile"].draw("en").axes[0].texts[0].get_text()


def test_the_hemisphere_sets_sweat_and_the_barbs(centre, storm):
    sweat, barbs = {}, {}
    for hour, platform in enumerate(("87576", "72357", "SHIP")):
        centre.work(**{platform: as_wyoming(storm, platform, f"2020-01-01 {6 * hour}:00")})
        sweat[platform] = centre.inputs.results("indices")[-1].table()["sweat"].item()
        if platform != "SHIP":
            barbs[platform] = {
                each.flip[0] for each in drawn(centre, "indices")["skew-t"].draw("en").axes[1].collections
            }
    assert sweat["87576"] - sweat["72357"] == pytest.approx(148.1, abs=0.05)
    assert barbs == {"87576": {True}, "72357": {False}}
    assert np.isnan(sweat["SHIP"])
    assert "cannot tell: the station's hemisphere is unknown" in texts(centre, "indices")["en"]


def test_an_early_burst_cannot_tell(centre, storm):
    centre.work(a=as_wyoming(storm.query("height < 2000")))
    assert centre.inputs.results("tropopause")[0].table().empty
    assert "Cannot tell: the ascent ends too low." in texts(centre, "tropopause")["en"]
    assert centre.inputs.results("indices")[0].table()[["k_index", "cape", "precipitable_water"]].isna().all(axis=None)
    assert "CAPE                              - (no se puede determinar" in texts(centre, "indices")["es"]
    for name in ("indices", "tropopause"):
        assert all(plot.draw("en").axes for plot in drawn(centre, name).values())
    centre.work(b=as_wyoming(storm.query("pressure > 250"), time="2020-01-01 18:00"))
    assert texts(centre, "indices")["en"].count("J/kg or more") == 3


def with_tropopause_at(height, time):
    return as_wyoming(ascent([(0, 15), (height, -55), (18000, -55)], 1500), time=time)


def test_the_tropopause_series_waits_for_the_month_and_takes_late_soundings(bench):
    bench.at("2020-03-02").open({"tropopause-series": {"fewest_soundings": 1}})
    bench.work(a=with_tropopause_at(11000, "2020-01-05"), b=with_tropopause_at(12000, "2020-02-05"))
    assert [len(result.table()) for result in bench.inputs.results("tropopause-series")] == [1]
    bench.at("2020-03-04").work()
    assert bench.inputs.results("tropopause-series")[-1].table()["height"].tolist() == [11000, 12000]
    bench.work(c=with_tropopause_at(10000, "2020-01-06"), d=with_tropopause_at(9000, "2019-12-06"))
    december, _, february = bench.inputs.results("tropopause-series")
    assert december.table().empty
    assert february.table()["height"].tolist() == [9000, 10500, 12000]
    assert "cannot tell: 3 months of the 60 needed" in bench.bulletins("tropopause-series")[-1].text
    assert drawn(bench, "tropopause-series")["series-87576"].draw("es").axes


def monthly_file(platform, size, months=120, seed=0):
    time = pd.period_range("2000-01", periods=months, freq="M")
    values = np.random.default_rng(seed).normal(5000, 1, months) + size * (time >= "2004-05")
    return pd.DataFrame({"station": platform, "year": time.year, "month": time.month, "series_value": values})


def test_breaks_in_any_monthly_series(bench):
    bench.open({"breaks": {}}, languages=["en", "es"])
    gappy = monthly_file("D", 5, seed=3).drop(range(70, 105))
    stations = [monthly_file("A$x$", 5), monthly_file("B", -5, seed=1), monthly_file("C", 0, 20), gappy]
    bench.work(**{"a.csv": pd.concat(stations).to_csv(index=False)})
    (result,) = bench.inputs.results("breaks")
    assert result.table()[["platform", "month"]].to_numpy().tolist() == [
        [name, "2004-05"] for name in ("A$x$", "B", "D")
    ]
    assert result.table()["size"].tolist() == pytest.approx([5, -5, 5], abs=0.6)
    assert result.table("searched")["outcome"].tolist() == ["searched", "searched", "too_short", "long_gap"]
    assert result.table("network")["stations_with_break"].max() == 2
    bulletins = texts(bench, "breaks")
    assert "Salto, desde 2004-05: +" in bulletins["es"]
    assert "2004-02 - 2004-08  Value                        2" in bulletins["en"]
    plots = drawn(bench, "breaks")
    assert all(plots[name].draw("es").axes for name in ("series-A$x$", "network"))


def test_a_short_record_and_an_unknown_variable_are_refused(bench):
    bench.open({"breaks": {}}).work(**{"a.csv": monthly_file("A", 0, 24).to_csv(index=False)})
    assert "needs 60 months with a value, and the longest of them has 24" in bench.job("breaks", "2001-12-01").reason
    with pytest.raises(UserError, match="nearest valid one is 'rain'"):
        bench.open({"breaks": {"variables": "tmax,rainn"}})
