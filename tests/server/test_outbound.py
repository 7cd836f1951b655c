"""Requests to other people's servers."""

import socket
import time

import pytest

from saltgate_auth import outbound
from tests.support.outside import MISBEHAVIOURS, Outside, answers


def test_a_request_and_its_answer():
    with Outside(answers(b"12345", 201, ETag="x")) as server:
        answer = outbound.request(
            "POST", f"{server.url}/a?b=c", headers={"X-A": "1"}, body=b"hello", most_bytes=5
        )
    assert (answer.status, answer.body, answer.headers["etag"]) == (201, b"12345", "x")
    (got,) = server.received
    assert (got.path, got.body, got.headers["x-a"]) == ("/a?b=c", b"hello", "1")


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ("silent", "TimedOut"),
        ("drips headers", "TimedOut"),
        ("drips body", "TimedOut"),
        ("hangs up", "RemoteDisconnected"),
        ("not HTTP", "BadStatusLine"),
        ("cut short", "ProtocolError"),
        ("10 MB", "TooLarge"),
    ],
)
def test_a_bad_server_costs_one_try_and_no_more_than_the_time_given(how, cause):
    with Outside(MISBEHAVIOURS[how]) as server:
        began = time.monotonic()
        with pytest.raises(outbound.NoAnswer) as failure:
            outbound.request("GET", server.url, seconds=0.5 if cause == "TimedOut" else 3)
        assert time.monotonic() - began < 3
    assert (failure.value.cause, len(server.received)) == (cause, 1)


def test_a_redirect_is_not_followed():
    with Outside(MISBEHAVIOURS["redirects"]) as server:
        answer = outbound.request("GET", server.url)
    assert (answer.status, answer.ok, len(server.received)) == (307, False, 1)


def test_nothing_is_sent_after_a_slow_look_up_has_used_the_time(monkeypatch):
    look_up = socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda *args: time.sleep(0.3) or look_up(*args))
    with Outside() as server:
        with pytest.raises(outbound.NoAnswer):
            outbound.request("POST", server.url, seconds=0.05)
        time.sleep(0.6)
    assert server.received == []


@pytest.mark.parametrize("url", ["http://hooks.test/", "ftp://127.0.0.1/", "https://", ""])
def test_only_loopback_may_go_without_tls(url, monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: pytest.fail("It was looked up."))
    with pytest.raises(outbound.NoAnswer) as failure:
        outbound.request("GET", url)
    assert failure.value.cause == "NotHttps"
