import re
from typing import ClassVar

import pandas as pd
import pytest
from matplotlib.figure import Figure

from sudestada._clock import SystemClock
from sudestada._config import build_config
from sudestada._errors import UserError
from sudestada._one_shot import run_product
from sudestada.products import Label, Plot
from sudestada.products._seam import PRODUCTS
from sudestada_adapters import Settings
from support.small_product import Total


class Gauges(Settings):
    factor: float = 1
    offset: float = 0


class Lender(Total):
    name, settings_type = "lender", Gauges


class Borrowed(Settings):
    gauges: Gauges = Gauges()


class Drawn(Total):
    name, settings_type = "drawn", Borrowed
    borrows: ClassVar = {"gauges": "lender"}

    def run(self, job, inputs, workspace):
        output = super().run(job, inputs, workspace)
        output.tables = {**output.tables, "gauges": pd.DataFrame([dict(self.settings.gauges)])}
        output.files = [workspace.folder / "note.txt"]
        output.files[0].write_text("kept")
        return output

    def plots(self, result, inputs):
        return [Plot("../rain", Label("Rain", "Lluvia"), lambda language: Figure((1, 1)))]


@pytest.fixture
def days(tmp_path, monkeypatch):
    monkeypatch.setitem(PRODUCTS.entries, "drawn", Drawn)
    monkeypatch.setitem(PRODUCTS.entries, "lender", Lender)
    rows = "".join(f"A,2020-01-{day:02d},{day / 100}\n" for day in range(1, 13))
    (tmp_path / "days.csv").write_text("station,date,rain\n" + rows)
    return [tmp_path / "days.csv"]


def test_out_gets_all_that_was_made_and_says_what_was_not_drawn(days, tmp_path):
    _, notes = run_product("drawn", days, {}, None, out=tmp_path / "out")
    count = {end: len(list((tmp_path / "out").glob(end))) for end in ("*.csv", "*.en.txt", "*-note.txt", "*.png")}
    assert count == {"*.csv": 2, "*.en.txt": 12, "*-note.txt": 12, "*.png": 10}
    assert notes == ["only the last 10 jobs were drawn, and 2 were not"]
    assert len(pd.read_csv(tmp_path / "out" / "total.csv")) == 12


def test_a_bulletin_in_out_is_issued_now_and_not_by_the_simulated_clock(days, tmp_path):
    before = SystemClock().now()
    run_product("drawn", days, {}, None, out=tmp_path / "out")
    issued = re.search(r"issued (.*) UTC", next(tmp_path.glob("out/*.en.txt")).read_text())[1]
    assert pd.Timestamp(before).floor("min") <= pd.Timestamp(issued) <= SystemClock().now()


def test_a_wrong_product_table_or_folder_is_named(days):
    with pytest.raises(UserError, match=r"'drown'; the nearest valid one is 'drawn', of airglow, basin, .*waves"):
        run_product("drown", days, {}, None)
    with pytest.raises(UserError, match=r"--table: .*'gauge'.*gauges"):
        run_product("drawn", days, {}, None, table="gauge")
    with pytest.raises(UserError, match=r"--out .*days\.csv: File exists"):
        run_product("drawn", days, {}, None, out=days[0])


def test_borrowed_settings_fill_in_what_a_product_does_not_set(days, tmp_path):
    products = {"drawn": {"gauges": {"offset": 1}}, "lender": {"factor": 2, "offset": 5}}
    assert build_config({"products": products}).products["drawn"].settings.gauges == Gauges(factor=2, offset=1)
    (tmp_path / "c.toml").write_text("[products.lender]\nfactor = 2\noffset = 5\n")
    table, _ = run_product("drawn", days, {"gauges": {"offset": 1}}, tmp_path / "c.toml", table="gauges")
    assert table.iloc[0].tolist() == [2, 1]
    with pytest.raises(UserError, match=r"products\.lender\.factor"):
        build_config({"products": products | {"lender": {"factor": "x"}}})


def test_only_a_single_table_without_a_station_takes_its_name(days, tmp_path):
    files = [tmp_path / "Azul.csv", tmp_path / "more.csv"]
    for day, file in enumerate(files, 1):
        file.write_text(f"date,rain\n2020-01-0{day},2\n")
    table, notes = run_product("drawn", files[:1], {}, None)
    assert (table.total.tolist(), notes) == ([2], ["Azul.csv: it names no station, so it is called Azul"])
    with pytest.raises(UserError, match=r"Azul\.csv: .*set `platform`"):
        run_product("drawn", files, {}, None)
