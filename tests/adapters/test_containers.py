"""Gzip, zip, GTS framing and bulletins' months, on made-up files."""

import gzip
import io
import tracemalloc
import zipfile
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudestada_adapters.formats import DecodeError, DecodeOptions, Item, decode
from sudestada_adapters.formats._bulletin_time import bulletin_time
from sudestada_adapters.formats._containers import Unpacker
from sudestada_adapters.formats._gts import split_bulletins
from support import made_up
from support.packing import bulletin, zipped

BUOY = made_up.ndbc(("2020-01-01T00:00", 2.5))
WIND = made_up.wind_grib("2020-01-01", [0])


def test_every_member_of_a_zip_is_read_under_its_own_name():
    inner = zipped({"41003.txt": BUOY})
    members = {"a/41001.txt": BUOY, "41002.txt.GZ": gzip.compress(BUOY), "in.zip": inner, "__MACOSX/._x": b"\0"}
    decoded = decode(zipped(members | {"wind": WIND}), "all.zip")
    assert decoded.observations["buoy"].platform.tolist() == ["41001", "41002", "41003"]
    assert (len(decoded.grids), decoded.rejected, decoded.format) == (2, [], "ndbc+grib")


def test_a_bad_member_is_named_and_costs_no_other():
    data = zipped(
        {"41001.txt": BUOY, "41002.txt": BUOY.replace(b"2.5", b"7.7"), "README": b"Hello"}, zipfile.ZIP_STORED
    )
    decoded = decode(data.replace(b"7.7", b"9.9"), "all.zip")
    assert decoded.observations["buoy"].hs.tolist() == [2.5]
    damaged, other = decoded.rejected
    assert (damaged.place, damaged.cut_short, other.place, other.cut_short) == ("41002.txt", True, "README", False)
    assert "CRC" in damaged.cause


def test_members_that_speak_of_the_same_report_complete_each_other():
    rain = b"station,time,rain\nA,2020-01-01T12:00,4\nB,2020-01-01T12:00,1\n"
    warmth = b"station,time,temperature\nA,2020-01-01T12:00,21\n"
    table = decode(zipped({"rain.csv": rain, "warmth.csv": warmth}), "x").observations["station"].set_index("platform")
    assert table[["rain", "temperature"]].fillna(-1).T.to_dict("list") == {"A": [4, 21], "B": [1, -1]}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({}), "the zip file is empty"),
        (zipped({"41001.txt": BUOY})[:-30], "the zip file is truncated or damaged"),
        (zipped({"a": b"?", "b": b"?"}), r"^a: unknown format.*and 1 more; no member could be read"),
        (zipped({"41001.txt": BUOY}, zipfile.ZIP_BZIP2), "41001.txt: it is packed by zip method 12"),
        (gzip.compress(zipped({"x": gzip.compress(zipped({"y": gzip.compress(BUOY)}))})), r"deepest_nesting \(4\)"),
    ],
    ids=["empty", "cut", "unknown", "bzip2", "nested"],
)
def test_what_cannot_be_opened_says_why(data, cause):
    with pytest.raises(DecodeError, match=cause):
        decode(data, "item")


def test_limits_hold_for_all_members_together():
    data = zipped({f"4100{n}.txt.gz": gzip.compress(BUOY * 2000) for n in range(3)})
    with pytest.raises(DecodeError, match=r"more than largest_unpacked_mb \(1\)"):
        decode(data, "x", DecodeOptions(largest_unpacked_mb=1))
    with pytest.raises(DecodeError, match=r"more members than most_members \(2\)"):
        decode(data, "x", DecodeOptions(most_members=2))


def test_a_gzip_that_unpacks_past_the_limit_is_refused_without_being_kept():
    data = gzip.compress(bytes(2**20)) * 400
    tracemalloc.start()
    with pytest.raises(DecodeError, match="largest_unpacked_mb"):
        decode(data, "x", DecodeOptions(largest_unpacked_mb=300))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100 * 2**20


def members(data):
    return [member.content.data for member in Unpacker(DecodeOptions()).members(Item("x", data))]


def test_a_large_gzip_comes_out_whole():
    assert members(gzip.compress(b"x" * 2**20) * 33) == [b"x" * 2**20 * 33]


def test_a_workbook_is_left_whole():
    import openpyxl

    openpyxl.Workbook().save(file := io.BytesIO())
    assert members(zipped({"book.xlsx": file.getvalue()})) == [file.getvalue()]


@pytest.mark.parametrize("prefix", [b"", b"0000123400", b"****0000001234****\n"])
def test_binary_bulletins_lose_their_framing(prefix):
    later = made_up.wind_grib("2020-01-01", [3])
    bodies = (WIND, b"NIL", later)
    data = b"".join(prefix + bulletin("HUXA98 KWBC 010000", body) for body in bodies)
    assert split_bulletins(data) == [("", WIND + later)]
    assert len(decode(data, "x").grids) == 4


