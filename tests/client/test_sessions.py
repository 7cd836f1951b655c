"""Refreshing, and ending sessions."""

import threading
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

import saltgate
from saltgate import EncryptedFileStorage, KeyringStorage, MemoryStorage
from tests.client.network import PASSWORD, envelope

HOUR, DAY = 3600, 86400


@pytest.fixture
def twins(laptop, new_device, network):
    """Two clients on one device, as two processes are."""
    storage = MemoryStorage()
    one, other = new_device(storage=storage), new_device(storage=storage)
    one.login("joy", PASSWORD)
    network.routes()
    return one, other


def in_flight(network, action):
    def plan(request):
        action()
        return network.deliver(request)

    return plan


def test_an_expired_token_is_refreshed_before_it_is_sent(laptop, network, clock):
    clock.advance(HOUR)
    laptop.me()
    laptop.me()
    assert network.routes() == ["refresh", "me", "me"]


def test_a_token_that_expires_on_the_way_is_refreshed(laptop, network, clock):
    clock.advance(HOUR - 1)
    network.on("me", in_flight(network, lambda: clock.advance(2)))
    laptop.me()
    assert network.routes() == ["me", "refresh", "me"]


def test_a_session_that_is_over_is_dropped(laptop, network, clock):
    clock.advance(31 * DAY)
    for _ in range(2):
        with pytest.raises(saltgate.NotLoggedIn):
            laptop.me()
    assert network.routes() == ["refresh"]


def test_a_revoked_token_is_dropped(laptop, phone, network):
    laptop.logout(phone.me().session_id)
    network.routes()
    for _ in range(2):
        with pytest.raises(saltgate.NotLoggedIn):
            phone.me()
    assert network.routes() == ["me"]


def test_a_token_replaced_in_flight_gives_way_to_the_newer_one(twins, network):
    one, other = twins
    network.on("me", in_flight(network, other.refresh))
    assert one.me().account == "joy"
    assert network.routes() == ["me", "refresh", "me"]


def test_a_refusal_drops_no_newer_login(twins, network):
    one, other = twins
    network.on("me", in_flight(network, lambda: (other.logout(), other.login("joy", PASSWORD))))
    with pytest.raises(saltgate.NotLoggedIn):
        one.me()
    assert one.me().account == "joy"


def test_a_call_is_never_finished_as_another_account(twins, network):
    one, other = twins
    other.register("mia", PASSWORD)
    network.on(
        "logout", in_flight(network, lambda: (other.refresh(), other.login("mia", PASSWORD)))
    )
    with pytest.raises(saltgate.NotLoggedIn):
        one.logout(everywhere=True)
    assert other.me().account == "mia"


def test_a_refresh_reply_lost_for_hours_logs_nobody_out(laptop, network, clock):
    network.lose("refresh", "reply", times=4)
    with pytest.raises(saltgate.Unavailable):
        laptop.refresh()
    clock.advance(2 * HOUR)
    network.routes()
    assert laptop.me().account == "joy"
    assert network.routes() == ["refresh", "refresh", "me"]


@pytest.mark.parametrize("status", [401, 403])
def test_a_gateways_refusal_gets_one_refresh_and_drops_nothing(laptop, network, status):
    refusal = httpx.Response(status, json={"message": "Unauthorized"})
    network.answer("me", refusal, refusal)
    with pytest.raises(saltgate.ProtocolError, match="gateway"):
        laptop.me()
    assert network.routes() == ["me", "refresh", "me"]
    network.answer("refresh", refusal)
    with pytest.raises(saltgate.ProtocolError, match="gateway"):
        laptop.refresh()
    assert laptop.me().account == "joy"


def test_an_outage_keeps_the_token(laptop, network):
    for route, call in [("me", laptop.me), ("refresh", laptop.refresh)]:
        network.answer(route, *[envelope(20001, 503)] * 4)
        with pytest.raises(saltgate.Unavailable) as outage:
            call()
        assert outage.value.rc == 20001
        assert network.routes() == [route] * 4
    assert laptop.me().account == "joy"


@pytest.mark.parametrize("kind", ["memory", "keyring", "file"])
def test_threads_share_one_refresh(laptop, new_device, network, clock, home, kind):
    storage = {
        "memory": MemoryStorage,
        "keyring": KeyringStorage,
        "file": lambda: EncryptedFileStorage(home, "passphrase"),
    }[kind]()
    clients = [new_device(storage=storage) for _ in range(2)] * 3
    clients[0].login("joy", PASSWORD)
    clock.advance(HOUR)
    network.routes()
    together = threading.Barrier(len(clients))

    def call(client):
        together.wait(10)
        return client.me().account

    with ThreadPoolExecutor(len(clients)) as pool:
        assert set(pool.map(call, clients)) == {"joy"}
    assert network.routes().count("refresh") == 1


def test_sessions_are_listed_and_ended(laptop, phone):
    listed = {session.device_name: session for session in laptop.sessions()}
    assert {name: s.current for name, s in listed.items()} == {"laptop": True, "phone": False}
    laptop.logout(listed["phone"].session_id)
    assert laptop.sessions() == [listed["laptop"]]
    with pytest.raises(saltgate.NotPossible):
        laptop.logout(listed["phone"].session_id)
    with pytest.raises(saltgate.BadRequest):
        laptop.logout("abc", everywhere=True)
    laptop.logout(listed["laptop"].session_id)
    with pytest.raises(saltgate.NotLoggedIn, match="Nobody"):
        laptop.me()


def test_logging_out_everywhere(laptop, phone):
    laptop.logout(everywhere=True)
    with pytest.raises(saltgate.NotLoggedIn, match="Nobody"):
        laptop.me()
    with pytest.raises(saltgate.NotLoggedIn):
        phone.me()


def test_logging_out_of_a_session_that_is_over_succeeds(laptop, phone):
    laptop.logout(everywhere=True)
    phone.logout()
    with pytest.raises(saltgate.NotLoggedIn, match="Nobody"):
        phone.me()
