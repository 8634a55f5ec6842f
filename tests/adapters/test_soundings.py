"""Radiosonde formats, on made-up files and real ones."""

import re
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from sudestada._store.reports import reports_of, with_parts_merged
from sudestada_adapters.formats import DecodeError, DecodeOptions
from sudestada_adapters.formats._soundings import nominal_hour
from sudestada_models.sounding import refractivity_profile
from support.sea_and_air import FSL, IGRA, PPBB, TTAA, TTBB, TTCC, TTDD, WYOMING_CSV, WYOMING_PAGE, read, records
from temp_agreement import compared

LEVEL = ("pressure", "height", "temperature", "dewpoint", "wind_dir", "wind_speed")


def levels(*arguments):
    decoded = read(*arguments)
    assert decoded.rejected == []
    return decoded.observations["sounding"]


def real(shared_data, name, month=None):
    return read((shared_data / "land/sounding" / name).read_bytes(), name, DecodeOptions(month=month))


@pytest.mark.parametrize(
    ("launch", "nominal"),
    [("01T23:02", "02T00"), ("01T10:45", "01T12"), ("01T13:10", "01T12"), ("01T17:30", "01T18"), ("01T14:40", "01T15")],
)
def test_the_nominal_hour(launch, nominal):
    assert nominal_hour(datetime.fromisoformat("2020-01-" + launch)) == datetime.fromisoformat("2020-01-" + nominal)


def test_temp_part_a():
    table = levels(TTAA)
    assert records(table, "platform", "time")[0] == ["87999", pd.Timestamp("2020-01-01T12")]
    rows = {row[0]: row[1:] for row in records(table, *LEVEL, "level_type")}
    assert rows[1008] == [None, 22, 19, 250, 4.12, "surface"]
    assert rows[925] == [760, 17, 11, 260, 7.72, None]
    assert rows[700] == [3090, 3, -9, 275, 12.86, None]
    assert rows[250] == [10660, -47.9, None, 285, 54.02, None]
    assert rows[160] == [None, -60.9, None, 275, 33.44, "tropopause"]
    assert rows[245] == [None, None, None, 285, 56.59, "max_wind"]


def test_temp_parts_c_and_d_and_winds_by_height():
    assert records(levels(TTCC), "pressure", "height", "wind_dir") == [
        [70, 18560, 260],
        [50, 20640, 90],
        [30, 23880, None],
    ]
    assert records(levels(TTDD), "pressure", "temperature") == [[90.5, -67.5], [8.5, -44.1], [82, None]]
    assert records(levels(PPBB), "height", "wind_dir") == [[None, 250], [300, 255], [600, 260], [4800, 280]]
    assert levels(PPBB.replace("87999", "72999")).height.iloc[-1] == 4877


def test_temp_in_metres_a_second_with_a_deep_low_and_a_wrong_last_wind_figure():
    table = levels("TTAA 01127 87999 99975 05000 27015 00712 ///// ///// 92430 02000 27020 85115 01100 70640 101//=")
    assert records(table, "pressure", "height", "wind_speed") == [
        [975, None, 15],
        [1000, -212, None],
        [925, 430, 20],
        [850, 1115, None],
        [700, 2640, None],
    ]


def test_55555_is_a_level_only_where_one_is_due():
    start = "TTBB 51128 87999 00008 22030 11950 17808 22940 23070 33850 13460 "
    assert levels(start + "44600 03561 55555 07161=").pressure.iloc[-1] == 555
    assert levels(start + "55555 07161=").pressure.iloc[-1] == 850


def test_pilot_standard_levels():
    table = levels("PPAA 51121 87999 44385 27020 27525 28040 44140 28050 77999=")
    assert records(table, "pressure", "wind_dir") == [[850, 270], [700, 275], [500, 280], [400, 280]]


def test_framing_nil_and_a_damaged_report_do_not_cost_the_others():
    damaged = TTAA.replace("87999", "87998").replace("50575", "5057")
    text = f"\x01\n00123\nUSAG01 SABM 011200\nTTAA 5112/ 87997 NIL=\n{damaged}{TTAA[5:]}\nNNNN\n\x03"
    decoded = read(text)
    assert decoded.observations["sounding"].platform.value_counts().to_dict() == {"87999": 14, "87998": 5}
    assert [str(reject) for reject in decoded.rejected] == [
        "line 6: TTAA of 87998: '5057' is not a group of five figures; the 5 levels before it were kept"
    ]
    assert decoded.notes == ["1 reports are NIL"]


