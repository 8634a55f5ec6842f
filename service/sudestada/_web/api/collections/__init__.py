"""What EDR queries can be made of."""

from ...._pipeline.centre import Centre
from ...._store.observation_pages import kinds_reported
from ..errors import must_be_among
from .observed import Observed
from .seam import Collection
from .waves import WaveForecasts
from .weather_model import WeatherModel, feeds_with_grids


def all_collections(centre: Centre) -> list[Collection]:
    waves = WaveForecasts(centre)
    with centre.store.db.read() as connection:
        stored: list[Collection] = [Observed(centre, kind) for kind in kinds_reported(connection)]
        stored += [WeatherModel(centre, feed) for feed in feeds_with_grids(connection)]
    return [waves, *stored] if waves.instances(0, 1) else stored


def find_collection(centre: Centre, name: str) -> Collection:
    if name == "waves":  # also before its first cycle, so that it can say so
        return WaveForecasts(centre)
    known = {collection.id: collection for collection in all_collections(centre)}
    must_be_among("collection", name, known)
    return known[name]
