"""What a client was given does not outlast it, and a login page does not outlast its client."""

from urllib.parse import urlsplit

import pytest

from saltgate_auth.store.apps import APPS_KEY
from tests.server.oidc.party import CALLBACK, ENVIRON, Party, send
from tests.support.wire import sha256

URIS, SECRET = f'redirect_uris = ["{CALLBACK}"]\n', 'secret_env = "SECRET"\n'
BACKEND = f"[apps.notes.clients.api]\n{SECRET}"
PUBLIC = f"[apps.notes.clients.web]\n{URIS}"
WEB = PUBLIC + SECRET
NO_CLIENT, MOVED = "[apps.notes]\n", f"[apps.notes]\n[apps.other.clients.web]\n{URIS}{SECRET}"
NO_GRANT = (400, "invalid_grant")


def apply(stack, *steps):
    for settings in steps:
        stack.apply(settings and settings + BACKEND, ENVIRON)


@pytest.mark.parametrize(
    "steps",
    [[NO_CLIENT, WEB], [NO_CLIENT, PUBLIC], ["", WEB], [MOVED, WEB], [PUBLIC], [PUBLIC, WEB]],
    ids=["dropped", "back as public", "app dropped", "moved", "no secret", "secret back"],
)
def test_a_later_client_of_the_same_id_inherits_nothing(stack, web, newcomer, steps):
    apply(stack, WEB)
    browser, pkce = (
        newcomer("notes"),
        {"code_challenge": sha256(web.verifier), "code_challenge_method": "S256"},
    )
    old, code = web.log_in(browser), web.code(browser, **pkce)
    apply(stack, *steps)
    api = Party(stack, "api")
    api.secret = web.secret
    if steps[-1] == PUBLIC:
        web.secret = None
    assert web.refresh(old["refresh_token"]).error == NO_GRANT
    assert web.redeem(code, code_verifier=web.verifier).error == NO_GRANT
    assert web.userinfo(old["access_token"]).status == 401
    assert not api.is_active(old["access_token"])
    assert web.end_session(id_token_hint=old["id_token"]).config["confirm"]

    assert api.is_active(web.log_in(browser)["access_token"])
    web.refresh().ok()
    listed = browser.with_token("sessions").ok()["sessions"]
    assert [one.get("clientId") for one in listed].count("web") == 1
    item = stack.client("dynamodb").get_item(
        TableName=stack.tables["SaltsTable"], Key=APPS_KEY.attributes()
    )
    assert item["Item"]["format"] == {"N": "1"}


def test_other_changes_log_nobody_out(stack, web, newcomer):
    apply(stack, "", WEB)
    web.log_in(newcomer("notes"))
    apply(stack, WEB, WEB.replace('"SECRET"', '"SECOND"\nname = "Notes"'))
    web.secret = ENVIRON["SECOND"]
    web.refresh().ok()


def test_a_function_that_missed_the_gap_still_tells_the_clients_apart(stack, web, newcomer, clock):
    apply(stack, WEB)
    web.log_in(newcomer("notes"))
    warm, stack.services = stack.services, stack.new_services(clock)
    apply(stack, NO_CLIENT, WEB)
    stack.services = warm
    clock.advance(61)
    assert web.refresh().error == NO_GRANT


@pytest.mark.parametrize("later", [NO_CLIENT, WEB.replace("/callback", "/new"), MOVED, PUBLIC])
def test_a_page_that_is_open_learns_that_its_request_is_void(stack, web, newcomer, later):
    apply(stack, WEB)
    browser, config = newcomer("notes"), web.authorize().config

    def cancel():
        return send(stack, "GET", "/authorize", urlsplit(config["cancel"]).query)

    assert cancel().sent_back.items() >= {"error": "access_denied", "state": "the state"}.items()
    apply(stack, later)
    assert browser.with_token("approve", {"request": config["request"]}).data == {
        "reason": "request"
    }
    if later not in (MOVED, PUBLIC):
        assert cancel().problem == (400, "withdrawn")
