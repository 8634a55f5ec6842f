"""A folder on an SFTP server, whose key must be known beforehand."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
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
        key, is_locked = _private_key(key_file, password) if key_file else (None, False)
        if known_hosts.is_file():
            _trust(client, known_hosts)
        try:
            client.connect(
                address.hostname,
                address.port or 22,
                settings.username or unquote(address.username or "") or None,
                None if is_locked else password or None,  # a key's passphrase is not for the server to see
                pkey=key,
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


def _private_key(path: Path, password: str) -> tuple[Any, bool]:
    """The key, and whether it took the password to open it."""
    import paramiko

    for passphrase in dict.fromkeys((None, password.encode() or None)):
        with suppress(paramiko.SSHException, paramiko.UnknownKeyType, ValueError, TypeError):
            return paramiko.PKey.from_path(path, passphrase), passphrase is not None
    raise SetUpError(f"key_file: {path} is not a private key in OpenSSH's or PEM form, or `password` does not open it")


def _trust(client: Any, known_hosts: Path) -> None:
    """Line by line, as paramiko gives up on a whole file for one line with a marker such as @cert-authority."""
    from paramiko.hostkeys import HostKeyEntry, InvalidHostKey

    lines = [line.split() for line in known_hosts.read_text(errors="replace").splitlines()]
    revoked = {words[3] for words in lines if words[:1] == ["@revoked"] and len(words) > 3}
    for words in lines:
        if len(words) >= 3 and words[0][0] not in "#@" and words[2] not in revoked:
            with suppress(InvalidHostKey, ValueError):
                entry = HostKeyEntry.from_line(" ".join(words))
                for name in entry.hostnames if entry else ():
                    client.get_host_keys().add(name, words[1], entry.key)


SOURCE = Sftp
