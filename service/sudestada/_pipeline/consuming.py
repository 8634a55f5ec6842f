"""Taking a message from a queue, and what happens when handling it fails."""

import logging
from collections.abc import Callable

from .._bus.seam import RETRY_DELAYS, Received
from .._errors import one_line
from .centre import Centre

_log = logging.getLogger("sudestada")


def consume(centre: Centre, queue: str, handle: Callable[[Centre, Received], None]) -> bool:
    """Handle one message, and acknowledge it only after its effects are committed. Return whether there was one."""
    message = centre.bus.receive(queue)
    if message is None:
        return False
    try:
        handle(centre, message)
    except Exception as error:
        fate = "set aside" if message.attempts > len(RETRY_DELAYS) else "to be tried again"
        about = {name: value for name, value in message.event.data.items() if name != "text"}
        _log.error("%s %s failed, %s: %s", message.event.type, about, fate, one_line(error))
        _log.debug("the failure in full", exc_info=True)
        centre.bus.retry(message, one_line(error))
    else:
        centre.bus.acknowledge(message)
    return True
