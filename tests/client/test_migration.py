"""When the client seals a password for /migrate, against a mock that always asks for it."""

import json
import shutil
from pathlib import Path

import httpx
import pytest
from joserfc import jwe
from joserfc.jwk import ECKey

import saltgate
from saltgate import Client, EncryptedFileStorage, MemoryStorage
from saltgate.names import any_spelling
from saltgate_auth.accounts import names
from tests.client.network import PASSWORD, URL, envelope, import_from_hmac_time

KEY = ECKey.generate_key("P-256")
PUBLIC = {**KEY.as_dict(private=False), "kid": "k1"}
DECOY = {"scheme": "signed-time", "salt": "ab" * 16, "kdf": {"memoryKib": 19456, "iterations": 2}}
TOKENS = {"userId": "auth0|1", "sessionId": "s", "token": "t", "refreshToken": "r"}
SPELLINGS = [
    ("Joy Smith", " ｊｏｙ\u200b  SMITH\u3164"),
    ("straße", "STRASSE"),
    ("o'neil@example.org", "O’Neil@example.org"),
    ("o'neil", "oʼneil"),
    ("ışık", "Işık"),
    ("ismail", "İsmail"),
    ("ana@bücher.example", "ana＠XN--bcher-kva.example"),
    ("ana@例え.テスト", "ana@xn--r8jz45g。xn--zckzah"),
    ("+12025550143", "+1 (202) 555-0143"),
    ("+61412345678", "+61 0412 345 678"),
    ("+79000000001", "(+7) 8 900 000 00 01"),
    ("+5491123456789", "+54 011 15 2345 6789"),
    ("+525512345678", "+52 1 55 1234 5678"),
    ("+989123456789", "＋۹۸۹۱۲۳۴۵۶۷۸۹"),
    ("+819012345678", "+81 90ー1234ー5678"),
]


class Server(httpx.BaseTransport):
    def __init__(self):
        self.offer, self.sealed, self.accepts = PUBLIC, [], True

    def handle_request(self, request):
        route = request.url.path
        if route == "/getSalt":
            return envelope(0, **DECOY, migrationKey=self.offer)
        if route == "/migrate":
            opened = jwe.decrypt_compact(json.loads(request.content)["sealed"], KEY)
            self.sealed.append(json.loads(opened.plaintext))
        if not self.accepts:
            return envelope(30001, 401, "Wrong.")
        return envelope(0, **TOKENS, expiresAt=2**32, salt=DECOY["salt"])


@pytest.fixture
def server():
    return Server()


@pytest.fixture
def device(server, clock, monkeypatch):
    monkeypatch.setattr("saltgate.schemes.stretch", lambda *_: bytes(32))
    options = {"transport": server, "clock": clock, "storage": MemoryStorage()}
    return lambda **more: Client(URL, "demo", **(options | more))


def test_the_password_is_sealed_once_as_typed(device, server):
    typed = "cafe\u0301"
    assert device(migrate=True).login("joy", typed).user_id == "auth0|1"
    (sealed,) = server.sealed
    assert (sealed["password"], sealed["htu"]) == (typed, f"{URL}/migrate")
    server.accepts = False
    with pytest.raises(saltgate.WrongCredentials, match="never sends") as refused:
        device(migrate=True).login("joy", typed)
    assert refused.value.reason == "imported"
    assert len(server.sealed) == 1


def test_a_wrong_password_costs_one_guess(device, server):
    server.accepts = False
    with pytest.raises(saltgate.WrongCredentials):
        device(migrate=True).login("joy", PASSWORD)
    assert len(server.sealed) == 1


def test_the_client_must_ask_for_it(device, server):
    server.accepts = False
    with pytest.raises(saltgate.WrongCredentials, match="--migrate"):
        device().login("joy", PASSWORD)
    assert server.sealed == []


@pytest.mark.parametrize(("first", "later"), SPELLINGS)
def test_spellings_that_are_one_name_to_the_server_are_one_here(first, later):
    assert names.plain(first) == names.plain(later)
    assert any_spelling(first) == any_spelling(later)


@pytest.mark.parametrize("use", ["login", "register"])
def test_never_for_an_account_that_this_device_has_used(device, server, use):
    first, later = "+61412345678", "+61 0412 345 678"
    server.offer = None
    getattr(device(), use)(first, PASSWORD)
    for number in range(5):  # They push its salt out of the cache.
        device().login(f"guest{number}", PASSWORD)
    device().logout()
    server.offer, server.accepts = PUBLIC, False
    with pytest.raises(saltgate.WrongCredentials, match="never sends"):
        device(migrate=True).login(later, PASSWORD)
    assert server.sealed == []


def test_other_accounts_on_the_device_still_move(device, server):
    others = ["joy", "joy2", "a@a.example", "a@b.example", "+12025550143", "+12025550144", "张三"]
    for name in others:
        device(migrate=True).login(name, PASSWORD)
    assert len(server.sealed) == len(others)


def test_nor_for_one_that_the_first_release_used(device, server, home):
    shutil.copytree(Path(__file__).parent / "format-1", home / "device")
    server.accepts = False
    client = device(migrate=True, storage=EncryptedFileStorage(home / "device", "format one"))
    with pytest.raises(saltgate.WrongCredentials, match="never sends"):
        client.login("JOY", PASSWORD)
    assert server.sealed == []


@pytest.mark.parametrize("change", [{"x": "A" * 43}, {"y": None}, {"kid": None}])
def test_a_bad_key_gets_nothing(device, server, change):
    server.offer = {**PUBLIC, **change}
    with pytest.raises(saltgate.ProtocolError):
        device(migrate=True).login("joy", PASSWORD)
    assert server.sealed == []


def test_an_old_account_moves_in_through_the_real_handlers(new_device, stack, network, run):
    user_id = import_from_hmac_time(stack, new_device(app="old"), "joy")
    network.routes()
    assert run("login", "joy", "--app", "old", lines=[PASSWORD]).code == 3
    moved = run("login", "joy", "--app", "old", "--migrate", "--json", lines=[PASSWORD])
    assert moved.data["userId"] == user_id
    assert all(PASSWORD.encode() not in request.content for request in network.requests)
    assert network.routes()[-3:] == ["getSalt", "migrate", "login"]
