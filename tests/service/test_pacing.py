from sudestada._pipeline.pacing import Pacing


def rests(jobs, seconds=1, pause=0):
    pacing, now, found = Pacing(), 0, []
    for job in jobs:
        pacing.note("soil", job, now, ended := now + seconds)
        now = ended
        while pacing.is_resting("soil", now):
            assert not pacing.is_resting("ducts", now)
            now += 1
        found.append(round(now - ended))
        now += pause
    return found


def test_a_job_that_is_asked_for_again_and_again_rests_ever_longer_until_another_comes():
    assert rests([1] * 8 + [2]) == [0, 0, 0, 2, 4, 8, 16, 16, 0]
    assert rests([1] * 6, seconds=50)[-1] == 120


def test_a_backlog_a_cheap_job_and_a_rare_repeat_never_rest():
    assert not any(rests(range(9)) + rests([1] * 9, seconds=0.05) + rests([1] * 9, pause=20))
