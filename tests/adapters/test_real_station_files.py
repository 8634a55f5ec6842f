"""The spot values of real station files, and SYNOP and METAR against NOAA's decoding of the same reports."""

from functools import cache

import pytest

from stations import ISD, agreement, beside_isd
from sudestada_adapters.formats import DecodeOptions, decode

ROMANIA = "synop/A_SMRO01YRBK211200_*"
PAMPAS, BUENOS_AIRES, BARILOCHE = "daily/pampas*.gz", "daily/*87585*", "daily/*87765*"
MONTHS = {"synop/WX.00": "2020-07", "metar/collective.txt": "2020-07"}  # these files give none
COUNTS = {PAMPAS: 315_568, BUENOS_AIRES: 23_376, "inta/NH0098.csv": 23_733, "inta/NH0046.csv": 17_041}
COUNTS |= {"inta/NH0358.DAT": 25_515, "smn/dato*": 1808, "smn/registro*": 27, "smn/temperaturas*": 44_684}
COUNTS |= {"smn/tiepre*": 22, "isd/*": 11_016, ROMANIA: 23, "toa5/Station_Daily.dat": 57}
COUNTS |= {"toa5/granada.dat": 10, "toa5/*JOYCE*": 9, "toa5/campbell*": 188}


@pytest.fixture(scope="module")
def read(shared_data):
    @cache
    def read(pattern):
        (path,) = (shared_data / "land/station").glob(pattern)
        decoded = decode(path.read_bytes(), path.name, DecodeOptions(month=MONTHS.get(pattern)))
        assert len(decoded.rejected) == (3 if pattern.startswith("metar") else 0)
        return next(iter(decoded.observations.values()), decoded.platforms)

    return read


@pytest.mark.parametrize(
    ("file", "platform", "time", "values"),
    [
        (PAMPAS, "87548", "1961-01-01", {"rain": 7, "tmax": 36, "tmin": 15.8, "period_h": 24}),
        ("daily/pampas*meta.csv", "87484", None, {"name": "Pergamino", "lat": -33.93, "lon": -60.55, "elevation": 65}),
        (BUENOS_AIRES, "87585", "2022-01-14", {"tmax": 41.5}),
        (BUENOS_AIRES, "87585", "1985-05-31", {"rain": 188.4}),
        (BUENOS_AIRES, "87585", "1993-10-16", {"gust": 43.7}),
        (BARILOCHE, "87765", "1974-11-24", {"gust": 49.9}),
        ("daily/Estaciones.csv", "87765", None, {"lat": -41.15, "lon": -71.17}),
        ("inta/NH0098.csv", "NH0098", "1999-04-25", {"rain": 194.7, "period_h": 24}),
        ("inta/NH0046.csv", "NH0046", "1986-04-22", {"rain": 180.3}),
        ("inta/metadatos*", "NH0098", None, {"lat": -31.18, "lon": -61.55, "elevation": 100}),
        ("inta/NH0358.DAT", "NH0358", "1951-01-01", {"tmax": 29.2, "tmin": 8.2}),
        ("inta/CODIGO.DAT", "87575", None, {"local_id": "NH0358", "name": "CASTELAR-INTA"}),
        ("smn/dato*", "EZEIZA AERO", "2026-08-20 03:00", {"temperature": 5.6, "humidity": 91, "slp": 1019.8}),
        ("smn/estaciones*", "87576", None, {"lat": -34.817, "lon": -58.533, "elevation": 20, "icao": "SAEZ"}),
        ("smn/normales*", "EZEIZA AERO", "1991-01-01", {"temperature": 24.1, "rain": 99.8}),
        ("smn/registro*", "EZEIZA AERO", "2025-04-09", {"tmax": 23.3, "tmin": 15.1}),
        ("smn/temperaturas*", "EZEIZA AERO", "2019-11-16", {"tmax": 25.7, "tmin": 17}),
        (
            "smn/tiepre*",
            "Ezeiza",
            "2026-09-26 02:00",
            {"temperature": 16.3, "humidity": 62, "wind_dir": 180, "wind_speed": 5 / 3.6, "pressure": 1011.2},
        ),
        ("isd/*", "87553", "2024-01-01 01:00", {"temperature": 24.2}),
        ("ghcn/*", "USC00411885", "1912-01-26", {"tmax": 22.2}),
        (ROMANIA, "15015", "2022-03-21 12:00", {"temperature": 10.3}),
        ("synop/*station_list.csv", "15015", None, {"wigos": "0-20000-0-15015"}),
        ("synop/*CCA*", "15108", "2023-01-17 12:00", {"temperature": -2.8, "correction": 1}),
        ("synop/WX.00", "78310", "2020-07-31", {"temperature": 25, "slp": 1010.4}),
        ("synop/ogimet*", "86973", "2020-05-02 23:00", {"temperature": 16.5, "slp": 1019.9, "lat": -29.833}),
        # Its remarks give the dew point in tenths, and A2967 is 1004.7 hPa.
        ("metar/collective.txt", "KSPS", "2020-07-08 13:52", {"temperature": 25, "dewpoint": 16.1, "qnh": 1004.7}),
        ("toa5/Station_Daily.dat", "Station", "2014-04-11", {"tmax": 17}),
        ("toa5/granada.dat", "CR1000XSeries-23644", "2024-04-19", {"temperature": 16.85, "pressure": 939.9695}),
        ("toa5/*JOYCE*", "JOYCE_WST", "2025-01-27 00:01", {"temperature": 9.77, "gust": 3.89}),
        ("toa5/campbell*", "some_site", "2016-01-09 15:30", {"wind_speed": 8.37}),
    ],
)
def test_spot_values(read, file, platform, time, values):
    table = read(file)
    row = table[(table["platform"] == platform) & (table["time"] == time if time else True)].iloc[0]
    assert row[list(values)].to_dict() == pytest.approx(values, abs=0.005)


