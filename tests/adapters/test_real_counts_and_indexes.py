"""The values in the SOURCES.md files that are not one report's: counts, printed indices, indexes and the sea floor."""

import numpy as np
import pandas as pd
import pytest

from sudestada_adapters._sea_floor import relief_file, shipped_sea_floor
from sudestada_adapters.formats import DecodeError, DecodeOptions, decode
from sudestada_adapters.formats._fields import time_of
from sudestada_adapters.formats._wmo_messages import messages_of
from sudestada_adapters.formats._wyoming import printed_indices
from sudestada_adapters.sources._grib_index import is_whole, read_index, spans_of

WYOMING, CASES = "land/sounding/wyoming/", "land/verification/"
GLOBAL, NORTH_SEA, NWP = "marine/cases/global_2018-10/", "marine/cases/north_sea_2017-10/", "marine/nwp/"


@pytest.fixture
def read(shared_data):
    def read(pattern, **options):
        (path,) = shared_data.glob(pattern)
        return decode(path.read_bytes(), path.name, DecodeOptions(**options))

    return read


@pytest.fixture
def table(read):
    def table(pattern, **options):
        decoded = read(pattern, **options)
        assert decoded.rejected == []
        (only,) = decoded.observations.values()
        return only

    return table


@pytest.mark.parametrize(
    ("name", "platform", "time", "printed"),
    [
        (
            "87576_201701.html",
            "87576",
            "2017-01-01T00",
            {"k_index": 19.9, "cape": 3188.94, "precipitable_water": 48.42},
        ),
        (
            "87623_20160105_12Z.txt",
            "87623",
            "2016-01-05T12",
            {"k_index": 33.3, "cape": 247.08, "precipitable_water": 35.99},
        ),
        ("72357_1999050400.html", "72357", "1999-05-04T00", {"k_index": 27.4, "cape": 2252.27}),
    ],
)
def test_wyomings_printed_indices(shared_data, name, platform, time, printed):
    first = printed_indices((shared_data / WYOMING / name).read_text()).iloc[0]
    assert (first.platform, first.time, first[list(printed)].to_dict()) == (platform, pd.Timestamp(time), printed)


def test_a_year_has_its_indices_and_januarys_k_follows_from_its_levels(shared_data, table):
    pages = sorted(shared_data.glob(WYOMING + "87576_2017*.html"))
    printed = pd.concat(printed_indices(page.read_text()) for page in pages).set_index("time")
    assert (len(pages), printed.index.nunique(), printed.k_index.count()) == (12, 657, 657)
    levels = table(WYOMING + pages[0].name)
    standard = levels[levels.pressure.isin([850, 700, 500])].groupby(["time", "pressure"])
    t, td = (standard[name].first().unstack() for name in ("temperature", "dewpoint"))
    difference = t[850] - t[500] + td[850] - (t[700] - td[700]) - printed.k_index
    assert (difference.count(), difference.abs().max()) == (55, pytest.approx(0, abs=1e-9))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        (WYOMING + "no_data_new*", "Unable to retrieve the data for BOI at 2010-12-09 01:00:00."),
        (WYOMING + "no_data_old*", "Can't get 72681 BOI Boise Observations at 01Z 09 Dec 2010."),
    ],
)
def test_a_refusal_is_quoted_whole(read, name, words):
    with pytest.raises(DecodeError, match=words):
        read(name)


def test_the_parts_of_the_temp_reports(read):
    decoded = read("land/sounding/temp_fm35/temp_2020110700.txt", month="2020-11")
    stations = decoded.observations["sounding"].groupby("part").platform.nunique().to_dict()
    assert stations == {"TTAA": 392, "TTBB": 389, "TTCC": 349, "PPBB": 163}


@pytest.mark.parametrize(
    ("name", "mark", "count"),
    [
        ("land/station/synop/synop_blocks85-88_2018110212.bufr", b"BUFR", 328),
        (CASES + "case_20050807/wrf_2005080700_f12.grib", b"GRIB", 164),
        (CASES + "case_20050807/wrf_2005080700_f24.grib", b"GRIB", 164),
        (CASES + "case_20050807/wrf_2005080712_f00.grib", b"GRIB", 163),
        (NWP + "gfs.20110110.t12z.pgrbf120.2p5deg.surface.grib2", b"GRIB", 7),
        (NWP + "gfswave.t18z.atlocn.0p16.f001.grib2", b"GRIB", 19),
    ],
)
def test_every_message_is_found(shared_data, name, mark, count):
    rejected = []
    assert (len(list(messages_of((shared_data / name).read_bytes(), mark, rejected))), rejected) == (count, [])


