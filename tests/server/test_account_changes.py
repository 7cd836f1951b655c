"""/changePassword and /deleteAccount."""

import copy

import pytest

from tests.support.wire import Account, Device, all_items, new_user

NEEDS_PASSWORD = {
    "deleteAccount": {},
    "setContact": {"code": "123456"},
    "setDeviceLock": {"enabled": True},
    "removeDevice": {"deviceId": "any"},
}


def test_a_change_ends_the_other_sessions_and_the_old_password(owner):
    others = [owner.another().logged_in(), owner.another(alg=None).logged_in()]
    before = Device(owner.stack, copy.copy(owner.account))
    salt = owner.change_password("second password").ok()["salt"]

    assert owner.get_salt().ok()["salt"] == salt != before.account.salt
    assert (owner.me().rc, owner.refresh().rc) == (0, 0)
    assert {answer.rc for one in others for answer in (one.me(), one.refresh())} == {40003}
    assert (before.login().rc, others[0].login().rc) == (30001, 0)


def test_a_session_spared_by_one_change_is_ended_by_the_next(phone):
    phone.change_password("second password").ok()
    phone.another().logged_in().change_password("third password").ok()
    assert phone.me().rc == 40003


def test_keep_sessions_rotates_the_salt_and_raises_the_cost(owner):
    other, old_salt = owner.another().logged_in(), owner.account.salt
    kdf = {"memoryKib": 131072, "iterations": 4}
    owner.change_password(owner.account.password, keepSessions=True, kdf=kdf).ok()

    assert other.me().rc == 0
    salt = other.get_salt().ok()
    assert salt["salt"] != old_salt
    assert salt.get("kdf") == (None if owner.account.classic else kdf)
    assert other.login().rc == 0


def test_a_proof_cannot_be_moved_to_another_new_key(phone):
    mine, theirs = (phone.account.credential(password) for password in ("mine", "theirs"))
    for new_key in (mine["publicKey"], None):
        proof = phone.proof("changePassword", newKey=new_key)
        assert phone.with_token("changePassword", {**theirs, **proof}).rc == 30005
    assert phone.login().rc == 0


def test_a_token_alone_changes_nothing(stack, owner):
    before = all_items(stack)["UsersTable"]
    for route, body in NEEDS_PASSWORD.items():
        assert owner.with_token(route, body).rc == 50001
        assert owner.with_password(route, "wrong password", **body).rc == 30001
    assert owner.change_password("second password", "wrong password").rc == 30001
    assert all_items(stack)["UsersTable"] == before


@pytest.mark.parametrize("fault", ["expired", "stolen", "missing"])
def test_a_password_alone_changes_nothing(phone, clock, fault):
    device, token, rc = {
        "expired": (phone, phone.session["token"], 40004),
        "stolen": (phone.another(), phone.session["token"], 30005),
        "missing": (phone, None, 40003),
    }[fault]
    clock.advance(3600 if fault == "expired" else 0)
    for route, body in NEEDS_PASSWORD.items():
        assert device.call(route, {**body, **device.proof(route)}, token=token).rc == rc


def test_deleting_leaves_nothing_but_expiring_counters(stack, owner, clock):
    owner.set_contact().ok()
    owner.ticket("reset")
    owner.code("device")
    owner.another(alg=None).logged_in()
    owner.with_password("deleteAccount").ok()
    assert "account was deleted" in stack.outbox[-1]["text"]
    assert stack.deliver_events()

    left = all_items(stack)
    kinds = {item["sk"]["S"].partition("#")[0] for item in left.pop("TransientTable")}
    assert not any(left.values())
    assert kinds <= {"proof", "address", "sign-ups", "guesses", "times"}
    clock.advance(2 * 86400)
    stack.sweep()
    assert not any(all_items(stack).values())


def test_nothing_of_a_deleted_account_works_for_its_successor(stack, owner, monkeypatch):
    owner.set_contact().ok()
    recovery = owner.lock()
    ticket, code = owner.ticket("reset"), owner.code("device")
    for _ in range(5):
        owner.login("wrong password")
    # As if the function had died before it could tidy up.
    monkeypatch.setattr(stack.services.tables, "discard", lambda *_: None)
    owner.with_password("deleteAccount").ok()
    assert owner.me().rc == 40003

    successor = Device(stack, Account(app=owner.account.app))
    successor.key, successor.id = owner.key, owner.id
    assert successor.register().ok()["userId"] != owner.session["userId"]
    assert successor.logged_in().login().rc == 0
    assert (owner.me().rc, owner.refresh().rc) == (40003, 40003)
    assert owner.reset_password("taken over", ticket).rc == 40005
    assert [owner.verify("device", one).rc for one in (code, recovery[0])] == [40005] * 2
    assert len(successor.with_token("sessions").ok()["sessions"]) == 2


def test_deleting_one_account_leaves_its_namesake_in_another_app(stack, phone):
    namesake = new_user(stack, app="demo-hmac")
    phone.with_password("deleteAccount").ok()
    assert namesake.me().rc == 0


@pytest.mark.parametrize("route", ["login", "changePassword", *NEEDS_PASSWORD])
def test_a_proof_that_any_route_refused_early_cannot_log_in(owner, route):
    recorder = owner.another(alg=None)
    proof = recorder.proof("login")
    bad_fields = {"account": 5, "keepSessions": 5, "code": 5, "enabled": 5, "deviceId": 5}
    assert recorder.call(route, {**proof, **bad_fields}).rc in (50001, 40003, 30005)
    assert recorder.call("login", {**owner.account.named, **proof}).rc == 30003


def test_a_proofs_form_and_time_are_reported_before_an_unknown_token(phone):
    proofs = [{"proof": "x"}, phone.proof("deleteAccount", iat=1), phone.proof("deleteAccount"), {}]
    answers = [phone.call("deleteAccount", proof, token="unknown") for proof in proofs]
    assert [answer.rc for answer in answers] == [30005, 30002, 40003, 40003]
