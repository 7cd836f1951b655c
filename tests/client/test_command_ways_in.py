"""The command in an app with codes, fields and terms, for a script and for a person."""

import json

import pytest

from saltgate.cli.prompts import Prompts
from tests.client.network import CONTACT, PASSWORD, last_code
from tests.client.ways_in import ANN, ANSWERS, BY_CODE, SIGN_UP, from_provider, offer, sent
from tests.support.provider import MockProvider

OPTIONS = "--profile name=Ann --profile news=No --profile size=small --accept-terms 2026-12".split()  # noqa: SIM905
CODE = object()


@pytest.fixture(autouse=True)
def codes(stack):
    offer(stack, "demo-hmac")


@pytest.fixture
def person(run, stack, monkeypatch, clock):
    """Runs a command on a terminal. It must ask exactly as often as there are answers."""

    def person(*argv, types):
        left = list(types)

        def answer(*_):
            return last_code(stack) if (one := left.pop(0)) is CODE else one

        clock.advance(60)
        with monkeypatch.context() as patch:
            patch.setattr(Prompts, "__init__", lambda self, _: setattr(self, "interactive", True))
            patch.setattr(Prompts, "text", answer)
            patch.setattr(Prompts, "agrees", lambda *_: answer() == "y")
            patch.setattr("saltgate.cli.prompts._hidden", answer)
            result = run(*argv)
        assert left == [], result
        return result

    return person


def test_a_script_logs_in_and_confirms_by_code(run, stack, clock):
    assert run("login-with-code", ANN).code == 6
    assert run("login-with-code", ANN, "--code", last_code(stack), "--json").data["created"]
    assert run("set-device-lock", "on").code == 0
    clock.advance(300)
    asked = run("delete-account")
    assert (asked.code, "--confirm-code" in asked.err) == (6, True)
    assert run("rotate-salt").code == 8
    assert run("change-password", "--confirm-code", last_code(stack), lines=["weak"]).code == 2
    assert run("delete-account", "--confirm-code", last_code(stack)).code == 0


def test_a_script_is_told_what_sign_up_needs(run, stack):
    offer(stack, "demo-hmac", SIGN_UP)
    refused = run("register", "ann", "--profile", "name=Ann", lines=[PASSWORD])
    assert refused.code == 2
    assert "needs --profile news=VALUE --profile size=VALUE --accept-terms 2026-12." in refused.err
    assert run("register", "ann", *OPTIONS, lines=[PASSWORD]).code == 0
    run("login", "ann", lines=[PASSWORD])
    assert run("profile", "--json").data == {"profile": ANSWERS["profile"]}
    assert "a=b" in run("update-profile", "givenName=a=b", "news=yes").out
    assert "a=b" not in run("update-profile", "givenName=").out
    assert run("update-profile", "givenName").code == run("update-profile", "news=maybe").code == 2
    assert json.loads(run("my-data").out)["profile"]["news"] is True
    offer(stack, "demo-hmac", 'terms_version = "2027"')
    assert "saltgate accept-terms" in run("me").out
    assert run("accept-terms").code == 2
    assert run("accept-terms", "2027").code == 0
    assert "accept-terms" not in run("me").out


def test_a_person_signs_up_where_there_are_no_passwords(person, run, stack, network, monkeypatch):
    monkeypatch.setenv("SALTGATE_APP", "notes")
    offer(stack, "notes", 'login = ["code"]', SIGN_UP)
    assert run("register", ANN, lines=[PASSWORD]).code == 12
    assert not any(PASSWORD.encode() in request.content for request in network.requests)
    assert person("register", ANN, types=[CODE, "Ann", "n", "small", "n"]).code == 12
    types = ["12345678", CODE, "A" * 300, "maybe", "n", "small", "y", "Ann"]
    assert person("register", ANN, types=types).out == f"Made an account, and logged in as {ANN}.\n"
    assert run("profile", "--json").data == {"profile": ANSWERS["profile"]}
    assert person("login", ANN, types=[CODE]).out == f"Logged in as {ANN}.\n"
    assert person("delete-account", types=[""]).code == 2
    assert person("delete-account", types=["y"]).code == 0


def test_a_person_is_asked_for_each_step(next_totp, laptop, new_device, person, run, stack):
    second = new_device()
    second.register("joy at work", PASSWORD)
    second.login("joy at work", PASSWORD)
    second.set_contact(PASSWORD, sent(stack, second.send_code, "contact", CONTACT))
    code = sent(stack, run, "send-code", "login", CONTACT)
    paused = run("login-with-code", CONTACT, "--code", code, "--json")
    assert (paused.code, paused.data["step"], "attempt" in paused.data) == (13, "account", False)
    number = [one["account"] for one in paused.data["accounts"]].index("joy") + 1
    types = [CODE, "3", str(number), "000000", next_totp.recovery_codes[0]]
    assert person("login-with-code", CONTACT, types=types).out == "Logged in as joy.\n"


def test_a_nameless_account_sets_a_password_and_drops_its_link(
    new_device, person, run, stack, clock
):
    new_device().register(ANN, PASSWORD)  # Someone who never confirmed the address.
    assert ANN in person("login-with-code", ANN, types=[CODE]).out
    assert "no name" in run("me").out
    clock.advance(300)
    changed = person("change-password", types=["ann", PASSWORD, PASSWORD, "12345678", CODE])
    assert changed.out.startswith("ann has a password now.")
    phone = new_device()
    phone.login("ann", PASSWORD)
    with MockProvider(clock) as corp:
        offer(stack, "demo-hmac", BY_CODE, provider=corp)
        link = phone.add_link(PASSWORD, from_provider(corp, phone, "link"))
    assert link.link_id in run("links").out
    assert run("remove-link", link.link_id, "--dry-run").code == 0
    assert run("remove-link", link.link_id, lines=[PASSWORD]).out == "Removed the link.\n"
    assert phone.links() == []
