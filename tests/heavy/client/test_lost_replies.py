"""Every route ends in the intended state, whether the request or its reply went missing."""

import httpx
import pytest

import saltgate
from tests.client.network import APPS, CONTACT, NEW_PASSWORD, PASSWORD, envelope, last_code

both_schemes = pytest.mark.parametrize("scheme", APPS)
any_loss = pytest.mark.parametrize("lost", ["request", "reply", "late"])


def logged_out(client):
    try:
        client.me()
    except saltgate.NotLoggedIn:
        return True
    return False


@both_schemes
@any_loss
def test_register(new_device, network, lost):
    client = new_device()
    network.lose("register", lost)
    user_id = client.register("joy", PASSWORD)
    assert logged_out(client)
    assert client.login("joy", PASSWORD).user_id == user_id
    assert len(client.sessions()) == 1


@both_schemes
def test_register_does_not_take_anothers_account_for_its_own(laptop, new_device, network):
    network.lose("register", "reply")
    with pytest.raises(saltgate.AccountExists):
        new_device().register("joy", NEW_PASSWORD)


@pytest.mark.parametrize(
    "outage",
    [envelope(20001, 503), envelope(40001, 503), httpx.Response(504), httpx.Response(429)],
    ids=["20001", "40001", "gateway-504", "gateway-429"],
)
def test_login_is_retried_with_fresh_proofs(laptop, network, outage):
    network.answer("login", outage)
    assert laptop.login("joy", PASSWORD).session_id == laptop.me().session_id
    first, second = network.requests[:2]
    assert first.url == second.url
    assert first.content != second.content
    assert first.headers["DPoP"] != second.headers["DPoP"]


@any_loss
def test_login_with_a_ticket(recovery_codes, new_device, network, lost):
    phone = new_device()
    network.lose("login", lost)
    phone.login("joy", PASSWORD, code=recovery_codes[0])
    assert len(phone.devices()) == 2


@both_schemes
@any_loss
def test_change_password(laptop, phone, network, lost):
    network.lose("changePassword", lost)
    laptop.change_password(PASSWORD, NEW_PASSWORD)
    assert [session.current for session in laptop.sessions()] == [True]
    assert phone.login("joy", NEW_PASSWORD)


@both_schemes
@pytest.mark.parametrize("lost", ["request", "reply"])
def test_rotate_salt_happens_exactly_once(laptop, contact, network, stack, lost):
    before, messages = laptop.get_salt("joy"), len(stack.outbox)
    network.lose("changePassword", lost)
    laptop.rotate_salt(PASSWORD)
    assert laptop.get_salt("joy") != before
    assert len(stack.outbox) == messages + 1


def test_a_change_is_not_confirmed_by_someone_elses(laptop, phone, network):
    def lost_while_the_phone_rotates(request):
        phone.rotate_salt(PASSWORD)
        raise httpx.ReadTimeout("timed out")

    network.on("changePassword", lost_while_the_phone_rotates)
    laptop.change_password(PASSWORD, NEW_PASSWORD)
    assert phone.login("joy", NEW_PASSWORD)


@both_schemes
@any_loss
def test_reset_password(laptop, recovery_codes, new_device, network, lost):
    phone = new_device()
    network.lose("resetPassword", lost)
    phone.reset_password("joy", NEW_PASSWORD, code=recovery_codes[0])
    assert logged_out(laptop)
    assert phone.login("joy", NEW_PASSWORD)


def test_a_reset_to_the_same_password_still_ends_the_sessions(laptop, contact, network, stack):
    laptop.send_code("reset", "joy")
    network.lose("resetPassword", "request")
    laptop.reset_password("joy", PASSWORD, code=last_code(stack))
    assert logged_out(laptop)


@any_loss
@pytest.mark.parametrize("whose", ["own", "other", "all"])
def test_logout(laptop, phone, network, lost, whose):
    network.lose("logout", lost)
    laptop.logout(phone.me().session_id if whose == "other" else None, everywhere=whose == "all")
    assert (logged_out(laptop), logged_out(phone)) == (whose != "other", whose != "own")
    if whose == "own":
        assert len(phone.sessions()) == 1


def test_a_dead_session_does_not_claim_to_have_logged_out_everywhere(laptop, phone, network):
    phone.logout(laptop.me().session_id)
    network.lose("logout", "request")
    with pytest.raises(saltgate.NotLoggedIn):
        laptop.logout(everywhere=True)


@both_schemes
@any_loss
def test_delete_account(laptop, network, lost):
    network.lose("deleteAccount", lost)
    laptop.delete_account(PASSWORD)
    assert logged_out(laptop)
    assert laptop.register("joy", NEW_PASSWORD)


def test_an_ended_session_is_not_taken_for_a_deleted_account(laptop, phone, network):
    def lost_while_the_phone_logs_out(request):
        phone.logout(everywhere=True)
        raise httpx.ReadTimeout("timed out")

    network.on("deleteAccount", lost_while_the_phone_logs_out)
    with pytest.raises(saltgate.NotLoggedIn):
        laptop.delete_account(PASSWORD)


@any_loss
@pytest.mark.parametrize("own", [True, False])
def test_remove_device(laptop, phone, network, lost, own):
    removed, kept = (laptop, phone) if own else (phone, laptop)
    (device,) = [device for device in removed.devices() if device.current]
    network.lose("removeDevice", lost)
    laptop.remove_device(PASSWORD, device.device_id)
    assert logged_out(removed)
    assert len(kept.devices()) == 1


@any_loss
def test_set_contact(laptop, network, stack, lost):
    laptop.send_code("contact", CONTACT)
    network.lose("setContact", lost)
    assert laptop.set_contact(PASSWORD, last_code(stack)) == laptop.me().contact == CONTACT


def test_a_wrong_code_is_not_confirmed_by_the_old_contact(laptop, contact, network):
    network.lose("setContact", "reply")
    with pytest.raises(saltgate.WrongCode):
        laptop.set_contact(PASSWORD, "000000")


@any_loss
def test_set_device_lock_returns_codes_that_work(laptop, new_device, network, lost):
    network.lose("setDeviceLock", lost)
    codes = laptop.set_device_lock(PASSWORD, True)
    new_device().login("joy", PASSWORD, code=codes[0])
    network.lose("setDeviceLock", lost)
    laptop.set_device_lock(PASSWORD, False)
    assert not laptop.me().device_lock


def test_send_code_is_honest_about_what_it_cannot_know(laptop, contact, network, stack):
    network.lose("sendCode", "request")
    laptop.send_code("reset", "joy")
    network.lose("sendCode", "reply")
    with pytest.raises(saltgate.Throttled, match="may have been sent"):
        laptop.send_code("device", "joy")
    laptop.verify_code("joy", "device", last_code(stack))


def test_verify_code_is_honest_about_what_it_cannot_know(laptop, recovery_codes, network, stack):
    network.lose("verifyCode", "request")
    laptop.verify_code("joy", "device", recovery_codes[0])
    network.lose("verifyCode", "reply")
    laptop.verify_code("joy", "device", recovery_codes[1])  # Only a login spends it.
    laptop.send_code("device", "joy")
    network.lose("verifyCode", "reply")
    with pytest.raises(saltgate.WrongCode, match="reply was lost"):
        laptop.verify_code("joy", "device", last_code(stack))
