"""Each station format on a made-up file."""

from datetime import datetime

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudestada_adapters.formats import DecodeError, DecodeOptions, decode
from support import made_up_stations as files

NOON = datetime(2020, 3, 15, 12)


def decoded(text, **options):
    return decode(text.encode(), "made-up.txt", DecodeOptions(**{"month": "2020-03"} | options))


def rows(text, **options):
    """The reports, or the stations, without their gaps."""
    result = decoded(text, **options)
    table = next(iter(result.observations.values()), result.platforms)
    return [{k: v for k, v in row.items() if pd.notna(v) and v != ""} for row in table.to_dict("records")]


def test_synop_in_knots_with_both_amounts_of_rain():
    first, calm = rows(files.SYNOP)
    assert first == {
        **{"platform": "87001", "time": NOON, "temperature": -5.2, "dewpoint": -7.1, "pressure": 998.5, "slp": 1012.3},
        **{"cloud": 7, "tmax": 8.4, "tmin": -6.3, "wind_dir": 230, "wind_speed": 10.2889, "gust": 18.0056},
        **{"rain": 3, "rain_period_h": 6, "rain_24h": 12},
    }
    assert (calm["humidity"], calm["wind_speed"], "wind_dir" in calm) == (85, 0, False)
    assert decoded(files.SYNOP).notes == ["1 reports are NIL"]


@pytest.mark.parametrize("text", [files.SYNOP, files.METAR])
def test_a_bulletin_without_a_month_names_the_setting(text):
    with pytest.raises(DecodeError, match="no month; set `month`"):
        decoded(text, month=None)


def test_ogimet_gives_the_month_and_the_position():
    (report,) = rows(files.OGIMET, month=None)
    assert [report[name] for name in ("time", "lat", "lon", "slp")] == [
        datetime(2020, 2, 29, 23),
        -34.5,
        -58.25,
        1012.3,
    ]
    as_csv = "87001,2020,02,29,23,00,AAXX 29231 87001 42960 01805 10201 20150 30100 40123=\n"
    assert rows(as_csv, month=None)[0].items() <= report.items()


@pytest.mark.parametrize("correction_first", [True, False])
def test_a_correction_in_the_same_file_wins(correction_first):
    correction = "SMAG01 SABM 151200 CCA\nAAXX 15124\n87003 42960 00000 10162=\n"
    reports = rows(correction + files.SYNOP if correction_first else files.SYNOP + correction)
    assert [(r["temperature"], r["correction"]) for r in reports if r["platform"] == "87003"] == [(16.2, 1)]


@pytest.mark.parametrize(
    ("good", "bad", "lost", "cause"),
    [
        ("21071", "2171", {"dewpoint"}, "'2171' cannot be read"),
        ("39985 40123", "49985 40123", {"pressure", "slp", "tmax", "tmin", "gust", "rain"}, "'49985 40123"),
        ("72320", "7232", {"platform"}, "not a group of five figures"),
        ("11052", "1x052", {"platform"}, "not a group of five figures"),
    ],
)
def test_a_damaged_synop_is_named_and_gives_no_wrong_value(good, bad, lost, cause):
    whole, text = rows(files.SYNOP), files.SYNOP.replace(good, bad)
    *damaged, other = rows(text)
    assert other == whole[1]
    assert all(report.items() <= whole[0].items() and not lost & report.keys() for report in damaged)
    assert len(damaged) == ("platform" not in lost)
    (rejected,) = decoded(text).rejected
    assert (rejected.place, cause in rejected.cause) == ("line 4", True)


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ("41560 72399 00105 10052 333 91099 00110 91199 00130", {"wind_speed": 105, "gust": 130}),
        ("41560 72320 10052 60121", {"rain": 12, "rain_period_h": 6}),  # though iR denies it
        ("11560 72320 10052 333 60105", {"rain": 10, "rain_period_h": 1}),
        ("11560 72320 10052 333 55300 60105", {"rain": None}),  # radiation
        ("41560 72320 10052 22200 00012 ICE 12345 333 10120", {"sea_temperature": 1.2, "tmax": 12}),
        ("41560 72320 10052 333 91125 80000 00123", {"gust": 25}),
    ],
)
def test_rarer_synop_groups(groups, expected):
    (report,) = rows(text := f"AAXX 15121\n87001 {groups}=\n")
    assert ({name: report.get(name) for name in expected}, decoded(text).rejected) == (expected, [])


