"""A session that this device gives up ends here at once, and on the server if that can be."""

import httpx
import pytest

import saltgate
from saltgate import MemoryStorage
from tests.client.network import PASSWORD, envelope


def is_logged_out(client):
    with pytest.raises(saltgate.NotLoggedIn, match="Nobody"):
        client.me()
    return True


@pytest.mark.parametrize(
    ("route", "everywhere", "hours"),
    [("logout", False, 0), ("refresh", False, 2), ("me", True, 0), ("logout", True, 0)],
)
def test_with_no_network_this_device_is_logged_out(
    laptop, network, clock, route, everywhere, hours
):
    clock.advance(3600 * hours)
    network.lose(route, "request", times=4)
    with pytest.raises(saltgate.Unavailable, match=r"Logged out on this device.*not reached"):
        laptop.logout(everywhere=everywhere)
    assert is_logged_out(laptop)


def test_so_it_is_behind_a_hotels_page_and_after_ctrl_c(laptop, phone, network):
    def interrupt(request):
        raise KeyboardInterrupt

    network.answer("logout", httpx.Response(200, text="Welcome"))
    network.on("logout", interrupt)
    with pytest.raises(saltgate.Unavailable, match="Logged out on this device"):
        laptop.logout()
    with pytest.raises(KeyboardInterrupt):
        phone.logout()
    assert is_logged_out(laptop)
    assert is_logged_out(phone)


def test_failing_to_end_another_session_keeps_this_one(laptop, phone, network):
    network.lose("logout", "request", times=4)
    with pytest.raises(saltgate.Unavailable):
        laptop.logout(phone.me().session_id)
    assert len(laptop.sessions()) == 2


@pytest.mark.parametrize("everywhere", [False, True])
def test_a_logout_spares_a_newer_login(laptop, new_device, network, everywhere):
    storage = MemoryStorage()
    one, other = new_device(storage=storage), new_device(storage=storage)
    one.login("joy", PASSWORD)

    def then_log_in(request):
        response = network.deliver(request)
        other.login("joy", PASSWORD)
        return response

    network.on("logout", then_log_in)
    one.logout(everywhere=everywhere)
    assert other.me().account == "joy"


@pytest.mark.parametrize("hours", [0, 2])
@pytest.mark.parametrize("name", ["joy", "mia"])
def test_a_login_ends_the_session_that_it_replaces(laptop, phone, clock, name, hours):
    laptop.register("mia", PASSWORD)
    replaced = laptop.me().session_id
    clock.advance(3600 * hours)
    assert laptop.login(name, PASSWORD).session_id == laptop.me().session_id
    assert replaced not in [session.session_id for session in phone.sessions()]


def test_a_login_stands_if_the_old_session_cannot_be_ended(laptop, network):
    network.answer("logout", envelope(20001, 503))
    assert laptop.login("joy", PASSWORD).session_id == laptop.me().session_id


def test_the_command_says_so(logged_in, run, network):
    network.lose("logout", "request", times=4)
    result = run("logout")
    assert (result.code, "Logged out on this device" in result.err) == (10, True)
    assert run("me").code == 4
