"""Any damage to a sounding, buoy, BUFR or GRIB file gives reports that can be stored, or a clear error."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudestada._store.reports import reports_of, with_parts_merged
from sudestada_adapters.formats import DecodeError
from support import made_up
from support.sea_and_air import TEXTS, lambert_wind, read, synop_bufr, temp_bufr

SAMPLES = {name: text.encode() for name, text in TEXTS.items()} | {
    "41001.txt": made_up.ndbc(("2020-01-01T01:00", 2.5), ("2020-01-01T00:00", "MM")),
    "sounding.html": made_up.sounding(),
    "days.csv": made_up.station_days("2020-01-01", "2020-01-05"),
    "reports.bufr": synop_bufr() + temp_bufr([925, 850], [760, 1480]),
    "regular.grib2": made_up.wind_grib("2020-01-01T06:00", [0]),
    "lambert.grib2": b"".join(lambert_wind()),
}
JUNK = st.binary(max_size=6) | st.text('0123456789/-.,;=e" \n', max_size=6).map(str.encode)


@pytest.mark.parametrize("name", SAMPLES)
@given(share=st.floats(0, 1), length=st.none() | st.integers(0, 30), junk=JUNK)
def test_damage(name, share, length, junk):
    check(name, int(share * len(SAMPLES[name])), len(junk) if length is None else length, junk)


def check(name, start, length, junk):
    try:
        decoded = read(SAMPLES[name][:start] + junk + SAMPLES[name][start + length :], name)
    except DecodeError as error:
        cause = str(error)
    else:
        cause = " ".join(map(str, decoded.rejected))
        for kind, table in decoded.observations.items():
            assert table[["platform", "time"]].notna().all(axis=None)
            json.dumps([report for _, report in reports_of(kind, table)], allow_nan=False)
            assert "part" not in table or len(with_parts_merged(table))
    assert "decoder failed" not in cause
    assert "recognising the format failed" not in cause
