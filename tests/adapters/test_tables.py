import pandas as pd
import pytest

from sudestada_adapters.formats import DecodeError, DecodeOptions, decode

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
