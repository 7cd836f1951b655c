import pytest

from tests.support.wire import new_user

HOUR, DAY = 3600, 86400


@pytest.fixture(params=[None, "Ed25519"], ids=["bearer", "bound"])
def device(stack, request):
    return new_user(stack, alg=request.param)


def test_refresh_replaces_both_tokens(device, clock):
    old = device.session
    clock.advance(10)
    new = device.refresh().ok()

    changed = {name for name in old if old[name] != new[name]}
    assert changed == {"token", "refreshToken", "expiresAt"}
    assert device.me().rc == 0
    assert device.call("me", token=old["token"]).rc == 40004


def test_two_tabs_get_the_same_pair(device, clock):
    old = device.session["refreshToken"]
    first = device.refresh().ok()
    clock.advance(59)
    assert device.refresh(old).ok() == first
    assert device.me().rc == 0


def test_a_bearer_session_ends_when_the_old_token_comes_after_the_grace(stack, clock):
    device = new_user(stack, alg=None)
    old = device.session["refreshToken"]
    device.refresh().ok()
    clock.advance(60)
    assert [device.refresh(old).rc, device.me().rc, device.refresh().rc] == [40003] * 3


def test_a_bound_session_outlasts_a_reply_lost_for_hours(phone, clock):
    old = phone.session["refreshToken"]
    lost = phone.refresh().ok()
    clock.advance(2 * HOUR)
    assert phone.refresh(old).ok() == lost
    assert phone.me().rc == 40004
    phone.refresh().ok()
    assert phone.me().rc == 0


def test_an_earlier_token_ends_the_session_and_no_other(device):
    other, earliest = device.another().logged_in(), device.session["refreshToken"]
    device.refresh().ok()
    device.refresh().ok()
    assert [device.refresh(earliest).rc, device.me().rc, device.refresh().rc] == [40003] * 3
    assert other.me().rc == 0


def test_a_made_up_token_ends_nothing(device):
    old = device.session["refreshToken"]
    device.refresh().ok()
    device.refresh().ok()
    altered = old[:70] + ("B" if old[70] == "A" else "A") + old[71:]
    for made_up in (altered, "sgr_", "x" * 5000, device.session["token"]):
        assert device.refresh(made_up).rc == 40003
    assert device.me().rc == 0


def test_a_token_without_its_key_ends_nothing(phone):
    stolen = [phone.session["refreshToken"], *(phone.refresh().ok()["refreshToken"] for _ in "12")]
    thieves = (phone.another(), phone.another(alg=None))
    assert {thief.refresh(token).rc for thief in thieves for token in stolen} == {30005}
    assert phone.me().rc == 0


def test_a_recorded_refresh_gets_nothing_and_ends_nothing(phone):
    recorded = phone.prepare("refresh", {"refreshToken": phone.session["refreshToken"]})
    phone.session = recorded.send().ok()
    assert recorded.send().rc == 30003
    phone.refresh().ok()
    assert recorded.send().rc == 30003
    assert phone.me().rc == 0


def test_refreshing_keeps_a_session_for_180_days_and_no_longer(stack, phone, clock):
    end = phone.now() + 180 * DAY
    for _ in range(6):
        clock.advance(30 * DAY - 1)
        stack.sweep()
        phone.refresh().ok()
    assert phone.session["expiresAt"] == end
    clock.advance(6)
    assert (phone.me().rc, phone.refresh().rc) == (40003, 40003)


def test_a_session_ends_after_30_idle_days(device, clock):
    clock.advance(30 * DAY)
    assert device.refresh().rc == 40003


def test_a_lowered_maximum_applies_at_the_next_refresh(stack, phone, clock):
    stack.services.parameters.session_max_seconds = 100
    clock.advance(100)
    assert phone.refresh().rc == 40003