def test_what_a_synop_loses_is_said():
    result = decoded("AAXX 15121\n87001 11560 72320 10052 6012/ 333 58012 32010 91130=\n")
    assert "'32010 91130' cannot be read" in result.rejected[0].cause
    assert "line 2: the rain of 87001 has no period" in result.notes[0]


def test_a_bulletins_sequence_number_is_no_report():
    framed = "\x01\r\r\n{0}\r\r\nSMAG01 SABM 151200\r\r\nAAXX 15121\r\r\n8700{1} 41560 72320 10052=\r\r\n\x03"
    result = decoded("".join(framed.format(number, at) for at, number in enumerate(["123", "124", "00125"], 1)))
    assert (len(result.observations["station"]), result.rejected) == (3, [])


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ("23010MPS R11/1000 0050 FG 10/09 Q1012", {"wind_dir": 230, "wind_speed": 10, "temperature": 10}),
        ("0050 FG 10/09 Q1012", {"wind_speed": None}),
        ("23010MPS 9999 10/09 Q1012 TEMP0 30025MPS", {"wind_speed": 10}),
        ("23010MPS 9999 10/09 Q1012 A2989", {"qnh": 1012}),
        ("23010KT 10SM M40/M44 A3105 RMK AO2 SLP562", {"slp": 1056.2}),
        ("23090KT 1/4SM 24/24 A2791 RMK AO2 SLP451", {"slp": 945.1}),
    ],
)
def test_a_metar_group_is_not_taken_for_another(groups, expected):
    (report,) = rows(f"METAR SAAA 151200Z {groups}=\n")
    assert {name: report.get(name) for name in expected} == expected


def test_a_lost_end_of_report_does_not_join_two_stations():
    assert rows(files.SYNOP.replace("91135=\n87002 NIL=", "91135")) == rows(files.SYNOP)


@pytest.mark.parametrize("name", ["SYNOP", "METAR", "INTA", "GHCN"])
def test_a_truncated_file_gives_its_whole_reports_and_says_so(name):
    result = decoded(files.TEXTS[name][:-15])
    assert len(result.observations["station"]) >= 1
    assert [rejected.cut_short for rejected in result.rejected] == [True]


def test_metar_beside_a_forecast():
    first, special = rows(files.METAR + "TAF SAAA 151100Z 1512/1612 10010KT CAVOK=\n")
    assert first == {
        **{"platform": "SAAA", "time": NOON, "temperature": -5, "dewpoint": -7, "wind_dir": 230},
        **{"wind_speed": 10.29, "gust": 18.01, "qnh": 1012, "cloud": 7, "report": "metar"},
    }
    assert (special["time"].minute, special["wind_speed"], special["qnh"], "wind_dir" in special) == (15, 2, 998, False)


@pytest.mark.parametrize(
    "text",
    [
        files.METAR_JSON,
        files.METAR_CSV,
        "2020/03/15 12:00\nSAAA 151200Z 23020KT CAVOK 20/10 Q1012\n",
        "202003151200 METAR SAAA 151200Z 23020KT CAVOK 20/10 Q1012=\n",
        "ESTACION,ANO,MES,DIA,HORA,MINUTO,PARTE\nSAAA,2020,03,15,12,00,METAR SAAA 151200Z 23020KT CAVOK 20/10 Q1012=\n",
    ],
)
def test_metar_listings_carry_their_own_month(text):
    (report,) = rows(text, month=None)
    assert (report["platform"], report["time"], report["temperature"]) == ("SAAA", NOON, 20)


@pytest.mark.parametrize("text", [files.SYNOP + files.METAR, files.METAR * 60 + files.SYNOP], ids=["synop", "metar"])
def test_a_gts_file_may_hold_both_codes(text):
    assert sorted(rows(text), key=lambda row: row["platform"]) == rows(files.SYNOP) + rows(files.METAR)
    assert decoded(text).rejected == []


def test_a_metar_wind_without_a_unit_is_not_guessed():
    assert "has no unit" in decoded(files.METAR.replace("G35KT", "G35")).rejected[0].cause


