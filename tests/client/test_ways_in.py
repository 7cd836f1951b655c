"""Logins by code and by provider, their pauses, links, and accounts with no password."""

import pickle

import pytest

import saltgate
from saltgate import LoginPaused, NotPossible, WrongCode
from tests.client.network import APPS, CONTACT, PASSWORD, last_code, totp_code
from tests.client.ways_in import (
    ANN,
    ANSWERS,
    BY_CODE,
    SIGN_UP,
    by_code,
    confirmed,
    from_provider,
    offer,
    sent,
)
from tests.support.provider import MockProvider


@pytest.fixture(autouse=True)
def corp(stack, clock, scheme):
    with MockProvider(clock) as mock:
        offer(stack, APPS[scheme], provider=mock)
        yield mock


@pytest.fixture
def ann(new_device, stack):
    """She has no password, and logged in a moment ago."""
    client = new_device()
    assert by_code(stack, client).created
    return client


def pause(step, call, *arguments, **answers):
    with pytest.raises(LoginPaused) as paused:
        call(*arguments, **answers)
    assert (paused.value.step, paused.value.rc) == (step, 40009)
    return paused.value


def refusal(kind, call, *arguments, **options):
    with pytest.raises(kind) as refused:
        call(*arguments, **options)
    return refused.value.reason


def test_a_code_makes_an_account_and_then_opens_it(ann, new_device, stack):
    me, phone = ann.me(), new_device()
    assert (me.account, me.contact, me.has_password) == (ANN, ANN, False)
    code = sent(stack, phone.send_code, "login", ANN)
    assert refusal(WrongCode, new_device().login_with_code, ANN, code) == "notAsked"
    login = phone.login_with_code(ANN, code)
    assert (login.user_id, login.created) == (me.user_id, False)


def test_sign_up_pauses_for_fields_and_terms(new_device, stack, network):
    offer(stack, "demo-hmac", BY_CODE, SIGN_UP)
    client = new_device()
    paused = pause("signUp", by_code, stack, client)
    assert (paused.fields, paused.terms_version) == (["name", "news", "size"], "2026-12")
    assert network.replies[-1]["data"]["attempt"] not in repr(vars(paused))
    assert pickle.loads(pickle.dumps(paused)).fields == paused.fields
    assert pause("signUp", client.continue_login, profile=ANSWERS["profile"]).fields == []
    assert client.continue_login(**ANSWERS).created
    assert client.profile() == ANSWERS["profile"]
    network.routes()
    assert (refusal(WrongCode, client.continue_login), network.routes()) == ("attempt", [])


def test_one_pause_follows_another_and_outlasts_a_typo(next_totp, laptop, new_device, stack, clock):
    second, client = new_device(), new_device()
    second.register("joy at work", PASSWORD)
    second.login("joy at work", PASSWORD)
    second.set_contact(PASSWORD, sent(stack, second.send_code, "contact", CONTACT))
    accounts = pause("account", by_code, stack, client, CONTACT).accounts
    assert sorted(accounts.values()) == ["joy", "joy at work"]
    assert "totp" in pause("factor", client.continue_login, user_id=laptop.me().user_id).methods
    assert refusal(WrongCode, client.continue_login, totp="000000") is None
    client.continue_login(recovery_code=next_totp.recovery_codes[0])
    assert client.me().account == "joy"


def test_a_provider_joins_an_account_only_after_its_login(laptop, contact, corp, new_device, stack):
    client = new_device()
    answer = from_provider(corp, client, email=CONTACT)
    assert answer.id_token not in repr(answer)
    paused = pause("contact", client.login_with_provider, answer)
    assert (paused.suggested, paused.can_skip) == (CONTACT, True)
    code = sent(stack, client.send_step_code, CONTACT)
    assert pause("link", client.continue_login, code=code).contact == CONTACT
    refusal(saltgate.WrongCredentials, client.continue_login, account="joy", password="a wrong one")
    client.continue_login(account="joy", password=PASSWORD)
    (link,) = laptop.links()
    assert (link.provider, link.email) == ("corp", CONTACT)

    laptop.set_device_lock(PASSWORD, True)
    pause("factor", client.login_with_provider, from_provider(corp, client))
    client.continue_login(code=sent(stack, client.send_step_code))
    assert laptop.dry_run("remove_link", link_id=link.link_id) == []
    laptop.remove_link(PASSWORD, link.link_id)
    assert laptop.links() == []
    refusal(saltgate.NotLoggedIn, client.me)


