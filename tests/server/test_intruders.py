"""What an intruder or a stranger can still do once the owner acts, and what the owner can."""

import pytest

from saltgate_auth.accounts import names
from saltgate_auth.codes import sent_codes
from saltgate_auth.constants import DAY
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from tests.support.hooks import calls_made
from tests.support.wire import all_items

NEVER = "never"


@pytest.fixture
def invaded(reachable):
    """The owner is back in by a sent code, after an intruder locked the account."""
    intruder = reachable.another().logged_in()
    kept = intruder.lock()
    reachable.login(ticket=reachable.ticket("device")).ok()
    return reachable, intruder, kept


def still_work(device, recovery_codes):
    return device.another().verify("reset", recovery_codes.pop()).rc == 0


def told(stack):
    return sum("recovery codes no longer work" in message["text"] for message in stack.outbox)


def test_removing_the_device_that_made_the_codes_voids_them(stack, invaded):
    owner, intruder, kept = invaded
    reply = owner.with_password("removeDevice", deviceId=intruder.id).ok()
    assert (reply["recoveryCodesVoided"], still_work(owner, kept), told(stack)) == (True, False, 1)


@pytest.mark.parametrize("keep", [False, True])
def test_a_change_of_password_on_another_device_voids_them(stack, invaded, keep):
    owner, _, kept = invaded
    owner.change_password("second password", keepSessions=keep).ok()
    assert (still_work(owner, kept), told(stack)) == (keep, int(not keep))


def test_the_device_that_made_them_keeps_them(stack, invaded):
    other, maker, kept = invaded
    maker.change_password("second password").ok()
    maker.with_password("removeDevice", deviceId=other.id).ok()
    maker.reset_password("third password", maker.ticket("reset", kept.pop())).ok()
    assert (still_work(maker, kept), told(stack)) == (True, 0)


def test_with_no_contact_they_are_replaced_as_they_are_the_only_way_back(phone):
    old, laptop = phone.lock(), phone.another()
    laptop.login(ticket=laptop.ticket("device", old.pop())).ok()
    laptop.change_password("second password").ok()
    assert still_work(laptop, old)
    new = laptop.with_password("removeDevice", deviceId=phone.id).ok()["recoveryCodes"]
    assert (still_work(laptop, old), still_work(laptop, new)) == (False, True)


def test_with_no_contact_those_of_format_1_stay(phone, change_account):
    kept, laptop = phone.lock(), phone.another()
    change_account(phone, lambda user: setattr(user, "recovery_device", None))
    laptop.login(ticket=laptop.ticket("device", kept.pop())).ok()
    laptop.change_password("second password").ok()
    laptop.with_password("removeDevice", deviceId=phone.id).ok()
    assert still_work(laptop, kept)


@pytest.mark.parametrize("route", ["removeDevice", "changePassword"])
def test_codes_of_an_unknown_maker_count_as_an_intruders(invaded, change_account, route):
    owner, intruder, kept = invaded
    change_account(owner, lambda user: setattr(user, "recovery_device", None))
    if route == "removeDevice":
        owner.with_password(route, deviceId=intruder.id).ok()
    else:
        owner.change_password("second password").ok()
    assert not still_work(owner, kept)


def block(owner):
    stranger = owner.another()
    for _ in range(10):
        stranger.code("reset")
    assert [stranger.verify("reset", NEVER).rc for _ in range(6)] == [40005] * 5 + [30004]
    assert stranger.ask_code("device").rc == 30004


@pytest.mark.parametrize("alg", ["Ed25519", None])
def test_a_stranger_blocks_no_known_device_or_session(reachable, alg):
    session = reachable.another(alg=alg).logged_in()
    block(reachable)
    assert reachable.ticket("reset")
    assert session.set_contact("new@example.com").rc == 0


def test_a_stranger_cannot_replace_a_known_devices_code(reachable):
    own = reachable.code("reset")
    reachable.another().code("reset")
    assert [reachable.verify("reset", own).rc for _ in "12"] == [0, 40005]


@pytest.mark.parametrize("asked_on_known", [True, False])
def test_a_code_can_be_typed_on_another_device_once(reachable, asked_on_known):
    asker, typist = (reachable, reachable.another())[:: 1 if asked_on_known else -1]
    code = asker.code("reset")
    assert [one.verify("reset", code).rc for one in (typist, asker, typist)] == [0, 40005, 40005]


def test_known_devices_add_no_guesses_at_someone_elses_code(reachable):
    devices = [reachable.another().logged_in() for _ in range(6)]
    code = reachable.another().code("reset")
    assert [device.verify("reset", NEVER).rc for device in devices[:5]] == [40005] * 5
    assert devices[5].verify("reset", code).rc == 40005


