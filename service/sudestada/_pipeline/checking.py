"""Quality control of what was decoded."""

from sudestada_adapters.formats import Decoded
from sudestada_models.quality import flag_out_of_range


def checked(decoded: Decoded) -> Decoded:
    decoded.observations = {kind: flag_out_of_range(table, kind) for kind, table in decoded.observations.items()}
    return decoded
