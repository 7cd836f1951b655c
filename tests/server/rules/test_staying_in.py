"""Rules 1, 3 and 4: no lock-out, no surprise, and nothing spent in vain."""

import pytest

from saltgate_auth.constants import YOUNG_SECONDS
from tests.support import authenticator as auth
from tests.support.hooks import timing_out
from tests.support.wire import all_items, new_user

REQUIRED = '[apps.strict]\nsecond_factor = "required"'


def named(answer):
    return [(one["type"], one.get("keepable", True)) for one in answer.data.get("removes", ())]


def codes_left(device):
    return device.me().ok()["recoveryCodesLeft"]


def test_a_recovery_code_is_spent_only_by_what_it_serves(phone):
    code, laptop = phone.lock()[0], phone.another()
    assert laptop.login("wrong", ticket=laptop.ticket("device", code)).rc == 30001
    spare, for_reset = laptop.ticket("device", code), laptop.ticket("reset", code)
    assert codes_left(phone) == 10
    laptop.login(ticket=laptop.ticket("device", code)).ok()
    assert codes_left(phone) == 9
    again = [laptop.login(ticket=spare), laptop.reset_password("second password", for_reset)]
    assert [one.rc for one in (*again, laptop.verify("reset", code))] == [40005] * 3


def test_a_reset_spends_its_recovery_code_and_keeps_the_rest(phone):
    code, laptop = phone.lock()[0], phone.another()
    assert named(laptop.reset_password("second password", laptop.ticket("reset", code))) == []
    assert (codes_left(laptop.logged_in()), laptop.verify("reset", code).rc) == (9, 40005)


def test_holders_of_recovery_codes_share_one_count_of_wrong_passwords(phone):
    thieves = [(phone.another(), code) for code in phone.lock()[:6]]
    answers = [one.login("wrong", ticket=one.ticket("device", code)).rc for one, code in thieves]
    assert (answers, phone.login().rc) == ([30001] * 5 + [30004], 0)


def test_the_passkey_that_confirms_stays(phone):
    passkey, laptop = auth.add_passkey(phone), phone.another()
    auth.passkey_login(laptop, passkey).ok()
    auth.with_passkey(laptop, passkey, "removeDevice", deviceId=phone.id).ok()
    assert named(laptop.change_password("second password")) == []
    auth.passkey_login(phone.another(), passkey).ok()


@pytest.mark.parametrize("dry", [False, True])
def test_the_only_way_in_does_not_go_with_its_device(stack, dry):
    stack.apply("[apps.strict]")
    phone = new_user(stack, app="strict")
    passkey = auth.add_passkey(phone)
    stack.apply(REQUIRED)
    answer = phone.with_password("removeDevice", deviceId=phone.id, dryRun=dry)
    assert (answer.rc, answer.data["reason"]) == (40006, "lastWayIn")
    assert named(answer) == [("passkey", True)]
    auth.passkey_login(phone.another(), passkey).ok()


@pytest.mark.parametrize("what_is_left", ["a contact out of reach", "a passkey of another domain"])
def test_a_way_in_counts_only_under_todays_settings(stack, change_account, what_is_left):
    stack.apply("[apps.notes]")
    phone = new_user(stack, app="notes")
    app = auth.set_totp(phone)
    change_account(phone, lambda user: user.void_recovery_codes())

    def removal():
        return phone.with_token("removeFactor", {"factorId": app.factor_id, "dryRun": True})

    if what_is_left == "a contact out of reach":
        phone.set_contact("+447911123456").ok()
        removal().ok()
        stack.services.parameters.sms_countries = frozenset({"1"})
    else:
        auth.add_passkey(phone)
        removal().ok()
        stack.apply(
            '[apps.notes]\npasskey_domain = "example.com"\n'
            'passkey_origins = ["https://example.com"]'
        )
    assert (
        removal().data["reason"] == auth.remove(phone, app.factor_id).data["reason"] == "lastWayIn"
    )
    assert phone.another().login().data == {"methods": ["totp"]}


def test_a_reset_that_takes_the_last_way_in_gives_recovery_codes(stack, change_account):
    stack.apply(REQUIRED)
    phone = new_user(stack, app="strict")
    last, laptop = auth.add_passkey(phone).recovery_codes[0], phone.another()
    change_account(phone, lambda user: setattr(user, "recovery_digests", user.recovery_digests[:1]))
    new = laptop.reset_password("second password", laptop.ticket("reset", last)).ok()
    phone.another().verify("device", new["recoveryCodes"][0]).ok()