def test_temp_without_a_month_names_the_setting():
    with pytest.raises(DecodeError, match="set `month`"):
        read(TTAA, "x", DecodeOptions())


@pytest.mark.parametrize(
    ("text", "rows"), [(TTAA + TTBB[:40], 14), (IGRA[:-9], 3), (FSL + FSL[:-3], 3), (WYOMING_CSV[:-30], 2)]
)
def test_a_cut_file_gives_what_is_whole_and_says_so(text, rows):
    decoded = read(text, "87999.txt")
    assert (len(decoded.observations["sounding"]), [reject.cut_short for reject in decoded.rejected]) == (rows, [True])


def test_wyoming_csv():
    table = levels(WYOMING_CSV, "sounding?id=87999&type=TEXT")
    assert records(table, "platform", "time", "lat", *LEVEL)[1] == (
        ["87999", pd.Timestamp("2020-01-01"), -34.8, 925, 760, 17, None, 260, 7.7]
    )
    with pytest.raises(DecodeError, match="set `platform`"):
        read(WYOMING_CSV, "2020010100.csv")


def test_the_new_services_page_gives_what_its_csv_does():
    as_text = re.sub("<[^>]*>", "", WYOMING_PAGE.partition("</PRE>")[0])
    for saved in (WYOMING_PAGE, as_text):
        pd.testing.assert_frame_equal(levels(saved), levels(WYOMING_CSV, "87999.csv"))
    with pytest.raises(DecodeError, match="truncated"):
        read(WYOMING_PAGE.partition("  500.0")[0])


def test_igra():
    table = levels(IGRA)
    assert records(table, "platform", "lat", "lon")[0] == ["87999", -34.8, -58.5]
    assert table.time.iloc[-1] == pd.Timestamp("2020-01-02")
    assert records(table, *LEVEL, "level_type") == [
        [1008, 20, 22, 19, 250, 4.1, "surface"],
        [925, 760, 17, None, 260, 7.7, None],
        [None, 4800, None, None, 280, 18, None],
        [160, 13500, -60.9, None, 275, 33.4, "tropopause"],
    ]


def test_igra_derived():
    values = [92500, -99999, 761, 2902, *[0] * 5, 12280, 0, -99999, 634, 0, 30, 0, -40, 0, 302]
    text = "#ARM00087999 2020 01 01 12 1131    1 " + "-99999" * 20 + "\n" + " ".join(f"{v:7d}" for v in values) + "\n"
    (row,) = records(levels(text), *LEVEL, "refractivity")
    assert row == pytest.approx([925, 761, 17.05, 10.01, 323.1, 5, 302], abs=0.01)


def test_fsl_new_and_original():
    assert records(levels(FSL), "lat", "lon", *LEVEL)[1] == [-34.8, -58.5, 500, 5750, -11.7, None, 280, 20.6]
    original = FSL.replace("  10080", "   1008").replace("   5000", "    500").replace(" ms", " kt")
    assert records(levels(original.replace("99999", "32767")), *LEVEL)[0] == [1008, 20, 22, 19, 250, 21.09]


@pytest.mark.parametrize(
    ("name", "soundings", "platform", "time", "depth", "first"),
    [
        ("wyoming/72357_1999050400.csv", 1, "72357", "1999-05-04T00", 31, [959, 22.2]),
        ("wyoming/72357_2023052212.csv", 1, "72357", "2023-05-22T12", 256, [977, 12.8]),
        ("wyoming/82244_2012010100.csv", 1, "82244", "2012-01-01T00", 62, [1002, 29]),
        ("wyoming/87576_201701.html", 55, "87576", "2017-01-01T12", None, [1007, 25.4]),
        ("igra2/USM00070026-data.txt", 2, "70026", "2010-06-01T00", 158, [1009.8, 0]),
        ("igra2/USM00070026-data.txt", 2, "70026", "2010-06-01T12", 157, None),
        ("igra2/USM00070026-drvd.txt", 2, "70026", "2014-09-10T00", 120, [1020.95, 1.75]),
        ("igra2/USM00070026-drvd.txt", 2, "70026", "2014-09-10T12", 97, None),
        ("igra2/AUM00011035-data.txt.gz", 321, "11035", "2015-01-23T12", 123, [992, 3.8]),
        ("fsl/87576_202112.fsl", 30, "87576", "2021-12-01T12", 52, [1014, 18.4]),
        ("bufr/temp_global_2008120812.bufr", 420, "87576", "2008-12-08T12", 56, [1009, 27.05]),
        ("bufr/temp-huge.bufr", 1, "06260", "2012-06-20T12", 3862, [1015.8, 20.4]),
        ("bufr/temp_hires.bufr", 1, "10954", "2025-02-23T12", 449, [940.51, 7.5]),
        ("bufr/IUSK73_AMMC_182300.bufr", 1, "94461", "2016-02-19T00", 127, [943.6, 24.9]),
        ("bufr/IUSD40_OKLI.bufr", 4, "11520", "2007-11-20T18", 82, [982.3, 2.05]),
    ],
)
def test_real_soundings(shared_data, name, soundings, platform, time, depth, first):
    table = real(shared_data, name).observations["sounding"]
    assert len(list(reports_of("sounding", table))) == soundings
    argentine = {"87047", "87155", "87344", "87418", "87576", "87623", "87860"}
    assert argentine <= set(table.platform) or "global" not in name
    one = table[(table.platform == platform) & (table.time == pd.Timestamp(time))]
    assert len(one) == depth or depth is None
    assert records(one.dropna(subset="temperature"), "pressure", "temperature")[0] == first or first is None


