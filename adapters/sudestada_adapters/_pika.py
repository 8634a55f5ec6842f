"""What all uses of pika share."""

import logging
import ssl
import warnings
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

from pydantic import model_validator

from ._settings import Settings

FORM = "must be of the form amqp://USER:PASSWORD@HOST/VHOST, or amqps://"
_LONGEST_BLOCK_SECONDS = 30
"""A broker that is short of memory or disk blocks those who publish."""


class Tls(Settings):
    """For amqps://. The server's certificate is always checked, by default against the system's authorities."""

    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None

    @model_validator(mode="after")
    def _key_needs_certificate(self) -> Self:
        if self.key_file and not self.cert_file:
            raise ValueError("`key_file` needs `cert_file`")
        return self

    def starting_from(self, base: Path) -> "Tls":
        return Tls(**{key: base / path.expanduser() for key, path in self if path})


def is_broker_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("amqp", "amqps") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def connection_parameters(url: str, tls: Tls) -> Any:
    """Raises `ValueError` with a text that does not repeat the address, which holds a password."""
    import pika

    logging.getLogger("pika").setLevel(logging.CRITICAL)  # it would repeat each failure with a traceback
    warnings.filterwarnings("ignore", "BlockingConnection is deprecated")  # pika before 1.5 has no other
    try:
        if not is_broker_address(url):
            raise ValueError(url)
        parameters = pika.URLParameters(url)
    except (ValueError, TypeError, SyntaxError, IndexError, OSError):
        raise ValueError(FORM) from None
    parameters.blocked_connection_timeout = parameters.blocked_connection_timeout or _LONGEST_BLOCK_SECONDS
    if urlsplit(url).scheme == "amqp" and tls != Tls():
        raise ValueError("must start with amqps:// for its certificates to be used")
    if urlsplit(url).scheme == "amqps" and (tls != Tls() or "ssl_options" not in urlsplit(url).query):
        parameters.ssl_options = pika.SSLOptions(_context(tls), parameters.host)
    return parameters


def _context(tls: Tls) -> ssl.SSLContext:
    file = tls.ca_file
    try:
        context = ssl.create_default_context(cafile=file)
        if file := tls.cert_file:
            context.load_cert_chain(file, tls.key_file)
    except OSError as error:
        raise ValueError(f"cannot use the certificate {file}: {error.strerror}") from None
    return context
