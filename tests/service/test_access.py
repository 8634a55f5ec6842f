import pytest
from sqlalchemy.exc import OperationalError

from sudestada._config import build_config
from sudestada._errors import UserError
from sudestada._logging import without_secrets
from support.served import READ_TOKEN, TOKEN, client_of

RETRY, STATUS = "/api/v1/quarantine/retry", "/api/v1/conformance"
OWN_PAGE = {"Origin": "http://testserver"}


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.fixture
def closed(bench):
    return client_of(bench.open(web={"token": TOKEN, "read_token": READ_TOKEN}), follow_redirects=False)


def test_without_a_token_nothing_changes_and_all_can_be_read(bench):
    client = client_of(bench.open(), follow_redirects=False)
    for headers in ({}, bearer(""), bearer(TOKEN)):
        assert "web.token is not set" in client.post(RETRY, headers=headers).json()["description"]
    assert "set-cookie" not in client.post("/sign-in", data={"token": ""}).headers
    for response in (client.get(STATUS), client.head(STATUS), client.get("/api/v1/nothing")):
        assert response.headers["content-security-policy"].startswith("default-src 'self';")
        assert "unsafe" not in response.headers["content-security-policy"]
    assert client.get("/docs").status_code == client.get("/redoc").status_code == 404


def test_each_token_allows_only_its_own(closed):
    for token, reading, changing in (("wrong", 401, 401), (READ_TOKEN, 200, 403), (TOKEN, 200, 202)):
        assert closed.get(STATUS, headers=bearer(token)).status_code == reading
        assert closed.post(RETRY, headers=bearer(token)).status_code == changing
    assert closed.get(STATUS).headers["www-authenticate"] == "Bearer"
    assert [closed.get(path).status_code for path in ("/metrics", "/healthz", "/readyz")] == [200] * 3
    assert "upload feed" in closed.put("/upload/x", headers=bearer(TOKEN)).json()["error"]
    paths = closed.get("/api/v1/openapi.json", headers=bearer(TOKEN)).json()["paths"]
    assert {closed.request(method, path).status_code for path in paths for method in paths[path]} == {401}


def test_a_browser_signs_in_and_changes_things_only_from_our_pages(bench, closed):
    asked = closed.get("/waves?a=b", headers={"Accept": "text/html"})
    assert asked.headers["location"] == "/sign-in?next=%2Fwaves%3Fa%3Db"
    assert "failed" in closed.post("/sign-in", data={"token": "wrong"}).headers["location"]
    response = closed.post("/sign-in", data={"token": TOKEN, "next": "/waves?a=b"}, headers=OWN_PAGE)
    assert response.headers["location"] == "/waves?a=b"
    cookie = response.headers["set-cookie"]
    assert ("HttpOnly" in cookie, "SameSite=lax" in cookie, TOKEN in cookie) == (True, True, False)
    assert closed.get(STATUS).status_code == 200
    for headers in (OWN_PAGE, {"Sec-Fetch-Site": "same-origin"}):
        assert closed.post(RETRY, headers=headers).status_code == 202
    for headers in ({"Origin": "http://testserver:81"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}):
        assert {closed.post(path, headers=headers).status_code for path in (RETRY, "/sign-in", "/sign-out")} == {403}
    assert closed.post(RETRY).status_code == 403
    bench.at("2020-02-01")
    assert closed.get(STATUS).status_code == 401
    closed.post("/sign-in", data={"token": READ_TOKEN})
    assert (closed.get(STATUS).status_code, closed.post(RETRY, headers=OWN_PAGE).status_code) == (200, 403)
    ((name, value),) = closed.cookies.items()
    closed.post("/sign-out")
    assert closed.get(STATUS).status_code == 401
    assert closed.get(STATUS, headers={"Cookie": f"{name}=9{value}"}).status_code == 401


def test_signing_in_leads_only_to_our_own_pages(closed):
    for elsewhere in ("//other.invalid", "/\\other.invalid", "https://other.invalid", "/\t/other.invalid", "/a\r\nb"):
        assert closed.post("/sign-in", data={"token": TOKEN, "next": elsewhere}).headers["location"] == "/"
    assert closed.post("/sign-in", content=b"x" * 9000).status_code == 413


def test_on_loopback_only_its_own_names_are_served_and_links_use_the_public_one(bench):
    client = client_of(bench.open(web={"url": "https://centre.invalid", "token": TOKEN}), base_url="http://127.0.0.1")
    hosts = {"localhost:8750": 200, "[::1]:8750": 200, "centre.invalid": 200, "other.invalid": 421, "a/b": 400}
    assert {host: client.get(STATUS, headers={"Host": host}).status_code for host in hosts} == hosts
    assert client.get("/healthz", headers={"Host": "other.invalid"}).status_code == 200
    assert client.get("/api/v1").json()["links"][0]["href"] == "https://centre.invalid/api/v1/"
    assert "Secure" in client.post("/sign-in", data={"token": TOKEN}, follow_redirects=False).headers["set-cookie"]


def test_a_database_that_is_down_is_no_server_error(bench, monkeypatch):
    def down():
        raise OperationalError("", None, OSError("gone"))

    client = client_of(bench.open())
    monkeypatch.setattr(bench.centre.store.db, "read", down)
    assert client.get("/api/v1/platforms").status_code == 503


@pytest.mark.parametrize(
    ("web", "cause"),
    [({"token": "short"}, "16 or more"), ({"token": TOKEN, "read_token": TOKEN}, "the same"), ({"url": "x"}, "url")],
)
def test_bad_settings_are_refused(web, cause):
    with pytest.raises(UserError, match=cause):
        build_config({"web": web})


def test_no_message_shows_a_token(closed):
    assert "made-up" not in without_secrets(f"{TOKEN} {READ_TOKEN}")