@pytest.mark.parametrize("text", [files.ISD, files.ISD_CSV])
def test_isd_with_its_quality_codes(text):
    assert rows(text) == [
        {"platform": "87001", "time": NOON, "lat": -34.5, "lon": -58.25, "temperature": -5.2, "dewpoint": -7.1}
        | {"slp": 1012.3, "wind_speed": 10.3, "wind_dir": 230, "gust": 18, "rain": 3, "rain_period_h": 6}
        | {"flags": "dewpoint:provider"}
    ]


@pytest.mark.parametrize(("usaf", "platform"), [("947670", "94767"), ("992170", "992170-99999")])
def test_isd_knows_the_wmo_numbers_of_every_block(usaf, platform):
    assert rows(files.ISD.replace("870010", usaf, 1))[0]["platform"] == platform


def test_ghcn_with_a_row_a_day_is_in_tenths():
    resaved = files.GHCN_DAYS.replace('"  ', '"').replace('"  ', '"').replace('","', '";"')
    for text in (files.GHCN_DAYS, resaved, files.GHCN_DAYS.replace('","', '"| "')):
        assert rows(text) == [row | {"lat": -34.5, "lon": -58.25} for row in rows(files.GHCN)]


def test_a_ghcn_export_in_inches_is_not_taken_for_millimetres():
    export = '"STATION","NAME","DATE","PRCP","TMAX"\n"ARM00087001","MADE UP, AR","2020-02-01","{}","{}"\n'
    with pytest.raises(DecodeError, match=r"inches and °F.*`columns`"):
        decoded(export.format("0.50", "50"))
    named = rows(export.format("0.50", "50"), columns={"PRCP": "rain (in)", "TMAX": "tmax (°F)"})
    for (day,) in (named, rows(export.format("12.7", "10.0"))):
        assert (day["rain"], day["tmax"]) == pytest.approx((12.7, 10), abs=0.001)


def test_ghcn_daily():
    first, second = rows(files.GHCN)
    assert first == {"platform": "87001", "time": datetime(2020, 2, 1), "tmax": 30.5, "rain": 0, "period_h": 24}
    assert (second["tmax"], second["rain"], second["flags"]) == (-1.2, 12.7, "tmax:provider")
    assert rows(files.GHCN_CSV) == [first]
    assert rows(files.GHCN_STATIONS) == [
        {
            "platform": "87001",
            "name": "MADE UP",
            "lat": -34.5,
            "lon": -58.25,
            "elevation": 20,
            "local_id": "AR000000001",
            "kind": "station",
        }
    ]


def test_inta_fields_that_touch():
    assert rows(files.INTA) == [
        {"platform": "NH0099", "time": datetime(2020, 3, 4), "tmax": 28.1, "tmin": -1.5, "rain": 12.5, "period_h": 24}
        | {"sunshine": 10.2, "humidity": 71, "dewpoint": 11.5, "wind_speed": 5},
        {"platform": "NH0099", "time": datetime(2020, 3, 5), "tmin": -10.5, "rain": 0, "period_h": 24},
    ]
    assert [(s["platform"], s["local_id"]) for s in rows(files.INTA_CODES)] == [
        ("87001", "NH0099"),
        ("NH0007", "9987099"),
    ]


def test_smn_hours_are_local_and_winds_in_kilometres_an_hour():
    assert rows(files.SMN_HOURLY) == [
        {"platform": "VILLA INVENTADA DE LA MONTAÑA AERO", "time": datetime(2020, 1, 1, 1), "temperature": -1.5}
        | {"humidity": 80, "slp": 1010.5, "wind_dir": 230, "wind_speed": 10},
        {"platform": "9 DE MAYO", "time": datetime(2020, 1, 1, 2), "temperature": 0.5, "wind_speed": 2.5},
    ]
    assert rows(files.SMN_PRESENT) == [
        {"platform": "Villa Inventada", "time": datetime(2020, 1, 1, 1), "temperature": 16.5, "humidity": 62}
        | {"pressure": 950.2, "wind_dir": 315, "wind_speed": 5},
        {"platform": "Otra", "time": datetime(2020, 1, 1), "temperature": -3, "humidity": 90, "wind_speed": 0},
    ]


def test_smn_figures_out_of_their_columns_are_not_guessed():
    result = decoded(files.SMN_HOURLY.replace("    .5               990", " .5 990"))
    assert [rejected.place for rejected in result.rejected] == ["line 5"]


