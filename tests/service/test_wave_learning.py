"""Assimilation and the site correction through the daemon, on made-up winds and buoys."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from sudestada._requests.rerun import rerun_cycle
from sudestada._store import jobs
from sudestada.products import Job
from sudestada_models.waves import Mosaic
from support.bench import Bench
from support.made_up import wind_grib

HOUR = pd.Timedelta(hours=1)
CYCLES = pd.date_range("2020-01-01", periods=5, freq="6h")
LAST = CYCLES[-1]
WAVES = {
    "grids": [
        {"name": "outer", "south": -46, "north": -36, "west": -54, "east": -42, "resolution": 2},
        {"name": "inner", "south": -44, "north": -38, "west": -51, "east": -44, "resolution": 1},
    ],
    "sites": [
        {"name": "Port", "lat": -41, "lon": -47, "thresholds": [2.5, 6]},
        {"name": "Far", "lat": -37, "lon": -53},
    ],
    "assimilation": {"withhold": ["port-BUOY"]},
    "site_correction": {"fewest_cycles": 4},
    "forecast_hours": 9,
    "every_hours": 3,
    "grib2_every_hours": 0,
    "swells": 0,
    "spin_up_hours": 0,
    "checkpoint_hours": 4,
    "threads": 1,
}
BUOYS = {"Port-buoy": (-41, -47, 4.0), "Near": (-41, -48, 3.0), "Wild": (-41, -46, 9.0), "Ashore": (-30, -60, 2.0)}


def reports(times, scale=1.0):
    rows = (
        f"{name},{time:%Y-%m-%dT%H:%M:%S},{lat},{lon},{scale * hs + 0.01 * (time.hour % 5):.2f}\n"
        for time in times
        for name, (lat, lon, hs) in BUOYS.items()
    )
    return "station,time,lat,lon,hs\n" + "".join(rows)


def opened(bench, home=None, **products):
    """On a copy of a store, if one is given."""
    if home:
        shutil.copytree(home, bench.home, dirs_exist_ok=True)
    return bench.at("2020-01-03").open({"waves": WAVES} | products, languages=["en", "es"])


def run(bench, cycles):
    return bench.work(**{f"wind{cycle:%d%H}": wind_grib(cycle, [0, 3, 6, 9]) for cycle in cycles})


def last_cycle(bench):
    """All that it published: tables, files by their content, and the bulletins' text."""
    job = bench.job("waves", str(LAST))
    published = bench.rows("runs", job_id=job.id)[-1]
    bodies = {(row.subject, row.language): row.body for row in bench.rows("bulletins", job_id=job.id)}
    return json.loads(published.tables), json.loads(published.files), bodies


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    """With all that was observed up to the last cycle, and not a second more. An early copy is kept beside it."""
    with Bench(tmp_path_factory.mktemp("chain") / "whole") as bench:
        opened(bench).work(buoys=reports(pd.date_range(CYCLES[0], LAST, freq="h")))
        for cycle in CYCLES:
            run(bench, [cycle])
            if cycle == CYCLES[1]:
                shutil.copytree(bench.home, bench.home.with_name("early"))
        yield bench


def test_each_platform_has_its_fate_and_the_start_moves_towards_the_good_one(chain):
    before, last = chain.inputs.results("waves")[-2:]
    record = last.table("assimilation").set_index("platform")
    fates = {"Ashore": "off_grid", "Near": "used", "Port-buoy": "withheld", "Wild": "unlike_background"}
    assert (record.fate.to_dict(), set(record.n)) == (fates, {6})
    assert last.table("assimilated").platform.tolist() == ["Near"]
    start, later = before.dataset("fields-inner.nc").hs.sel(lat=-41, lon=-48).to_numpy()[:2]
    assert start == pytest.approx(3.0, abs=0.1)
    assert abs(record.background["Near"] - 3.02) > abs(start - 3.02) < abs(later - 3.02)


