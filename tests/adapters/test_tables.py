from datetime import datetime

import pandas as pd
import pytest

from sudestada_adapters.formats import DecodeError, DecodeOptions, decode
from sudestada_adapters.formats._decode import FORMATS
from support import made_up_stations as files

CLEAN = "station,date,rain,tmax,tmin\nPehuajó,2020-03-04,12.5,28.1,-1.5\nPehuajó,2020-03-25,,30,14\n"


def read(text, **options):
    (table,) = decode(
        text.encode() if isinstance(text, str) else text, "t.csv", DecodeOptions(**options)
    ).observations.values()
    return table


def test_a_daily_table_is_marked_with_its_period():
    first = read(CLEAN).iloc[0]
    assert (first.platform, first.time, first.rain, first.tmin, first.period_h) == (
        "Pehuajó",
        pd.Timestamp("2020-03-04"),
        12.5,
        -1.5,
        24,
    )


@pytest.mark.parametrize(
    "variant",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("latin-1"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "Datos diarios, marzo\n\n" + CLEAN.replace("\n", "\n,,,,\n"),
        CLEAN.replace("station,date,rain,tmax,tmin", "Estación, FECHA, Lluvia (mm), Tmáx [°C], tmin_c"),
        CLEAN.replace("2020-03-04", "04/03/2020").replace("2020-03-25", "25/03/2020"),
        CLEAN.replace("2020-03-04", "3/4/2020").replace("2020-03-25", "3/25/2020"),
        CLEAN.replace("2020-03-04", "4 Mar 2020").replace("2020-03-25", "20200325"),
        CLEAN.replace("-04,", "-04 00:00:00,").replace("-25,", "-25 00:00:00,"),
        CLEAN.replace("date", "year,month,day").replace("2020-03-", "2020,3,"),
        CLEAN.replace(",,", ",-9999,"),
        CLEAN.replace(",,", ",S/D,"),
    ],
)
def test_files_as_people_save_them_give_the_same_table(variant):
    pd.testing.assert_frame_equal(read(variant), read(CLEAN))


def test_dates_that_could_be_either_way_round_are_never_guessed():
    text = "station,date,rain\nA,03/04/2020,1\nA,04/04/2020,2\n"
    with pytest.raises(DecodeError, match=r"line 2: .*'03/04/2020'.*`date_order`"):
        read(text)
    assert read(text, date_order="dmy").time[0] == pd.Timestamp("2020-04-03")
    assert read(text, date_order="mdy").time[0] == pd.Timestamp("2020-03-04")


def test_zones_and_units_are_converted():
    text = "buoy,time,hs_cm,wspd (kt)\nX,2020-01-01T09:00-03:00,250,20\nX,2020-01-01 10:00,260,20\n"
    table = read(text, utc_offset_hours=-3)
    assert table.time.dt.hour.tolist() == [12, 13]
    assert (table.hs[0], table.wind_speed[0]) == (2.5, pytest.approx(10.289, abs=1e-3))
    assert "period_h" not in table


def test_a_bad_row_is_named_and_costs_no_other():
    decoded = decode(
        (CLEAN + "B,2020-02-30,1,2,1\nB,2020-03-01,lots,2,1\nB,2020-03-02,1\nB,2020-03-03,0,9,1\n").encode(), "t.csv"
    )
    assert len(decoded.observations["station"]) == 3
    assert [str(reject) for reject in decoded.rejected] == [
        "line 4: '2020-02-30' in 'date' is not a date and time",
        "line 5: 'lots' in 'rain' is not a number",
        "line 6: it has 3 fields for 5 columns",
    ]


def test_other_names_can_be_mapped_and_unused_columns_are_reported():
    decoded = decode(
        b"sitio,dia de medicion,agua,observador\nA,2020-01-01,3,x\n",
        "t.csv",
        DecodeOptions(columns={"sitio": "platform", "Día de medición": "date", "agua": "rain"}),
    )
    assert decoded.observations["station"].rain[0] == 3
    assert decoded.notes == ["left out the columns 'observador'"]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("station,date,rain,prcp", "both mean rain"),
        ("station,date,rain (cups),x", "unit of 'rain .cups.'"),
        ("x,date,rain,y", "set `platform`"),
    ],
)
def test_a_header_that_is_unclear_is_refused(header, message):
    with pytest.raises(DecodeError, match=message):
        read(header + "\nA,2020-01-01,1,2\n")


def test_a_station_list_keeps_leading_zeros():
    stations = decode(b"omm_id;nombre;lat;lon;elev\n06260;De Bilt;52,1;5,18;2\n1;Nowhere;95;0;0\n", "s.csv")
    assert stations.platforms.values.tolist() == [["06260", "De Bilt", 52.1, 5.18, 2]]
    assert "line 3" in str(stations.rejected[0])


