"""A release's settings file, data folder, exports and client storage work with this code."""

import shutil
from dataclasses import replace

import pytest

from saltgate_local.stack import Stack
from tests.migration.moving import migrate
from tests.release import stored, surface
from tests.release.recordings import FOLDER, admin, each_later_release, recorded
from tests.release.stored import owner, passkey_of
from tests.release.story_0_2 import OLD_PASSWORD
from tests.release.test_routes import as_released
from tests.server.oidc import party
from tests.support import authenticator
from tests.support.clock import FakeClock

pytestmark = each_later_release


@pytest.fixture
def known(release):
    return recorded(release, "known")


@pytest.fixture
def clock(known):
    return FakeClock(known["clock"]["now"])


@pytest.fixture
def stack(release, tmp_path, clock):
    with stored.reopened(release, tmp_path, clock) as stack:
        yield stack


@pytest.fixture
def new_stack(release, tmp_path, clock, monkeypatch):
    """It has the release's settings file, and keys of its own."""
    for name, value in party.ENVIRON.items():
        monkeypatch.setenv(name, value)
    with Stack(stored.PARAMETERS, tmp_path, clock=clock) as stack:
        admin(tmp_path, clock, "apply", FOLDER / release / "every-key.toml", "--yes")
        clock.advance(60)
        yield stack


def assert_settings(release, folder, clock):
    then = recorded(release, "settings")
    assert as_released(surface.settings(folder, clock), then, {}) == then


def assert_accounts_log_in(stack, known):
    for kind in ("plain", "hmac", "renamed"):
        device = owner(stack, known[kind])
        assert device.login().ok()["userId"] == known[kind]["session"]["userId"]
    assert (me := device.me().ok())["account"] == me["contact"] == "zoe@example.com"
    assert me["roles"] == ["admin"]
    assert device.another().login().rc == 40002
    app = authenticator.AuthenticatorApp(known["renamed"]["totp"], stack.services.clock)
    authenticator.totp_login(device.another(), app)
    authenticator.passkey_login(device.another(), passkey_of(known["renamed"])).ok()
    device.another().ticket("device", known["renamed"]["recoveryCodes"][1])
    party.Party(stack).log_in(device)

    former = stored.device(stack, replace(device.account, name="zoe@example.org"))
    assert former.login().rc == 30001
    assert owner(stack, known["disabled"]).login().rc == 40007
    imported = stored.device(stack, replace(device.account, name="imported"))
    migrate(imported, OLD_PASSWORD).ok()
    assert imported.login().ok()["userId"] == "old-imported"


def test_the_settings_file_means_what_it_did(release, new_stack, tmp_path, clock):
    assert_settings(release, tmp_path, clock)


def test_the_stored_settings_are_whole(release, stack, tmp_path, clock):
    assert_settings(release, tmp_path, clock)
    printed = tmp_path / "printed.toml"
    printed.write_text(admin(tmp_path, clock, "settings"), encoding="utf-8")
    admin(tmp_path, clock, "apply", printed)
    assert_settings(release, tmp_path, clock)


def test_the_stored_accounts_log_in(stack, known):
    assert_accounts_log_in(stack, known)


@pytest.mark.parametrize("file", [["export", "--passphrase-stdin"], ["export-plain"]], ids=str)
def test_the_exported_accounts_log_in(release, new_stack, tmp_path, clock, known, file):
    admin(tmp_path, clock, "import", FOLDER / release / file[0], *file[1:], typed=stored.PASSPHRASE)
    assert_accounts_log_in(new_stack, known)


def test_sessions_and_logins_in_flight_go_on(stack, known):
    hers, web, native = known["renamed"], party.Party(stack), party.Party(stack, "native")
    for kind in ("plain", "hmac", "renamed"):
        device = owner(stack, known[kind])
        assert device.me().ok()["sessionId"] == known[kind]["session"]["sessionId"]
        device.refresh().ok()
    user_id = party.verified(stack, hers["tokens"]["id_token"], "web")["sub"]
    assert web.userinfo(hers["tokens"]["access_token"]).ok()["sub"] == user_id
    web.refresh(hers["tokens"]["refresh_token"]).ok()
    native.redeem(hers["code"], code_verifier=hers["verifier"]).ok()
    device.login(ticket=hers["deviceTicket"]).ok()
    authenticator.log_in_with(device, passkey_of(hers).get(hers["passkeyOptions"])).ok()


def test_codes_and_tickets_in_flight_work(stack, known):
    owner(stack, known["signingUp"]).register(code=known["signingUp"]["code"]).ok()
    owner(stack, known["hmac"]).ticket("reset", known["hmac"]["resetCode"])
    owner(stack, known["plain"]).reset_password("new", known["plain"]["resetTicket"]).ok()


@pytest.mark.parametrize("route", ["setContact", "setTotp"])
def test_a_set_up_that_was_begun_can_be_finished(stack, known, clock, route):
    hers = known["plain"]
    totp = authenticator.totp(hers["startedTotp"], clock.now())
    code = {"setContact": hers["contactCode"], "setTotp": totp}[route]
    owner(stack, hers).with_password(route, code=code).ok()


def test_what_was_used_up_stays_so(stack, known):
    replayed = replace(
        owner(stack, known["plain"]).prepare("me"), headers=known["plain"]["usedHeaders"]
    )
    assert replayed.send().rc == 30003
    assert owner(stack, known["throttled"]).another().login().rc == 30004


def test_the_python_client_goes_on_from_its_storage(release, stack, tmp_path, known):
    shutil.copytree(FOLDER / release / "python-storage", tmp_path / "device")
    with stored.python_client(stack, tmp_path / "device") as client:
        assert client.me().user_id == known["python"]["userId"]
        client.refresh()
        client.login("python", stored.PASSWORD)  # The lock lets only this device's key in.
