"""Proxy and certificate variables either work, or are named in the error."""

import os

import httpx
import pytest

import saltgate
from saltgate import Client, MemoryStorage
from saltgate.environment import proxy_for
from tests.client.loopback import answering, listening
from tests.client.network import URL

NO_SUCH_APP = '{"rc": 50003, "data": {}, "errorInfo": "Reached."}'


@pytest.fixture(autouse=True)
def variables(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith("SSL"):
            monkeypatch.delenv(name)
    return lambda **values: [monkeypatch.setenv(*item) for item in values.items()]


@pytest.mark.parametrize(
    ("no_proxy", "url", "direct"),
    [
        ("fd00::/8", "https://[fd00::1]", True),
        ("[fd00::]/8", "https://[fd00::1]", True),
        ("[fd00::1]", "https://[fd00::1]:8443", True),
        ("[fd00::1]:8443", "https://[fd00::1]:8443", True),
        ("fd00::1", "https://[fd00::1]", True),
        ("10.0.0.0/8", "https://10.1.2.3", True),
        ("a.test Example.com", URL, True),
        ("*.example.com", URL, True),
        (".example.com:443", URL, True),
        ("https://auth.example.com/", URL, True),
        ("bücher.example", "https://xn--bcher-kva.example", True),
        ("x,*", URL, True),
        ("", "https://auth.localhost", True),
        ("fd00::/8,[::1],::1,<local>,[,:,a:b,,10.0.0.0/99,*.", URL, False),
        ("10.0.0.0/8", "https://11.1.2.3", False),
        ("ample.com", URL, False),
        ("example.com:8443", URL, False),
    ],
)
def test_no_proxy(variables, no_proxy, url, direct):
    variables(HTTPS_PROXY="proxy.test:3128", NO_PROXY=no_proxy)
    assert (proxy_for(httpx.URL(url)) is None) == direct


def test_an_http_proxy_is_used_and_named(variables, clock):
    seen = []
    with listening(answering("", seen, 502)) as port:
        variables(https_proxy=f"127.0.0.1:{port}", NO_PROXY="fd00::/8,[::1]", HTTP_PROXY="::bad")
        with pytest.raises(saltgate.Unavailable, match="proxy in https_proxy"):
            Client(URL, storage=MemoryStorage(), clock=clock).app()
    assert seen[0].startswith("CONNECT auth.example.com:443")


@pytest.mark.parametrize("scheme", ["socks5", "socks5h", "socks"])
def test_a_socks_proxy_is_used_and_named(variables, clock, scheme):
    asked = []

    def socks(reader, writer):
        reader.read(3)
        writer.write(b"\x05\x00")
        asked.append(reader.read(23))
        writer.write(b"nonsense")

    with listening(socks) as port:
        variables(ALL_PROXY=f"{scheme}://127.0.0.1:{port}")
        with pytest.raises(saltgate.Unavailable, match="proxy in ALL_PROXY"):
            Client(URL, storage=MemoryStorage(), clock=clock).app()
    assert b"auth.example.com" in asked[0]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HTTPS_PROXY", "ftp://joy:secret@127.0.0.1"),
        ("https_proxy", "http://joy:secret@127.0.0.1:port"),
        ("ALL_PROXY", "socks4://127.0.0.1:1080"),
        ("ALL_PROXY", "http://"),
        ("all_proxy", "127.0.0.1:99999"),
    ],
)
def test_a_bad_proxy_is_named_without_its_password(variables, name, value):
    variables(**{name: value})
    with pytest.raises(saltgate.BadRequest, match=name) as refusal:
        proxy_for(httpx.URL(URL))
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("SSL_CERT_FILE", "missing"),
        ("SSL_CERT_FILE", "keyring"),
        ("SSL_CERT_FILE", "text"),
        ("SSL_CERT_DIR", "missing"),
        ("SSLKEYLOGFILE", "missing/keys"),
    ],
)
def test_a_bad_certificate_variable_is_named_with_its_file(variables, home, clock, name, path):
    (home / "text").write_text("no certificate")
    variables(**{name: str(home / path)})
    with listening(lambda *_: None) as port:
        client = Client(f"https://127.0.0.1:{port}", storage=MemoryStorage(), clock=clock)
        with pytest.raises(saltgate.BadRequest, match=f"{name} names .*{path}"):
            client.app()


def test_a_name_under_localhost_is_this_machine_whatever_the_variables(variables, clock):
    variables(ALL_PROXY="::bad", SSL_CERT_FILE="missing")
    seen = []
    with listening(answering(NO_SUCH_APP, seen)) as port:
        client = Client(f"http://auth.localhost:{port}", storage=MemoryStorage(), clock=clock)
        with pytest.raises(saltgate.BadRequest, match="Reached"):
            client.app()
    assert f"Host: auth.localhost:{port}" in seen[0]
