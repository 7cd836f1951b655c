"""An authenticator app, in the client and the command."""

import pytest

import saltgate
from tests.client.network import NEW_PASSWORD, PASSWORD, last_code, totp_code


def test_a_new_device_shows_the_apps_code_and_none_is_sent(laptop, next_totp, new_device, network):
    phone = new_device()
    network.routes()
    with pytest.raises(saltgate.NewDevice, match="authenticator") as refusal:
        phone.login("joy", PASSWORD)
    assert (refusal.value.code_sent, "totp" in refusal.value.methods) == (False, True)
    assert "sendCode" not in network.routes()
    phone.login("joy", PASSWORD, code=next_totp())
    new_device().login("joy", PASSWORD, totp=next_totp())
    assert "otp" in phone.me().amr

    (factor,) = laptop.factors()
    assert (factor.type, len(next_totp.recovery_codes)) == ("totp", 10)
    laptop.remove_factor(PASSWORD, factor.factor_id)
    assert laptop.factors() == []


def test_a_reset_on_a_new_device_needs_it_too(next_totp, new_device, stack):
    phone = new_device()
    phone.send_code("reset", "joy")
    with pytest.raises(saltgate.NewDevice, match="second factor"):
        phone.reset_password("joy", NEW_PASSWORD, code=last_code(stack))
    change = phone.reset_password("joy", NEW_PASSWORD, totp=next_totp())
    assert (change.voided, len(change.recovery_codes)) == (True, 10)
    assert new_device().login("joy", NEW_PASSWORD, code=change.recovery_codes[0])


def test_evicting_the_device_that_made_the_codes_says_that_they_are_void(recovery_codes, run):
    assert run("login", "joy", lines=[PASSWORD, recovery_codes[0]]).code == 0
    (laptop,) = [d for d in run("devices", "--json").data["devices"] if not d["current"]]
    removed = run("remove-device", laptop["deviceId"], lines=[PASSWORD])
    assert "are void. For new ones, run `saltgate set-device-lock on`" in removed.out


def test_the_commands_in_an_app_that_requires_one(run, stack, clock, monkeypatch, tmp_path):
    stack.apply('[apps.bank]\nscheme = "hmac-time"\nsecond_factor = "required"')
    monkeypatch.setenv("SALTGATE_APP", "bank:hmac-time")
    run("register", "joy", lines=[PASSWORD])
    assert "saltgate set-totp" in run("login", "joy", lines=[PASSWORD]).out
    assert run("jwt").code == 12
    secret = run("start-totp", "--json").data["secret"]
    added = run("set-totp", "--code", totp_code(secret, clock), "--json", lines=[PASSWORD]).data
    assert added["factorId"] in run("factors").out
    assert run("remove-factor", added["factorId"], lines=[PASSWORD]).code == 12

    (tmp_path / "phone").mkdir()
    monkeypatch.setenv("TEST_KEYRING_DIR", str(tmp_path / "phone"))
    assert "totp" in run("login", "joy", "--json", lines=[PASSWORD]).data["methods"]
    assert run("login", "joy", "--code", totp_code(secret, clock), lines=[PASSWORD]).code == 0
    reset = run("reset-password", "joy", "--code", added["recoveryCodes"][0], lines=[NEW_PASSWORD])
    assert reset.code == 0


def test_the_reset_command_asks_for_the_second_code(next_totp, run, stack):
    run("send-code", "reset", "joy")
    stopped = run("reset-password", "joy", "--code", last_code(stack), lines=[NEW_PASSWORD])
    assert (stopped.code, "--totp" in stopped.err) == (5, True)
    done = run("reset-password", "joy", lines=[NEW_PASSWORD, next_totp()])
    assert (done.code, "Keep these recovery codes" in done.out) == (0, True)
