"""What the client refuses to do, whatever a server or a setting says."""

import httpx
import pytest

import saltgate
from saltgate import Client, MemoryStorage
from saltgate_local.server import running, serving
from tests.client.network import APPS, CHEAP, PASSWORD, URL, envelope

SALT = {"scheme": "signed-time", "salt": "ab" * 16, "kdf": {"memoryKib": 19456, "iterations": 2}}
HMAC_SALT = {"scheme": "hmac-time", "salt": "ab" * 20, "utcOffset": "+00:00"}


def talking_to(response, clock, url=URL, **options):
    requests = []
    transport = httpx.MockTransport(lambda request: requests.append(request) or response)
    client = Client(url, storage=MemoryStorage(), transport=transport, clock=clock, **options)
    return client, requests


@pytest.mark.parametrize(
    ("scheme", "offer"),
    [
        ("signed-time", {**SALT, "kdf": {"memoryKib": 65536, "iterations": 1}}),
        ("signed-time", {**SALT, "kdf": {"memoryKib": 65536, "iterations": 11}}),
        ("signed-time", {**SALT, "kdf": {"memoryKib": 19455, "iterations": 3}}),
        ("signed-time", {**SALT, "kdf": {"memoryKib": 4 * 2**20, "iterations": 3}}),
        ("signed-time", {**SALT, "kdf": {"memoryKib": "65536", "iterations": 3}}),
        ("signed-time", {**SALT, "kdf": None}),
        ("signed-time", {**SALT, "salt": "ab" * 8}),
        ("signed-time", {**SALT, "scheme": "hmac-time"}),
        ("signed-time", {**SALT, "scheme": "plain"}),
        ("signed-time", HMAC_SALT),
        ("hmac-time", SALT),
        ("hmac-time", {**HMAC_SALT, "salt": ""}),
        ("hmac-time", {**HMAC_SALT, "utcOffset": "+99:00"}),
    ],
)
def test_a_bad_offer_gets_no_proof(clock, scheme, offer):
    client, requests = talking_to(envelope(0, **offer), clock, scheme=scheme)
    for _ in range(2):  # Nor is it cached for the next time.
        with pytest.raises(saltgate.ProtocolError):
            client.login("joy", PASSWORD)
    assert [request.url.path for request in requests] == ["/getSalt"] * 2


@pytest.mark.parametrize(("scheme", "told"), [tuple(APPS), tuple(APPS)[::-1]])
def test_the_wrong_scheme_is_explained(laptop, new_device, network, scheme, told):
    confused = new_device(scheme=told)
    for attempt in (
        lambda: confused.login("joy", PASSWORD),
        lambda: confused.login("nobody", PASSWORD),
        lambda: confused.register("mia", PASSWORD),
    ):
        with pytest.raises(saltgate.WrongScheme, match=f"{APPS[scheme]}:{scheme}"):
            attempt()
    assert "login" not in network.routes()


@pytest.mark.parametrize(
    "url",
    [
        "http://auth.example.com",
        "http://127.0.0.1.example.com",
        "http://localhost.example.com",
        "http://notlocalhost",
        "http://127.0.0.1@example.com",
        "http://192.168.1.2",
        "https://joy:secret@example.com",
        "https://example.com/?stage=1",
        "https://example.com:99999",
        "https://[::1",
        "ftp://example.com",
        "example.com",
        "",
    ],
)
def test_unsafe_urls_are_refused(clock, url):
    with pytest.raises(saltgate.BadRequest) as refusal:
        talking_to(None, clock, url)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("url", "called"),
    [
        ("http://localhost:8080/", "http://localhost:8080/getSalt"),
        ("http://Auth.localhost:8080", "http://auth.localhost:8080/getSalt"),
        ("http://[::1]:8080", "http://[::1]:8080/getSalt"),
        (" HTTPS://Example.com:443/prod/ \n", "https://example.com/prod/getSalt"),
    ],
)
def test_urls_as_people_paste_them(clock, url, called):
    client, requests = talking_to(envelope(0, **SALT), clock, url)
    assert client.get_salt("joy") == saltgate.Salt("ab" * 16, CHEAP)
    assert [request.url for request in requests] == [called]


def test_plain_http_never_goes_through_a_proxy(stack, clock, monkeypatch):
    seen = []

    def proxy(environ, start_response):
        seen.append(environ["PATH_INFO"])
        start_response("404 Not Found", [])
        return []

    with running(stack) as url, serving(lambda _: proxy, 0) as proxy_url:
        for name in ("NO_PROXY", "no_proxy"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", proxy_url)
        with Client(url, "demo", storage=MemoryStorage(), clock=clock) as client:
            assert client.get_salt("joy").cost == saltgate.Cost()
    assert seen == []


@pytest.mark.parametrize(
    ("response", "words"),
    [
        (httpx.Response(307, headers={"Location": f"{URL}/elsewhere"}), "redirect"),
        (httpx.Response(200, text="<html>Welcome to the hotel's Wi-Fi</html>"), "not saltgate's"),
        (httpx.Response(404, json={"message": "Not Found"}), "check the URL"),
        (httpx.Response(200, text="[" * 100_000), "not saltgate's"),
        (httpx.Response(200, json={"rc": False, "data": SALT}), "not saltgate's"),
        (httpx.Response(200, json={"rc": 0, "data": []}), "scheme"),
        (envelope(30002, 401, serverTime=10**30), "serverTime"),
        (envelope(99999, 400, "\x1b[2JNew rules."), r"^\\x1b\[2JNew rules"),
    ],
)
def test_a_strange_reply_is_a_protocol_error(clock, response, words):
    client, requests = talking_to(response, clock)
    with pytest.raises(saltgate.ProtocolError, match=words):
        client.get_salt("joy")
    assert len(requests) == 1


def test_the_clock_is_corrected_only_once(clock):
    client, requests = talking_to(envelope(30002, 401, serverTime=1000), clock)
    with pytest.raises(saltgate.ProtocolError) as refusal:
        client.get_salt("joy")
    assert (refusal.value.rc, len(requests)) == (30002, 2)


def test_a_token_that_is_no_header_value_is_not_kept(laptop, network):
    grant = {"userId": "a", "sessionId": "b", "refreshToken": "c", "expiresAt": 2**32}
    network.answer("refresh", envelope(0, token="x\r\nCookie: y", **grant))
    with pytest.raises(saltgate.ProtocolError, match="token"):
        laptop.refresh()
    assert laptop.me().account == "joy"


@pytest.mark.parametrize(
    "options", [{"app": "demo:md5"}, {"app": "demo:hmac-time", "scheme": "signed-time"}]
)
def test_a_scheme_must_be_known_and_said_once(clock, options):
    with pytest.raises(saltgate.BadRequest, match="signed-time"):
        talking_to(None, clock, **options)
