"""Many messages under one wait for the broker's confirms, as it then writes them to its disk together."""

from collections.abc import Iterable
from typing import Any, NamedTuple

_LOOK_SECONDS = 1.0


class Outgoing(NamedTuple):
    exchange: str
    routing_key: str
    body: str | bytes
    properties: Any
    mandatory: bool


class Confirms:
    """A blocking channel would wait for each confirm in turn, so this uses the asynchronous one beneath it."""

    def __init__(self, channel: Any) -> None:
        self._channel, self._beneath = channel, channel._impl
        self._sent, self._unconfirmed = 0, set[int]()
        self._refusal: Exception | None = None
        self._beneath.confirm_delivery(self._on_answer, lambda frame: None)
        self._beneath.add_on_return_callback(self._on_return)

    def send(self, messages: Iterable[Outgoing]) -> None:
        """Returns once the broker has them all, and else raises one of pika's errors."""
        from pika.exceptions import ChannelWrongStateError

        for message in messages:
            self._beneath.basic_publish(*message)
            self._sent += 1
            self._unconfirmed.add(self._sent)
        while self._unconfirmed:
            if not self._channel.is_open:
                raise ChannelWrongStateError("it closed the channel before it had confirmed all messages")
            self._channel.connection.process_data_events(_LOOK_SECONDS)
        if self._refusal:
            raise self._refusal

    def _on_answer(self, frame: Any) -> None:
        from pika.exceptions import NackError
        from pika.spec import Basic

        answer = frame.method
        if isinstance(answer, Basic.Nack):
            self._refusal = NackError([])
        if answer.multiple:
            self._unconfirmed = {tag for tag in self._unconfirmed if tag > answer.delivery_tag}
        self._unconfirmed.discard(answer.delivery_tag)
        if not self._unconfirmed:
            self._channel.connection.call_later(0, lambda: None)  # ends the wait in `send`

    def _on_return(self, _channel: Any, *returned: Any) -> None:
        """It comes before the message's confirm."""
        from pika.adapters.blocking_connection import ReturnedMessage
        from pika.exceptions import UnroutableError

        self._refusal = UnroutableError([ReturnedMessage(*returned)])
