"""Each way round a second factor is shut, and the owner still has a way back in."""

import pytest

from saltgate_local.stack import Stack
from tests.admin.console import Operator
from tests.support.authenticator import (
    Passkey,
    add_passkey,
    factors,
    passkey_login,
    passkey_options,
    set_totp,
    start_totp,
    totp_login,
    verify_totp,
)
from tests.support.wire import all_items, new_user

DAY = 86_400


def reset(device, ticket, **fields):
    credential = device.account.credential("reset password", "newPassword")
    answer = device.call(
        "resetPassword", device.account.named | credential | fields | {"ticket": ticket}
    )
    if answer.rc == 0:
        device.account.password, device.account.salt = "reset password", answer.data["salt"]
    return answer


@pytest.fixture(params=["demo", "demo-hmac", "strict", "strict-hmac"])
def guarded(request, strict_stack):
    """A device whose account has a contact, and a factor that a mailbox cannot replace."""
    owner = new_user(strict_stack, app=request.param)
    owner.factor = (add_passkey if "strict" in request.param else set_totp)(owner)
    owner.set_contact().ok()
    return owner


def test_the_mailbox_alone_neither_passes_the_lock_nor_resets_the_password(stack, guarded):
    thief, sent = guarded.another(), len(stack.outbox)
    assert "code" not in thief.login().data["methods"]
    thief.ask_code("device").ok()
    assert len(stack.outbox) == sent

    ticket = thief.ticket("reset")
    assert thief.login(ticket=ticket).rc == 40005
    assert reset(thief, ticket).rc == 40002
    for device_ticket in (ticket, "made up"):
        assert reset(thief, ticket, deviceTicket=device_ticket).rc == 40005
    foreign = guarded.another().ticket("device", guarded.factor.recovery_codes[0])
    assert reset(thief, ticket, deviceTicket=foreign).rc == 40005
    assert (guarded.me().rc, guarded.login().rc) == (0, 0)


def test_the_owner_resets_from_a_known_device_or_with_a_recovery_code(guarded):
    codes = reset(guarded, guarded.ticket("reset")).ok()["recoveryCodes"]
    laptop = guarded.another()
    reset(laptop, laptop.ticket("reset", codes[0])).ok()
    # The authenticator app stays. A passkey that the dropped device has just added does not.
    kept = [] if isinstance(guarded.factor, Passkey) else [guarded.factor.factor_id]
    assert [one["factorId"] for one in factors(laptop.logged_in())] == kept
    assert guarded.login().rc == 40002


def test_the_owner_resets_on_a_new_device_with_the_mailbox_and_the_app(reachable, authenticator):
    laptop = reachable.another()
    ticket = laptop.ticket("reset")
    assert "totp" in reset(laptop, ticket).data["methods"]
    device_ticket = verify_totp(laptop, authenticator.next_code()).ok()["ticket"]
    reset(laptop, ticket, deviceTicket=device_ticket).ok()
    assert laptop.login(ticket=device_ticket).rc == 40005
    assert len(factors(laptop.logged_in())) == 1


def test_a_reset_with_a_replayed_header_of_a_known_device_is_refused(reachable, authenticator):
    ticket, header = reachable.ticket("reset"), reachable.dpop("resetPassword")
    body = reachable.account.named | reachable.account.credential("new password")
    assert reachable.call("resetPassword", body | {"ticket": "wrong"}, dpop=header).rc == 40005
    assert reachable.call("resetPassword", body | {"ticket": ticket}, dpop=header).rc == 30003


def test_the_password_alone_gets_no_session(guarded):
    for thief in (guarded.another(), guarded.another(alg=None)):
        assert (thief.get_salt().rc, thief.login().rc) == (40002, 40002)


@pytest.mark.parametrize("locked", [False, True])
def test_no_session_device_code_or_ticket_from_before_survives(owner, locked):
    owner.set_contact().ok()
    earlier, waiting = owner.another().logged_in(), owner.another()
    browser = owner.another(alg=None).logged_in()
    if locked:
        old_codes = owner.lock()
        earlier.logged_in(ticket=earlier.ticket("device"))
    tickets = {purpose: waiting.ticket(purpose) for purpose in ("device", "reset")}
    code = waiting.code("device")
    set_totp(owner)

    for device in (earlier, browser):
        assert (device.me().rc, device.refresh().rc, device.login().rc) == (40003, 40003, 40002)
    assert waiting.login(ticket=tickets["device"]).rc == 40005
    assert reset(waiting, tickets["reset"]).rc == 40005
    assert waiting.verify("device", code).rc == 40005
    if locked:
        assert waiting.verify("device", old_codes[0]).rc == 40005
    owner.me().ok()