def test_a_cut_binary_bulletin_is_passed_on_to_be_reported():
    data = bulletin("HUXA98 KWBC 010000", WIND)
    assert split_bulletins(data + data[:-20]) == [("", WIND + WIND[:-16])]


def test_text_is_left_alone_unless_its_bulletins_are_of_several_kinds():
    synop = bulletin("SMAG01 SABM 011200", b"AAXX 01121\r\r\n87999 32970 00000 10150=")
    metar = bulletin("SAAG01 SABM 011200", b"METAR SAXX 011200Z 09005KT CAVOK 15/10 Q1015=")
    assert split_bulletins(synop * 2) == [("", synop * 2)]
    parts = dict(split_bulletins(synop + metar + bulletin("HUXA98 KWBC 010000", WIND) + synop))
    assert [parts[f"among its {kind} bulletins"].count(b"=") for kind in ("SYNOP", "METAR")] == [2, 1]
    assert parts["among its GRIB bulletins"] == WIND


def test_a_mixed_file_gives_the_reports_of_every_kind_of_bulletin():
    synop = bulletin("SMAG01 SABM 011200", b"AAXX 01121\r\r\n87999 32970 00000 10150=")
    metar = bulletin("SAAG01 SABM 011200", b"METAR SAXX 011200Z 09005KT CAVOK 14/10 Q1015=")
    temp = bulletin("USAG01 SABM 011200", b"TTAA 01121 87999 99010 16050 09005 85500 10050 27010=")
    decoded = decode(metar + temp + synop, "x", DecodeOptions(month="2020-01"))
    assert decoded.observations["station"].set_index("platform").temperature.to_dict() == {"SAXX": 14, "87999": 15}
    assert (decoded.observations["sounding"].temperature.tolist(), decoded.rejected) == ([16, 10], [])


def test_a_correction_holds_whichever_member_it_is():
    first = bulletin("SMAG01 SABM 011200", b"AAXX 01121\r\r\n87999 32970 00000 10150=")
    correction = bulletin("SMAG01 SABM 011200 CCA", b"AAXX 01121\r\r\n87999 32970 00000 10250=")
    for order in ((first, correction), (correction, first)):
        decoded = decode(zipped(dict(zip("ab", order, strict=True))), "x", DecodeOptions(month="2020-01"))
        assert decoded.observations["station"].temperature.tolist() == [25]


def test_real_bufr_bulletins_lose_their_framing(shared_data):
    ((_, data),) = split_bulletins((shared_data / "land/sounding/bufr/IUSD40_OKLI.bufr").read_bytes())
    assert (data[:4], data.count(b"7777BUFR"), data[-4:]) == (b"BUFR", 3, b"7777")


@given(st.data())
def test_a_damaged_container_gives_reports_or_a_clear_error(draw):
    samples = [zipped({"41001.txt": BUOY, "b.gz": gzip.compress(BUOY, mtime=0)}), bulletin("SMAG01 SABM 011200", BUOY)]
    data = bytearray(draw.draw(st.sampled_from(samples)))
    for at, value in draw.draw(st.lists(st.tuples(st.integers(0, len(data) - 1), st.integers(0, 255)), max_size=6)):
        data[at] = value
    try:
        outcome = decode(bytes(data), "41001").format
    except DecodeError as error:
        outcome = str(error)
    assert outcome


@pytest.mark.parametrize(
    ("name", "month", "day", "expected"),
    [
        ("x", "2020-02", 29, "2020-02-29T12"),
        ("x", "arrival", 1, "2024-03-01T12"),
        ("x", "arrival", 2, "2024-02-02T12"),
        ("x", "arrival", 31, "2024-01-31T12"),
        ("A_SMAG01SABM311200_C_SABM_20230101000500_1.txt", None, 31, "2022-12-31T12"),
        ("A_SMAG01SABM311200_C_SABM_20230101000500_1.txt", "arrival", 31, "2022-12-31T12"),
    ],
)
def test_a_bulletin_gets_its_month(name, month, day, expected):
    item = Item(name, b"", received_at=datetime(2024, 3, 1, 11))
    assert bulletin_time(item, DecodeOptions(month=month), day, 12) == datetime.fromisoformat(expected)


@pytest.mark.parametrize(("month", "cause"), [(None, "set `month`"), ("2021-02", "has no day 29")])
def test_a_month_is_never_guessed(month, cause):
    with pytest.raises(DecodeError, match=cause):
        bulletin_time(Item("x", b"", received_at=datetime(2024, 3, 1)), DecodeOptions(month=month), 29, 12)