@pytest.mark.parametrize(
    ("name", "reports"),
    [
        ("latest_obs.txt", 806),  # SOURCES.md counts 805 line ends; the last station has none
        ("44004w2000.txt", 3),
        ("wave_uncompressed.bufr", 36),
        ("wavb_134.bufr", 17),
        ("A_IOBH03*", 2),
        ("pnboia_vitoria.csv", 2000),
        ("simcosta_RS-5.csv", 3000),
    ],
)
def test_no_buoy_report_is_lost_and_no_mark_of_a_gap_is_a_value(table, name, reports):
    found = table("marine/buoy/" + name)
    assert (len(found), found.select_dtypes("number").min(axis=None) > -181) == (reports, True)


def test_the_argos_feed_has_500_messages(shared_data, table):
    sent = pd.read_csv(shared_data / "marine/buoy/pnboia_itaguai_argos.csv", skipinitialspace=True)
    found = table("marine/buoy/pnboia_itaguai_argos.csv")
    assert (len(sent), len(found)) == (500, sent.groupby(["yyyy", "mm", "dd", "hour", "min"]).ngroups)
    assert found.select_dtypes("number").min(axis=None) > -181


def test_the_observations_of_the_global_case(table):
    buoys = table(GLOBAL + "buoys.csv")
    by_buoy = buoys.groupby("platform").hs
    assert by_buoy.count().to_dict() == dict.fromkeys(["41044", "46073", "46085"], 243) | {
        "pnboia_itajai": 82,
        "pnboia_rio_grande": 82,
    }
    assert by_buoy.max()[["41044", "46073", "46085"]].tolist() == [2.91, 4.68, 4.9]
    assert buoys.set_index(["platform", "time"]).hs["pnboia_itajai", pd.Timestamp("2018-10-14")] == 3.57
    points = table(GLOBAL + "altimeter.csv")
    assert ((~points["flags"].str.contains("hs:provider")).sum(), points.platform.nunique()) == (1866, 6)
    hawaii, new_zealand, biscay = points.lat.between(0, 35), points.lat < 0, points.lat > 35
    assert (hawaii.sum(), new_zealand.sum(), biscay.sum()) == (1824, 382, 151)


def test_the_observations_of_the_north_sea_case(table):
    buoys = table(NORTH_SEA + "buoys.csv").dropna(subset="hs")
    assert buoys.platform.value_counts().tolist() == [564, 95]
    assert buoys.set_index(["platform", "time"]).hs["HKNA", pd.Timestamp("2017-10-29T05:30")] == 5.996
    points = table(NORTH_SEA + "altimetry_NorthSea_20171027.csv", platform="unnamed", kind="altimeter")
    highest = points.loc[points.hs.idxmax()]
    assert (len(points), highest.time) == (1115, pd.Timestamp("2017-10-29T04:44:28"))
    assert [points.hs[0], highest.hs] == pytest.approx([0.426, 8.527], abs=5e-4)


def test_altimeter_dates_and_unedited_heights(table):
    for name, index, day in (("IMOS*JASON-3*", 965, "2018-01-11"), ("IMOS*SARAL*", 1484, "2016-10-31")):
        assert table("marine/altimeter/" + name).time[index].floor("D") == pd.Timestamp(day)
    assert table("marine/altimeter/j2eo_216.bufr").hs.max() == pytest.approx(14.36, abs=0.005)


def test_ghcn_keeps_every_maximum_of_its_159_lines(shared_data, table):
    months = (shared_data / "land/station/ghcn/USC00411885.dly").read_text().splitlines()
    maxima = [int(line[at : at + 5]) for line in months if line[17:21] == "TMAX" for at in range(21, 269, 8)]
    assert len(months) == 159
    assert table("land/station/ghcn/*").tmax.dropna().tolist() == [value / 10 for value in maxima if value != -9999]


