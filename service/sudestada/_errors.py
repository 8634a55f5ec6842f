"""The error that users see."""


class UserError(Exception):
    """Something that the user can put right. The message names the file, the place and the cause."""


def one_line(error: BaseException) -> str:
    """An unexpected error, short enough for a log line or a table cell."""
    cause = getattr(error, "orig", None) or error  # SQLAlchemy's own text would repeat the statement and its data
    text = " ".join(str(cause).split())[:500]
    return text if isinstance(error, UserError) else f"{type(cause).__name__}: {text}"