@pytest.mark.parametrize(("file", "count"), COUNTS.items())
def test_no_report_is_lost(read, file, count):
    assert len(read(file)) == count


def test_whole_records(read):
    junin = read(PAMPAS).query("platform == '87548'")
    assert junin["rain"].sum() / 54 == pytest.approx(1039, abs=0.5)
    assert (read(BARILOCHE)["gust"].count(), read(BARILOCHE)["gust"].max()) == (23_192, 49.9)
    days_with_wind = read(BARILOCHE).dropna(subset="gust")["time"].dt.year.value_counts()
    assert (len(days_with_wind), days_with_wind.min() > 300) == (64, True)
    assert (read("inta/NH0098.csv")["rain"].max(), read("inta/NH0046.csv")["rain"].max()) == (194.7, 180.3)
    assert str(read("inta/NH0358.DAT")["time"].max().date()) == "2020-11-08"
    assert read("smn/temperaturas*")["platform"].nunique() == 123
    assert (read("isd/*")["report"] == "metar").sum() == 5571 + 733


def test_traps(read):
    hourly = read("smn/dato*")
    assert {"ESCUELA DE AVIACION MILITAR AERO", "PRESIDENCIA ROQUE SAENZ PEÑA AERO"} < set(hourly["platform"])
    assert hourly["wind_dir"].max() == 360
    assert read("smn/registro*").query("platform == 'CHAMICAL AERO'")["tmax"].isna().any()
    assert read("inta/metadatos*").set_index("platform").loc["A872999", ["lat", "lon"]].isna().all()
    assert "slp" not in read(BARILOCHE)


def test_annual_maxima(shared_data):
    path = shared_data / "land/station/wind/lisbon_annual_max_kmh.csv"
    years = decode(path.read_bytes(), path.name, DecodeOptions(platform="Lisbon")).observations["station"]
    assert (len(years), years["period_h"][0]) == (30, 8760)
    assert years["wind_speed"].max() * 3.6 == pytest.approx(132, abs=0.001)


@pytest.mark.parametrize(("code", "reports"), [("SYN", 4608), ("MET", 6302)])
def test_we_agree_with_isd(shared_data, code, reports):
    theirs, ours, _ = beside_isd(shared_data / ISD, code)
    counts = agreement(theirs, ours)
    assert len(theirs) == reports
    assert counts["same"].sum() >= 0.999 * counts["isd"].sum()
    assert (counts["same"] >= 0.99 * counts["isd"] - 1).all()
    assert counts["other"].sum() == 0
