"""Everything that the stages share."""

from __future__ import annotations

import re
import uuid
from dataclasses import dataclass, field
from types import TracebackType
from typing import Any, Self

from .._bus.embedded import EmbeddedBus, return_to_outbox
from .._bus.rabbit import RabbitBus
from .._bus.seam import Bus
from .._clock import Clock
from .._config import Config
from .._errors import UserError
from .._logging import keep_secret
from .._store import Store, open_store
from .._store.marks import store_id
from ..products import RefusalError

_STARTS_WITH_KEY = re.compile(r"\w+[:.\[]")


class DecodedAhead(dict[tuple[bytes, str, str], bytes]):
    """What a replay has decoded before its time, pickled."""

    size = 0


@dataclass(frozen=True)
class Centre:
    config: Config
    clock: Clock
    store: Store
    bus: Bus
    process: str
    """Who holds its leases and messages."""
    memory: dict[Any, Any] = field(default_factory=dict)
    """For `Inputs.remembered`."""
    decoded_ahead: DecodedAhead = field(default_factory=DecodedAhead)

    @classmethod
    def open(cls, config: Config, clock: Clock, *, create: bool = True) -> Centre:
        keep_secret(config.secrets)
        store, process = open_store(config, create=create), uuid.uuid4().hex[:12]
        if not config.broker_url:
            return cls(config, clock, store, EmbeddedBus(store.db, clock, process), process)
        url = config.broker_url.get_secret_value()
        bus = RabbitBus(url, config.broker_tls, config.broker_exchange, store_id(store.db), synthetic=store.synthetic)
        return_to_outbox(store.db)
        return cls(config, clock, store, bus, process)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.bus.close()
        self.store.close()


def check_products(config: Config) -> None:
    for name, product in config.products.items():
        try:
            product.check()
        except RefusalError as error:
            table = "products" if hasattr(product, "name") else "programs"
            joint = "." if _STARTS_WITH_KEY.match(str(error)) else ": "
            raise UserError(f"{config.origin}: {table}.{name}{joint}{error}") from error
