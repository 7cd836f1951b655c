"""Stored data is a promise: all that tests/data/format-2 holds still does what it did."""

import hashlib
import json
import shutil
from collections import Counter
from dataclasses import replace

import pytest
from cryptography.hazmat.primitives.asymmetric import ec

from saltgate_local.stack import Stack
from tests.admin.console import Operator, put_secret
from tests.migration.moving import migrate
from tests.release.recordings import load_tables
from tests.server.oidc.party import Party, verified
from tests.support import authenticator
from tests.support.clock import FakeClock
from tests.support.tools import ROOT
from tests.support.wire import Account, Device, Key, all_items

FOLDER = ROOT / "tests/data/format-2"
KNOWN, TABLES = (json.loads((FOLDER / f"{name}.json").read_text()) for name in ("known", "tables"))


@pytest.fixture
def clock():
    return FakeClock(KNOWN["now"])


@pytest.fixture
def restored(stack):
    """Tables of other names than those that the items were written to."""
    put_secret(stack, KNOWN["secret"])
    load_tables(stack, TABLES)
    return stack


def owner(stack, kind):
    device = Device(stack, Account(**KNOWN[kind]["account"]))
    device.key = Key(seed=hashlib.sha256(device.account.name.encode()).digest())
    device.id, device.session = device.key.thumbprint, KNOWN[kind]["session"]
    return device


def test_an_account_with_factors(restored, clock):
    known, phone = KNOWN["factors"], owner(restored, "factors")
    assert phone.me().ok()["needsFactor"] is False
    assert [one["name"] for one in authenticator.factors(phone)] == [None, "Zoë's key"]
    assert phone.another().login().rc == 40002

    assert authenticator.verify_totp(phone.another(), known["usedCode"]).rc == 40005
    authenticator.totp_login(phone.another(), authenticator.AuthenticatorApp(known["totp"], clock))
    phone.another().ticket("device", known["recoveryCodes"][0])
    passkey, kept = authenticator.Passkey(), known["passkey"]
    passkey.id, passkey.user_handle = bytes.fromhex(kept["id"]), kept["userHandle"]
    passkey.private = ec.derive_private_key(kept["number"], ec.SECP256R1())
    login = authenticator.passkey_login(phone.another(), passkey).ok()
    assert login["userId"] == phone.session["userId"]

    phone.ask_code("reset").ok()
    assert not restored.outbox[-1]["text"].isascii()  # She signed up in Chinese.


def test_the_settings_the_roles_and_a_clients_session(restored):
    stranger = Device(restored, Account("mia@example.com", "shop"))
    assert stranger.register().rc == 40008
    app = replace(stranger.prepare("app"), target="/app?bundleId=shop").send().ok()
    assert (app["name"], app["secondFactor"]) == ("The Shop", "required")
    assert owner(restored, "roles").logged_in().me().ok()["roles"] == ["admin", "billing"]

    web = Party(restored)
    assert web.refresh(KNOWN["factors"]["clientRefreshToken"]).ok()["expires_in"] == 120
    assert web.is_active(web.tokens["access_token"])


def test_accounts_with_no_password_or_an_old_hash(restored):
    ivy = Device(restored, Account("ivy@example.com", "shop"))
    assert ivy.login().rc == 30001
    ivy.reset_password("her first password", ivy.ticket("reset")).ok()
    assert any(message["text"].startswith("Psst: ") for message in restored.outbox)
    ivy.login().ok()
    for name in ("slow", "fast"):
        device = Device(restored, Account(name, "shop"))
        migrate(device, KNOWN["oldPassword"]).ok()
        assert device.login().ok()["userId"] == f"old-{name}"


def test_the_local_folder_and_its_look_ups(tmp_path, clock, capsys):
    shutil.copy(FOLDER / "saltgate.db", tmp_path)
    with Stack({}, tmp_path, clock=clock) as stack:
        phone, operator = owner(stack, "factors"), Operator(clock, capsys, "--data", str(tmp_path))
        user_id = verified(stack, phone.login(jwt=True).ok()["jwt"], "shop")["sub"]
        assert "zoe@example.com" in operator("find", "--user-id", user_id).ok().out
        assert user_id in operator("find", "--contact", "zoe@example.org", "--app", "shop").ok().out


def test_release_0_1_0_opens_no_account_that_it_would_harm(restored):
    """It answers 20001 for an item of any format but 1, and knows refresh tokens by `sgr_`."""

    def formats(tables):
        return Counter(item["format"]["N"] for item in tables["UsersTable"])

    # Only the plain account is of format 1, and a write by this code keeps each mark.
    assert formats(TABLES) == {"1": 1, "2": 5}
    for kind in ("factors", "roles", "plain"):
        owner(restored, kind).logged_in(deviceName="renamed")
    assert formats(all_items(restored)) == {"1": 1, "2": 5}
    token = (
        Party(restored, "native")
        .refresh(KNOWN["plain"]["clientRefreshToken"])
        .ok()["refresh_token"]
    )
    assert not token.startswith("sgr_")
    assert owner(restored, "plain").refresh(f"sgr_{token.partition('_')[2]}").rc == 40003