def test_a_known_device_has_its_own_limit_on_wrong_codes(reachable):
    code = reachable.code("reset")
    assert [reachable.verify("reset", NEVER).rc for _ in range(5)] == [40005] * 5
    assert reachable.verify("reset", code).rc == 30004


def test_new_devices_do_not_buy_messages_without_end(stack, reachable):
    for number in range(4):
        device = reachable.another().logged_in()
        answers = [device.ask_contact_code(f"to{number}.{n}@example.com").rc for n in range(10)]
    assert (answers, len(stack.outbox)) == ([30004] * 10, 30)
    stack.outbox.clear()
    for _ in range(16):
        device = reachable.another().logged_in()
        assert (device.ask_code("reset").rc, device.ask_code("device").rc) == (0, 0)
    assert len(stack.outbox) == 30


def test_the_operator_can_clear_every_limit(stack, reachable):
    block(reachable)
    keys = stack.services.keys

    def clear(tx):
        key = user_key(names.find(tx, keys, "demo", "joy"))
        sent_codes.clear_limits(tx, keys, user := tx.get(key))
        tx.put(key, user)

    transact(stack.services.tables, clear)
    assert reachable.another().ticket("reset")


@pytest.mark.parametrize("typed", ["{}.", "“{}”", "({})。", "{},"])
def test_a_code_pasted_with_punctuation_works(reachable, typed):
    assert reachable.verify("device", typed.format(reachable.code("device"))).rc == 0


def test_devices_from_before_a_change_of_password_share_one_count(phone, clock):
    devices = [phone.another().logged_in() for _ in range(7)]
    phone.change_password("second password").ok()
    back = devices.pop().logged_in()
    assert [device.login("wrong").rc for device in devices] == [30001] * 5 + [30004]
    assert (phone.login().rc, back.login().rc, phone.another().login().rc) == (0, 0, 0)


def test_so_do_sessions_that_the_change_kept(phone):
    sessions = [phone.another(alg=None).logged_in() for _ in range(6)]
    phone.change_password("second password", keepSessions=True).ok()
    answers = [one.with_password("deleteAccount", "wrong").rc for one in sessions]
    assert answers == [30001] * 5 + [30004]
    assert phone.with_password("setDeviceLock", enabled=False).rc == 0


def test_a_device_that_refreshes_outlasts_throw_away_ones(stack, phone, clock):
    first = phone.another().logged_in()
    for _ in range(22):
        clock.advance(DAY)
        phone.refresh().ok()
        phone.another().logged_in()
    assert (phone.refresh().rc, first.refresh().rc) == (0, 40003)
    assert len(all_items(stack)["TokensTable"]) == len(phone.with_token("devices").ok()["devices"])


@pytest.fixture
def small_pages(monkeypatch):
    monkeypatch.setattr("saltgate_auth.store.tables._PAGE_ITEMS", 2)


def test_listing_stops_at_sessions_that_were_all_ended(phone, clock, small_pages, change_account):
    for _ in range(12):
        clock.advance(1)
        phone.another(alg=None).logged_in()
    change_account(phone, lambda user: user.end_sessions(but=phone.session["sessionId"]))
    with calls_made(phone.stack) as calls:
        (listed,) = phone.with_token("sessions").ok()["sessions"]
    assert (listed["current"], calls.count("Query")) == (True, 1)


def test_listing_gives_up_behind_dead_sessions_and_clears_them(
    phone, clock, small_pages, change_account
):
    thrown_away = phone.another()
    for _ in range(12):
        clock.advance(1)
        thrown_away.logged_in()
    change_account(phone, lambda user: user.devices.pop())
    first = phone.with_token("sessions").ok()
    assert ([one["current"] for one in first["sessions"]], first["incomplete"]) == ([True], True)
    assert [one["current"] for one in phone.with_token("sessions").ok()["sessions"]] == [True]


def test_a_reset_ticket_tells_the_cost_that_the_lock_hides(reachable):
    kdf = {"memoryKib": 131072, "iterations": 4}
    reachable.change_password("second password", kdf=kdf).ok()
    reachable.lock()
    laptop = reachable.another()
    assert laptop.verify("reset", laptop.code("reset")).ok()["kdf"] == kdf


def test_a_recorded_header_cannot_use_up_its_devices_guesses(reachable):
    body = {**reachable.account.named, "purpose": "reset", "code": NEVER}
    recorded = reachable.prepare("verifyCode", body)
    assert [recorded.send().rc for _ in range(7)] == [40005] * 6 + [30004]
    assert reachable.ticket("reset")
