"""Servers that belong to one test, which may therefore stop them."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pika
import psutil
import psycopg
import pytest

from .command import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


def _program(name, *patterns):
    found = [path for pattern in patterns for path in sorted(Path("/").glob(f"{pattern}/{name}"), reverse=True)]
    return str(found[0]) if found else shutil.which(name) or pytest.skip(f"no {name} program to start")


def kill_tree(process):
    with suppress(psutil.NoSuchProcess):
        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


@contextmanager
def open_folder():
    """One that another user can reach, as PostgreSQL will not run as root."""
    with tempfile.TemporaryDirectory(prefix="sudestada-test-") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@contextmanager
def small_disk(folder, megabytes):
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m,mode=755", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("no small disk to fill: mounting one needs root")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


class _Server:
    process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        """Unless it runs. It does not wait."""
        if self.process is None or self.process.poll() is not None:
            with self.log.open("a") as log:
                self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **self.options)

    def kill(self):
        if self.process and self.process.poll() is None:
            kill_tree(self.process)

    def wait_until_up(self):
        eventually(lambda: self.start() or self.answers())
        return self


class OwnPostgres(_Server):
    def __init__(self, data, log, certificate=None):
        port, self.data, self.log = free_port(), data, log
        self.url = f"postgresql://postgres@127.0.0.1:{port}/postgres"
        self.options = {"cwd": "/"} | ({"user": "postgres"} if os.geteuid() == 0 else {})
        programs = Path(_program("initdb", "usr/lib/postgresql/*/bin")).parent
        data.mkdir()
        self._give(data)
        initdb = [
            programs / "initdb",
            "-D",
            data,
            "-U",
            "postgres",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "-N",
            "--wal-segsize=1",
        ]
        subprocess.run(initdb, check=True, capture_output=True, **self.options)
        settings = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "max_wal_size=16MB", "min_wal_size=2MB"]
        settings += ["shared_memory_type=mmap", "dynamic_shared_memory_type=mmap"]
        if certificate:
            certificate.private_key_and_cert_chain_pem.write_to_path(both := data / "server.pem")
            both.chmod(0o600)
            self._give(both)
            settings += ["ssl=on", f"ssl_cert_file={both}", f"ssl_key_file={both}"]
        self.command = [programs / "postgres", "-D", data, "-p", str(port), *(f"--{each}" for each in settings)]

    def _give(self, path):
        if "user" in self.options:
            os.chown(path, *pwd.getpwnam("postgres")[2:4])

    def __exit__(self, *_):
        """Asked, so that it frees its shared memory."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait()

    def answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url, connect_timeout=3):
            return True


class OwnRabbit(_Server):
    def __init__(self, folder, authority=None):
        """With a certificate authority it also listens for TLS, and there asks for a client's certificate."""
        port, self.tls_port, mapper = free_port(), free_port(), free_port()
        self.url, self.data, self.log = f"amqp://guest:guest@127.0.0.1:{port}/%2F", folder / "data", folder / "log.txt"
        folder.mkdir()
        lines = [f"listeners.tcp.1 = 127.0.0.1:{port}", "distribution.listener.interface = 127.0.0.1"]
        if authority:
            authority.cert_pem.write_to_path(folder / "ca.pem")
            authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(folder / "server.pem")
            lines += [f"listeners.ssl.1 = 127.0.0.1:{self.tls_port}", f"ssl_options.cacertfile = {folder}/ca.pem"]
            lines += [f"ssl_options.{name}file = {folder}/server.pem" for name in ("cert", "key")]
            lines += ["ssl_options.verify = verify_peer", "ssl_options.fail_if_no_peer_cert = true"]
        (folder / "rabbitmq.conf").write_text("\n".join(lines) + "\n")
        (folder / "plugins").write_text("[].\n")
        settings = {
            "NODENAME": f"sudestada-{port}@localhost",
            "DIST_PORT": free_port(),
            "CONFIG_FILE": folder / "rabbitmq.conf",
            "CONF_ENV_FILE": folder / "none",
            "ENABLED_PLUGINS_FILE": folder / "plugins",
            "MNESIA_BASE": self.data,
            "LOG_BASE": folder,
            "LOGS": "-",
            "SERVER_ADDITIONAL_ERL_ARGS": "+S 1:1 +sbwt none +sbwtdcpu none +sbwtdio none -start_epmd false",
        }
        environment = {"PATH": os.environ["PATH"], "HOME": str(folder), "LANG": "C.UTF-8", "ERL_EPMD_PORT": str(mapper)}
        self.options = {"cwd": folder, "env": environment | {f"RABBITMQ_{k}": str(v) for k, v in settings.items()}}
        self.command = [_program("rabbitmq-server", "usr/lib/rabbitmq/bin")]
        # Erlang would otherwise start a name server that outlives the test.
        self._mapper = subprocess.Popen([_program("epmd"), "-port", str(mapper), "-address", "127.0.0.1"])

    def __exit__(self, *_):
        self.kill()
        kill_tree(self._mapper)

    def lose_all_data(self):
        self.kill()
        shutil.rmtree(self.data, ignore_errors=True)

    def answers(self):
        with suppress(Exception), pika.BlockingConnection(pika.URLParameters(self.url)):
            return True