@pytest.mark.parametrize("scheme", APPS)
@pytest.mark.parametrize("lost", [False, True])
def test_a_nameless_account_takes_a_name_with_its_first_password(
    laptop, corp, new_device, clock, network, lost
):
    client = new_device()
    pause("contact", client.login_with_provider, from_provider(corp, client))
    client.continue_login(skip=True)
    assert client.me().account == ""
    (link,) = client.links()
    assert refusal(NotPossible, client.remove_link, client.confirm(), link.link_id) == "lastWayIn"
    clock.advance(300)
    proof = client.confirm(provider=from_provider(corp, client, "confirm"))
    assert refusal(saltgate.BadRequest, client.change_password, proof, PASSWORD) == "account"
    refusal(saltgate.AccountExists, client.change_password, proof, PASSWORD, account="joy")
    network.lose("changePassword", "reply", times=lost)
    assert client.change_password(proof, PASSWORD, account="ann").reply_lost == lost
    assert new_device().login("ann", PASSWORD).user_id == client.me().user_id


def test_one_confirmation_stands_in_for_the_password_everywhere(ann, stack, clock, corp, network):
    def proof():
        clock.advance(86400)  # Past the login's five minutes, and the day's limit on codes.
        return confirmed(stack, ann)

    assert len(ann.set_device_lock(ann.confirm(), True)) == 10
    once = proof()
    assert refusal(NotPossible, ann.set_device_lock, ann.confirm(), False) == "confirm"
    assert network.replies[-3]["data"]["confirmation"] not in repr(once)
    link = ann.add_link(once, from_provider(corp, ann, "link"))
    assert refusal(WrongCode, ann.remove_link, once, link.link_id) == "confirmation"
    ann.remove_link(proof(), link.link_id)
    factor = ann.set_totp(proof(), totp_code(ann.start_totp().secret, clock))
    ann.remove_factor(proof(), factor.factor_id)
    once = proof()
    ann.send_code("contact", CONTACT)
    assert ann.set_contact(once, last_code(stack)) == CONTACT
    once = proof()
    network.lose("deleteAccount", "reply")
    ann.delete_account(once)
    assert by_code(stack, ann, CONTACT).created


def test_a_password_and_a_confirmation_are_not_mixed_up(ann, laptop, network):
    assert refusal(NotPossible, laptop.delete_account, laptop.confirm()) == "hasPassword"
    assert refusal(NotPossible, ann.delete_account, PASSWORD) == "confirm"
    assert refusal(NotPossible, ann.rotate_salt, PASSWORD) == "confirm"
    assert set(network.routes()) == {"me"}


def test_a_lost_reply_is_not_blamed_on_the_user(ann, stack, clock, network):
    network.lose("login", "reply")
    assert refusal(WrongCode, by_code, stack, ann) == "replyLost"
    network.lose("setDeviceLock", "reply")
    refused = refusal(saltgate.Unavailable, ann.set_device_lock, confirmed(stack, ann), True)
    assert (refused, ann.me().device_lock) == ("replyLost", True)
    network.lose("setTotp", "reply")
    added = ann.set_totp(confirmed(stack, ann), totp_code(ann.start_totp().secret, clock))
    assert (added.reply_lost, added.recovery_codes) == (True, [])


def test_the_profile_and_the_terms(new_device, stack, corp):
    offer(stack, "demo-hmac", SIGN_UP, provider=corp)
    client = new_device()
    info = client.app()
    assert (info.sign_up_fields, info.terms_version) == (["name", "news", "size"], "2026-12")
    assert (info.login, info.fields[1].choices) == (["password", "passkey"], ["Small", "Large"])
    assert [(one.id, one.type) for one in info.providers] == [("corp", "oidc")]
    assert refusal(saltgate.NotAllowed, client.register, "ann", PASSWORD) == "terms"
    client.register("ann", PASSWORD, **ANSWERS)
    client.login("ann", PASSWORD)
    assert client.update_profile({"locale": "pt_BR"}) == ANSWERS["profile"] | {"locale": "pt-BR"}
    assert client.update_profile({"locale": None}) == client.my_data()["profile"]
    with pytest.raises(saltgate.BadRequest) as refused:
        client.update_profile({"size": "Huge"})
    assert refused.value.data["field"] == "size"
    refusal(saltgate.BadRequest, client.update_profile, {"name": b"Ann"})
    offer(stack, "demo-hmac", 'terms_version = "2027"')
    assert client.me().needs_terms
    client.accept_terms("2027")
    assert not client.me().needs_terms
