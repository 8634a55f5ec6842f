"""None lost and none doubled. SUDESTADA_TEST_KILLS=100 gives the long form, and SUDESTADA_TEST_SEED another run."""

import os
import time
import tomllib

import pytest

from support.faults import CONFIGURATION, Site, contents, differences, disturb, known_files

KILLS = int(os.environ.get("SUDESTADA_TEST_KILLS", "5"))
SEED = int(os.environ.get("SUDESTADA_TEST_SEED", "1"))


@pytest.mark.parametrize("on_servers", [False, True], ids=["sqlite", "postgresql-rabbitmq"])
def test_a_disturbed_run_ends_as_an_undisturbed_one(bench, on_servers):
    files = known_files(rounds=max(KILLS // 2, 6))
    others = ["full disk", "clock ahead", *(["broker", "database"] if on_servers else [])] * (1 + KILLS // 30)
    others += ["low disk", "clock back", *(["broker loses all"] if on_servers else [])] * (KILLS // 40)
    with Site(on_servers) as site:
        site.supervise(0)
        bench.at("2021-01-01").open(tomllib.loads(CONFIGURATION)["products"])
        for name, data in files:
            bench.work(**{name: data})
        expected = contents(bench.centre)
        assert {product for product, *_ in expected["bulletins"]} == {"ducts", "soil", "waves"}
        assert "hs:" in expected["buoy"]
        assert expected["superseded"] > 0

        disturb(site, files, KILLS, others, SEED)
        began = time.monotonic()
        while not site.is_at_rest(len(files)):
            assert time.monotonic() < began + 180 + 3 * KILLS, site.logs()
            site.supervise(0.5)
        print(dict(site.done), f"{len(files)} files; at rest {time.monotonic() - began:.0f} s after the last fault")
        found = contents(site.centre)
        assert found == expected, differences(found, expected) + site.logs()
        posted = [copies for copies in site.receiver.events.values() if "bulletin" in copies[0]]
        assert all(copy == copies[0] for copies in posted for copy in copies)
        assert len({copies[0]["bulletin"] for copies in posted}) == len(posted) == len(expected["bulletins"])
        said = "".join(path.read_text() for path in site.folder.glob("log-*.txt"))
        print(f"{len(posted)} bulletins; {sum(map(len, posted)) - len(posted)} were posted again under the same id")
        # Python itself complains when a child is still starting as its parent is killed.
        assert [text[:3000] for text in said.split("Traceback")[1:] if "in spawn_main" not in text[:300]] == []
