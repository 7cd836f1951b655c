"""The guard on a stranger's URL. Both the resolver and the socket are stubs: nothing is sent."""

import pytest
from urllib3.util import connection

from saltgate_auth import outbound

PUBLIC = "93.184.215.14"
PRIVATE = """
    10.0.0.1 172.16.0.1 192.168.1.1 169.254.169.254 100.64.0.1 0.0.0.0 192.0.0.192 198.18.0.1
    224.0.0.1 255.255.255.255 :: fe80::1 fd00:ec2::254 ff02::1 ::ffff:10.0.0.1 ::10.0.0.1
    64:ff9b::a00:1 2002:a00:1:: 2001::1
""".split()  # noqa: SIM905


@pytest.fixture
def dialled(monkeypatch):
    """Gives the addresses that a request would connect to, and why it failed."""

    def attempt(answers, reach, url="https://client.example/id"):
        tried, answers = [], list(answers)

        def refuse(address, *_, **__):
            tried.append(address[0])
            raise ConnectionRefusedError

        monkeypatch.setattr(connection, "create_connection", refuse)
        monkeypatch.setattr(outbound, "resolve", lambda host, port: answers.pop(0))
        with pytest.raises(outbound.NoAnswer) as silence:
            outbound.request("GET", url, reach=reach)
        return tried or silence.value.cause

    return attempt


@pytest.mark.parametrize("address", PRIVATE)
def test_one_private_address_among_a_names_is_enough(dialled, address):
    assert dialled([[PUBLIC, address]], "public") == dialled([[address]], "local") == "NotPublic"


def test_it_connects_to_the_address_that_it_checked(dialled):
    assert dialled([["2606:2800:21f::1", PUBLIC], ["10.0.0.1"]], "public") == [PUBLIC]


def test_loopback_is_for_the_local_server_alone(dialled):
    for address in ("127.0.0.1", "::1"):
        assert dialled([[address]], "public") == "NotPublic"
        assert dialled([[address]], "local") == [address]
    assert dialled([["127.0.0.1"]], "public", "http://localhost/id") == "NotHttps"
    assert dialled([[PUBLIC]], "local", "http://client.example/id") == "NotHttps"
