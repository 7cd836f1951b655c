"""The local HTTP server: whom it answers, and what it keeps to itself."""

import http.client
import json
import logging
import time

import pytest
from waitress.trigger import trigger

from saltgate.keys import SigningKey
from saltgate_local.server import running, serving
from saltgate_local.stack import Stack


@pytest.fixture(scope="module")
def served():
    with Stack() as stack, running(stack) as url:
        stack.client("sns").publish(PhoneNumber="+447911123456", Message="code 123456")
        yield stack, int(url.rpartition(":")[2])


@pytest.fixture
def port(served):
    return served[1]


@pytest.fixture
def send(port):
    """Not httpx, which would tidy the paths."""

    def send(target, headers=None, method="GET", body=None):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=20)
        headers = {name: value.format(port=port) for name, value in (headers or {}).items()}
        connection.request(method, target, body, headers)
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    return send


@pytest.mark.parametrize(
    ("host", "signed_for", "accepted"),
    [
        ("127.0.0.1:{port}", "127.0.0.1:{port}", True),
        ("localhost:{port}", "localhost:{port}", True),
        ("LOCALHOST:{port}", "localhost:{port}", True),
        ("auth.localhost:{port}", "auth.localhost:{port}", True),
        ("auth.localhost.evil.test:{port}", "auth.localhost.evil.test:{port}", False),
        ("evil.test", "127.0.0.1:{port}", True),
        ("evil.test", "evil.test", False),
        ("localhost:1", "localhost:1", False),
    ],
)
@pytest.mark.parametrize("scheme", ["http", "https"])
def test_htu_follows_only_our_own_names(send, port, host, signed_for, accepted, scheme):
    url = f"{scheme}://{signed_for.format(port=port)}/getSalt"
    headers = SigningKey(bytes(32)).dpop_headers("POST", url, int(time.time()), None)
    headers |= {"Host": host, "X-Forwarded-Host": signed_for, "X-Forwarded-Proto": scheme}
    reply = send("/getSalt", headers, "POST", '{"account": "joy", "bundleId": "demo"}')
    assert json.loads(reply.body)["rc"] == (0 if accepted and scheme == "http" else 30005)


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"Sec-Fetch-Site": "same-origin"},
        {"Host": "localhost:{port}", "Origin": "http://localhost:{port}"},
    ],
)
def test_the_page_and_curl_can_read_the_outbox(send, headers):
    reply = send("/local/outbox", headers)
    assert json.loads(reply.body) == {"messages": [{"to": "+447911123456", "text": "code 123456"}]}
    assert reply.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://evil.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "rebound.test:{port}", "Sec-Fetch-Site": "same-origin"},
        {"Host": "127.0.0.1.rebound.test:{port}"},
    ],
)
def test_no_other_site_can_read_the_outbox(send, headers):
    reply = send("/local/outbox", headers)
    assert reply.status == 403
    assert b"123456" not in reply.body


def test_the_apps_are_listed_with_their_schemes(send):
    assert json.loads(send("/local/apps").body)["apps"] == [
        {"bundleId": "demo", "scheme": "signed-time"},
        {"bundleId": "demo-hmac", "scheme": "hmac-time"},
    ]


@pytest.mark.parametrize("name", ["../files.py", "..%2ffiles.py", "%2e%2e/files.py", "%00", ""])
def test_no_path_leads_out_of_the_pages_folder(send, name):
    assert send(f"/page/{name}").status == 404


def test_the_log_names_routes_and_nothing_that_was_sent(send, caplog):
    with caplog.at_level(logging.INFO, "saltgate_local"):
        send("/register?account=logged-joy&password=logged-password")
        send("/register&password=logged-password")
    lines = [record.message for record in caplog.records if record.name == "saltgate_local.server"]
    assert [line.rsplit(" ", 2)[0] for line in lines] == [
        "GET /register 200",
        "(no such route) 404",
    ]
    assert "logged-" not in caplog.text
    assert "127.0.0.1" not in caplog.text


def test_a_crash_gets_the_gateways_500(send, served, monkeypatch):
    monkeypatch.setattr(served[0], "invoke", lambda *_: 1 / 0)
    reply = send("/me")
    assert (reply.status, json.loads(reply.body)) == (500, {"message": "Internal Server Error"})


def test_a_large_body_reaches_the_function_and_a_huge_one_is_not_read(send):
    assert json.loads(send("/login", method="POST", body=b" " * 600_000).body)["rc"] == 50002
    assert send("/login", {"Content-Length": str(2**30)}, "POST").status == 413


def test_a_server_stops_cleanly_when_a_request_wakes_it_first(monkeypatch):
    wake = trigger._physical_pull

    def woken_by_another_first(self):
        wake(self)
        time.sleep(0.1)
        wake(self)

    monkeypatch.setattr(trigger, "_physical_pull", woken_by_another_first)
    with serving(lambda port: lambda *_: [], 0) as url:
        pass
    with pytest.raises(ConnectionRefusedError):
        http.client.HTTPConnection(url.removeprefix("http://")).connect()