def test_the_providers_quality_column_becomes_a_flag():
    table = read("mission,time,lat,lon,hs_m,qc\nJ3,2020-01-01T00:00:00Z,1,359,2,1\nJ3,2020-01-01T00:00:01Z,1,2,9,4\n")
    assert table["flags"].tolist() == ["", "hs:provider"]
    assert table.lon[0] == -1


def test_legacy_letters_are_an_assumption_that_is_stated_and_can_be_changed():
    data = CLEAN.replace("Pehuajó", "Мирный").encode("cp1251")
    assert "set `encoding`" in decode(data, "t.csv").notes[0]
    assert read(data, encoding="cp1251").platform[0] == "Мирный"
    assert read(CLEAN.encode() + b"Jun\xedn,2020-03-26,0,1,0\n").platform.tolist() == ["Pehuajó", "Pehuajó", "Junín"]


@pytest.mark.parametrize("shown", ["87548.0", '"87,548"', "87 548"])
def test_a_station_number_that_a_spreadsheet_formatted_is_the_same_station(shown):
    assert read(CLEAN.replace("Pehuajó", shown)).platform[0] == "87548"


def test_the_table_gives_way_to_every_other_format():
    assert list(FORMATS.entries)[-1] == "table"


@pytest.mark.parametrize(
    ("heading", "name", "value"),
    [
        ("Temperatura Máxima Diaria (ºC)", "tmax", 36),
        ("Min. temperature [°F]", "tmin", 2.2222),
        ("Velocidad del viento km/h", "wind_speed", 10),
        ("VENTO, RAJADA MAXIMA (m/s)", "gust", 36),
        ("VENTO, DIREÇÃO HORARIA (gr) (° (gr))", "wind_dir", 36),
        ("PRECIPITAÇÃO TOTAL, HORÁRIO (mm)", "rain", 36),
        ("Umidade relativa do ar (%)", "humidity", 36),
        ("Presión a nivel del mar (kPa)", "slp", 360),
        ("PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB)", "pressure", 36),
        ("velocidad_viento_1000cm_media", "wind_speed", 10),
    ],
)
def test_names_in_three_languages(heading, name, value):
    assert read(f"id;date;{heading}\nA;2020-01-01;36\n")[name][0] == value


@pytest.mark.parametrize("heading", ["temperatura_suelo", "humedad_suelo", "wind_dir_std", "temp_anomaly"])
def test_a_name_that_only_starts_like_a_known_one_is_left_out(heading):
    decoded = decode(f"id,date,rain,{heading}\nA,2020-01-01,1,2\n".encode(), "t.csv")
    assert decoded.notes == [f"left out the columns '{heading}'"]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("fecha;hora", "25 de marzo de 2020;9:30"),
        ("fecha;hora", "2020-03-25 00:00:00;09:30"),
        ("fecha;hora", "25032020;930"),
        ("Data;Hora UTC", "2020/03/25;0930 UTC"),
        ("fecha;hora (HOA)", "25-mar-20;06:30"),
        ("date;time", "43915;9:30 AM"),
        ("fecha (dd/mm/aaaa);hora (hh:mm)", "25/03/2020;9h30"),
        ("time", "43915,3958333"),
        ("año;mes;día;hora;minuto", "2020;3;25;9;30"),
        ("year;month;day;time", "2020;3;25;09:30"),
    ],
)
def test_ways_to_write_a_time(headings, cells):
    assert read(f"id;{headings};temp\nA;{cells};1\n").time[0] == datetime(2020, 3, 25, 9, 30)


def test_the_end_of_a_day_and_points_of_the_compass():
    table = read(files.TABLE)
    assert (table.time[1], table.wind_dir.tolist()) == (datetime(2020, 3, 27), [225, 120])


def test_a_record_that_runs_through_midnight_shows_its_date_order():
    text = "id,time,temp\nA,03/04/2020 22:00,1\nA,03/04/2020 23:00,1\nA,{} 00:00,1\n"
    assert [read(text.format(date)).time[0].month for date in ("04/04/2020", "03/05/2020")] == [4, 3]
    with pytest.raises(DecodeError, match="`date_order`"):
        read(text.format("06/07/2020"))


@pytest.mark.parametrize(
    ("text", "setting"),
    [
        ("id,fecha,hora local,temp\nA,2020-01-01,09:00,1\n", "utc_offset_hours"),
        ("id,date,hr,temp\nA,2020-01-01,9,1\nA,2020-01-01,10,1\n", "columns"),
        ("id,year,doy,temp\nA,2020,9,1\nA,2020,10,1\n", "columns"),
        ("id,date,temp\nA,03042020,1\n", "date_order"),
        ("id,date,temp\nA,13/04/2020,1\nA,04/14/2020,1\n", "date_order"),
    ],
)
def test_what_is_truly_ambiguous_names_its_setting(text, setting):
    with pytest.raises(DecodeError, match=f"line \\d.*`{setting}`"):
        read(text)


