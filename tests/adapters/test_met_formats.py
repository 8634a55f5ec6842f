import numpy as np
import pytest

from sudestada_adapters.formats import DecodeError, decode
from sudestada_adapters.formats._met_polygon import read_polygon
from support.made_up_models import met_line, pair_line

NOON = "2020-01-01T12:00"


def test_station_values_by_code_or_name_in_our_units():
    values = {11: 293.15, "PRMSL": 101320, "UGRD": 0, "034": -5, "SPFH": 0.01, "DPT": -9999}
    text = "".join(met_line("00123", NOON, *value) for value in values.items())
    text += met_line("00123", NOON, 61, 12, level=24) + met_line("00123", NOON, "APCP", 2, level="060000")
    for data in (text.encode(), text.replace("\n", "\r\n").replace(" ", "\t").encode("utf-16")):
        decoded = decode(data, "obs")
        (report,) = decoded.observations["station"].drop(columns=["time", "lat", "lon"]).to_dict("records")
        assert report == {"platform": "00123", "temperature": 20, "slp": 1013.2, "wind_speed": 5, "wind_dir": 0} | {
            "rain": 2,
            "rain_period_h": 6,
            "rain_24h": 12,
        }
        assert decoded.notes == ["left out 1 values of the variable 'SPFH'"]


def test_a_sounding_rises_from_the_ground_at_its_nominal_hour_also_without_the_quality_column():
    lines = [met_line("87576", "2020-01-01T11:20", 11, t, level=p, kind="ADPUPA") for p, t in ((500, 260), (850, 285))]
    levels = decode("".join(lines).replace("NA NA", "NA").encode(), "obs").observations["sounding"]
    assert levels[["pressure", "temperature"]].to_numpy().tolist() == [[850, 11.85], [500, -13.15]]
    assert (levels["time"] == NOON).all()


def test_bad_lines_are_named_and_the_others_kept():
    good = met_line("A", NOON, 11, 290)
    text = (
        good
        + met_line("B", NOON, 11, "290,5")
        + met_line("A", NOON, 11, 291)
        + good.replace("0101", "0231")
        + good[:-5]
    )
    decoded = decode(text.encode(), "obs")
    assert len(decoded.observations["station"]) == 1
    assert [str(reject) for reject in decoded.rejected] == [
        "line 2: its value, '290,5', is not a number",
        "line 3: an earlier line gives A another TMP for that time",
        "line 4: '20200231_120000' is not a time such as 20240131_120000",
        "line 5: it has 10 columns, not 11",
    ]
    assert decoded.rejected[-1].cut_short


def test_pairs_of_old_and_new_versions_and_each_its_own_variant():
    old = "V3.1 ETA 1080000 " + "20200101_120000 20200101_120000 000000 20200101_115000 20200101_115000 "
    old += "TMP P500 TMP P500 ADPUPA FULL LS_FIT 4 NA NA NA NA MPR 1 1 87576 -34.8 -58.5 500 5800 261.5 260 NA\n"
    pairs = decode((pair_line("A", 290, 289) * 2 + old).encode(), "x.stat").observations["pair"]
    assert pairs["variant"].is_unique
    assert pairs[
        ["platform", "model", "lead_h", "method", "forecast", "observed", "obs_offset_s"]
    ].to_numpy().tolist() == [
        *[["A", "WRF", 12, "bilinear", 290, 289, 0]] * 2,
        ["87576", "ETA", 108, "least-squares 2", 261.5, 260, -600],
    ]


def test_a_pair_that_is_cut_off_is_not_believed():
    line = pair_line("A", 290, 289.75)
    decoded = decode((line + line[: line.index("9.75")]).encode(), "x.stat")
    assert (len(decoded.observations["pair"]), decoded.rejected[0].cut_short) == (1, True)
    with pytest.raises(DecodeError, match="left out 1 lines that are not matched pairs"):
        decode(line.replace("MPR", "SL1L2").encode(), "x.stat")


def test_polygons():
    assert read_polygon(b"Pampa h\xfameda\r\n-30 -65\n-30, -57\n\n-39 -60\n") == (
        "Pampa_húmeda",
        [(-30, -65), (-30, -57), (-39, -60)],
    )
    for text, message in {
        "A\n1 2\n-120 35\n": "line 3.*latitude comes first",
        "A\n1,5 2,5\n": "line 2",
        "A\n": "three",
    }.items():
        with pytest.raises(DecodeError, match=message):
            read_polygon(text.encode())


def test_real_observations(shared_data):
    folder = shared_data / "land/verification"
    levels = decode((folder / "point_stat/sample_ascii_obs.txt").read_bytes(), "x").observations["sounding"]
    assert (len(levels), levels.platform.nunique()) == (427, 5)  # one level is there twice
    assert levels.iloc[0][["platform", "pressure", "temperature", "height"]].tolist() == ["72365", 837, -0.1, 1618]
    gauges = decode((folder / "case_20100101/precip24_2010010112.ascii").read_bytes(), "x").observations["station"]
    assert (len(gauges), gauges.set_index("platform").rain["3CLO3"], *np.unique(gauges.rain_period_h)) == (
        1836,
        22.61,
        24,
    )
