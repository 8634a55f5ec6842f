"""Both servers over TLS, with a certificate authority of the test's own."""

from datetime import datetime

import pytest
import trustme

from sudestada._errors import OutageError
from support import made_up
from support.own_servers import OwnPostgres, OwnRabbit, open_folder


def test_the_centre_runs_over_tls_and_refuses_what_it_cannot_verify(bench):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(bench.home / "ca.pem")
    trustme.CA().cert_pem.write_to_path(bench.home / "other.pem")
    authority.issue_cert("client").private_key_and_cert_chain_pem.write_to_path(bench.home / "client.pem")
    with (
        open_folder() as folder,
        OwnRabbit(folder / "rabbit", authority) as rabbit,
        OwnPostgres(folder / "data", folder / "log.txt", authority.issue_cert("127.0.0.1")) as postgres,
    ):
        url, tls = (
            f"amqps://guest:guest@localhost:{rabbit.wait_until_up().tls_port}",
            {"ca_file": "ca.pem", "cert_file": "client.pem"},
        )
        bench.database_url = f"{postgres.wait_until_up().url}?sslmode=verify-full&sslrootcert={bench.home}/ca.pem"
        feed = {"source": "amqp", "url": url, "queue": "in"}
        feeds = {"good": feed | {"tls": tls}, "wary": feed | {"tls": tls | {"ca_file": "other.pem"}}}
        bench.at("2020-01-02").open({"ducts": {}}, broker_url=url, broker_tls=tls, feeds=feeds).work(
            sounding=made_up.sounding()
        )
        assert len(bench.bulletins("ducts")) == 1
        good, wary = (feed.source.check(datetime.min) for feed in bench.centre.config.feeds.values())
        assert (good, "CERTIFICATE_VERIFY_FAILED" in wary) == (None, True)

        for wrong_url, wrong_tls, cause in (
            (url, {"cert_file": "client.pem"}, "CERTIFICATE_VERIFY_FAILED"),
            (url.replace("localhost", "127.0.0.1"), tls, "mismatch"),
            (url, {"ca_file": "ca.pem"}, "the broker at"),
            (url, {"ca_file": "absent.pem"}, "cannot use the certificate .*absent.pem"),
            (rabbit.url, tls, "must start with amqps://"),
        ):
            with pytest.raises(OutageError, match=cause):
                bench.open(broker_url=wrong_url, broker_tls=wrong_tls).centre.bus.depths()
        bench.database_url = bench.database_url.replace("ca.pem", "other.pem")
        with pytest.raises(OutageError, match="certificate verify failed"):
            bench.open()
        bench.close()