def test_the_bulletin_says_what_was_done_and_the_tables_keep_the_models_numbers(chain):
    last, (_, _, bodies) = chain.inputs.results("waves")[-1], last_cycle(chain)
    row = last.table().query("platform == 'Port' and lead_h == 3").iloc[0]
    assert row.hs == pytest.approx(last.dataset("fields-inner.nc").hs.sel(lat=-41, lon=-47)[1].item(), abs=0.006)
    assert row.corrected
    assert row.hs < row.hs_best < row.hs_high
    text = bodies["Port", "en"]
    assert "Observed heights assimilated: 6. Buoys and satellites that gave them: 1." in text
    assert "corrected for the model's recent errors at buoy Port-buoy" in text
    assert f"Highest significant height: {last.table().hs_best.max():.1f} m" in text
    line = [line.split() for line in text.splitlines() if line.startswith("01-02 03")][1]
    assert line[2:4] == [f"{row.hs:.1f}", f"{row.hs_best:.1f}c"]
    assert float(line[4]) <= row.hs_low < row.hs_high <= float(line[5])
    chances = last.table("chances").chance[2:4]
    assert line[6:] == [f"{row.recent_rmse:.2f}", *(f"{100 * chance:.0f}" for chance in chances)]
    assert "Where there is a dash, there is too little history." in text
    assert "en la boya Port-buoy" in bodies["Port", "es"]
    assert "too little history for an 80 % range" in bodies["Far", "en"]
    assert "ninguna boya" in bodies["Far", "es"]
    first = next(row.text for row in chain.bulletins("waves") if row.subject == "Port")
    assert "No observations were assimilated.\nHeights are the model's, with no site correction." in first


def test_no_later_observation_can_reach_a_forecast(chain, bench):
    """Believable heights from a second after the cycle change no byte. The same ones at the cycle's time do."""
    copy = opened(bench, chain.home)
    later = [LAST + pd.Timedelta(seconds=1), *pd.date_range(LAST + HOUR, periods=6, freq="h")]
    copy.work(later=reports(later, scale=1.2))
    assert rerun_cycle(copy.centre, "waves", LAST.to_pydatetime(), None)[0].endswith("the result is unchanged")
    assert last_cycle(copy) == last_cycle(chain)

    copy.work(in_time=reports([LAST], scale=1.2))
    assert last_cycle(copy) == last_cycle(chain), "a late observation by itself runs no cycle"
    rerun_cycle(copy.centre, "waves", LAST.to_pydatetime(), None)
    old, new = (each.inputs.results("waves")[-1].table() for each in (chain, copy))
    assert new.hs[0] > old.hs[0] + 0.1
    assert new.recent_rmse[1] != old.recent_rmse[1]


def test_after_an_outage_and_a_kill_the_numbers_are_those_of_an_unbroken_chain(chain, bench, monkeypatch):
    opened(bench, chain.home.with_name("early"))
    advance, visited = Mosaic.advance, []

    def advance_or_die(self, forcing, until):
        visited.append(until)
        if until == LAST - HOUR and visited.count(until) == 1:
            shutil.copytree(bench.home / "work", bench.home / "at the kill")
            raise SystemExit
        advance(self, forcing, until)

    with monkeypatch.context() as patch:
        patch.setattr(Mosaic, "advance", advance_or_die)
        waves = bench.centre.config.products["waves"]
        jobs_for = waves.jobs_for
        patch.setattr(waves, "jobs_for", lambda *given: [job for job in jobs_for(*given) if job.time == LAST])
        with pytest.raises(SystemExit):
            run(bench, CYCLES[2:])
        shutil.copytree(bench.home / "at the kill", bench.home / "work", dirs_exist_ok=True)
        killed_at = len(visited)
        bench.at("2020-01-03T00:01").work()
    assert visited[killed_at] == LAST - 5 * HOUR, "it resumed after the last whole analysis"
    assert len(bench.inputs.results("waves")) == 3
    assert last_cycle(bench)[1] == last_cycle(chain)[1]
    np.testing.assert_array_equal(*(each.inputs.results("waves")[-1].table().hs for each in (bench, chain)))

    assert last_cycle(bench)[2] != last_cycle(chain)[2], "the site correction lacks the missed forecasts"
    with bench.centre.store.db.write(jobs.JOBS_LOCK) as connection:
        jobs.request(connection, "waves", map(Job, CYCLES[2:4].to_pydatetime()), bench.clock.now())
    assert last_cycle(bench.work()) == last_cycle(chain)


def test_scores_say_which_platforms_were_assimilated(chain, bench):
    copy = opened(bench, chain.home, **{"wave-scores": {}}).work(more=reports([LAST + HOUR]))
    scores = copy.inputs.results("wave-scores")[-1]
    assert scores.table().query("lead_h == 0").set_index("assimilated").n.to_dict() == {False: 4, True: 2}
    buoys = scores.dataset("buoys.nc").to_dataframe()
    assert set(buoys[buoys.assimilated].platform) == {"Near"}
    lines = [line.split() for line in copy.bulletins("wave-scores")[-2].text.splitlines() if line.startswith("Buoys")]
    assert [line[-1] for line in lines] == ["no", "no", "yes", "yes"]
    assert rerun_cycle(copy.centre, "wave-scores", scores.job.time, None)[0].endswith("the result is unchanged")
