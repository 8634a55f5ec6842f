"""A folder on an FTP server."""

import ftplib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any
from urllib.parse import unquote

from pydantic import SecretStr

from ._receiving import Spool
from ._remote_folder import RemoteFolder, RemoteFolderSettings, SetUpError


class FtpSettings(RemoteFolderSettings):
    scheme = "ftp"

    username: str | None = None
    """With none here or in the address, the login is anonymous."""
    password: SecretStr | None = None
    name_encoding: str = "utf-8"


class Ftp(RemoteFolder[FtpSettings]):
    name = "ftp"
    settings_type = FtpSettings

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        from fsspec.implementations.ftp import FTPFileSystem

        settings, address = self.settings, self._address
        try:
            system = FTPFileSystem(
                address.hostname,
                address.port or 21,
                settings.username or unquote(address.username or ""),
                settings.password.get_secret_value() if settings.password else unquote(address.password or ""),
                timeout=settings.timeout_seconds,
                encoding=settings.name_encoding,
            )
        except ftplib.error_perm as error:
            raise SetUpError(f"the login was refused: {error}") from error
        with closing(system.ftp):
            try:
                yield system
            except UnicodeDecodeError as error:
                raise SetUpError(
                    'a name on the server is in another encoding; set name_encoding = "latin-1"'
                ) from error

    def _copy(self, system: Any, path: str, spool: Spool) -> None:
        try:
            system.ftp.retrbinary(f"RETR {path}", spool.write)  # fsspec's file objects reconnect for each block
        except (ftplib.error_perm, ftplib.error_temp) as error:
            raise (ConnectionError if str(error).startswith("42") else OSError)(str(error)) from error


SOURCE = Ftp
