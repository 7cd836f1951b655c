"""Registering, logging in and changing an account, against the real handlers."""

import json
from types import SimpleNamespace

import pytest

import saltgate
from saltgate import Cost, MemoryStorage, PasswordPolicy
from tests.client.network import APPS, CHEAP, NEW_PASSWORD, PASSWORD

both_schemes = pytest.mark.parametrize("scheme", APPS)


def skewed(clock, seconds):
    return SimpleNamespace(now=lambda: clock.now() + seconds, sleep=clock.sleep)


@both_schemes
def test_register_login_me_logout(new_device, scheme):
    client = new_device()
    user_id = client.register("Mia@Example.com", PASSWORD)
    with pytest.raises(saltgate.NotLoggedIn):
        client.me()
    login = client.login("MIA@EXAMPLE.COM ", PASSWORD)
    assert (login.user_id, login.rotation_due) == (user_id, False)
    assert client.me() == saltgate.Profile(
        user_id, "Mia@Example.com", APPS[scheme], login.session_id, False, None, 0
    )
    client.logout()
    with pytest.raises(saltgate.NotLoggedIn, match="Nobody is logged in"):
        client.me()


@both_schemes
def test_refusals_are_typed(laptop):
    with pytest.raises(saltgate.AccountExists) as refusal:
        laptop.register("ｊｏｙ", NEW_PASSWORD)
    assert refusal.value.rc == 10001
    for account, password in [("joy", NEW_PASSWORD), ("nobody", PASSWORD)]:
        with pytest.raises(saltgate.WrongCredentials):
            laptop.login(account, password)
    for account in ["", "a\x00b", "\ud800", "x" * 20_000]:
        with pytest.raises(saltgate.BadRequest):
            laptop.get_salt(account)
    assert laptop.me().account == "joy"


def test_throttling_says_how_long_to_wait(laptop, new_device, clock):
    stranger = new_device()
    for _ in range(5):
        with pytest.raises(saltgate.WrongCredentials):
            stranger.login("joy", "wrong guess")
    with pytest.raises(saltgate.Throttled) as refusal:
        stranger.login("joy", PASSWORD)
    clock.advance(refusal.value.retry_after)
    assert stranger.login("joy", PASSWORD).user_id == laptop.me().user_id


@both_schemes
def test_a_password_is_composed_but_never_trimmed_or_cut(new_device):
    client = new_device()
    chosen = " caf\u00e9 ❤️ 👩‍👧 " + "x" * 200 + "a "
    client.register("张三", chosen)
    for wrong in [chosen.strip(), chosen[:-2] + "b "]:
        with pytest.raises(saltgate.WrongCredentials):
            client.login("张三", wrong)
    client.login("张三", chosen.replace("\u00e9", "e\u0301"))
    assert client.me().account == "张三"


def test_the_policy_applies_wherever_a_password_is_chosen(laptop, new_device, network):
    for choose in (
        lambda: laptop.register("mia", "789"),
        lambda: laptop.change_password(PASSWORD, "password"),
        lambda: laptop.reset_password("joy", "password", code="1234567890"),
    ):
        with pytest.raises(saltgate.WeakPassword):
            choose()
    assert network.routes() == []

    user_id = new_device(password_policy=PasswordPolicy(1, False)).register("mia", "789")
    assert laptop.login("mia", "789").user_id == user_id
    laptop.rotate_salt("789")


@pytest.mark.parametrize("scheme", ["signed-time"])
def test_signed_time_never_sends_the_password(laptop, network):
    laptop.register("mia", PASSWORD)
    laptop.login("mia", PASSWORD)
    laptop.change_password(PASSWORD, NEW_PASSWORD)
    sent = b"".join(request.content for request in network.requests).decode()
    assert "mia" in sent
    assert PASSWORD not in sent
    assert NEW_PASSWORD not in sent
    assert all("DPoP" in request.headers for request in network.requests)


@both_schemes
def test_the_salt_is_fetched_once_and_again_when_stale(laptop, new_device, network):
    phone = new_device()
    phone.login("joy", PASSWORD)
    phone.login("JOY", PASSWORD)
    assert network.routes() == ["getSalt", "login", "login", "logout"]

    laptop.change_password(PASSWORD, NEW_PASSWORD)
    with pytest.raises(saltgate.NotLoggedIn):
        phone.me()
    network.routes()
    phone.login("joy", NEW_PASSWORD)
    laptop.login("joy", NEW_PASSWORD)
    assert network.routes() == ["login", "getSalt", "login", "login", "logout"]


