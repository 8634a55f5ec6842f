from datetime import datetime

import pandas as pd
import pytest

from sudestada._errors import UserError
from sudestada._plots import png
from sudestada_adapters.writers._feed_files import wyoming_page

ROWS = {
    "pressure": [1010, 998, 925, 850, 700, 500, 400, 300, 200, 100],
    "height": [20, 127, 793, 1523, 3150, 5818, 7492, 9536, 12205, 16479],
    "temperature": [22, 27, 22, 17, 5, -11, -23, -38, -58, -67],
    "dewpoint": [21, 8, 4, 0, -12, -28, -40, -55, -75, -85],
}
RADARS = {"coast $x^": {"station": 87999, "elevations_deg": [0.3, 2]}, "far": {"station": "87344"}}


def page(time, **changes):
    """Made up, with a surface duct. A change is (row, value)."""
    levels = pd.DataFrame(ROWS, dtype=float).assign(wind_dir=90.0, wind_speed=5.0)
    for name, (row, value) in changes.items():
        levels.loc[row, name] = value
    return wyoming_page(levels, "87999", "Made up", pd.Timestamp(time), (-34.8, -58.5))


def alerts(bench):
    return [(row.name, row.subject) for row in bench.rows("alerts") if row.origin != "centre"]


def check_labels_and_plots(bench, name, result, plots):
    product = bench.centre.config.products[name]
    for table in result.table_names:
        assert table in product.labels
        assert all({column, f"{table}.{column}"} & product.labels.keys() for column in result.table(table))
    offered = list(product.plots(result, bench.inputs))
    assert [plot.name for plot in offered] == plots
    assert all(png(plot, "es", synthetic=True).startswith(b"\x89PNG") for plot in offered)


def test_control_comes_before_the_ducts_and_keeps_the_original(bench):
    bench.at("2020-01-03").open({"ducts": {}, "sounding-control": {}}, languages=["en", "es"])
    bench.work(clean=page("2020-01-01T00"), wrong=page("2020-01-02T12", height=(1, 425), temperature=(9, 67)))
    clean, wrong = bench.inputs.results("sounding-control")
    assert clean.table().empty
    assert wrong.table().dropna().iloc[:, 2:].values.tolist() == [
        [998, "height", "height", "corrected", 425, 127],
        [100, "temperature", "sign", "corrected", 67, -67],
    ]
    assert "67.0     -67.0  corregido  signo erróneo" in bench.bulletins("sounding-control")[-1].text
    assert ("sounding_repeated", "87999") in alerts(bench)
    first, second = (result.table().drop(columns="time") for result in bench.inputs.results("ducts"))
    assert first.equals(second)
    assert "quality control corrected or removed: 2." in bench.bulletins("ducts")[-2].text
    check_labels_and_plots(bench, "sounding-control", wrong, ["corrections"])


def test_a_late_sounding_shows_that_the_next_repeats_it(bench):
    bench.at("2020-01-03").open({"sounding-control": {}}).work(second=page("2020-01-02T00"))
    assert alerts(bench) == []
    assert alerts(bench.work(first=page("2020-01-01T12"))) == [("sounding_repeated", "87999")]


@pytest.mark.parametrize("product", ["ducts", "indices", "tropopause"])
def test_the_bulletin_of_a_repeated_sounding_says_so(bench, product):
    bench.at("2020-01-03").open({product: {}}, languages=["es"]).work(second=page("2020-01-02T00"))
    bench.work(first=page("2020-01-01T12"))
    cautioned = [(row.revision, "PRECAUCIÓN: repite" in row.text) for row in bench.bulletins(product)]
    assert sorted(cautioned) == [(1, False), (1, False), (2, True)]
    assert "repeats an earlier sounding" in bench.job(product, "2020-01-02").reason


def test_only_a_duct_that_matters_raises_alerts(bench):
    bench.at("2020-01-03").open({"ducts": {"radars": RADARS}}).work(strong=page("2020-01-01T00"))
    assert sorted(alerts(bench)) == [("beam_trapped", "coast $x^"), ("ground_duct", "87999")]
    (result,) = bench.inputs.results("ducts")
    assert ",".join(result.table().columns[:6]) == "platform,time,base_m,top_m,m_deficit,max_angle_deg"
    assert result.table("beams")[["radar", "fate"]].values.tolist() == [["coast $x^", "trapped"], ["coast $x^", "free"]]
    assert "SIGNIFICANT DUCT, surface: from 0 up to 120 m." in bench.bulletins("ducts")[0].text
    check_labels_and_plots(bench, "ducts", result, ["profiles", "rays-coast $x^"])
    bench.work(weak=page("2020-01-01T12", dewpoint=(0, 13)))
    assert alerts(bench) == []
    assert "No duct of significance" in bench.bulletins("ducts")[-1].text


def test_a_stations_own_limits_are_borrowed_and_need_a_history(bench):
    bench.at("2020-02-02").open({"sounding-control": {"limits": "station"}, "ducts": {}})
    assert bench.centre.config.products.pop("ducts").settings.control.limits == "station"
    history = b"".join(page(time) for time in pd.date_range("2020-01-01", periods=30, freq="D"))
    bench.work(history=history, dry=page("2020-02-01T00", dewpoint=(4, -25)))
    assert "need 30 earlier soundings" in bench.job("sounding-control", "2020-01-30").reason
    (result,) = bench.inputs.results("sounding-control", datetime(2020, 2, 1))
    assert result.table("summary").limits[0] == "station"
    assert result.table().dropna(subset="pressure").iloc[:, 2:7].values.tolist() == [
        [700, "dewpoint", "limits", "doubtful", -25]
    ]


def test_the_climatology_counts_what_can_tell_and_carries_late_soundings_forward(bench):
    bench.at("2021-02-01").open({"ducts": {}, "duct-climatology": {"gather_minutes": 0}})
    blind = page("2021-01-03T12", dewpoint=(slice(None), 77))
    bench.work(duct=page("2021-01-01T12"), none=page("2021-01-02T12", dewpoint=(0, 5)), blind=blind)
    bench.work(late=page("2020-01-01T12"), summer=page("2020-07-01T00", dewpoint=(0, 13)))
    result = bench.inputs.results("duct-climatology")[-1]
    assert result.table().iloc[0].tolist() == ["87999", 2021, 1, 12, 3, 2, 1, 1, 1, 50, 50]
    assert result.table("record").iloc[:, 1:].values.tolist() == [
        ["2020-01", "2021-01", 1, 12, 4, 3, 2, 2, 2, 66.7, 66.7],
        ["2020-01", "2021-01", 7, 0, 1, 1, 1, 0, 0, 100, 0],
    ]
    angles = result.table("angles").query("layers > 0")
    assert angles[["lower", "layers", "ducts"]].values.tolist() == [[0.2, 1, 0], [0.5, 2, 2]]
    check_labels_and_plots(bench, "duct-climatology", result, ["climatology"])


def test_a_radar_with_an_impossible_elevation_is_refused(bench):
    with pytest.raises(UserError, match=r"products\.ducts\.radars\.x\.elevations_deg"):
        bench.open({"ducts": {"radars": {"x": {"elevations_deg": [95]}}}})
