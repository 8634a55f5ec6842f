"""The error that users see."""

from ._logging import without_secrets


class UserError(Exception):
    """Something that the user can put right. The message names the file, the place and the cause."""


class OutageError(UserError):
    """A server or a disk cannot be used just now. Nothing is lost: the work waits."""


def one_line(error: BaseException) -> str:
    """An unexpected error, short enough for a log line or a table cell."""
    cause = getattr(error, "orig", None) or error  # SQLAlchemy's own text would repeat the statement and its data
    text = " ".join(without_secrets(str(cause)).split())[:500]
    return text if isinstance(error, UserError) else f"{type(cause).__name__}: {text}"
