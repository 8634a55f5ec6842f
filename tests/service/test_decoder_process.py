"""A decoder that crashes, hangs or takes all memory, offered through an entry point."""

from pathlib import Path

import pytest

from sudestada._input_files import input_files
from sudestada._pipeline.decoding import DECODER
from sudestada._replay import Replay
from support import made_up

FAULTY = """
import ctypes, pathlib, resource
from sudestada_adapters.formats import DecodeError

class Faulty:
    name = "faulty"

    def recognises(self, item, options):
        with pathlib.Path(__file__).with_name("seen").open("a") as log:
            print(item.name, file=log)
        return item.data.startswith(b"\\0FAULT")

    def decode(self, item, options):
        print("a library's chatter")
        if item.name == "crash":
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            ctypes.string_at(0)
        if item.name == "hang":
            ctypes.PyDLL(None).sleep(600)
        raise DecodeError(str(len(bytearray(2**31))))

FORMAT = Faulty()
"""


@pytest.fixture
def faulty(tmp_path, monkeypatch):
    """Returns the names that the decoder's process has looked at."""
    folder = tmp_path / "package"
    (folder / "faulty-1.dist-info").mkdir(parents=True)
    (folder / "faulty-1.dist-info/METADATA").write_text("Name: faulty\nVersion: 1\n")
    (folder / "faulty-1.dist-info/entry_points.txt").write_text("[sudestada.formats]\nfaulty = faulty:FORMAT\n")
    (folder / "faulty.py").write_text(FAULTY)
    monkeypatch.syspath_prepend(folder)
    DECODER.close()
    yield lambda: Path(folder, "seen").read_text().split()
    DECODER.close()


def test_a_crash_and_a_glutton_are_quarantined_and_the_next_item_is_read(bench, faulty):
    bench.open(limits={"decode_memory_mb": 1024})
    bench.work(crash=b"\0FAULT 1", glutton=b"\0FAULT 2", wind=made_up.wind_grib("2020-01-01", [0]))
    crash, glutton, wind = bench.rows("items")
    assert (crash.state, crash.cause) == ("quarantined", "the decoder crashed on it (Segmentation fault)")
    assert glutton.cause == "decoding needs more than limits.decode_memory_mb (1024)"
    assert (wind.state, wind.reports) == ("accepted", 2)


def test_a_replay_outlives_a_hang_and_decodes_each_file_once(bench, faulty, tmp_path):
    (tmp_path / "hang").write_bytes(b"\0FAULT")
    (tmp_path / "wind").write_bytes(made_up.wind_grib("2020-01-01", [0]))
    for name, seconds in (("wind", 600), ("hang", 0.5)):
        player = Replay(bench.open(limits={"decode_seconds": seconds}).centre, "replay")
        player.run(arrivals := player.arrivals(input_files([tmp_path / name])))
        assert len(arrivals) == 1
    assert [item.cause for item in bench.rows("items")] == [
        None,
        "decoding was stopped after limits.decode_seconds (0.5)",
    ]
    assert faulty() == ["wind", "hang"]
