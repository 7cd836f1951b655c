"""Apps that verify or invite, a forgotten name, a change of address, and the language."""

import pytest

import saltgate
from saltgate import Cost
from tests.client.network import CHEAP, CONTACT, NEW_PASSWORD, PASSWORD, last_code

NEW_ADDRESS = "joy@example.org"


@pytest.fixture
def shop(stack, new_device, scheme):
    """Makes devices for an app with verified sign-up."""
    stack.apply(f'[apps.shop]\nname = "Shop"\nscheme = "{scheme}"\nsign_up = "verified"')
    return lambda **options: new_device(app="shop", **options)


@pytest.fixture
def customer(shop, stack):
    client = shop()
    client.send_code("register", CONTACT)
    client.register(CONTACT, PASSWORD, code=last_code(stack))
    client.login(CONTACT, PASSWORD)
    return client


def test_signing_up_needs_the_code_in_the_users_language(shop, stack):
    client = shop(language="zh_CN.UTF-8")
    assert (client.app().name, client.app().sign_up) == ("Shop", "verified")
    with pytest.raises(saltgate.NotAllowed) as refusal:
        client.register(CONTACT, PASSWORD)
    assert refusal.value.rc == 40008
    client.send_code("register", CONTACT)
    assert not stack.outbox[-1]["text"].isascii()
    client.register(CONTACT, PASSWORD, code=last_code(stack))
    client.login(CONTACT, PASSWORD)
    assert (client.me().contact, client.me().roles, client.me().amr) == (CONTACT, [], ["pwd"])
    with pytest.raises(saltgate.BadRequest, match="language"):
        shop(language="en\r\nCookie: x")


def test_a_forgotten_name(contact, new_device, stack):
    new_device().send_code("name", contact)
    assert (stack.outbox[-1]["to"], "joy" in stack.outbox[-1]["text"]) == (CONTACT, True)


@pytest.mark.parametrize(("scheme", "lost"), [("signed-time", None), ("hmac-time", "reply")])
def test_a_change_of_address_keeps_the_login_and_renews_the_salt(customer, network, stack, lost):
    before, salt = customer.me(), customer.get_salt(CONTACT)
    customer.send_code("contact", NEW_ADDRESS)
    if lost:
        network.lose("setContact", lost)
    assert customer.set_contact(PASSWORD, last_code(stack)) == NEW_ADDRESS
    assert (customer.me().account, customer.me().user_id) == (NEW_ADDRESS, before.user_id)
    assert customer.get_salt(NEW_ADDRESS).value != salt.value


def test_the_commands_for_all_that(shop, run, stack, monkeypatch):
    monkeypatch.setenv("SALTGATE_APP", f"shop:{shop().app().scheme}")
    assert "verified" in run("app").out
    asked = run("register", CONTACT, lines=[PASSWORD])
    assert (asked.code, "--code" in asked.err) == (6, True)
    assert run("register", CONTACT, lines=[PASSWORD, last_code(stack)]).code == 0
    assert run("login", CONTACT, lines=[PASSWORD]).code == 0
    assert run("send-code", "contact", NEW_ADDRESS).code == 0
    renamed = run("set-contact", "--code", last_code(stack), lines=[PASSWORD])
    assert f"Log in as {NEW_ADDRESS}" in renamed.out

    stack.apply('[apps.club]\nsign_up = "invited"')
    refused = run("register", CONTACT, "--app", "club", "--json", lines=[PASSWORD])
    assert (refused.code, refused.data["error"]) == (12, "NotAllowed")


@pytest.mark.parametrize("scheme", ["signed-time"])
def test_a_reset_from_a_new_device_never_lowers_the_cost(recovery_codes, new_device):
    higher = Cost(CHEAP.memory_kib, 3)
    strong, weak = new_device(cost=higher), new_device()
    strong.reset_password("joy", PASSWORD, code=recovery_codes[0])
    weak.verify_code("joy", "reset", recovery_codes[1])
    weak.reset_password("joy", NEW_PASSWORD)
    assert weak.get_salt("joy").cost == higher
