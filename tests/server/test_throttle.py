"""Guessing passwords: by account, by known device, session or ticket, and by address."""

import pytest

from tests.support.wire import Account, Device, new_user

WRONG = "wrong password"
LIMIT = 4


def guess(device, times):
    return [device.login(WRONG).rc for _ in range(times)]


def test_the_wait_doubles_from_one_second_to_fifteen_minutes(owner, clock):
    stranger, waits = owner.another(), []
    assert guess(stranger, 4) == [30001] * 4
    for _ in range(12):
        assert stranger.login(WRONG).rc == 30001
        answer = stranger.login()
        assert (answer.rc, answer.status) == (30004, 429)
        assert answer.headers["Retry-After"] == str(answer.data["retryAfter"])
        waits.append(answer.data["retryAfter"])
        clock.advance(waits[-1])
    assert waits == [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 900, 900]


def test_a_success_or_a_quiet_day_resets_the_counter(phone, clock):
    stranger = phone.another(alg=None)
    assert guess(stranger, 4) == [30001] * 4
    stranger.login().ok()
    assert guess(stranger, 6) == [30001] * 5 + [30004]
    clock.advance(86400)
    assert guess(stranger, 6) == [30001] * 5 + [30004]


def test_fresh_keys_addresses_and_spellings_bring_no_fresh_guesses(stack, phone):
    names = ["joy", "JOY", "ｊｏｙ", " joy", "Joy", "j\u200boy"]
    devices = [
        Device(stack, Account(name), address=f"198.51.100.{n}") for n, name in enumerate(names)
    ]
    assert [device.login(WRONG).rc for device in devices] == [30001] * 5 + [30004]


def test_a_stranger_cannot_lock_the_owner_out(owner):
    owner.set_contact().ok()
    stranger, new_phone = owner.another(), owner.another()
    ticket = new_phone.ticket("device")
    assert guess(stranger, 6)[-1] == new_phone.login().rc == 30004

    assert owner.login().rc == 0
    assert new_phone.login(ticket=ticket).rc == 0
    assert owner.change_password("second password").rc == 0
    assert stranger.login().rc == 30004


def test_a_known_device_and_a_ticket_have_limits_of_their_own(phone):
    phone.set_contact().ok()
    new_phone = phone.another()
    ticket = new_phone.ticket("device")
    assert guess(phone, 6) == [30001] * 5 + [30004]
    assert [new_phone.login(WRONG, ticket=ticket).rc for _ in range(6)] == [30001] * 5 + [30004]
    assert phone.another().login().rc == 0


def test_one_counter_covers_every_route_that_a_session_can_guess_on(owner):
    answers = [
        owner.change_password("second password", WRONG),
        owner.with_password("deleteAccount", WRONG),
        owner.with_password("setContact", WRONG, code="123456"),
        owner.with_password("setDeviceLock", WRONG, enabled=False),
        owner.with_password("removeDevice", WRONG, deviceId=owner.id),
    ]
    assert [answer.rc for answer in answers] == [30001] * 5
    owner.refresh().ok()
    assert owner.with_password("deleteAccount").rc == 30004
    assert (owner.me().rc, owner.login().rc) == (0, 0)


def test_a_recorded_dpop_header_does_not_reach_the_devices_counter(owner):
    header = owner.dpop("login")
    owner.call("login", {**owner.account.named, **owner.proof("login")}, dpop=header).ok()
    bodies = ({**owner.account.named, **owner.proof("login", WRONG)} for _ in range(6))
    assert [owner.call("login", body, dpop=header).rc for body in bodies] == [30001] * 5 + [30004]
    assert owner.login().rc == 0


@pytest.fixture
def tight(make_stack):
    return make_stack(AddressLimit=LIMIT)


def stranger(stack, name, app="demo", address="198.51.100.7", **options):
    return Device(stack, Account(name, app), address=address, **options)