def test_units_in_a_row_of_their_own_or_beside_a_mapped_name():
    assert read("id,date,wind_speed,rain\n,,km/h,in\nA,2020-01-01,36,1\n").iloc[0][["wind_speed", "rain"]].tolist() == [
        10,
        25.4,
    ]
    assert read("id,date,Anemo (km/h)\nA,2020-01-01,36\n", columns={"Anemo (km/h)": "wind_speed"}).wind_speed[0] == 10


def test_the_station_and_its_position_may_stand_above_the_header():
    table = read(
        "ESTACAO:;INVENTADA\nCODIGO (WMO):;A999\nLATITUDE:;-30,05\nLONGITUDE:;-51,17\nData;Chuva\n2020/01/01;,2\n"
    )
    assert table.iloc[0][["platform", "lat", "lon", "rain"]].tolist() == ["A999", -30.05, -51.17, 0.2]


def test_the_wmo_number_comes_before_other_ids():
    table = read("estacion,omm,oaci,fecha,pp\nA,6260,EHDB,2020-01-01,T\nB,,SAAA,2020-01-01,1\nC,,,2020-01-01,2\n")
    assert (table.platform.tolist(), table.rain.tolist()) == (["06260", "SAAA", "C"], [0, 1, 2])


def test_a_workbook_gives_every_sheet_that_is_a_table():
    stations = [["omm", "lat", "lon"], [87001, -34.5, -58.25]]
    decoded = decode(files.workbook(Datos=files.SHEET_ROWS, Notas=[["nada"]], Lista=stations), "t.xlsx")
    first, second = decoded.observations["station"].itertuples()
    assert (first.platform, first.time, first.rain, second.time.hour) == ("87001", datetime(2020, 4, 3, 9, 30), 1.5, 10)
    assert decoded.platforms.lat.tolist() == [-34.5]
    assert list(map(str, decoded.rejected)) == ["sheet 'Datos', line 6: 'mucha' in 'Chuva (mm)' is not a number"]
    assert decoded.notes == ["left out the sheets 'Notas'"]


def test_workbooks_that_cannot_be_read_say_why():
    with pytest.raises(DecodeError, match="largest_unpacked_mb"):
        read(files.workbook(Datos=files.SHEET_ROWS), largest_unpacked_mb=0.001)
    with pytest.raises(DecodeError, match=r"save it as \.xlsx"):
        read(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500))


def test_positions_in_degrees_and_minutes():
    stations = decode("id;lat;lon\nA;34°30'S;58º 15' 36\" O\nB;-0° 30';10,5 E\nC;34°75'S;1\n".encode(), "s.csv")
    assert stations.platforms[["lat", "lon"]].values.tolist() == [[-34.5, -58.26], [-0.5, 10.5]]
    assert [rejected.place for rejected in stations.rejected] == ["line 4"]


@pytest.mark.parametrize(("step", "count", "first", "hours"), [
    ("MS", 12, "2000-01-01", [744, 696]),
    ("ME", 12, "2000-01-01", [744, 696]),
    ("YS", 5, "2000-01-01", [8784, 8760]),
    ("YE", 12, "2000-01-01", [8784, 8760]),
    ("MS", 11, "2000-01-01", [24, 24]),
    ("YS-JUL", 12, "2000-07-01", [24, 24]),
    ("SMS", 24, "2000-01-01", [24, 24]),
])  # fmt: skip
def test_a_series_dated_by_the_edges_of_months_or_years_covers_them(step, count, first, hours):
    dates = pd.date_range("2000", periods=count, freq=step)
    table = read("station,date,rain\n" + "".join(f"A,{date:%Y-%m-%d},80\n" for date in dates))
    assert (table.time[0], table.period_h[:2].tolist()) == (pd.Timestamp(first), hours)


@pytest.mark.parametrize(("heading", "cell"), [("date", "2020-02"), ("month", "2020-02"), ("fecha", "2/2020")])
def test_a_year_and_month_in_one_column_cover_that_month(heading, cell):
    decoded = decode(f"station,{heading},rain\nA,{cell},80\nA,2020-03-04,1\n".encode(), "made-up.csv")
    assert decoded.observations["station"][["time", "period_h"]].to_numpy().tolist() == [[pd.Timestamp("2020-02"), 696]]
    assert "'2020-03-04 (not a year and month)'" in str(decoded.rejected[0])


def test_a_season_is_not_taken_for_a_month():
    with pytest.raises(DecodeError, match="2010/11"):
        read("station,year,rain\nA,2010/11,80\n")


def test_months_without_a_year_are_refused():
    with pytest.raises(DecodeError, match="line 1: the months have no year"):
        read("station,month,rain\nA,2,80\n")
