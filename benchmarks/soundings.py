"""Sounding control, ducts and tropopause on real soundings: python benchmarks/soundings.py [DATA_FOLDER] [--speed].

It fails if a target is missed. With --speed, only the time is measured.
"""

import sys
import time
from collections import Counter
from pathlib import Path

import pandas as pd

from planted_errors import trial
from real_soundings import EZEIZA, OTHERS, soundings
from sudestada_models.sounding import ARGENTINE_LIMITS, GLOBAL_LIMITS, control_sounding, survey_ducts
from sudestada_models.tropopause import find_tropopauses


def speed(year: list[pd.DataFrame]) -> bool:
    start, start_cpu, answers = time.perf_counter(), time.process_time(), Counter[str]()
    for reported in year:
        levels = control_sounding(reported, ARGENTINE_LIMITS).levels
        answers[survey_ducts(levels).answer] += 1
        find_tropopauses(levels)
    seconds, cpu = time.perf_counter() - start, time.process_time() - start_cpu
    print(f"Control, ducts and tropopause of {len(year)} soundings: {seconds:.2f} s, {cpu:.2f} s of CPU (target 5 s)")
    print(f"Answers: {dict(answers)}")
    return cpu < 5


def altered_share(name: str, real: list[pd.DataFrame]) -> float:
    controlled = [
        control_sounding(levels, ARGENTINE_LIMITS if levels["platform"].iloc[0][:2] == "87" else GLOBAL_LIMITS)
        for levels in real
    ]
    altered = sum(each.altered > 0 for each in controlled)
    doubted = sum(bool(each.findings) and not each.altered for each in controlled)
    print(f"{name:30} {len(real):4} soundings, {altered:3} altered, {doubted:3} only doubted")
    return altered / len(real)


def located_share(name: str, real: list[pd.DataFrame], seed: int, scale: float = 1) -> float:
    """The least of any kind."""
    counts = trial(real, ARGENTINE_LIMITS if name == EZEIZA else GLOBAL_LIMITS, seed, scale)
    print(f"Planted in {name}, at {scale:g} times the size")
    for kind, count in (counts | {"all": sum(counts.values(), Counter[str]())}).items():
        located, corrected = (100 * count[key] / count["planted"] for key in ("located", "corrected"))
        print(f"  {kind:12} {count['planted']:5} planted, {located:5.1f} % located, {corrected:5.1f} % corrected")
    return min(count["located"] / count["planted"] for count in counts.values())


def main(data: Path, only_speed: bool) -> bool:
    year = soundings(data, EZEIZA)
    met = [speed(year)]
    if not only_speed:
        met.append(altered_share(EZEIZA, year) < 0.02)
        others = {pattern: soundings(data, pattern) for pattern in OTHERS}
        for pattern, real in others.items():
            altered_share(pattern, real)
        met.append(located_share(EZEIZA, year, seed=2017) >= 0.95)
        located_share(EZEIZA, year, seed=1982, scale=0.5)
        located_share("temp_fm35/temp_*.txt", others["temp_fm35/temp_*.txt"], seed=2020)
    return all(met)


if __name__ == "__main__":
    folders = [argument for argument in sys.argv[1:] if argument != "--speed"]
    sys.exit(not main(Path(folders[0] if folders else "../shared/data"), "--speed" in sys.argv))