PROBES = {
    "register": lambda stack, n: stranger(stack, f"user {n}").register(),
    "register a taken name": lambda stack, n: stranger(stack, "joy").register(),
    "wrong password": lambda stack, n: stranger(stack, f"user {n}").login(),
    "classic getSalt": lambda stack, n: stranger(stack, f"user {n}", "demo-hmac").get_salt(),
    "locked account": lambda stack, n: stranger(stack, "joy").get_salt(),
    "code request": lambda stack, n: stranger(stack, f"user {n}").ask_code("reset"),
    "wrong code": lambda stack, n: stranger(stack, f"user {n}").verify("reset", "0123456789"),
    "wrong recovery code": lambda stack, n: stranger(stack, "joy").verify("reset", "A" * 20),
    "wrong ticket": lambda stack, n: stranger(stack, "joy").login(ticket="made up"),
    "wrong reset ticket": lambda stack, n: stranger(stack, "joy").reset_password("new", "made up"),
    "no device key": lambda stack, n: stranger(stack, "joy", alg=None).verify("reset", "1"),
}


@pytest.mark.parametrize("kind", PROBES)
def test_an_address_gets_so_many_probes_in_ten_minutes(tight, clock, kind):
    new_user(tight).lock()
    probe = PROBES[kind]
    assert 30004 not in [probe(tight, n).rc for n in range(LIMIT)]
    clock.advance(599)
    assert probe(tight, LIMIT).data == {"retryAfter": 1}
    clock.advance(1)
    assert probe(tight, LIMIT).rc != 30004


def use_up(stack, address):
    for n in range(LIMIT):
        stranger(stack, f"user {n}", address=address).login()


def test_an_exhausted_address_learns_nothing_more(tight):
    joy = new_user(tight)
    recovery = new_user(tight, "mia").lock()
    use_up(tight, "198.51.100.7")
    assert joy.another(address="198.51.100.7").login().rc == 30004
    assert {stranger(tight, name).get_salt().rc for name in ("joy", "mia", "nobody")} == {30004}
    assert stranger(tight, "mia").verify("device", recovery[0][::-1]).rc == 30004
    assert stranger(tight, "mia").verify("device", recovery[0]).rc == 0
    assert joy.another(address="198.51.100.8").login().rc == 0


def test_an_exhausted_address_cannot_use_up_an_accounts_wrong_codes(tight):
    phone = new_user(tight)
    phone.set_contact().ok()
    use_up(tight, "198.51.100.7")
    for _ in range(5):
        assert phone.another(address="198.51.100.7").verify("device", "000000").rc == 30004
    assert phone.verify("device", phone.code("device")).rc == 0


def test_known_devices_sessions_and_tickets_pass_an_exhausted_address(tight):
    phone = new_user(tight)
    phone.set_contact().ok()
    new_phone = phone.another()
    ticket = new_phone.ticket("device")
    use_up(tight, phone.address)

    assert phone.another().login().rc == 30004
    assert [phone.get_salt().rc, phone.login(WRONG).rc, phone.login().rc] == [0, 30001, 0]
    assert [new_phone.get_salt(ticket=ticket).rc, new_phone.login(ticket=ticket).rc] == [0, 0]
    assert phone.change_password("second password").rc == 0
    assert phone.reset_password("third password", phone.ticket("reset")).rc == 0


def test_successes_are_not_counted(tight):
    phone = new_user(tight)
    for _ in range(2 * LIMIT):
        device = phone.another(alg=None)
        assert [device.get_salt().rc, device.login().rc, device.me().rc] == [0, 0, 0]


@pytest.mark.parametrize(
    ("used", "same", "other"),
    [
        ("2001:db8:0:1::1", "2001:DB8:0:1:ffff::9", "2001:db8:0:2::1"),
        ("::ffff:198.51.100.7", "198.51.100.7", "::ffff:198.51.100.8"),
    ],
)
def test_an_ipv6_network_is_one_address(tight, used, same, other):
    use_up(tight, used)
    assert stranger(tight, "one", address=same).register().rc == 30004
    assert stranger(tight, "one", address=other).register().rc == 0


def test_a_forwarded_for_header_is_not_believed(tight):
    use_up(tight, "198.51.100.7")
    request = stranger(tight, "one").prepare_login()
    request.headers["X-Forwarded-For"] = "192.0.2.1"
    assert request.send().rc == 30004


def test_a_recorded_dpop_header_does_not_pass_an_exhausted_address(tight):
    phone = new_user(tight)
    recorded = phone.prepare("verifyCode", {**phone.account.named, "purpose": "reset", "code": "1"})
    use_up(tight, phone.address)
    assert [recorded.send().rc, recorded.send().rc] == [40005, 30004]
