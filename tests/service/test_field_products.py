"""Masts, hail pads and photometers, from their tables to their products."""

import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from sudestada._one_shot import run_product
from sudestada_adapters.formats import DecodeError, DecodeOptions, decode
from support.made_up_field import DROPS, mast_table, pad_table, photometer_table

approx = pytest.approx
EXAMPLES = Path(__file__).parents[2] / "examples" / "field"
LONG = "site,time,height,wind_speed,temperature\nM,2024-01-01T03:00,0.5,2.5,10\nM,2024-01-01T03:00,4,3,11\n"
LOGGER = (
    '"TOA5","M","CR1000","1"\n"TIMESTAMP","WS_0_5m_Avg","WS_4m_Avg","WS_4m_Max","AirTC_50cm_Avg","AirTC_4m_Avg"\n'
    '"TS","meters/second","meters/second","meters/second","Deg C","Deg C"\n"","Avg","Avg","Max","Avg","Avg"\n'
    '"2024-01-01 03:00:00",2.5,3,9,10,11\n'
)


def read(data, **options):
    ((kind, table),) = decode(
        data.encode() if isinstance(data, str) else data, "x", DecodeOptions(**options)
    ).observations.items()
    return kind, table


def workbook(text):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append(line.split(","))
    book.save(data)
    return data.getvalue()


def latest(bench, product):
    """The last result. All its tables and columns have labels, and its plots can be drawn."""
    result, made = bench.inputs.results(product)[-1], bench.centre.config.products[product]
    assert {word for name in result.table_names for word in (name, *result.table(name))} <= made.labels.keys()
    assert all(plot.draw("es").axes for plot in made.plots(result, bench.inputs))
    return result


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (LONG, {}),
        (workbook(LONG), {}),
        (LOGGER, {"kind": "mast"}),
        (
            "Torre;Fecha;Hora (HOA);Altura (cm);Viento (km/h);Temp\n"
            "M;01/01/2024;0:00;50;9,0;10\nM;01/01/2024;0:00;400;10,8;11",
            {},
        ),
        ("mast,time,u_0.5m,u_4m,T0.5m,T4m\n,,m/s,m/s,K,K\nM,2024-01-01T03:00,2.5,3,283.15,284.15", {}),
        ("id,time,a,b,t_0.5m,t_4m\nM,2024-01-01T03:00,2.5,3,10,11", {"columns": {"a": "u 0.5m", "b": "wind_speed_4m"}}),
    ],
    ids=["long", "workbook", "logger", "spanish", "units below", "mapped"],
)
def test_a_masts_table_in_each_form(data, options):
    kind, table = read(data, **options)
    assert (kind, set(table["platform"]), set(table["time"])) == ("mast", {"M"}, {pd.Timestamp("2024-01-01T03")})
    assert table[["height", "wind_speed", "temperature"]].values.tolist() == [[0.5, 2.5, 10], [4, 3, 11]]


@pytest.mark.parametrize(
    "text",
    [
        "station,time,altura,viento,temp\nA,2024-01-01T03:00,25,2,10\nB,2024-01-01T03:00,4,3,11",
        "station,time,temp,temp_5cm,temp_50cm,wind_2m,wind_10m\nA,2024-01-01T03:00,9,7,8,1,2",
        "estacion,fecha hora,intensidad,temp\nA,2024-01-01T03:00,25,10",
    ],
)
def test_a_stations_table_stays_one(text):
    assert read(text)[0] == "station"


def test_dents_need_a_unit_and_a_bad_row_costs_its_pad():
    with pytest.raises(DecodeError, match="line 1: the unit of 'huella' is not known"):
        read("puesto,fecha,huella\nA,2024-01-20,0.4")
    decoded = decode(
        b"pad,date,dent_mm,n\nA,2024-01-20,4,2\nA,2024-01-20,4,3\nB,2024-01-20,-4,1\nB,2024-01-20,6,1\n", "x"
    )
    assert decoded.observations["hailpad"][["dent_mm", "count"]].values.tolist() == [[4, 5]]
    assert [each.place for each in decoded.rejected] == ["line 4", "line 5"]


@pytest.mark.parametrize("name", ["mast", "pads", "drops", "photometer"])
def test_what_was_decoded_reads_back_the_same(name):
    kind, table = read((EXAMPLES / f"{name}.csv").read_bytes())
    again = read(table.assign(kind=kind).to_csv(index=False))
    assert again[0] == kind
    pd.testing.assert_frame_equal(again[1], table, check_like=True)


def test_the_examples_need_no_settings():
    fluxes, notes = run_product("surface-layer", [EXAMPLES / "mast.csv"], {}, None)
    assert fluxes["status"].tolist() == ["stable", "neutral", "unstable", "no_solution"]
    assert notes[0].endswith("profiles without fluxes: 1 (no solution, past the critical Ri)")
    pads, _ = run_product("hail", [EXAMPLES / "pads.csv", EXAMPLES / "drops.csv"], {}, None)
    assert pads["stones_m2"].tolist() == [62 * 8, 33 * 8 * 5, 0]
    assert set(pads["day"]) == {pd.Timestamp("2023-11-30")}
    waves, _ = run_product("airglow", [EXAMPLES / "photometer.csv"], {}, None, table="waves")
    assert waves["period_h"][:2].tolist() == approx([8 / 3, 4 / 3], rel=1e-3)
    assert waves["doubts"].str.contains("paired_by_amplitude").all()


