"""A folder on an SFTP server, whose key must be known beforehand."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pydantic import SecretStr

from ._remote_folder import RemoteFolder, RemoteFolderSettings, SetUpError, missing_extra


class SftpSettings(RemoteFolderSettings):
    scheme = "sftp"

    username: str | None = None
    password: SecretStr | None = None
    """The account's, or the key file's."""
    key_file: Path | None = None
    known_hosts: Path = Path("~/.ssh/known_hosts")


class Sftp(RemoteFolder[SftpSettings]):
    name = "sftp"
    settings_type = SftpSettings

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            import paramiko
            from fsspec.implementations.sftp import SFTPFileSystem
        except ImportError as error:
            raise missing_extra("sftp", "paramiko") from error
        logging.getLogger("paramiko").setLevel(logging.CRITICAL)  # it would repeat each failure with a traceback
        with closing(paramiko.SSHClient()) as client:
            self._log_in(client)

            class OnOurClient(SFTPFileSystem):  # type: ignore[misc]
                """fsspec's own connection would trust any host key."""

                cachable = False

                def _connect(self) -> None:
                    self.ftp = client.open_sftp()

            system = OnOurClient(self._address.hostname)
            system.ftp.get_channel().settimeout(self.settings.timeout_seconds)
            yield system

    def _log_in(self, client: Any) -> None:
        import paramiko

        settings, address = self.settings, self._address
        known_hosts = self.base / settings.known_hosts.expanduser()
        key_file = self.base / settings.key_file.expanduser() if settings.key_file else None
        password = settings.password.get_secret_value() if settings.password else unquote(address.password or "")
        untrusted = f"its key is not the one in {known_hosts}; verify it, and add it with ssh-keyscan"
        if key_file and not key_file.is_file():
            raise SetUpError(f"key_file: {key_file} does not exist")
        if not (key_file or password):
            raise SetUpError("set `key_file` or `password`")
        if known_hosts.is_file():
            client.load_system_host_keys(str(known_hosts))
        try:
            client.connect(
                address.hostname,
                address.port or 22,
                settings.username or unquote(address.username or "") or None,
                password or None,
                key_filename=str(key_file) if key_file else None,
                timeout=settings.timeout_seconds,
                allow_agent=False,
                look_for_keys=False,
            )
        except paramiko.AuthenticationException as error:
            raise SetUpError("the login was refused") from error
        except paramiko.SSHException as error:
            if isinstance(error, paramiko.BadHostKeyException) or "known_hosts" in str(error):
                raise SetUpError(untrusted) from error
            raise


SOURCE = Sftp
