"""Events by HTTP POST, signed as the Standard Webhooks specification has it, for consumers who have no broker."""

import base64
import hmac
import logging
from datetime import UTC, timedelta

import httpx

from sudestada_adapters.formats._text import excerpt
from sudestada_adapters.sources._politeness import BackOff

from .._bus.cloud_events import CONTENT_TYPE, cloud_event, matches, routing_key
from .._bus.embedded import EmbeddedBus
from .._bus.seam import Event
from .._errors import one_line
from .._logging import concerning
from .._store.marks import store_id
from .centre import Centre
from .feeds import FeedHealth

_log = logging.getLogger("sudestada")
QUEUE_PREFIX = "webhook:"
DELAYS = tuple(timedelta(seconds=s) for s in (2, 10, 60, 300, 1800, 7200, 21600, 43200, 86400, 86400))
_LONGEST_PAUSE_SECONDS = 60


def webhook_queues(centre: Centre) -> EmbeddedBus:
    """A queue in the database for each webhook."""
    hooks = {QUEUE_PREFIX + name: settings.events for name, settings in centre.config.webhooks.items()}

    def route(event: Event) -> list[str]:
        return [queue for queue, patterns in hooks.items() if any(matches(p, routing_key(event)) for p in patterns)]

    return EmbeddedBus(centre.store.db, centre.clock, centre.process, list(hooks), route, DELAYS)


class Webhook:
    """After a failure it pauses, so that a receiver that is down costs few events a try."""

    def __init__(self, centre: Centre, name: str) -> None:
        self._centre, self._name, self._settings = centre, QUEUE_PREFIX + name, centre.config.webhooks[name]
        self._queues, self._health = webhook_queues(centre), FeedHealth(centre, self._name)
        self._back_off = BackOff(1.0, _LONGEST_PAUSE_SECONDS)
        self._client: httpx.Client | None = None

    def step(self) -> bool:
        for message in [] if self._back_off.holds(self._name) else self._queues.receive(self._name):
            with concerning(event=message.event.id):
                cause = self._post(message.event)
                self._health.note(cause)
                if cause is None:
                    self._back_off.worked(self._name)
                    self._queues.acknowledge([message])
                    return True
                self._back_off.failed(self._name, cause)
                if not self._queues.retry(message, cause):
                    _log.error("%s: %s was set aside after all its tries", self._name, message.event.type)
        return False

    def close(self) -> None:
        if self._client:
            self._client.close()
            self._client = None

    def _post(self, event: Event) -> str | None:
        """Why it was not taken, if it was not."""
        store = self._centre.store
        body = cloud_event(event, store_id(store.db), synthetic=store.synthetic).encode()
        sent = str(int(self._centre.clock.now().replace(tzinfo=UTC).timestamp()))
        signature = hmac.digest(self._settings.key, f"{event.id}.{sent}.".encode() + body, "sha256")
        headers = {
            "Content-Type": CONTENT_TYPE,
            "webhook-id": event.id,
            "webhook-timestamp": sent,
            "webhook-signature": "v1," + base64.b64encode(signature).decode(),
        }
        self._client = self._client or httpx.Client(timeout=self._settings.timeout_seconds)
        try:
            with self._client.stream(
                "POST", self._settings.url.get_secret_value(), content=body, headers=headers
            ) as reply:
                start = next(reply.iter_text(200), "")  # the rest may be endless
        except httpx.HTTPError as error:
            return one_line(error)
        return None if reply.is_success else f"the receiver answers HTTP {reply.status_code} {excerpt(start, 200)}"