def test_a_masts_record_makes_one_job_and_a_late_height_reissues_it(bench):
    rows = pd.read_csv(io.StringIO(mast_table(4)))
    late, today = rows["height"] == 16, rows["time"] >= "2024-01-04"
    bench.at("2024-01-04T23:30").open({"surface-layer": {}}, languages=["en", "es"])
    bench.work(first=rows[~late].to_csv(index=False)).work(late=rows[late].to_csv(index=False))
    assert len(bench.inputs.observations("mast")) == len(rows)
    assert [(job.time.day, job.revision) for job in bench.rows("jobs") if job.state == "done"] == [(3, 2)]
    bench.at("2024-01-05T00:01").tick()
    result = latest(bench, "surface-layer")
    assert len(result.table()) == today.sum() / 7
    assert result.table("calibration")["used"].tolist() == approx([0.007, 0.41, 6.81, 7.34], rel=5e-3)


def test_hail_is_refused_until_it_is_calibrated(bench):
    bench.at("2024-02-01").open({"hail": {"utc_offset_hours": -3}}, languages=["en", "es"]).work(pads=pad_table(2))
    assert "5 drops with 3 sizes of ball" in bench.job("hail", "2024-01-04T12:00").reason
    result = latest(bench.work(drops=DROPS), "hail")
    dents = pd.read_csv(io.StringIO(pad_table(2)))
    energy = (0.04426 * (0.4 + 0.12 * dents["dent_mm"]) ** 4 * dents["count"] * 8).sum()
    assert result.table()["energy_j_m2"].sum() == approx(energy, rel=2e-3)
    assert result.table("onsets")["storm_count"][15] == result.table("storm_maxima")["storm_count"].sum() == 2
    assert set(result.table("hours_by_band")["from_km"]) == {0, 10, 20, 30}

    bench.work(more="post,time,dent_mm\nP22,2024-01-04T20:00,35\n")
    assert "dents from several files" in bench.job("hail", "2024-01-04T12:00").reason
    assert bench.inputs.results("hail")[-1].table("storms")["largest_mm"].max() == 46


def test_seeded_days_saturated_pads_and_days_without_hail(bench):
    bench.at("2024-02-01").open({"hail": {"intercept_mm": 0, "slope": 1}})
    header = "pad,date,dent_mm,saturated,seeded\n"
    assert latest(bench.work(a=header + "A,2024-01-13,,,"), "hail").table("storms")["pads_hit"].tolist() == [0]
    bench.work(b=header + "A,2024-01-14,40,sí,\nB,2024-01-14,20,no,\nA,2024-01-15,30,,x")
    result = bench.inputs.results("hail")[-1]
    assert result.table("storms")["greatest_energy"][0] == approx(0.708 * 8, rel=1e-3)
    assert result.table("storm_maxima").query("storm_count > 0").values.tolist() == [approx([5.623, 1])]


def test_airglow_nights_and_their_month(bench):
    bench.at("2024-06-03T13:00").open({"airglow": {}}, languages=["en", "es"]).work(a=photometer_table(2))
    bench.at("2024-06-04T13:00").work(b=photometer_table(1, "2024-06-03", [(0.04, 3.0, 121.25)]))
    first, last = bench.inputs.results("airglow")[0], latest(bench, "airglow")
    assert first.table()["energy"].tolist() == approx([391**2 * (0.1**2 + 0.05**2) / 2] * 2, rel=2e-3)
    assert first.table("waves").loc[:1, ["amplitude", "period_h"]].values.ravel() == approx(
        [0.1, 3, 0.05, 1.5], rel=0.01
    )
    assert last.table("waves")["doubts"][3] == "damped cancelled"
    assert last.table()["dzz"][0] > 0
    assert last.table()["dzz_sound"].isna().all()
    assert last.table("monthly_bands")["amplitude"][0] == approx(0.08, rel=0.01)
    assert last.table("occurrence").set_index("period_h")["wave_count"][3] == 3


def test_too_little_data_is_refused(bench):
    night = pd.read_csv(io.StringIO(photometer_table(1, scans=False)))
    night["cloud"] = 8 * night.index.isin([5, 6, 12, 13])
    bench.at("2024-07-01").open({"airglow": {}, "surface-layer": {}})
    bench.work(a=night.to_csv(index=False), b=LONG.replace("site", "mast").replace(",3,11", ",,11"))
    assert "needs 4 clear hours" in bench.job("airglow", "2024-06-01T12:00").reason
    assert "the wind at 2 heights" in bench.job("surface-layer", "2024-01-01").reason