def test_removing_an_intruders_device_removes_the_passkey_that_it_added(stack, owner):
    own, intruder = add_passkey(owner), owner.another().logged_in()
    planted = add_passkey(intruder)
    owner.change_password("second password").ok()
    owner.with_password("removeDevice", deviceId=intruder.id).ok()
    assert passkey_login(owner.another(), planted).rc == 30001
    assert [one["factorId"] for one in factors(owner)] == [own.factor_id]


def test_a_reset_removes_the_passkeys_of_the_devices_that_it_drops(reachable, passkey):
    planted = add_passkey(reachable.another().logged_in())
    reset(reachable, reachable.ticket("reset")).ok()
    assert passkey_login(reachable.another(), planted).rc == 30001
    passkey_login(reachable.another(), passkey).ok()


def test_a_reset_finds_the_passkey_of_a_device_that_is_no_longer_listed(reachable):
    planted = add_passkey(reachable.another().logged_in())
    reachable.lock()
    reset(reachable, reachable.ticket("reset")).ok()
    assert passkey_login(reachable.another(), planted).rc == 30001


def test_a_passkey_older_than_thirty_days_outlives_the_device_that_added_it(reachable, clock):
    lost = reachable.another().logged_in()
    old = add_passkey(lost)
    clock.advance(2 * DAY)
    young = add_passkey(lost.logged_in())
    clock.advance(29 * DAY)
    reachable.logged_in().with_password("removeDevice", deviceId=lost.id).ok()
    assert passkey_login(reachable, young).rc == 30001
    reset(reachable, reachable.ticket("reset")).ok()
    passkey_login(reachable, old).ok()


def test_a_set_up_that_an_intruder_began_is_not_the_owners_to_finish(phone):
    intruder = phone.another().logged_in()
    app, answer = start_totp(intruder), Passkey().create(passkey_options(intruder, "register"))
    phone.with_password("removeDevice", deviceId=intruder.id).ok()
    assert phone.with_password("setTotp", code=app.code()).rc == 40005
    assert phone.with_password("addPasskey", passkey=answer).rc == 30005


@pytest.mark.parametrize("add", [set_totp, add_passkey])
def test_an_older_release_does_not_open_an_account_with_a_factor(stack, phone, add):
    """That release answers 20001 for any format but 1."""

    def formats():
        return [item["format"]["N"] for item in all_items(stack)["UsersTable"]]

    assert formats() == ["1"]
    add(phone)
    assert formats() == ["2"]
    phone.logged_in().change_password("second password").ok()
    assert formats() == ["2"]


def test_the_operator_lifts_every_factor_and_a_disabled_account_stays_shut(tmp_path, clock, capsys):
    with Stack({}, tmp_path, clock=clock) as stack:
        operator = Operator(clock, capsys, "--data", str(tmp_path), "--app", "demo")
        phone = new_user(stack)
        passkey, app = add_passkey(phone), set_totp(phone)
        operator("disable", "joy").ok()
        assert passkey_login(phone.another(), passkey).rc == 40007
        operator("enable", "joy").ok()
        laptop = totp_login(phone.another(), app)

        operator("lift-lock", "joy").ok()
        assert laptop.me().rc == 40003
        assert passkey_login(laptop, passkey).rc == 30001
        assert verify_totp(laptop, app.next_code()).rc == 40005
        assert factors(phone.another().logged_in()) == []


def test_the_contact_hears_of_a_passkey_that_goes_with_its_device(stack, reachable):
    intruder = reachable.another().logged_in()
    add_passkey(intruder)
    reachable.with_password("removeDevice", deviceId=intruder.id).ok()
    assert "authenticator app was removed" in stack.outbox[-1]["text"]


def test_a_passkey_is_passed_on_by_each_device_that_is_locked_out_in_turn(reachable):
    planted = add_passkey(reachable.another().logged_in())
    for device in (reachable.another(), last := reachable.another()):
        passkey_login(device, planted).ok()
        device.lock()
    reachable.logged_in(ticket=reachable.ticket("device"))
    reachable.with_password("removeDevice", deviceId=last.id).ok()
    assert passkey_login(reachable.another(), planted).rc == 30001


def test_the_owners_passkey_stays_when_the_device_that_locked_her_out_is_removed(phone, passkey):
    intruder = phone.another().logged_in()
    intruder.lock()
    passkey_login(phone, passkey).ok()
    phone.with_password("removeDevice", deviceId=intruder.id).ok()
    assert [one["factorId"] for one in factors(phone)] == [passkey.factor_id]


@pytest.mark.parametrize("adder", ["locked out", "not recorded"])
def test_a_reset_from_an_unknown_device_keeps_no_new_passkey(reachable, change_account, adder):
    planted = add_passkey(reachable)
    if adder == "locked out":
        reachable.another().logged_in().lock()
        device = reachable
    else:
        change_account(reachable, lambda user: setattr(user.passkeys[0], "added_by", None))
        device = reachable.another()
    reset(device, device.ticket("reset")).ok()
    assert passkey_login(device, planted).rc == 30001