def test_real_wyoming_gaps_and_refusals(shared_data):
    table = real(shared_data, "wyoming/82244_2012010100.csv").observations["sounding"]
    assert records(table, "lat", "lon", "height")[0] == [None, None, None]
    for name, words in (
        ("no_data_new_service_404.txt", "Unable to retrieve"),
        ("no_data_old_service.html", "Can't get"),
    ):
        with pytest.raises(DecodeError, match=f"the service had no data: .{words}"):
            real(shared_data, "wyoming/" + name)


def test_wyomings_two_services_agree_on_the_wind(shared_data):
    old, new = (
        real(shared_data, f"wyoming/72357_1999050400.{end}").observations["sounding"] for end in ("html", "csv")
    )
    both = old.merge(new, on=["platform", "time", "pressure"]).dropna(subset=["wind_speed_x", "wind_speed_y"])
    assert len(both) > 15
    assert both.wind_speed_x.tolist() == pytest.approx(both.wind_speed_y.tolist(), abs=0.3)


def test_real_igra(shared_data):
    decoded = real(shared_data, "igra2/USM00070026-data.txt")
    assert records(decoded.observations["sounding"].query("pressure == 850"), "height", "temperature")[0] == [
        1383,
        -3.5,
    ]
    assert [(reject.place, reject.cut_short) for reject in decoded.rejected] == [("line 318", False)]
    table = real(shared_data, "igra2/USM00070026-drvd.txt").observations["sounding"]
    kelvin = table.temperature + 273.15
    n = 77.6 * table.pressure / kelvin + 3.73e5 * table.vapour_pressure / kelvin**2
    assert (table.refractivity[0], len(table)) == (316, 217)
    assert np.abs(n - table.refractivity).to_numpy().max() < 0.565


def test_real_parts_a_to_d(shared_data):
    decoded = real(shared_data, "temp_fm35/72403_2026100612_parts_ABCD.txt", "2026-10")
    table = with_parts_merged(decoded.observations["sounding"]).set_index("pressure")
    assert (table.index.is_unique, table.index.is_monotonic_decreasing, decoded.rejected) == (True, True, [])
    assert (table.height[700], table.temperature[[700, 70, 97.4]].tolist()) == (3125, [4, -63.3, -67.9])


def test_hydrostatic_heights_are_near_wyomings(shared_data):
    table = real(shared_data, "wyoming/87576_201701.html").observations["sounding"]
    for _, sounding in list(table.groupby("time"))[:10]:
        as_sent = sounding.assign(height=sounding.height.where(sounding.pressure.isin([925, 850, 700, 500])))
        filled, given = refractivity_profile(as_sent), refractivity_profile(sounding)
        assert (filled.m - given.m).abs().median() < 0.5


def test_temp_agrees_with_gempak(shared_data):
    values = compared(shared_data)
    assert (values.platform.nunique(), len(values) > 70_000) == (392, True)
    assert values.agree.mean() > 0.999
    ours = values.set_index(["platform", "section", "place", "variable"]).value.sort_index()
    assert ours["83971", "TTAA", 500].to_dict() == pytest.approx(
        {"height": 5820, "temperature": -11.1, "dewpoint": -31.1, "wind_dir": 245, "wind_speed": 14.41}, abs=0.011
    )
    assert ours["83971", "TRPA", 130, "temperature"] == -64.7
    assert [ours[station, "TTAA", 700, "height"] for station in ("76394", "89664")] == [3431, 2438]