@pytest.mark.parametrize("text", [files.SMN_EXTREMES, files.SMN_EXTREMES_CSV])
def test_smn_extremes_are_day_first_and_a_blank_is_a_gap(text):
    assert rows(text) == [
        {"platform": "9 DE MAYO", "time": datetime(2020, 4, 3), "tmin": -2.5, "period_h": 24},
        {"platform": "9 DE MAYO", "time": datetime(2020, 4, 4), "tmax": 21, "period_h": 24},
    ]


def test_smn_stations_and_normals():
    assert rows(files.SMN_STATIONS) == [
        {"platform": "87001", "name": "VILLA INVENTADA DE LA MONTAÑA AERO", "lat": -34.5, "lon": -58.25}
        | {"elevation": 20, "icao": "SAAA", "kind": "station"},
        {"platform": "87002", "name": "9 DE MAYO", "lat": -54.1, "lon": -68, "elevation": 100, "kind": "station"},
    ]
    assert list(decoded(files.SMN_NORMALS).observations) == ["normal"]
    january = {"platform": "OTRA", "time": datetime(1981, 1, 1), "tmax": 30.5, "wind_speed": 5, "years": "1981-2010"}
    assert rows(files.SMN_NORMALS)[0] == january


def test_smns_error_in_place_of_data():
    with pytest.raises(DecodeError, match="server's error"):
        decoded("El archivo no existe.")


def test_toa5_fields_are_known_by_name_unit_and_processing():
    first, second = rows(files.TOA5, utc_offset_hours=-3)
    assert first == {
        **{"platform": "Muelle", "time": datetime(2020, 4, 1, 3), "tmax": 30, "tmin": 10, "wind_speed": 10},
        **{"pressure": 999.918, "rain": 12.7, "rain_period_h": 24},
    }
    assert not {"tmax", "tmin", "wind_speed"} & second.keys()
    day = rows(files.TOA5, columns={"TIMESTAMP": "date", "X1": "rain"}, utc_offset_hours=-3)[0]
    assert (day["time"], day["period_h"], day["rain"]) == (datetime(2020, 3, 31), 24, 3)


@pytest.mark.parametrize("name", files.TEXTS)
def test_files_as_people_save_them(name):
    text = files.TEXTS[name]
    clean = decoded(text)
    titled = (
        text
        if name == "METAR_JSON"
        else "Datos de prueba\n\n" + text.replace("\n", "\n\n" * (name != "OGIMET") or "\n")
    )
    for data in (text.encode("utf-16"), text.encode("utf-8-sig"), titled.replace("\n", "\r\n").encode("latin-1")):
        saved = decode(data, "x", DecodeOptions(month="2020-03"))
        assert (saved.format, saved.rejected) == (clean.format, [])
        for table, expected in zip(*([*d.observations.values()] or [d.platforms] for d in (saved, clean)), strict=True):
            pd.testing.assert_frame_equal(table, expected)


_JUNK = st.text('0123456789 \n\t/=,;.:-+"AZ#ñ٣²', max_size=6) | st.sampled_from(["333", "NIL", "AAXX ", "9" * 30])
_EDITS = st.lists(st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 2, 5, 40, 10_000]), _JUNK), min_size=1, max_size=4)


def damaged(data, edits):
    for where, length, junk in edits:
        at = int(where * len(data))
        data = data[:at] + junk.encode() + data[at + length :]
    return data


def gives_reports_or_a_clear_error(data):
    try:
        result, cause = decode(data, "x", DecodeOptions(month="2020-03")), ""
    except DecodeError as error:
        result, cause = None, str(error)
    assert " failed: " not in cause
    for table in result.observations.values() if result else ():
        assert table["time"].notna().all()
        assert (table["platform"].str.len() > 0).all()


@pytest.mark.parametrize("name", files.TEXTS)
@given(edits=_EDITS)
def test_any_damage_gives_reports_or_a_clear_error(name, edits):
    gives_reports_or_a_clear_error(damaged(files.TEXTS[name].encode(), edits))


@given(edits=_EDITS)
def test_a_damaged_workbook_gives_reports_or_a_clear_error(edits):
    gives_reports_or_a_clear_error(damaged(files.workbook(data=files.SHEET_ROWS), edits))
