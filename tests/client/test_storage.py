"""What a device keeps, where, and that later releases can open it."""

import json
import shutil
import stat
from pathlib import Path

import httpx
import keyring
import pytest
from joserfc import jwt
from joserfc.jwk import OKPKey
from keyring.backends import chainer, fail, null

import saltgate
from saltgate import Client, EncryptedFileStorage, KeyringStorage, MemoryStorage
from tests.client.keyrings import FolderKeyring
from tests.client.network import PASSWORD, URL, envelope

FORMAT_1 = Path(__file__).parent / "format-1"


class PlaintextKeyring(FolderKeyring):
    pass


class Chain(chainer.ChainerBackend):
    viable = False
    backends = ()

    def __init__(self, *backends):
        self.backends = backends


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_the_default_is_the_keyring_and_a_passphrase_asks_for_a_file(
    laptop, new_device, home, monkeypatch
):
    new_device(storage=None).login("joy", PASSWORD)
    assert new_device(storage=KeyringStorage()).me().account == "joy"

    monkeypatch.setenv("SALTGATE_PASSPHRASE", "café")
    monkeypatch.setenv("SALTGATE_STORAGE_DIR", "~/device")
    new_device(storage=None).login("joy", PASSWORD)
    again = EncryptedFileStorage(home / "device", "cafe\u0301")
    assert len(new_device(storage=again).devices()) == 3
    paths = [home / "device", *files_in(home / "device")]
    assert {stat.S_IMODE(path.stat().st_mode) & 0o077 for path in paths} == {0}


@pytest.mark.parametrize(
    "backend",
    [null.Keyring(), fail.Keyring(), PlaintextKeyring(), Chain(PlaintextKeyring(), null.Keyring())],
    ids=["null", "fail", "plain", "chain"],
)
def test_a_keyring_that_protects_nothing_is_refused(backend, home):
    keyring.set_keyring(backend)
    with pytest.raises(saltgate.StorageError, match="SALTGATE_PASSPHRASE"):
        Client(URL)
    assert files_in(home) == []


def test_a_chain_is_searched_for_a_safe_keyring(monkeypatch):
    monkeypatch.setattr(PlaintextKeyring, "set_password", None)
    keyring.set_keyring(Chain(PlaintextKeyring(), FolderKeyring()))
    KeyringStorage().write("ab", "text")
    assert KeyringStorage().read("ab") == "text"


def test_a_locked_keyring_is_reported(new_device, network, monkeypatch):
    def locked(*_):
        raise keyring.errors.KeyringLocked("Failed to unlock the collection!")

    monkeypatch.setattr(FolderKeyring, "get_password", locked)
    with pytest.raises(saltgate.StorageError, match="Unlock"):
        new_device(storage=KeyringStorage()).register("joy", PASSWORD)
    assert network.routes() == []


def test_the_fullest_record_fits_a_windows_credential(recovery_codes, new_device):
    client = new_device(storage=KeyringStorage())
    client.login("joy", PASSWORD, code=recovery_codes[0])
    client.verify_code("joy", "reset", recovery_codes[1])
    client.verify_code("joy", "device", recovery_codes[2])
    for number in range(8):
        client.register(f"{number}{'密' * 250}", PASSWORD)
        client.get_salt(f"{number}{'密' * 250}")
    assert client.me().account == "joy"


def test_format_1_opens(home, clock):
    shutil.copytree(FORMAT_1, home / "device")
    expected = json.loads((FORMAT_1 / "expected.txt").read_text())
    requests = []

    def server(request):
        requests.append(request)
        return envelope(40007, 403)

    storage = EncryptedFileStorage(home / "device", "format one")
    client = Client(URL, "demo", storage=storage, transport=httpx.MockTransport(server))
    for call in (client.refresh, lambda: client.login("joy", PASSWORD)):
        with pytest.raises(saltgate.AccountDisabled):
            call()
    refresh, login = (json.loads(request.content) for request in requests)
    assert refresh == {"refreshToken": expected["refreshToken"]}
    assert login["ticket"] == expected["ticket"]
    assert signed_by(login["proof"], expected["publicKey"])
    assert signed_by(requests[0].headers["DPoP"], expected["deviceKey"])


def signed_by(proof, public_key):
    key = OKPKey.import_key({"kty": "OKP", "crv": "Ed25519", "x": public_key})
    return jwt.decode(proof, key, algorithms=["Ed25519"]).claims["jti"]


@pytest.mark.parametrize(
    ("change", "passphrase", "words"),
    [
        (lambda text: text, "another", "passphrase does not open"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "format one", "upgrade"),
    ],
    ids=["passphrase", "format"],
)
def test_a_file_that_cannot_be_read_is_left_alone(new_device, home, change, passphrase, words):
    (original,) = FORMAT_1.glob("*.json")
    path = home / original.name
    path.write_text(text := change(original.read_text()))
    client = new_device(storage=EncryptedFileStorage(home, passphrase), app="demo")
    with pytest.raises(saltgate.StorageError, match=words):
        client.register("joy", PASSWORD)
    assert path.read_text() == text


@pytest.mark.parametrize("damage", [lambda text: text[:100], lambda text: "[]"])
def test_a_new_device_begins_beside_a_damaged_file(new_device, home, damage):
    client = new_device(storage=EncryptedFileStorage(home, "a passphrase"))
    client.register("joy", PASSWORD)
    first = client.login("joy", PASSWORD)
    (path,) = home.glob("*.json")
    whole = path.read_text()
    path.write_text(damage(whole))
    with pytest.raises(saltgate.NotLoggedIn):
        client.me()
    assert client.login("joy", PASSWORD).session_id == client.me().session_id != first.session_id
    assert path.read_text() == damage(whole)
    path.write_text(whole)
    assert client.me().session_id == first.session_id


@pytest.mark.parametrize(("text", "words"), [('{"format":2}', "upgrade"), ("{}", "damaged")])
def test_a_record_that_cannot_be_read_is_left_alone(new_device, text, words):
    storage = MemoryStorage()
    storage.read, storage.write = lambda _: text, None
    with pytest.raises(saltgate.StorageError, match=words):
        new_device(storage=storage).login("joy", PASSWORD)


def test_an_unusable_directory_or_passphrase_is_reported(new_device, home):
    (home / "file").touch()
    with pytest.raises(saltgate.StorageError, match="Not a directory"):
        new_device(storage=EncryptedFileStorage(home / "file/below", "passphrase")).me()
    with pytest.raises(saltgate.StorageError, match="empty"):
        EncryptedFileStorage(home, "")
