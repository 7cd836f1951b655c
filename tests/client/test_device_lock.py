"""Codes, new devices and recovery."""

import pytest

import saltgate
from saltgate import MemoryStorage
from tests.client.network import APPS, CONTACT, NEW_PASSWORD, PASSWORD, last_code

both_schemes = pytest.mark.parametrize("scheme", APPS)


def refused(client):
    with pytest.raises(saltgate.NewDevice) as refusal:
        client.login("joy", PASSWORD)
    return refusal.value


@both_schemes
def test_a_new_phone_needs_one_more_call(laptop, recovery_codes, new_device, stack):
    phone = new_device(device_name="phone")
    refusal = refused(phone)
    assert (refusal.rc, refusal.code_sent, stack.outbox[-1]["to"]) == (40002, True, CONTACT)
    phone.login("joy", PASSWORD, code=last_code(stack))
    phone.login("joy", PASSWORD)

    (listed,) = [device for device in laptop.devices() if not device.current]
    assert listed.device_name == "phone"
    laptop.remove_device(PASSWORD, listed.device_id)
    with pytest.raises(saltgate.NotLoggedIn):
        phone.me()
    assert not refused(phone).code_sent  # The last one is less than a minute old.


def test_a_mistyped_password_does_not_cost_the_code(recovery_codes, new_device, stack):
    storage = MemoryStorage()
    refused(new_device(storage=storage))
    code = last_code(stack)
    with pytest.raises(saltgate.WrongCode):
        new_device(storage=storage).login("joy", PASSWORD, code=f"{(int(code) + 1) % 10**6:06}")
    with pytest.raises(saltgate.WrongCredentials):
        new_device(storage=storage).login("joy", NEW_PASSWORD, code=code)
    phone = new_device(storage=storage)
    phone.login("joy", PASSWORD, code=f"{code[:3]} {code[3:]}")
    assert phone.me().device_lock


def test_a_recovery_code_passes_the_lock_once(laptop, recovery_codes, new_device):
    assert len(set(recovery_codes)) == 10
    new_device().login("joy", PASSWORD, code=recovery_codes[0])
    assert laptop.me().recovery_codes_left == 9
    with pytest.raises(saltgate.WrongCode):
        new_device().login("joy", PASSWORD, code=recovery_codes[0])


def test_a_ticket_is_kept_for_its_own_account_and_purpose(recovery_codes, new_device, network):
    phone = new_device()
    phone.register("mia", PASSWORD)
    phone.verify_code("joy", "device", recovery_codes[0])
    phone.login("mia", PASSWORD)
    assert "ticket" not in network.bodies("login")[-1]
    with pytest.raises(saltgate.WrongCode, match="needs a code"):
        phone.reset_password("joy", NEW_PASSWORD)
    phone.login("joy", PASSWORD)
    assert "ticket" in network.bodies("login")[-1]
    network.routes()
    phone.login("joy", PASSWORD)
    assert network.routes() == ["login", "logout"]


def test_an_expired_ticket_leads_to_a_new_code(recovery_codes, new_device, clock, stack):
    phone = new_device()
    phone.send_code("device", "joy")
    phone.verify_code("joy", "device", code := last_code(stack))
    clock.advance(301)
    with pytest.raises(saltgate.WrongCode, match="expired"):
        phone.login("joy", PASSWORD, code=code)
    assert refused(phone).code_sent
    assert phone.login("joy", PASSWORD, code=last_code(stack))


@both_schemes
def test_a_forgotten_password_is_reset_on_a_new_device(laptop, recovery_codes, new_device, stack):
    phone = new_device()
    phone.send_code("reset", "joy")
    phone.reset_password("joy", NEW_PASSWORD, code=last_code(stack))
    phone.login("joy", NEW_PASSWORD)
    assert [device.current for device in phone.devices()] == [True]
    with pytest.raises(saltgate.NotLoggedIn):
        laptop.me()


def test_a_reset_in_two_steps_with_a_recovery_code(recovery_codes, new_device):
    phone = new_device()
    phone.verify_code("joy", "reset", recovery_codes[3])
    phone.reset_password("joy", NEW_PASSWORD)
    assert phone.login("joy", NEW_PASSWORD)
    with pytest.raises(saltgate.WrongCode, match="needs a code"):
        phone.reset_password("joy", PASSWORD)


def test_the_last_device_stays_until_the_lock_is_off(laptop, recovery_codes):
    (own,) = laptop.devices()
    with pytest.raises(saltgate.NotPossible):
        laptop.remove_device(PASSWORD, own.device_id)
    assert laptop.set_device_lock(PASSWORD, False) == []
    laptop.remove_device(PASSWORD, own.device_id)
    with pytest.raises(saltgate.NotLoggedIn, match="Nobody"):
        laptop.me()


def test_a_contact_comes_back_as_the_server_reads_it(laptop, stack):
    with pytest.raises(saltgate.BadRequest, match="country code"):
        laptop.send_code("contact", "07911 123456")
    laptop.send_code("contact", "+44 (0)7911 123456")
    assert laptop.set_contact(PASSWORD, last_code(stack)) == laptop.me().contact == "+447911123456"
