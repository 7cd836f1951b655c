"""`lift-lock` and `clear-limits`, for an owner who cannot get in."""

import json

import pytest
from botocore.exceptions import ReadTimeoutError

from saltgate_auth.store.users import Passkey, Totp
from tests.admin.console import edit
from tests.support.wire import Account, Device

JOY = ("joy", "--app", "demo")


def test_lift_lock_lets_a_new_device_in_and_tells_the_contact(admin, folder, joy):
    joy.set_contact().ok()
    codes, phone = joy.lock(), joy.another()
    assert phone.login().rc == 40002
    assert "is off now" in admin("lift-lock", *JOY).ok().out
    assert phone.logged_in().me().ok()["recoveryCodesLeft"] == 0
    assert phone.verify("reset", codes[0]).rc == 40005
    assert "was off already" in admin("lift-lock", *JOY).ok().out
    sent = [json.loads(line) for line in (folder / "outbox.jsonl").read_text().splitlines()]
    assert [m["to"] for m in sent if "turned off" in m["text"]] == ["joy@example.com"]


def test_lift_lock_removes_every_factor_and_session(admin, stack, joy):
    joy.set_contact().ok()
    joy.lock()
    key = Passkey(id="p", created_at=1, credential_id="c", public_key="k", rp_id="x", name="Pixel")
    edit(stack, joy, totp=Totp(id="t", created_at=1, secret="TOTPSECRET"), passkeys=[key])
    found = admin.json("find", *JOY)
    assert [(f["type"], f["name"]) for f in found["factors"]] == [
        ("totp", None),
        ("passkey", "Pixel"),
    ]
    assert "Pixel" in admin("find", *JOY).out
    assert "TOTPSECRET" not in str(found)

    admin("lift-lock", *JOY).ok()
    assert joy.me().rc == 40003
    assert "authenticator app was removed" in stack.outbox[-1]["text"]
    assert joy.another().logged_in().with_token("factors").ok()["factors"] == []


@pytest.mark.parametrize("command", ["clear-limits", "lift-lock"])
def test_the_operator_undoes_what_a_stranger_used_up(admin, stack, joy, command):
    joy.set_contact().ok()
    stranger, phone = joy.another(), joy.another()
    for _ in range(10):
        stranger.code("reset")
    assert [stranger.verify("reset", "0" * 10).rc for _ in range(6)][-1] == 30004
    assert phone.ask_code("reset").rc == 30004
    admin(command, *JOY).ok()
    assert joy.me().rc == (0 if command == "clear-limits" else 40003)
    phone.ticket("reset")


def test_clear_limits_helps_someone_with_no_account_yet(admin, stack):
    ann = Device(stack, Account("ann@example.com"))
    ann.ask_code("register").ok()
    assert [ann.register(code="0000000").rc for _ in range(6)][-1] == 30004
    assert ann.ask_code("register").rc == 30004
    admin("clear-limits", "Ann@example.com", "--app", "demo").ok()
    ann.ask_code("register").ok()
    ann.register(code=ann.last_code()).ok()
    assert admin("clear-limits", "nobody", "--app", "demo").code == 12


def test_lift_lock_forgets_wrong_guesses(admin, joy):
    assert [joy.login("wrong").rc for _ in range(6)][-1] == 30004
    admin("lift-lock", *JOY).ok()
    joy.login().ok()


def test_a_failed_notice_does_not_undo_the_lifting(admin, joy, intercept):
    def time_out():
        raise ReadTimeoutError(endpoint_url="")

    joy.set_contact().ok()
    joy.lock()
    intercept("ses.SendEmail", *[time_out] * 3)
    assert "could not be told" in admin("lift-lock", *JOY).ok().err
    joy.another().login().ok()