@both_schemes
def test_a_wrong_password_costs_one_guess(laptop, network):
    with pytest.raises(saltgate.WrongCredentials):
        laptop.login("joy", NEW_PASSWORD)
    assert network.routes() == ["login", "getSalt"]


@both_schemes
def test_rotation_keeps_sessions_and_other_devices_recover(laptop, phone):
    before = laptop.get_salt("joy")
    laptop.rotate_salt(PASSWORD)
    assert laptop.get_salt("joy").value != before.value
    phone.delete_account(PASSWORD)
    with pytest.raises(saltgate.NotLoggedIn):
        laptop.me()
    with pytest.raises(saltgate.WrongCredentials):
        phone.login("joy", PASSWORD)


@pytest.mark.parametrize("scheme", ["signed-time"])
def test_login_says_when_rotation_is_due_and_no_client_lowers_the_cost(laptop, new_device):
    higher = Cost(CHEAP.memory_kib, 3)
    newer = new_device(cost=higher)
    assert newer.login("joy", PASSWORD).rotation_due
    newer.rotate_salt(PASSWORD)
    assert not newer.login("joy", PASSWORD).rotation_due
    assert not laptop.login("joy", PASSWORD).rotation_due
    laptop.change_password(PASSWORD, NEW_PASSWORD)
    assert laptop.get_salt("joy").cost == higher


@both_schemes
@pytest.mark.parametrize("seconds", [600, -5 * 3600])
def test_a_wrong_clock_is_corrected_once(laptop, new_device, network, clock, seconds):
    storage = MemoryStorage()
    client = new_device(storage=storage, clock=skewed(clock, seconds))
    client.login("joy", PASSWORD)
    client.me()
    assert network.routes() == ["getSalt", "getSalt", "login", "me"]
    restarted = new_device(storage=storage, clock=skewed(clock, seconds))
    assert restarted.me().account == "joy"


def test_hmac_time_corrects_a_clock_that_is_just_into_the_next_minute(
    laptop, new_device, network, clock
):
    clock.advance(110 - clock.now() % 60)
    new_device(clock=skewed(clock, 20)).login("joy", PASSWORD)
    assert network.routes() == ["getSalt", "login", "getSalt", "login"]


def test_hmac_time_follows_the_servers_utc_offset(new_device, network, make_stack):
    network.stack = make_stack(HmacUtcOffset="-03:30")
    client = new_device()
    client.register("joy", PASSWORD)
    client.login("joy", PASSWORD)
    client.change_password(PASSWORD, NEW_PASSWORD)
    network.routes()
    client.login("joy", NEW_PASSWORD)
    assert network.routes() == ["login", "logout"]
    assert client.get_salt("joy").utc_offset == "-03:30"


def test_apps_that_share_a_storage_share_nothing_else(new_device, network):
    storage = MemoryStorage()
    old = new_device(storage=storage)
    old.register("joy", PASSWORD)
    old.login("joy", PASSWORD)
    with pytest.raises(saltgate.NotLoggedIn):
        new_device(storage=storage, app="demo", scheme="signed-time").me()
    assert new_device(storage=storage, app="demo-hmac:hmac-time", scheme=None).me() == old.me()


def test_the_app_can_be_left_out(laptop, new_device, network):
    assert new_device(app=None).login("joy", PASSWORD).user_id == laptop.me().user_id
    assert "bundleId" not in json.loads(network.requests[0].content)


@pytest.mark.parametrize("scheme", ["signed-time"])
def test_a_slow_salt_has_the_login_function_woken_during_the_hash(
    laptop, new_device, network, clock
):
    network.on("getSalt", lambda request: clock.advance(1) or network.deliver(request))
    network.lose("login", "request")
    new_device().login("joy", PASSWORD)
    _, wake, login = network.requests
    assert (wake.method, str(wake.url), login.method) == ("GET", str(login.url), "POST")
    assert "DPoP" not in wake.headers
