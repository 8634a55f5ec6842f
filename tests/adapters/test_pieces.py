"""Reading in pieces, and building tables without pandas' help, give what the plain way gives."""

import tracemalloc
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sudestada_adapters.formats import _decode, _ndbc, _table_rows, _text, _text_column, decode
from sudestada_adapters.formats._arrays import arrays_of, table_of_rows

NDBC = "#YY MM DD hh mm WDIR WSPD WVHT PRES\n"


@given(
    st.text("aé€\n\r\xa0\ufeff\x1a", max_size=30),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]),
    st.integers(1, 7),
)
def test_lines_are_those_of_the_whole_text(text, encoding, size):
    data = ("first" + text).encode(encoding, "ignore")
    whole = _text.as_text(data).split("\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_text, "_PIECE", size)
        assert list(_text.text_lines(data)) == whole


@pytest.mark.parametrize(
    "text",
    [
        # Only the last rows show the order of the date and the decimal mark.
        "estacion;fecha;hora;temp\r\n"
        + "".join(f"Añatuya;{day:02}/02/2020;{hour}00;{day}\r\n" for day in range(1, 13) for hour in (6, 18))
        + 'Añatuya;13/02/2020;600;x\r\n"Río\r\nCuarto";13/02/2020;600;1,5\r\nAñatuya;14/02',
        NDBC
        + "".join(f"2020 01 {day:02} 00 00 NE 5 1.{day} {'MM' if day > 9 else 1010}\n" for day in range(20, 0, -1))
        + "2020 13 01 00 00 NE 5 1.0 MM\n2020 01",
    ],
    ids=["table", "ndbc"],
)
def test_a_file_in_pieces_is_the_same_file(text, monkeypatch):
    whole = decode(text.encode(), "41001.txt")
    monkeypatch.setattr(_decode, "_LARGE", 0)
    monkeypatch.setattr(_text, "_PIECE", 61)
    for module in (_ndbc, _table_rows, _text_column):
        monkeypatch.setattr(module, "ROWS_IN_A_PIECE", 3)
    pieces = decode(text.encode(), "41001.txt")
    ((kind, table),) = whole.observations.items()
    assert len(table) >= 20
    pd.testing.assert_frame_equal(pieces.observations[kind], table)
    assert [reject.cut_short for reject in whole.rejected] == [False, True]
    assert pieces.rejected == whole.rejected


@pytest.mark.parametrize(("header", "row"), [(NDBC, "2020 01 01 00 00 90 5 1 MM"), ("id,time,hs\n", "A,2020-01-01,1")])
def test_a_long_file_is_never_held_as_text(header, row):
    data = (header + (row + "\n" + "#" * 20_000 + "\n") * 400).encode()
    decode(data[:30_000], "41001.txt")
    tracemalloc.start()
    try:
        assert len(decode(data, "41001.txt").observations["buoy"]) == 400
        assert tracemalloc.get_traced_memory()[1] < len(data) / 2
    finally:
        tracemalloc.stop()


CELLS = st.sampled_from([1, 2.5, None, np.nan, "a", True, datetime(2020, 1, 1)])


@given(st.lists(st.fixed_dictionaries({"a": CELLS}, optional={"b": CELLS}), min_size=1, max_size=3))
def test_a_table_of_rows_is_as_pandas_makes_it(rows):
    pd.testing.assert_frame_equal(table_of_rows(rows), pd.DataFrame(rows))


def test_columns_are_found_without_the_shortcut(monkeypatch):
    table = pd.DataFrame({"a": ["x", None], "b": pd.array([1, None]), "c": pd.to_datetime(["2020", "2021"])})
    quickly = repr(arrays_of(table))
    monkeypatch.setattr(pd.DataFrame, "_iter_column_arrays", None)
    assert repr(arrays_of(table)) == quickly
