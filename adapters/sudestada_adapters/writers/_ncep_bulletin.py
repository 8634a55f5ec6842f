"""Wave trains at a site in the layout of NCEP's `.bull` files, whose directions are where waves go to."""

from datetime import datetime

import pandas as pd

LOWEST_TRAIN = 0.15
_COLUMNS = 6
_RULE = " +-------+-----------+" + "-----------------+" * _COLUMNS
_HEADER = [
    _RULE,
    " | day & |  Hst  n x |" + "    Hs   Tp  dir |" * _COLUMNS,
    " |  hour |  (m)  - - |" + "    (m)  (s) (d) |" * _COLUMNS,
    _RULE,
]
_KEY = [
    "Hst : significant height of the whole sea.",
    f"n   : trains above {LOWEST_TRAIN} m.",
    "x   : those of them that have no column.",
    "Hs  : significant height of a train.",
    "Tp  : its peak period.",
    "dir : the direction that it travels TOWARDS.",
    "*   : wind sea.",
]


def ncep_bulletin(
    name: str,
    position: tuple[float, float],
    model: str,
    cycle: datetime,
    totals: "pd.Series[float]",
    trains: pd.DataFrame,
) -> str:
    """`totals` is Hs by time. `trains` has `time`, `train`, `wind_sea`, `hs`, `tp` and `wave_dir` (coming from)."""
    lat, lon = position[0], (position[1] + 180) % 360 - 180
    label = "".join(letter if letter.isprintable() and letter not in " |()" else "_" for letter in name)
    lines = [
        f"  Location : {label:<10} ({abs(lat):5.2f}{'S' if lat < 0 else 'N'} {abs(lon):6.2f}{'W' if lon < 0 else 'E'})",
        f"  Model    : {model}",
        f"  Cycle    : {cycle:%Y%m%d} {cycle.hour:2d} UTC",
        "",
        *_HEADER,
    ]
    column_of: dict[int, int] = {}
    for time, total in zip(pd.DatetimeIndex(totals.index), totals, strict=True):
        now = trains[(trains["time"] == time) & (trains["hs"] > LOWEST_TRAIN)].sort_values("hs", ascending=False)
        shown = {row["train"]: row for row in now.head(_COLUMNS).to_dict("records")}
        column_of = {train: column for train, column in column_of.items() if train in shown}
        cells = [" " * 17] * _COLUMNS
        for train, row in shown.items():
            column = column_of.setdefault(train, min(set(range(_COLUMNS + 1)) - set(column_of.values())))
            towards = round(row["wave_dir"] + 180) % 360
            cells[column] = f" {'*' if row['wind_sea'] else ' '}{row['hs']:5.2f} {row['tp']:4.1f} {towards:3d} "
        height = " " * 5 if pd.isna(total) else f"{total:5.2f}"
        counts = f"{len(now):2d}{len(now) - len(shown) or '':2}"
        lines.append(f" | {time.day:2d} {time.hour:2d} |{height} {counts} |{'|'.join(cells)}|")
    return "\n".join([*lines, _RULE, *(" " * 75 + line for line in _KEY)]) + "\n"
