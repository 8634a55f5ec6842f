"""The guard for low disk: new data wait at their source, so that what has come can still be stored and published."""

import shutil

from .centre import Centre

_MB = 2**20


def free_bytes(centre: Centre) -> int:
    """The least on the disks of `home`, the files and SQLite. A server's own disk cannot be seen from here."""
    database = centre.store.db.file
    places = {centre.config.home, centre.store.files.folder, database and database.parent}
    existing = (next(path for path in (place, *place.parents) if path.exists()) for place in places if place)
    return min(shutil.disk_usage(path).free for path in existing)


def lack_of_room(centre: Centre, coming_bytes: int = 0) -> str | None:
    free, least = free_bytes(centre) / _MB, centre.config.limits.least_free_mb
    if free - coming_bytes / _MB >= least:
        return None
    coming = f" for {coming_bytes / _MB:.0f} MB more" if coming_bytes > _MB else ""
    return f"the disk has {free:.0f} MB free, too little{coming} with limits.least_free_mb ({least:g})"
