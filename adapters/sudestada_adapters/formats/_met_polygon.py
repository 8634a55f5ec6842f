"""A mask in MET's `.poly` format: a name, then a latitude and a longitude on each line."""

from ._met_cells import number
from ._seam import DecodeError
from ._text import as_text, excerpt


def read_polygon(data: bytes) -> tuple[str, list[tuple[float, float]]]:
    """The name is empty if the file starts with a vertex."""
    name, vertices = "", list[tuple[float, float]]()
    for place, line in enumerate(as_text(data).split("\n"), 1):
        if not (row := line.partition("#")[0].replace(",", " ").replace(";", " ").split()):
            continue
        try:
            if len(row) != 2:
                raise DecodeError(f"{excerpt(line)} is not a latitude and a longitude, with decimal points")
            lat, lon = number(row[0], "latitude"), number(row[1], "longitude")
        except DecodeError as error:
            if name or vertices:
                raise DecodeError(f"line {place}: {error}") from None
            name = "_".join(row)
            continue
        if not (abs(lat) <= 90 and abs(lon) <= 360):
            raise DecodeError(f"line {place}: {excerpt(line)} is not a position; the latitude comes first")
        vertices.append((lat, lon))
    if len(set(vertices)) < 3:
        raise DecodeError("a polygon needs three vertices")
    return name, vertices