def test_other_providers_daily_and_monthly_tables(table):
    days = table("land/hydrology/camels_cl*", platform="Cauquenes")
    assert (len(days), days.rain.mean()) == (14_975, pytest.approx(2.625, abs=5e-4))
    months = table("land/soil/spei_wichita*", platform="Wichita").set_index("time")
    assert (len(months), months.temperature["1980-07-01"]) == (382, pytest.approx(32.46, abs=0.005))


def test_the_global_winds_lack_one_cycle(shared_data):
    files = sorted(shared_data.glob(GLOBAL + "gfs/*/*"))
    times = [f"{time_of(decode(files[at].read_bytes(), 'gfs').grids[0]):%d %H}" for at in (0, 31, 32, -1)]
    assert (len(files), times) == (80, ["06 18", "10 15", "11 00", "16 21"])


@pytest.mark.parametrize(
    ("name", "variable", "shape"),
    [
        (NWP + "gfs_2013031106_multistep.grib1", "u10", (65, 15, 29)),
        (NWP + "era5_old_style_north_atlantic.nc", "u10", (2, 161, 321)),
        ("land/climate/HadISST_sst_5x5.nc", "sea_temperature", (372, 13, 57)),
        (CASES + "case_20050807/stage2/ST2ml2005080701.Grb_G212", "rain", (1, 129, 185)),
        (CASES + "case_20100101/ST4.2010010112.24h", "rain", (1, 154, 169)),
    ],
)
def test_times_rows_and_columns(read, name, variable, shape):
    fields = [field for field in read(name).grids if field.name == variable]
    assert (len({time_of(field) for field in fields}), *fields[0].shape) == shape


def test_the_gfs_index_tells_10_metres_from_10_millibars(shared_data):
    entries = read_index((shared_data / NWP / "gfs.20231104.t00z.pgrb2.0p25.f021.idx").read_bytes(), "idx")
    assert (len(entries), entries[587].span[0]) == (743, 428651621)
    assert spans_of(entries, ["UGRD:10 m above ground"]) == [entries[587].span]
    assert [start < 428651621 for start, _ in spans_of(entries, ["UGRD:10 mb"])] == [True]
    assert spans_of(entries, ["ICEC:surface"])[0][0] == 536041456


def test_the_range_of_a_real_index_is_that_field_of_its_file(shared_data):
    path = shared_data / NWP / "gfswave.t18z.atlocn.0p16.f001.grib2"
    (index,) = path.parent.glob("gfswave*.idx")
    (span,) = spans_of(read_index(index.read_bytes(), "idx"), ["HTSGW:surface"])
    part = path.read_bytes()[slice(*span)]
    (hs,) = decode(part, "range").grids
    assert (span[0], is_whole(part, span), hs.name, time_of(hs)) == (184546, True, "hs", pd.Timestamp("2023-08-23T19"))
    assert float(hs.max()) == pytest.approx(2.78)


def test_the_ecmwf_index(shared_data):
    entries = read_index((shared_data / NWP / "20231201000000-0h-oper-fc.index").read_bytes(), "ecmwf")
    assert (len(entries), spans_of(entries, ["10u"])) == (83, [(12086166, 12086166 + 363906)])


@pytest.mark.parametrize(
    ("name", "lat", "lon", "height"),
    [
        ("marine/bathymetry/etopo1_bed_0.1deg_global.nc", -40, -55, -1746),
        ("marine/bathymetry/etopo1_bed_0.1deg_global.nc", -45, -60, -162),
        ("marine/bathymetry/etopo1_bed_0.1deg_global.nc", -80, -120, -766),
        ("marine/bathymetry/etopo5_sw_atlantic.nc", -40, -55, -1674),
        (NORTH_SEA + "depth.nc", 53, 4, -27.49),
    ],
)
def test_relief(shared_data, name, lat, lon, height):
    with relief_file(shared_data / name) as (relief, positive_down):
        assert at(relief, lat, lon) * (-1 if positive_down else 1) == pytest.approx(
            height, abs=0.005 if positive_down else 0.5
        )


def test_ground_under_the_ice_sheet_is_not_sea():
    assert at(shipped_sea_floor(), -80, -120) == 0


def at(relief, lat, lon):
    column = np.abs((relief.lon.values - lon + 180) % 360 - 180).argmin()
    return float(relief.sel(lat=lat, method="nearest").isel(lon=column))
