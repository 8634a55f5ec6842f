"""FTP, SFTP and S3 servers on loopback. Each gives a feed's settings, and a function that puts a file on it."""

import os
import socket
import threading
from contextlib import contextmanager, suppress

import paramiko

USER, PASSWORD = "forecaster", "hunter2"


def _putting_into(folder):
    def put(name, data):
        (folder / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "data" / name).write_bytes(data)

    return put


@contextmanager
def ftp(folder):
    from pyftpdlib.authorizers import DummyAuthorizer
    from pyftpdlib.handlers import FTPHandler
    from pyftpdlib.ioloop import IOLoop
    from pyftpdlib.servers import FTPServer

    class Handler(FTPHandler):
        authorizer, auth_failed_timeout = DummyAuthorizer(), 0.001

    Handler.authorizer.add_user(USER, PASSWORD, str(folder))
    server, stop = FTPServer(("127.0.0.1", 0), Handler, IOLoop()), threading.Event()

    def serve():
        while not stop.is_set():
            server.ioloop.loop(0.01, blocking=False)
        server.close_all()

    (thread := threading.Thread(target=serve, daemon=True)).start()
    try:
        url = f"ftp://{USER}@127.0.0.1:{server.address[1]}/data"
        yield {"source": "ftp", "url": url, "password": PASSWORD}, _putting_into(folder)
    finally:
        stop.set()
        thread.join()


class _Login(paramiko.ServerInterface):
    def check_auth_password(self, username, password):
        return paramiko.AUTH_SUCCESSFUL if (username, password) == (USER, PASSWORD) else paramiko.AUTH_FAILED

    def check_channel_request(self, kind, chanid):
        return paramiko.OPEN_SUCCEEDED


class _Files(paramiko.SFTPServerInterface):
    def __init__(self, server, folder):
        self.folder = folder

    def stat(self, path):
        path = self.folder / path.lstrip("/")
        return (
            paramiko.SFTPAttributes.from_stat(path.stat(), path.name) if path.exists() else paramiko.SFTP_NO_SUCH_FILE
        )

    def list_folder(self, path):
        folder = self.folder / path.lstrip("/")
        return [self.stat(f"{path}/{file.name}") for file in folder.iterdir()] if folder.is_dir() else self.stat(path)

    def open(self, path, flags, attr):
        handle = paramiko.SFTPHandle(flags)
        handle.readfile = (self.folder / path.lstrip("/")).open("rb")
        return handle


@contextmanager
def sftp(folder):
    key, listener = paramiko.ECDSAKey.generate(), socket.create_server(("127.0.0.1", 0))
    port = listener.getsockname()[1]
    (folder / "known_hosts").write_text(f"[127.0.0.1]:{port} {key.get_name()} {key.get_base64()}\n")

    def serve():
        with suppress(OSError):
            while True:
                transport = paramiko.Transport(listener.accept()[0])
                transport.add_server_key(key)
                transport.set_subsystem_handler("sftp", paramiko.SFTPServer, _Files, folder)
                transport.start_server(threading.Event(), _Login())

    threading.Thread(target=serve, daemon=True).start()
    with listener:
        login = {"username": USER, "password": PASSWORD, "known_hosts": os.fspath(folder / "known_hosts")}
        yield {"source": "sftp", "url": f"sftp://127.0.0.1:{port}/data"} | login, _putting_into(folder)
        with suppress(OSError):
            listener.shutdown(socket.SHUT_RDWR)


@contextmanager
def s3(folder):
    import httpx
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint, bucket = f"http://127.0.0.1:{server.get_host_and_port()[1]}", f"bucket-{abs(hash(folder))}"
    try:
        with httpx.Client(base_url=endpoint, headers={"x-amz-acl": "public-read"}, trust_env=False) as client:
            client.put(f"/{bucket}").raise_for_status()
            settings = {"source": "s3", "url": f"s3://{bucket}/data", "endpoint_url": endpoint}
            yield settings, lambda name, data: client.put(f"/{bucket}/data/{name}", content=data).raise_for_status()
    finally:
        server.stop()
