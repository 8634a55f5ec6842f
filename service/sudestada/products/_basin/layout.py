"""The basin that the settings and their GeoJSON file describe."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from sudestada_adapters._geojson import read_features
from sudestada_models.basin import PARAMETERS, Divide, Network, SubBasin
from sudestada_models.basin._forcing import Doubles, Polygons, area_km2, points_in

from .._seam import RefusalError
from .settings import BasinSettings, DivideSettings, SubBasinSettings

_OF_STATIONS = {"lat", "lon", "rain_gauges", "river_gauge"}
_NOT_IN_THE_STATE = {"geojson", "last_day", "forecast_days", "wait_hours", "max_gap_days"}
_OTHER_NAMES = ("nombre", "id")


class Layout:
    """`own` and `points` are in the order of the network."""

    def __init__(self, settings: BasinSettings, base: Path) -> None:
        self._subbasins, self._divides = list(settings.subbasins), list(settings.divides)
        self.outlines: dict[str, Polygons] = {}
        self.ignored: set[str] = set()
        data = self._read(base / settings.geojson) if settings.geojson else b""
        if settings.area_km2:
            self._subbasins = [SubBasinSettings(name="basin", area_km2=settings.area_km2)]
        if not self._subbasins:
            raise RefusalError("it needs the basin: set area_km2, geojson or subbasins")
        subbasins = [one.model_dump(exclude=_OF_STATIONS) for one in self._subbasins]
        for own in subbasins:
            own["parameters"] = settings.parameters | own["parameters"]
        try:
            divides = [Divide(**divide.model_dump()) for divide in self._divides]
            self.network = Network([SubBasin(**own) for own in subbasins], divides)
        except ValueError as error:
            raise RefusalError(f"{settings.geojson}: {error}" if settings.geojson else str(error)) from None
        by_name = {one.name: one for one in self._subbasins}
        self.own = [by_name[name] for name in self.network.names]
        self.points = [self._points(one) for one in self.own]
        described = settings.model_dump_json(exclude=_NOT_IN_THE_STATE).encode()
        self.setup = hashlib.sha256(described + data).hexdigest()[:12]
        """A stored state serves only the setup that made it."""

    def _points(self, one: SubBasinSettings) -> Doubles:
        if one.name in self.outlines:
            return points_in(self.outlines[one.name])
        return np.empty((0, 2)) if one.lat is None else np.array([[one.lat, one.lon]], float)

    def _read(self, file: Path) -> bytes:
        try:
            features = read_features(data := file.read_bytes())
        except (OSError, ValueError) as error:
            raise RefusalError(f"{file}: {getattr(error, 'strerror', error)}") from None
        for number, (properties, polygons) in enumerate(features, 1):
            try:
                self._add(properties, polygons, number)
            except ValidationError as error:
                first = error.errors()[0]
                place = "".join(f"{part}: " for part in first["loc"])
                raise RefusalError(f"{file}: feature {number}: {place}{first['msg']}") from None
        return data

    def _add(self, properties: dict[str, Any], polygons: Polygons, number: int) -> None:
        """Files from a GIS have properties of their own, so an unknown one is only noted."""
        kind = DivideSettings if "between" in properties else SubBasinSettings
        known = {key: value for key, value in properties.items() if key in kind.model_fields}
        self.ignored |= properties.keys() - {*known, *PARAMETERS, *_OTHER_NAMES, "name"}
        if kind is DivideSettings:
            self._divides.append(DivideSettings(**known))
            return
        nested = known.pop("parameters") if isinstance(known.get("parameters"), dict) else {}
        implied = {
            "name": next((properties[key] for key in _OTHER_NAMES if key in properties), number),
            "parameters": {key: value for key, value in properties.items() if key in PARAMETERS} | nested,
        }
        self._subbasins.append(
            SubBasinSettings(**implied | ({"area_km2": area_km2(polygons)} if polygons else {}) | known)
        )
        if polygons:
            self.outlines[self._subbasins[-1].name] = polygons