def test_dry_runs_name_what_would_go_and_do_nothing(stack, reachable):
    app, passkey = auth.set_totp(reachable), auth.add_passkey(reachable, name="Blue key")
    laptop = auth.totp_login(reachable.another(), app)
    codes, key, totp = ("recoveryCodes", True), ("passkey", True), ("totp", False)
    reset = reachable.account.named | {"ticket": laptop.ticket("reset")}

    def state():
        items = all_items(stack).values()
        kept = [one for table in items for one in table if one.get("sk") != {"S": "proof"}]
        return kept, len(stack.outbox)

    before = state()
    for route, what, expected in [
        ("removeDevice", {"deviceId": reachable.id}, [key, codes]),
        ("removeDevice", {"deviceId": reachable.id, "keep": [passkey.factor_id, "x"]}, [codes]),
        ("removeFactor", {"factorId": app.factor_id}, []),
        ("changePassword", {}, [codes]),
        ("changePassword", {"keepSessions": True}, []),
        ("setDeviceLock", {"enabled": True}, [codes]),
        ("setDeviceLock", {"enabled": False}, [totp, ("recoveryCodes", False)]),
        ("setTotp", {}, [totp, codes]),
        ("addPasskey", {}, []),
        ("resetPassword", reset, [key, codes]),
    ]:
        answer = laptop.with_token(route, what | {"dryRun": True})
        assert (set(answer.ok()), named(answer)) == ({"removes"}, expected), route
        assert state() == before, route
    assert named(laptop.reset_password("second password", reset["ticket"])) == [key, codes]


def test_a_dry_run_needs_what_its_request_needs_but_the_proof(reachable):
    auth.set_totp(reachable)
    stranger, dry = reachable.another(), {"dryRun": True}
    assert stranger.call("setDeviceLock", dry | {"enabled": False}).rc == 40003
    for ticket, rc in [("made up", 40005), (stranger.ticket("reset"), 40002)]:
        asked = stranger.account.named | dry | {"ticket": ticket}
        assert stranger.call("resetPassword", asked).rc == rc


@pytest.mark.parametrize("dry", [1, "true", "false", [0]])
def test_only_true_asks_for_a_dry_run(phone, dry):
    assert phone.with_token("setDeviceLock", {"enabled": True, "dryRun": dry}).rc == 50001


@pytest.mark.parametrize("route", ["deleteAccount", "logout"])
def test_a_route_with_no_dry_run_does_nothing_when_asked_for_one(phone, route):
    assert (phone.with_password(route, dryRun=True).rc, phone.me().rc) == (50001, 0)


def test_what_is_kept_counts_as_the_keepers(reachable):
    passkey, codes, laptop = auth.add_passkey(reachable), reachable.lock(), reachable.another()
    auth.passkey_login(laptop, passkey).ok()
    codes_id = laptop.me().ok()["recoveryCodesId"]
    keep = [passkey.factor_id, codes_id]
    assert laptop.with_password("removeDevice", deviceId=reachable.id, keep=keep).ok() == {}
    assert named(laptop.change_password("second password")) == []
    reachable.logged_in(ticket=reachable.ticket("device", codes[0]))
    assert laptop.me().ok()["recoveryCodesId"] == codes_id
    laptop.lock()
    assert laptop.me().ok()["recoveryCodesId"] != codes_id
    laptop.with_password("setDeviceLock", enabled=False, keep=[laptop.me().data["recoveryCodesId"]])
    assert "recoveryCodesId" not in laptop.me().ok()


def test_an_old_passkey_outlives_its_device(phone, clock):
    passkey = auth.add_passkey(phone)
    clock.advance(YOUNG_SECONDS)
    assert phone.another().logged_in().with_password("removeDevice", deviceId=phone.id).ok() == {}
    auth.passkey_login(phone, passkey).ok()


@pytest.mark.parametrize("asker", ["known", "new"])
def test_a_code_outlives_resends_that_fail_but_works_once(stack, reachable, clock, asker):
    device = reachable if asker == "known" else reachable.another()
    code = device.code("reset")
    clock.advance(60)
    with timing_out(stack, "ses", connected=False):
        assert [device.ask_code("reset").rc for _ in "12"] == [20002] * 2
    assert [one.verify("reset", code).rc for one in (device, device, device.another())] == [
        0,
        40005,
        40005,
    ]


@pytest.mark.parametrize("then", ["a resend that arrives", "its time", "a new password"])
def test_a_failed_resend_gives_a_code_no_longer_life(stack, reachable, clock, then):
    code = reachable.code("reset")
    clock.advance(200)
    with timing_out(stack, "ses", connected=False):
        assert reachable.ask_code("reset").rc == 20002
    if then == "a resend that arrives":
        reachable.ask_code("reset").ok()
    elif then == "its time":
        clock.advance(100)
    else:
        reachable.change_password("second password").ok()
    assert reachable.verify("reset", code).rc == 40005


def test_the_list_of_sessions_has_the_callers_own(phone, monkeypatch, clock):
    monkeypatch.setattr("saltgate_auth.flows.sessions.MAX_LISTED_SESSIONS", 2)
    for _ in range(3):
        clock.advance(1)
        phone.another(alg=None).logged_in()
    listed = phone.with_token("sessions").ok()
    assert ([one["current"] for one in listed["sessions"]], listed["more"]) == ([False, True], True)
