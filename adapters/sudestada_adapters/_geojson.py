"""The features of a GeoJSON file."""

import json
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Feature(NamedTuple):
    properties: dict[str, Any]
    """Without those that are null or empty. A point's position is among them, as `lat` and `lon`."""
    polygons: list[list[NDArray[np.float64]]]
    """Each is its outer ring and then its holes, as rows of latitude and longitude."""


def read_features(data: bytes) -> list[Feature]:
    """A `ValueError` names the place and the cause."""
    try:
        document = json.loads(data)
    except UnicodeDecodeError as error:
        raise ValueError(f"byte {error.start} is not UTF-8, which GeoJSON must be saved in") from None
    is_one = isinstance(document, dict) and document.get("type") == "Feature"
    items = [document] if is_one else document.get("features") if isinstance(document, dict) else None
    if not isinstance(items, list) or not items:
        raise ValueError("it is not GeoJSON with features")
    features = []
    for number, item in enumerate(items, 1):
        try:
            features.append(_feature(item))
        except (AttributeError, IndexError, KeyError, TypeError):
            raise ValueError(f"feature {number}: its geometry or properties are not laid out as in GeoJSON") from None
        except ValueError as error:
            raise ValueError(f"feature {number}: {error}") from None
    return features


def _feature(item: dict[str, Any]) -> Feature:
    properties = {
        key.lower(): value for key, value in (item.get("properties") or {}).items() if value not in (None, "")
    }
    geometry = item.get("geometry") or {"type": None}
    if geometry["type"] == "Point":
        lat, lon = _positions([geometry["coordinates"]], 1)[0].tolist()
        return Feature({"lat": lat, "lon": lon} | properties, [])
    if geometry["type"] not in ("Polygon", "MultiPolygon"):
        return Feature(properties, [])
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    return Feature(properties, [[_positions(ring, 3) for ring in rings] for rings in polygons if rings])


def _positions(coordinates: list[list[float]], fewest: int) -> NDArray[np.float64]:
    positions = np.array([(point[1], point[0]) for point in coordinates], float)
    if len(positions) < fewest:
        raise ValueError("a ring has fewer than three corners")
    if not (np.abs(positions) <= (90, 360)).all():
        raise ValueError("its coordinates must be longitude and latitude in degrees, not projected ones")
    return positions
