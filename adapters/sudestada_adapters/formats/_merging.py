"""One result from the members of a container."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ._seam import Decoded

_REPORT_KEY = ("platform", "time", "period_h", "report", "variant")


def merged(members: Sequence[tuple[str, Decoded]]) -> Decoded:
    """Each member comes with its place, which its rejections and notes then name."""
    whole = Decoded(format="+".join(dict.fromkeys(part.format for _, part in members if part.format)))
    tables: dict[str, list[pd.DataFrame]] = {}
    for place, part in members:
        for kind, table in part.observations.items():
            tables.setdefault(kind, []).append(table)
        whole.grids += part.grids
        whole.rejected += [replace(r, place=", ".join(filter(None, (place, r.place)))) for r in part.rejected]
        whole.notes += [f"{place}: {note}" if place else note for note in part.notes]
    whole.observations = {kind: _joined(kind, each) for kind, each in tables.items()}
    if lists := [part.platforms for _, part in members if part.platforms is not None]:
        whole.platforms = pd.concat(lists, ignore_index=True).drop_duplicates(ignore_index=True)
    return whole


def _joined(kind: str, tables: list[pd.DataFrame]) -> pd.DataFrame:
    if len(tables) == 1:
        return tables[0]
    spoken_of = [{*table.columns, *table.attrs.get("blank", ())} for table in tables]
    table = pd.concat(tables, keys=range(len(tables)))
    overlap_matters = "correction" in table or any(names != spoken_of[0] for names in spoken_of)
    if overlap_matters and kind not in ("sounding", "altimeter"):
        table = _completed(table, spoken_of)
    table = table.reset_index(drop=True)
    table.attrs = {"blank": sorted(set().union(*spoken_of) - set(table.columns))}
    return table


def _completed(table: pd.DataFrame, spoken_of: list[set[str]]) -> pd.DataFrame:
    """As if the members had come one by one: a later report keeps the variables that its member does not have."""
    if "correction" in table:  # it holds over the first report, whichever member comes first
        table = table.sort_values("correction", kind="stable", key=lambda numbers: numbers.fillna(0))
    member = pd.Series(table.index.get_level_values(0))
    table = table.reset_index(drop=True)
    report = table.groupby([name for name in _REPORT_KEY if name in table], dropna=False, sort=False).ngroup()
    for name in table.columns.drop(list(_REPORT_KEY), errors="ignore"):
        if name in ("lat", "lon"):
            table[name] = table[name].groupby(report).ffill()
        elif name != "flags":
            speaks = member.isin([number for number, names in enumerate(spoken_of) if name in names])
            speaker = pd.Series(table.index).where(speaks).groupby(report).ffill()
            table[name] = table[name].reindex(speaker.fillna(-1).astype(int)).set_axis(table.index)
    if "flags" in table:
        repeated = report.duplicated(keep=False)
        flags = table["flags"].fillna("")[repeated].groupby(report[repeated])
        table.loc[repeated, "flags"] = flags.transform(lambda each: " ".join(dict.fromkeys(" ".join(each).split())))
    return table[member == member.groupby(report).transform("last")]
