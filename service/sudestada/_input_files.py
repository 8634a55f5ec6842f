"""Files and folders named on the command line."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from sudestada_adapters.sources._folder import files_under, printable

from ._config_tables import NAME
from ._errors import UserError


@dataclass(frozen=True)
class InputFile:
    path: Path
    name: str
    """The path from the folder that was given, which tells apart files that have the same name."""
    feed: str | None = None

    def read(self) -> bytes:
        try:
            return self.path.read_bytes()
        except OSError as error:
            raise UserError(f"{printable(self.path)}: {error.strerror}") from error


def input_files(paths: Iterable[Path]) -> list[InputFile]:
    """The files given, and those in and below the folders given."""
    found: list[InputFile] = []
    for path in paths:
        errors: list[OSError] = []
        if not path.exists():
            raise UserError(f"{printable(path)}: no such file or folder")
        inside = (
            [InputFile(file, printable(file.relative_to(path))) for file in files_under(path, errors)]
            if path.is_dir()
            else None
        )
        if errors:
            raise UserError(f"{errors[0].filename}: {errors[0].strerror}")
        if inside == []:
            raise UserError(f"{printable(path)}: the folder has no files")
        found += inside or [InputFile(path, printable(Path(path.name)))]
    return found


def files_in_feeds(arguments: Iterable[Path]) -> list[InputFile]:
    """The same, where `FEED=PATH` names their feed. A path that exists is always a path."""
    found: list[InputFile] = []
    for argument in arguments:
        feed, equals, path = str(argument).partition("=")
        if not equals or "/" in feed or os.path.lexists(argument):
            found += input_files([argument])
        elif NAME.fullmatch(feed) and path:
            found += [replace(file, feed=feed) for file in input_files([Path(path)])]
        else:
            form = "FEED=PATH, with a name of letters, digits, dots, dashes and underscores"
            raise UserError(f"{printable(argument)}: no such file or folder, nor is it {form}")
    return found
