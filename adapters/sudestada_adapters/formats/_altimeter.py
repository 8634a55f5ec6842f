"""Along-track wave heights and winds of satellite altimeters, in NetCDF."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._altimeter_layouts import LAYOUTS, Layout
from ._arrays import table_from
from ._netcdf_content import dataset_of, dates_of, numbers_of, variables_of
from ._reports import placed, provider_flags
from ._seam import Decoded, DecodeError, DecodeOptions, Item

_MISSION = re.compile(r"(jason|sentinel|cryosat)[ _-]?(\d[a-d]?)", re.IGNORECASE)


class Altimeter:
    name = "altimeter"

    def recognises(self, item: Item, options: DecodeOptions) -> bool:
        return _layout_of(variables_of(item)) is not None

    def decode(self, item: Item, options: DecodeOptions) -> Decoded:
        found = variables_of(item)
        layout = _layout_of(found)
        assert layout
        along_track = {path for path, dims in found.items() if dims == found[layout.time]}
        paths = {ours: path for ours, names in layout.variables.items() if (path := _first(names, along_track))}
        flags = along_track & {*layout.bad, *layout.bad_hs, *layout.bad_wind}
        values, attributes = _read(item, layout.time, [*paths.values(), *flags])

        def marked(rules: dict[str, tuple[int, ...]]) -> NDArray[Any]:
            each = [np.isin(values[path], bad) for path, bad in (layout.bad | rules).items() if path in flags]
            return np.asarray(np.any([np.zeros(len(table), bool), *each], axis=0))

        columns = {ours: values.pop(path).round(6 if ours in ("lat", "lon") else 3) for ours, path in paths.items()}
        table = table_from({"time": values.pop(layout.time).copy()} | columns)
        table = provider_flags(table, {"hs": marked(layout.bad_hs), "wind_speed": marked(layout.bad_wind)})
        decoded = Decoded()
        table = placed(table, ["time", "lat", "lon"], decoded.rejected)
        decoded.observations = {"altimeter": table.assign(platform=options.platform or _mission(attributes))}
        return decoded


def _first(names: str, present: Iterable[str]) -> str | None:
    return next((name for name in names.split("|") if name in present), None)


def _layout_of(variables: dict[str, tuple[str, ...]]) -> Layout | None:
    for layout in LAYOUTS:
        if len(track := variables.get(layout.time, ())) == 1:
            along_track = {path for path, dims in variables.items() if dims == track}
            if all(_first(layout.variables[ours], along_track) for ours in ("lat", "lon", "hs")):
                return layout
    return None


def _read(item: Item, time: str, paths: list[str]) -> tuple[dict[str, NDArray[Any]], dict[Any, Any]]:
    """The variables by their paths, and the file's global attributes."""
    values, attributes = {}, {}
    for group in {"", *(path.rpartition("/")[0] for path in (time, *paths))}:
        with dataset_of(item, group) as dataset:
            attributes[group] = dataset.attrs
            for path in (time, *paths):
                if path.rpartition("/")[0] == group:
                    values[path] = (dates_of if path == time else numbers_of)(dataset[path.rpartition("/")[2]])
    if len({len(column) for column in values.values()}) > 1:
        raise DecodeError("its groups have different numbers of points")
    return values, attributes[""]


def _mission(attributes: dict[Any, Any]) -> str:
    """One spelling for a satellite, whichever product names it: "Jason-2" for "OSTM/Jason-2" and "JASON-2"."""
    in_title = re.match(r"(\S+) altimeter", str(attributes.get("title", "")))
    name = str(
        attributes.get("mission_name") or attributes.get("platform") or (in_title[1] if in_title else "")
    ).strip()
    if not name:
        raise DecodeError("no global attribute `platform` or `mission_name` names the satellite; set `platform`")
    found = _MISSION.search(name)
    return f"{found[1].title().replace('Cryosat', 'CryoSat')}-{found[2].upper()}" if found else name


FORMAT = Altimeter()
