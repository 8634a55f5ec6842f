"""WIS2 over TLS, on a Mosquitto that the tests start, and SFTP with key files."""

import getpass
import json
import os
import shutil
import socket
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path

import paramiko
import pytest
import trustme
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from paho.mqtt.publish import single

from sudestada_adapters.sources._seam import SOURCES
from support import file_servers
from support.command import eventually
from support.polling import NOW, poll

OPENSSH, PEM = serialization.PrivateFormat.OpenSSH, serialization.PrivateFormat.TraditionalOpenSSL


def source(**table):
    kind = SOURCES[table.pop("source")]
    return closing(kind(kind.settings_type(**table), Path()))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def mosquitto(folder, certified_name):
    """Gives its port, and the file of the authority that certified it."""
    if not (program := shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")):
        pytest.skip("the program mosquitto is not installed")
    authority, port = trustme.CA(), free_port()
    authority.cert_pem.write_to_path(folder / "authority.pem")
    authority.issue_cert(certified_name).private_key_and_cert_chain_pem.write_to_path(own := folder / "broker.pem")
    (folder / "mosquitto.conf").write_text(
        f"user {getpass.getuser()}\nallow_anonymous true\nlistener {port} 127.0.0.1\ncertfile {own}\nkeyfile {own}\n"
    )
    with subprocess.Popen([program, "-c", folder / "mosquitto.conf"], stderr=subprocess.DEVNULL) as broker:
        try:
            eventually(lambda: is_listening(port), 10)
            yield port, str(folder / "authority.pem")
        finally:
            broker.terminate()


def wis2(url):
    return source(source="wis2", brokers=[url], topics=["made-up/#"], allowed_hosts=[])


def test_a_notification_comes_over_tls(tmp_path, monkeypatch):
    with mosquitto(tmp_path, "127.0.0.1") as (port, authority), wis2(f"mqtts://127.0.0.1:{port}") as feed:
        monkeypatch.setenv("SSL_CERT_FILE", authority)
        assert (feed.check(NOW), poll(feed, {})) == (None, [])
        properties = {"data_id": "a", "pubtime": "2020-01-01T00:00Z", "content": {"encoding": "utf-8", "value": "one"}}
        payload = json.dumps({"properties": properties, "links": [{"rel": "canonical", "href": ""}]})
        single("made-up/data", payload, qos=1, hostname="127.0.0.1", port=port, tls={"ca_certs": authority})
        assert [item.data for item in eventually(lambda: poll(feed, {}), 10)] == [b"one"]


@pytest.mark.parametrize(
    ("name", "is_known", "cause"),
    [("127.0.0.1", False, "unable to get local issuer"), ("other.test", True, "mismatch")],
)
def test_a_broker_whose_certificate_is_not_trusted_is_refused_with_the_cause(
    tmp_path, monkeypatch, name, is_known, cause
):
    with mosquitto(tmp_path, name) as (port, authority), wis2(f"mqtts://127.0.0.1:{port}") as feed:
        if is_known:
            monkeypatch.setenv("SSL_CERT_FILE", authority)
        problem = feed.check(NOW)
    assert (type(problem), "its certificate is not trusted" in problem, cause in problem) == (str, True, True)


@pytest.fixture
def sftp(tmp_path, monkeypatch):
    """A feed's settings without a login, the keys that the server takes, and the passwords that it was sent."""
    keys, passwords = [], []

    def by_key(self, username, key):
        return paramiko.AUTH_SUCCESSFUL if key.get_base64() in keys else paramiko.AUTH_FAILED

    def by_password(self, username, password):
        passwords.append(password)
        return paramiko.AUTH_FAILED

    monkeypatch.setattr(file_servers._Login, "check_auth_publickey", by_key)
    monkeypatch.setattr(file_servers._Login, "check_auth_password", by_password)
    with file_servers.sftp(tmp_path) as (table, put):
        put("file", b"one")
        yield table | {"password": None, "key_file": tmp_path / "key", "settle_seconds": 0}, keys, passwords


def write_key(path, key, form=OPENSSH, passphrase=None):
    """Returns its public half, as a server lists it."""
    lock = serialization.BestAvailableEncryption(passphrase.encode()) if passphrase else serialization.NoEncryption()
    if passphrase and form == OPENSSH:
        lock = OPENSSH.encryption_builder().kdf_rounds(1).build(passphrase.encode())
    path.write_bytes(key.private_bytes(serialization.Encoding.PEM, form, lock))
    public = key.public_key().public_bytes(serialization.Encoding.OpenSSH, serialization.PublicFormat.OpenSSH)
    return public.split()[1].decode()


@pytest.mark.parametrize(
    ("make", "form", "passphrase"),
    [
        (ed25519.Ed25519PrivateKey.generate, OPENSSH, None),
        (ed25519.Ed25519PrivateKey.generate, OPENSSH, "contraseña"),
        (lambda: rsa.generate_private_key(65537, 2048), OPENSSH, None),
        (lambda: rsa.generate_private_key(65537, 2048), PEM, "contraseña"),
        (lambda: ec.generate_private_key(ec.SECP256R1()), PEM, None),
    ],
)
def test_a_key_file_logs_in(sftp, make, form, passphrase):
    table, keys, _ = sftp
    keys.append(write_key(table["key_file"], make(), form, passphrase))
    with source(**table | {"password": passphrase}) as feed:
        assert [item.data for item in poll(feed, {})] == [b"one"]


def test_what_is_wrong_with_a_key_is_named_and_its_passphrase_is_not_sent(sftp):
    table, _, passwords = sftp

    def problem(password=None):
        with source(**table | {"password": password}) as feed:
            found = feed.check(NOW)
            assert type(found) is str  # for the user to put right, not a passing failure
            return found

    assert "does not exist" in problem()
    public = write_key(table["key_file"], ed25519.Ed25519PrivateKey.generate(), passphrase="right")
    assert "the login was refused" in problem("right")
    assert "`password` does not open it" in problem()
    assert "`password` does not open it" in problem("wrong")
    table["key_file"].write_text(f"ssh-ed25519 {public}\n")
    assert "is not a private key" in problem()
    assert passwords == []


def test_known_hosts_as_openssh_keeps_it(sftp):
    table, keys, _ = sftp
    keys.append(write_key(table["key_file"], ed25519.Ed25519PrivateKey.generate()))
    known = Path(table["known_hosts"])
    host, kind, key = known.read_text().split()
    lines = f"# mine\n@cert-authority *.test ssh-ed25519 {keys[0]}\n{paramiko.HostKeys.hash_host(host)} {kind} {key}\n"
    with source(**table) as feed:
        known.write_text(lines)
        assert feed.check(NOW) is None
        known.write_text(f"{lines}@revoked * {kind} {key}\n")
        assert "its key is not the one in" in feed.check(NOW)
